//! The REPL, through a pseudo-terminal.

use std::path::Path;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::{folder_with, output, slug};

const PROMPT: &str = "slug> ";
const MORE: &str = "  ... ";
const UP: &str = "\x1b[A";

struct Repl(PtySession);

impl Repl {
    /// The folder is also where the history is kept.
    fn start(folder: &Path) -> Repl {
        let mut command = slug(folder, &[]);
        command.env("XDG_STATE_HOME", folder).env("TERM", "xterm").env("NO_COLOR", "1");
        let mut terminal = spawn_command(command, Some(60_000)).unwrap();
        terminal.exp_string(PROMPT).unwrap();
        Repl(terminal)
    }

    /// Types a line, and gives what is shown between it and `end`.
    fn until(&mut self, keys: &str, end: &str) -> String {
        self.0.send_line(keys).unwrap();
        self.0.exp_string("\n").unwrap();
        plain(&self.0.exp_string(end).unwrap())
    }

    fn answer(&mut self, keys: &str) -> String {
        self.until(keys, PROMPT)
    }

    #[track_caller]
    fn shows(&mut self, exchanges: &[(&str, &str)]) {
        for (keys, expected) in exchanges {
            assert_eq!(self.answer(keys), *expected, "after {keys}");
        }
    }

    #[track_caller]
    fn mentions(&mut self, keys: &str, part: &str) {
        let answer = self.answer(keys);
        assert!(answer.contains(part), "after {keys}: {answer}");
    }

    fn press_ctrl_c(&mut self) -> String {
        self.0.send_control('c').unwrap();
        self.0.exp_string("\n").unwrap();
        plain(&self.0.exp_string(PROMPT).unwrap())
    }

    fn status(mut self) -> i32 {
        self.0.exp_eof().unwrap();
        match self.0.process().wait().unwrap() {
            WaitStatus::Exited(_, status) => status,
            other => panic!("{other:?}"),
        }
    }
}

/// Without escape sequences, carriage returns and the last line break.
fn plain(shown: &str) -> String {
    let mut parts = shown.split('\x1b');
    let first = parts.next().unwrap();
    let rest = parts.map(|part| part.split_once(char::is_alphabetic).unwrap().1);
    [first].into_iter().chain(rest).collect::<String>().replace('\r', "").trim_end().into()
}

