//! A compiled module, and the run-time things that it makes on demand.

use std::cell::{self, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use slug_passes::cps::{self, CellId, FunctionId, LayoutId, Op, Origin};
use slug_syntax::{Name, Source};

use super::{Cell, Project};
use crate::code::{Body, Parameter, Prototype, forever};
use crate::host::Registry;
use crate::value::{Layout, Schema, Value};
use crate::{Fault, builtins, tasks};

pub(crate) struct Module {
    pub(crate) name: Name,
    pub(crate) source: Rc<Source>,
    pub(crate) code: cps::Module,
    pub(super) state: cell::Cell<State>,
    /// The module that this one's body is waiting for another task to load.
    pub(super) awaited: cell::Cell<Option<&'static Module>>,
    cells: Box<[&'static Cell]>,
    exports: FxHashMap<Name, &'static Cell>,
    prototypes: Box<[OnceCell<&'static Prototype>]>,
    layouts: Box<[OnceCell<&'static Layout>]>,
    star_imports: RefCell<Vec<&'static Module>>,
    registry: Registry,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Unloaded,
    Loading,
    Loaded,
    Failed,
}

/// By cell: how many declarations and imports will fill it, or `None` if it can change at any time.
fn changes(code: &cps::Module) -> Vec<Option<u32>> {
    let mut changes = vec![Some(0); code.cells.len()];
    for (index, function) in code.functions.iter().enumerate() {
        let cps::Body::Code(body) = &function.body else { continue };
        for step in body.iter().flat_map(|continuation| &continuation.steps) {
            if let Op::DeclareCell(cell, ..) | Op::ImportCell(cell, ..) | Op::SetCell(cell, _) =
                step.op
            {
                let runs_once = index == 0 && !matches!(step.op, Op::SetCell(..));
                let count = &mut changes[cell.0 as usize];
                *count = count.filter(|_| runs_once).map(|count| count + 1);
            }
        }
    }
    changes
}

impl Module {
    /// `shared` gives the cells that it has in common with earlier inputs of a session.
    pub(super) fn new(
        name: &str,
        source: Rc<Source>,
        code: cps::Module,
        registry: Registry,
        mut shared: impl FnMut(&cps::Cell) -> Option<&'static Cell>,
    ) -> &'static Module {
        let make =
            |(cell, changes)| shared(cell).unwrap_or_else(|| Cell::new(cell.name.clone(), changes));
        let cells: Box<[_]> = code.cells.iter().zip(changes(&code)).map(make).collect();
        let exported = code.cells.iter().zip(&cells).filter(|(declared, _)| declared.exported);
        forever(Module {
            name: name.into(),
            source,
            state: State::Unloaded.into(),
            awaited: None.into(),
            exports: exported.map(|(declared, &cell)| (declared.name.clone(), cell)).collect(),
            cells,
            prototypes: vec![OnceCell::new(); code.functions.len()].into(),
            layouts: vec![OnceCell::new(); code.layouts.len()].into(),
            star_imports: RefCell::default(),
            code,
            registry,
        })
    }

    pub(crate) fn is_library(&self) -> bool {
        Project::is_library(&self.source)
    }

    pub(crate) fn cell(&self, id: CellId) -> &'static Cell {
        self.cells[id.0 as usize]
    }

    /// The cells of its top-level names, in order, each with what the compiler says of it.
    pub(crate) fn named_cells(&self) -> impl Iterator<Item = (&cps::Cell, &'static Cell)> {
        let cells = self.code.cells.iter().zip(self.cells.iter().copied());
        cells.filter(|(declared, _)| matches!(declared.origin, Origin::Declared | Origin::Imported))
    }

    pub(crate) fn exports(&self) -> impl Iterator<Item = &'static Cell> {
        self.named_cells().filter(|(declared, _)| declared.exported).map(|(_, cell)| cell)
    }

    pub(crate) fn export(&self, name: &str) -> Result<&'static Cell, Fault> {
        let missing = || {
            Fault::new("MatchError", format!("the module `{}` does not export `{name}`", self.name))
        };
        self.exports.get(name).copied().ok_or_else(missing)
    }

    pub(crate) fn note_star_import(&self, module: &'static Module) {
        self.star_imports.borrow_mut().push(module);
    }

    /// Every top-level name that is bound by now, perhaps more than once.
    pub(crate) fn scope(&self) -> Vec<&'static Cell> {
        let star_imports = self.star_imports.borrow();
        let imported = star_imports.iter().flat_map(|module| module.exports());
        let own = self.named_cells().map(|(_, cell)| cell);
        own.chain(imported).filter(|cell| cell.is_filled()).collect()
    }

    pub(crate) fn binds(&self, name: &str) -> bool {
        self.scope().iter().any(|cell| &*cell.name == name)
    }

    /// A file under a `slug` folder is a module of a standard library, even when it is run or
    /// tested by its path, and so has another name.
    fn library_name(&self) -> Option<String> {
        let path = std::path::absolute(self.source.path()).ok()?.with_extension("");
        let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
        Some(parts[parts.iter().rposition(|part| part == "slug")?..].join("."))
    }

    /// Fails for a foreign function that the host does not have.
    pub(crate) fn prototype(&'static self, id: FunctionId) -> Result<&'static Prototype, String> {
        let (slot, function) =
            (&self.prototypes[id.0 as usize], &self.code.functions[id.0 as usize]);
        if let Some(prototype) = slot.get() {
            return Ok(prototype);
        }
        let name = function.name.as_deref();
        let body = match &function.body {
            cps::Body::Code(body) => Body::Code(function, body),
            cps::Body::Foreign => {
                let (module, name) = (&*self.name, name.unwrap_or_default());
                let find = |module: &str| {
                    builtins::foreign(module, name).or_else(|| (self.registry)(module, name))
                };
                let found = find(module).or_else(|| find(&self.library_name()?));
                let missing = || format!("there is no host function `{module}.{name}`");
                Body::Host(found.ok_or_else(missing)?)
            }
        };
        let parameters =
            function.parameters.iter().map(|parameter| Parameter::new(parameter, self)).collect();
        Ok(slot.get_or_init(|| {
            Prototype::new(name, parameters, function.variadic, Some((self, function.span)), body)
        }))
    }

    /// A function that captures nothing: the module's body, a default, or a tag's arguments.
    pub(crate) fn thunk(&'static self, id: FunctionId) -> Result<Value, Fault> {
        Ok(Value::closure(self.prototype(id).map_err(Fault::host)?, std::iter::empty()))
    }

    pub(crate) fn is_body(&self, prototype: &Prototype) -> bool {
        self.prototypes[0].get().is_some_and(|&body| std::ptr::eq(body, prototype))
    }

    pub(crate) fn layout(&'static self, id: LayoutId) -> &'static Layout {
        let layout = &self.code.layouts[id.0 as usize];
        self.layouts[id.0 as usize].get_or_init(|| {
            let fields = layout.fields.iter().map(|field| Parameter::new(field, self)).collect();
            Layout::register(layout.name.to_string(), fields)
        })
    }

    /// The runtime's own schema, where `slug.channel` declares `Full` or `Empty`.
    pub(crate) fn channel_schema(&self, id: LayoutId) -> Option<Schema> {
        tasks::channel_schema(&self.code.layouts[id.0 as usize].name).filter(|_| {
            &*self.name == tasks::CHANNEL_MODULE
                || self.library_name().is_some_and(|name| name == tasks::CHANNEL_MODULE)
        })
    }
}
