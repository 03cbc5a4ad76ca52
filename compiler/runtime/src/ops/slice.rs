//! Slices. With a step of 1, the result is a window on the same storage.

use super::index::{integer, saturating};
use crate::Fault;
use crate::value::{Value, View};

/// `sequence[from:]`
#[inline(never)]
pub(crate) fn rest(sequence: Value, from: usize) -> Result<Value, Fault> {
    window(sequence, from, usize::MAX)
}

#[inline(always)]
pub(crate) fn slice(
    sequence: Value,
    start: &Value,
    end: &Value,
    step: &Value,
) -> Result<Value, Fault> {
    let (start, end, step) = (bound(start)?, bound(end)?, bound(step)?.unwrap_or(1));
    if step == 1 && start.unwrap_or(0) >= 0 && end.unwrap_or(0) >= 0 {
        let end = end.map_or(usize::MAX, |end| end as usize);
        return window(sequence, start.unwrap_or(0) as usize, end);
    }
    let length = match sequence.view() {
        View::String(_) => sequence.character_count(),
        _ => sequence.sequence_length().ok_or_else(|| not_sliceable(&sequence))?,
    } as i64;
    if step == 0 {
        return Err(Fault::new("IndexError", "the step of a slice cannot be 0"));
    }
    let (least, most) = if step > 0 { (0, length) } else { (-1, length - 1) };
    let place = |bound: i64| (if bound < 0 { bound + length } else { bound }).clamp(least, most);
    let (first, last) = if step > 0 { (least, most) } else { (most, least) };
    let (start, end) = (start.map_or(first, place), end.map_or(last, place));
    if step == 1 {
        return window(sequence, start as usize, end as usize);
    }
    let count = ((end - start) * step.signum()).max(0).unsigned_abs().div_ceil(step.unsigned_abs());
    let positions = (0..count as i64).map(|i| (start + i * step) as usize);
    Ok(match sequence.view() {
        View::List(list) => positions.map(|i| Value::from(list.get(i).cloned())).collect(),
        View::Bytes(bytes) => Value::bytes(&positions.map(|i| bytes[i]).collect::<Vec<_>>()),
        _ => {
            let mut text = Value::from("");
            for character in positions.filter_map(|i| sequence.character(i)) {
                text.push_display(&character);
            }
            text
        }
    })
}

#[inline(always)]
fn bound(value: &Value) -> Result<Option<i64>, Fault> {
    if value.is_nil() {
        Ok(None)
    } else {
        integer(value).map_or_else(|| whole_part(value), Ok).map(Some)
    }
}

#[cold]
fn whole_part(bound: &Value) -> Result<i64, Fault> {
    let unlike = || Fault::unlike("the bounds and step of a slice must be numbers", bound);
    Ok(saturating(bound.as_number().ok_or_else(unlike)?))
}

#[inline]
fn window(mut sequence: Value, start: usize, end: usize) -> Result<Value, Fault> {
    if let Some(list) = sequence.as_list_mut() {
        list.keep(start..end);
    } else if sequence.as_bytes().is_some() {
        sequence.keep_bytes(start..end);
    } else {
        let end = end.max(start);
        let bytes = match sequence.known_ascii() {
            Some(text) => start.min(text.len())..end.min(text.len()),
            None => sequence.offset_of_character(start)..sequence.offset_of_character(end),
        };
        return sequence.substring(bytes).ok_or_else(|| not_sliceable(&sequence));
    }
    Ok(sequence)
}

#[cold]
fn not_sliceable(value: &Value) -> Fault {
    Fault::unlike("only a list, a string or bytes can be sliced", value)
}
