//! How each code is explained and drawn. `UPDATE_SNAPSHOTS=1` rewrites `tests/snapshots`.

use std::{env, fs};

use slug_syntax::{Code, Diagnostic, MAX_SOURCE_BYTES, Source, Span, codes, parse};

/// The wrong and the right example of a code. Three wrong ones cannot be printed in full.
fn examples(code: &Code) -> (Vec<u8>, &'static str) {
    let wrong = match code.name {
        "bad-encoding" => b"println(\"caf\xE9\")".to_vec(),
        "too-deep" => format!("println({}1{})", "[".repeat(1000), "]".repeat(1000)).into(),
        "too-large" => b"val words = []\n".repeat(MAX_SOURCE_BYTES / 14),
        _ => code.examples().expect("two examples").0.into(),
    };
    (wrong, code.explanation.rsplit("```slug\n").next().unwrap().trim_end().trim_end_matches('`'))
}

fn rendered(source: &Source) -> String {
    parse(source).diagnostics.iter().map(|error| error.render(source, false)).collect()
}

fn assert_snapshot(name: &str, actual: &str) {
    let path = format!("{}/tests/snapshots/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    if env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::write(&path, actual).unwrap();
    }
    assert_eq!(actual, fs::read_to_string(&path).unwrap(), "{path}");
}

#[test]
fn each_explanation_has_a_wrong_and_a_right_example() {
    for &code in codes::ALL {
        let (wrong, right) = examples(code);
        let wrong = Source::decode("example.slug", wrong);
        let found: Vec<&Code> = parse(&wrong).diagnostics.iter().map(|error| error.code).collect();
        assert_eq!(found, [code]);
        assert_eq!(crate::codes(right), [""; 0], "{code:?}");
        assert_snapshot(code.name, &rendered(&wrong));
    }
}

#[test]
fn carets_line_up_under_tabs_and_wide_characters() {
    let source = Source::new("example.slug", "\tval 名前 = \"🐌\" +\t* 2\n");
    assert_snapshot("wide-characters", &rendered(&source));
}

#[test]
fn a_long_line_is_cut_round_its_labels() {
    let text = format!("f({}n = 1, {}3)", "0, ".repeat(1000), "m = 2, ".repeat(1000));
    assert_snapshot("long-line", &rendered(&Source::new("example.slug", text)));
}

#[test]
fn labels_far_apart_keep_their_line_numbers() {
    let text = format!("{}f(\n{}]", "\n".repeat(8), "    1,\n".repeat(1000));
    assert_snapshot("far-apart", &rendered(&Source::new("example.slug", text)));
}

#[test]
fn colour_changes_nothing_else_and_the_source_cannot_add_any() {
    let source = Source::new("example.slug", format!("{}a\n\n'\x1b[31m' b", "\n".repeat(98)));
    let error = Diagnostic::warning(codes::ALL[0], Span::new(109, 110), "message");
    let error = error.with_related(Span::new(98, 99), "related").with_help("help");
    let (plain, coloured) = (error.render(&source, false), error.render(&source, true));
    assert!(!plain.contains('\x1b') && coloured.contains('\x1b'));
    let uncoloured: String =
        coloured.split('\x1b').filter_map(|part| Some(part.split_once('m')?.1)).collect();
    assert_eq!(
        uncoloured.lines().map(str::trim_end).collect::<Vec<_>>(),
        plain.lines().collect::<Vec<_>>()
    );
}
