//! Splits a clause matrix into a decision.
//!
//! The test at each node is the first that the first row still needs, so nothing is evaluated that
//! trying the arms from the top would not evaluate. Every row that the test bears on is narrowed by
//! its outcome. A row that could fit either way is copied to both sides, which is what makes trees
//! grow; so copies are paid for from a budget, and where they would be too dear, or useless, the
//! matrix is cut, and the rows below the cut become one fallback that all sides share.

use rustc_hash::FxHashMap;

use super::decision::{Check, Node, NodeId, Test};
use crate::cps::Constant;

/// How far to look for rows, and for checks in a row, that a test bears on. It keeps time linear.
const WINDOW: usize = 16;

/// One alternative of an arm.
#[derive(Clone)]
pub(super) struct Row {
    pub arm: usize,
    /// What must still hold, as indices into the checks; a container comes before its parts.
    pub checks: im::Vector<u32>,
    /// Whether it holds code that must be emitted only once: a computed key or a guard.
    pub unique: bool,
}

type Matrix = im::Vector<Row>;

/// The rows of one arm, and whether it has a guard.
pub(super) struct Clause {
    pub rows: Vec<Row>,
    pub guarded: bool,
}

/// `known` is a check that the subject is sure to pass.
pub(super) fn decide(clauses: Vec<Clause>, checks: &[Check], known: Option<&Check>) -> Vec<Node> {
    let mut splitter = Splitter {
        checks,
        nodes: vec![Node::Fail],
        arms: vec![None; clauses.len()],
        guarded: clauses.iter().map(|clause| clause.guarded).collect(),
        budget: 64 + 2 * checks.len(),
        waiting: Vec::new(),
    };
    let (mut matrix, mut fallback) = (Matrix::new(), 0);
    for (arm, Clause { rows, guarded }) in clauses.into_iter().enumerate().rev() {
        // Alternatives share their guard, so all of them must go to the same place when it refuses.
        let shares_guard = guarded && rows.len() > 1;
        if shares_guard {
            fallback = splitter.node(std::mem::take(&mut matrix), fallback);
            splitter.arms[arm] = Some(splitter.add(Node::Arm(arm, Some(fallback))));
        }
        for mut row in rows.into_iter().rev() {
            row.unique |= guarded && !shares_guard;
            let row = known.map_or(Some(row.clone()), |known| splitter.narrow(&row, known, true));
            row.into_iter().for_each(|row| matrix.push_front(row));
        }
    }
    let root = splitter.node(matrix, fallback);
    while let Some((node, matrix, fallback)) = splitter.waiting.pop() {
        splitter.nodes[node] = splitter.split(matrix, fallback);
    }
    in_order(splitter.nodes, root)
}

struct Splitter<'a> {
    checks: &'a [Check],
    nodes: Vec<Node>,
    /// The node of each arm that has been reached.
    arms: Vec<Option<NodeId>>,
    guarded: Vec<bool>,
    /// How many more checks may be copied.
    budget: usize,
    /// Nodes that are not filled in yet, each with its rows and where to go if none fits.
    waiting: Vec<(NodeId, Matrix, NodeId)>,
}

/// How a test bears on a row.
struct Bearing {
    related: bool,
    /// Whether the row may fit after more than one outcome.
    copied: bool,
}

impl<'a> Splitter<'a> {
    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn node(&mut self, matrix: Matrix, fallback: NodeId) -> NodeId {
        let Some(first) = matrix.front() else { return fallback };
        let fitting = first.checks.is_empty().then_some(first.arm);
        if let Some(node) = fitting.and_then(|arm| self.arms[arm]) {
            return node;
        }
        let node = self.add(Node::Fail);
        fitting.into_iter().for_each(|arm| self.arms[arm] = Some(node));
        self.waiting.push((node, matrix, fallback));
        node
    }

    fn split(&mut self, mut matrix: Matrix, fallback: NodeId) -> Node {
        let Some(first) = matrix.front() else { return Node::Fail };
        match first.checks.front().map(|check| &self.checks[*check as usize]) {
            Some(check @ Check { test: Test::Equal(_), .. }) => {
                self.switch(check, matrix, fallback)
            }
            Some(check) => self.test(check, matrix, fallback),
            None => {
                let arm = first.arm;
                matrix.pop_front();
                Node::Arm(arm, self.guarded[arm].then(|| self.node(matrix, fallback)))
            }
        }
    }

    fn test(&mut self, check: &Check, mut matrix: Matrix, fallback: NodeId) -> Node {
        let bearing = |splitter: &Self, row: &Row| {
            let verdict = |passed| move |other| check.test.decides(passed, other);
            let verdicts = |passed| splitter.about(row, check).filter_map(verdict(passed));
            Bearing {
                related: verdicts(true).chain(verdicts(false)).next().is_some(),
                copied: verdicts(true).chain(verdicts(false)).all(|holds| holds),
            }
        };
        let above = self.cut(&mut matrix, |_| 1, bearing);
        let fallback = self.node(matrix, fallback);
        let [passed, failed] = [true, false].map(|passed| {
            let rows = above.iter().filter_map(|row| self.narrow(row, check, passed)).collect();
            self.node(rows, fallback)
        });
        Node::Test(check.clone(), passed, failed)
    }

