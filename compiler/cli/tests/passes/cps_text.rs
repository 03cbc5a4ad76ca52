//! `slug run` on CPS text: what is right runs, and what is damaged is refused or does no harm.

use std::path::Path;
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::time::{Duration, Instant};

use slug_passes::{Compiler, Pass, cps};
use slug_runtime::Project;
use slug_syntax::{Sexp, Source, Span};

use crate::support::{self, in_repository, outcome, sources};

fn bundle(source: &str, module: &str) -> String {
    format!("(slug-cps 1)\n(unit \"a\" \"a.slug\" {}\n{module})\n(end)\n", Sexp::string(source))
}

fn refusal(text: &str) -> Option<String> {
    cps::text::read(&Source::new("a.cps", text)).err()
}

fn slug(folder: &Path, text: &str) -> Command {
    std::fs::write(folder.join("a.cps"), text).unwrap();
    let mut command = support::slug(folder, &["run", "a.cps"]);
    command.stdin(Stdio::null());
    command
}

fn run(text: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    outcome(&mut slug(folder.path(), text))
}

/// Each program under a folder of the repository that compiles, with its dump.
fn programs(folder: &str) -> impl Iterator<Item = (Rc<Source>, cps::Module, String)> {
    sources(folder).into_iter().filter_map(|path| {
        let project = Rc::new(Project::new(path.parent(), None));
        let (source, compiler) = (project.read(&path).unwrap(), Compiler::new(project));
        let (module, dump) = (compiler.compile(&source).ok()?, compiler.dump(Pass::Cps, &source));
        Some((source, module, dump.ok()?))
    })
}

fn without_spans(mut module: cps::Module) -> cps::Module {
    for declaration in module.cells.iter_mut().flat_map(|cell| &mut cell.declarations) {
        declaration.span = Span::default();
        for tag in &mut declaration.tags {
            (tag.span, tag.argument_spans) = Default::default();
        }
    }
    for function in &mut module.functions {
        function.span = Span::default();
        let cps::Body::Code(code) = &mut function.body else { continue };
        for continuation in code {
            continuation.span = Span::default();
            continuation.steps.iter_mut().for_each(|step| step.span = Span::default());
        }
    }
    module
}

#[test]
fn all_that_the_compiler_makes_verifies_and_reads_back() {
    let mut count = 0;
    for (source, module, dump) in programs("lib").chain(programs("conformance/cases")) {
        let file = Source::new(source.path(), bundle(source.text(), &dump));
        let units = cps::text::read(&file).unwrap_or_else(|problem| panic!("{problem}"));
        assert_eq!(units[0].1.text(), source.text());
        assert!(units[0].2 == without_spans(module), "{} reads back changed", source.path());
        count += 1;
    }
    assert!(count > 300, "only {count} programs were found");
}

#[test]
fn the_example_of_the_specification_runs() {
    let page = in_repository("spec/cps-text.md");
    let page = std::fs::read_to_string(page).unwrap();
    let example = page.split("```").nth(1).unwrap().trim_start_matches("text\n");
    assert_eq!(run(example), (0, "42\n".into(), String::new()));
}

