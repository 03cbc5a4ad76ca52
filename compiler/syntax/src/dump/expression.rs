//! The `ast` dump of expressions.

use super::pattern::pattern;
use super::statement::{block, body, declaration, function, nursery, schema_field};
use super::{headed, ident, literal, with_stack};
use crate::Sexp;
use crate::ast::{
    Arg, ArgKind, Arm, Arms, ConditionArm, Expr, ExprKind, FieldValue, Key, MapEntry, SelectCase,
    SelectHead, Stage, StageKind, StringPart, Suffix, SuffixKind,
};

pub(super) fn expr(node: &Expr) -> Sexp {
    with_stack(|| match &node.kind {
        ExprKind::Literal(value) => literal(value),
        ExprKind::Interpolation(parts) => Sexp::node("interpolate", parts.iter().map(string_part)),
        ExprKind::Name(name) => Sexp::atom(name),
        ExprKind::Dollar => Sexp::atom("$"),
        ExprKind::NotImplemented => Sexp::atom("???"),
        ExprKind::Paren(inner) => Sexp::node("paren", [expr(inner)]),
        ExprKind::List(items) => Sexp::node("list", items.iter().map(arg)),
        ExprKind::Map(entries) => Sexp::node("map", entries.iter().map(entry)),
        ExprKind::Schema(fields) => Sexp::node("struct", fields.items.iter().map(schema_field)),
        ExprKind::Function(inner) => function(inner),
        ExprKind::Postfix(base, suffixes) => {
            headed("postfix", expr(base), suffixes.iter().map(suffix))
        }
        ExprKind::Trail(head, stages) => headed("trail", expr(head), stages.iter().map(stage)),
        ExprKind::Prefix(op, operand) => {
            Sexp::node("prefix", [Sexp::atom(op.text()), expr(operand)])
        }
        ExprKind::Binary(first, rest) => {
            let rest =
                rest.iter().flat_map(|next| [Sexp::atom(next.op.text()), expr(&next.operand)]);
            headed("binary", expr(first), rest)
        }
        ExprKind::Conditional { condition, then, otherwise } => {
            Sexp::node("conditional", [expr(condition), expr(then), expr(otherwise)])
        }
        ExprKind::Assign(name, value) => Sexp::node("assign", [ident(name), expr(value)]),
        ExprKind::Declaration(inner) => declaration(inner),
        ExprKind::If { branches, otherwise } => {
            let branches = branches
                .iter()
                .map(|it| Sexp::node("branch", [expr(&it.condition), block(&it.body)]));
            Sexp::node("if", branches.chain(otherwise.as_deref().map(block)))
        }
        ExprKind::Match(subject, inner) => Sexp::node("match", [expr(subject), arms(inner)]),
        ExprKind::Conditions(inner) => {
            Sexp::node("conditions", inner.items.iter().map(condition_arm))
        }
        ExprKind::Try(it) => Sexp::node("try", [block(&it.body), ident(&it.error), arms(&it.arms)]),
        ExprKind::Return(value) => Sexp::node("return", value.as_deref().map(expr)),
        ExprKind::Throw(value) => Sexp::node("throw", [expr(value)]),
        ExprKind::Recur(args) => Sexp::node("recur", args.items.iter().map(arg)),
        ExprKind::Spawn(inner) => Sexp::node("spawn", [body(inner)]),
        ExprKind::Nursery(around, inner) => nursery(around, block(inner)),
        ExprKind::Select(cases) => Sexp::node("select", cases.items.iter().map(select_case)),
        ExprKind::Error => Sexp::node("error", []),
    })
}

fn string_part(part: &StringPart) -> Sexp {
    match part {
        StringPart::Text(text) => Sexp::string(text),
        StringPart::Expr(inserted) => Sexp::node("insert", [expr(inserted)]),
    }
}

pub(super) fn arg(arg: &Arg) -> Sexp {
    match &arg.kind {
        ArgKind::Plain => expr(&arg.value),
        ArgKind::Spread => Sexp::node("spread", [expr(&arg.value)]),
        ArgKind::Named(name) => Sexp::node("named", [ident(name), expr(&arg.value)]),
    }
}

fn entry(entry: &MapEntry) -> Sexp {
    headed("entry", key(&entry.key), entry.value.as_ref().map(expr))
}

pub(super) fn key(key: &Key) -> Sexp {
    match key {
        Key::Word(word) => ident(word),
        Key::Literal(value) => expr(value),
        Key::Computed(value) => Sexp::node("computed", [expr(value)]),
    }
}

/// An expression that may be left out, in a place that cannot be.
fn optional(node: Option<&Expr>) -> Sexp {
    node.map_or_else(|| Sexp::atom("_"), expr)
}

fn suffix(suffix: &Suffix) -> Sexp {
    let field =
        |field: &FieldValue| headed("field", ident(&field.name), field.value.as_ref().map(expr));
    match &suffix.kind {
        SuffixKind::Call(args) => Sexp::node("call", args.iter().map(arg)),
        SuffixKind::Index(index) => Sexp::node("index", [expr(index)]),
        SuffixKind::Slice(it) => Sexp::node(
            "slice",
            [expr(&it.start), optional(it.end.as_ref()), optional(it.step.as_ref())],
        ),
        SuffixKind::Field(name) => Sexp::node("dot", [ident(name)]),
        SuffixKind::HasField(name) => Sexp::node("has", [ident(name)]),
        SuffixKind::Construct(fields) => Sexp::node("construct", fields.iter().map(field)),
        SuffixKind::Copy(fields) => Sexp::node("copy", fields.items.iter().map(field)),
    }
}

fn stage(stage: &Stage) -> Sexp {
    match &stage.kind {
        StageKind::Expr(inner) => expr(inner),
        StageKind::Match(inner) => arms(inner),
    }
}

pub(super) fn arms(arms: &Arms) -> Sexp {
    let arm = |arm: &Arm| {
        let guard = arm.guard.iter().map(|guard| Sexp::node("guard", [expr(guard)]));
        Sexp::node("arm", arm.patterns.iter().map(pattern).chain(guard).chain([body(&arm.body)]))
    };
    Sexp::node("arms", arms.items.iter().map(arm))
}

fn condition_arm(arm: &ConditionArm) -> Sexp {
    Sexp::node("when", [optional(arm.condition.as_ref()), body(&arm.body)])
}

fn select_case(case: &SelectCase) -> Sexp {
    let head = match &case.head {
        SelectHead::Recv(channel) => Sexp::node("recv", [expr(channel)]),
        SelectHead::Send { channel, value } => Sexp::node("send", [expr(channel), expr(value)]),
        SelectHead::Await(task) => Sexp::node("await", [expr(task)]),
        SelectHead::After(delay) => Sexp::node("after", [expr(delay)]),
        SelectHead::Default => Sexp::atom("_"),
    };
    headed("case", head, case.stages.iter().map(stage))
}
