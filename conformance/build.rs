//! Packs `cases/` into one byte string. A table of `include_bytes!` would make the loader relocate
//! two pointers for each file at every start of `slug`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

#[path = "src/files.rs"]
mod files;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=cases");
    let mut pack = Vec::new();
    for (path, contents) in files::read(Path::new("cases"))? {
        for field in [path.as_bytes(), &contents] {
            let length = u32::try_from(field.len()).map_err(io::Error::other)?;
            pack.extend(length.to_le_bytes());
            pack.extend(field);
        }
    }
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(PathBuf::from(out).join("cases.pack"), pack)
}