#[test]
fn an_error_in_an_imported_unit_shows_its_line() {
    let (status, _, report) = run(r#"(slug-cps 1)
        (unit "a" "a.slug" "" (module (function f0 nil (captures 0) (variables 1)
          (continuation k0 (then k1 (load "b.c"))) (continuation k1 v0 (return nil)))))
        (unit "b.c" "b/c.slug" "// é\nval é = 1 / 0\n" (module (function f0 nil (captures 0) (variables 1)
          (continuation k0 (let v0 (divide 1 0) 2:9-2:14) (return v0 99:99)))))
        (end)"#);
    assert_eq!(status, 1);
    for part in ["ArithmeticError", "b/c.slug:2:9", "val é = 1 / 0"] {
        assert!(report.contains(part), "{report}");
    }
}

#[test]
fn a_foreign_or_shortened_file_is_refused() {
    let whole = bundle(
        "é",
        "(module (function f0 nil (captures 0) (variables 0) (continuation k0 (return nil))))",
    );
    assert_eq!(refusal(&whole), None);
    for (end, _) in whole.trim_end().char_indices().skip("(slug-cps 1)".len()) {
        assert!(refusal(&whole[..end]).unwrap().contains("cut short"));
    }
    for (text, problem) in [
        ("println(1)".into(), "a.cps is not CPS text"),
        (whole.replace("cps 1", "cps 2"), "version 2 of CPS text"),
        (whole.replace("(return", "(yield"), "line 3: expected an exit, and found `(yield …)`"),
        (whole.replace("(module", &"(".repeat(100_000)), "nest too deeply"),
        (whole.replace("variables 0", "variables 4000000000"), "cannot have 4000000000 variables"),
    ] {
        let (status, _, report) = run(&text);
        assert!(status == 1 && report.contains(problem), "{report}");
    }
}

#[test]
fn each_broken_rule_is_named() {
    for (code, problem) in [
        ("k0 v0 (return nil)", "k0 has parameters"),
        ("k0 (return v9)", "there is no v9"),
        ("k0 (return v0)", "v0 is not bound"),
        ("k0 (do (assign v0 1)) (return nil)", "v0 is not bound"),
        ("k0 (let v0 (move 1)) (let v0 (move 1)) (return nil)", "v0 is bound again"),
        ("k0 (let v0 (move 1)) (let v1 (assign v0 1)) (return nil)", "result of an assignment"),
        ("k0 (do (get-cell c1)) (return nil)", "there is no c1"),
        ("k0 (do (set-cell c0 1)) (return nil)", "c0 is not `assigned`"),
        ("k0 (do (declare-cell c0 0 1)) (return nil)", "c0 has no declaration 0"),
        ("k0 (do (schema s0)) (return nil)", "there is no s0"),
        ("k0 (do (capture 0)) (return nil)", "there is no capture 0"),
        ("k0 (do (closure f0 1)) (return nil)", "f0 has 0 captures, not 1"),
        ("k0 (do (add 1)) (return nil)", "`add` takes 2 operands, not 1"),
        ("k0 (do (item [] -1)) (return nil)", "not a whole number"),
        ("k0 (jump k0)", "goes back to k0"),
        ("k0 (jump k1)", "there is no k1"),
        ("k0 (jump k1 1); k1 (return nil)", "k1 has 0 parameters, and is passed 1"),
        ("k0 (return nil); k1 (return nil)", "in k1, nothing before it leads here"),
        ("k0 (jump k1); k1 (branch (truthy 1) k1 k1)", "only a jump can go back"),
        ("k0 (branch (truthy 1) k1 k2); k1 (jump k2); k2 (jump k1)", "not on every path here"),
        (
            "k0 (branch (truthy 1) k1 k2); k1 (let v0 (move 1)) (jump k2); k2 (return v0)",
            "in k2, v0 is not bound",
        ),
        (
            "k0 (handler k1) (let v0 (divide 1 0)) (return v0); k1 v1 (return v0)",
            "in k1, v0 is not bound",
        ),
        ("k0 (handler k1) (jump k1 1); k1 v0 (return v0)", "k1 is reached in two ways"),
        ("k0 (handler k1) (tail (call 1)); k1 v0 (return v0)", "a tail call has a handler"),
        ("k0 (tail (join-nursery))", "only a `call` can be a tail call"),
    ] {
        let code = code.replace(';', ") (continuation");
        let function =
            format!("(function f0 nil (captures 0) (variables 2) (continuation {code}))");
        let module = format!("(module (cell c0 \"x\" declared) {function})");
        let refusal = refusal(&bundle("", &module)).unwrap_or_default();
        assert!(refusal.contains(problem), "{code}: {refusal}");
    }
}

/// Swaps a word for another of the text, most often one of its kind, or drops or repeats a line.
fn mutated(dump: &str, random: &mut fastrand::Rng) -> String {
    if random.u8(..5) == 0 {
        let mut lines: Vec<_> = dump.lines().collect();
        let line = lines.remove(random.usize(..lines.len()));
        (0..random.u8(..3)).for_each(|_| lines.insert(random.usize(..=lines.len()), line));
        return lines.join("\n");
    }
    let words: Vec<_> = dump.split(['(', ')', ' ', '\n']).filter(|it| !it.is_empty()).collect();
    let old = words[random.usize(..words.len())];
    let is_alike = |word: &&str| word.chars().next() == old.chars().next();
    let alike: Vec<_> = words.iter().copied().filter(is_alike).collect();
    let choices = if random.bool() { &alike } else { &words };
    let new = choices[random.usize(..choices.len())];
    let at = old.as_ptr().addr() - dump.as_ptr().addr();
    format!("{}{new}{}", &dump[..at], &dump[at + old.len()..])
}

#[test]
fn damaged_text_is_refused_or_runs_without_a_crash() {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    let (mut random, folder) = (fastrand::Rng::with_seed(seed), tempfile::tempdir().unwrap());
    let (mut refused, mut ran) = (0, 0);
    // Without imports a program can do nothing but print, however it is damaged.
    for (source, _, dump) in programs("conformance/cases") {
        if source.text().contains("import") || source.text().contains("000") {
            continue;
        }
        for _ in 0..8 {
            let text = bundle(source.text(), &mutated(&dump, &mut random));
            if refusal(&text).is_some() {
                refused += 1;
                continue;
            }
            if text.contains(&dump) {
                continue;
            }
            let mut command = slug(folder.path(), &text);
            let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            // A damaged loop may never end, and that is no crash.
            let start = Instant::now();
            while child.try_wait().unwrap().is_none() && start.elapsed().as_millis() < 500 {
                std::thread::sleep(Duration::from_millis(1));
            }
            if let Some(status) = child.try_wait().unwrap() {
                assert!(matches!(status.code(), Some(0 | 1)), "{status} from\n{text}");
                ran += 1;
            }
            child.kill().and_then(|()| child.wait()).unwrap();
        }
    }
    assert!(refused > 100 && ran > 100, "{refused} were refused, and {ran} ran");
}
