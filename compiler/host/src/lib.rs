//! The host functions behind Slug's standard library, one file for each library module.
//!
//! Their contracts are the doc comments of their `foreign` declarations, in `lib/slug`.

mod bytes;
mod crypto;
mod csv;
mod debug;
mod flow;
mod html;
mod io;
mod json;
mod list;
mod math;
mod regex;
mod standard;
mod string;
mod support;
mod sys;
mod time;

use slug_runtime::host::HostFunction;

/// The host function that `foreign name` binds in a module. Nothing is set up until one is called.
pub fn lookup(module: &str, name: &str) -> Option<HostFunction> {
    time::start_clock();
    let find = match module.strip_prefix("slug.")? {
        "bytes" => bytes::find,
        "crypto" => crypto::find,
        "csv" => csv::find,
        "debug" | "test" | "test.runner" => debug::find,
        "flow" => flow::find,
        "html" => html::find,
        "io.db" => io::db::find,
        "io.fs" => io::fs::find,
        "io.http" => io::http::find,
        "io.stdin" => io::stdin::find,
        "io.tcp" => io::tcp::find,
        "json" => json::find,
        "list" => list::find,
        "math" => math::find,
        "regex" => regex::find,
        "std" => standard::find,
        "string" => string::find,
        "sys" => sys::find,
        "time" => time::find,
        _ => return None,
    };
    find(name)
}
