//! Checks the rules of `ir`, and every index. The machine relies on them without looking, in
//! `unsafe` code too, so whatever it comes to assume must be checked here.

use super::dominators::{Dominators, Point};
use crate::cps::*;

type Verdict<T = ()> = Result<T, String>;

macro_rules! require {
    ($condition:expr, $($problem:tt)+) => {
        if !$condition {
            return Err(format!($($problem)+));
        }
    };
}

fn find<T>(all: &[T], letter: char, index: u32) -> Verdict<&T> {
    all.get(index as usize).ok_or_else(|| format!("there is no {letter}{index}"))
}

pub(super) fn module(module: &Module) -> Verdict {
    let declarations = module.cells.iter().flat_map(|cell| &cell.declarations);
    let of_tags = declarations.flat_map(|it| &it.tags).filter_map(|tag| tag.arguments);
    let parameters = module.functions.iter().flat_map(|function| &function.parameters);
    let fields = module.layouts.iter().flat_map(|layout| &layout.fields);
    let of_defaults = parameters.chain(fields).filter_map(|parameter| match parameter.default {
        Some(DefaultValue::Computed(function)) => Some(function),
        _ => None,
    });
    for FunctionId(id) in [FunctionId(0)].into_iter().chain(of_tags).chain(of_defaults) {
        let Function { parameters, captures, body, .. } = find(&module.functions, 'f', id)?;
        require!(
            parameters.is_empty() && *captures == 0 && *body != Body::Foreign,
            "f{id} is a module's body, a default or a tag's arguments, so it must have code, and no parameters or captures"
        );
    }
    module.functions.iter().enumerate().try_for_each(|(id, it)| {
        function(module, it).map_err(|problem| format!("in f{id}, {problem}"))
    })
}

fn function(module: &Module, function: &Function) -> Verdict {
    let (parameters, variables) = (function.parameters.len(), function.variables as usize);
    require!(parameters > 0 || !function.variadic, "no parameter collects the other arguments");
    let Body::Code(code) = &function.body else { return Ok(()) };
    require!(variables >= parameters, "there are fewer variables than parameters");
    require!(find(code, 'k', 0)?.parameters.is_empty(), "k0 has parameters");
    let mut verifier = Verifier {
        module,
        function,
        code,
        dominators: Dominators::new(),
        bound_at: vec![None; variables],
        entries: vec![None; code.len()],
        label: Label(0),
        here: Dominators::ROOT,
    };
    verifier.bound_at[..parameters].fill(Some(Dominators::ROOT));
    verifier.entries[0] = Some((Way::Jump, Dominators::ROOT));
    (0..).zip(code).try_for_each(|(id, it)| {
        verifier.continuation(Label(id), it).map_err(|problem| format!("in k{id}, {problem}"))
    })
}

/// How a continuation is reached. A branch is a jump with no arguments.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Jump,
    Then,
    Handler,
}

/// Takes the continuations in order. Since a loop's head must dominate the jump back to it, the
/// edges that go forwards are all that decide what is bound where.
struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
    code: &'a [Continuation],
    dominators: Dominators,
    /// By variable.
    bound_at: Vec<Option<Point>>,
    /// By continuation: what dominates the ways into it so far, and once it has begun, its own start.
    entries: Vec<Option<(Way, Point)>>,
    label: Label,
    here: Point,
}

