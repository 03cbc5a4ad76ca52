//! Prints a tree of any phase as the S-expressions of `spec/dumps/`.

use rustc_hash::FxHashMap;
use slug_syntax::Sexp;
use slug_syntax::ast::{ArgKind, Ident};

use super::*;

/// How a phase shows names, and the forms that depend on them.
pub(crate) trait Naming<P: Phase>: Sized {
    fn variable(printer: &mut Printer<Self>, variable: &P::Use) -> Sexp;
    fn binder(printer: &mut Printer<Self>, binder: &P::Binder) -> Sexp;
    fn linked(printer: &mut Printer<Self>, linked: &P::Linked, operands: Vec<Sexp>) -> Sexp;
}

/// How a phase shows the other parts of a tree that are its own.
pub(crate) trait Show<P: Phase>: Naming<P> {
    fn pattern(printer: &mut Printer<Self>, pattern: &P::Pattern) -> Sexp;

    fn frame(_: &mut Printer<Self>, _: &P::Frame) -> Option<Sexp> {
        None
    }

    fn call(_: &P::Site) -> &'static str {
        "call"
    }

    fn rebinding(_: &P::Rebinding) -> Option<Sexp> {
        None
    }

    fn decision(_: &mut Printer<Self>, _: &P::Decision) -> Option<Sexp> {
        None
    }
}

pub(crate) struct Printer<S> {
    pub style: S,
    temporaries: FxHashMap<u32, usize>,
}

impl<S> Printer<S> {
    pub fn print<P: Phase>(style: S, module: &Module<P>) -> Sexp
    where
        S: Show<P>,
    {
        let mut printer = Self { style, temporaries: FxHashMap::default() };
        let doc = module.doc.as_ref().map(|doc| Sexp::node("doc", [Sexp::string(doc)]));
        let statements = module.body.body.iter().flat_map(|block| &block.statements);
        Sexp::node("module", doc.into_iter().chain(statements.map(|it| printer.statement(it))))
    }

    /// Temporaries are numbered as they first appear, so the order in which they were made is free.
    pub fn temporary(&mut self, identity: u32) -> Sexp {
        let next = self.temporaries.len();
        Sexp::atom(format_args!("%{}", self.temporaries.entry(identity).or_insert(next)))
    }

    pub fn expr<P: Phase>(&mut self, expr: &Expr<P>) -> Sexp
    where
        S: Show<P>,
    {
        deeper(|| match &expr.kind {
            Kind::Constant(constant) => constant.sexp(),
            Kind::Read(variable) => S::variable(self, variable),
            Kind::Assign(variable, value) => {
                Sexp::node("assign", [S::variable(self, variable), self.expr(value)])
            }
            Kind::Save(binder, value) => {
                Sexp::node("save", [S::binder(self, binder), self.expr(value)])
            }
            Kind::Declare(declaration) => self.declaration(declaration),
            Kind::Apply(operator, operands) => application(operator, self.exprs(operands)),
            Kind::Linked(linked, operands) => {
                let operands = self.exprs(operands);
                S::linked(self, linked, operands)
            }
            Kind::List(items) => Sexp::node("list", self.arguments(items)),
            Kind::Call(call) => {
                let callee = [self.expr(&call.callee)].into_iter();
                Sexp::node(S::call(&call.site), callee.chain(self.arguments(&call.arguments)))
            }
            Kind::Recur(arguments, rebinding) => {
                let arguments = self.arguments(arguments).into_iter();
                Sexp::node("recur", arguments.chain(S::rebinding(rebinding)))
            }
            Kind::Function(function) => self.function(function),
            Kind::Schema(name, fields) => {
                let fields = fields.iter().map(|field| self.parameter(field, None));
                Sexp::node("struct", [Sexp::atom(name)].into_iter().chain(fields))
            }
            Kind::Sequence(parts) => Sexp::node("sequence", self.exprs(parts)),
            Kind::Block(block) => self.block(block),
            Kind::If(branches, otherwise) => {
                let branch =
                    |(test, body): &(_, _)| Sexp::node("when", [self.expr(test), self.expr(body)]);
                let mut items: Vec<_> = branches.iter().map(branch).collect();
                items.push(Sexp::node("else", [self.expr(otherwise)]));
                Sexp::node("if", items)
            }
            Kind::Match(node) => {
                let mut items = vec![self.expr(&node.subject)];
                items.extend(S::decision(self, &node.decision));
                items.extend(node.arms.iter().map(|arm| self.arm(arm)));
                Sexp::node("match", items)
            }
            Kind::Try(body, handler) => Sexp::node("try", [self.expr(body), self.expr(handler)]),
            Kind::Nursery(limit, body) => {
                Sexp::node("nursery", [self.expr(limit), self.block(body)])
            }
            Kind::Return(value) => Sexp::node("return", [self.expr(value)]),
        })
    }

