//! The fault for a value that no pattern fits, with the likeliest reason, such as a string where the
//! patterns have the symbol of the same text, or the reverse.

use slug_dec64::Dec64;
use slug_passes::cps::{Atom, Constant, Continuation, Exit, Test};

use crate::code::constant;
use crate::{Fault, Value};

/// The literals and keys that a function's patterns look for.
fn looked_for(body: &[Continuation]) -> impl Iterator<Item = &Constant> {
    body.iter().flat_map(|continuation| match &continuation.exit {
        Exit::Switch(_, cases, _) => cases.iter().map(|(literal, _)| literal).collect(),
        Exit::Branch(
            Test::HasKey(_, Atom::Constant(key)) | Test::Compare(_, _, Atom::Constant(key)),
            ..,
        ) => vec![key],
        _ => Vec::new(),
    })
}

fn text(value: &Value) -> Option<&str> {
    value.as_str().or(value.as_symbol())
}

/// `"1"` where the patterns have `1`, as when it was read from a file or an argument.
fn numeral(subject: &Value, body: &[Continuation]) -> Option<String> {
    let number = Dec64::parse(subject.as_str()?).ok()?;
    looked_for(body).any(|wanted| constant(wanted).as_number() == Some(number)).then(|| {
        format!(
            "\na pattern looks for the number {number}; `toNumber` from slug.std converts a string"
        )
    })
}

fn struct_as_map(subject: &Value, body: &[Continuation]) -> Option<String> {
    let name = subject.as_struct()?.name();
    let tests_keys = |it: &Continuation| matches!(it.exit, Exit::Branch(Test::HasKey(..), ..));
    body.iter()
        .any(tests_keys)
        .then(|| format!("\na map pattern never fits a struct; write `{name} {{ … }}`"))
}

#[cold]
pub(crate) fn no_match(subject: &Value, body: &[Continuation]) -> Fault {
    let keys =
        subject.as_map().into_iter().flat_map(|map| map.iter().take(100)).map(|(key, _)| key);
    let found: Vec<_> = keys.chain([subject]).filter(|found| text(found).is_some()).collect();
    let near_miss = |wanted: Value| {
        let twin = found.iter().find(|found| text(found) == text(&wanted))?;
        Some(format!(
            "\na pattern looks for `{wanted:?}`, but the value has `{twin:?}`: \
             a symbol never equals a string"
        ))
    };
    let mut lacking = looked_for(body).map(constant).filter(|wanted| !found.contains(&wanted));
    let hint = lacking
        .find_map(near_miss)
        .or_else(|| numeral(subject, body))
        .or_else(|| struct_as_map(subject, body))
        .unwrap_or_default();
    Fault::new("MatchError", format!("no pattern matches {}{hint}", subject.describe()))
}
