//! The calls that the dispatch loop leaves to the machine. Each becomes a [`Step`].

use slug_passes::cps::{self, Argument};

use super::Machine;
use super::arguments::Arguments;
use crate::Fault;
use crate::code::{Fallback, Parameter, Request};
use crate::host::Step;
use crate::ops::{sequences, structs};
use crate::tasks::Wait;
use crate::value::Value;

pub(super) fn begin(
    machine: &Machine,
    request: &'static Request,
    operands: Vec<Value>,
) -> Result<Step, Fault> {
    let mut operands = operands.into_iter();
    let mut next = || operands.next().unwrap_or(Value::NIL);
    match request.call {
        cps::Call::Function(_, written) => {
            Ok(Step::call_with(next(), gather(written, &request.names, next)?))
        }
        cps::Call::Rebind(written) => {
            let (arguments, prototype) = (gather(written, &request.names, next)?, request.caller);
            arguments.check_fit(prototype)?;
            with_defaults(arguments.arrange(prototype)?, &prototype.parameters, |values| {
                Ok(Step::done(Value::from_iter(values)))
            })
        }
        cps::Call::Construct(..) => {
            let schema = structs::expect_schema(&next())?;
            let given = request.names.iter().map(|name| (name.clone(), next())).collect();
            let slots = structs::arrange(schema.layout(), given)?;
            let values = slots.into_iter().map(|slot| slot.unwrap_or(Value::UNSET)).collect();
            with_defaults(values, &schema.layout().fields, move |values| {
                let instance = schema.instance(values.into_iter());
                structs::check(&instance).map(|()| Step::done(instance))
            })
        }
        cps::Call::Load(names) => machine.load_all(names.to_vec(), request.caller.module),
        cps::Call::JoinNursery => Ok(Step::wait(Wait::Nursery { cancel: false })),
        cps::Call::CancelNursery => Ok(Step::wait(Wait::Nursery { cancel: true })),
        cps::Call::Select(_) => unreachable!("a select has an instruction of its own"),
    }
}

fn gather(
    written: &[Argument],
    names: &[Value],
    mut next: impl FnMut() -> Value,
) -> Result<Arguments, Fault> {
    let (mut arguments, mut names) = (Arguments::default(), names.iter().cloned());
    for argument in written {
        match argument {
            Argument::Positional(_) => arguments.positional.push(next()),
            Argument::Spread(_) => {
                arguments.positional.extend(sequences::spreadable(next())?.iter().cloned())
            }
            Argument::Named(..) => arguments.named.extend(names.next().zip(Some(next()))),
        }
    }
    Ok(arguments)
}

/// Fills in the constant defaults of the unset values, up to the first that must be computed. Gives
/// the place of that one, and the function that computes it.
fn fill_defaults(
    values: &mut [Value],
    parameters: &[Parameter],
) -> Result<Option<(usize, Value)>, Fault> {
    for (index, (value, parameter)) in values.iter_mut().zip(parameters).enumerate() {
        match (parameter.constant_default(), &parameter.default) {
            _ if !value.is_unset() => {}
            (None, Some(Fallback::Computed { module, function, .. })) => {
                return Ok(Some((index, module.thunk(*function)?)));
            }
            (default, _) => *value = default.cloned().into(),
        }
    }
    Ok(None)
}

/// Gives each unset value its default, and then goes on.
pub(super) fn with_defaults(
    mut values: Vec<Value>,
    parameters: &'static [Parameter],
    finish: impl FnOnce(Vec<Value>) -> Result<Step, Fault> + 'static,
) -> Result<Step, Fault> {
    let Some((index, thunk)) = fill_defaults(&mut values, parameters)? else {
        return finish(values);
    };
    Ok(Step::call(thunk, Vec::new()).then(move |_, default| {
        values[index] = default;
        with_defaults(values, parameters, finish)
    }))
}