    fn switch(&mut self, check: &Check, mut matrix: Matrix, fallback: NodeId) -> Node {
        let bearing = |splitter: &Self, row: &Row| {
            let related = splitter.literal(row, check).is_some();
            Bearing { related, copied: !related }
        };
        let above = self.cut(&mut matrix, |rows| rows, bearing);
        let fallback = self.node(matrix, fallback);
        let (mut cases, mut positions) = (Vec::new(), FxHashMap::default());
        let mut others = Matrix::new();
        for row in &above {
            if let Some(literal) = self.literal(row, check) {
                let position = *positions.entry(literal).or_insert(cases.len());
                if position == cases.len() {
                    cases.push((literal, others.clone()));
                }
                cases[position].1.push_back(row.clone());
            } else {
                cases.iter_mut().for_each(|(_, rows)| rows.push_back(row.clone()));
                others.push_back(row.clone());
            }
        }
        let case = |(literal, rows): (&Constant, Matrix)| {
            let known = Check { test: Test::Equal(literal.clone()), ..check.clone() };
            let rows = rows.iter().filter_map(|row| self.narrow(row, &known, true)).collect();
            (literal.clone(), self.node(rows, fallback))
        };
        let cases = cases.into_iter().map(case).collect();
        Node::Switch(check.path, cases, self.node(others, fallback))
    }

    /// Takes the rows that are worth splitting from the top of the matrix. `copies` says how many
    /// copies of a row are made at most, when so many rows are split.
    fn cut(
        &mut self,
        matrix: &mut Matrix,
        copies: impl Fn(usize) -> usize,
        bearing: impl Fn(&Self, &Row) -> Bearing,
    ) -> Vec<Row> {
        let (mut taken, mut spent) = (1, 0);
        let (mut copied_rows, mut copied_checks) = (0, 0);
        for (index, row) in matrix.iter().enumerate().skip(1) {
            let Bearing { related, copied } = bearing(self, row);
            if copied {
                copied_rows += 1;
                copied_checks += row.checks.len() + 1;
            }
            let cost = copied_checks * copies(index + 1);
            if (copied && row.unique) || copied_rows > WINDOW || cost > self.budget {
                break;
            }
            if related {
                (taken, spent) = (index + 1, cost);
            }
        }
        self.budget -= spent;
        std::iter::from_fn(|| matrix.pop_front()).take(taken).collect()
    }

    /// The tests that a row makes of the value that a check is about.
    fn about(&self, row: &Row, check: &Check) -> impl Iterator<Item = &'a Test> {
        let (checks, path) = (self.checks, check.path);
        let near = row.checks.iter().take(WINDOW).map(move |index| &checks[*index as usize]);
        near.filter(move |other| other.path == path).map(|other| &other.test)
    }

    fn literal(&self, row: &Row, check: &Check) -> Option<&'a Constant> {
        self.about(row, check).find_map(|test| match test {
            Test::Equal(literal) => Some(literal),
            _ => None,
        })
    }

    /// What is left of a row once a check has had an outcome; `None` if it can no longer fit.
    fn narrow(&self, row: &Row, known: &Check, passed: bool) -> Option<Row> {
        let verdict = |index: &u32| {
            let other = &self.checks[*index as usize];
            (other.path == known.path).then(|| known.test.decides(passed, &other.test)).flatten()
        };
        let mut decided = 0;
        for (position, index) in row.checks.iter().take(WINDOW).enumerate() {
            match verdict(index) {
                Some(false) => return None,
                Some(true) => decided = position + 1,
                None => {}
            }
        }
        let mut row = row.clone();
        let front: Vec<_> = std::iter::from_fn(|| row.checks.pop_front()).take(decided).collect();
        let open = front.into_iter().rev().filter(|index| verdict(index).is_none());
        open.for_each(|index| row.checks.push_front(index));
        Some(row)
    }
}

/// Keeps the nodes that the root leads to, in reverse postorder.
fn in_order(mut nodes: Vec<Node>, root: NodeId) -> Vec<Node> {
    let (mut postorder, mut seen) = (Vec::new(), vec![false; nodes.len()]);
    let mut stack = vec![(root, false)];
    while let Some((node, finished)) = stack.pop() {
        if finished {
            postorder.push(node);
        } else if !std::mem::replace(&mut seen[node], true) {
            stack.push((node, true));
            stack.extend(nodes[node].successors().into_iter().map(|next| (*next, false)));
        }
    }
    let mut positions = vec![0; nodes.len()];
    postorder.iter().rev().enumerate().for_each(|(position, node)| positions[*node] = position);
    let renumber = |node: &NodeId| {
        let mut node = std::mem::replace(&mut nodes[*node], Node::Fail);
        node.successors().into_iter().for_each(|next| *next = positions[*next]);
        node
    };
    postorder.iter().rev().map(renumber).collect()
}
