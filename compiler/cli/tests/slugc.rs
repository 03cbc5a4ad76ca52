//! The compiler in `tools/slugc`, against this one. The ignored tests take every file, and want a
//! release build.

mod support;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;

use slug_passes::{Compiler, Pass};
use slug_runtime::Project;
use support::{SLUG, folder_with, in_repository, outcome, output, slug, sources};
use tempfile::TempDir;

/// `$SLUG` if it is set, as for the scripts of slugc.
fn slug_binary() -> PathBuf {
    std::env::var_os("SLUG").map_or(SLUG.into(), PathBuf::from)
}

fn command(program: PathBuf) -> Command {
    let mut command = Command::new(program);
    command.env("SLUG", slug_binary()).env_remove("SLUG_HOME");
    command
}

fn slugc() -> Command {
    let mut command = command(slug_binary());
    command.arg(in_repository("tools/slugc/main.slug"));
    command
}

/// This compiler's dump of a file, or how slugc's report must start if the file is refused.
fn expected(pass: Pass, root: Option<&Path>, file: &Path) -> Result<String, String> {
    let project = Rc::new(Project::new(root, Some(file)));
    let source = project.read(file).unwrap();
    Compiler::new(project).dump(pass, &source).map_err(|diagnostics| {
        let (code, at) = (diagnostics[0].code.name, source.position(diagnostics[0].span.start));
        format!("{}:{}:{}: error[{code}]", file.display(), at.line, at.column)
    })
}

/// Every way in which slugc's dumps of some files differ from this compiler's.
fn differences(root: Option<&Path>, files: &[PathBuf]) -> Vec<String> {
    let mut found = Vec::new();
    for (name, pass) in Pass::ALL {
        let mut command = slugc();
        root.into_iter().for_each(|root| _ = command.arg("--root").arg(root));
        let (_, stdout, stderr) = outcome(command.args(["dump", name]).args(files));
        let stdout = stdout.replace("\n;; ", "\n\0;; ");
        let dumps: Vec<_> = stdout.split('\0').map(|it| it.split_once('\n').unwrap().1).collect();
        assert_eq!(dumps.len(), files.len(), "slugc stopped early:\n{stderr}");
        for (file, dump) in files.iter().zip(dumps) {
            match expected(pass, root, file) {
                Ok(wanted) if wanted == dump => {}
                Ok(_) => found.push(format!("`{name}` differs for {}", file.display())),
                Err(report) if dump.is_empty() && stderr.contains(&report) => {}
                Err(report) => found.push(format!("`{name}` does not report {report}")),
            }
        }
    }
    found
}

fn assert_same_dumps(root: Option<&Path>, files: &[PathBuf]) {
    let found = differences(root, files);
    assert!(found.is_empty(), "{} differences:\n{}", found.len(), found.join("\n"));
}

fn assert_conforms(filters: &[&str]) {
    let run = format!("'{}' {{file}}", in_repository("tools/slugc/run").display());
    output(command(slug_binary()).args(["conformance", "--impl", &run]).args(filters), 0);
}

/// Compiles a script of a folder to `out.cps`.
fn compile_in(folder: &TempDir, script: &str) {
    output(slugc().current_dir(folder).args(["compile", script, "-o", "out.cps"]), 0);
}

#[test]
fn a_sample_of_dumps_is_the_same() {
    let mut files: Vec<_> = sources("conformance/cases").into_iter().step_by(40).collect();
    files.push(in_repository("compiler/syntax/tests/syntax/every-form.slug"));
    assert_same_dumps(None, &files);
}

#[test]
fn a_sample_of_cases_passes() {
    assert_conforms(&["programs/overview", "adr-002-recur/not-tail-in-a-nursery-block"]);
}

#[test]
fn the_result_holds_the_modules_that_are_imported_by_name() {
    let folder = folder_with(&[
        ("tests/cart.slug", "import cart.{total}\nprintln(total([10, 20]), argv())"),
        ("cart.slug", "import shop.tax\nfn total([a, b]) { (a + b) * tax.rate }"),
        ("shop/tax.slug", "val rate = 1.5"),
    ]);
    compile_in(&folder, "tests/cart.slug");
    std::fs::remove_file(folder.path().join("cart.slug")).unwrap();
    std::fs::remove_dir_all(folder.path().join("shop")).unwrap();
    assert_eq!(output(&mut slug(&folder, &["run", "out.cps", "now"]), 0), "45 [now]\n");
}

#[test]
fn a_broken_module_is_a_fault_where_it_is_imported() {
    let script = "println(try { import(\"broken\") } catch _ { {type: \"error\", msg} => msg })";
    let folder = folder_with(&[("main.slug", script), ("broken.slug", "val a = 1\nval b = [1 2]")]);
    compile_in(&folder, "main.slug");
    let printed = output(&mut slug(&folder, &["run", "out.cps"]), 0);
    assert!(printed.contains("broken.slug:2:12: error[unexpected-token]"), "{printed}");
}

#[test]
fn a_fault_points_into_the_source() {
    let folder = folder_with(&[("main.slug", "val zero = 0\nprintln(1 / zero)")]);
    let mut run = command(in_repository("tools/slugc/run"));
    let (status, _, stderr) = outcome(run.current_dir(&folder).arg("main.slug"));
    assert_eq!(status, 1);
    assert!(stderr.contains("ArithmeticError") && stderr.contains("main.slug:2:9"), "{stderr}");
}

#[test]
fn a_replaced_library_module_is_the_scripts_alone() {
    let folder = folder_with(&[
        ("main.slug", "import slug.std.*\nimport slug.list.*\nprintln(map, sort)"),
        ("slug/std.slug", "val map = 1"),
        ("home/lib/slug/list.slug", "val sort = 2"),
    ]);
    let mut run = command(in_repository("tools/slugc/run"));
    run.current_dir(&folder).env("SLUG_HOME", "home").arg("main.slug");
    assert_eq!(output(&mut run, 0), "1 2\n");
}

#[test]
fn a_source_is_not_overwritten() {
    let folder = folder_with(&[("a.slug", "1")]);
    output(slugc().current_dir(&folder).args(["compile", "a.slug", "-o", "a.slug"]), 2);
    assert_eq!(std::fs::read_to_string(folder.path().join("a.slug")).unwrap(), "1");
}

#[test]
fn wrong_usage_is_explained() {
    let (status, _, stderr) = outcome(slugc().args(["dump", "types", "a.slug"]));
    assert!(status == 2 && stderr.contains("PASS is one of tokens, ast"), "{stderr}");
    let (status, _, stderr) = outcome(slugc().args(["dump", "ast", "missing.slug"]));
    assert!(status == 2 && stderr.starts_with("error: missing.slug: "), "{stderr}");
}

#[test]
#[ignore = "slow without optimisation"]
fn every_dump_is_the_same() {
    assert_same_dumps(None, &[sources("conformance/cases"), sources("lib")].concat());
    assert_same_dumps(Some(&in_repository("tools/slugc")), &sources("tools/slugc"));
}

#[test]
#[ignore = "slow without optimisation"]
fn every_case_passes() {
    assert_conforms(&[]);
}

#[test]
#[ignore = "slow without optimisation"]
fn the_bootstrap_reaches_a_fixed_point() {
    output(&mut command(in_repository("tools/slugc/bootstrap")), 0);
}
