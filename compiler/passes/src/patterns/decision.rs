//! Decisions: graphs of tests that lead a value to its arm.

use slug_syntax::ast::Ident;
use slug_syntax::{Name, Span};

use super::Decided;
use crate::cps::Constant;
use crate::resolve::Binder;
use crate::tree::Expr;

pub(crate) struct Decision {
    /// The first is the root. A node only leads to later ones, and a passed test to the very next if
    /// nothing else leads there.
    pub nodes: Vec<Node>,
    /// The first is the subject.
    pub paths: Vec<(Path, Span)>,
    /// The pins, schemas and computed keys.
    pub operands: Vec<Expr<Decided>>,
    /// Each field that a struct pattern names, with its schema.
    pub fields: Vec<(OperandId, Ident)>,
    /// The values that some pattern takes for a list of any length, and not for a tuple.
    pub open_lists: Vec<PathId>,
}

pub(crate) type NodeId = usize;
pub(crate) type PathId = u32;
pub(crate) type OperandId = u32;

pub(crate) const SUBJECT: PathId = 0;

pub(crate) enum Node {
    /// Where to go if the check passes, and if not.
    Test(Check, NodeId, NodeId),
    Switch(PathId, Vec<(Constant, NodeId)>, NodeId),
    /// The only node of this arm, and where to go if it has a guard that refuses.
    Arm(usize, Option<NodeId>),
    Fail,
}

/// A value that a decision can reach: a part of the subject, or a key.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Path {
    Subject,
    Item(PathId, u32),
    /// All but so many first items.
    Rest(PathId, u32),
    Field(PathId, Name),
    /// A map and a key.
    Entry(PathId, PathId),
    /// A map without some keys.
    Without(PathId, Vec<PathId>),
    Constant(Constant),
    Computed(OperandId),
}

#[derive(Clone)]
pub(crate) struct Check {
    pub path: PathId,
    pub test: Test,
    pub span: Span,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    Equal(Constant),
    Pinned(OperandId),
    Exactly(u32),
    AtLeast(u32),
    /// A map, of this size if one is given.
    Map(Option<u32>),
    HasKey(PathId),
    Instance(OperandId),
}

/// A value that an arm takes. With no binder it is a field, which is read in case it is missing.
pub(crate) struct Extraction {
    pub binder: Option<Binder>,
    pub path: PathId,
}

impl Path {
    /// The value that this one is a part of.
    pub fn container(&self) -> Option<PathId> {
        match self {
            Self::Item(of, _) | Self::Rest(of, _) | Self::Field(of, _) => Some(*of),
            Self::Entry(of, _) | Self::Without(of, _) => Some(*of),
            Self::Subject | Self::Constant(_) | Self::Computed(_) => None,
        }
    }
}

impl Test {
    /// What `other` gives for a value on which this test gave `passed`, if that is certain.
    /// Two pins, schemas or keys may be equal at run time, so one never rules out another.
    pub fn decides(&self, passed: bool, other: &Self) -> Option<bool> {
        use Test::*;
        if !passed {
            return (other.decides(true, self) == Some(true)).then_some(false);
        }
        match (self, other) {
            _ if self == other => Some(true),
            (Pinned(_), _) | (_, Pinned(_)) | (Instance(_), Instance(_)) => None,
            (Equal(Constant::Bytes(_)), Exactly(_) | AtLeast(_)) => None,
            (Exactly(_) | AtLeast(_), Equal(Constant::Bytes(_))) => None,
            (Exactly(length), AtLeast(least)) => Some(length >= least),
            (AtLeast(least), Exactly(length)) => (length < least).then_some(false),
            (AtLeast(least), AtLeast(fewer)) => (fewer <= least).then_some(true),
            (Map(_) | HasKey(_), Map(None)) => Some(true),
            (Map(Some(0)), HasKey(_)) | (HasKey(_), Map(Some(0))) => Some(false),
            (Map(None), Map(_)) | (Map(_) | HasKey(_), HasKey(_)) | (HasKey(_), Map(_)) => None,
            _ => Some(false),
        }
    }
}

impl Node {
    /// The nodes that it leads to, the likeliest first.
    pub fn successors(&mut self) -> Vec<&mut NodeId> {
        match self {
            Self::Test(_, passed, failed) => vec![passed, failed],
            Self::Switch(_, cases, otherwise) => {
                cases.iter_mut().map(|(_, case)| case).chain([otherwise]).collect()
            }
            Self::Arm(_, refused) => refused.iter_mut().collect(),
            Self::Fail => Vec::new(),
        }
    }
}
