//! Threads for blocking work. A new one starts whenever none is idle, so no call waits behind
//! another that may never end; one that stays idle goes away.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub(crate) type Work = Box<dyn FnOnce() + Send>;

/// Past this many threads, work does wait its turn.
const MOST_THREADS: usize = 1024;
const IDLE_LIFE: Duration = Duration::from_secs(10);

#[derive(Default)]
pub(super) struct Pool(Arc<Shared>);

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    has_work: Condvar,
}

#[derive(Default)]
struct State {
    queue: VecDeque<Work>,
    threads: usize,
    idle: usize,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self) {
        let mut state = self.lock();
        loop {
            state.idle += 1;
            let waited =
                self.has_work.wait_timeout_while(state, IDLE_LIFE, |state| state.queue.is_empty());
            state = waited.unwrap_or_else(PoisonError::into_inner).0;
            state.idle -= 1;
            let Some(work) = state.queue.pop_front() else { break };
            drop(state);
            work();
            state = self.lock();
        }
        state.threads -= 1;
    }
}

impl Pool {
    pub(super) fn run(&self, work: Work) -> io::Result<()> {
        let mut state = self.0.lock();
        if state.idle <= state.queue.len() && state.threads < MOST_THREADS {
            let shared = self.0.clone();
            std::thread::Builder::new().spawn(move || shared.serve())?;
            state.threads += 1;
        }
        state.queue.push_back(work);
        self.0.has_work.notify_one();
        Ok(())
    }
}
