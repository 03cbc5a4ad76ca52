//! Fitting the arguments of a call to the parameters of a function, before running.

use std::cell::LazyCell;
use std::fmt;
use std::ops::Range;

use rustc_hash::FxHashMap;
use slug_syntax::Name;
use slug_syntax::ast::{ArgKind, Ident};

use crate::cps::TypeTag;
use crate::tree::{Argument, Function, Phase};

/// What a caller needs to know of a function.
#[derive(Clone)]
pub(crate) struct Signature {
    pub slots: Vec<Slot>,
    pub variadic: bool,
}

#[derive(Clone)]
pub(crate) struct Slot {
    pub name: Option<Name>,
    pub types: Vec<TypeTag>,
    pub optional: bool,
}

/// Where a parameter gets its value. The numbers count the arguments from 0.
#[derive(Clone)]
pub(crate) enum Supply {
    Argument(usize),
    Default,
    Rest(Range<usize>),
}

/// Why arguments are sure not to fit.
pub(crate) enum Misfit<'a> {
    TooMany,
    /// The index of a parameter that needs an argument.
    Missing(usize),
    Unknown(&'a Ident),
    Repeated(&'a Ident),
}

impl Signature {
    pub fn of<P: Phase>(function: &Function<P>) -> Self {
        let slots = function.parameters.iter().map(|parameter| Slot {
            name: parameter.name.clone(),
            types: parameter.types.clone(),
            optional: parameter.default.is_some(),
        });
        Self { slots: slots.collect(), variadic: function.variadic }
    }

    /// The parameters that take one argument each.
    fn fixed(&self) -> &[Slot] {
        &self.slots[..self.slots.len() - usize::from(self.variadic)]
    }

    fn fewest(&self) -> usize {
        self.fixed().iter().filter(|slot| !slot.optional).count()
    }

    pub fn takes(&self, count: usize) -> bool {
        self.fewest() <= count && (self.variadic || count <= self.slots.len())
    }

    /// Whether a function with one of the two replaces an overload with the other.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let same_types =
            self.slots.iter().map(|it| &it.types).eq(other.slots.iter().map(|it| &it.types));
        same_types && (self.fewest(), self.variadic) == (other.fewest(), other.variadic)
    }

    /// How many arguments it takes, in words: `2`, `1 to 3`, `at least 1`.
    pub fn count(&self) -> String {
        match (self.fewest(), self.slots.len()) {
            (fewest, _) if self.variadic => format!("at least {fewest}"),
            (fewest, most) if fewest == most => most.to_string(),
            (fewest, most) => format!("{fewest} to {most}"),
        }
    }

    /// Gives `None` if the outcome depends on a list: a spread, or the rest passed by name.
    pub fn fit<'a, P: Phase>(
        &self,
        arguments: &'a [Argument<P>],
    ) -> Result<Option<Vec<Supply>>, Misfit<'a>> {
        let fixed = self.fixed();
        let positional = arguments.iter().filter(|it| matches!(it.kind, ArgKind::Plain)).count();
        if positional > fixed.len() && !self.variadic {
            return Err(Misfit::TooMany);
        }
        let by_position = |index| (index < positional).then_some(Supply::Argument(index));
        let mut supplies: Vec<_> = (0..self.slots.len()).map(by_position).collect();
        let mut certain = true;
        let by_name = LazyCell::new(|| {
            let named = self.slots.iter().enumerate().rev();
            named
                .filter_map(|(at, slot)| Some((slot.name.as_ref()?, at)))
                .collect::<FxHashMap<_, _>>()
        });
        for (index, argument) in arguments.iter().enumerate() {
            match &argument.kind {
                ArgKind::Plain => {}
                ArgKind::Spread => certain = false,
                ArgKind::Named(name) => {
                    let slot = *by_name.get(&name.name).ok_or(Misfit::Unknown(name))?;
                    if supplies[slot].replace(Supply::Argument(index)).is_some() {
                        return Err(Misfit::Repeated(name));
                    }
                    certain &= slot < fixed.len();
                }
            }
        }
        let complete = |(index, supply): (usize, Option<Supply>)| match fixed.get(index) {
            Some(slot) => {
                supply.or(slot.optional.then_some(Supply::Default)).ok_or(Misfit::Missing(index))
            }
            None => Ok(Supply::Rest(index.min(positional)..positional)),
        };
        certain.then(|| supplies.into_iter().enumerate().map(complete).collect()).transpose()
    }
}

/// The parameters as they might be written, with `…` for each default.
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, slot) in self.slots.iter().enumerate() {
            f.write_str(if index > 0 { ", " } else { "" })?;
            slot.types.iter().try_for_each(|tag| write!(f, "@{} ", tag.name()))?;
            f.write_str(if index == self.fixed().len() { "..." } else { "" })?;
            f.write_str(slot.name.as_deref().unwrap_or("_"))?;
            f.write_str(if slot.optional { " = …" } else { "" })?;
        }
        Ok(())
    }
}
