//! A raised error: a thrown value, with where it was thrown and what caused it.

use std::cell::OnceCell;
use std::collections::VecDeque;

use crate::code::{Program, Site, TailSite};
use crate::machine::Stack;
use crate::value::{Kind, Value};

pub(crate) struct Raised {
    pub(crate) value: Value,
    pub(crate) trace: Trace,
    pub(crate) is_cancellation: bool,
    cause: OnceCell<Value>,
}

/// A chain of causes is followed no further than this.
const MOST_CAUSES: usize = 100;

impl Raised {
    pub(crate) fn record(value: Value, trace: Trace, cause: Value, is_cancellation: bool) -> Value {
        let cause = if cause.is_nil() { OnceCell::new() } else { cause.into() };
        Value::new_object(Kind::Opaque, Raised { value, trace, is_cancellation, cause })
    }

    pub(crate) fn of(record: &Value) -> Option<&Raised> {
        record.object()
    }

    /// This error, then its cause, and so on.
    pub(crate) fn chain(&self) -> impl Iterator<Item = &Raised> {
        std::iter::successors(Some(self), |raised| Raised::of(raised.cause.get()?))
            .take(MOST_CAUSES)
    }

    pub(crate) fn set_cause(record: &Value, cause: Value) {
        if let Some((raised, earlier)) = Raised::of(record).zip(Raised::of(&cause))
            && !earlier.chain().any(|link| std::ptr::eq(link, raised))
        {
            raised.cause.get_or_init(|| cause);
        }
    }
}

/// Frames that are at the same place, one inside the other.
struct Run {
    address: usize,
    tail_site: TailSite,
    count: usize,
}

/// The calls that were active, innermost first. Addresses are only turned into places when shown.
pub(crate) struct Trace {
    inner: Vec<Run>,
    skipped: usize,
    outer: VecDeque<Run>,
    /// Whether there were still more frames, further out.
    is_cut: bool,
}

const INNER_RUNS: usize = 20;
const OUTER_RUNS: usize = 8;
/// Throwing from deep in a recursion should not cost its depth.
const FRAMES_READ: usize = 500;

pub(crate) enum TraceLine {
    Call {
        site: Site,
        times: usize,
    },
    /// With the number of calls left out, if it is known.
    Gap(Option<usize>),
}

impl Trace {
    pub(crate) fn of(stack: &Stack, whole: bool) -> Trace {
        let mut trace =
            Trace { inner: Vec::new(), skipped: 0, outer: VecDeque::new(), is_cut: false };
        let mut activations = stack.activations();
        for activation in activations.by_ref().take(if whole { usize::MAX } else { FRAMES_READ }) {
            let run =
                Run { address: activation.address, tail_site: activation.tail_site, count: 1 };
            match trace.outer.back_mut().or(trace.inner.last_mut()) {
                Some(last) if (last.address, last.tail_site) == (run.address, run.tail_site) => {
                    last.count += 1
                }
                _ => trace.push(run),
            }
        }
        trace.is_cut = activations.next().is_some();
        trace
    }

    fn push(&mut self, run: Run) {
        if self.inner.len() < INNER_RUNS {
            return self.inner.push(run);
        }
        if self.outer.len() == OUTER_RUNS {
            self.skipped += self.outer.pop_front().map_or(0, |run| run.count);
        }
        self.outer.push_back(run);
    }

    pub(crate) fn lines<'a>(
        &'a self,
        program: &'a Program,
    ) -> impl Iterator<Item = TraceLine> + 'a {
        let calls = move |run: &'a Run| {
            let sites = [program.site_at(run.address), program.tail_site(run.tail_site)];
            sites.into_iter().flatten().map(|site| TraceLine::Call { site, times: run.count })
        };
        let gap = (self.skipped > 0).then_some(TraceLine::Gap(Some(self.skipped)));
        let cut = self.is_cut.then_some(TraceLine::Gap(None));
        let (inner, outer) = (self.inner.iter().flat_map(calls), self.outer.iter().flat_map(calls));
        inner.chain(gap).chain(outer).chain(cut)
    }

    /// The innermost place in the user's own code, or failing that in the library.
    pub(crate) fn blame(&self, program: &Program) -> Option<Site> {
        let sites = self.lines(program).filter_map(|line| match line {
            TraceLine::Call { site, .. } => Some(site),
            TraceLine::Gap(_) => None,
        });
        sites.min_by_key(|site| site.module.is_library())
    }
}
