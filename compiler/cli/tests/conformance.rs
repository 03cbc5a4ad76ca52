//! Every conformance case, and every example in the documentation, as one test each.

use std::io;
use std::path::Path;
use std::process::ExitCode;

fn main() -> io::Result<ExitCode> {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    slug_conformance::harness(Path::new(env!("CARGO_BIN_EXE_slug")), &repository)
}
