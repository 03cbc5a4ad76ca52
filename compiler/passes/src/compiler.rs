//! Runs the passes in order.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use slug_syntax::{Diagnostic, Name, Source};

use crate::cps::{self, Purpose};
use crate::modules::{Loader, Modules, Unit};
use crate::patterns::Decided;
use crate::resolve::{self, Inherited, Program, Resolved};
use crate::tail::{self, Tailed};
use crate::{desugar, patterns};

/// A stage of compilation whose result can be printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    Tokens,
    Ast,
    Desugar,
    Resolve,
    Tail,
    Patterns,
    Cps,
}

impl Pass {
    /// Every pass in order, with the name that `slug dump` knows it by.
    pub const ALL: [(&str, Pass); 7] = [
        ("tokens", Pass::Tokens),
        ("ast", Pass::Ast),
        ("desugar", Pass::Desugar),
        ("resolve", Pass::Resolve),
        ("tail", Pass::Tail),
        ("patterns", Pass::Patterns),
        ("cps", Pass::Cps),
    ];
}

/// Compiles sources, parsing each only once however often it is imported.
pub struct Compiler {
    pub(crate) modules: Modules,
}

type Outcome<T> = Result<T, Vec<Diagnostic>>;

impl Compiler {
    pub fn new(loader: Rc<dyn Loader>) -> Self {
        Self { modules: Modules::new(loader) }
    }

    /// Compiles a module. Its body returns the value of its last statement.
    pub fn compile(&self, source: &Rc<Source>) -> Outcome<cps::Module> {
        self.lower(source, Purpose::Module, None)
    }

    /// Compiles the entry module, whose defers run only after its tasks have ended.
    pub fn compile_script(&self, source: &Rc<Source>) -> Outcome<cps::Module> {
        self.lower(source, Purpose::Script, None)
    }

    /// Compiles an input to the REPL. Any of the `known` names may be declared again.
    pub fn compile_input(&self, source: &Rc<Source>, known: &[Inherited]) -> Outcome<cps::Module> {
        self.lower(source, Purpose::Input, Some(known))
    }

    /// The result of a pass as text, with a final line break.
    pub fn dump(&self, pass: Pass, source: &Rc<Source>) -> Outcome<String> {
        let unit = || self.modules.unit(source);
        let tree = match pass {
            Pass::Tokens => slug_syntax::dump::tokens(source)?,
            Pass::Ast => {
                let parsed = slug_syntax::parse(source);
                slug_syntax::dump::ast(unless(parsed.diagnostics, &parsed.module)?)
            }
            Pass::Desugar => desugar::dump(desugared(&unit())?),
            Pass::Resolve => {
                let mut errors = Vec::new();
                let resolved = self.resolve(desugared(&unit())?, source, None, &mut errors);
                resolve::dump(&unless(errors, resolved)?)
            }
            Pass::Tail => tail::dump(&self.mark(source, None)?),
            Pass::Patterns => patterns::dump(&patterns::decide(&self.mark(source, None)?)),
            Pass::Cps => self.compile(source)?.sexp(),
        };
        Ok(format!("{tree}\n"))
    }

    fn lower(
        &self,
        source: &Rc<Source>,
        purpose: Purpose,
        known: Option<&[Inherited]>,
    ) -> Outcome<cps::Module> {
        let decided = patterns::decide(&self.mark(source, known)?);
        Ok(cps::lower(&decided, purpose))
    }

    /// Runs every pass that can refuse a program.
    fn mark(&self, source: &Rc<Source>, known: Option<&[Inherited]>) -> Outcome<Program<Tailed>> {
        let (marked, errors) = self.mark_despite_errors(&self.modules.unit(source), known)?;
        unless(errors, marked)
    }

    /// The last tree and the errors on the way to it. Only syntax errors leave no tree.
    pub(crate) fn analyse(&self, unit: &Unit) -> Outcome<(Program<Decided>, Vec<Diagnostic>)> {
        let (marked, errors) = self.mark_despite_errors(unit, None)?;
        Ok((patterns::decide(&marked), errors))
    }

    fn mark_despite_errors(
        &self,
        unit: &Unit,
        known: Option<&[Inherited]>,
    ) -> Outcome<(Program<Tailed>, Vec<Diagnostic>)> {
        let program = unit.program.as_ref().map_err(Clone::clone)?;
        let mut errors = unit.diagnostics.clone();
        let resolved = self.resolve(program, &unit.source, known, &mut errors);
        let marked = tail::mark(&resolved, &mut errors);
        errors.sort_by_key(|error| error.span);
        Ok((marked, errors))
    }

    pub(crate) fn resolve(
        &self,
        program: &desugar::Program,
        source: &Source,
        known: Option<&[Inherited]>,
        errors: &mut Vec<Diagnostic>,
    ) -> Program<Resolved> {
        let asked = RefCell::new(FxHashMap::<Name, Rc<[Name]>>::default());
        let exports = |module: &Name| {
            let find = || self.modules.exports(module, source);
            asked.borrow_mut().entry(module.clone()).or_insert_with(find).clone()
        };
        resolve::resolve(program, &exports, known, errors)
    }
}

fn desugared(unit: &Unit) -> Outcome<&desugar::Program> {
    let program = unit.program.as_ref().map_err(Clone::clone)?;
    unless(unit.diagnostics.clone(), program)
}

fn unless<T>(errors: Vec<Diagnostic>, result: T) -> Outcome<T> {
    if errors.is_empty() { Ok(result) } else { Err(errors) }
}
