//! Modules that are missing or broken, exports that are missing, and imports that collide.

use slug_syntax::ast::Ident;
use slug_syntax::{Diagnostic, Name, Span};

use super::facts::{Definition, Shape};
use super::{Checker, did_you_mean, listed};
use crate::codes;
use crate::resolve::{Import, Link};

impl Checker<'_> {
    /// Tells whether the module can be loaded.
    pub(super) fn module(&mut self, module: &Name, span: Span) -> bool {
        let error = match self.knowledge.compiler.modules.find(module, self.source) {
            Err(problem) => {
                let message = format!("the module `{module}` is missing");
                Diagnostic::error(&codes::MISSING_MODULE, span, message).with_help(problem)
            }
            Ok(unit) => {
                self.imports.push(unit.source.clone());
                if self.knowledge.module(module, self.source).is_some_and(|facts| !facts.refused) {
                    return true;
                }
                let message = format!("the module `{module}` has a compile error");
                Diagnostic::error(&codes::BROKEN_MODULE, span, message)
                    .with_help(format!("mend {} first", unit.source.path()))
            }
        };
        self.diagnostics.push(error.with_label("this import would fail"));
        false
    }

    pub(super) fn import(&mut self, import: &Import) {
        let failures = import.modules.iter().filter(|it| !self.module(&it.name, it.span)).count();
        self.names_are_incomplete |= failures > 0 && import.names.is_none();
        self.filled.extend(&import.bindings);
        if failures == 0 {
            let modules: Vec<_> = import.modules.iter().map(|it| it.name.clone()).collect();
            import.missing.iter().for_each(|name| self.missing_export(&modules, name));
        }
        import.links.iter().for_each(|link| self.collision(link));
    }

    pub(super) fn missing_export(&mut self, modules: &[Name], Ident { name, span }: &Ident) {
        let all = &self.knowledge.compiler.modules;
        let exports: Vec<_> =
            modules.iter().flat_map(|it| all.exports(it, self.source).to_vec()).collect();
        let message = format!("`{name}` is not an export of `{}`", modules.join("` or `"));
        let error = Diagnostic::error(&codes::MISSING_EXPORT, *span, message);
        let error = error.with_label("there is no such export");
        let elsewhere = all.library_exporters(name, self.source);
        self.diagnostics.push(match self.nearest(name, exports.iter().cloned()) {
            _ if !elsewhere.is_empty() => {
                error.with_help(format!("it is in {}", listed(elsewhere)))
            }
            Some(near) => did_you_mean(error, &near),
            None => error.with_help(format!("the exports are {}", listed(exports))),
        });
    }

    /// Warns if a name in use has an earlier import that hides this one, in whole or in part.
    fn collision(&mut self, link: &Link) {
        const MOST_COMPARED: usize = 16;
        let binding = &self.bindings[link.binding];
        let earlier = binding.imports.iter().take(MOST_COMPARED);
        let earlier =
            earlier.take_while(|(module, name)| (module, name) != (&link.module, &link.export));
        for (module, export) in earlier.filter(|_| binding.read && binding.declarations == 0) {
            let winners = self.knowledge.export(&self.facts, module, export);
            let losers = self.knowledge.export(&self.facts, &link.module, &link.export);
            let (Some(winners), Some(losers)) = (winners, losers) else { continue };
            let is_hidden = |loser: &Definition| {
                winners.iter().all(|winner| winner.identity != loser.identity)
                    && winners.iter().any(|winner| hides(&winner.shape, &loser.shape))
            };
            if losers.iter().any(is_hidden) {
                let (name, loser) = (&binding.name, &link.module);
                let message =
                    format!("`{name}` is both `{module}.{export}` and `{loser}.{}`", link.export);
                let warning = Diagnostic::warning(&codes::IMPORT_COLLISION, link.span, message)
                    .with_label(format!("this `{name}` is hidden, because the first import wins"))
                    .with_help(format!(
                        "rename one: `import {loser}.{{{} as other}}`",
                        link.export
                    ));
                return self.diagnostics.push(warning);
            }
        }
    }
}

/// Functions merge as overloads, unless they have the same signature.
fn hides(winner: &Shape, loser: &Shape) -> bool {
    match (winner, loser) {
        (Shape::Function(winner), Shape::Function(loser)) => winner.is_same_as(loser),
        _ => true,
    }
}
