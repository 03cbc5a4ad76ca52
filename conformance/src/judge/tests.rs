//! The judge against fake implementations, each a line of shell in which `$0` is the file.

use super::*;
use crate::suite::Suite;

const RUNS: &str = "// out: hi";
const FAILS: &str = "// out: hi\n// fails: TypeError";
const REJECTED: &str = "// out: hi\nBAD // error: bad at BAD";

fn shell(script: &str) -> Template {
    format!("sh -c {} {{file}} {{pass}}", shlex::try_quote(script).unwrap()).parse().unwrap()
}

fn fake(script: &str) -> Implementation {
    let run = shell(script);
    Implementation {
        run,
        check: None,
        dump: None,
        format: None,
        is_ours: false,
        merge_stderr: false,
    }
}

fn judge(implementation: Implementation, files: &[(&str, &str)], timeout: Duration) -> Verdict {
    let files = files.iter().map(|(kind, text)| (format!("a/x.{kind}"), text.as_bytes().to_vec()));
    let suite = Suite { files: files.collect() };
    let copy = suite.scratch_copy().unwrap();
    let limits = Limits { timeout, interrupted: Default::default() };
    Judge { implementation, limits, root: copy.path().into() }.verdict(&suite.cases()[0])
}

fn verdict(implementation: Implementation, source: &str) -> Verdict {
    judge(implementation, &[("slug", source)], Duration::MAX)
}

#[track_caller]
fn assert_fails(verdict: Verdict, text: &str) {
    assert!(matches!(&verdict, Verdict::Failed(why) if why.contains(text)), "{verdict:?}");
}

#[test]
fn a_file_is_padded_with_spaces_and_never_cut() {
    let sizes = || fake("echo $(wc -c < $0) $(tr -cd ' ' < $0 | wc -c)");
    // The text is 27 bytes, 5 of them spaces.
    assert_eq!(verdict(sizes(), "// pad: 100\n// out: 100 78\n"), Verdict::Passed);
    assert_eq!(verdict(sizes(), "// pad: 1\n// out: 23 5\n"), Verdict::Passed);
}

#[test]
fn a_right_implementation_passes_each_kind() {
    let script = "grep -q ^BAD $0 && exit 1; echo hi; echo noise >&2; ! grep -q fails: $0";
    for source in [RUNS, FAILS, REJECTED] {
        assert_eq!(verdict(fake(script), source), Verdict::Passed);
    }
}

#[test]
fn always_succeeding_or_always_failing_passes_nothing() {
    for source in [RUNS, FAILS, REJECTED] {
        assert_fails(verdict(fake("true"), source), "-hi");
        assert_fails(verdict(fake("false"), source), "-hi");
    }
}

#[test]
fn a_crash_is_not_an_expected_failure() {
    assert_fails(verdict(fake("echo hi; kill -KILL $$"), FAILS), "crashed");
    assert_fails(verdict(fake("echo hi; exit 101"), FAILS), "exit status 101, expected 1");
    let crashes_on_bad = fake("grep -q ^BAD $0 && kill -KILL $$; echo hi");
    assert_fails(verdict(crashes_on_bad, REJECTED), "crashed");
}

#[test]
fn a_rejected_program_must_not_start() {
    for merge_stderr in [false, true] {
        let late = Implementation { merge_stderr, ..fake("echo hi; ! grep -q ^BAD $0") };
        assert_fails(verdict(late, REJECTED), "+hi");
    }
}

#[test]
fn a_hang_is_not_an_expected_failure() {
    let hangs = fake("echo hi; sleep 600 & wait");
    assert_fails(judge(hangs, &[("slug", FAILS)], Duration::from_millis(50)), "timed out");
}

