//! Long and deep input, on the small stack of a test thread.

use slug_passes::cps::{Body, Module};
use slug_syntax::MAX_NESTING;

use crate::{compiler, source};

/// The number of steps and continuations.
fn size(module: &Module) -> usize {
    let code = module.functions.iter().flat_map(|function| match &function.body {
        Body::Code(code) => &code[..],
        Body::Foreign => &[],
    });
    code.map(|continuation| 1 + continuation.steps.len()).sum()
}

/// Compiles and checks `start`, then `count` pieces with `#` for their number, then `end`.
/// The code must stay within a constant for each piece.
#[track_caller]
fn assert_linear(start: &str, piece: &str, count: usize, end: &str) {
    let pieces: String = (0..count).map(|index| piece.replace('#', &index.to_string())).collect();
    let (compiler, source) = (compiler(), source(&format!("fn(x, y) {{ {start}{pieces}{end} }}")));
    let size = size(&compiler.compile(&source).unwrap());
    assert!(size < 64 * count, "{size} for {count} of {piece}");
    assert_eq!(compiler.check(&source).into_iter().find(|report| report.is_error()), None);
}

#[test]
fn long_expressions() {
    assert_linear("[", "x, ", 50_000, "]");
    assert_linear("{", "k#: x, ", 5_000, "}");
    assert_linear("x", " /> y", 10_000, "");
    assert_linear("x", " + #", 10_000, "");
    assert_linear("x", ".a", 10_000, "");
    assert_linear("", "x +: ", 10_000, "y");
    assert_linear("x", " && y", 5_000, "");
    assert_linear("x", " ?? y", 5_000, "");
    assert_linear("if (x) { 0 }", " else if (x == #) { # }", 1_000, "");
}

#[test]
fn long_blocks() {
    assert_linear("", "val a# = x + #\n", 10_000, "");
    assert_linear("", "defer y(#)\n", 2_000, "");
    assert_linear("", "var a = fn() { # }\n", 2_000, "");
}

#[test]
fn many_opened_maps_get_one_error() {
    assert_linear("", "if (x) { val {*} = x; a }\n", 2_000, "");
    let source = source(&format!("fn(x) {{ {} }}", "val {*} = x\n".repeat(5_000)));
    let errors = compiler().compile(&source).err().unwrap();
    assert_eq!(errors.iter().map(|it| it.code.name).collect::<Vec<_>>(), ["too-many-open-maps"]);
}

#[test]
fn long_matches() {
    assert_linear("match x {", "# => 0\n", 2_000, "}");
    assert_linear("match x {", "[#, a] if a => 0\n", 2_000, "}");
    assert_linear("match x {", "{k#: #} => 0\n", 2_000, "}");
    assert_linear("match x {", "y.T# {a: 1} => 0\n", 2_000, "}");
    assert_linear("match x { [", "#, ", 5_000, "] => 0 }");
}

/// Plain decision trees grow exponentially on arms that each test another pair of columns.
#[test]
fn arms_that_would_make_a_tree_explode() {
    const ARMS: usize = 40;
    let row = |arm: usize| {
        let columns = (0..2 * ARMS).map(|column| if column % ARMS == arm { "true" } else { "_" });
        format!("[{}] => {arm}\n", columns.collect::<Vec<_>>().join(", "))
    };
    let arms: String = (0..ARMS).chain(0..ARMS).map(row).collect();
    assert_linear(&format!("match x {{ {arms} }}"), "; #", 2 * ARMS, "");
}

#[test]
fn the_deepest_nesting_that_parses() {
    let depth = MAX_NESTING / 2 - 2;
    let shapes = [
        (
            "x ?? x || x && x == x < x | x ^ x & x << x + x * x +: x :+ (",
            "x",
            ").a.b.c.d.e.f.g.h /> y",
        ),
        ("fn() { ", "x", " }"),
        ("if (x) { defer y(); ", "return x", " }"),
        ("try { ", "x", " } catch e { _ => 0 }"),
        ("match x { [y] => { ", "x", " } }"),
    ];
    for (open, core, close) in shapes {
        assert_linear("", open, depth, &format!("{core}{}", close.repeat(depth)));
    }
    assert_linear("val ", "[", depth, &format!("_a{} = x", "]".repeat(depth)));
}
