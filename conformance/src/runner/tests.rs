//! The command, on a suite of three cases and an implementation that always prints `hi`.

use clap::Parser;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::*;

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    args: Args,
}

struct Fixture(TempDir);

impl Fixture {
    fn new() -> Fixture {
        let files = [
            ("cases/a/right.slug", "// rules: defer.order\n// out: hi"),
            ("cases/a/wrong.slug", "// rules: pattern.pin\n// needs: slug.std\n// out: <\"&>"),
            ("cases/b/checked.slug", "// rules: defer.block\n// check: clean"),
        ];
        let files = files.map(|(path, text)| (path.to_owned(), text.into())).into();
        Fixture(Suite { files }.scratch_copy().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn execute(&self, words: &[&str]) -> Result<(String, u8), String> {
        let start = ["conformance", "--impl", "sh -c 'echo hi'", "--dir", &self.path("cases")];
        execute(&Command::parse_from(start.iter().chain(words)).args)
    }

    fn summary(&self, words: &[&str]) -> (String, u8) {
        let (text, status) = self.execute(words).unwrap();
        (text.lines().last().unwrap().to_owned(), status)
    }
}

#[test]
fn reports_diffs_a_table_and_a_last_line() {
    let expected = r#"FAIL a/wrong (pattern.pin)
    run: wrong output
    --- expected
    +++ actual
    @@ -1 +1 @@
    -<"&>
    +hi

origin      passed  failed skipped
ADR-003          1       0       1
ADR-005          0       1       0

1 passed, 1 failed, 1 skipped
"#;
    assert_eq!(Fixture::new().execute(&[]), Ok((expected.to_owned(), 1)));
}

#[test]
fn selects_by_name_origin_rule_and_need() {
    let fixture = Fixture::new();
    let listed = |words: &[&str]| fixture.execute(&[words, &["--list"]].concat()).unwrap().0;
    assert_eq!(listed(&["ong", "b/*"]), "a/wrong\nb/checked\n");
    assert_eq!(listed(&["--adr", "3", "a/"]), "a/right\n");
    assert_eq!(listed(&["--adr", "ADR-005,overview"]), "a/wrong\n");
    assert_eq!(listed(&["--rule", "defer.b*"]), "b/checked\n");
    assert_eq!(listed(&["--needs", "slug.std"]), "a/wrong\n");
    assert!(fixture.execute(&["nothing"]).unwrap_err().starts_with("no case is selected"));
}

#[test]
fn skipped_cases_are_counted_only_if_there_are_any() {
    let fixture = Fixture::new();
    assert_eq!(fixture.summary(&["right"]), ("1 passed, 0 failed".into(), 0));
    for words in [["--without", "slug.*"], ["--skip", "wrong"]] {
        assert_eq!(fixture.summary(&words), ("1 passed, 0 failed, 2 skipped".into(), 0));
    }
}

#[test]
fn known_failures_must_exist_and_fail() {
    let fixture = Fixture::new();
    let file = fixture.path("known");
    let with = |text: &str| {
        fs::write(&file, text).unwrap();
        fixture.execute(&["--known-failures", &file])
    };
    assert_eq!(with("\u{feff}# why\r\n\r\na/wrong # soon\r\n").unwrap().1, 0);
    let (text, status) = with("a/*").unwrap();
    assert!(text.contains("a/right (defer.order)\n    passes, but is a known failure"), "{text}");
    assert_eq!(status, 1);
    assert_eq!(with("\na/gone"), Err(format!("{file}:2: `a/gone` names no case")));
}

#[test]
fn writes_json_and_junit() {
    let fixture = Fixture::new();
    let (json, junit) = (fixture.path("report.json"), fixture.path("report.xml"));
    fixture.execute(&["--json", &json, "--junit", &junit]).unwrap();
    let json: Value = serde_json::from_slice(&fs::read(json).unwrap()).unwrap();
    assert_eq!(json["total"], json!({"passed": 1, "failed": 1, "skipped": 1}));
    assert_eq!(json["origins"]["ADR-005"], json!({"passed": 0, "failed": 1, "skipped": 0}));
    assert_eq!(json["cases"][1]["name"], "a/wrong");
    assert_eq!(json["cases"][1]["status"], "failed");
    let junit = fs::read_to_string(junit).unwrap();
    assert!(junit.contains(r#"tests="3" failures="1" errors="0" skipped="1""#), "{junit}");
    assert!(junit.contains("\n-&lt;&quot;&amp;&gt;\n"), "{junit}");
    assert!(fixture.execute(&["--json", &fixture.path("no/such")]).is_err());
}

#[test]
fn exports_the_suite_but_overwrites_nothing() {
    let fixture = Fixture::new();
    let read = |name| Suite::read(Path::new(&fixture.path(name))).unwrap().files;
    let export = || fixture.execute(&["--export", &fixture.path("out")]);
    export().unwrap();
    assert_eq!(read("out"), read("cases"));
    assert!(export().unwrap_err().ends_with("a/right.slug is already there"));
}

#[test]
fn a_missing_folder_is_named_with_the_cause() {
    let fixture = Fixture::new();
    fs::remove_dir_all(fixture.path("cases")).unwrap();
    let message = fixture.execute(&[]).unwrap_err();
    assert!(message.contains(&format!("{}: No such file", fixture.path("cases"))), "{message}");
}
