//! Joining and extending strings, lists and bytes.

use super::arithmetic::unsuited;
use crate::Fault;
use crate::value::{List, Value};

#[inline(always)]
fn check_length(length: usize) -> Result<(), Fault> {
    if length <= Value::MAX_LENGTH {
        return Ok(());
    }
    let limit = Value::MAX_LENGTH;
    let message = format!("the result would be longer than the limit of {limit} items or bytes");
    Err(Fault::new("ArithmeticError", message))
}

#[inline(always)]
fn size(value: &Value) -> usize {
    value.as_str().map(str::len).or_else(|| value.sequence_length()).unwrap_or(0)
}

/// `+` on anything but two numbers.
#[inline(never)]
pub(super) fn join(mut left: Value, mut right: Value) -> Result<Value, Fault> {
    check_length(size(&left) + size(&right))?;
    if left.as_str().is_some() {
        left.push_display(&right);
    } else if let Some(text) = right.as_str() {
        let mut joined = Value::from("");
        joined.push_display(&left);
        joined.push_str(text);
        return Ok(joined);
    } else if let Some((list, more)) = left.as_list_mut().zip(right.as_list_mut()) {
        list.append(std::mem::take(more));
    } else if let Some((_, more)) = left.as_bytes().zip(right.as_bytes()) {
        left.push_bytes(more);
    } else if left.as_list().is_some() {
        let problem = format!("cannot apply `+` to {} and {}", left.describe(), right.describe());
        return Err(Fault::type_error(format!(
            "{problem}\n`+` joins two lists; `list :+ item` adds one item"
        )));
    } else {
        return Err(unsuited("+", &left, &right));
    }
    Ok(left)
}

/// `*` on anything but two numbers.
#[inline(never)]
pub(super) fn repeat(left: Value, right: Value) -> Result<Value, Fault> {
    let operands = left.as_str().zip(right.as_number());
    let (text, count) = operands.ok_or_else(|| unsuited("*", &left, &right))?;
    let count = super::index::saturating(count).max(0) as usize;
    check_length(text.len().saturating_mul(count))?;
    Ok(text.repeat(count).into())
}

pub(super) fn byte(value: &Value) -> Result<u8, Fault> {
    let byte = value.as_integer().and_then(|byte| u8::try_from(byte).ok());
    byte.ok_or_else(|| Fault::unlike("a byte is an integer from 0 to 255", value))
}

#[inline(never)]
pub(crate) fn append(mut sequence: Value, item: Value) -> Result<Value, Fault> {
    check_length(size(&sequence) + 1)?;
    if let Some(list) = sequence.as_list_mut() {
        list.push(item);
    } else if sequence.as_bytes().is_some() {
        sequence.push_bytes(&[byte(&item)?]);
    } else {
        let other_way = "`item +: list` puts an item in front";
        return Err(not_extensible("left of `:+`", &sequence, &item, other_way));
    }
    Ok(sequence)
}

#[inline(never)]
pub(crate) fn prepend(item: Value, mut sequence: Value) -> Result<Value, Fault> {
    check_length(size(&sequence) + 1)?;
    if let Some(list) = sequence.as_list_mut() {
        list.push_front(item);
        Ok(sequence)
    } else if let Some(bytes) = sequence.as_bytes() {
        Ok(Value::bytes(&[&[byte(&item)?], bytes].concat()))
    } else {
        let other_way = "`list :+ item` puts an item at the end";
        Err(not_extensible("right of `+:`", &sequence, &item, other_way))
    }
}

#[cold]
fn not_extensible(place: &str, sequence: &Value, item: &Value, other_way: &str) -> Fault {
    let hint = match () {
        () if sequence.as_str().is_some() => "\nstrings are joined with `+`".into(),
        () if item.as_list().is_some() => format!("\n{other_way}"),
        () if sequence.as_number().is_some() => {
            "\n`:+` and `+:` bind tighter than arithmetic, which may need parentheses".into()
        }
        () => String::new(),
    };
    let found = sequence.describe();
    Fault::type_error(format!("the {place} must be a list or bytes, not {found}{hint}"))
}

pub(crate) fn spreadable(mut value: Value) -> Result<List, Fault> {
    let list = value.as_list_mut().map(std::mem::take);
    list.ok_or_else(|| Fault::unlike("`...` spreads a list", &value))
}

pub(crate) fn spread(list: Value, more: Value) -> Result<Value, Fault> {
    join(spreadable(list)?.into(), spreadable(more)?.into())
}
