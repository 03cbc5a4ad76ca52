//! Processes that run beside the program.

use std::cell::RefCell;
use std::process::{Child, ExitStatus};
use std::rc::Rc;
use std::time::{Duration, Instant};

use slug_runtime::host::{Call, Handles, Step};
use slug_runtime::{Fault, flush_output};

use crate::support::{Arguments, Outcome};

type Process = RefCell<Child>;

pub(super) fn spawn(call: &mut Call) -> Outcome {
    let mut words = call.list(0)?.iter().map(ToString::to_string);
    let program =
        words.next().ok_or_else(|| call.wrong_value(0, "a list that starts with a program"))?;
    flush_output();
    let child = super::start(super::command(call, &program).args(words))?;
    Ok(call.state::<Handles>().insert(Process::new(child)).into())
}

pub(super) fn wait(call: &mut Call) -> Outcome<Step> {
    let deadline = call.deadline(1)?;
    poll(call.resource(0, "a process")?, deadline, Duration::from_millis(1))
}

/// Polling holds no thread, so the wait is simple to cancel and the process stays free to be killed.
fn poll(process: Rc<Process>, deadline: Option<Instant>, pause: Duration) -> Outcome<Step> {
    const LONGEST_PAUSE: Duration = Duration::from_millis(16);
    if let Some(status) = process.borrow_mut().try_wait().map_err(Fault::host)? {
        return Ok(Step::done(exit_code(status)));
    }
    let left =
        deadline.map_or(pause, |deadline| deadline.saturating_duration_since(Instant::now()));
    if left.is_zero() {
        return Ok(Step::done(-1));
    }
    let longer = LONGEST_PAUSE.min(pause * 2);
    Ok(Step::sleep(pause.min(left)).then(move |_, _| poll(process, deadline, longer)))
}

pub(super) fn kill(call: &mut Call) -> Outcome {
    let process = call.resource::<Process>(0, "a process")?;
    let mut child = process.borrow_mut();
    let running = child.try_wait().map_err(Fault::host)?.is_none();
    child.kill().map_err(Fault::host)?;
    Ok(running.into())
}

/// As a shell reports it.
pub(super) fn exit_code(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal;
    }
    status.code().unwrap_or(1)
}
