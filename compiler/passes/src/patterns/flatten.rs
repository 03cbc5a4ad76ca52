//! Takes patterns apart into what they check and what they bind.

use rustc_hash::{FxHashMap, FxHashSet};
use slug_syntax::ast::Ident;
use slug_syntax::{Name, Span};

use super::decision::{Check, Decision, Extraction, OperandId, Path, PathId, SUBJECT, Test};
use super::matrix::{self, Clause, Row};
use super::{Decided, expr};
use crate::cps::{Constant, Primitive};
use crate::resolve::BindingId;
use crate::tail::Tailed;
use crate::tree::{Expr, Kind, Operator, Pattern, PatternKind, deeper};

/// Collects the arms of one `match` or declaration.
#[derive(Default)]
pub(super) struct Flattener {
    paths: Vec<(Path, Span)>,
    path_ids: FxHashMap<Path, PathId>,
    operands: Vec<Expr<Decided>>,
    schemas: FxHashMap<(BindingId, Vec<Name>), OperandId>,
    fields: Vec<(OperandId, Ident)>,
    checks: Vec<Check>,
    clauses: Vec<Clause>,
    extractions: Vec<Extraction>,
    has_computed_key: bool,
}

impl Flattener {
    pub fn new(subject: Span) -> Self {
        Self { paths: vec![(Path::Subject, subject)], ..Self::default() }
    }

    /// Adds an arm, and gives the values that it takes from the subject.
    pub fn arm(&mut self, pattern: &Pattern<Tailed>, guarded: bool) -> Vec<Extraction> {
        let alternatives = match &pattern.kind {
            PatternKind::Alternatives(alternatives) => alternatives,
            _ => std::slice::from_ref(pattern),
        };
        let arm = self.clauses.len();
        let row = |alternative| {
            let first = self.checks.len() as u32;
            self.pattern(alternative, SUBJECT);
            let checks = (first..self.checks.len() as u32).collect();
            Row { arm, checks, unique: std::mem::take(&mut self.has_computed_key) }
        };
        let rows = alternatives.iter().map(row).collect();
        self.clauses.push(Clause { rows, guarded });
        let extractions = std::mem::take(&mut self.extractions);
        if alternatives.len() == 1 { extractions } else { Vec::new() }
    }

    /// `length` is that of the subject, if it is sure to be a list.
    pub fn decide(self, length: Option<usize>) -> Decision {
        let exactly = |length| Test::Exactly(length as u32);
        let known =
            length.map(|it| Check { path: SUBJECT, test: exactly(it), span: self.paths[0].1 });
        let nodes = matrix::decide(self.clauses, &self.checks, known.as_ref());
        let open_lists = open_lists(&self.checks);
        Decision {
            nodes,
            paths: self.paths,
            operands: self.operands,
            fields: self.fields,
            open_lists,
        }
    }

    fn path(&mut self, path: Path, span: Span) -> PathId {
        *self.path_ids.entry(path).or_insert_with_key(|path| {
            self.paths.push((path.clone(), span));
            self.paths.len() as PathId - 1
        })
    }

    fn operand(&mut self, operand: &Expr<Tailed>) -> OperandId {
        self.operands.push(expr(operand));
        self.operands.len() as OperandId - 1
    }

    fn part(&mut self, pattern: &Pattern<Tailed>, path: Path) {
        if !matches!(pattern.kind, PatternKind::Wildcard) {
            let path = self.path(path, pattern.span);
            deeper(|| self.pattern(pattern, path));
        }
    }

