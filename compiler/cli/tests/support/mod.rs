//! What the test targets share: running `slug` in a folder of files.

#![allow(dead_code, reason = "each target uses a part of it")]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;
use walkdir::WalkDir;

pub const SLUG: &str = env!("CARGO_BIN_EXE_slug");

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The Slug files under a folder of the repository.
pub fn sources(folder: &str) -> Vec<PathBuf> {
    let entries = WalkDir::new(in_repository(folder)).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "slug")).collect()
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

/// The exit status, stdout and stderr.
pub fn outcome(command: &mut Command) -> (i32, String, String) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (status.code().unwrap_or_else(|| panic!("{status}\n{stdout}{stderr}")), stdout, stderr)
}

/// The standard output of a command that must end with this status.
#[track_caller]
pub fn output(command: &mut Command, status: i32) -> String {
    let (found, stdout, stderr) = outcome(command);
    assert_eq!(found, status, "{stdout}{stderr}");
    stdout
}
