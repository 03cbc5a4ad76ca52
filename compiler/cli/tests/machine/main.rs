//! Tests of the machine and of `slug run` that go beyond what a conformance case can state.

mod command;
mod generated;
#[cfg(target_os = "linux")]
mod memory;
mod tasks;

use std::process::Command;

use tempfile::TempDir;

const SLUG: &str = env!("CARGO_BIN_EXE_slug");

/// A folder with the program as `main.slug`, and the command that runs it there.
fn script(program: &str) -> (TempDir, Command) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.slug"), program).unwrap();
    let mut command = Command::new(SLUG);
    command.arg("main.slug").current_dir(&folder).env_remove("SLUG_HOME");
    (folder, command)
}

/// What a program prints. It must succeed.
fn output_of(program: &str) -> String {
    let (_folder, mut command) = script(program);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
