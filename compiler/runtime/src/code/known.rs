//! What is already known of a function when it first runs: which variables are constants, and which
//! calls can go straight to their callee.

use slug_passes::cps::{
    self, Argument, Atom, Call, Constant, Continuation, Exit, FunctionId, Op, Primitive, Var,
};

use super::{Body, Prototype, forever};
use crate::builtins;
use crate::machine::arguments::Arguments;
use crate::modules::{self, Module};
use crate::value::{List, Map, Value};

/// Longer argument lists take the general way.
const DIRECT_ARGUMENTS: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Source {
    Var(Var),
    Constant(&'static Value),
}

impl Source {
    pub(super) fn constant(self) -> Option<&'static Value> {
        if let Source::Constant(value) = self { Some(value) } else { None }
    }
}

/// A call whose arguments can be put in place one by one.
pub(super) struct DirectCall {
    pub(super) callee: Callee,
    pub(super) arguments: Vec<Source>,
    /// Whether it reuses the caller's frame. A host function returns at once, and has no need to.
    pub(super) replaces_frame: bool,
}

pub(super) enum Callee {
    Unknown(Source),
    /// There is an argument for each parameter.
    Known(&'static Prototype),
    Host(&'static Prototype),
}

pub(super) struct Known {
    constants: Vec<Option<&'static Value>>,
    /// By variable: whether [`Op::Assign`] changes it.
    pub(super) assigned: Vec<bool>,
    /// By continuation.
    pub(super) calls: Vec<Option<DirectCall>>,
}

impl Known {
    pub(super) fn new(
        module: &'static Module,
        function: &cps::Function,
        body: &[Continuation],
    ) -> Known {
        let variables = function.variables as usize;
        let mut known = Known {
            constants: vec![None; variables],
            assigned: vec![false; variables],
            calls: Vec::new(),
        };
        let steps = || body.iter().flat_map(|continuation| &continuation.steps);
        for step in steps() {
            if let Op::Assign(var, _) = step.op {
                known.assigned[var.0 as usize] = true;
            }
        }
        for step in steps() {
            if let Some(var) = step.result.filter(|var| !known.assigned[var.0 as usize]) {
                known.constants[var.0 as usize] = known.evaluate(module, &step.op).map(forever);
            }
        }
        known.calls =
            body.iter().map(|continuation| known.direct_call(&continuation.exit)).collect();
        known
    }

    pub(super) fn constant(&self, var: Var) -> Option<&'static Value> {
        self.constants[var.0 as usize]
    }

    pub(super) fn source(&self, atom: &Atom) -> Source {
        match atom {
            Atom::Var(var) => self.constant(*var).map_or(Source::Var(*var), Source::Constant),
            Atom::Constant(value) => Source::Constant(forever(constant(value))),
        }
    }

    fn value(&self, atom: &Atom) -> Option<Value> {
        match atom {
            Atom::Var(var) => self.constant(*var).cloned(),
            Atom::Constant(value) => Some(constant(value)),
        }
    }

    fn evaluate(&self, module: &'static Module, op: &Op) -> Option<Value> {
        match op {
            Op::Atom(atom) => self.value(atom),
            Op::GetCell(cell) => module.cell(*cell).settled_value(),
            Op::Builtin(name) => builtins::function(name),
            Op::Primitive(Primitive::Index, operands) => {
                let [of, key] = operands.as_slice() else { return None };
                modules::export_cell(&self.value(of)?, &self.value(key)?)?.settled_value()
            }
            Op::List(items) => items.iter().map(|item| self.value(item)).collect(),
            Op::Map(entries) => {
                entries.iter().map(|(key, value)| self.value(key).zip(self.value(value))).collect()
            }
            _ => None,
        }
    }

    fn direct_call(&self, exit: &Exit) -> Option<DirectCall> {
        let Exit::Call { call: Call::Function(callee, written), then } = exit else { return None };
        let mut arguments = Arguments::default();
        for argument in written {
            match argument {
                Argument::Positional(atom) => arguments.positional.push(self.source(atom)),
                Argument::Named(name, atom) => {
                    arguments.named.push((Value::symbol(name), self.source(atom)))
                }
                Argument::Spread(_) => return None,
            }
        }
        let callee = self.source(callee);
        let (callee, arguments) = match known_call(callee, &arguments) {
            Some(known) => known,
            None if arguments.named.is_empty() => (Callee::Unknown(callee), arguments.positional),
            None => return None,
        };
        let replaces_frame = then.is_none() && !matches!(callee, Callee::Host(_));
        let is_short = arguments.len() <= DIRECT_ARGUMENTS;
        is_short.then_some(DirectCall { callee, arguments, replaces_frame })
    }
}

pub(crate) fn constant(constant: &Constant) -> Value {
    match constant {
        Constant::Nil => Value::NIL,
        Constant::Bool(truth) => (*truth).into(),
        Constant::Number(number) => (*number).into(),
        Constant::String(text) => (**text).into(),
        Constant::Symbol(name) => Value::symbol(name),
        Constant::Bytes(bytes) => Value::bytes(bytes),
        Constant::EmptyList => List::new().into(),
        Constant::EmptyMap => Map::new().into(),
    }
}

fn known_call(callee: Source, arguments: &Arguments<Source>) -> Option<(Callee, Vec<Source>)> {
    let callee = callee.constant()?;
    let mut fitting = callee.prototypes().filter_map(|it| Some((it, arguments.fit(it).ok()?)));
    let (prototype, slots) = fitting.next()?;
    // With overloads, a failed tag must be reported with all the candidates.
    let needs_choice =
        fitting.next().is_some() || callee.overloads().len() > 1 && prototype.is_tagged;
    if needs_choice || prototype.variadic {
        return None;
    }
    let filled = slots.into_iter().zip(&prototype.parameters).map(|(slot, parameter)| {
        let default = || parameter.constant_default().filter(|default| parameter.accepts(default));
        slot.copied().or_else(|| default().map(Source::Constant))
    });
    let callee = match prototype.body {
        Body::Host(function) if function.immediate().is_some() => Callee::Host(prototype),
        Body::Code(function, body) if uses_closure(function, body) => return None,
        _ => Callee::Known(prototype),
    };
    Some((callee, filled.collect::<Option<_>>()?))
}

/// What a function gives, if it does nothing but give a constant.
pub(super) fn constant_result(
    module: &'static Module,
    function: FunctionId,
) -> Option<&'static Value> {
    let function = &module.code.functions[function.0 as usize];
    let cps::Body::Code(body) = &function.body else { return None };
    let [Continuation { steps, exit: Exit::Return(result), .. }] = &body[..] else { return None };
    let known = Known::new(module, function, body);
    let does_nothing =
        steps.iter().all(|step| step.result.is_some_and(|var| known.constant(var).is_some()));
    known.value(result).filter(|_| does_nothing).map(forever)
}

/// Whether the function reads register 0.
pub(super) fn uses_closure(function: &cps::Function, body: &[Continuation]) -> bool {
    let mut steps = body.iter().flat_map(|continuation| &continuation.steps);
    function.captures > 0 || steps.any(|step| matches!(step.op, Op::Itself))
}
