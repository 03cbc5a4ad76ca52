//! `slug.list`.

use std::cmp::Ordering;

use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Control, Plain};
use slug_runtime::{Fault, List, Value};

use crate::string::characters;
use crate::support::{Arguments, Outcome, fitting};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "sortWithComparator" => Control(|call| call.forward_to("slug.list", "sortWithComparator")),
        "sort" => Plain(sort),
        "flatten" => Plain(flatten),
        "indexOf" => Plain(index_of),
        "shuffle" => Plain(shuffle),
        "asList" => Plain(|call| Ok(characters(call.string_or_nil(0)?.unwrap_or_default()).into())),
        _ => return None,
    })
}

fn items(call: &mut Call) -> Outcome<Vec<Value>> {
    Ok(call.take_list_or_empty(0)?.iter().cloned().collect())
}

fn sort(call: &mut Call) -> Outcome {
    let mut items = items(call)?;
    if let Some(integers) = items.iter().map(Value::as_integer).collect::<Option<Vec<_>>>().as_mut()
    {
        integers.sort_unstable();
        return Ok(integers.iter().map(|&integer| Value::from(integer)).collect());
    }
    if let Some([a, b]) = items.array_windows().find(|[a, b]| a.compare(b).is_none()) {
        let (a, b) = (a.describe(), b.describe());
        return Err(Fault::type_error(format!(
            "`sort` cannot compare {a} with {b} in `lst`; `sortWithComparator` takes any order"
        )));
    }
    items.sort_by(|a, b| a.compare(b).unwrap_or(Ordering::Equal));
    Ok(items.into_iter().collect())
}

fn flatten(call: &mut Call) -> Outcome {
    let lists = call.take_list_or_empty(0)?;
    fitting(lists.iter().map(|item| item.as_list().map_or(1, List::len)).sum())?;
    let mut flat = List::new();
    for item in lists.iter() {
        match item.as_list() {
            Some(inner) => flat.extend(inner.iter().cloned()),
            None => flat.push(item.clone()),
        }
    }
    Ok(flat.into())
}

fn index_of(call: &mut Call) -> Outcome {
    let list = call.take_list_or_empty(0)?;
    let found = (call.size(2)?..list.len()).find(|&index| list.get(index) == Some(call.get(1)));
    Ok(found.map_or((-1).into(), Value::from))
}

fn shuffle(call: &mut Call) -> Outcome {
    let mut items = items(call)?;
    fastrand::shuffle(&mut items);
    Ok(items.into_iter().collect())
}
