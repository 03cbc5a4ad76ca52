//! `slug check` and `slug explain`. `UPDATE_SNAPSHOTS=1` rewrites the files of `snapshots/`.

use serde_json::{Value, json};

use crate::{reports, slug, support};

fn example(text: &str) -> [(&str, &str); 2] {
    [("example.slug", text), ("unfinished.slug", "val sizes = [1, 2\n")]
}

fn codes(text: &str) -> Vec<Value> {
    reports(&example(text)).iter().map(|report| report["code"].clone()).collect()
}

/// The text after its one suggested edit. It must be ASCII.
fn edited(text: &str) -> String {
    let edit = &reports(&example(text))[0]["edit"];
    let offset = |end: &str| {
        let number = |what: &str| edit["range"][end][what].as_u64().unwrap() as usize - 1;
        text.split_inclusive('\n').take(number("line")).map(str::len).sum::<usize>()
            + number("column")
    };
    [&text[..offset("start")], edit["replacement"].as_str().unwrap(), &text[offset("end")..]]
        .concat()
}

#[test]
fn each_wrong_example_gets_its_report_and_each_right_one_runs() {
    for code in slug_passes::codes::ALL {
        let (wrong, right) = code.examples().unwrap();
        assert_eq!(codes(wrong), [code.name]);
        assert_eq!(codes(right), [""; 0], "{code:?}");
        assert_eq!(slug(&example(right), "run example.slug").stderr, "");

        let rendered = slug(&example(wrong), "check example.slug").stderr;
        let path = format!("{}/tests/passes/snapshots/{code:?}.txt", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            std::fs::write(&path, &rendered).unwrap();
        }
        assert_eq!(rendered, std::fs::read_to_string(path).unwrap());
    }
}

#[test]
fn suggested_edits_mend_the_program() {
    let edits = [
        ("val total = 1\nprintln(totl)", "val total = 1\nprintln(total)"),
        ("println(null)", "println(nil)"),
        (
            "#!/bin/slug\ntoUpper('a')",
            "#!/bin/slug\nval {toUpper} = import(\"slug.string\")\ntoUpper('a')",
        ),
        (
            "/** F. */\nfn f() { toUpper('a') }",
            "val {toUpper} = import(\"slug.string\")\n/** F. */\nfn f() { toUpper('a') }",
        ),
        ("let n = 1\nn = 2", "var n = 1\nn = 2"),
        ("split('a.b', '.')", "val {split} = import(\"slug.string\")\nsplit('a.b', '.')"),
        ("'abc'.length", "'abc' /> len"),
        ("[1].len()", "[1] /> len()"),
        ("[1]\n    .len()", "[1]\n    /> len()"),
        ("val m = {'a': 1}; m.a", "val m = {'a': 1}; m[\"a\"]"),
        ("val m = {a: 1}; m['a']", "val m = {a: 1}; m[:a]"),
        ("1 + 2 * (3) /> println", "(1 + 2 * (3)) /> println"),
        ("val A = 1; match 2 { A => 1; _ => 2 }", "val A = 1; match 2 { ^A => 1; _ => 2 }"),
        (
            "val A = struct {}; match 2 { A => 1; _ => 2 }",
            "val A = struct {}; match 2 { A {} => 1; _ => 2 }",
        ),
        ("fn() { val x = 1; 2 }", "fn() { val _x = 1; 2 }"),
    ];
    for (wrong, right) in edits {
        assert_eq!(edited(wrong), right);
        assert_eq!(codes(right), [""; 0], "{right}");
    }
}

#[test]
fn a_missing_case_comes_with_an_example() {
    let examples = [
        ("[h, ...t] => 1", "[]"),
        ("[] => 0; [a] => 1", "[_, _]"),
        ("true => 1", "false"),
        ("[true, _] => 1; [_, true] => 2", "[false, false]"),
        ("[:ok, [x, ...]] => 1; [:error, e] => 2", "[:ok, []]"),
        ("T {items: []} => 1; T {items: [x]} => 2", "T {items: [_, _]}"),
        ("{done: false} => 1", "{done: true}"),
    ];
    for (arms, missing) in examples {
        let found =
            reports(&example(&format!("val T = struct {{ items }}\nfn(v) match {{ {arms} }}")));
        assert_eq!(found[0]["message"], format!("this `match` has no arm for `{missing}`"));
    }
}

