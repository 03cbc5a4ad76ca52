//! What the conformance cases cannot say about tasks: statistics, wording and signals.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use crate::{output_of, script};

#[test]
fn no_message_is_lost_or_doubled_and_every_defer_runs_once() {
    assert_eq!(output_of(include_str!("traffic.slug")), "[]\ntrue\n");
}

#[test]
fn select_shares_its_choices_between_cases_that_are_always_ready() {
    let firsts = output_of(
        r#"
        val {chan, close} = import("slug.channel")
        val [a, b] = [chan(), chan()]
        close(a); close(b)
        val count = fn(rounds, firsts = 0) {
            rounds == 0 ? firsts : recur(rounds - 1, firsts + select { recv a /> fn(_) { 1 }; recv b /> fn(_) { 0 } })
        }
        print(count(2000))
        "#,
    );
    assert!((900..1100).contains(&firsts.parse::<u32>().unwrap()), "{firsts} of 2000");
}

#[test]
fn a_deadlock_says_where_each_task_waits() {
    let message = output_of(
        "val {*} = import(\"slug.channel\")\n\
         val lonely = fn() { recv(chan()) }\n\
         spawn lonely\n\
         spawn lonely\n\
         try { send(chan(), 1) } catch err { {msg} => print(msg) }\n\
         import(\"slug.sys\").exit(0)",
    );
    assert!(message.contains("one waits in <top level> (main.slug:5:7)"), "{message}");
    assert!(message.contains("2 wait in lonely (main.slug:2:21)"), "{message}");
}

#[test]
fn a_body_that_has_run_waits_for_its_tasks_at_its_end() {
    let message = output_of(
        "val {*} = import(\"slug.channel\")\n\
         try { nursery {\n\
         spawn { recv(chan()) }\n\
         } } catch err { {msg} => print(msg) }\n\
         import(\"slug.sys\").exit(0)",
    );
    assert!(message.contains("one waits in <top level> (main.slug:4:2)"), "{message}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_program_with_its_output_flushed() {
    for rest_of_life in ["fn() { recur() }()", "select { after 1e9 }"] {
        let (_folder, mut command) = script(&format!(
            "import slug.sys.{{eprintln}}\neprintln(:ready)\nprintln(:first)\n{rest_of_life}"
        ));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
        assert_eq!(progress.next().unwrap().unwrap(), ":ready");
        let signal =
            Command::new("sh").args(["-c", "kill -INT $0", &child.id().to_string()]).status();
        assert!(signal.unwrap().success());
        let mut printed = String::new();
        child.stdout.take().unwrap().read_to_string(&mut printed).unwrap();
        assert_eq!((child.wait().unwrap().code(), &*printed), (Some(130), ":first\n"));
    }
}
