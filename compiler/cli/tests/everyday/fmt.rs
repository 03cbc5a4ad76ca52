//! `slug fmt` on files and folders. The style has its cases in `conformance/cases/format`.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

use crate::{folder_with, outcome, output, slug};

const UNTIDY: &str = "if(a){b;c}";
const TIDY: &str = "if (a) {\n    b\n    c\n}\n";

fn text(folder: impl AsRef<Path>, name: &str) -> String {
    fs::read_to_string(folder.as_ref().join(name)).unwrap()
}

/// The standard error of a command that must end with this status, and print nothing else.
#[track_caller]
fn complaints(command: &mut Command, status: i32) -> String {
    let (found, stdout, stderr) = outcome(command);
    assert_eq!((found, &*stdout), (status, ""), "{stderr}");
    stderr
}

#[test]
fn a_folder_is_formatted_but_for_hidden_ignored_and_other_files() {
    let formatted = ["a.slug", "deep/er/b.slug"];
    let skipped = [".hidden.slug", ".cache/c.slug", "out/d.slug", "deep/made.slug", "notes.txt"];
    let mut files: Vec<_> = formatted.iter().chain(&skipped).map(|&name| (name, UNTIDY)).collect();
    files.extend([(".gitignore", "out/\n"), ("deep/.gitignore", "made.*\n")]);
    let folder = folder_with(&files);
    assert_eq!(complaints(&mut slug(&folder, &["fmt"]), 0), "");
    assert_eq!(formatted.map(|name| text(&folder, name)), [TIDY; 2]);
    assert_eq!(skipped.map(|name| text(&folder, name)), [UNTIDY; 5]);

    output(slug(&folder, &["fmt"]).args(skipped), 0);
    assert_eq!(skipped.map(|name| text(&folder, name)), [TIDY; 5]);
}

#[test]
fn check_prints_a_diff_and_changes_nothing() {
    let folder = folder_with(&[("a.slug", "one()\ntwo( )\n"), ("b.slug", TIDY)]);
    let diff = "--- a.slug\n+++ a.slug\n@@ -1,2 +1,2 @@\n one()\n-two( )\n+two()\n";
    assert_eq!(output(&mut slug(&folder, &["fmt", "--check"]), 1), diff);
    assert_eq!(text(&folder, "a.slug"), "one()\ntwo( )\n");
    assert_eq!(output(&mut slug(&folder, &["fmt", "--check", "b.slug"]), 0), "");
}

#[test]
fn a_dash_is_standard_input() {
    let with_input = |input: &str, arguments: &[&str], status| {
        let folder = folder_with(&[("input", input)]);
        let input = File::open(folder.path().join("input")).unwrap();
        output(slug(&folder, arguments).stdin(input), status)
    };
    assert_eq!(with_input(UNTIDY, &["fmt", "-"], 0), TIDY);
    assert_eq!(with_input(TIDY, &["fmt", "-"], 0), TIDY);
    assert_eq!(with_input(" \n\n", &["fmt", "-"], 0), "");
    assert_eq!(with_input("f(", &["fmt", "-"], 1), "");
    assert_eq!(with_input(TIDY, &["fmt", "--check", "-"], 0), "");
    assert!(with_input(UNTIDY, &["fmt", "--check", "-"], 1).starts_with("--- <stdin>\n"));
}

#[test]
fn editorconfig_sets_the_indentation() {
    let folder = folder_with(&[
        (".editorconfig", "root = true\n[*]\nindent_style = tab\n[*.md]\nindent_style = space\n"),
        ("two/.editorconfig", "[*.slug]\nindent_style = space\nindent_size = 2\n"),
        ("apart/.editorconfig", "root = true\n"),
        ("a.slug", UNTIDY),
        ("two/a.slug", UNTIDY),
        ("apart/a.slug", UNTIDY),
    ]);
    let two = folder.path().join("two");
    let input = File::open(two.join("a.slug")).unwrap();
    assert_eq!(output(slug(&two, &["fmt", "-"]).stdin(input), 0), TIDY.replace("    ", "  "));
    output(&mut slug(&two, &["fmt", ".."]), 0);
    for (name, indentation) in [("a.slug", "\t"), ("two/a.slug", "  "), ("apart/a.slug", "    ")] {
        assert_eq!(text(&folder, name), TIDY.replace("    ", indentation), "{name}");
    }
}

