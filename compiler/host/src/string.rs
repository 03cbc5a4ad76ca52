//! `slug.string`.

use memchr::memmem;
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};
use slug_runtime::{Fault, List, Value, View};

use crate::support::{
    Arguments, Outcome, Text, fitting, map_string, part, parts_around, text_value,
};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "trim" => trim,
        "toUpper" => |call| map_string(call, |text| text_value(&text.to_uppercase())),
        "toLower" => |call| map_string(call, |text| text_value(&text.to_lowercase())),
        "indexOf" => index_of,
        "lastIndexOf" => last_index_of,
        "startsWith" => |call| holds(call, |text, start| text.starts_with(start)),
        "endsWith" => |call| holds(call, |text, end| text.ends_with(end)),
        "contains" => |call| holds(call, |text, sought| text.contains(sought)),
        "split" => split,
        "join" => join,
        "replaceAll" => replace_all,
        "randomString" => random_string,
        _ => return None,
    }))
}

fn trim(call: &mut Call) -> Outcome {
    map_string(call, |text| {
        let rest = text.trim_start();
        let start = text.len() - rest.len();
        Ok(part(call.get(0), start..start + rest.trim_end().len()))
    })
}

/// The byte offset at which a search from a code point starts; `None` if that is past the end.
pub(crate) fn search_start(string: &Value, index: usize) -> Option<usize> {
    let offset = string.offset_of_character(index);
    (offset < string.as_str()?.len() || index <= string.character_count()).then_some(offset)
}

fn index_of(call: &mut Call) -> Outcome {
    let index = call.size(2)?;
    search(call, |text, sought| {
        let start = search_start(call.get(0), index)?;
        Some(start + memmem::find(&text[start..], sought)?)
    })
}

fn last_index_of(call: &mut Call) -> Outcome {
    search(call, memmem::rfind)
}

fn search(call: &Call, find: impl FnOnce(&[u8], &[u8]) -> Option<usize>) -> Outcome {
    let strings = call.string_or_nil(0)?.zip(call.string_or_nil(1)?);
    let offset = strings.and_then(|(text, sought)| find(text.as_bytes(), sought.as_bytes()));
    Ok(offset.map_or((-1).into(), |offset| call.get(0).characters_before(offset).into()))
}

/// False if either string is `nil`.
fn holds(call: &Call, test: impl FnOnce(&str, &str) -> bool) -> Outcome {
    let strings = call.string_or_nil(0)?.zip(call.string_or_nil(1)?);
    Ok(strings.is_some_and(|(text, part)| test(text, part)).into())
}

fn split(call: &mut Call) -> Outcome {
    let Some(text) = call.string_or_nil(0)? else { return Ok(List::new().into()) };
    let (string, delimiter) = (call.get(0), call.string(1)?);
    // No limit, 0, wraps round to the greatest.
    let cuts = call.size(2)?.wrapping_sub(1);
    Ok(if !delimiter.is_empty() {
        let starts = memmem::find_iter(text.as_bytes(), delimiter);
        parts_around(string, starts.take(cuts).map(|at| at..at + delimiter.len()))
    } else if text.is_empty() {
        List::new().into()
    } else {
        parts_around(string, text.char_indices().skip(1).take(cuts).map(|(at, _)| at..at))
    })
}

fn join(call: &mut Call) -> Outcome {
    let items = call.take_list_or_empty(0)?;
    Ok(Text::joined(&items, call.string_or_nil(1)?.unwrap_or_default())?.into())
}

fn replace_all(call: &mut Call) -> Outcome {
    map_string(call, |text| {
        let (old, new) = (call.string(1)?, call.string(2)?);
        if old.is_empty() {
            return Ok(call.get(0).clone());
        }
        let (mut out, mut copied) = (Text::default(), 0);
        for at in memmem::find_iter(text.as_bytes(), old) {
            out.push(&text[copied..at])?;
            out.push(new)?;
            copied = at + old.len();
        }
        out.push(&text[copied..])?;
        Ok(out.into())
    })
}

pub(crate) fn characters(text: &str) -> List {
    text.chars().map(|character| Value::from(&*character.encode_utf8(&mut [0; 4]))).collect()
}

fn random_string(call: &mut Call) -> Outcome {
    let length = fitting(call.size(0)?)?;
    let choices = match call.get(1).view() {
        View::String(text) => characters(text),
        View::List(list) => list.clone(),
        _ => List::new(),
    };
    let (mut out, mut left) = (Text::default(), length);
    let mut entropy = [[0; 8]; 64];
    while left > 0 {
        let draws = &mut entropy[..left.min(64)];
        getrandom::fill(draws.as_flattened_mut()).map_err(Fault::host)?;
        for draw in &*draws {
            // From 64 bits, the bias of a remainder is too small to detect.
            let index = u64::from_le_bytes(*draw).checked_rem(choices.len() as u64);
            let choice = index.and_then(|index| choices.get(index as usize));
            let refusal = || call.wrong_value(1, "a string or a list that is not empty");
            out.push_display(choice.ok_or_else(refusal)?)?;
        }
        left -= draws.len();
    }
    Ok(out.into())
}
