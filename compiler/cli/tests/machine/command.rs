//! `slug run` as a command: finding the script, its arguments, and how it reports and ends.

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use crate::{SLUG, folder_with, outcome, script, slug};

#[cfg(unix)]
#[test]
fn a_script_with_a_shebang_runs_from_anywhere() {
    let (folder, _) = script(
        "#!/usr/bin/env slug\nimport helper.{word}\nimport slug.string.*\nprint(toUpper(word), argv())",
    );
    fs::write(folder.path().join("helper.slug"), "val word = \"near\"").unwrap();
    let path = format!("{}:/usr/bin:/bin", std::path::Path::new(SLUG).parent().unwrap().display());
    let mut shell = Command::new("sh");
    shell
        .args(["-c", "chmod +x \"$0\" && \"$0\" --help -- x"])
        .arg(folder.path().join("main.slug"));
    shell.current_dir("/").env("PATH", path).env_remove("SLUG_HOME");
    assert_eq!(outcome(&mut shell), (0, "NEAR [--help, --, x]".into(), String::new()));
}

#[test]
fn scripts_and_modules_are_found_in_the_root_and_then_in_slug_home() {
    let folder = folder_with(&[
        ("home/lib/tool.slug", "print(import(\"a\").from, import(\"b\").from, cfg(\"x.y\", 0))"),
        ("home/lib/a.slug", "val from = :home"),
        ("home/lib/b.slug", "val from = :home"),
        ("home/lib/slug.toml", "x.y = 1"),
        ("root/a.slug", "val from = :root"),
        ("root/slug.toml", "\u{feff}[x]\r\ny = 2\r\n"),
    ]);
    let run = |arguments: &[&str]| outcome(slug(&folder, arguments).env("SLUG_HOME", "home"));
    assert_eq!(run(&["tool"]).1, ":home :home 1");
    assert_eq!(run(&["-root", "root", "tool"]).1, ":root :home 2");
    assert_eq!(run(&["run", "--root", "root", "tool.slug"]).1, ":root :home 2");
    assert_eq!(run(&["missing"]).0, 2);
    assert_eq!(run(&["--root", "missing", "tool"]).0, 2);
    fs::write(folder.path().join("root/slug.toml"), "a = 1\nb = \n").unwrap();
    assert!(run(&["--root", "root", "tool"]).2.contains("slug.toml, line 2"));
}

#[test]
fn an_uncaught_error_shows_its_line_and_a_trace() {
    let (_folder, mut command) = script(
        "val halve = fn(n) { n / 0 }\nval relay = fn(n) { halve(n) }\nval deep = fn(n) { n == 0 ? relay(7) + 1 : deep(n - 1) + 1 }\nprint(:before)\ndeep(50)\n",
    );
    let (status, printed, report) = outcome(&mut command);
    assert_eq!((status, &*printed), (1, ":before"));
    assert!(report.starts_with("ArithmeticError: division by zero: 7 / 0\n"), "{report}");
    assert!(report.contains("1 │ val halve = fn(n) { n / 0 }"), "{report}");
    let trace = "  at halve (main.slug:1:21)
  at relay (main.slug:2:21)
  at deep (main.slug:3:29)
  at deep (main.slug:3:44), 50 times
  at <top level> (main.slug:5:1)
";
    assert!(report.ends_with(trace), "{report}");
}

#[test]
fn a_fault_names_the_near_miss() {
    for (program, hint) in [
        ("val n = 1\n[1, 2][:n]", "x[0:n]"),
        ("val total = 1\ntotl", "total"),
        ("toUpper(\"a\")", "slug.string"),
        ("val User = struct { name }\nUser {}.nmae", "did you mean `name`?"),
        ("val pad = fn(width) { width }\n[pad][0](widht = 1)", "did you mean `width`?"),
        ("match {\"foo\": 1} { {foo} => foo }", "`:foo`"),
        ("match \"foo\" { :foo => 1 }", "`:foo`"),
        ("match \"1\" { 1 => 1 }", "the number 1"),
        ("val User = struct { name }\nval {name} = User {}", "`User { … }`"),
        ("val m = {\"foo\": 1}\nm.foo + 1", "has the key `\"foo\"`, but not `:foo`"),
        ("fn(m) { m.foo * 2 }({\"foo\": 1})", "never the string"),
        ("fn(m) { m.foo() }({\"foo\": 1})", "never the string"),
        ("import slug.std\nstd.mapp([])", "did you mean `map`?"),
        ("\"abc\".length", "/> len`"),
        ("max = 1", "`var max = …`"),
        ("fn() { break }()", "`recur(…)`"),
        ("import(\"json\")", "did you mean `slug.json`?"),
    ] {
        let (_folder, mut command) = script(program);
        let (status, _, report) = outcome(&mut command);
        let prose: String = report.lines().filter(|line| !line.contains('│')).collect();
        assert!(status == 1 && prose.contains(hint), "{report}");
    }
}

#[test]
fn an_update_of_the_wrong_container_shows_it_whole() {
    for (container, update, shown) in [
        ("{a: n}", "c copy { a: c.a + 1 }", "{:a: 7}"),
        ("{a: n}", "update(c, :a, c.a + 1)", "{:a: 7}"),
        ("[n]", "put(c, 0, c[0] + 1)", "[7]"),
        ("S { a: n }", "put(c, :a, c.a + 1)", "S {a: 7}"),
    ] {
        let (_folder, mut command) = script(&format!(
            "import slug.std.*\nval S = struct {{ a }}\nfn(n) {{ val c = {container}; {update} }}(7)"
        ));
        let (status, _, report) = outcome(&mut command);
        assert!(status == 1 && report.contains(shown), "{report}");
    }
}

#[test]
fn a_function_too_large_for_a_frame_is_a_fault() {
    let parameters: String = (0..33_000).map(|number| format!("p{number} = 0, ")).collect();
    let (_folder, mut command) = script(&format!("fn wide({parameters}) {{ 1 }}\nwide()"));
    let (status, _, report) = outcome(&mut command);
    assert_eq!(status, 1);
    assert!(report.starts_with("StackOverflow: `wide` keeps more than 32768 values"), "{report}");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let (_folder, mut command) = script("fn() { println(:more); recur() }()");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 6]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
