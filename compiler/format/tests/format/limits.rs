//! Long and deep input. Time that grew faster than the input would keep these tests from ending.

use slug_syntax::MAX_NESTING;

use crate::{format, format_soundly};

/// What opens a level, and what closes it.
const NESTINGS: &[[&str; 2]] = &[
    ["(", ")"],
    ["[", "]"],
    ["{a: ", "}"],
    ["f(", ")"],
    ["x[", "]"],
    ["fn() { ", " }"],
    ["if (a) { ", " }"],
    ["defer { ", " }"],
    ["match x { _ => ", " }"],
    ["match ", " {}"],
    ["-", ""],
    ["val a = ", ""],
    ["a ? 1 : ", ""],
    ["a ? ", " : 1"],
    ["a /> f(", ")"],
    ["a || b && c + d * (", ")"],
];

/// Formatting checks its own result, on a stack that is deep enough for these trees.
#[test]
fn nesting_at_the_limit_of_the_parser() {
    for [open, close] in NESTINGS {
        let text = [&open.repeat(MAX_NESTING), "1", &close.repeat(MAX_NESTING)].concat();
        let formatted = format(&text).expect(open);
        assert!(format(&formatted) == Some(formatted), "{open}");
    }
}

#[test]
fn callbacks_nested_50_deep_all_hug_while_they_fit() {
    let text = ["f(a, fn(x) { ".repeat(50), "x; x".into(), " })".repeat(50)].concat();
    let formatted = format_soundly(&text).unwrap();
    // The 23rd is indented by 88 columns, and is the last whose 12 more fit.
    for (depth, line) in formatted.lines().take(23).enumerate() {
        assert_eq!(line, " ".repeat(4 * depth) + "f(a, fn(x) {");
    }
}

#[track_caller]
fn assert_formats(text: [&str; 3], expected: [&str; 3], count: usize) {
    let join = |[start, repeated, end]: [&str; 3]| [start, &repeated.repeat(count), end].concat();
    assert!(format(&join(text)) == Some(join(expected)), "{text:?}");
}

#[test]
fn a_list_of_50_000_items() {
    assert_formats(["[", "x,", "]"], ["[\n", "    x,\n", "]\n"], 50_000);
    let row = format!("   {}\n", " 1234567,".repeat(10));
    assert_formats(["[", &"1234567,".repeat(10), "]"], ["[\n", &row, "]\n"], 5_000);
}

#[test]
fn chains_of_10_000_links() {
    assert_formats(["x", "/>f", ""], ["x\n", "    /> f\n", ""], 10_000);
    assert_formats(["x", "&&y", ""], ["x\n", "    && y\n", ""], 10_000);
    for operator in ["+", "-"] {
        let (link, row) = (format!("{operator}1234567"), format!(" {operator} 1234567").repeat(9));
        let head = "x".repeat(95);
        let rows = [&format!("{head}\n"), &format!("   {row}\n"), ""];
        assert_formats([&head, &link.repeat(9), ""], rows, 1_112);
    }
    assert_formats(["x", ".a[0](1)", ""], ["x", ".a[0](1)", "\n"], 10_000);
}

#[test]
fn a_match_of_2_000_arms() {
    assert_formats(["match x {", "1=>2;", "}"], ["match x {\n", "    1 => 2\n", "}\n"], 2_000);
}

#[test]
fn a_ladder_of_1_000_branches() {
    let expected = ["if (a) {\n    1\n}", " else if (b) {\n    2\n}", "\n"];
    assert_formats(["if(a){1}", "else if(b){2}", ""], expected, 1_000);
}

#[test]
fn runs_of_50_000_comments() {
    assert_formats(["f(\n", "// c\n", "x)"], ["f(\n", "    // c\n", "    x,\n)\n"], 50_000);
    assert_formats(["x", "/* c */", ""], ["x", " /* c */", "\n"], 50_000);
}