#[test]
fn a_tab_has_its_width_and_never_enters_a_string() {
    let name = "x".repeat(88);
    let source = format!("if (a) {{\n/*\n* c\n*/\n'\n        s'\nf({name}, 1)\n}}");
    let with_width = |width: u8| {
        let config = format!("[*]\nindent_style = tab\ntab_width = {width}\n");
        let folder = folder_with(&[(".editorconfig", &config), ("a.slug", &source)]);
        output(&mut slug(&folder, &["fmt"]), 0);
        text(&folder, "a.slug")
    };
    let start = "if (a) {\n\t/*\n\t * c\n\t */\n\t'\n        s'\n";
    assert_eq!(with_width(4), format!("{start}\tf({name}, 1)\n}}\n"));
    assert_eq!(with_width(8), format!("{start}\tf(\n\t\t{name},\n\t\t1,\n\t)\n}}\n"));
}

#[test]
fn a_broken_editorconfig_is_named() {
    let folder = folder_with(&[(".editorconfig", "[*]\nindent_style tab\n"), ("a.slug", UNTIDY)]);
    let report = complaints(&mut slug(&folder, &["fmt"]), 1);
    assert!(report.contains(".editorconfig:2"), "{report}");
    assert_eq!(text(&folder, "a.slug"), UNTIDY);
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let encodings: [fn(String) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = folder_with(&[]);
    let file = folder.path().join("a.slug");
    for encode in encodings {
        for end in ["\n", "\r\n"] {
            fs::write(&file, encode("a( 'é\n🐌' );b".replace('\n', end))).unwrap();
            output(&mut slug(&folder, &["fmt"]), 0);
            assert_eq!(fs::read(&file).unwrap(), encode("a('é\n🐌')\nb\n".replace('\n', end)));
        }
    }
}

#[test]
fn a_formatted_file_is_not_touched() {
    let folder = folder_with(&[("a.slug", TIDY)]);
    let file = folder.path().join("a.slug");
    File::options().write(true).open(&file).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    output(&mut slug(&folder, &["fmt"]), 0);
    assert_eq!(file.metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[test]
fn a_bad_file_is_reported_and_left_and_the_others_are_formatted() {
    let folder = folder_with(&[("a.slug", "val  = 1"), ("c.slug", UNTIDY), ("d.slug", UNTIDY)]);
    let latin_1 = folder.path().join("b.slug");
    fs::write(&latin_1, b"f( '\xE9' )").unwrap();
    let report = complaints(&mut slug(&folder, &["fmt", "a.slug", "b.slug", "c.slug"]), 1);
    for part in ["a.slug:1:", "cannot format a.slug", "not UTF-8", "cannot format b.slug"] {
        assert!(report.contains(part), "{report}");
    }
    assert_eq!([text(&folder, "a.slug"), text(&folder, "c.slug")], ["val  = 1", TIDY]);
    assert_eq!(fs::read(latin_1).unwrap(), b"f( '\xE9' )");

    let report = complaints(&mut slug(&folder, &["fmt", "missing.slug", "d.slug"]), 2);
    assert!(report.contains("cannot read missing.slug"), "{report}");
    assert_eq!(text(&folder, "d.slug"), TIDY);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;
    use crate::SLUG;

    #[test]
    fn permissions_are_kept_and_a_read_only_file_is_refused() {
        let folder = folder_with(&[("script.slug", UNTIDY), ("locked.slug", UNTIDY)]);
        let [script, locked] = ["script.slug", "locked.slug"].map(|name| folder.path().join(name));
        fs::set_permissions(&script, PermissionsExt::from_mode(0o751)).unwrap();
        fs::set_permissions(locked, PermissionsExt::from_mode(0o444)).unwrap();
        let report = complaints(&mut slug(&folder, &["fmt"]), 1);
        assert_eq!(report, "error: cannot format locked.slug: it is read-only\n");
        assert_eq!([text(&folder, "script.slug"), text(&folder, "locked.slug")], [TIDY, UNTIDY]);
        assert_eq!(script.metadata().unwrap().permissions().mode() & 0o777, 0o751);
    }

    #[test]
    fn a_symbolic_link_stays_one() {
        let folder = folder_with(&[("real/a.slug", UNTIDY)]);
        let link = folder.path().join("link.slug");
        symlink("real/a.slug", &link).unwrap();
        output(&mut slug(&folder, &["fmt", "link.slug"]), 0);
        assert_eq!(link.read_link().unwrap(), Path::new("real/a.slug"));
        assert_eq!(text(&folder, "real/a.slug"), TIDY);
    }

    #[test]
    fn a_write_that_fails_leaves_the_file_whole_and_nothing_beside_it() {
        let folder = folder_with(&[("a.slug", UNTIDY)]);
        let without_room = ["-c", "trap '' XFSZ; ulimit -f 0; exec \"$0\" fmt", SLUG];
        let report = complaints(Command::new("sh").current_dir(&folder).args(without_room), 1);
        assert!(report.starts_with("error: cannot format a.slug: File too large"), "{report}");
        assert_eq!(text(&folder, "a.slug"), UNTIDY);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
