//! `slug.math`.

use slug_runtime::Value;
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};

use crate::support::Outcome;

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "floor" => |call| Ok(call.number(0)?.floor().into()),
        "ceil" => |call| Ok(call.number(0)?.ceil().into()),
        "sqrt" => sqrt,
        "rndRange" => random_in_range,
        _ => return None,
    }))
}

fn sqrt(call: &mut Call) -> Outcome {
    let root = call.number(0)?.sqrt().map(Value::from);
    root.ok_or_else(|| call.wrong_value(0, "a number that is not negative"))
}

fn random_in_range(call: &mut Call) -> Outcome {
    let bound = |index| {
        let integer = call.number(index)?.ceil().to_i64();
        integer.ok_or_else(|| call.wrong_value(index, "a number of at most 18 digits"))
    };
    let (min, max) = (bound(0)?, bound(1)?);
    if max < min {
        return Err(call.wrong_value(1, &format!("a number of at least {min}")));
    }
    Ok(if min == max { min } else { fastrand::i64(min..max) }.into())
}
