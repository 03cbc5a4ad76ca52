//! What wakes a task from outside: timers, sockets and other threads, all through one mio poll.
//! That is not set up until a task first waits for more than a timer.

use std::cell::{Cell, RefCell, RefMut};
use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use mio::{Events, Poll, Token, Waker};
use rustc_hash::FxHashMap;

use super::pool::{Pool, Work};
use super::task::{Interest, Waiter};

/// The machine gets control back at least this often, to notice Ctrl-C.
const LONGEST_WAIT: Duration = Duration::from_millis(100);
/// A timer further off than this might overflow the clock.
const LONGEST_TIMER: Duration = Duration::from_secs(100 * 365 * 24 * 3600);
const WORK_DONE: Token = Token(0);

/// A source that the scheduler watches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Watch(usize);

#[derive(Default)]
pub(super) struct Reactor {
    timers: RefCell<BTreeMap<(Instant, u64), Waiter>>,
    sources: RefCell<FxHashMap<Watch, Vec<Waiter>>>,
    work: RefCell<FxHashMap<u64, Waiter>>,
    numbers: Cell<u64>,
    system: RefCell<Option<System>>,
}

struct System {
    poll: Poll,
    events: Events,
    waker: Arc<Waker>,
    pool: Pool,
    finished: (Sender<u64>, Receiver<u64>),
}

impl Reactor {
    fn next_number(&self) -> u64 {
        self.numbers.set(self.numbers.get() + 1);
        self.numbers.get()
    }

    fn system(&self) -> io::Result<RefMut<'_, System>> {
        let mut system = self.system.borrow_mut();
        if system.is_none() {
            let poll = Poll::new()?;
            let waker = Arc::new(Waker::new(poll.registry(), WORK_DONE)?);
            let events = Events::with_capacity(256);
            *system =
                Some(System { poll, events, waker, pool: Pool::default(), finished: channel() });
        }
        Ok(RefMut::map(system, |system| system.as_mut().expect("it was just set up")))
    }

    #[inline]
    pub(super) fn has_waiters(&self) -> bool {
        !self.timers.borrow().is_empty() || self.has_outside_waiters()
    }

    fn has_outside_waiters(&self) -> bool {
        !self.sources.borrow().is_empty() || !self.work.borrow().is_empty()
    }

    pub(super) fn set_timer(&self, duration: Duration, waiter: Waiter) -> Interest {
        let (deadline, number) = (Instant::now() + duration.min(LONGEST_TIMER), self.next_number());
        self.timers.borrow_mut().insert((deadline, number), waiter);
        Interest::Timer(deadline, number)
    }

    pub(super) fn watch(&self, source: &mut impl mio::event::Source) -> io::Result<Watch> {
        let number = self.next_number() as usize;
        let both_ways = mio::Interest::READABLE | mio::Interest::WRITABLE;
        self.system()?.poll.registry().register(source, Token(number), both_ways)?;
        Ok(Watch(number))
    }

    pub(super) fn await_source(&self, watch: Watch, waiter: Waiter) -> Interest {
        self.sources.borrow_mut().entry(watch).or_default().push(waiter);
        Interest::Source(watch)
    }

    pub(super) fn take_watchers(&self, watch: Watch) -> Vec<Waiter> {
        self.sources.borrow_mut().remove(&watch).unwrap_or_default()
    }

    pub(super) fn start_work(&self, work: Work, waiter: Waiter) -> io::Result<Interest> {
        // The work may print, or wait for an answer to what has been printed.
        crate::output::flush();
        let (number, system) = (self.next_number(), self.system()?);
        let (finished, waker) = (system.finished.0.clone(), system.waker.clone());
        system.pool.run(Box::new(move || {
            work();
            // Either fails only when the program is ending.
            let _ = finished.send(number);
            let _ = waker.wake();
        }))?;
        self.work.borrow_mut().insert(number, waiter);
        Ok(Interest::Work(number))
    }

    pub(super) fn withdraw(&self, interest: &Interest) {
        match *interest {
            Interest::Timer(deadline, number) => {
                drop(self.timers.borrow_mut().remove(&(deadline, number)))
            }
            Interest::Work(number) => drop(self.work.borrow_mut().remove(&number)),
            Interest::Source(watch) => {
                let mut others = self.take_watchers(watch);
                others.retain(Waiter::is_current);
                self.sources.borrow_mut().extend((!others.is_empty()).then_some((watch, others)));
            }
            _ => {}
        }
    }

    /// The waiters whose time has come. With `may_block`, it waits a while for there to be some.
    pub(super) fn poll(&self, may_block: bool) -> Vec<Waiter> {
        let mut due = Vec::new();
        let next_timer = self.timers.borrow().first_key_value().map(|(&(deadline, _), _)| deadline);
        let until_timer = next_timer
            .map_or(LONGEST_WAIT, |deadline| deadline.saturating_duration_since(Instant::now()));
        let timeout = if may_block { until_timer.min(LONGEST_WAIT) } else { Duration::ZERO };
        if !timeout.is_zero() {
            crate::output::flush();
        }
        if !self.has_outside_waiters() {
            std::thread::sleep(timeout);
        } else if let Some(System { poll, events, finished, .. }) = &mut *self.system.borrow_mut() {
            // It fails when a signal interrupts it, and then there are just no events.
            let _ = poll.poll(events, Some(timeout));
            due.extend(events.iter().flat_map(|event| self.take_watchers(Watch(event.token().0))));
            let mut work = self.work.borrow_mut();
            due.extend(finished.1.try_iter().filter_map(|number| work.remove(&number)));
        }
        let (now, mut timers) = (Instant::now(), self.timers.borrow_mut());
        while let Some(timer) = timers.first_entry().filter(|timer| timer.key().0 <= now) {
            due.push(timer.remove());
        }
        due
    }
}
