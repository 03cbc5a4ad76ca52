//! Arithmetic and comparison.

use slug_dec64::Dec64;
use slug_passes::cps::{Comparison, Primitive};

use super::{bits, sequences};
use crate::Fault;
use crate::fault::nil_hint;
use crate::value::Value;

#[inline(always)]
pub(crate) fn scaled_product(left: i64, right: i64) -> Option<i64> {
    (left >> 8).checked_mul(right)
}

/// The quick case of the operators that have no instruction of their own.
#[inline(always)]
pub(crate) fn on_integers(operator: Primitive, left: &Value, right: &Value) -> Option<Value> {
    let (left, right) = left.both_scaled(right)?;
    let shift = || u32::try_from(right >> 8).ok().filter(|&shift| shift < 56);
    Some(Value::from_scaled(match operator {
        Primitive::BitAnd => left & right,
        Primitive::BitOr => left | right,
        Primitive::BitXor => left ^ right,
        Primitive::ShiftLeft => left.checked_mul(1 << shift()?)?,
        Primitive::ShiftRight => left >> shift()? & !0xff,
        Primitive::Divide if left.checked_rem(right)? == 0 => (left / right).checked_mul(256)?,
        Primitive::Compare(comparison) => return Some(holds(comparison, left.cmp(&right)).into()),
        _ => return None,
    }))
}

#[inline(always)]
fn numeric(
    (left, spelling, right): (&Value, &str, &Value),
    calculate: impl FnOnce(Dec64, Dec64) -> Result<Dec64, slug_dec64::Error>,
) -> Result<Value, Fault> {
    let (a, b) =
        left.as_number().zip(right.as_number()).ok_or_else(|| unsuited(spelling, left, right))?;
    calculate(a, b).map(Value::from).map_err(|error| failed(error, spelling, a, b))
}

#[inline(never)]
pub(crate) fn add(left: Value, right: Value) -> Result<Value, Fault> {
    if left.as_number().is_some() && right.as_number().is_some() {
        return numeric((&left, "+", &right), Dec64::checked_add);
    }
    sequences::join(left, right)
}

#[inline(never)]
pub(crate) fn subtract(left: Value, right: Value) -> Result<Value, Fault> {
    numeric((&left, "-", &right), Dec64::checked_sub)
}

#[inline(never)]
pub(crate) fn multiply(left: Value, right: Value) -> Result<Value, Fault> {
    if left.as_number().is_some() && right.as_number().is_some() {
        return numeric((&left, "*", &right), Dec64::checked_mul);
    }
    sequences::repeat(left, right)
}

#[inline(never)]
pub(crate) fn remainder(left: Value, right: Value) -> Result<Value, Fault> {
    numeric((&left, "%", &right), Dec64::checked_rem)
}

#[inline(never)]
pub(crate) fn binary(operator: Primitive, left: Value, right: Value) -> Result<Value, Fault> {
    match operator {
        Primitive::Add => add(left, right),
        Primitive::Subtract => subtract(left, right),
        Primitive::Multiply => multiply(left, right),
        Primitive::Remainder => remainder(left, right),
        Primitive::Divide => numeric((&left, "/", &right), Dec64::checked_div),
        Primitive::Compare(comparison) => compare(comparison, &left, &right).map(Value::from),
        _ => bits::binary(operator, &left, &right),
    }
}

pub(crate) fn negate(operand: &Value) -> Result<Value, Fault> {
    if let Some(negated) = operand.as_scaled().and_then(i64::checked_neg) {
        return Ok(Value::from_scaled(negated));
    }
    let refusal = || Fault::type_error(format!("cannot negate {}", operand.describe()));
    let number = operand.as_number().ok_or_else(refusal)?;
    number.checked_neg().map(Value::from).map_err(|error| failed(error, "-", Dec64::ZERO, number))
}

#[inline(always)]
fn holds(comparison: Comparison, order: std::cmp::Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessOrEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterOrEqual => order.is_ge(),
    }
}

#[inline(never)]
pub(crate) fn compare(comparison: Comparison, left: &Value, right: &Value) -> Result<bool, Fault> {
    match comparison {
        Comparison::Equal => Ok(left == right),
        Comparison::NotEqual => Ok(left != right),
        _ => {
            let order = left.compare(right).ok_or_else(|| Fault::unordered(left, right))?;
            Ok(holds(comparison, order))
        }
    }
}

#[cold]
pub(super) fn unsuited(spelling: &str, left: &Value, right: &Value) -> Fault {
    let is_numeral =
        |value: &Value| value.as_str().is_some_and(|text| Dec64::parse(text.trim()).is_ok());
    let hint = if is_numeral(left) || is_numeral(right) {
        "\n`toNumber` from slug.std turns a string into a number"
    } else {
        nil_hint(&[left, right])
    };
    let (left, right) = (left.describe(), right.describe());
    Fault::type_error(format!("cannot apply `{spelling}` to {left} and {right}{hint}"))
}

#[cold]
pub(super) fn failed(error: slug_dec64::Error, spelling: &str, left: Dec64, right: Dec64) -> Fault {
    Fault::new("ArithmeticError", format!("{error}: {left} {spelling} {right}"))
}
