//! `slug.io.stdin`.

use std::sync::Arc;

use slug_runtime::host::HostFunction::{self, Control};
use slug_runtime::host::{Call, Step};

use super::lines::{Amount, Lines};
use crate::support::Outcome;

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Control(match name {
        "readLine" => |call| read(call, Amount::LineWithoutEnd),
        "readAll" => |call| read(call, Amount::All),
        _ => return None,
    }))
}

struct Input(Arc<Lines>);

impl Default for Input {
    fn default() -> Input {
        Input(Lines::new("standard input", std::io::stdin()))
    }
}

fn read(call: &Call, amount: Amount) -> Outcome<Step> {
    call.state::<Input>().0.clone().read(amount)
}
