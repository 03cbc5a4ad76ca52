//! Arms that no value reaches, and values that reach no arm.
//!
//! Both come from following every way through a decision, remembering what each test has shown. Slug
//! has no types to say which values a `match` must take, so a value only counts as missed if it is of
//! a shape that the arms handle: a boolean beside the other, or a list of another length.

use rustc_hash::{FxHashMap, FxHashSet};
use slug_syntax::{Diagnostic, Sexp, Span};

use super::Checker;
use super::facts::Shape;
use crate::codes;
use crate::cps::Constant;
use crate::patterns::{
    Decided, Decision, Node, NodeId, Path, PathId, SUBJECT, Test, written_items,
};
use crate::tree::{Arm, Kind, Match, Operator};

/// How much work may go into each node of a decision. The ways through one can be very many.
const EFFORT: usize = 400;
/// An example that would be larger than this is not looked for.
const MOST_FACTS: usize = 32;
const LONGEST_LIST: u32 = 16;

impl Checker<'_> {
    pub(super) fn coverage(&mut self, node: &Match<Decided>, span: Span) {
        if let Kind::Apply(Operator::Select(_), _) = node.subject.kind {
            return;
        }
        let is_written =
            |arm: &&Arm<_>| !matches!(arm.body.kind, Kind::Apply(Operator::Rethrow, _));
        let arms: Vec<_> = node.arms.iter().filter(is_written).collect();
        let Findings { reached, example } = self.explore(node);
        for (index, arm) in arms.iter().enumerate() {
            if !reached.contains(&index) {
                let warning =
                    Diagnostic::warning(&codes::UNREACHABLE_ARM, arm.span, "this arm never runs");
                let warning = warning.with_label("no value that fits it gets this far");
                self.diagnostics
                    .push(warning.with_help("remove it, or move it above the arms that hide it"));
            } else if index + 1 < arms.len() && self.capitalised_binding(arm) {
                return;
            }
        }
        if let Some(example) = example {
            let head = Span::new(span.start, node.subject.span.end.max(span.start + 1));
            let message = format!("this `match` has no arm for `{example}`");
            let warning = Diagnostic::warning(&codes::MISSING_CASE, head, message)
                .with_label("such a value would be a `MatchError`");
            self.diagnostics
                .push(warning.with_help(format!("add an arm `{example} => …`, or `_ => …`")));
        }
    }

    /// Warns of an arm such as `Empty => …`, and tells whether it did.
    fn capitalised_binding(&mut self, arm: &Arm<Decided>) -> bool {
        let ([only], None) = (&arm.pattern[..], &arm.guard) else { return false };
        let Some(binder) = only.binder.filter(|_| only.path == SUBJECT) else { return false };
        let (name, span) = (&self.bindings[binder.binding].name, binder.span);
        let is_bare = self.source.text()[span.end as usize..].trim_start().starts_with("=>");
        if !name.starts_with(char::is_uppercase) || !is_bare {
            return false;
        }
        let definitions =
            self.facts.top_level(name).and_then(|it| self.knowledge.definitions(&self.facts, it));
        let is_schema = definitions.is_some_and(|all| matches!(all[0].shape, Shape::Schema(_)));
        let message = format!("`{name}` is a new variable here, which fits every value");
        let warning = Diagnostic::warning(&codes::CAPITALISED_BINDING, span, message)
            .with_label("so the arms below never run")
            .with_help(format!(
                "`{name} {{}}` fits a struct of that schema, and `^{name}` an equal value"
            ));
        let mended = if is_schema { format!("{name} {{}}") } else { format!("^{name}") };
        self.diagnostics.push(warning.with_edit(span, mended));
        true
    }

    fn explore(&self, node: &Match<Decided>) -> Findings {
        let decision = &node.decision;
        let mut explorer = Explorer {
            decision,
            text: self.source.text(),
            facts: Vec::new(),
            effort: EFFORT * decision.nodes.len(),
            open_lists: decision.open_lists.iter().copied().collect(),
        };
        let length = written_items(&node.subject).map(|items| Test::Exactly(items.len() as u32));
        let known = length.and_then(|length| explorer.learn(None, SUBJECT, length, true));
        explorer.run(known)
    }
}

