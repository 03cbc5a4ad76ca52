//! One report for each mistake, a tree that is still of use, and edits that mend.

use slug_syntax::Source;

use crate::{parse, tree};

/// Each is one mistake, on the line marked `#`.
const MISTAKES: &[&str] = &[
    "val = 1 #",
    "val x #",
    "f(1 2) #",
    "f(1, #\n    2",
    "x += 1 #",
    "x++ #",
    "val n = 1__0 #",
    "val price = 5 € #",
    "println(\"abc) #",
    "if (x == \"a) { #\n    println(\"yes\")\n}",
    "val s = \"{{#items}} x {{/items}}\"",
    "val f = fn(a, b { #\n    a + b\n}",
    "fn f(x) {\n    if (x) { #\n        g(x)\n    h(x)\n}",
    "fn f(x) {\n    g(x)\n    } #\n    h(x)\n}",
    "xs /> map(fn(x) { #\n    x\n}",
    "xs\n    /> f(1 +) #\n    /> g\n    /> h",
    "xs y #\n    /> g\n    /> h",
    "val m = {\n    a: 1\n    b: 2, #\n    c: 3,\n}",
    "match x {\n    1 2 => #\n        f(x)\n    -1 => 3\n}",
    "for (var i = 0; i < 3; i++) { #\n    println(i)\n}",
    "if x > 1 { #\n    a\n}\nelse {\n    b\n}",
    "try { a } catch e { #\n    log(e)\n    retry()\n}",
];

fn reported_lines(text: &str) -> Vec<u32> {
    let source = Source::new("test.slug", text);
    parse(text).diagnostics.iter().map(|error| source.line(error.span.start)).collect()
}

fn marked_lines(text: &str) -> Vec<u32> {
    (1..).zip(text.lines()).filter(|(_, line)| line.contains('#')).map(|(line, _)| line).collect()
}

#[test]
fn a_mistake_gets_one_report_and_hides_no_later_one() {
    for mistake in MISTAKES {
        let text = format!("val a = [1 2] #\n{mistake}\nprintln(\"a\" 1) #\nprintln(\"b\")\n");
        assert_eq!(reported_lines(&text), marked_lines(&text), "{text}");
    }
}

#[test]
fn half_typed_code_keeps_its_tree() {
    let cases = [
        ("val a = 1 +; b", "(module (val a (binary 1 + (error))) b)"),
        (
            "fn f(x) { x. }\ng",
            "(module (named-fn f (fn (params (param x)) (block (postfix x (dot ))))) g)",
        ),
        ("f(a, , c)\ng(b", "(module (postfix f (call a (error) c)) (postfix g (call b)))"),
    ];
    for (text, expected) in cases {
        assert_eq!(tree(&parse(text)), expected);
    }
}

#[test]
fn suggested_edits_give_the_slug_form() {
    let cases = [
        ("x |> f", "x /> f"),
        ("x -> f", "x /> f"),
        ("match x { 1 -> 2 }", "match x { 1 => 2 }"),
        ("match x { 1 => 2, _ => 3 }", "match x { 1 => 2; _ => 3 }"),
        ("if x > 1 { a }", "if (x > 1) { a }"),
        ("xs[:2]", "xs[0:2]"),
        ("xs[::-1]", "xs[-1::-1]"),
        ("f(name: 1)", "f(name = 1)"),
        ("f(1 2)", "f(1, 2)"),
        ("[1, 2)", "[1, 2]"),
        ("{a = 1}", "{a : 1}"),
        ("n += 1", "n = n + 1"),
        ("a !== b", "a != b"),
        ("a and b", "a && b"),
        ("function f() {}", "fn f() {}"),
        ("if (a) {} elif (b) {}", "if (a) {} else if (b) {}"),
        ("try { a } catch e { f(e) }", "try { a } catch e { _ => { f(e) } }"),
        ("struct P { x }", "val P = struct { x }"),
        ("f(“a b”)", "f(\"a b\")"),
        ("a\u{A0}= 1", "a = 1"),
        ("a – 1", "a - 1"),
        ("1__0", "10"),
        ("match x { 1 | 2 => 3 }", "match x { 1, 2 => 3 }"),
        ("export val x = 1", "@export val x = 1"),
    ];
    for (wrong, right) in cases {
        let [error] = &parse(wrong).diagnostics[..] else { panic!("one error in {wrong}") };
        let edit = error.edit.as_ref().unwrap_or_else(|| panic!("an edit for {wrong}"));
        let mut mended = wrong.to_owned();
        mended.replace_range(edit.span.range(), &edit.replacement);
        assert_eq!(mended, right);
        assert_eq!(parse(right).diagnostics, []);
    }
}

#[test]
fn a_habit_is_answered_with_the_slug_form() {
    let cases = [
        ("val f = |x| x + 1", "fn(x)"),
        ("map(xs, |x| x)", "fn(x)"),
        ("val f = lambda x: x", "fn(x)"),
        ("x := 1", "val x = 1"),
        ("var x", "var x = nil"),
        ("class User {}", "struct"),
        ("enum Colour { Red }", ":red"),
        ("f\"a {x}\"", "{{name}}"),
        ("if (k in m) {}", "m.?key"),
        ("try { 1 } finally { 2 }", "defer"),
        ("val [a, ..b] = xs", "...rest"),
        ("fn f(x): int { x }", "no result type"),
        ("{\"a\" => 1}", "joined by `:`"),
    ];
    for (wrong, advice) in cases {
        let [error] = &parse(wrong).diagnostics[..] else { panic!("one error in {wrong}") };
        assert!(error.help.as_ref().is_some_and(|help| help.contains(advice)), "{error:?}");
    }
}

#[test]
fn input_is_incomplete_only_if_more_lines_could_finish_it() {
    for text in [
        "f(1,",
        "fn() {\nx",
        "'a",
        "\"{{ 1",
        "/* a",
        "1 +",
        "val x =",
        "a ? b",
        "@export",
        "try {}",
    ] {
        assert!(parse(text).incomplete, "{text}");
    }
    for text in ["", "f(1)", "return", "f(1]", "1 2", "1 2\n3 +", "x)", "x = )", "(1 +)", "0x\"0"] {
        assert!(!parse(text).incomplete, "{text}");
    }
}
