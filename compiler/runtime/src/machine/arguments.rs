//! The rules of a call: which overload it takes, and which argument goes to which parameter.

use std::cmp::Reverse;

use slug_passes::wording::quantity;

use crate::Fault;
use crate::code::{Parameter, Prototype};
use crate::fault::{did_you_mean, nil_hint};
use crate::value::{List, Value};

/// Values at run time; their sources, when a call is worked out ahead.
pub(crate) struct Arguments<T = Value> {
    pub(crate) positional: Vec<T>,
    /// By symbol.
    pub(crate) named: Vec<(Value, T)>,
}

impl<T> Default for Arguments<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Arguments<T> {
    fn from(positional: Vec<T>) -> Self {
        Arguments { positional, named: Vec::new() }
    }
}

pub(crate) enum Mismatch {
    TooMany,
    Missing(usize),
    /// These two give the number of a named argument.
    Unknown(usize),
    Twice(usize),
}

impl<T> Arguments<T> {
    /// The argument for each parameter; `None` for one that takes its default. A variadic parameter has
    /// an argument here only if it is passed by name.
    pub(crate) fn fit(&self, prototype: &Prototype) -> Result<Vec<Option<&T>>, Mismatch> {
        let (fixed, given) = (prototype.fixed().len(), self.positional.len());
        if given > prototype.plain_count {
            return Err(Mismatch::TooMany);
        }
        let mut slots: Vec<_> = self.positional.iter().take(fixed).map(Some).collect();
        slots.resize(prototype.parameters.len(), None);
        for (number, (name, argument)) in self.named.iter().enumerate() {
            let index = position(prototype, name).ok_or(Mismatch::Unknown(number))?;
            if slots[index].replace(argument).is_some() || index < given {
                return Err(Mismatch::Twice(number));
            }
        }
        let is_missing = |&index: &usize| {
            slots[index].is_none() && prototype.parameters[index].default.is_none()
        };
        match (0..fixed).find(is_missing) {
            Some(index) => Err(Mismatch::Missing(index)),
            None => Ok(slots),
        }
    }
}

fn position(prototype: &Prototype, name: &Value) -> Option<usize> {
    prototype.parameters.iter().position(|parameter| parameter.name.is_identical(name))
}

impl Arguments {
    fn paired<'a>(
        &'a self,
        prototype: &'a Prototype,
    ) -> impl Iterator<Item = (&'a Parameter, &'a Value)> {
        let named = self.named.iter().filter_map(|(name, value)| {
            Some((prototype.fixed().get(position(prototype, name)?)?, value))
        });
        by_position(prototype, &self.positional).chain(named)
    }

    /// The closure that takes these arguments.
    pub(super) fn choose(&self, callee: &Value) -> Result<(Value, &'static Prototype), Fault> {
        if let Some(prototype) = callee.prototype() {
            self.check_fit(prototype)?;
            let refused =
                self.paired(prototype).find(|(parameter, value)| !parameter.accepts(value));
            return match refused {
                Some((parameter, value)) => Err(wrong_type(prototype, parameter, value)),
                None => Ok((callee.clone(), prototype)),
            };
        }
        let tagged = |prototype: &Prototype| {
            self.fit(prototype).ok().and_then(|_| count_tagged(self.paired(prototype)))
        };
        best(callee, tagged).ok_or_else(|| self.no_overload(callee))
    }

    pub(super) fn check_fit(&self, prototype: &Prototype) -> Result<(), Fault> {
        if self.named.is_empty() && prototype.takes(self.positional.len()) {
            return Ok(());
        }
        self.fit(prototype).map(drop).map_err(|mismatch| self.explain(mismatch, prototype))
    }

    /// A value for each parameter, unset where it takes its default. The arguments must fit.
    pub(super) fn arrange(self, prototype: &Prototype) -> Result<Vec<Value>, Fault> {
        let (mut values, fixed) = (self.positional, prototype.fixed().len());
        let rest: List = values.drain(fixed.min(values.len())..).collect();
        values.resize(fixed, Value::UNSET);
        values.extend(prototype.variadic.then(|| rest.into()));
        for (name, value) in self.named {
            let Some(index) = position(prototype, &name) else { continue };
            if index == fixed && value.as_list().is_none() {
                let name = prototype.parameters[index].label();
                let rule = format!("`...{name}` takes a list when it is passed by name");
                return Err(Fault::unlike(&rule, &value));
            }
            values[index] = value;
        }
        Ok(values)
    }

    fn explain(&self, mismatch: Mismatch, prototype: &Prototype) -> Fault {
        let name = |number: usize| self.named[number].0.as_symbol().unwrap_or_default();
        let title = prototype.title();
        let problem = match mismatch {
            Mismatch::TooMany => {
                let bound =
                    if prototype.required < prototype.plain_count { "at most " } else { "" };
                let most = quantity(prototype.plain_count, "argument");
                format!("{title} takes {bound}{most}, but got {}", self.positional.len())
            }
            Mismatch::Missing(index) => {
                format!("{title} got no argument for `{}`", prototype.parameters[index].label())
            }
            Mismatch::Twice(number) => format!("{title} got two arguments for `{}`", name(number)),
            Mismatch::Unknown(number) => {
                let hint =
                    did_you_mean(name(number), prototype.parameters.iter().map(Parameter::label));
                format!("{title} has no parameter `{}`{hint}", name(number))
            }
        };
        let keyword = if prototype.name.is_none() { "fn" } else { "" };
        Fault::new("ArityError", format!("{problem}\nit is declared as {keyword}{prototype}"))
    }

    fn no_overload(&self, callee: &Value) -> Fault {
        let Some(first) = callee.prototypes().next() else {
            let hint = match callee.as_schema() {
                Some(schema) => {
                    format!("; a struct is built with braces: `{} {{ … }}`", schema.layout().name)
                }
                None => nil_hint(&[callee]).into(),
            };
            let callee = callee.describe();
            return Fault::type_error(format!(
                "cannot call {callee}, which is not a function{hint}"
            ));
        };
        let named = self.named.iter().map(|(name, value)| {
            format!("{} = {}", name.as_symbol().unwrap_or_default(), value.preview())
        });
        let given: Vec<_> =
            self.positional.iter().map(Value::preview).chain(named).take(12).collect();
        let candidates: String =
            callee.prototypes().map(|prototype| format!("\n    {prototype}")).collect();
        let some_fits = callee.prototypes().any(|prototype| self.fit(prototype).is_ok());
        let (title, given) = (first.title(), given.join(", "));
        let message = format!("no overload of {title} takes ({given}); there are:{candidates}");
        Fault::new(if some_fits { "TypeError" } else { "ArityError" }, message)
    }
}

