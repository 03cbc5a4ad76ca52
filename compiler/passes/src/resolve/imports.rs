//! Imports whose names are known before running.

use std::rc::Rc;

use slug_syntax::ast::Ident;
use slug_syntax::{Name, Span};

use super::Resolver;
use super::bindings::{BindingId, How, Site};
use super::scope::Scope;
use super::survey::LiteralImport;
use crate::desugar::Desugared;
use crate::tree::{Declaration, Keyword, Target};

pub(crate) struct Import {
    pub keyword: Keyword,
    pub modules: Vec<Ident>,
    /// Each export that was asked for, with its local name; `None` for `{*}`.
    pub names: Option<Vec<(Ident, Ident)>>,
    /// In the order of the modules, so that the first one wins.
    pub links: Vec<Link>,
    /// What it binds, even if no module exports it.
    pub bindings: Vec<BindingId>,
    /// The names asked for that none of the modules exports.
    pub missing: Vec<Ident>,
    pub top_level: bool,
}

/// One export that a binding follows.
pub(crate) struct Link {
    pub binding: BindingId,
    pub module: Name,
    pub export: Name,
    /// The local name, or for `{*}` the module.
    pub span: Span,
}

impl Resolver<'_> {
    pub(super) fn imported_names(&self, import: &LiteralImport) -> Vec<Name> {
        match &import.names {
            Some(names) => names.iter().map(|(_, local)| local.name.clone()).collect(),
            None => {
                import.modules.iter().flat_map(|it| (self.exports)(&it.name).to_vec()).collect()
            }
        }
    }

    pub(super) fn import(
        &mut self,
        LiteralImport { modules, names }: LiteralImport,
        declaration: &Declaration<Desugared>,
        scope: &Scope,
    ) -> Rc<Import> {
        let exports: Vec<_> = modules.iter().map(|module| (self.exports)(&module.name)).collect();
        let offers = |exports: &[Name], name: &Ident| exports.binary_search(&name.name).is_ok();
        let star = match &declaration.target {
            Target::Pattern(pattern, ()) => pattern.span,
            Target::Name(_) => declaration.value.span,
        };
        let mut links = Vec::new();
        for (module, exports) in modules.iter().zip(&exports) {
            let pairs: Vec<_> = match &names {
                None => exports.iter().map(|name| (name, name, module.span)).collect(),
                Some(names) => {
                    let offered = names.iter().filter(|(export, _)| offers(exports, export));
                    offered.map(|(export, local)| (&export.name, &local.name, local.span)).collect()
                }
            };
            for (export, local, span) in pairs {
                let Some(binding) = self.own(local, scope) else { continue };
                self.bindings[binding].imports.push((module.name.clone(), export.clone()));
                links.push(Link {
                    binding,
                    module: module.name.clone(),
                    export: export.clone(),
                    span,
                });
                if names.is_none() {
                    self.note_import(binding, star, How::ImportedByStar, declaration, scope);
                }
            }
        }
        let mut missing = Vec::new();
        let mut bindings: Vec<_> = links.iter().map(|link| link.binding).collect();
        for (export, local) in names.iter().flatten() {
            if let Some(binding) = self.own(&local.name, scope) {
                bindings.push(binding);
                self.note_import(binding, local.span, How::ImportedByName, declaration, scope);
            }
            if !exports.iter().any(|exports| offers(exports, export)) {
                missing.push(export.clone());
            }
        }
        let (keyword, top_level) = (declaration.keyword, scope.is_top_level());
        Rc::new(Import { keyword, modules, names, links, bindings, missing, top_level })
    }

    fn note_import(
        &mut self,
        binding: BindingId,
        span: Span,
        how: How,
        declaration: &Declaration<Desugared>,
        scope: &Scope,
    ) {
        let binding = &mut self.bindings[binding];
        binding.exported |= scope.is_top_level() && declaration.is_marked_for_export();
        // A declaration wins over an import, so a later import does not change what may be assigned.
        if binding.declarations == 0 {
            binding.sites.push(Site { span, keyword: declaration.keyword, how });
        }
    }
}
