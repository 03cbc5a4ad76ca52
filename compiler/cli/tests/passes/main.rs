//! The pattern compiler, CPS text, `slug check` and `slug explain`, through the `slug` command.

mod check;
mod cps_text;
mod patterns;

use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Runs `slug` in a new folder that holds these files.
fn slug(files: &[(&str, &str)], arguments: &str) -> Run {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_slug"));
    command.current_dir(&folder).args(arguments.split(' ')).env_remove("SLUG_HOME");
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// What `slug check` reports about the first file.
fn reports(files: &[(&str, &str)]) -> Vec<Value> {
    let run = slug(files, &format!("check --format json {}", files[0].0));
    let all: Vec<Value> = serde_json::from_str(&run.stdout).unwrap();
    all.into_iter().filter(|report| report["file"] == files[0].0).collect()
}
