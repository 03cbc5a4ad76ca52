//! `exec`: a shell command whose output is collected, and which ends with its timeout or its task.

use std::io::{self, Read};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use slug_runtime::host::{Call, Step};
use slug_runtime::{Fault, Value};

use super::process::exit_code;
use crate::io::lock;
use crate::support::{Arguments, Outcome, fitting, text_value};

/// Bytes from stdout (0) or stderr (1).
type Piece = (usize, Vec<u8>);

/// Held by both the task and the thread that works for it. Whichever lets go first stops the command.
#[derive(Clone)]
struct Shell {
    /// `None` once it has ended.
    child: Arc<Mutex<Option<Child>>>,
    leads_group: bool,
}

impl Drop for Shell {
    fn drop(&mut self) {
        let Some(mut child) = lock(&self.child).take() else { return };
        #[cfg(unix)]
        if self.leads_group {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
        }
        let _ = child.kill().and_then(|()| child.wait());
    }
}

pub(super) fn exec(call: &mut Call) -> Outcome<Step> {
    let deadline = call.deadline(1)?;
    let (program, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("/bin/sh", "-c") };
    let mut command = super::command(call, program);
    command.args([flag, call.string(0)?]).stdout(Stdio::piped()).stderr(Stdio::piped());
    // A group of its own lets a timeout reach the shell's children, but hides them from Ctrl-C.
    let leads_group = deadline.is_some();
    #[cfg(unix)]
    if leads_group {
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
    }
    let child = super::start(&mut command)?;
    let shell = Shell { child: Arc::new(Mutex::new(Some(child))), leads_group };
    let held_by_task = shell.clone();
    Ok(Step::blocking(
        move || shell.collect(deadline),
        move |_, output| {
            drop(held_by_task);
            let streams = output.map_err(Fault::host)?;
            let texts = streams.map(|bytes| text_value(&String::from_utf8_lossy(&bytes)));
            Ok(Step::done(texts.into_iter().collect::<Outcome<Value>>()?))
        },
    ))
}

impl Shell {
    fn collect(self, deadline: Option<Instant>) -> io::Result<[Vec<u8>; 2]> {
        let (sender, pieces) = mpsc::sync_channel(16);
        if let Some(child) = lock(&self.child).as_mut() {
            forward(child.stdout.take(), 0, sender.clone())?;
            forward(child.stderr.take(), 1, sender)?;
        }
        let mut output = [Vec::new(), Vec::new()];
        let mut pause = Duration::from_micros(50);
        let last_line = loop {
            if lock(&self.child).is_none() || deadline.is_some_and(|end| Instant::now() >= end) {
                break Some("command timed out".into());
            }
            match pieces.recv_timeout(TICK) {
                Ok((stream, bytes)) => {
                    output[stream].extend(bytes);
                    fitting(output[stream].len())?;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => match self.exit_code()? {
                    Some(code) => break (code != 0).then(|| format!("exit status {code}")),
                    None => {
                        thread::sleep(pause);
                        pause = TICK.min(pause * 2);
                    }
                },
            }
        };
        if let Some(line) = last_line {
            let stderr = &mut output[1];
            stderr.extend(stderr.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
            stderr.extend(line.bytes());
        }
        Ok(output)
    }

    fn exit_code(&self) -> io::Result<Option<i32>> {
        let mut child = lock(&self.child);
        let status = child.as_mut().map(Child::try_wait).transpose()?.flatten();
        Ok(status.inspect(|_| *child = None).map(exit_code))
    }
}

/// How often the deadline and cancellation are checked.
const TICK: Duration = Duration::from_millis(10);

/// Each pipe needs its own thread, or a command could block on one while the other is being read.
fn forward(
    pipe: Option<impl Read + Send + 'static>,
    stream: usize,
    to: SyncSender<Piece>,
) -> io::Result<()> {
    let Some(mut pipe) = pipe else { return Ok(()) };
    let copy = move || {
        let mut buffer = [0; 16 << 10];
        loop {
            match pipe.read(&mut buffer) {
                Ok(count @ 1..) if to.send((stream, buffer[..count].to_vec())).is_ok() => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
    };
    thread::Builder::new().spawn(copy).map(drop)
}
