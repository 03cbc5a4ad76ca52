//! `slug.std`.

mod fmt;

use std::borrow::Cow;

use slug_runtime::host::HostFunction::{self, Control, Plain, Update};
use slug_runtime::host::{Call, Step};
use slug_runtime::{Dec64, Fault, List, Map, Value, View};

use crate::support::{Outcome, TooLong, fitting, text_value};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "type" => Plain(|call| Ok(call.get(0).type_of())),
        "isDefined" => Control(|call| Ok(Step::done(call.is_defined(call.string(0)?)))),
        "keys" => Plain(keys),
        "sym" => Plain(sym),
        "label" => Plain(label),
        "get" => Plain(get),
        "put" => Update(put),
        "remove" => Update(remove),
        "update" => Update(update),
        "swap" => Plain(swap),
        "parseNumber" => Plain(|call| parse_number(call.string(0)?)),
        "fmt" => Plain(format),
        "range" => Plain(range),
        "toNumber" => Plain(to_number),
        "toBoolean" => Plain(to_boolean),
        _ => return None,
    })
}

fn keys(call: &mut Call) -> Outcome {
    match call.get(0).view() {
        View::Map(map) => Ok(map.iter().map(|(key, _)| key.clone()).collect()),
        View::Nil => Ok(List::new().into()),
        _ => match call.get(0).field_names() {
            Some(names) => Ok(names.cloned().collect()),
            None => Err(call.wrong_type(0, "a map, a struct or a schema")),
        },
    }
}

fn sym(call: &mut Call) -> Outcome {
    match call.get(0).view() {
        View::String(name) | View::Symbol(name) => Ok(Value::symbol(name)),
        _ => Err(call.wrong_type(0, "a string or a symbol")),
    }
}

fn label(call: &mut Call) -> Outcome {
    call.get(0).as_symbol().map(Value::from).ok_or_else(|| call.wrong_type(0, "a symbol"))
}

fn get(call: &mut Call) -> Outcome {
    if call.get(0).is_nil() {
        return Ok(Value::NIL);
    }
    Ok(call.map(0)?.get(call.get(1)).cloned().into())
}

#[inline]
fn take_map_or_empty(call: &mut Call) -> Outcome<Map> {
    if call.get(0).is_nil() { Ok(Map::new()) } else { call.take_map(0) }
}

fn put(call: &mut Call) -> Outcome {
    let mut map = take_map_or_empty(call)?;
    map.insert(call.take(1), call.take(2));
    Ok(map.into())
}

fn remove(call: &mut Call) -> Outcome {
    let mut map = take_map_or_empty(call)?;
    map.remove(call.get(1));
    Ok(map.into())
}

fn update(call: &mut Call) -> Outcome {
    let index = position(call, 1, call.list(0)?)?;
    let mut list = call.take_list(0)?;
    list.set(index, call.take(2));
    Ok(list.into())
}

fn swap(call: &mut Call) -> Outcome {
    let mut list = call.take_list(0)?;
    let (first, second) = (position(call, 1, &list)?, position(call, 2, &list)?);
    let (at_first, at_second) = (list.get(first).cloned(), list.get(second).cloned());
    list.set(first, at_second.into());
    list.set(second, at_first.into());
    Ok(list.into())
}

/// An argument that must be the index of one of the list's items.
#[inline]
fn position(call: &Call, argument: usize, list: &List) -> Outcome<usize> {
    let (index, length) = (call.integer(argument)?, list.len() as i64);
    if !(-length..length).contains(&index) {
        return Err(call.wrong_value(argument, &format!("an index into a list of length {length}")));
    }
    Ok(if index < 0 { index + length } else { index } as usize)
}

fn parse_number(text: &str) -> Outcome {
    let mut digits = Cow::from(text.trim());
    // As in a literal, `_` may stand between two digits.
    let is_digit = |c: char| c.is_ascii_digit();
    if digits.contains('_')
        && digits.match_indices('_').all(|(at, _)| {
            digits[..at].ends_with(is_digit) && digits[at + 1..].starts_with(is_digit)
        })
    {
        digits = digits.replace('_', "").into();
    }
    Dec64::parse(&digits).map(Value::from).map_err(|error| {
        Fault::host(format!("cannot read {}: {error}", Value::from(text).preview()))
    })
}

fn format(call: &mut Call) -> Outcome {
    text_value(&fmt::fill(call.string(0)?, call.list(1)?).map_err(Fault::host)?)
}

fn range(call: &mut Call) -> Outcome {
    let integers = [0, 1, 2].map(|index| call.get(index).as_integer().map(i128::from));
    if let [Some(start), Some(end), Some(step)] = integers {
        let count = (end - start + step - step.signum()).checked_div(step).unwrap_or(0).max(0);
        let count = fitting(count.try_into().map_err(|_| TooLong)?)?;
        let (start, step) = (start as i64, step as i64);
        // Each item lies between two `i64`s, so wrapping on the way there does no harm.
        let item = |index: usize| start.wrapping_add(step.wrapping_mul(index as i64)).into();
        return Ok((0..count).map::<Value, _>(item).collect());
    }
    let (start, end, step) = (call.number(0)?, call.number(1)?, call.number(2)?);
    if step == Dec64::ZERO {
        return Ok(List::new().into());
    }
    let estimate = fitting(((end.to_f64() - start.to_f64()) / step.to_f64()) as usize)?;
    Ok((0..estimate as i64 + 2)
        .map_while(|index| start.checked_add(step.checked_mul(index.into()).ok()?).ok())
        .take_while(|item| end.cmp(item) == step.cmp(&Dec64::ZERO))
        .map(Value::from)
        .collect())
}

fn to_number(call: &mut Call) -> Outcome {
    match call.get(0).view() {
        View::Nil | View::Number(_) => Ok(call.take(0)),
        View::Bool(truth) => Ok(i64::from(truth).into()),
        View::String(text) => parse_number(text),
        _ => Err(call.wrong_type(0, "a number, a string or a boolean")),
    }
}

fn to_boolean(call: &mut Call) -> Outcome {
    let is_among = |text: &str, words: [&str; 3]| {
        words.iter().any(|word| word.eq_ignore_ascii_case(text.trim()))
    };
    Ok(Value::from(match call.get(0).view() {
        View::Nil => false,
        View::Bool(truth) => truth,
        View::Number(number) => number == 1.into(),
        View::String(text) if is_among(text, ["true", "yes", "1"]) => true,
        View::String(text) if is_among(text, ["false", "no", "0"]) => false,
        _ => {
            return Err(
                call.wrong_value(0, "a boolean, a number, or true, yes, false or no as text")
            );
        }
    }))
}
