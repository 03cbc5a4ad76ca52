//! Module variables, and live imports.
//!
//! Reading is far more common than changing, so a change is pushed: each cell holds its whole current
//! value, and tells the cells that import it when that changes.

use std::cell::{self, OnceCell, RefCell};

use slug_passes::cps;
use slug_syntax::Name;

use super::Module;
use crate::code::forever;
use crate::value::Value;
use crate::{Fault, Machine, builtins};

/// Starts the message for a name that is bound nowhere.
pub(crate) const UNKNOWN_NAME: &str = "unknown name";

pub(crate) struct Cell {
    pub(crate) name: Name,
    pub(super) value: RefCell<Value>,
    /// How many declarations and imports are yet to run; `None` if it can change at any time.
    changes_left: cell::Cell<Option<u32>>,
    is_settled: cell::Cell<bool>,
    /// Whether anything below is in use, apart from `declarations`.
    is_linked: cell::Cell<bool>,
    /// What the module itself has declared, once there are imports to keep that apart from.
    own: RefCell<Value>,
    imports: RefCell<Vec<&'static Cell>>,
    importers: RefCell<Vec<&'static Cell>>,
    /// The live map that shows this cell.
    pub(super) map: OnceCell<Value>,
    declarations: RefCell<Vec<&'static Declaration>>,
}

/// A top-level declaration that has run.
pub(crate) struct Declaration {
    pub(crate) module: &'static Module,
    pub(crate) source: &'static cps::Declaration,
    /// The one function that it declared; `None` for data, which is not kept.
    pub(crate) function: Option<Value>,
    /// The arguments of each tag, once they have been asked for.
    pub(crate) tag_arguments: Box<[OnceCell<Value>]>,
}

