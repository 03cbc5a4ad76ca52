//! The rules for building, copying and testing structs.

use rustc_hash::FxHashSet;

use crate::Fault;
use crate::code::{FieldSite, Parameter};
use crate::fault::did_you_mean;
use crate::value::{Layout, Schema, Struct, Value};

pub(crate) fn expect_schema(value: &Value) -> Result<Schema, Fault> {
    value.as_schema().ok_or_else(|| {
        let found = value.describe();
        Fault::type_error(format!("expected a struct schema before `{{`, but found {found}"))
    })
}

#[inline]
pub(crate) fn expect_struct(value: &Value) -> Result<&Struct, Fault> {
    value.as_struct().ok_or_else(|| {
        let hint = if value.as_map().is_some() {
            "\n`put` from slug.std changes an entry of a map"
        } else {
            ""
        };
        Fault::type_error(format!("`copy` takes a struct, not {}{hint}", value.describe()))
    })
}

pub(crate) fn is_instance(value: &Value, schema: &Value) -> Result<bool, Fault> {
    let schema = expect_schema(schema)?;
    Ok(value.as_struct().is_some_and(|instance| instance.schema_id() == schema))
}

fn given_twice(name: &Value) -> String {
    format!("the field `{}` is given twice", name.as_symbol().unwrap_or_default())
}

/// The message for a name that stands twice.
pub(crate) fn repeated_field(names: &[Value]) -> Option<String> {
    let mut seen = FxHashSet::default();
    names.iter().find(|name| !seen.insert(name.as_symbol())).map(given_twice)
}

/// What is given for each field, in the layout's order.
pub(crate) fn arrange<T>(layout: &Layout, given: Vec<(Value, T)>) -> Result<Vec<Option<T>>, Fault> {
    let mut slots: Vec<_> = layout.fields.iter().map(|_| None).collect();
    for (name, value) in given {
        let position = layout.position(&name).ok_or_else(|| no_such_field(layout, &name))?;
        if slots[position].replace(value).is_some() {
            return Err(Fault::new("FieldError", given_twice(&name)));
        }
    }
    Ok(slots)
}

/// Checks the tags of a new struct's fields.
#[inline(never)]
pub(crate) fn check(instance: &Value) -> Result<(), Fault> {
    let instance = expect_struct(instance)?;
    let layout = instance.schema_id().layout();
    let mut fields = layout.fields.iter().zip(instance.iter());
    fields.try_for_each(|(field, (_, value))| check_field(layout, field, value))
}

fn check_field(layout: &Layout, field: &Parameter, value: &Value) -> Result<(), Fault> {
    if field.accepts(value) {
        return Ok(());
    }
    let (name, expected) = (field.label(), field.expectation());
    Err(Fault::unlike(&format!("the field `{name}` of {} must be {expected}", layout.name), value))
}

#[inline(never)]
pub(crate) fn position_for_update(
    original: &Value,
    site: &FieldSite,
    value: &Value,
) -> Result<usize, Fault> {
    let layout = expect_struct(original)?.schema_id().layout();
    let position = layout.position(&site.key).ok_or_else(|| no_such_field(layout, &site.key))?;
    site.search(original);
    check_field(layout, &layout.fields[position], value).map(|()| position)
}

#[cold]
pub(super) fn bad_field(instance: &Struct, key: &Value) -> Fault {
    if key.as_symbol().is_some() {
        return no_such_field(instance.schema_id().layout(), key);
    }
    let hint =
        key.as_str().map_or_else(String::new, |name| format!("; write `.{name}` or `[:{name}]`"));
    let (schema, key) = (instance.name(), key.describe());
    Fault::type_error(format!("a field of {schema} is named by a symbol, not {key}{hint}"))
}

#[cold]
fn no_such_field(layout: &Layout, name: &Value) -> Fault {
    let name = name.as_symbol().unwrap_or_default();
    let fields: Vec<_> = layout.fields.iter().map(Parameter::label).collect();
    let hint = did_you_mean(name, fields.iter().copied());
    let (schema, fields) = (&layout.name, fields.join(", "));
    let message = format!("{schema} has no field `{name}`{hint}\nits fields are {{{fields}}}");
    Fault::new("FieldError", message)
}
