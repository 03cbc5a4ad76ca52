//! Calls that cannot work.

use slug_syntax::ast::{ArgKind, Ident};
use slug_syntax::{Diagnostic, Span};

use super::facts::{Shape, member};
use super::{Checker, did_you_mean};
use crate::codes;
use crate::cps::TypeTag;
use crate::patterns::Decided;
use crate::resolve::Nature;
use crate::signature::{Misfit, Signature, Supply};
use crate::tree::{self, Call, Kind};
use crate::wording::{described, quantity};

type Argument = tree::Argument<Decided>;

/// The fewest and the most arguments of the built-in functions that have a limit.
const BUILTIN_COUNTS: [(&str, usize, usize); 4] =
    [("len", 1, 1), ("assert", 1, 2), ("argv", 0, 0), ("argm", 0, 0)];

impl Checker<'_> {
    pub(super) fn call(&mut self, call: &Call<Decided>, span: Span) {
        if let Some(visible) = &call.site.visible {
            self.asked_about.get_or_insert_default().extend(visible.names.iter().cloned());
        }
        for (module, span) in self.facts.imported_by(call) {
            self.module(&module, span);
        }
        let callee = Callee { name: self.callee_name(call), span, arguments: &call.arguments };
        let error = match self.shapes(&call.callee) {
            // The module that could not be read may have more overloads.
            Some(_) if self.names_are_incomplete => None,
            Some(shapes) => self.known_call(&callee, &shapes, call.callee.span),
            None => {
                self.member_call(call);
                self.builtin_call(call, &callee)
            }
        };
        self.diagnostics.extend(error);
    }

    /// A `recur` whose arguments are as many as they should be, and still cannot fit.
    pub(super) fn recur(&mut self, arguments: &[Argument], function: &Signature, span: Span) {
        let callee = Callee { name: "`recur`".into(), span, arguments };
        if let (Err(misfit), true) = (function.fit(arguments), function.takes(arguments.len())) {
            self.diagnostics.push(self.misfit(&callee, function, misfit));
        }
    }

    fn callee_name(&self, call: &Call<Decided>) -> String {
        match (&call.callee.kind, member(&call.callee)) {
            (Kind::Read(it), _) if self.bindings[it.binding].nature == Nature::Named => {
                format!("`{}`", self.bindings[it.binding].name)
            }
            (_, Some((_, name, _))) => format!("`{name}`"),
            (Kind::Function(_), _) => "this function".into(),
            _ => "this".into(),
        }
    }

    fn builtin_call(&self, call: &Call<Decided>, callee: &Callee) -> Option<Diagnostic> {
        let builtin = self.facts.builtin(call)?;
        let &(_, fewest, most) = BUILTIN_COUNTS.iter().find(|(name, ..)| *name == builtin)?;
        let spreads = call.arguments.iter().any(|it| matches!(it.kind, ArgKind::Spread));
        let count = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
        (!spreads && !(fewest..=most).contains(&call.arguments.len()))
            .then(|| callee.wrong_count(&count))
    }

    /// `module.name(…)`, where the module has no such export.
    fn member_call(&mut self, call: &Call<Decided>) {
        let Some((owner, name, span)) = member(&call.callee) else { return };
        let Some(Shape::Module(module)) = self.shape(owner) else { return };
        let is_whole = self.knowledge.module(&module, self.source).is_some();
        let exports = self.knowledge.compiler.modules.exports(&module, self.source);
        if is_whole && !exports.contains(name) {
            self.missing_export(&[module], &Ident { name: name.clone(), span });
        }
    }

    fn known_call(&mut self, callee: &Callee, shapes: &[Shape], at: Span) -> Option<Diagnostic> {
        let signatures = shapes.iter().map(|shape| match shape {
            Shape::Function(signature) => Some(&**signature),
            _ => None,
        });
        let Some(signatures) = signatures.collect::<Option<Vec<_>>>() else {
            return not_callable(callee, shapes, at);
        };
        let errors = signatures.iter().map(|signature| self.try_overload(callee, signature));
        let mut errors = errors.collect::<Option<Vec<_>>>()?;
        if errors.len() == 1 {
            return errors.pop();
        }
        let message = format!("no overload of {} fits this call", callee.name);
        let overloads: Vec<_> = signatures.iter().map(|it| format!("\n  fn({it})")).collect();
        let error = Diagnostic::error(&codes::NO_OVERLOAD, callee.span, message);
        let passed = quantity(callee.arguments.len(), "argument");
        let error = error.with_label(format!("it passes {passed}"));
        Some(error.with_help(format!("the overloads are:{}", overloads.concat())))
    }

    /// Why the call does not fit, if it is sure not to.
    fn try_overload(&mut self, callee: &Callee, signature: &Signature) -> Option<Diagnostic> {
        let supplies = match signature.fit(callee.arguments) {
            Ok(supplies) => supplies?,
            Err(misfit) => return Some(self.misfit(callee, signature, misfit)),
        };
        signature.slots.iter().zip(supplies).find_map(|(slot, supply)| {
            let (Supply::Argument(index), [wanted, ..]) = (supply, &slot.types[..]) else {
                return None;
            };
            let value = &callee.arguments[index].value;
            let given =
                self.shape(value)?.type_tag().filter(|given| !slot.types.contains(given))?;
            let (wanted, given) = (described(*wanted), described(given));
            let parameter = slot.name.as_deref().unwrap_or("_");
            let message = format!("{} needs {wanted} for `{parameter}`", callee.name);
            let error = Diagnostic::error(&codes::ARGUMENT_TYPE, value.span, message);
            Some(error.with_label(format!("this is {given}")).with_help(parameters(signature)))
        })
    }

    fn misfit(&self, callee: &Callee, signature: &Signature, misfit: Misfit) -> Diagnostic {
        let error = match misfit {
            Misfit::TooMany => callee.wrong_count(&signature.count()),
            Misfit::Missing(slot) => {
                let missing = signature.slots[slot].name.as_deref().unwrap_or("_");
                let error = match signature.takes(callee.arguments.len()) {
                    true => {
                        let message = format!("{} needs a value for `{missing}`", callee.name);
                        Diagnostic::error(&codes::ARGUMENT_COUNT, callee.span, message)
                    }
                    false => callee.wrong_count(&signature.count()),
                };
                error.with_label(format!("`{missing}` is missing"))
            }
            Misfit::Repeated(Ident { name, span }) => {
                let message = format!("`{name}` is given twice");
                Diagnostic::error(&codes::REPEATED_ARGUMENT, *span, message)
                    .with_label("an earlier argument has filled this parameter")
            }
            Misfit::Unknown(Ident { name, span }) => {
                let message = format!("{} has no parameter `{name}`", callee.name);
                let error = Diagnostic::error(&codes::UNKNOWN_ARGUMENT, *span, message);
                let error = error.with_label("this name is unknown");
                let names = signature.slots.iter().filter_map(|slot| slot.name.clone());
                match self.nearest(name, names) {
                    Some(near) => return did_you_mean(error, &near),
                    None => error,
                }
            }
        };
        error.with_help(parameters(signature))
    }
}

