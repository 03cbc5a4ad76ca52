//! Whatever the grammar allows, the passes give sound code and the checker sound reports.

use fastrand::Rng;
use slug_passes::Pass;

use crate::{compile_and_verify, compiler, source};

/// In a form, `E` stands for an expression, `B` for a block, `P` for a pattern and `N` for a name.
const LEAVES: &[&str] = &["N", "N", "N", "1", "nil", "true", "\"s\"", "[]", "Oops", "len"];
const EXPRESSIONS: &[&str] = &[
    "(E + E)",
    "(E && E)",
    "(E || !E)",
    "(E < E)",
    "(E ?? E)",
    "(E ? E : E)",
    "(N = E)",
    "(val P = E)",
    "(var N = E)",
    "(var N = fn(N) B)",
    "[E, ...E]",
    "[E, E]",
    "({k: E})",
    "N(E)",
    "N(E, a = E)",
    "N.a",
    "(N /> N(E))",
    "(E /> (val N = $))",
    "(E /> (fn() { $ }))",
    "fn(N, N = E) B",
    "(if (E) B)",
    "(if (E) B else if (E) B else B)",
    "(match (E) { P => B; P if E => B; P => B })",
    "(match [E, E] { P => B; 1, [_, 2] if E => B; P => B })",
    "(match { E => B; _ => B })",
    "(try B catch N { P => B })",
    "(throw E)",
    "(throw Oops(E))",
    "(return E)",
    "(nursery B)",
    "(spawn B)",
    "(nursery limit (E) fn(N) B)",
    "(select { recv N /> match { P => B }; _ })",
    "isDefined(E)",
    "(T { a: E })",
    "fn(N) { S; if (E) { S; recur(E) } else B }",
    "nursery fn(N, ...N) { S; if (E) { S; return recur(...E) }; S }",
];
const STATEMENTS: &[&str] = &[
    "E",
    "E",
    "val N = E",
    "var N = E",
    "val P = E",
    "fn N(N) B",
    "N = E",
    "defer B",
    "defer onsuccess B",
    "defer onerror(N) B",
    "defer onerror(N) match { P => B }",
    "import m.*",
    "import m.{a as N}",
    "var {a, b} = import(\"m\")",
    "var {*} = E",
    "import lost.*",
];
const PATTERNS: &[&str] = &[
    "N",
    "_",
    "1",
    "^N",
    "N @ P",
    "[P, P]",
    "[P, ...N]",
    "[]",
    "{k: P, ...N}",
    "{[E]: P}",
    "{|k: P|}",
    "{*}",
    "T {a: P, b: _}",
];

fn expand(form: &str, depth: u32, rng: &mut Rng, text: &mut String) {
    let mut inside_word = false;
    for (index, letter) in form.char_indices() {
        let stands_alone = !inside_word && !form[index + 1..].starts_with(char::is_alphabetic);
        inside_word = letter.is_alphabetic();
        let choices = match letter {
            _ if !stands_alone => &[][..],
            'N' => &["a", "b", "c"],
            'E' | 'S' if depth == 0 => LEAVES,
            'E' if rng.u8(..3) == 0 => LEAVES,
            'P' if depth == 0 => &PATTERNS[..4],
            'E' => EXPRESSIONS,
            'S' => STATEMENTS,
            'P' => PATTERNS,
            'B' => &["{ }", "{ S }", "{ S; S }", "{ S; S; S }"],
            _ => &[],
        };
        match rng.choice(choices) {
            Some(inner) => expand(inner, depth.saturating_sub(u32::from(letter != 'B')), rng, text),
            None => text.push(letter),
        }
    }
}

#[test]
fn random_programs() {
    const PROGRAMS: usize = 400;
    let (mut rng, mut compiled) = (Rng::with_seed(7), 0);
    for _ in 0..PROGRAMS {
        let mut text = String::new();
        expand(if rng.bool() { "S; S; S" } else { "fn(a) { S; S; S; S }" }, 4, &mut rng, &mut text);
        compiled += usize::from(compile_and_verify(&text).is_ok());
        let (compiler, source) = (compiler(), source(&text));
        assert_eq!(
            compiler.dump(Pass::Patterns, &source).is_ok(),
            compiler.compile_script(&source).is_ok()
        );
        for report in compiler.check(&source) {
            let others =
                report.related.iter().map(|it| it.span).chain(report.edit.iter().map(|it| it.span));
            for span in others.chain([report.span]) {
                assert!(text.get(span.range()).is_some(), "{report:?} in {text}");
            }
        }
    }
    assert!(compiled > PROGRAMS * 3 / 4, "only {compiled} programs were valid");
}
