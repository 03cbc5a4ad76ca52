//! Finds where each variable is read for the last time.

use slug_passes::cps::{Continuation, Label, Op, Step, Var};

use super::known::Known;

/// The sets grow with the values that are live times the calls and branches that they outlive. This
/// keeps a generated function with tens of thousands of both from taking all the memory.
const MOST_ENTRIES: usize = 100_000_000;

pub(super) struct Liveness {
    /// By continuation: the variables from before it that it, or one after it, reads. Sorted.
    live_in: Vec<Vec<Var>>,
    /// By continuation: each variable that is dead after a position, in order of position. Position 0
    /// is the parameters, then come the steps, and then the exit.
    deaths: Vec<Vec<(usize, Var)>>,
    /// By variable.
    pub(super) reads: Vec<u32>,
}

/// The variable that a step gives a value to.
pub(super) fn written(step: &Step) -> Option<Var> {
    if let Op::Assign(var, _) = step.op { Some(var) } else { step.result }
}

/// A set that is quick to fill and to list, however many variables there are.
struct Live {
    is_member: Vec<bool>,
    ever: Vec<Var>,
}

impl Live {
    fn insert(&mut self, var: Var) -> bool {
        self.ever.push(var);
        !std::mem::replace(&mut self.is_member[var.0 as usize], true)
    }

    fn remove(&mut self, var: Var) -> bool {
        std::mem::take(&mut self.is_member[var.0 as usize])
    }

    fn take_sorted(&mut self) -> Vec<Var> {
        let mut members = std::mem::take(&mut self.ever);
        members.retain(|&var| self.remove(var));
        members.sort();
        members
    }
}

impl Liveness {
    /// `None` if the sets would outgrow `MOST_ENTRIES`.
    pub(super) fn new(known: &Known, body: &[Continuation]) -> Option<Liveness> {
        let variables = known.assigned.len();
        let mut liveness = Liveness {
            live_in: vec![Vec::new(); body.len()],
            deaths: vec![Vec::new(); body.len()],
            reads: Vec::new(),
        };
        let mut live = Live { is_member: vec![false; variables], ever: Vec::new() };
        let goes_back = |(index, from): (usize, &Continuation)| {
            from.exit.successors().any(|to| to.0 as usize <= index)
        };
        let has_loop = body.iter().enumerate().any(goes_back);
        loop {
            liveness.reads = vec![0; variables];
            let (mut changed, mut entries) = (false, 0);
            for (index, continuation) in body.iter().enumerate().rev() {
                liveness.deaths[index] = liveness.walk_backwards(known, continuation, &mut live);
                let live_in = live.take_sorted();
                entries += live_in.len();
                if entries > MOST_ENTRIES {
                    return None;
                }
                changed |= live_in != liveness.live_in[index];
                liveness.live_in[index] = live_in;
            }
            if !(changed && has_loop) {
                return Some(liveness);
            }
        }
    }

    fn walk_backwards(
        &mut self,
        known: &Known,
        continuation: &Continuation,
        live: &mut Live,
    ) -> Vec<(usize, Var)> {
        let Liveness { live_in, reads, .. } = self;
        let for_handler =
            continuation.handler.map_or(&[][..], |handler| &live_in[handler.0 as usize]);
        let after = continuation.exit.successors().flat_map(|next| &live_in[next.0 as usize]);
        for &var in after.chain(for_handler) {
            live.insert(var);
        }
        let mut deaths = Vec::new();
        let mut read = |live: &mut Live, deaths: &mut Vec<_>, position: usize, var: Var| {
            reads[var.0 as usize] += 1;
            if known.constant(var).is_none() && live.insert(var) {
                deaths.push((position, var));
            }
        };
        let exit = continuation.steps.len() + 1;
        continuation.exit.for_each_read(&mut |var| read(live, &mut deaths, exit, var));
        for (index, step) in continuation.steps.iter().enumerate().rev() {
            if step.result.is_some_and(|var| known.constant(var).is_some()) {
                continue;
            }
            // A step before this one may fail, and the handler then reads the variable's old value.
            let is_reassigned = |var: &Var| {
                matches!(step.op, Op::Assign(..)) && for_handler.binary_search(var).is_ok()
            };
            if let Some(var) = written(step).filter(|var| !is_reassigned(var))
                && !live.remove(var)
            {
                deaths.push((index + 1, var));
            }
            step.op.for_each_read(&mut |var| read(live, &mut deaths, index + 1, var));
        }
        let unused = continuation.parameters.iter().filter(|&&var| !live.remove(var));
        deaths.extend(unused.map(|&var| (0, var)));
        deaths.reverse();
        deaths
    }

    pub(super) fn live_in(&self, label: Label) -> &[Var] {
        &self.live_in[label.0 as usize]
    }

    pub(super) fn dying(&self, label: Label, position: usize) -> impl Iterator<Item = Var> {
        let deaths = &self.deaths[label.0 as usize];
        let first = deaths.partition_point(|&(at, _)| at < position);
        deaths[first..].iter().take_while(move |&&(at, _)| at == position).map(|&(_, var)| var)
    }
}