/// A call, as its reports speak of it.
struct Callee<'a> {
    name: String,
    span: Span,
    arguments: &'a [Argument],
}

impl Callee<'_> {
    fn wrong_count(&self, count: &str) -> Diagnostic {
        let (name, given) = (&self.name, self.arguments.len());
        let noun = if matches!(count, "1" | "at least 1") { "argument" } else { "arguments" };
        let is_piped =
            self.arguments.first().is_some_and(|it| it.value.span.start < self.span.start);
        let label = if is_piped { ", counting the value on the trail" } else { "" };
        let message = format!("{name} takes {count} {noun}, and is given {given}");
        Diagnostic::error(&codes::ARGUMENT_COUNT, self.span, message)
            .with_label(format!("this passes {given}{label}"))
    }
}

fn not_callable(callee: &Callee, shapes: &[Shape], at: Span) -> Option<Diagnostic> {
    let (what, help) = match shapes {
        [Shape::Nil] => ("`nil`", None),
        [Shape::Schema(it)] => {
            ("a schema", Some(format!("build a struct with `{} {{ … }}`", it.name)))
        }
        [Shape::Instance(_)] => ("a struct", None),
        [Shape::Typed(TypeTag::List) | Shape::Keyed(_)] => {
            (described(shapes[0].type_tag()?), Some("index it with `[…]` instead".into()))
        }
        [only] => (described(only.type_tag()?), None),
        _ => return None,
    };
    let error =
        Diagnostic::error(&codes::NOT_CALLABLE, at, format!("{} is not a function", callee.name));
    let error = error.with_label(format!("it is {what}"));
    Some(help.into_iter().fold(error, Diagnostic::with_help))
}

fn parameters(signature: &Signature) -> String {
    format!("its parameters are `({signature})`")
}
