//! Files as people save them.

use slug_syntax::{Position, Source, parse};

const CLEAN: &str = "#!/usr/bin/env slug\nval s = '''\né🐌\n'''\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_encoding_reads_alike_and_is_written_back() {
    for text in [CLEAN.to_owned(), CLEAN.replace('\n', "\r\n")] {
        let marked = format!("\u{FEFF}{text}");
        let (little, big) = (utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes));
        for bytes in [text.into_bytes(), marked.into_bytes(), little, big] {
            let source = Source::decode("a.slug", &bytes);
            assert_eq!(source.text(), CLEAN);
            assert_eq!(parse(&source).diagnostics, []);
            assert_eq!(source.encode(CLEAN), bytes);
        }
    }
}

#[test]
fn other_bytes_are_refused_with_the_cause_and_the_place() {
    let cases: [(&[u8], &str, (u32, u32)); 7] = [
        (b"a\r\nb\r\n'caf\xE9'", "Latin-1", (3, 5)),
        (&utf16("val a", u16::to_le_bytes), "UTF-16 without", (1, 1)),
        (&utf16("val a", u16::to_be_bytes), "UTF-16 without", (1, 1)),
        (b"\xFF\xFE\0\0a\0\0\0", "UTF-32", (1, 1)),
        (b"\xFF\xFEa\0b", "not valid UTF-16", (1, 2)),
        (b"\x7FELF\x02\0\0\xB0", "not text", (1, 8)),
        (b"// a\rprintln(1)\r", "CR alone", (1, 5)),
    ];
    for (bytes, cause, (line, column)) in cases {
        let source = Source::decode("a.slug", bytes);
        let [error] = &parse(&source).diagnostics[..] else { panic!("one error for {cause}") };
        assert!(error.message.contains(cause), "{}", error.message);
        assert_eq!(source.position(error.span.start), Position { line, column });
    }
}

#[test]
fn positions_count_code_points_and_stop_at_the_end() {
    let source = Source::new("a.slug", "é🐌x\n\ny");
    let positions = [6, 7, 8, 9, 99].map(|offset| source.position(offset));
    let expected = [(1, 3), (1, 4), (2, 1), (3, 1), (3, 2)];
    assert_eq!(positions, expected.map(|(line, column)| Position { line, column }));
}
