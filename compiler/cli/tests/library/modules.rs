use std::collections::HashSet;
use std::fs;

use crate::{SLUG, folder_with, in_repository, output, slug};

fn test_files() -> impl Iterator<Item = std::path::PathBuf> {
    let entries = fs::read_dir(in_repository("lib/tests")).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
}

#[test]
fn the_librarys_own_tests_pass() {
    let is_built = |path: &std::path::PathBuf| {
        (cfg!(feature = "sqlite") || !path.ends_with("db.slug"))
            && (cfg!(feature = "http") || !path.ends_with("http.slug"))
    };
    let mut command = slug(in_repository(""), &["test"]);
    let report = output(command.args(test_files().filter(is_built)).env("SLUG", SLUG), 0);
    let passed = report.lines().filter(|line| line.ends_with(" passed")).count();
    assert_eq!(passed, test_files().filter(is_built).count(), "{report}");
}

#[test]
fn every_export_is_named_by_a_test_of_its_module() {
    let script = r#"println(import("slug.std").keys(import(argv()[0])))"#;
    let folder = folder_with(&[("exports.slug", script)]);
    let tests: Vec<_> = test_files().map(|path| fs::read_to_string(path).unwrap()).collect();
    // slug.system has no exports of its own, and the test of slug.sys imports it.
    for module in slug_lib::modules().filter(|&module| module != "slug.system") {
        let imported = if module == "slug.sys" { "slug.system" } else { module };
        let relevant = tests.iter().filter(|text| text.contains(module) || text.contains(imported));
        let lines =
            relevant.flat_map(|text| text.lines()).filter(|line| !line.trim().starts_with("//"));
        let named: HashSet<_> = lines.flat_map(words).collect();
        let exports = output(&mut slug(&folder, &["exports.slug", module]), 0);
        assert!(words(&exports).next().is_some(), "{module} exports nothing");
        let untested: Vec<_> = words(&exports).filter(|name| !named.contains(name)).collect();
        assert!(untested.is_empty(), "no test of {module} names {untested:?}");
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[test]
fn every_module_and_export_has_a_doc_comment() {
    for module in slug_lib::modules() {
        let source = slug_lib::source(module).unwrap();
        assert!(source.starts_with("/**"), "{module} has no doc comment");
        assert_eq!(
            source.matches("*/\n@export").count(),
            source.matches("@export").count(),
            "{module}"
        );
    }
}

/// Go Slug's library declares these, and has the rest in Slug.
const GO_STD: &str = "
@export foreign type = fn(val)
@export foreign isDefined = fn(@str varName)
@export foreign keys = fn(map)
@export foreign sym = fn(name)
@export foreign label = fn(symbol)
@export foreign get = fn(@map map, key)
@export foreign put = fn(@map map, key, value)
@export foreign remove = fn(@map map, key)
@export foreign update = fn(@list list, @num index, value)
@export foreign swap = fn(@list list, @num index1, @num index2)
@export foreign parseNumber = fn(@str value)
@export foreign fmt = fn(@str str, ...args)
@export val origin = :home
@export var map = fn(@list vs, @fn f, acc = []) match {
    [[], ...] => acc
    [[h, ...t], ...] => recur(t, f, acc :+ h /> f)
}
";

#[test]
fn a_module_in_slug_home_replaces_the_built_in_one() {
    let script = r#"
var {*} = import("slug.std", "slug.json", "slug.test")
println(origin, isDefined("reduce"), ["1", "2"] /> map(parseNumber) /> swap(0, 1) /> update(1, 7))
val m = {a: 1} /> put(sym("b"), 2) /> remove(:a)
println(fmt("{:>3}", get(m, :b)), label(keys(m)[0]), type(m), runSafe(fn() { decode("") }).error.type)

@test
fn runsOnTheBuiltInLibrary() { map([1], type) /> assertEqual([:number]) }
"#;
    let folder = folder_with(&[("home/lib/slug/std.slug", GO_STD), ("main.slug", script)]);
    let run = |command| output(slug(&folder, &[command, "main.slug"]).env("SLUG_HOME", "home"), 0);
    assert_eq!(run("run"), ":home false [2, 7]\n  2 b :map JsonError\n");
    assert!(run("test").ends_with("Tests run: 1, Failures: 0, Errors: 0\n"));
}

#[test]
fn a_replacement_has_its_host_functions_when_named_by_its_path() {
    let fs = "@testWith([\"absent\"], false)\nforeign exists = fn(@str path)";
    let folder = folder_with(&[("lib/slug/io/fs.slug", fs), ("lib/io/fs.slug", fs)]);
    assert_eq!(output(&mut slug(&folder, &["lib/slug/io/fs.slug"]), 0), "");
    assert!(output(&mut slug(&folder, &["test", "lib/slug"]), 0).contains("1 of 1 passed"));
    assert!(output(&mut slug(&folder, &["test", "lib/io"]), 1).contains("no host function"));
}

#[test]
fn a_replaced_channel_module_has_the_schemas_that_it_only_mentions() {
    let channel = "// Full = struct { value }
@export foreign chan = fn(@num capacity = 0)
@testWith([chan(1)], Full { value: 1 })
fn echo(c) { select { send c, 1 }; select { recv c } }";
    let script = r#"print(import("slug.channel").Full { value: 1 })"#;
    let folder = folder_with(&[("slug/channel.slug", channel), ("main.slug", script)]);
    assert_eq!(output(&mut slug(&folder, &["main.slug"]), 0), "Full {value: 1}");
    assert!(output(&mut slug(&folder, &["test", "slug"]), 0).contains("1 of 1 passed"));
}

#[test]
fn a_replacement_may_declare_foreign_what_is_built_in_as_slug() {
    let list = "@export foreign sortWithComparator = fn(@list lst, @fn comparator)";
    let script = r#"print(import("slug.list").sortWithComparator([1, 3, 2], fn(a, b) { b - a }))"#;
    let folder = folder_with(&[("home/lib/slug/list.slug", list), ("main.slug", script)]);
    assert_eq!(output(slug(&folder, &["main.slug"]).env("SLUG_HOME", "home"), 0), "[3, 2, 1]");
}
