//! Reading an item, an entry or a field.

use slug_dec64::Dec64;

use super::structs;
use crate::code::{Container, FieldSite};
use crate::fault::nil_hint;
use crate::value::{Value, View};
use crate::{Fault, Machine, modules};

/// An item of a flat list or of ASCII text, if it is there.
#[inline(always)]
pub(crate) fn quick(of: &Value, index: usize) -> Option<Value> {
    match of.flat_items() {
        Some(items) => items.get(index).cloned(),
        None => of.ascii_at(index),
    }
}

#[inline(never)]
pub(crate) fn index(of: &Value, key: &Value, machine: &Machine) -> Result<Value, Fault> {
    if let Some(map) = of.as_map() {
        return match map.get(key) {
            Some(value) => Ok(value.clone()),
            // An export that is missing may be one whose declaration has yet to run.
            None => modules::export_cell(of, key).map_or(Ok(Value::NIL), |cell| cell.get(machine)),
        };
    }
    let position = |length: &dyn Fn() -> usize| {
        let index = integer(key).ok_or_else(|| bad_index(of, key))?;
        let from_start = if index < 0 { index + length() as i64 } else { index };
        Ok(usize::try_from(from_start).unwrap_or(usize::MAX))
    };
    Ok(match of.view() {
        View::List(list) => list.get(position(&|| list.len())?).cloned().into(),
        View::String(_) => of.character(position(&|| of.character_count())?).into(),
        View::Bytes(bytes) => {
            bytes.get(position(&|| bytes.len())?).map(|&byte| i64::from(byte)).into()
        }
        View::Struct(instance) => {
            instance.get(key).cloned().ok_or_else(|| structs::bad_field(instance, key))?
        }
        _ => return Err(not_indexable(of, key)),
    })
}

#[inline(never)]
pub(crate) fn field(of: &Value, site: &FieldSite, machine: &Machine) -> Result<Value, Fault> {
    site.search(of).cloned().map_or_else(|| index(of, &site.key, machine), Ok)
}

/// Like `index`, but moves the part out if nobody else can see that.
#[inline(never)]
pub(crate) fn take(
    of: &mut Value,
    container: Container,
    key: &Value,
    machine: &Machine,
) -> Result<Value, Fault> {
    let taken = match container {
        Container::List => {
            of.as_list_mut().and_then(|list| list.get_if_unique(key.as_integer()? as usize))
        }
        Container::Map => of.as_map_mut().and_then(|map| map.get_if_unique(key)),
        Container::Struct => None,
    };
    match taken.map(Value::take) {
        Some(part) => Ok(part),
        None => index(of, key, machine),
    }
}

#[inline(never)]
pub(crate) fn take_field(
    of: &mut Value,
    container: Container,
    site: &FieldSite,
    machine: &Machine,
) -> Result<Value, Fault> {
    site.find(of);
    let position =
        site.cached_for_update(of, &Value::NIL).filter(|_| container == Container::Struct);
    match position.and_then(|position| of.as_struct_mut()?.get_if_unique(position)) {
        Some(part) => Ok(part.take()),
        None => take(of, container, &site.key, machine),
    }
}

#[inline(always)]
pub(crate) fn has_key(map: &Value, site: &FieldSite) -> bool {
    map.as_map().is_some() && site.find(map).is_some()
}

/// A step of a chain on the left of `??`.
pub(crate) fn index_or_nil(of: &Value, key: &Value, machine: &Machine) -> Result<Value, Fault> {
    let lacks_field = of.as_struct().is_some() && key.as_symbol().is_some() && !has_field(of, key);
    if of.is_nil() || lacks_field { Ok(Value::NIL) } else { index(of, key, machine) }
}

pub(crate) fn has_field(of: &Value, name: &Value) -> bool {
    match of.view() {
        View::Map(map) => map.get(name).is_some(),
        View::Struct(instance) => instance.get(name).is_some(),
        _ => false,
    }
}

/// The key under which `{*}` finds a name in a map: its symbol, or else its string.
pub(crate) fn scope_key(map: &Value, name: Value) -> Option<Value> {
    if has_field(map, &name) || modules::export_cell(map, &name).is_some() {
        return Some(name);
    }
    Some(name.as_symbol()?.into()).filter(|text| has_field(map, text))
}

#[inline(never)]
pub(crate) fn length(of: &Value) -> Result<Value, Fault> {
    let length = match of.view() {
        View::String(_) => of.character_count(),
        View::Bytes(bytes) => bytes.len(),
        View::List(list) => list.len(),
        View::Map(map) => map.len(),
        _ => return Err(Fault::unlike("`len` takes a string, bytes, a list or a map", of)),
    };
    Ok(length.into())
}

/// A number's whole part, brought into a range that is past any length but safe to add to.
pub(super) fn saturating(number: Dec64) -> i64 {
    number.whole_part().clamp(-1 << 40, 1 << 40)
}

#[inline]
pub(super) fn integer(value: &Value) -> Option<i64> {
    match value.as_scaled() {
        Some(scaled) => Some(scaled >> 8),
        None => value.as_number().filter(|number| number.is_integer()).map(saturating),
    }
}

#[cold]
fn bad_index(of: &Value, key: &Value) -> Fault {
    let hint = match key.view() {
        View::Symbol(name) => {
            format!(
                "\n`x.{name}` and `x[:{name}]` look up a key; a slice is `x[0:{name}]`, and a call is `x /> {name}`"
            )
        }
        View::Number(_) => "\n`floor` from slug.math makes a number whole".into(),
        _ => String::new(),
    };
    let (of, key) = (of.describe(), key.describe());
    Fault::type_error(format!("the index of {of} must be an integer, not {key}{hint}"))
}

#[cold]
fn not_indexable(of: &Value, key: &Value) -> Fault {
    let access =
        key.as_symbol().map_or_else(|| format!("[{}]", key.preview()), |name| format!(".{name}"));
    let hint = nil_hint(&[of]);
    Fault::type_error(format!("cannot read `{access}` of {}{hint}", of.describe()))
}
