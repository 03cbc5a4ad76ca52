//! Says where names are declared and which can be seen, for editors, `slug doc` and the REPL.
//!
//! It runs the same passes as the compiler, on whatever the parser could make of the text, so it
//! also answers for code that is half typed.
//!
//! ```text
//! import slug.json.{decode}
//! decode(text)                   at `decode`:   fn decode(@str jsonStr)   in slug/json.slug
//! ```

mod complete;
mod index;
mod signature;

use std::cell::RefCell;
use std::rc::Rc;

pub use complete::Suggestion;
use index::{Index, Meaning};
use rustc_hash::{FxHashMap, FxHashSet};
use slug_syntax::{Name, Source, Span};

use crate::resolve::{BindingId, Home};
use crate::{Compiler, Loader};

/// A declaration of a name, or a whole module. A name with overloads has several.
#[derive(Clone)]
#[non_exhaustive]
pub struct Definition {
    pub name: Name,
    pub kind: DefinitionKind,
    /// `None` for a built-in function.
    pub source: Option<Rc<Source>>,
    /// The name where it is declared.
    pub span: Span,
    /// The whole declaration.
    pub extent: Span,
    /// One line of Slug, such as `fn pad(@str text, width = 8)`.
    pub signature: String,
    pub doc: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Module,
    Function,
    Schema,
    Constant,
    Variable,
}

/// Keeps what it has learned of each source, so make a new one when a file has changed.
pub struct Navigator {
    loader: Rc<dyn Loader>,
    compiler: Compiler,
    builtins: Rc<Source>,
    /// Each index keeps its source alive, so an address is never that of another.
    indexes: RefCell<FxHashMap<*const Source, Rc<Index>>>,
}

/// A binding of some module.
type Variable = (Rc<Index>, BindingId);

impl Navigator {
    pub fn new(loader: Rc<dyn Loader>) -> Self {
        Self {
            compiler: Compiler::new(loader.clone()),
            loader,
            builtins: Rc::new(Source::new("<built-in>", include_str!("builtins.slug"))),
            indexes: RefCell::default(),
        }
    }

    /// The module itself, with the doc comment that opens it.
    pub fn module(&self, name: &str, source: &Rc<Source>) -> Definition {
        Definition {
            name: name.into(),
            kind: DefinitionKind::Module,
            source: Some(source.clone()),
            span: Span::default(),
            extent: Span::from(0..source.text().len()),
            signature: format!("import {name}"),
            doc: self.index(source).doc.clone(),
        }
    }

    /// What a module declares at its top level, in source order.
    pub fn declarations(&self, source: &Rc<Source>) -> Vec<Definition> {
        let index = self.index(source);
        let mut all: Vec<_> = index.top_level().flat_map(|id| index.declarations(id)).collect();
        all.sort_by_key(|definition| definition.span);
        all
    }

    /// Each export of a module with its definitions, which may lie in other modules.
    pub fn exports(&self, source: &Rc<Source>) -> Vec<(Name, Vec<Definition>)> {
        let index = self.index(source);
        let export = |id| (index.bindings[id].name.clone(), self.follow(vec![(index.clone(), id)]));
        index.top_level().filter(|&id| index.bindings[id].exported).map(export).collect()
    }

    /// The name at an offset, or just before it, and what it stands for.
    pub fn definitions(&self, source: &Rc<Source>, offset: u32) -> Option<(Span, Vec<Definition>)> {
        let index = self.index(source);
        let (span, meaning) = index.meaning_at(offset)?;
        let definitions = match meaning {
            Meaning::Use(id) | Meaning::Declaration(id) => self.follow(vec![(index.clone(), *id)]),
            Meaning::Export(modules, name) => {
                let exports = modules.iter().filter_map(|it| self.export(it, name, source));
                self.follow(exports.collect())
            }
            Meaning::Module(name) => vec![self.module(name, &self.loader.find(name, source).ok()?)],
            Meaning::Text => Vec::new(),
        };
        (!definitions.is_empty()).then_some((span, definitions))
    }

    fn index(&self, source: &Rc<Source>) -> Rc<Index> {
        let make = || Rc::new(Index::new(&self.compiler, source));
        self.indexes.borrow_mut().entry(Rc::as_ptr(source)).or_insert_with(make).clone()
    }

    fn export(&self, module: &str, name: &str, importer: &Source) -> Option<Variable> {
        let index = self.index(&self.loader.find(module, importer).ok()?);
        let id = *index.exports.get(name)?;
        Some((index, id))
    }

    fn builtin(&self, name: &str) -> Option<Definition> {
        let index = self.index(&self.builtins);
        let definition = index.declarations(*index.exports.get(name)?).next()?;
        Some(Definition { source: None, ..definition })
    }

    /// The declarations of some variables, and of all that they import, however indirectly.
    fn follow(&self, mut waiting: Vec<Variable>) -> Vec<Definition> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        waiting.reverse();
        while let Some((index, id)) = waiting.pop() {
            if !seen.insert((Rc::as_ptr(&index), id)) {
                continue;
            }
            let (binding, source) = (&index.bindings[id], &index.source);
            if binding.home == Home::Builtin {
                found.extend(self.builtin(&binding.name));
            }
            if let Some([name]) = index.modules.get(&id).map(|names| &names[..])
                && let Ok(module) = self.loader.find(name, source)
            {
                found.push(self.module(name, &module));
                continue;
            }
            // Only functions add to what was imported. Anything else replaces it.
            if index.declarations(id).all(|it| it.kind == DefinitionKind::Function) {
                let imports = binding.imports.iter().rev();
                waiting.extend(imports.filter_map(|(from, name)| self.export(from, name, source)));
            }
            found.extend(index.declarations(id));
        }
        found
    }
}