impl Cell {
    pub(super) fn new(name: Name, changes: Option<u32>) -> &'static Cell {
        forever(Cell {
            name,
            value: Value::UNSET.into(),
            changes_left: changes.into(),
            is_settled: false.into(),
            is_linked: false.into(),
            own: Value::UNSET.into(),
            imports: RefCell::default(),
            importers: RefCell::default(),
            map: OnceCell::new(),
            declarations: RefCell::default(),
        })
    }

    pub(crate) fn is_filled(&self) -> bool {
        !self.value.borrow().is_unset()
    }

    #[inline(always)]
    pub(crate) fn get(&self, machine: &Machine) -> Result<Value, Fault> {
        let value = self.value.borrow().clone();
        if value.is_unset() { self.get_unfilled(machine) } else { Ok(value) }
    }

    #[cold]
    fn get_unfilled(&self, machine: &Machine) -> Result<Value, Fault> {
        // A function may run before the declaration that will hide a built-in.
        builtins::function(&self.name)
            .filter(|_| self.imports.borrow().is_empty())
            .ok_or_else(|| self.unfilled(machine))
    }

    fn unfilled(&self, machine: &Machine) -> Fault {
        let name = &self.name;
        if !self.imports.borrow().is_empty() {
            let loading = machine.tasks.loading();
            let exporter =
                loading.iter().position(|module| module.export(name).is_ok()).unwrap_or(0);
            let cycle = loading[exporter..].iter().chain(loading.get(exporter));
            let cycle = cycle.map(|module| &*module.name).collect::<Vec<_>>().join(" → ");
            let message =
                format!("`{name}` used before initialization (likely circular import)\n{cycle}");
            return Fault::new("NameError", message.trim_end());
        }
        if machine.modules.declares(self) {
            return Fault::used_too_early(&Value::symbol(name));
        }
        Fault::new("NameError", format!("{UNKNOWN_NAME} `{name}`"))
    }

    /// Its value, if that can never change again.
    pub(crate) fn settled_value(&self) -> Option<Value> {
        self.settle().then(|| self.value.borrow().clone())
    }

    fn settle(&self) -> bool {
        if !self.is_settled.get() && self.changes_left.get() == Some(0) && self.is_filled() {
            // Counting as changeable meanwhile ends the search in a cycle of imports.
            self.changes_left.set(None);
            self.is_settled.set(self.imports.borrow().iter().all(|source| source.settle()));
            self.changes_left.set(Some(0));
        }
        self.is_settled.get()
    }

    fn count_change(&self) {
        self.changes_left.set(self.changes_left.get().map(|left| left.saturating_sub(1)));
    }

    #[inline]
    pub(crate) fn assign(&'static self, value: Value, machine: &Machine) -> Result<(), Fault> {
        if !self.is_filled() {
            return Err(self.unfilled(machine));
        }
        if self.is_linked.get() {
            self.replace_own(value, true);
        } else {
            self.value.replace(value);
        }
        Ok(())
    }

    /// Replaces the value, if it is this very one and nothing imports it, and tells whether it did.
    pub(crate) fn exchange(&self, expected: &Value, new: Value) -> bool {
        let is_exchanged = !self.is_linked.get() && self.value.borrow().is_identical(expected);
        if is_exchanged {
            self.value.replace(new);
        }
        is_exchanged
    }

    pub(crate) fn declare(
        &'static self,
        value: Value,
        module: &'static Module,
        source: &'static cps::Declaration,
    ) {
        self.count_change();
        if self.is_session_val() {
            self.declarations.take();
            self.own.replace(Value::UNSET);
            self.value.replace(Value::UNSET);
        }
        let is_function = !value.overloads().is_empty();
        let tag_arguments = vec![OnceCell::new(); source.tags.len()].into();
        let function = is_function.then(|| value.clone());
        let declaration = forever(Declaration { module, source, function, tag_arguments });
        self.declarations.borrow_mut().push(declaration);
        if let Some(prototype) = value.prototype().filter(|it| it.is_within(module, source.span)) {
            prototype.declaration.get_or_init(|| declaration);
        }
        let earlier = if self.is_linked.get() { &self.own } else { &self.value };
        let declared = earlier.borrow().overloaded_with(value);
        if self.is_linked.get() {
            self.replace_own(declared, !is_function);
        } else {
            self.value.replace(declared);
        }
    }

    /// Whether a `val` of an interactive session holds it, which the next declaration replaces whole.
    pub(super) fn is_session_val(&self) -> bool {
        self.declarations.borrow().last().is_some_and(|last| last.source.is_session_val)
    }

    /// Forgets what it has declared and imported.
    pub(super) fn start_over(&'static self, value: Value) {
        self.declarations.take();
        self.link();
        self.replace_own(value, true);
    }

    pub(crate) fn declarations(&self) -> Vec<&'static Declaration> {
        self.declarations.borrow().clone()
    }

    /// The declarations behind its value: its own, or else those of what it imports.
    pub(crate) fn origins(&'static self) -> Vec<&'static Declaration> {
        let reached = self.reachable(|cell| {
            if cell.declarations.borrow().is_empty() {
                cell.imports.borrow().clone()
            } else {
                Vec::new()
            }
        });
        reached.into_iter().flat_map(Cell::declarations).collect()
    }

    /// The doc comments of the declarations that no later one has replaced.
    pub(crate) fn doc(&'static self) -> Option<String> {
        let (origins, value) = (self.origins(), self.value.borrow());
        let is_held =
            |function: &Value| value.overloads().iter().any(|it| it.is_identical(function));
        let standing = origins.iter().enumerate().filter(|(index, it)| match &it.function {
            Some(function) => function.overloads().iter().any(is_held),
            None => index + 1 == origins.len(),
        });
        let docs: Vec<_> = standing.filter_map(|(_, it)| it.source.doc.as_deref()).collect();
        (!docs.is_empty()).then(|| docs.join("\n\n"))
    }

    fn link(&self) {
        if !self.is_linked.replace(true) {
            self.own.replace(self.value.borrow().clone());
        }
    }

    #[inline(never)]
    fn replace_own(&'static self, value: Value, ends_imports: bool) {
        self.own.replace(value);
        if ends_imports {
            self.imports.borrow_mut().clear();
        }
        self.refresh_all();
    }

    pub(crate) fn import(&'static self, source: &'static Cell) {
        self.count_change();
        if std::ptr::eq(self, source) || source.is_among(&self.imports.borrow()) {
            return;
        }
        self.link();
        self.imports.borrow_mut().push(source);
        if !source.settle() && !self.is_among(&source.importers.borrow()) {
            source.link();
            source.importers.borrow_mut().push(self);
        }
        self.refresh_all();
    }

    fn is_among(&self, cells: &[&Cell]) -> bool {
        cells.iter().any(|&cell| std::ptr::eq(cell, self))
    }

    /// This cell and those that `next` leads to, nearest first.
    fn reachable(&'static self, next: impl Fn(&Cell) -> Vec<&'static Cell>) -> Vec<&'static Cell> {
        let mut reached = vec![self];
        for index in 0.. {
            let Some(&cell) = reached.get(index) else { break };
            for other in next(cell) {
                if !other.is_among(&reached) {
                    reached.push(other);
                }
            }
        }
        reached
    }

    fn refresh_all(&'static self) {
        if self.importers.borrow().is_empty() {
            return self.refresh();
        }
        // A cell may import this one by two ways of different lengths, so what changes is passed on again.
        let affected = self.reachable(|cell| cell.importers.borrow().clone());
        let relays =
            affected[1..].iter().filter(|cell| !cell.importers.borrow().is_empty()).count();
        (0..=relays).for_each(|_| affected.iter().for_each(|cell| cell.refresh()));
    }

    fn refresh(&self) {
        let imports = self.imports.borrow();
        let merge =
            |earlier: Value, source: &&Cell| earlier.imported_before(&source.value.borrow());
        let imported = imports.iter().fold(Value::UNSET, merge);
        let own = self.own.borrow().clone();
        let value = if own.is_unset() { imported } else { imported.overloaded_with(own) };
        if let Some(live) = self.map.get().filter(|_| !value.is_unset())
            && let Some(mut content) = live.as_map().cloned()
        {
            content.insert(Value::symbol(&self.name), value.clone());
            live.set_content(content.into());
        }
        self.value.replace(value);
    }
}
