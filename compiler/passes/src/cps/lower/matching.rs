//! Decisions. Each part of the subject is taken when it is first needed, and kept along the way.

use rustc_hash::FxBuildHasher;
use slug_syntax::Span;

use super::{Destination, Expr, Lowering, NIL, Storage, number};
use crate::cps::{self, Atom, Comparison, Constant, Exit, Label, Primitive};
use crate::patterns::{Check, Decided, Decision, Extraction, Node, NodeId, Path, PathId, SUBJECT};
use crate::patterns::{Test, written_items};
use crate::tree::{Match, deeper};

/// The paths whose values are at hand.
type Taken = im::HashMap<PathId, Atom, FxBuildHasher>;

/// A decision being lowered.
struct Walk<'a> {
    decision: &'a Decision,
    subject: Subject,
    labels: Vec<Label>,
    /// What is at hand on every way to each node.
    arriving: Vec<Option<Taken>>,
    taken: Taken,
}

enum Subject {
    Value(Atom),
    /// The items of a list that is only built if something needs all of it.
    Items(Vec<Atom>),
}

impl Walk<'_> {
    fn edge(&mut self, node: NodeId) -> Label {
        match &mut self.arriving[node] {
            Some(common) => common.retain(|path, value| self.taken.get(path) == Some(value)),
            first => *first = Some(self.taken.clone()),
        }
        self.labels[node]
    }
}