#[test]
fn json_counts_lines_and_code_points_from_one() {
    let range = json!({"start": {"line": 2, "column": 6}, "end": {"line": 2, "column": 12}});
    let report = json!({
        "file": "a.slug", "range": range, "severity": "error", "code": "unknown-name",
        "message": "`prinln` is not declared", "help": "did you mean `println`?",
        "edit": {"range": range, "replacement": "println"},
    });
    assert_eq!(reports(&[("a.slug", "\n'🐌'; prinln()")]), [report]);
    assert_eq!(slug(&[("a.slug", "1")], "check --format json").stdout, "[]\n");
}

#[test]
fn the_status_tells_errors_from_warnings_and_wrong_usage() {
    let files =
        [("clean.slug", "println('ran')"), ("warns.slug", "return; 1"), ("wrong.slug", "x")];
    let status = |arguments| slug(&files, arguments).status;
    assert_eq!(status("check warns.slug"), 0);
    assert_eq!(status("check --deny-warnings warns.slug"), 1);
    assert_eq!(status("check"), 1);
    let clean = slug(&files, "check --deny-warnings clean.slug");
    assert_eq!((clean.status, &*clean.stdout, &*clean.stderr), (0, "", ""));
    let partly = slug(&files, "check absent.slug wrong.slug");
    assert_eq!(partly.status, 2);
    assert!(
        partly.stderr.contains("cannot read absent.slug") && partly.stderr.contains("unknown-name")
    );
}

#[test]
fn imports_are_followed_once_and_for_errors_only() {
    let files = [
        ("a.slug", "import b.*"),
        ("b.slug", "import c.*"),
        ("c.slug", "import a.*\nreturn; oops"),
    ];
    assert!(slug(&files, "check a.slug").stderr.ends_with("1 error and 0 warnings in 3 files\n"));
    assert!(slug(&files, "check").stderr.ends_with("1 error and 1 warning in 3 files\n"));
}

#[test]
fn a_module_in_a_subfolder_may_import_from_the_top_of_its_project() {
    let files = [
        ("app/shop/cart.slug", "import shop.prices.{vat}\nprintln(vat)"),
        ("app/shop/prices.slug", "val vat = 0.2"),
    ];
    for arguments in ["check", "check app", "check app/shop/cart.slug"] {
        assert_eq!(slug(&files, arguments).stderr, "");
    }
    assert!(slug(&files, "check --root . app").stderr.contains("missing-module"));
}

#[test]
fn a_misspelt_module_is_matched_with_those_of_the_project() {
    let files = [("a.slug", "import shop.prises.*"), ("shop/prices.slug", "val vat = 0.2")];
    assert!(slug(&files, "check a.slug").stderr.contains("did you mean `shop.prices`?"));
}

#[test]
fn the_library_and_the_tools_are_clean() {
    let check = ["check", "--deny-warnings", "lib", "tools"];
    support::output(&mut support::slug(support::in_repository(""), &check), 0);
}

#[test]
fn each_code_has_a_case_that_pins_its_position() {
    let read = |path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    let cases: String = support::sources("conformance/cases").into_iter().map(read).collect();
    for code in slug_syntax::codes::ALL.iter().chain(slug_passes::codes::ALL) {
        assert!(cases.contains(&format!(": {code:?} at ")), "{code:?} has no case");
    }
}

#[test]
fn explain_knows_the_codes_of_every_stage() {
    let listed = slug(&[], "explain").stdout;
    for code in ["unclosed-bracket", "recur-arity", "unused-import"] {
        assert!(listed.lines().any(|line| line == code));
        let explained = slug(&[], &format!("explain {code}")).stdout;
        assert!(explained.starts_with(&format!("# {code}\n")) && explained.contains("```slug"));
    }
    let misspelt = slug(&[], "explain unknwon-name");
    assert_eq!(misspelt.status, 2);
    assert!(misspelt.stderr.contains("did you mean `unknown-name`?"));
}
