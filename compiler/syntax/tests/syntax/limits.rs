//! Deep input is refused, and long input is not deep.

use slug_syntax::{MAX_NESTING, MAX_SOURCE_BYTES, dump};

use crate::{codes, parse};

/// What opens a level, what stands innermost, and what closes a level.
const NESTINGS: &[[&str; 3]] = &[
    ["(", "1", ")"],
    ["[", "1", "]"],
    ["{a: ", "1", "}"],
    ["f(", "1", ")"],
    ["x[", "1", "]"],
    ["fn() { ", "1", " }"],
    ["fn f() { ", "1", " }"],
    ["if (a) { ", "1", " }"],
    ["defer { ", "1", " }"],
    ["match x { _ => ", "1", " }"],
    ["match ", "1", " {}"],
    ["\"{{", "1", "}}\""],
    ["-", "1", ""],
    ["a = ", "1", ""],
    ["val a = ", "1", ""],
    ["a ? 1 : ", "1", ""],
    ["a ? ", "1", " : 1"],
    ["throw ", "1", ""],
    ["return ", "1", ""],
    ["nursery limit ", "1", " {}"],
    ["a || b && c + d * (", "1", ")"],
];

fn nest([open, inner, close]: [&str; 3], depth: usize) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

#[test]
fn nesting_is_accepted_up_to_the_limit_and_no_further() {
    for &nesting in NESTINGS {
        let parsed = parse(&nest(nesting, MAX_NESTING));
        assert_eq!(parsed.diagnostics, [], "{nesting:?}");
        assert!(dump::ast(&parsed.module).to_string().len() < 2000 * MAX_NESTING);
        assert_eq!(codes(&nest(nesting, MAX_NESTING + 1)), ["too-deep"], "{nesting:?}");
    }
}

#[test]
fn far_deeper_input_gets_one_report() {
    for &nesting in NESTINGS {
        assert_eq!(codes(&nest(nesting, 10_000)), ["too-deep"], "{nesting:?}");
    }
    for pattern in [["[", "a", "]"], ["a @ ", "b", ""], ["T {a: ", "b", "}"]] {
        assert_eq!(codes(&format!("val {} = 1", nest(pattern, 10_000))), ["too-deep"]);
    }
    assert_eq!(codes(&nest(["spawn ", "1", ""], 10_000)), ["too-deep"]);
    assert_eq!(codes(&"(".repeat(100_000)), ["too-deep", "unclosed-bracket"]);
}

#[test]
fn long_input_is_flat() {
    let long = [
        ["[", "1, ", "]"],
        ["x", " /> f", ""],
        ["1", " + 1", ""],
        ["1", " +: xs", ""],
        ["x", ".a[0](1)", ""],
        ["match x {\n", "1 => 2\n", "}"],
        ["if (a) {}", " else if (b) {}", ""],
        ["\"", "{{x}}", "\""],
        ["", "/* ", &"*/".repeat(10_000)],
    ];
    for [start, repeated, end] in long {
        let parsed = parse(&[start, &repeated.repeat(10_000), end].concat());
        assert_eq!(parsed.diagnostics, [], "{repeated}");
        let dump = dump::ast(&parsed.module).to_string();
        assert!(dump.lines().all(|line| !line.starts_with(&" ".repeat(10))), "{repeated}");
    }
}

#[test]
fn a_file_past_the_size_limit_is_not_read() {
    assert_eq!(codes(&"?".repeat(MAX_SOURCE_BYTES + 1)), ["too-large"]);
}

#[test]
fn reports_stop_at_a_hundred() {
    assert_eq!(codes(&"val = 1\n".repeat(500)).len(), 100);
}
