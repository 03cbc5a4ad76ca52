//! Whatever is done to a program, the front end answers with a tree and sound reports.

use fastrand::Rng;
use slug_syntax::{Source, dump, parse};

const PROGRAM: &str = include_str!("every-form.slug");

const FRAGMENTS: &str = "( ) [ ] { } {{ }} {| |} \" ' \"\"\" ''' \\ \\u{ /* /** */ // # \n \n\n \t \r , ; : . .? ... @ $ = => \
    -> |> /> ? ?? - + * ^ ! _ 0x 0x\" 1e 9 é 🐌 “ \u{A0} \u{2028} \0 fn val let if else match try catch return recur \
    defer onerror struct copy import as foreign nursery limit spawn select send for";

fn mutate(rng: &mut Rng, text: &mut String, fragments: &[&str]) {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    let end = text.floor_char_boundary(start + rng.usize(..12));
    let fragment = fragments[rng.usize(..fragments.len())];
    match rng.u8(..8) {
        0 | 1 => text.replace_range(start..end, ""),
        2 => text.replace_range(start..end, fragment),
        3 => {
            let piece = text[start..end].to_owned();
            text.insert_str(text.floor_char_boundary(rng.usize(..=text.len())), &piece);
        }
        4 => text.insert_str(start, &format!(" {fragment} ")),
        _ => text.insert_str(start, fragment),
    }
}

fn check(source: &Source) {
    let text = source.text();
    let parsed = parse(source);
    for error in &parsed.diagnostics {
        let others = error.related.iter().map(|label| label.span);
        for span in others.chain(error.edit.iter().map(|edit| edit.span)).chain([error.span]) {
            assert!(text.get(span.range()).is_some(), "{span:?} in {text:?}");
        }
        let position = source.position(error.span.start);
        let place = format!("[ a.slug:{}:{} ]", position.line, position.column);
        assert!(error.render(source, false).contains(&place), "{text:?}");
    }
    let tree = dump::ast(&parsed.module).to_string();
    if parsed.diagnostics.is_empty() {
        assert!(!tree.contains("(error)") && !parsed.incomplete, "{text:?}");
        assert!(dump::tokens(source).is_ok(), "{text:?}");
    }
}

#[test]
fn the_program_is_valid_and_may_be_cut_off_anywhere() {
    assert_eq!(parse(&Source::new("a.slug", PROGRAM)).diagnostics, []);
    for line in PROGRAM.split("\n\n") {
        line.char_indices().for_each(|(end, _)| check(&Source::new("a.slug", &line[..end])));
    }
}

#[test]
fn mutated_programs() {
    let mut rng = Rng::with_seed(1);
    let fragments: Vec<&str> = FRAGMENTS.split(' ').collect();
    let parts: Vec<&str> = PROGRAM.split("\n\n").collect();
    for _ in 0..4000 {
        let mut text = parts[rng.usize(..parts.len())].to_owned();
        (0..rng.u8(1..6)).for_each(|_| mutate(&mut rng, &mut text, &fragments));
        check(&Source::new("a.slug", text));
    }
}

#[test]
fn random_fragments_and_bytes() {
    let mut rng = Rng::with_seed(2);
    let fragments: Vec<&str> = FRAGMENTS.split(' ').collect();
    for _ in 0..4000 {
        let soup: Vec<&str> =
            (0..rng.u8(..14)).map(|_| fragments[rng.usize(..fragments.len())]).collect();
        check(&Source::new("a.slug", soup.join(if rng.bool() { " " } else { "" })));
        let bytes: Vec<u8> =
            (0..rng.u8(..8)).map(|_| b"\xFF\xFE\xD8\0\r\na"[rng.usize(..7)]).collect();
        check(&Source::decode("a.slug", bytes));
    }
}
