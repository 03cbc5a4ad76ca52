//! Names that are unknown, misused or never used.

use slug_syntax::{Diagnostic, Name, Span};

use super::{Checker, Context, MOST_SUGGESTIONS, did_you_mean, listed};
use crate::codes;
use crate::resolve::{BUILTINS, Binder, Binding, Home, How, Nature, Occasion, Reference};
use crate::tree::{Keyword, Kind};

/// What other languages call Slug's constants and built-ins.
const BORROWED: [(&str, &str); 8] = [
    ("null", "nil"),
    ("None", "nil"),
    ("undefined", "nil"),
    ("True", "true"),
    ("False", "false"),
    ("length", "len"),
    ("puts", "println"),
    ("require", "import"),
];

/// What to do instead of a word of another language that has no twin here.
fn instead_of(name: &str) -> Option<&'static str> {
    Some(match name {
        "break" | "continue" => "a loop is a function: `recur(…)` goes on, and `return` leaves it",
        "console" => "print with `println(x)`",
        "this" | "self" => "a function belongs to no value, so pass the value as a parameter",
        _ => return None,
    })
}

impl Checker<'_> {
    pub(super) fn used(&mut self, reference: &Reference, pinned: bool, at: Context) {
        let (binding, span) = (&self.bindings[reference.binding], reference.span);
        let name = &binding.name;
        match binding.home {
            _ if !reference.first.is_empty() => {}
            Home::Unbound => {
                let (code, message) = match pinned {
                    true => (&codes::UNKNOWN_PIN, format!("there is no `{name}` to compare with")),
                    false => (&codes::UNKNOWN_NAME, format!("`{name}` is not declared")),
                };
                let error =
                    Diagnostic::error(code, span, message).with_label("this name is unknown");
                let error = self.explain_unknown(error, name, pinned, at);
                self.unknown_names.push(error);
            }
            Home::TopLevel if !at.delayed && !self.filled.contains(&reference.binding) => {
                let Some(site) = binding.sites.first() else { return };
                let message = format!("`{name}` is used before its declaration has run");
                let error = Diagnostic::error(&codes::USED_BEFORE_DECLARATION, span, message)
                    .with_label("it has no value yet")
                    .with_related(site.span, "it is declared here")
                    .with_help("move the declaration up; only functions see what is further down");
                self.unknown_names.push(error);
            }
            _ => {}
        }
    }

    fn explain_unknown(
        &self,
        error: Diagnostic,
        name: &Name,
        pinned: bool,
        at: Context,
    ) -> Diagnostic {
        if self.unknown_names.len() > MOST_SUGGESTIONS {
            return error;
        }
        let scopes = std::iter::successors(at.scopes, |scopes| scopes.outer);
        let around = scopes.flat_map(|scopes| scopes.bindings).map(|id| &self.bindings[*id]);
        let around: Vec<&Binding> = around.filter(|it| it.nature == Nature::Named).collect();
        if let Some(site) =
            around.iter().find(|it| it.name == *name).and_then(|it| it.sites.first())
        {
            let help =
                "only the code below a declaration sees it, and a default sees no local name";
            return error
                .with_related(site.span, "this declaration is out of its reach")
                .with_help(help);
        }
        if let Some((_, own)) = BORROWED.iter().find(|(borrowed, _)| **borrowed == **name) {
            return did_you_mean(error, own);
        }
        let exporters = self.knowledge.compiler.modules.library_exporters(name, self.source);
        if let Some(first) = exporters.first() {
            let import = format!("val {{{name}}} = import(\"{first}\")");
            let error = error.with_help(format!("it is in {}; add `{import}`", listed(&exporters)));
            return match self.place_for_import() {
                Some(offset) => error.with_edit(Span::at(offset), import + "\n"),
                None => error,
            };
        }
        let candidates = around.iter().map(|it| it.name.clone()).chain(BUILTINS.map(Name::from));
        match self.nearest(name, candidates) {
            Some(near) => did_you_mean(error, &near),
            None if pinned => error
                .with_help("a pin looks outside its pattern; to compare two parts, use a guard"),
            None => instead_of(name).into_iter().fold(error, Diagnostic::with_help),
        }
    }

    /// Before the first statement, unless that would part a declaration from its doc comment.
    fn place_for_import(&self) -> Option<u32> {
        let first = &self.module.body.body.as_ref()?.statements.first()?;
        let is_documented = matches!(&first.expr.kind, Kind::Declare(it) if it.doc.is_some());
        let line = match is_documented {
            false if first.defer.is_none() => self.source.line(first.expr.span.start),
            _ if self.module.doc.is_some() => return None,
            _ => 1 + u32::from(self.source.text().starts_with("#!")),
        };
        Some(self.source.line_span(line).start)
    }

    pub(super) fn unknown_names(&mut self) {
        if !self.names_are_incomplete {
            self.diagnostics.append(&mut self.unknown_names);
        }
    }

    pub(super) fn assigned(&mut self, reference: &Reference, at: Context) {
        let (binding, span) = (&self.bindings[reference.binding], reference.span);
        self.used(reference, false, at);
        // A library's export cannot be what an assignment means, though a misspelt variable can.
        if let Some(error) = self.unknown_names.last_mut()
            && (error.span, error.code) == (span, &codes::UNKNOWN_NAME)
            && error.edit.as_ref().is_none_or(|edit| edit.span != span)
            && error.related.is_empty()
        {
            error.help = Some(format!("declare it first: `var {} = …`", binding.name));
            error.edit = None;
        }
        if !reference.first.is_empty() || !binding.is_constant_at(span.start) {
            return;
        }
        let name = &binding.name;
        let error = |what| {
            let message = format!("cannot assign to `{name}`, which is {what}");
            Diagnostic::error(&codes::ASSIGN_TO_VAL, span, message).with_label("it cannot change")
        };
        let error = match binding.site_at(span.start) {
            Some(site) => self.offer_var(error("a `val`"), site.span),
            None => error("built in").with_help(format!("declare your own with `var {name} = …`")),
        };
        self.diagnostics.push(error);
    }

    /// `name` is where the `val` binds it.
    fn offer_var(&self, error: Diagnostic, name: Span) -> Diagnostic {
        let error = error.with_related(name, "it is bound for good here");
        let error = error.with_help("declare it with `var`, or give the new value another name");
        let before = self.source.text()[..name.start as usize].trim_end();
        match before.ends_with("val") || before.ends_with("let") {
            true => error.with_edit(Span::from(before.len() - "val".len()..before.len()), "var"),
            false => error,
        }
    }

    pub(super) fn declared(&mut self, binder: &Binder) {
        self.filled.insert(binder.binding);
        let binding = &self.bindings[binder.binding];
        if binder.occasion == Occasion::Refused
            && let Some(earlier) = binding.site_at(binder.span.start.saturating_sub(1))
        {
            let message = format!("`{}` is a `val`, so it cannot be declared again", binding.name);
            let error = Diagnostic::error(&codes::REDECLARED_VAL, binder.span, message);
            let error = error.with_label("this is in the same scope");
            self.diagnostics.push(self.offer_var(error, earlier.span));
        }
    }

    pub(super) fn unused(&mut self) {
        for (id, binding) in self.bindings.iter() {
            let name = &binding.name;
            let may_be_asked_about = self
                .asked_about
                .as_ref()
                .is_some_and(|locals| binding.home == Home::TopLevel || locals.contains(name));
            let is_meant =
                name.starts_with('_') || binding.exported || self.facts.tagged.contains(&id);
            if binding.read || binding.nature != Nature::Named || is_meant || may_be_asked_about {
                continue;
            }
            let Some(site) = binding.sites.iter().find(|it| it.how != How::ImportedByStar) else {
                continue;
            };
            let (code, help) = match (site.how, binding.home) {
                _ if site.keyword == Keyword::Given => continue,
                (How::ImportedByName, _) => (&codes::UNUSED_IMPORT, "remove it from the import"),
                (_, Home::TopLevel) => {
                    (&codes::UNUSED_DECLARATION, "remove it, or mark it `@export`")
                }
                _ => (&codes::UNUSED_VARIABLE, "remove it, or start its name with `_`"),
            };
            let label = if binding.assigned { "it is only assigned" } else { "nothing reads it" };
            let warning = Diagnostic::warning(code, site.span, format!("`{name}` is never used"));
            let warning = warning.with_label(label).with_help(help);
            let before = self.source.text()[..site.span.start as usize].trim_end();
            let is_alone = ["val", "var", "let", "fn"].iter().any(|word| before.ends_with(word));
            let can_rename = code == &codes::UNUSED_VARIABLE && !binding.assigned && is_alone;
            self.diagnostics.push(match can_rename {
                true => warning.with_edit(site.span, format!("_{name}")),
                false => warning,
            });
        }
    }
}
