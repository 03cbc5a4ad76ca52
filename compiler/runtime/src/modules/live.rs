//! The map that `import` gives, whose entries follow the cells of the exports.

use rustc_hash::FxHashMap;

use super::{Cell, Module};
use crate::value::{Kind, Map, Value};

/// By symbol: the cells that a live map shows.
struct Shown(FxHashMap<u64, &'static Cell>);

/// The exports of these modules as one map, which follows their changes.
pub(super) fn live_map(modules: &[&'static Module]) -> Value {
    let (mut shown, mut in_order) = (FxHashMap::default(), Vec::new());
    for export in modules.iter().flat_map(|module| module.exports()) {
        let cell = shown.entry(Value::symbol(&export.name).word()).or_insert_with(|| {
            in_order.push(Cell::new(export.name.clone(), Some(0)));
            in_order[in_order.len() - 1]
        });
        cell.import(export);
    }
    let filled = in_order.iter().filter(|cell| cell.is_filled());
    let content =
        filled.map(|cell| (Value::symbol(&cell.name), cell.value.borrow().clone())).collect();
    let map = Value::from(Map::live(content, Value::new_object(Kind::Opaque, Shown(shown))));
    for cell in in_order {
        cell.map.get_or_init(|| map.clone());
    }
    map
}

/// The cell behind a key of a live map, even one that is not filled yet.
#[inline]
pub(crate) fn export_cell(map: &Value, key: &Value) -> Option<&'static Cell> {
    let Shown(cells) = map.slot_of(Kind::LiveMap, 1)?.object()?;
    key.as_symbol().and_then(|_| cells.get(&key.word()).copied())
}