#[test]
fn values_are_quoted_and_long_ones_wrapped() {
    let folder = folder_with(&[]);
    let mut repl = Repl::start(folder.path());
    repl.shows(&[
        ("val word = \"a\"", ""),
        ("[word + 1, 0.1 + 0.2, :b]", r#"["a1", 0.3, :b]"#),
        (":symbol", ":symbol"),
        ("print(word)", "a\n\"a\""),
        ("val task = spawn { println(\"ran\") }", "ran"),
    ]);
    let item = format!("  \"{}\",", "a".repeat(50));
    assert_eq!(repl.answer("[word * 50, word * 50]"), format!("[\n{item}\n{item}\n]"));
    repl.0.send_control('d').unwrap();
    assert_eq!(repl.status(), 0);
}

#[test]
fn an_incomplete_input_goes_on() {
    let folder = folder_with(&[]);
    let mut repl = Repl::start(folder.path());
    for line in ["/** Twice `n`. */", "fn double(n) {", "n *", "2"] {
        assert_eq!(repl.until(line, MORE), "");
    }
    repl.shows(&[("}", ""), ("double(21)", "42"), (":doc double", "fn double(n)\n    Twice `n`.")]);
}

#[test]
fn an_error_or_ctrl_c_leaves_the_bindings() {
    let folder = folder_with(&[]);
    let mut repl = Repl::start(folder.path());
    repl.shows(&[("var count = 1", ""), ("import slug.time.{sleep}", "")]);
    repl.mentions("val before = 2; val count = 1 / 0; val after = 3", "ArithmeticError");
    repl.mentions("after", "NameError");
    repl.mentions("count = )", "error[");
    for wait in ["fn() { recur() }()", "sleep(600000)"] {
        repl.until(&format!("count = count + 1; println(\"busy\"); {wait}"), "busy\r\n");
        assert!(repl.press_ctrl_c().ends_with("Interrupted."));
    }
    repl.until("count = [", MORE);
    assert_eq!(repl.press_ctrl_c(), "");
    repl.shows(&[("[count, before]", "[3, 2]"), ("select { await spawn { 4 } }", "4")]);
    repl.0.send_line("import(\"slug.sys\").exit(3)").unwrap();
    assert_eq!(repl.status(), 3);
}

#[test]
fn an_unknown_name_comes_with_a_hint() {
    let folder = folder_with(&[]);
    let mut repl = Repl::start(folder.path());
    repl.shows(&[("val total = 1", "")]);
    repl.mentions("totl + 1", "help: did you mean `total`?");
    repl.mentions("[1] /> shuffle", "help: it is in `slug.list`");
    repl.mentions("exit", "`:quit` or Ctrl-D leaves");
}

#[test]
fn a_val_may_be_declared_again_but_not_assigned() {
    let folder = folder_with(&[]);
    let mut repl = Repl::start(folder.path());
    repl.shows(&[
        ("val twice = fn() { n * 2 }; /** Old. */ val n = 1", ""),
        ("/** New. */ val n = n + 1", ""),
        ("twice()", "4"),
        (":doc n", "n = 2\n    New."),
        // A `val` is replaced whole, and a `fn` gains overloads as in a file.
        ("val f = fn(@num x) { :old }; fn g(@num x) { :old }", ""),
        ("val f = fn(x) { :new }; fn g(x) { :new }", ""),
        ("[f(1), g(1), g(\"a\")]", "[:new, :old, :new]"),
    ]);
    repl.mentions("n = 5", "cannot assign to `n`");
    repl.shows(&[("var n = 0", ""), ("n = 5", "5")]);
}

#[test]
fn what_a_star_binds_stays_bound() {
    let folder = folder_with(&[("tally.slug", "var total = 0\nfn add() { total = total + 1 }")]);
    let mut repl = Repl::start(folder.path());
    repl.shows(&[
        ("val {*} = import(\"slug.std\")", ""),
        ("import slug.list.*", ""),
        ("range(3, 0, -1) /> sort", "[1, 2, 3]"),
        ("val {*} = import(\"tal\" + \"ly\")", ""),
        ("add()", "1"),
        ("total", "1"),
        ("val a = 0", ""),
        ("val {*} = {a: 1, b: 1, c: 1}", ""),
    ]);
    repl.mentions("val {*} = 1 / 0", "ArithmeticError");
    repl.shows(&[
        ("var {*} = {b: 2, \"d\": 2}; val e = a", ""),
        ("val c = 3", ""),
        ("[a, b, c, d, e]", "[1, 2, 3, 2, 1]"),
    ]);
}

#[test]
fn the_commands_answer() {
    let folder = folder_with(&[("shape.slug", "val side = 2")]);
    let mut repl = Repl::start(folder.path());
    repl.shows(&[(":load shape.slug", ""), ("side", "2")]);
    std::fs::write(folder.path().join("shape.slug"), "val side = 3").unwrap();
    repl.shows(&[(":load shape", ""), ("side", "3"), ("import slug.json", "")]);
    for (command, part) in [
        (":help", ":load FILE"),
        (":load absent", "cannot read absent"),
        (":doc len", "fn len(value)\n    The number of"),
        (":doc json", "fn encode(v)"),
        (":doc json.decode", "fn decode(@str jsonStr)\n    The value that"),
        (":doc slug.string.trim", "fn trim(@str str)"),
        (":doc shuffle", "In slug.list:"),
        (":doc absent", "nothing is named `absent`"),
    ] {
        repl.mentions(command, part);
    }
    repl.0.send_line(":quit").unwrap();
    assert_eq!(repl.status(), 0);
}

#[test]
fn tab_completes_and_the_history_is_kept() {
    let folder = folder_with(&[]);
    let mut repl = Repl::start(folder.path());
    repl.shows(&[
        ("val snail = {shell: {turns: 4}}", ""),
        ("sna\t.sh\t.tu\t", "4"),
        ("import slug.stri\t.{toUp\t}", ""),
        ("toUp\t(\"a\")", "\"A\""),
        ("6 * 7", "42"),
    ]);
    repl.0.send_control('d').unwrap();
    assert_eq!(repl.status(), 0);
    Repl::start(folder.path()).shows(&[(UP, "42")]);
}

#[test]
fn without_a_terminal_the_input_is_a_script() {
    let folder = folder_with(&[("input", "println(\"once\")\n1 + 1\n")]);
    let input = std::fs::File::open(folder.path().join("input")).unwrap();
    assert_eq!(output(slug(&folder, &[]).stdin(input), 0), "once\n");
}
