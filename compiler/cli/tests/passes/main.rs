//! The pattern compiler, CPS text, `slug check` and `slug explain`, through the `slug` command.

mod check;
mod cps_text;
mod patterns;
#[path = "../support/mod.rs"]
mod support;

use serde_json::Value;
use support::{folder_with, outcome};

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Runs `slug` in a new folder that holds these files.
fn slug(files: &[(&str, &str)], arguments: &str) -> Run {
    let folder = folder_with(files);
    let (status, stdout, stderr) = outcome(support::slug(&folder, &[]).args(arguments.split(' ')));
    Run { status, stdout, stderr }
}

/// What `slug check` reports about the first file.
fn reports(files: &[(&str, &str)]) -> Vec<Value> {
    let run = slug(files, &format!("check --format json {}", files[0].0));
    let all: Vec<Value> = serde_json::from_str(&run.stdout).unwrap();
    all.into_iter().filter(|report| report["file"] == files[0].0).collect()
}