struct Findings {
    reached: FxHashSet<usize>,
    example: Option<String>,
}

/// The outcome of a test on the way to a node, linked to the one before it.
struct Fact {
    path: PathId,
    test: Test,
    passed: bool,
    earlier: Known,
}

/// The latest fact.
type Known = Option<usize>;

struct Explorer<'a> {
    decision: &'a Decision,
    text: &'a str,
    facts: Vec<Fact>,
    effort: usize,
    open_lists: FxHashSet<PathId>,
}

impl Explorer<'_> {
    fn run(&mut self, known: Known) -> Findings {
        let mut findings = Findings { reached: FxHashSet::default(), example: None };
        // The flag says that a guard has refused. Guards may cover everything between them.
        let mut ways: Vec<(NodeId, Known, bool)> = vec![(0, known, false)];
        while let Some((node, known, refused)) = ways.pop() {
            if self.effort == 0 {
                let arms = self.decision.nodes.iter().filter_map(|node| match node {
                    Node::Arm(arm, _) => Some(*arm),
                    _ => None,
                });
                return Findings { reached: arms.collect(), ..findings };
            }
            self.effort -= 1;
            match &self.decision.nodes[node] {
                Node::Arm(arm, next) => {
                    findings.reached.insert(*arm);
                    ways.extend(next.map(|next| (next, known, true)));
                }
                Node::Fail if refused || findings.example.is_some() => {}
                Node::Fail => findings.example = self.example(known),
                Node::Test(check, passed, failed) => {
                    let verdict = self.verdict(known, check.path, &check.test);
                    for (outcome, next) in [(true, passed), (false, failed)] {
                        if verdict != Some(!outcome) {
                            let known = self.learn(known, check.path, check.test.clone(), outcome);
                            ways.push((*next, known, refused));
                        }
                    }
                }
                Node::Switch(path, cases, otherwise) => {
                    let (mut none_fits, mut may_miss) = (known, true);
                    for (constant, next) in cases {
                        let test = Test::Equal(constant.clone());
                        let verdict = self.verdict(known, *path, &test);
                        if verdict != Some(false) {
                            let known = self.learn(known, *path, test.clone(), true);
                            ways.push((*next, known, refused));
                        }
                        may_miss &= verdict != Some(true);
                        none_fits = self.learn(none_fits, *path, test, false);
                    }
                    ways.extend(may_miss.then_some((*otherwise, none_fits, refused)));
                }
            }
        }
        findings
    }

    fn learn(&mut self, earlier: Known, path: PathId, test: Test, passed: bool) -> Known {
        self.effort = self.effort.saturating_sub(1);
        self.facts.push(Fact { path, test, passed, earlier });
        Some(self.facts.len() - 1)
    }

    fn recall(&self, known: Known) -> impl Iterator<Item = &Fact> {
        std::iter::successors(known, |fact| self.facts[*fact].earlier).map(|fact| &self.facts[fact])
    }

    /// The outcome of a test, if what is known settles it.
    fn verdict(&mut self, known: Known, path: PathId, test: &Test) -> Option<bool> {
        let recent: Vec<_> =
            self.recall(known).take(MOST_FACTS).filter(|it| it.path == path).collect();
        let settled = recent.iter().find_map(|fact| fact.test.decides(fact.passed, test));
        let fits = |length| Test::Exactly(length).decides(true, test) == Some(true);
        let is_exhausted = matches!(test, Test::Exactly(n) | Test::AtLeast(n) if *n <= LONGEST_LIST)
            && !lengths(&recent).any(|length| fits(length) || length == LONGEST_LIST);
        settled.or(is_exhausted.then_some(false))
    }

    /// A value of the handled shapes for which all the facts hold, written as a pattern.
    fn example(&mut self, known: Known) -> Option<String> {
        self.effort = self.effort.saturating_sub(MOST_FACTS);
        let facts: Vec<_> = self.recall(known).take(MOST_FACTS + 1).collect();
        let mut by_path = FxHashMap::<_, Vec<_>>::default();
        facts.iter().for_each(|fact| by_path.entry(fact.path).or_default().push(*fact));
        let is_about_subject = by_path.contains_key(&SUBJECT) && facts.len() <= MOST_FACTS;
        is_about_subject.then(|| self.show(SUBJECT, &by_path))?
    }

    fn show(&self, path: PathId, known: &FxHashMap<PathId, Vec<&Fact>>) -> Option<String> {
        let facts = known.get(&path)?;
        let paths = &self.decision.paths;
        let mut parts: Vec<_> = known.keys().map(|id| (*id, &paths[*id as usize].0)).collect();
        parts.retain(|(_, part)| part.container() == Some(path));
        parts.sort_by_key(|(id, _)| *id);
        let entries = || {
            let entry = |(id, part): &(PathId, &Path)| {
                let key = match part {
                    Path::Field(_, name) => name.to_string(),
                    Path::Entry(_, key) => self.text[paths[*key as usize].1.range()].into(),
                    _ => return None,
                };
                Some(format!("{key}: {}", self.show(*id, known)?))
            };
            Some(parts.iter().map(entry).collect::<Option<Vec<_>>>()?.join(", "))
        };
        let has_failed = |test: &Test| facts.iter().any(|it| !it.passed && it.test == *test);
        let other_truth = [true, false].into_iter().find(|truth| {
            let test = |truth| Test::Equal(Constant::Bool(truth));
            has_failed(&test(!truth)) && !has_failed(&test(*truth))
        });
        match facts.iter().find(|fact| fact.passed).map(|fact| &fact.test) {
            _ if facts.iter().any(|fact| matches!(fact.test, Test::Pinned(_))) => None,
            Some(Test::Equal(constant)) => written(constant),
            Some(Test::Instance(schema)) => {
                let schema = &self.text[self.decision.operands[*schema as usize].span.range()];
                Some(format!("{schema} {{{}}}", entries()?))
            }
            Some(Test::Map(_) | Test::HasKey(_)) if facts.iter().all(|fact| fact.passed) => {
                entries().map(|it| if it.is_empty() { "_".into() } else { format!("{{{it}}}") })
            }
            Some(Test::Map(_) | Test::HasKey(_)) => None,
            None if other_truth.is_some() => other_truth.map(|truth| truth.to_string()),
            None if !self.open_lists.contains(&path) => None,
            _ => {
                let mut items = vec!["_".to_owned(); lengths(facts).next()? as usize];
                for (id, part) in &parts {
                    let Path::Item(_, index) = part else { return None };
                    *items.get_mut(*index as usize)? = self.show(*id, known)?;
                }
                Some(format!("[{}]", items.join(", ")))
            }
        }
    }
}

/// The short lengths that a list could have, given the facts about it.
fn lengths(facts: &[&Fact]) -> impl Iterator<Item = u32> {
    (0..=LONGEST_LIST).filter(|length| {
        let agrees =
            |fact: &&Fact| Test::Exactly(*length).decides(true, &fact.test) != Some(!fact.passed);
        facts.iter().all(agrees)
    })
}

fn written(constant: &Constant) -> Option<String> {
    match constant {
        Constant::Symbol(name) if name.chars().all(char::is_alphabetic) => Some(format!(":{name}")),
        Constant::Symbol(name) => Some(format!(":{}", Sexp::string(name))),
        Constant::Bytes(_) => None,
        _ => Some(constant.sexp().to_string()),
    }
}
