//! Tests of the machine and of `slug run` that go beyond what a conformance case can state.

mod command;
mod generated;
#[cfg(target_os = "linux")]
mod memory;
#[path = "../support/mod.rs"]
mod support;
mod tasks;

use std::process::Command;

use support::*;
use tempfile::TempDir;

/// A folder with the program as `main.slug`, and the command that runs it there.
fn script(program: &str) -> (TempDir, Command) {
    let folder = folder_with(&[("main.slug", program)]);
    let command = slug(&folder, &["main.slug"]);
    (folder, command)
}

/// What a program prints. It must succeed.
fn output_of(program: &str) -> String {
    let (_folder, mut command) = script(program);
    output(&mut command, 0)
}
