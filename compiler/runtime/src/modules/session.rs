//! The top-level names of an interactive session, which all its inputs share.

use std::cell::RefCell;
use std::collections::BTreeMap;

use slug_passes::Inherited;
use slug_passes::cps::{CellId, Origin};
use slug_syntax::Name;

use super::{Cell, Module, export_cell};
use crate::Machine;

#[derive(Default)]
pub(crate) struct Session {
    cells: RefCell<BTreeMap<Name, &'static Cell>>,
}

impl Session {
    /// The cell of a name, which an input may use before a later one fills it.
    pub(super) fn cell(&self, name: &Name) -> &'static Cell {
        self.cells.borrow_mut().entry(name.clone()).or_insert_with(|| Cell::new(name.clone(), None))
    }

    pub(crate) fn bound_cell(&self, name: &str) -> Option<&'static Cell> {
        self.cells.borrow().get(name).copied().filter(|cell| cell.is_filled())
    }

    /// In alphabetical order.
    pub(crate) fn bound(&self) -> Vec<Inherited> {
        let cells = self.cells.borrow();
        let filled = cells.values().filter(|cell| cell.is_filled());
        filled.map(|it| Inherited { name: it.name.clone(), is_val: it.is_session_val() }).collect()
    }

    /// Makes a name of each key that a `{*}` of an input has bound, now that the keys are known.
    /// What the input itself declares wins.
    pub(crate) fn keep_opened(&self, input: &Module, machine: &Machine) {
        let cells = &input.code.cells;
        let declares = |name: &Name| {
            cells.iter().any(|cell| cell.origin == Origin::Declared && cell.name == *name)
        };
        let opened = (0..).zip(cells).filter(|(_, cell)| cell.is_opened_map());
        for map in opened.filter_map(|(id, _)| input.cell(CellId(id)).get(machine).ok()) {
            let mut entries: Vec<_> = map.as_map().into_iter().flat_map(|it| it.iter()).collect();
            // A symbol key wins over the string that spells it.
            entries.sort_by_key(|(key, _)| key.as_symbol().is_some());
            for (key, value) in entries {
                let name = key.as_symbol().or(key.as_str()).map(Name::from);
                let Some(name) = name.filter(|name| !declares(name)) else { continue };
                match export_cell(&map, key) {
                    Some(export) => self.cell(&name).import(export),
                    None => self.cell(&name).start_over(value.clone()),
                }
            }
        }
    }
}
