//! Compiles each module when it is first imported, and runs its body once.

use std::cell::{self, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use slug_passes::cps::{self, FunctionId, Origin};
use slug_passes::{Compiler, Loader};
use slug_syntax::{Name, Source};

use super::live::live_map;
use super::module::State;
use super::session::Session;
use super::{Cell, Declaration, Module, Project};
use crate::host::{Registry, Step};
use crate::tasks::Loading;
use crate::{Fault, Machine, Value};

pub(crate) struct Modules {
    pub(crate) compiler: Compiler,
    registry: Registry,
    by_source: RefCell<FxHashMap<*const Source, &'static Module>>,
    /// Modules that are known by name alone, and are not searched for.
    by_name: RefCell<FxHashMap<Name, &'static Module>>,
    live_maps: RefCell<FxHashMap<Vec<*const Module>, Value>>,
    entry: cell::Cell<Option<&'static Module>>,
    pub(crate) session: Session,
}

impl Modules {
    pub(crate) fn new(compiler: Compiler, registry: Registry) -> Modules {
        Modules {
            compiler,
            registry,
            by_source: RefCell::default(),
            by_name: RefCell::default(),
            live_maps: RefCell::default(),
            entry: None.into(),
            session: Session::default(),
        }
    }

    pub(crate) fn add(&self, name: &str, source: Rc<Source>, code: cps::Module) -> &'static Module {
        self.keep(Module::new(name, source, code, self.registry, |_| None))
    }

    fn keep(&self, module: &'static Module) -> &'static Module {
        self.by_source.borrow_mut().insert(Rc::as_ptr(&module.source), module);
        module
    }

    pub(crate) fn add_by_name(
        &self,
        name: &str,
        source: Rc<Source>,
        code: cps::Module,
    ) -> &'static Module {
        let module = self.add(name, source, code);
        self.by_name.borrow_mut().insert(name.into(), module);
        module
    }

    pub(crate) fn add_input(&self, source: Rc<Source>, code: cps::Module) -> &'static Module {
        self.keep(Module::new("repl", source, code, self.registry, |cell| {
            (cell.origin != Origin::Inner).then(|| self.session.cell(&cell.name))
        }))
    }

    pub(crate) fn entry(&self) -> Option<&'static Module> {
        self.entry.get()
    }

    pub(crate) fn set_entry(&self, module: &'static Module) {
        self.entry.set(Some(module));
    }

    /// The declarations, in any module, that gave a name to this function.
    pub(crate) fn declarations_holding(&self, function: &Value) -> Vec<&'static Declaration> {
        let modules = self.by_source.borrow();
        let cells = modules.values().flat_map(|module| module.named_cells());
        let mut found: Vec<_> = cells
            .flat_map(|(_, cell)| cell.declarations())
            .filter(|declaration| declaration.function.as_ref() == Some(function))
            .collect();
        found.sort_by_key(|declaration| (&declaration.module.name, declaration.source.span));
        found
    }

    /// Whether some module has a declaration or an import for this cell.
    pub(super) fn declares(&self, cell: &Cell) -> bool {
        let modules = self.by_source.borrow();
        let mut cells = modules.values().flat_map(|module| module.named_cells());
        cells.any(|(_, named)| std::ptr::eq(named, cell))
    }
}

/// Marks a module as failed unless its body finishes.
struct Attempt {
    module: &'static Module,
    _loading: Loading,
}

impl Drop for Attempt {
    fn drop(&mut self) {
        if self.module.state.get() == State::Loading {
            self.module.state.set(State::Failed);
        }
    }
}

