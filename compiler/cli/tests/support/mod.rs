//! What the test targets share: running `slug` in a folder of files.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const SLUG: &str = env!("CARGO_BIN_EXE_slug");

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

pub fn slug(folder: impl AsRef<Path>, arguments: &[&str]) -> Command {
    let mut command = Command::new(SLUG);
    command.current_dir(folder).args(arguments).env_remove("SLUG_HOME");
    command
}

/// The standard output of a command that must end with this status.
#[track_caller]
pub fn output(command: &mut Command, status: i32) -> String {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{stdout}{stderr}");
    stdout
}
