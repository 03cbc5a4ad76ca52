//! A line of waiters, any of which may give up.

use std::collections::VecDeque;

use super::task::Waiter;

/// A waiter that gives up is only counted, and stays in line until such are the majority. So leaving
/// costs O(1), and the line is never more than twice as long as it should be.
#[derive(Default)]
pub(super) struct WaitQueue {
    waiters: VecDeque<Waiter>,
    withdrawn: usize,
}

impl WaitQueue {
    #[inline(always)]
    pub(super) fn push(&mut self, waiter: Waiter) {
        // Most lines never hold more than one.
        if self.waiters.capacity() == 0 {
            self.waiters.reserve_exact(1);
        }
        self.waiters.push_back(waiter);
    }

    #[inline(always)]
    pub(super) fn has_waiter(&mut self) -> bool {
        while self.waiters.pop_front_if(|waiter| !waiter.is_current()).is_some() {}
        !self.waiters.is_empty()
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Waiter> {
        self.has_waiter().then(|| self.waiters.pop_front())?
    }

    #[inline(always)]
    pub(super) fn note_withdrawal(&mut self) {
        if self.waiters.is_empty() {
            return;
        }
        self.withdrawn += 1;
        if self.withdrawn * 2 > self.waiters.len() {
            self.waiters.retain(Waiter::is_current);
            self.withdrawn = 0;
        }
    }
}