/// How many of the arguments have a tag, or `None` if one fails its tag.
#[inline(always)]
fn count_tagged<'a>(mut pairs: impl Iterator<Item = (&'a Parameter, &'a Value)>) -> Option<usize> {
    pairs.try_fold(0, |count, (parameter, value)| {
        parameter.accepts(value).then(|| count + usize::from(!parameter.types.is_empty()))
    })
}

/// The overload with the smallest maximum arity, then the most tagged arguments, then the earliest.
#[inline(always)]
fn best(
    callee: &Value,
    tagged: impl Fn(&Prototype) -> Option<usize>,
) -> Option<(Value, &'static Prototype)> {
    let mut best: Option<(&Value, &Prototype, _)> = None;
    for closure in callee.overloads() {
        let prototype = closure.prototype()?;
        let Some(tagged) = tagged(prototype) else { continue };
        let rank = (prototype.plain_count, Reverse(tagged));
        if best.is_none_or(|(.., best)| rank < best) {
            best = Some((closure, prototype, rank));
        }
    }
    best.map(|(closure, prototype, _)| (closure.clone(), prototype))
}

/// The closure for positional arguments, if it lacks at most some constant defaults.
#[inline(never)]
pub(super) fn choose_simply(
    callee: &Value,
    arguments: &[Value],
) -> Option<(Value, &'static Prototype)> {
    let count = arguments.len();
    let tagged = |prototype: &Prototype| match () {
        () if !prototype.takes(count) => None,
        () if !prototype.is_tagged => Some(0),
        () => count_tagged(by_position(prototype, arguments)),
    };
    best(callee, tagged).filter(|(_, prototype)| {
        let omitted = prototype.fixed().get(count..).unwrap_or_default();
        omitted.iter().all(|parameter| parameter.constant_default().is_some())
    })
}

/// Turns the `count` arguments that [`choose_simply`] accepted into one value for each parameter.
#[inline(never)]
pub(super) fn complete(prototype: &Prototype, registers: &mut [Value], count: usize) {
    let fixed = prototype.fixed();
    for index in count..fixed.len() {
        registers[index] = fixed[index].constant_default().cloned().into();
    }
    if prototype.variadic {
        let rest = registers[fixed.len()..count.max(fixed.len())].iter_mut().map(Value::vacate);
        registers[fixed.len()] = List::exactly(rest).into();
    }
}

/// Each argument with its parameter. A variadic parameter's tag applies to each of its arguments.
#[inline(always)]
fn by_position<'a>(
    prototype: &'a Prototype,
    arguments: &'a [Value],
) -> impl Iterator<Item = (&'a Parameter, &'a Value)> {
    let parameters = &prototype.parameters;
    let numbered = arguments.iter().enumerate();
    numbered
        .filter_map(|(index, value)| Some((parameters.get(index).or(parameters.last())?, value)))
}

#[inline(always)]
pub(super) fn check_types(prototype: &Prototype, arguments: &[Value]) -> Result<(), Fault> {
    let mut pairs = prototype.parameters.iter().zip(arguments);
    match pairs.find(|(parameter, value)| !parameter.accepts(value)) {
        Some((parameter, value)) => Err(wrong_type(prototype, parameter, value)),
        None => Ok(()),
    }
}

#[cold]
fn wrong_type(prototype: &Prototype, parameter: &Parameter, value: &Value) -> Fault {
    Fault::wrong_argument(prototype, parameter.label(), &parameter.expectation(), value)
}