impl Machine {
    /// The module that an import names, compiled but perhaps not yet run.
    pub(crate) fn find(
        &self,
        name: &str,
        importer: Option<&Module>,
    ) -> Result<&'static Module, Fault> {
        let named = self.modules.by_name.borrow().get(name).copied();
        if let Some(module) = named.filter(|_| !importer.is_some_and(Module::is_library)) {
            return Ok(module);
        }
        let source = match importer {
            Some(importer) => self.project.find(name, &importer.source),
            None => self.project.find(name, &Source::new("", "")),
        };
        self.compiled(name, source.map_err(|message| import_failure(&message))?)
    }

    /// A module of the library that is built in, even if the project has replaced it.
    pub(crate) fn find_built_in(&self, name: &str) -> Result<&'static Module, Fault> {
        let source = self.project.find(name, &Project::library_source(name, ""));
        self.compiled(name, source.map_err(|message| import_failure(&message))?)
    }

    fn compiled(&self, name: &str, source: Rc<Source>) -> Result<&'static Module, Fault> {
        if let Some(module) = self.modules.by_source.borrow().get(&Rc::as_ptr(&source)) {
            return Ok(module);
        }
        let code = self.modules.compiler.compile(&source).map_err(|diagnostics| {
            let reports: String =
                diagnostics.iter().take(10).map(|it| it.render(&source, false)).collect();
            import_failure(&format!("the module `{name}` does not compile\n{}", reports.trim_end()))
        })?;
        Ok(self.modules.add(name, source, code))
    }

    /// Runs a file as a module, and gives a name by which `import` then finds it.
    pub(crate) fn load_file(&self, path: &Path) -> Result<Step, Fault> {
        let source = self.project.read(path).map_err(Fault::host)?;
        let mut name = self.project.name_of(path);
        let module = self.compiled(&name, source)?;
        let mut by_name = self.modules.by_name.borrow_mut();
        if by_name.get(&*name).is_some_and(|&other| !std::ptr::eq(other, module)) {
            name = path.display().to_string();
        }
        by_name.insert(name.as_str().into(), module);
        Ok(self.load(module)?.then(|_, _| Ok(Step::done(name))))
    }

    /// Loads each module in turn, and gives `nil`.
    pub(crate) fn load_all(
        &self,
        mut names: Vec<Name>,
        importer: Option<&'static Module>,
    ) -> Result<Step, Fault> {
        while !names.is_empty() {
            let module = self.find(&names.remove(0), importer)?;
            if module.state.get() != State::Loaded {
                let loading = self.load(module)?;
                return Ok(loading.then(move |call, _| call.machine.load_all(names, importer)));
            }
        }
        Ok(Step::done(Value::NIL))
    }

    pub(crate) fn load(&self, module: &'static Module) -> Result<Step, Fault> {
        let own = self.tasks.loading();
        own.iter().for_each(|waiting| waiting.awaited.set(None));
        match module.state.get() {
            State::Unloaded => self.run_body(module),
            State::Failed => {
                let name = &module.name;
                Err(import_failure(&format!(
                    "the module `{name}` failed when it was first imported"
                )))
            }
            State::Loading if !self.is_cycle(module, &own) => {
                // Another task is running its body.
                own.iter().for_each(|waiting| waiting.awaited.set(Some(module)));
                let pause = Step::sleep(Duration::from_millis(1));
                Ok(pause.then(move |call, _| call.machine.load(module)))
            }
            State::Loading | State::Loaded => Ok(Step::done(Value::NIL)),
        }
    }

    /// Whether the module cannot finish loading before one of these does.
    fn is_cycle(&self, module: &'static Module, own: &[&'static Module]) -> bool {
        let awaited = std::iter::successors(Some(module), |module| module.awaited.get());
        let mut awaited = awaited.take(self.modules.by_source.borrow().len());
        awaited.any(|module| own.iter().any(|&own| std::ptr::eq(own, module)))
    }

    /// Gives the value of the module's last statement.
    pub(crate) fn run_body(&self, module: &'static Module) -> Result<Step, Fault> {
        module.state.set(State::Loading);
        let attempt = Attempt { module, _loading: self.tasks.begin_loading(module) };
        Ok(Step::call(module.thunk(FunctionId(0))?, Vec::new()).then(move |_, value| {
            let attempt = attempt;
            attempt.module.state.set(State::Loaded);
            Ok(Step::done(value))
        }))
    }

    /// What `import(names…)` gives, once they are loaded.
    pub(crate) fn exports_of(
        &self,
        names: &[Name],
        importer: Option<&Module>,
    ) -> Result<Value, Fault> {
        let modules =
            names.iter().map(|name| self.find(name, importer)).collect::<Result<Vec<_>, _>>()?;
        let key = modules.iter().map(|&module| std::ptr::from_ref(module)).collect();
        let mut live_maps = self.modules.live_maps.borrow_mut();
        Ok(live_maps.entry(key).or_insert_with(|| live_map(&modules)).clone())
    }
}

fn import_failure(message: &str) -> Fault {
    Fault::of_host("import", message)
}