#[test]
fn children_are_killed_with_their_parent() {
    let folder = tempfile::tempdir().unwrap();
    let fifo = folder.path().join("fifo");
    assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    for (ending, timeout) in [("wait", Duration::from_secs(1)), ("exit", Duration::MAX)] {
        // The child holds the FIFO open, so reading it ends when the child does.
        let heard = std::thread::spawn({
            let fifo = fifo.clone();
            || fs::read_to_string(fifo).unwrap()
        });
        let script = format!("exec >{}; (sleep 20; echo survived) & {ending}", fifo.display());
        judge(fake(&script), &[("slug", RUNS)], timeout);
        assert_eq!(heard.join().unwrap(), "");
    }
}

#[test]
fn endless_output_is_cut_off() {
    let Verdict::Failed(why) = verdict(fake("yes"), RUNS) else { panic!("it passed") };
    assert!(why.starts_with("run: printed more than 16 MiB") && why.len() < 1000, "{why}");
}

#[test]
fn merged_stderr_counts_as_output_and_may_end_in_a_report() {
    let script = "exec >&2; grep -q ^BAD $0 && { echo no; exit 1; }; echo hi; ! grep fails: $0";
    for source in [RUNS, FAILS, REJECTED] {
        let merged = Implementation { merge_stderr: true, ..fake(script) };
        assert_eq!(verdict(merged, source), Verdict::Passed);
        assert_fails(verdict(fake(script), source), "-hi");
    }
}

#[test]
fn our_report_must_name_the_error_itself() {
    let ours = |script| Implementation { is_ours: true, ..fake(script) };
    assert_eq!(verdict(ours("echo hi; echo TypeError >&2; exit 1"), FAILS), Verdict::Passed);
    assert_fails(verdict(ours("echo hi; cat $0 >&2; exit 1"), FAILS), "is not `TypeError`");
}

#[test]
fn arguments_environment_and_status_are_passed() {
    let source = "// args: one 'two 2'\n// env: K=v\n// out: x.slug two 2 v\n// exit: 3";
    assert_eq!(verdict(fake("echo $0 $3 $K; exit 3"), source), Verdict::Passed);
}

#[test]
fn check_is_opt_in() {
    let source = " x // warning: unused at x";
    let reporting = |column: u8, status: u8| {
        let start = format!(r#"{{"start": {{"line": 1, "column": {column}}}}}"#);
        let json = format!(r#"[{{"severity": "warning", "code": "unused", "range": {start}}}]"#);
        let check = Some(shell(&format!("echo '{json}'; exit {status}")));
        verdict(Implementation { check, ..fake("false") }, source)
    };
    assert!(matches!(verdict(fake("false"), source), Verdict::Skipped(_)));
    assert_eq!(reporting(2, 0), Verdict::Passed);
    assert_fails(reporting(1, 0), "missing warning unused at 1:2");
    assert_fails(reporting(2, 1), "exit status 1");
}

#[test]
fn each_dump_is_compared() {
    let dumping = Implementation { dump: Some(shell("echo $1")), ..fake("false") };
    let files = [("slug", ""), ("ast", "ast\n"), ("cps", "other\n")];
    let diff = "cps: wrong output\n--- expected\n+++ actual\n@@ -1 +1 @@\n-other\n+cps";
    assert_eq!(judge(dumping, &files, Duration::MAX), Verdict::Failed(diff.into()));
}

#[test]
fn formatting_must_be_right_and_stable() {
    let formatting = |script| {
        let implementation = Implementation { format: Some(shell(script)), ..fake("false") };
        judge(implementation, &[("slug", "a\n"), ("formatted", "b\n")], Duration::MAX)
    };
    assert_eq!(formatting("tr a b"), Verdict::Passed);
    assert_fails(formatting("cat"), "fmt: wrong output");
    assert_fails(formatting("tr ab ba"), "fmt of the formatted text");
}

#[test]
fn a_malformed_case_fails() {
    assert_fails(verdict(fake("true"), "1 + 1"), "it expects nothing");
    assert_fails(verdict(fake("true"), "// exit: no"), "malformed case: line 1");
}