impl Lowering<'_> {
    pub(super) fn matching(&mut self, node: &Match<Decided>, to: Destination, span: Span) {
        let mut walk = self.start(&node.subject, &node.decision, span);
        for id in 0..node.decision.nodes.len() {
            let Some((arm, refused)) = self.node(&mut walk, id, span) else { continue };
            let arm = &node.arms[arm];
            self.open_scope(&arm.scope, arm.span);
            self.extract(&mut walk, &arm.pattern, None);
            if let (Some(guard), Some(refused)) = (&arm.guard, refused) {
                let accepted = self.code.label();
                self.test(guard, accepted, walk.edge(refused));
                self.code.place(accepted);
            }
            self.deliver(&arm.body, to);
        }
    }

    /// The one arm comes last, so that the code after the declaration follows it with no jump.
    pub(super) fn destructure(
        &mut self,
        value: &Expr,
        decision: &Decision,
        extractions: &[Extraction],
        notes: &cps::Declaration,
        wanted: bool,
    ) -> Atom {
        let mut walk = self.start(value, decision, notes.span);
        let is_arm = |id: &NodeId| matches!(decision.nodes[*id], Node::Arm(..));
        let (arms, tests): (Vec<_>, Vec<_>) = (0..decision.nodes.len()).partition(is_arm);
        for id in tests.into_iter().chain(arms) {
            if self.node(&mut walk, id, notes.span).is_some() {
                self.extract(&mut walk, extractions, Some(notes));
            }
        }
        if wanted { self.take(&mut walk, SUBJECT) } else { NIL }
    }

    fn start<'d>(&mut self, subject: &Expr, decision: &'d Decision, span: Span) -> Walk<'d> {
        let subject = match written_items(subject) {
            Some(items) => {
                Subject::Items(items.iter().map(|item| self.value(&item.value)).collect())
            }
            None => Subject::Value(self.value(subject)),
        };
        let labels = decision.nodes.iter().map(|_| self.code.label()).collect();
        let arriving = vec![None; decision.nodes.len()];
        let mut walk = Walk { decision, subject, labels, arriving, taken: Taken::default() };
        self.code.jump(walk.edge(0), [], span);
        walk
    }

    /// Lowers a node, unless it is an arm: then it is left open, and its parts are given.
    fn node(&mut self, walk: &mut Walk, id: NodeId, span: Span) -> Option<(usize, Option<NodeId>)> {
        if !self.code.place(walk.labels[id]) {
            return None;
        }
        walk.taken = walk.arriving[id].take()?;
        let (exit, span) = match &walk.decision.nodes[id] {
            Node::Arm(arm, refused) => return Some((*arm, *refused)),
            Node::Fail => (Exit::NoMatch(self.take(walk, SUBJECT)), span),
            Node::Test(check, passed, failed) => {
                let test = self.check(walk, check);
                (Exit::Branch(test, walk.edge(*passed), walk.edge(*failed)), check.span)
            }
            Node::Switch(path, cases, otherwise) => {
                let value = self.take(walk, *path);
                let cases: Vec<_> =
                    cases.iter().map(|(it, to)| (it.clone(), walk.edge(*to))).collect();
                (switch(value, cases, walk.edge(*otherwise)), span)
            }
        };
        self.code.exit(exit, span);
        None
    }

    fn check(&mut self, walk: &mut Walk, check: &Check) -> cps::Test {
        let (of, operands) = (self.take(walk, check.path), &walk.decision.operands);
        let equal = |of, other| cps::Test::Compare(Comparison::Equal, of, other);
        match check.test {
            Test::Equal(ref constant) => equal(of, Atom::Constant(constant.clone())),
            Test::Pinned(name) => equal(of, self.value(&operands[name as usize])),
            Test::Exactly(length) => cps::Test::Length { of, length, exact: true },
            Test::AtLeast(length) => cps::Test::Length { of, length, exact: false },
            Test::Map(size) => cps::Test::IsMap(of, size),
            Test::HasKey(key) => cps::Test::HasKey(of, self.take(walk, key)),
            Test::Instance(schema) => {
                cps::Test::IsInstance(of, self.value(&operands[schema as usize]))
            }
        }
    }

    fn extract(&mut self, walk: &mut Walk, all: &[Extraction], notes: Option<&cps::Declaration>) {
        for Extraction { binder, path } in all {
            let is_idle = binder.is_some_and(|it| {
                self.storage(it.binding) == Storage::Value && !self.bindings[it.binding].is_used()
            });
            if is_idle && !matches!(walk.decision.paths[*path as usize].0, Path::Field(..)) {
                continue;
            }
            let value = self.take(walk, *path);
            binder.iter().for_each(|binder| self.bind(binder, value.clone(), notes));
        }
    }

    fn take(&mut self, walk: &mut Walk, id: PathId) -> Atom {
        if let Some(value) = walk.taken.get(&id) {
            return value.clone();
        }
        let (path, span) = &walk.decision.paths[id as usize];
        let value = match (path, &walk.subject) {
            (Path::Subject, Subject::Value(value)) => return value.clone(),
            (Path::Item(SUBJECT, index), Subject::Items(items)) => {
                return items[*index as usize].clone();
            }
            (Path::Constant(constant), _) => return Atom::Constant(constant.clone()),
            (Path::Subject, Subject::Items(items)) => self.list_of(items, *span),
            (Path::Rest(SUBJECT, count), Subject::Items(items)) => {
                self.list_of(&items[*count as usize..], *span)
            }
            (Path::Computed(key), _) => self.value(&walk.decision.operands[*key as usize]),
            (Path::Item(of, index), _) => {
                self.step(walk, Primitive::Item, *of, number(*index as usize), *span)
            }
            (Path::Rest(of, count), _) => {
                self.step(walk, Primitive::Rest, *of, number(*count as usize), *span)
            }
            (Path::Field(of, name), _) => {
                self.step(walk, Primitive::Index, *of, Constant::Symbol(name.clone()), *span)
            }
            (Path::Entry(of, key), _) => {
                let operands = [deeper(|| self.take(walk, *of)), self.take(walk, *key)];
                self.code.primitive(Primitive::Index, operands, *span)
            }
            (Path::Without(of, keys), _) => {
                let operands: Vec<_> =
                    [of].into_iter().chain(keys).map(|it| self.take(walk, *it)).collect();
                self.code.primitive(Primitive::Without, operands, *span)
            }
        };
        walk.taken.insert(id, value.clone());
        value
    }

    fn step(
        &mut self,
        walk: &mut Walk,
        op: Primitive,
        of: PathId,
        by: Constant,
        span: Span,
    ) -> Atom {
        let whole = deeper(|| self.take(walk, of));
        self.code.primitive(op, [whole, Atom::Constant(by)], span)
    }
}

/// A switch, or a comparison if there is only one case.
pub(super) fn switch(value: Atom, cases: Vec<(Constant, Label)>, otherwise: Label) -> Exit {
    match <[_; 1]>::try_from(cases) {
        Ok([(only, label)]) => {
            let test = cps::Test::Compare(Comparison::Equal, value, Atom::Constant(only));
            Exit::Branch(test, label, otherwise)
        }
        Err(cases) => Exit::Switch(value, cases, otherwise),
    }
}