    fn exprs<P: Phase>(&mut self, exprs: &[Expr<P>]) -> Vec<Sexp>
    where
        S: Show<P>,
    {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn arguments<P: Phase>(&mut self, arguments: &[Argument<P>]) -> Vec<Sexp>
    where
        S: Show<P>,
    {
        let show = |Argument { kind, value }: &Argument<P>| match kind {
            ArgKind::Plain => self.expr(value),
            ArgKind::Spread => Sexp::node("spread", [self.expr(value)]),
            ArgKind::Named(name) => Sexp::node("named", [Sexp::atom(&name.name), self.expr(value)]),
        };
        arguments.iter().map(show).collect()
    }

    fn declaration<P: Phase>(&mut self, declaration: &Declaration<P>) -> Sexp
    where
        S: Show<P>,
    {
        let mut items = Vec::new();
        match &declaration.target {
            Target::Name(binder) => items.push(S::binder(self, binder)),
            Target::Pattern(pattern, decision) => {
                items.extend(S::decision(self, decision));
                items.push(S::pattern(self, pattern));
            }
        }
        items.extend(declaration.doc.iter().map(|doc| Sexp::node("doc", [Sexp::string(doc)])));
        for tag in &declaration.tags {
            let arguments = tag.arguments.iter().map(|arguments| self.function(arguments));
            items.push(Sexp::node("tag", [Sexp::atom(&tag.name)].into_iter().chain(arguments)));
        }
        items.push(self.expr(&declaration.value));
        Sexp::node(declaration.keyword.text(), items)
    }

    fn function<P: Phase>(&mut self, function: &Function<P>) -> Sexp
    where
        S: Show<P>,
    {
        let mut items: Vec<_> = function.name.iter().map(Sexp::atom).collect();
        for (index, parameter) in function.parameters.iter().enumerate() {
            let binder = function.binders.get(index).map(|binder| S::binder(self, binder));
            items.push(self.parameter(parameter, binder));
        }
        items.extend(function.variadic.then(|| Sexp::node("variadic", [])));
        items.extend(S::frame(self, &function.frame));
        items.extend(function.nursery.iter().map(|it| Sexp::node("nursery", [self.expr(it)])));
        items.extend(function.body.iter().map(|body| self.block(body)));
        let head = match function.role {
            Role::Literal if function.body.is_none() => "foreign",
            Role::Literal | Role::Module => "fn",
            Role::Task => "task",
            Role::Detached => "detached",
        };
        Sexp::node(head, items)
    }

    fn parameter<P: Phase>(&mut self, parameter: &Parameter<P>, binder: Option<Sexp>) -> Sexp
    where
        S: Show<P>,
    {
        let name = || Sexp::atom(parameter.name.as_deref().unwrap_or("_"));
        let mut items = vec![binder.unwrap_or_else(name)];
        items.extend(parameter.types.iter().map(|tag| Sexp::atom(format_args!("@{}", tag.name()))));
        items.extend(parameter.default.iter().map(|default| match default {
            Fallback::Constant(constant) => Sexp::node("default", [constant.sexp()]),
            Fallback::Computed(function) => Sexp::node("default", [self.function(function)]),
        }));
        Sexp::node("parameter", items)
    }

    fn block<P: Phase>(&mut self, block: &Block<P>) -> Sexp
    where
        S: Show<P>,
    {
        Sexp::node("block", block.statements.iter().map(|statement| self.statement(statement)))
    }

    fn statement<P: Phase>(&mut self, statement: &Statement<P>) -> Sexp
    where
        S: Show<P>,
    {
        let expr = self.expr(&statement.expr);
        let when = match statement.defer {
            None => return expr,
            Some(When::Always) => "always",
            Some(When::OnSuccess) => "onsuccess",
            Some(When::OnError) => "onerror",
        };
        Sexp::node("defer", [Sexp::atom(when), expr])
    }

    fn arm<P: Phase>(&mut self, arm: &Arm<P>) -> Sexp
    where
        S: Show<P>,
    {
        let mut items = vec![S::pattern(self, &arm.pattern)];
        items.extend(arm.guard.iter().map(|guard| Sexp::node("guard", [self.expr(guard)])));
        items.push(self.expr(&arm.body));
        Sexp::node("arm", items)
    }

    /// A pattern, in a phase that still has them.
    pub fn pattern<P: Phase>(&mut self, pattern: &Pattern<P>) -> Sexp
    where
        S: Show<P>,
    {
        let rest = |printer: &mut Self, rest: &Option<Box<Pattern<P>>>| {
            rest.as_ref().map(|rest| Sexp::node("rest", [printer.pattern(rest)]))
        };
        deeper(|| match &pattern.kind {
            PatternKind::Wildcard => Sexp::atom("_"),
            PatternKind::Bind(binder, inner) => match inner.kind {
                PatternKind::Wildcard => S::binder(self, binder),
                _ => Sexp::node("bind", [S::binder(self, binder), self.pattern(inner)]),
            },
            PatternKind::Constant(constant) => constant.sexp(),
            PatternKind::Pin(name) => Sexp::node("pin", [self.expr(name)]),
            PatternKind::List(items, more) => {
                let items: Vec<_> = items.iter().map(|item| self.pattern(item)).collect();
                Sexp::node("list", items.into_iter().chain(rest(self, more)))
            }
            PatternKind::Map(entries, more) => {
                let entry = |(key, value): &(_, _)| {
                    Sexp::node("entry", [self.expr(key), self.pattern(value)])
                };
                let entries: Vec<_> = entries.iter().map(entry).collect();
                Sexp::node("map", entries.into_iter().chain(rest(self, more)))
            }
            PatternKind::Open(map) => Sexp::node("open", [S::binder(self, map)]),
            PatternKind::Struct(schema, fields) => {
                let schema = [self.expr(schema)].into_iter();
                let fields = fields.iter().map(|(name, value)| field(name, self.pattern(value)));
                Sexp::node("instance", schema.chain(fields))
            }
            PatternKind::Alternatives(patterns) => {
                Sexp::node("either", patterns.iter().map(|pattern| self.pattern(pattern)))
            }
        })
    }
}

impl Keyword {
    pub fn text(self) -> &'static str {
        if self == Self::Val { "val" } else { "var" }
    }
}

