//! Writes the one line that stands for a declaration.

use slug_syntax::Source;

use super::{Definition, DefinitionKind};
use crate::cps::Constant;
use crate::patterns::Decided;
use crate::tree::{Expr, Fallback, Function, Kind, Parameter};

/// The value of a constant is shown if it is written in no more bytes than this.
const LONGEST_VALUE: usize = 40;

/// Adds to the definition of a plain variable what its value shows.
pub(super) fn describe(definition: &mut Definition, value: &Expr<Decided>, source: &Source) {
    let Definition { name, kind, signature, .. } = definition;
    match &value.kind {
        Kind::Function(function) => {
            *kind = DefinitionKind::Function;
            *signature = format!("fn {name}({})", parameters(function, source));
        }
        Kind::Schema(_, fields) => {
            let field = |it: &Parameter<_>| parameter(it, it.name.as_deref().unwrap_or(""), source);
            let fields: Vec<_> = fields.iter().map(field).collect();
            *kind = DefinitionKind::Schema;
            *signature += &format!(" = struct {{{}}}", fields.join(", "));
        }
        Kind::Constant(_) if *kind == DefinitionKind::Constant => {
            let written = source.slice(value.span);
            if (1..=LONGEST_VALUE).contains(&written.len()) && !written.contains('\n') {
                *signature += &format!(" = {written}");
            }
        }
        _ => {}
    }
}

fn parameters(function: &Function<Decided>, source: &Source) -> String {
    // A parameter that is a pattern has become a declaration at the start of the body.
    let statements = function.body.iter().flat_map(|body| &body.statements).map(|it| &it.expr);
    let statements = statements.take(function.parameters.len());
    let pattern = |index: usize| {
        let binding = function.binders.get(index)?.binding;
        let unpacks = |statement: &&Expr<Decided>| {
            matches!(&statement.kind, Kind::Declare(it)
                if matches!(&it.value.kind, Kind::Read(value) if value.binding == binding))
        };
        Some(on_one_line(source.slice(statements.clone().find(unpacks)?.span)))
    };
    let written = function.parameters.iter().enumerate().map(|(index, it)| {
        let is_rest = function.variadic && index + 1 == function.parameters.len();
        let name = it.name.as_deref().map(String::from).or_else(|| pattern(index));
        let name =
            format!("{}{}", if is_rest { "..." } else { "" }, name.as_deref().unwrap_or("_"));
        parameter(it, &name, source)
    });
    written.collect::<Vec<_>>().join(", ")
}

fn parameter(parameter: &Parameter<Decided>, name: &str, source: &Source) -> String {
    let tags: String = parameter.types.iter().map(|tag| format!("@{} ", tag.name())).collect();
    let default = match &parameter.default {
        None => return tags + name,
        Some(Fallback::Constant(constant)) => literal(constant),
        Some(Fallback::Computed(code)) => on_one_line(source.slice(code.span)),
    };
    format!("{tags}{name} = {default}")
}

fn literal(constant: &Constant) -> String {
    match constant {
        Constant::Symbol(name) if !name.is_empty() && name.chars().all(char::is_alphabetic) => {
            format!(":{name}")
        }
        Constant::Symbol(name) => format!(":{}", literal(&Constant::String(name.clone()))),
        Constant::Bytes(bytes) => {
            format!("0x\"{}\"", bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>())
        }
        _ => constant.sexp().to_string().replace("{{", "\\{{"),
    }
}

fn on_one_line(text: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}