impl Verifier<'_> {
    fn continuation(&mut self, label: Label, continuation: &Continuation) -> Verdict {
        let Some((_, entry)) = &mut self.entries[label.0 as usize] else {
            return Err("nothing before it leads here".into());
        };
        *entry = self.dominators.add_below(*entry);
        (self.label, self.here) = (label, *entry);
        continuation.parameters.iter().try_for_each(|&var| self.bind(var))?;
        if let Some(handler) = continuation.handler {
            self.go_forward(handler, Way::Handler, 1)?;
        }
        self.here = self.dominators.add_below(self.here);
        for step in &continuation.steps {
            self.read_all(|mut visit| step.op.for_each_read(&mut visit))?;
            self.step(step)?;
        }
        self.read_all(|mut visit| continuation.exit.for_each_read(&mut visit))?;
        self.exit(continuation)
    }

    fn bind(&mut self, Var(id): Var) -> Verdict {
        require!(find(&self.bound_at, 'v', id)?.is_none(), "v{id} is bound again");
        self.bound_at[id as usize] = Some(self.here);
        Ok(())
    }

    fn read(&self, Var(id): Var) -> Verdict {
        let bound_at = find(&self.bound_at, 'v', id)?;
        let is_bound = bound_at.is_some_and(|at| self.dominators.dominates(at, self.here));
        require!(is_bound, "v{id} is not bound on every path to its use");
        Ok(())
    }

    fn read_all(&self, for_each_read: impl FnOnce(&mut dyn FnMut(Var))) -> Verdict {
        let mut verdict = Ok(());
        for_each_read(&mut |var| {
            if verdict.is_ok() {
                verdict = self.read(var);
            }
        });
        verdict
    }

    fn step(&mut self, step: &Step) -> Verdict {
        let cell = |id: &CellId| find(&self.module.cells, 'c', id.0);
        match &step.op {
            Op::Assign(var, _) => self.read(*var)?,
            Op::GetCell(id) | Op::ImportCell(id, ..) => cell(id).map(drop)?,
            Op::SetCell(id, _) => require!(cell(id)?.assigned, "c{} is not `assigned`", id.0),
            Op::DeclareCell(id, index, _) => require!(
                (*index as usize) < cell(id)?.declarations.len(),
                "c{} has no declaration {index}",
                id.0
            ),
            Op::Schema(id) => find(&self.module.layouts, 's', id.0).map(drop)?,
            Op::Closure(FunctionId(id), given) => {
                let wanted = find(&self.module.functions, 'f', *id)?.captures as usize;
                require!(given.len() == wanted, "f{id} has {wanted} captures, not {}", given.len());
            }
            Op::Capture(index) => {
                require!(*index < self.function.captures, "there is no capture {index}");
            }
            Op::Primitive(which, operands) => primitive(*which, operands)?,
            _ => {}
        }
        let Some(result) = step.result else { return Ok(()) };
        require!(
            !matches!(step.op, Op::Assign(..) | Op::SetCell(..) | Op::SetBox(..)),
            "v{} is the result of an assignment, which has none",
            result.0
        );
        self.bind(result)
    }

    fn exit(&mut self, continuation: &Continuation) -> Verdict {
        match &continuation.exit {
            Exit::Jump(target, arguments) if *target <= self.label => {
                self.go_back(*target, arguments.len())
            }
            Exit::Jump(target, arguments) => self.go_forward(*target, Way::Jump, arguments.len()),
            Exit::Call { then: Some(then), .. } => self.go_forward(*then, Way::Then, 1),
            Exit::Call { then: None, call } => {
                require!(matches!(call, Call::Function(..)), "only a `call` can be a tail call");
                require!(continuation.handler.is_none(), "a tail call has a handler");
                Ok(())
            }
            exit => exit.successors().try_for_each(|next| self.go_forward(next, Way::Jump, 0)),
        }
    }

    /// Checks an edge, and gives what has been noted of its target so far.
    fn edge(&self, Label(id): Label, way: Way, values: usize) -> Verdict<Option<Point>> {
        let wanted = find(self.code, 'k', id)?.parameters.len();
        require!(values == wanted, "k{id} has {wanted} parameters, and is passed {values}");
        let Some((earlier, point)) = self.entries[id as usize] else { return Ok(None) };
        require!(earlier == way, "k{id} is reached in two ways");
        require!(way != Way::Then, "k{id} follows two calls");
        Ok(Some(point))
    }

    fn go_forward(&mut self, target: Label, way: Way, values: usize) -> Verdict {
        require!(target > self.label, "only a jump can go back to k{}", target.0);
        let earlier = self.edge(target, way, values)?.unwrap_or(self.here);
        self.entries[target.0 as usize] = Some((way, self.dominators.meet(earlier, self.here)));
        Ok(())
    }

    fn go_back(&self, target: Label, values: usize) -> Verdict {
        require!(target != Label(0), "a jump goes back to k0");
        let head = self.edge(target, Way::Jump, values)?;
        let is_loop = head.is_some_and(|head| self.dominators.dominates(head, self.here));
        require!(is_loop, "a jump goes back to k{}, which is not on every path here", target.0);
        Ok(())
    }
}

fn primitive(which: Primitive, operands: &[Atom]) -> Verdict {
    use Primitive::*;
    let wanted = match which {
        CloseNursery => 0,
        Negate | Complement | Not | Truth | Length | ErrorValue | Spawn | SpawnValue
        | OpenNursery => 1,
        Add | Subtract | Multiply | Divide | Remainder | BitAnd | BitOr | BitXor | ShiftLeft
        | ShiftRight | Compare(_) | Append | Prepend | Spread | Index | IndexOrNil | HasField
        | Item | Rest | ScopeKey | ErrorMap | SetCause => 2,
        Put => 3,
        Slice => 4,
        Without => operands.len().max(1),
    };
    let (name, given) = (which.name(), operands.len());
    require!(given == wanted, "`{name}` takes {wanted} operands, not {given}");
    if let Item | Rest = which {
        let is_count = matches!(&operands[1], Atom::Constant(Constant::Number(number))
            if number.to_i64().is_some_and(|number| u32::try_from(number).is_ok()));
        require!(is_count, "the second operand of `{name}` is not a whole number, 0 or more");
    }
    Ok(())
}
