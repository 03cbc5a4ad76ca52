//! How names are shown once they have a meaning.

use slug_syntax::Sexp;

use super::{Binder, BindingId, Bindings, Candidate, Frame, Home, Linked, Nature};
use super::{Program, Reference, Resolved};
use crate::tree::{Naming, Pattern, Phase, Printer, Show};

pub(crate) fn dump(program: &Program<Resolved>) -> Sexp {
    Printer::print(Names::with_meanings(&program.bindings), &program.module)
}

/// The style of every dump from this pass on.
pub(crate) struct Names<'a> {
    bindings: &'a Bindings,
    /// The locals that have been shown, each with its number; `None` if names are shown bare.
    locals: Option<rustc_hash::FxHashMap<BindingId, usize>>,
}

impl<'a> Names<'a> {
    pub fn bare(bindings: &'a Bindings) -> Self {
        Self { bindings, locals: None }
    }

    fn with_meanings(bindings: &'a Bindings) -> Self {
        Self { bindings, locals: Some(Default::default()) }
    }
}

impl Printer<Names<'_>> {
    pub fn binding(&mut self, id: BindingId) -> Sexp {
        let binding = &self.style.bindings[id];
        if binding.nature != Nature::Named {
            return self.temporary(id.0);
        }
        let Some(locals) = &mut self.style.locals else { return Sexp::atom(&binding.name) };
        let next = locals.len();
        let meaning = match binding.home {
            Home::Local(_) => locals.entry(id).or_insert(next).to_string(),
            Home::TopLevel => "cell".into(),
            Home::Builtin => "builtin".into(),
            Home::Unbound => "unbound".into(),
        };
        Sexp::atom(format_args!("{}@{meaning}", binding.name))
    }
}

impl<P: Phase<Use = Reference, Binder = Binder, Linked = Linked>> Naming<P> for Names<'_> {
    fn variable(printer: &mut Printer<Self>, reference: &Reference) -> Sexp {
        if reference.first.is_empty() || printer.style.locals.is_none() {
            return printer.binding(reference.binding);
        }
        let candidate = |candidate: &Candidate| match *candidate {
            Candidate::Later(binding) => Sexp::node("later", [printer.binding(binding)]),
            Candidate::Opened(map) => Sexp::node("opened", [printer.binding(map)]),
        };
        let first: Vec<_> = reference.first.iter().map(candidate).collect();
        Sexp::node("first-of", first.into_iter().chain([printer.binding(reference.binding)]))
    }

    fn binder(printer: &mut Printer<Self>, binder: &Binder) -> Sexp {
        printer.binding(binder.binding)
    }

    fn linked(printer: &mut Printer<Self>, linked: &Linked, operands: Vec<Sexp>) -> Sexp {
        let import = match linked {
            Linked::Import(import) => import,
            Linked::ErrorMap { name, .. } => {
                let name = Sexp::string(&printer.style.bindings[name.binding].name);
                return Sexp::node("error-map", [name].into_iter().chain(operands));
            }
        };
        let mut items = vec![Sexp::atom(import.keyword.text())];
        items.extend(import.modules.iter().map(|module| Sexp::string(&module.name)));
        match &import.names {
            None => items.push(Sexp::atom("*")),
            Some(names) => items.extend(names.iter().map(|(export, local)| {
                Sexp::node("as", [Sexp::string(&export.name), Sexp::atom(&local.name)])
            })),
        }
        Sexp::node("import", items)
    }
}

impl Show<Resolved> for Names<'_> {
    fn pattern(printer: &mut Printer<Self>, pattern: &Pattern<Resolved>) -> Sexp {
        printer.pattern(pattern)
    }

    fn frame(printer: &mut Printer<Self>, Frame { captures, .. }: &Frame) -> Option<Sexp> {
        let shown = captures.iter().map(|binding| printer.binding(*binding));
        (!captures.is_empty()).then(|| Sexp::node("captures", shown))
    }
}
