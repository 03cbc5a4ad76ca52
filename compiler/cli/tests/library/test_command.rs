use crate::{folder_with, output, slug};

const SUMS: &str = r#"import slug.test.*

@testWith(
    [1, 2], 3,
    ["1", 2], 12,
)
fn add(a, b) { a + b }

@test
fn asserts() {
    add(1, 1) /> assertEqual(3, "one and one")
}

@test
fn divides() { 1 / 0 }

@export
@test
fn passes() { assert(true) }
"#;

#[test]
fn each_failure_shows_its_place_and_the_rest_still_run() {
    let folder = folder_with(&[("sums.slug", SUMS)]);
    let report = output(&mut slug(&folder, &["test"]), 1);
    for part in [
        "FAIL asserts at sums.slug:11\n    one and one\n    expected: 3\n    actual:   2\n",
        "ERROR divides at sums.slug:15\n    ArithmeticError: ",
        "FAIL add(\"1\", 2) at sums.slug:5\n    expected: 12\n    actual:   \"12\"\n",
    ] {
        assert!(report.contains(part), "{part}\nis not in\n{report}");
    }
    assert!(report.ends_with("sums.slug: 2 of 5 passed\nTests run: 5, Failures: 2, Errors: 1\n"));
}

#[test]
fn a_target_is_a_file_a_folder_or_a_module() {
    let folder = folder_with(&[("app/sums.slug", SUMS)]);
    for target in [
        &["app/sums.slug"][..],
        &["app/sums"],
        &["app"],
        &["app.sums"],
        &["--root", "app", "sums"],
        &["app", "app/sums.slug"],
    ] {
        let report = output(slug(&folder, &["test", "--filter", "pass"]).args(target), 0);
        assert!(report.ends_with("Tests run: 1, Failures: 0, Errors: 0\n"), "{target:?}");
    }
    output(&mut slug(&folder, &["test", "app/absent.slug"]), 2);
    assert!(
        output(&mut slug(&folder, &["test", "app.absent"]), 1).contains("cannot find the module")
    );
}

#[test]
fn finding_no_test_is_a_failure_and_runs_no_script() {
    let folder =
        folder_with(&[("script.slug", "// @test\nprintln(\"script ran\")"), ("t/sums.slug", SUMS)]);
    let report = output(&mut slug(&folder, &["test", "--filter", "\"{{x"]), 1);
    assert_eq!(report, "No test has `\"{{x` in its name.\nTests run: 0, Failures: 0, Errors: 0\n");
}

#[test]
fn a_library_module_says_where_its_tests_are() {
    let report = output(&mut slug(folder_with(&[]).path(), &["test", "slug.std"]), 1);
    assert!(report.contains("`slug test lib/tests`"), "{report}");
}

#[test]
fn a_broken_file_or_table_is_one_error() {
    let folder = folder_with(&[
        ("a.slug", "@test\nfn unclosed() {"),
        ("b.slug", "@test\nfn leaves() { import(\"slug.sys\").exit(0) }"),
        ("c.slug", "throw :early\n@test\nfn unreached() { 1 }"),
        (
            "d.slug",
            "@testWith([1])\nfn odd(n) { n }\n@testWith([missing], 1)\nfn bad(n) { n }\n@test\nfn fine() { 1 }",
        ),
    ]);
    let report = output(&mut slug(&folder, &["test"]), 1);
    for part in [
        "a.slug:2",
        "b.slug did not finish",
        "c.slug:1\n    thrown: :early",
        "ERROR odd",
        "`missing`",
    ] {
        assert!(report.contains(part), "{part}\nis not in\n{report}");
    }
    assert!(report.ends_with("Tests run: 6, Failures: 0, Errors: 5\n"), "{report}");
}

#[test]
fn a_test_answers_for_its_tasks_and_a_table_for_all_overloads() {
    let source = r#"
@test
fn spawns() { spawn { assert(false, "in a task") }; :returned }

@testWith(["a"], "replaced")
fn which(x) { "replaced" }

fn which(@num x) { "number" }

@testWith([1], "number", ["a"], "other")
fn which(x) { "other" }
"#;
    let report = output(&mut slug(folder_with(&[("t.slug", source)]).path(), &["test"]), 1);
    assert!(report.starts_with("FAIL spawns at t.slug:3\n    in a task\n"), "{report}");
    assert!(report.ends_with("Tests run: 4, Failures: 1, Errors: 0\n"), "{report}");
}