fn field(name: &Ident, value: Sexp) -> Sexp {
    Sexp::node("field", [Sexp::atom(&name.name), value])
}

fn application(operator: &Operator, operands: Vec<Sexp>) -> Sexp {
    let mut operands = operands.into_iter();
    let mut take = |count| operands.by_ref().take(count).collect::<Vec<_>>();
    let head = match operator {
        Operator::Chain(links) => {
            let mut items = take(1);
            items.extend(links.iter().map(|(link, _)| Sexp::node(link.name(), take(1))));
            return Sexp::node("chain", items);
        }
        Operator::Construct(names) | Operator::Copy(names) => {
            let mut items = take(1);
            items.extend(names.iter().zip(operands).map(|(name, value)| field(name, value)));
            let copies = matches!(operator, Operator::Copy(_));
            return Sexp::node(if copies { "copy" } else { "construct" }, items);
        }
        Operator::Select(cases) => {
            let case = |wait: &Wait| match wait {
                Wait::Receive => Sexp::node("recv", take(1)),
                Wait::Send => Sexp::node("send", take(2)),
                Wait::Await => Sexp::node("await", take(1)),
                Wait::After => Sexp::node("after", take(1)),
                Wait::Default => Sexp::node("default", []),
            };
            return Sexp::node("select", cases.iter().map(case));
        }
        Operator::Map => {
            let pairs = std::iter::repeat_with(|| take(2)).take_while(|pair| !pair.is_empty());
            return Sexp::node("map", pairs.map(|pair| Sexp::node("entry", pair)));
        }
        Operator::Primitive(primitive) => primitive.name(),
        Operator::Prepend => "prepend",
        Operator::And => "and",
        Operator::Or => "or",
        Operator::Interpolate => "interpolate",
        Operator::Throw => "throw",
        Operator::Caught => "caught",
        Operator::Rethrow => "rethrow",
        Operator::NotImplemented => "not-implemented",
        Operator::NoCondition => "no-condition",
    };
    Sexp::node(head, operands)
}