    fn pattern(&mut self, pattern: &Pattern<Tailed>, path: PathId) {
        let span = pattern.span;
        let check = |flattener: &mut Self, test| flattener.checks.push(Check { path, test, span });
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Alternatives(_) => {}
            PatternKind::Bind(binder, inner) => {
                self.extractions.push(Extraction { binder: Some(*binder), path });
                deeper(|| self.pattern(inner, path));
            }
            PatternKind::Constant(constant) => check(self, Test::Equal(constant.clone())),
            PatternKind::Pin(name) => {
                let pinned = self.operand(name);
                check(self, Test::Pinned(pinned));
            }
            PatternKind::Open(map) => {
                check(self, Test::Map(None));
                self.extractions.push(Extraction { binder: Some(*map), path });
            }
            PatternKind::List(items, rest) => {
                let length = items.len() as u32;
                check(
                    self,
                    if rest.is_some() { Test::AtLeast(length) } else { Test::Exactly(length) },
                );
                (0..).zip(items).for_each(|(index, item)| self.part(item, Path::Item(path, index)));
                rest.iter().for_each(|rest| self.part(rest, Path::Rest(path, length)));
            }
            PatternKind::Map(entries, rest) => {
                let keys: Vec<_> = entries.iter().map(|(key, _)| self.key(key)).collect();
                let computes =
                    |key: &PathId| matches!(self.paths[*key as usize].0, Path::Computed(_));
                if rest.is_none() {
                    let distinct: FxHashSet<_> = keys.iter().collect();
                    check(self, Test::Map(Some(distinct.len() as u32)));
                } else if keys.first().is_none_or(computes) {
                    check(self, Test::Map(None));
                }
                for (key, (_, value)) in keys.iter().zip(entries) {
                    check(self, Test::HasKey(*key));
                    self.part(value, Path::Entry(path, *key));
                }
                rest.iter().for_each(|rest| self.part(rest, Path::Without(path, keys.clone())));
            }
            PatternKind::Struct(schema, fields) => {
                let schema = self.schema(schema);
                check(self, Test::Instance(schema));
                for (name, value) in fields {
                    self.fields.push((schema, name.clone()));
                    let path = self.path(Path::Field(path, name.name.clone()), name.span);
                    if let PatternKind::Wildcard = value.kind {
                        self.extractions.push(Extraction { binder: None, path });
                    }
                    deeper(|| self.pattern(value, path));
                }
            }
        }
    }

    fn key(&mut self, key: &Expr<Tailed>) -> PathId {
        let path = match &key.kind {
            Kind::Constant(constant) => Path::Constant(constant.clone()),
            _ => {
                self.has_computed_key = true;
                Path::Computed(self.operand(key))
            }
        };
        self.path(path, key.span)
    }

    /// Schemas that are written alike are one operand, so that one test serves all their arms.
    fn schema(&mut self, schema: &Expr<Tailed>) -> OperandId {
        let Some(spelling) = spelling(schema) else { return self.operand(schema) };
        let known = self.schemas.get(&spelling).copied();
        let operand = known.unwrap_or_else(|| self.operand(schema));
        self.schemas.insert(spelling, operand);
        operand
    }
}

/// The paths that have a pattern with a rest, or both `[]` and `[x]`.
fn open_lists(checks: &[Check]) -> Vec<PathId> {
    let empty = checks.iter().filter(|check| check.test == Test::Exactly(0));
    let empty: FxHashSet<_> = empty.map(|check| check.path).collect();
    let is_open = |check: &&Check| match check.test {
        Test::AtLeast(_) => true,
        Test::Exactly(1) => empty.contains(&check.path),
        _ => false,
    };
    checks.iter().filter(is_open).map(|check| check.path).collect()
}

/// `a.b.C` as its variable and its fields.
fn spelling(mut schema: &Expr<Tailed>) -> Option<(BindingId, Vec<Name>)> {
    let mut fields = Vec::new();
    loop {
        match &schema.kind {
            Kind::Read(reference) => return Some((reference.binding, fields)),
            Kind::Apply(Operator::Primitive(Primitive::Index), operands) => {
                let Kind::Constant(Constant::Symbol(field)) = &operands[1].kind else {
                    return None;
                };
                fields.push(field.clone());
                schema = &operands[0];
            }
            _ => return None,
        }
    }
}
