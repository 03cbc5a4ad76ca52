//! The bitwise operators, on integers and on bytes.

use slug_dec64::{Dec64, Error};
use slug_passes::cps::Primitive;

use super::arithmetic::{failed, unsuited};
use super::sequences::byte;
use crate::Fault;
use crate::value::Value;

pub(super) fn binary(operator: Primitive, left: &Value, right: &Value) -> Result<Value, Fault> {
    let (spelling, combine): (_, fn(i128, i128) -> i128) = match operator {
        Primitive::BitAnd => ("&", |a, b| a & b),
        Primitive::BitOr => ("|", |a, b| a | b),
        Primitive::BitXor => ("^", |a, b| a ^ b),
        Primitive::ShiftLeft => return shift("<<", left, right),
        _ => return shift(">>", left, right),
    };
    if let Some((a, b)) = left.as_number().zip(right.as_number()) {
        let combined = Dec64::new(combine(integer(spelling, a)?, integer(spelling, b)?), 0);
        return combined.map(Value::from).map_err(|error| failed(error, spelling, a, b));
    }
    let as_bytes = |value: &Value| match value.as_bytes() {
        Some(bytes) => Ok(bytes.to_vec()),
        None if value.as_number().is_some() => byte(value).map(|byte| vec![byte]),
        None => Err(unsuited(spelling, left, right)),
    };
    let (a, b) = (as_bytes(left)?, as_bytes(right)?);
    let pairs = a.iter().cycle().zip(b.iter().cycle()).take(a.len().max(b.len()));
    Ok(Value::bytes(&pairs.map(|(&a, &b)| combine(a.into(), b.into()) as u8).collect::<Vec<_>>()))
}

fn shift(spelling: &str, left: &Value, right: &Value) -> Result<Value, Fault> {
    let (a, b) =
        left.as_number().zip(right.as_number()).ok_or_else(|| unsuited(spelling, left, right))?;
    let (bits, distance) = (integer(spelling, a)?, integer(spelling, b)?);
    if distance < 0 {
        let message = format!("cannot shift by a negative amount: {a} {spelling} {b}");
        return Err(Fault::new("ArithmeticError", message));
    }
    let shifted = match spelling {
        "<<" if bits == 0 => Some(0),
        "<<" => (distance < 127).then(|| bits.checked_mul(1 << distance)).flatten(),
        _ => Some(bits >> distance.min(127)),
    };
    let result = shifted.ok_or(Error::Overflow).and_then(|shifted| Dec64::new(shifted, 0));
    result.map(Value::from).map_err(|error| failed(error, spelling, a, b))
}

pub(crate) fn complement(operand: &Value) -> Result<Value, Fault> {
    if let Some(bytes) = operand.as_bytes() {
        return Ok(Value::bytes(&bytes.iter().map(|byte| !byte).collect::<Vec<_>>()));
    }
    let refusal = || Fault::type_error(format!("cannot apply `~` to {}", operand.describe()));
    let complement = Dec64::new(!integer("~", operand.as_number().ok_or_else(refusal)?)?, 0);
    complement.map(Value::from).map_err(|error| Fault::new("ArithmeticError", error.to_string()))
}

fn integer(spelling: &str, number: Dec64) -> Result<i128, Fault> {
    number.to_i128().ok_or_else(|| {
        let limit = if number.is_integer() { " of up to 128 bits" } else { "" };
        Fault::new("ArithmeticError", format!("`{spelling}` takes integers{limit}, not {number}"))
    })
}
