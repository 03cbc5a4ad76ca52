//! `slug.debug`, and the quoted form that other modules put in their messages.

use std::fmt::Write;

use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};

use crate::support::{Outcome, Text, TooLong};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "ident" => ident,
        "show" => show,
        _ => return None,
    }))
}

fn ident(call: &mut Call) -> Outcome {
    let value = call.get(0);
    let place = value.allocation().unwrap_or_else(|| value.preview());
    Ok(format!("{}@{place}", value.type_name()).into())
}

pub(crate) fn show(call: &mut Call) -> Outcome {
    let mut text = Text::default();
    write!(text, "{:?}", call.get(0)).map_err(|_| TooLong)?;
    Ok(text.into())
}
