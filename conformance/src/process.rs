//! Runs one untrusted command, and leaves nothing of it behind.
//!
//! Its streams are unnamed files and not pipes: a pipe needs a thread to drain it, and stays open
//! for as long as any stray grandchild does.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

const MAX_OUTPUT_MIB: u64 = 16;

pub(crate) struct Limits {
    pub timeout: Duration,
    /// Ctrl-C does not reach a child in its own process group, so it is passed on through this.
    pub interrupted: Arc<AtomicBool>,
}

pub(crate) struct Output {
    /// The exit status, or how the process came to have none.
    pub status: Result<i32, String>,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

impl Limits {
    pub fn new(timeout: Duration) -> io::Result<Limits> {
        use signal_hook::consts::{SIGINT, SIGTERM};
        let interrupted = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
        }
        Ok(Limits { timeout, interrupted })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    pub fn run(&self, mut command: Command, input: &[u8], merge: bool) -> io::Result<Output> {
        let mut stdin = tempfile::tempfile()?;
        stdin.write_all(input)?;
        stdin.rewind()?;
        let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let mut child = command
            .stdin(stdin)
            .stdout(stdout.try_clone()?)
            .stderr(if merge { &stdout } else { &stderr }.try_clone()?)
            .process_group(0)
            .spawn()?;
        let group = Pid::from_child(&child);
        let stopped = self.watch(group, [&stdout, &stderr]);
        // This fails only if the group has no live member left.
        _ = kill_process_group(group, Signal::KILL);
        let exit = child.wait()?;
        let status = match stopped? {
            Some(why) => Err(why),
            None => exit.code().ok_or_else(|| format!("crashed ({exit})")),
        };
        Ok(Output { status, stdout: contents(stdout)?, stderr: contents(stderr)? })
    }

    /// Waits for the process to end, or says why it must be stopped. It is not reaped here, so its
    /// id cannot pass to a stranger before the group is killed.
    fn watch(&self, process: Pid, outputs: [&File; 2]) -> io::Result<Option<String>> {
        let start = Instant::now();
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        while waitid(WaitId::Pid(process), peek)?.is_none() {
            if self.is_interrupted() {
                return Ok(Some("interrupted".into()));
            }
            if start.elapsed() > self.timeout {
                return Ok(Some(format!("timed out after {:?}", self.timeout)));
            }
            for output in outputs {
                if output.metadata()?.len() > MAX_OUTPUT_MIB << 20 {
                    return Ok(Some(format!("printed more than {MAX_OUTPUT_MIB} MiB")));
                }
            }
            let pause = start.elapsed() / 8;
            thread::sleep(pause.clamp(Duration::from_micros(250), Duration::from_millis(10)));
        }
        Ok(None)
    }
}

fn contents(mut file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MAX_OUTPUT_MIB << 20).read_to_end(&mut bytes)?;
    Ok(bytes)
}
