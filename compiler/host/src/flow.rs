//! `slug.flow`.

use slug_runtime::host::HostFunction::{self, Control, Plain};
use slug_runtime::host::{Call, Step};
use slug_runtime::{Value, View};

use crate::support::Outcome;

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "apply" => Control(apply),
        "show" => Plain(crate::debug::show),
        _ => return None,
    })
}

fn apply(call: &mut Call) -> Outcome<Step> {
    let named = call.map(0)?.iter().map(|(key, value)| match key.view() {
        View::Symbol(name) | View::String(name) => Ok((Value::symbol(name), value.clone())),
        _ => Err(call.wrong_type(0, "a map whose keys are symbols or strings")),
    });
    Ok(Step::call_named(call.get(1).clone(), named.collect::<Outcome<_>>()?))
}
