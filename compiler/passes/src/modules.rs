//! The sources that a compiler has read, and what each exports.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use slug_syntax::{Diagnostic, Name, Source, Span};

use crate::desugar::{self, desugar};
use crate::resolve::survey::{self, LiteralImport};

/// Finds the source of a module.
pub trait Loader {
    /// Gives the same `Rc` each time for the same file. The error is a message, ready to show.
    fn find(&self, module: &str, importer: &Source) -> Result<Rc<Source>, String>;

    /// The modules of the standard library, in which the checker looks for an unknown name.
    fn library(&self) -> Vec<&str> {
        Vec::new()
    }

    /// The project's modules that a half-typed or misspelt name may stand for.
    fn modules_near(&self, _name: &str) -> Vec<String> {
        Vec::new()
    }
}

/// Of several modules that export a name, these are the likeliest to be meant.
const EVERYDAY: [&str; 3] = ["slug.std", "slug.string", "slug.list"];

/// One source, taken as far as it can go without looking at any other.
pub(crate) struct Unit {
    pub source: Rc<Source>,
    /// The tree, or the syntax errors.
    pub program: Result<desugar::Program, Vec<Diagnostic>>,
    /// What desugaring had to say.
    pub diagnostics: Vec<Diagnostic>,
    pub comments: Vec<Span>,
    interface: OnceCell<Interface>,
}

#[derive(Default)]
struct Interface {
    names: Vec<Name>,
    /// The modules all of whose exports it passes on.
    forwards: Vec<Name>,
}

pub(crate) struct Modules {
    loader: Rc<dyn Loader>,
    /// Each unit keeps its source alive, so an address is never that of another.
    units: RefCell<FxHashMap<*const Source, Rc<Unit>>>,
}

impl Modules {
    pub fn new(loader: Rc<dyn Loader>) -> Self {
        Self { loader, units: RefCell::default() }
    }

    pub fn unit(&self, source: &Rc<Source>) -> Rc<Unit> {
        let mut units = self.units.borrow_mut();
        if units.len().is_power_of_two() && !units.contains_key(&Rc::as_ptr(source)) {
            // Nobody can ask again for a source that only its unit holds.
            units.retain(|_, unit| Rc::strong_count(&unit.source) > 1);
        }
        units.entry(Rc::as_ptr(source)).or_insert_with(|| Rc::new(Unit::read(source))).clone()
    }

    pub fn find(&self, module: &str, importer: &Source) -> Result<Rc<Unit>, String> {
        self.loader.find(module, importer).map(|source| self.unit(&source))
    }

    /// The library modules that themselves export a name, `slug.std` first.
    pub fn library_exporters(&self, name: &Name, importer: &Source) -> Vec<&str> {
        let mut modules = self.loader.library();
        let has_it = |unit: Rc<Unit>| unit.interface().names.contains(name);
        let mentions_it = |source: &Rc<Source>| source.text().contains(&**name);
        modules.retain(|module| {
            let source = self.loader.find(module, importer).ok().filter(mentions_it);
            source.is_some_and(|source| has_it(self.unit(&source)))
        });
        modules.sort_by_key(|module| {
            EVERYDAY.iter().position(|it| it == module).unwrap_or(usize::MAX)
        });
        modules
    }

    /// The names that a module exports, sorted. One that cannot be found or parsed has none.
    pub fn exports(&self, module: &str, importer: &Source) -> Rc<[Name]> {
        let (mut names, mut seen) = (BTreeSet::new(), FxHashSet::default());
        let mut waiting: Vec<_> = self.find(module, importer).into_iter().collect();
        while let Some(unit) = waiting.pop() {
            if seen.insert(Rc::as_ptr(&unit.source)) {
                let Interface { names: own, forwards } = unit.interface();
                names.extend(own.iter().cloned());
                waiting.extend(forwards.iter().flat_map(|module| self.find(module, &unit.source)));
            }
        }
        names.into_iter().collect()
    }
}

impl Unit {
    fn read(source: &Rc<Source>) -> Self {
        let (parsed, mut diagnostics) = (slug_syntax::parse(source), Vec::new());
        let program = match parsed.diagnostics.iter().any(Diagnostic::is_error) {
            true => Err(parsed.diagnostics),
            false => Ok(desugar(&parsed.module, &mut diagnostics)),
        };
        let comments = parsed.comments.iter().map(|comment| comment.span).collect();
        Self { source: source.clone(), program, diagnostics, comments, interface: OnceCell::new() }
    }

    fn interface(&self) -> &Interface {
        self.interface.get_or_init(|| self.program.as_ref().map(interface).unwrap_or_default())
    }
}

fn interface(program: &desugar::Program) -> Interface {
    let mut declarations = Vec::new();
    if let Some(block) = &program.module.body.body {
        survey::in_block(block, &mut |declaration, _| declarations.push(declaration));
    }
    let marks_exports = declarations.iter().any(|it| it.is_marked_for_export());
    let mut interface = Interface::default();
    for declaration in declarations {
        let marked = declaration.is_marked_for_export();
        match LiteralImport::of(declaration, program.hides_import) {
            Some(LiteralImport { modules, names: None }) if marked => {
                interface.forwards.extend(modules.into_iter().map(|module| module.name));
            }
            import if marked || (import.is_none() && !marks_exports) => {
                declaration.target.each_name(|name| interface.names.push(name.name.clone()));
            }
            _ => {}
        }
    }
    interface
}
