//! Declarations and imports.

use rustc_hash::FxHashMap;
use slug_syntax::Span;

use super::{Lowering, NIL, Purpose, Storage};
use crate::cps::{self, Argument, Atom, Call, Constant, Op};
use crate::patterns::Decided;
use crate::resolve::Import;
use crate::tree::{Declaration, Keyword, Kind, Tag, Target};

impl Lowering<'_> {
    pub(super) fn declaration(
        &mut self,
        node: &Declaration<Decided>,
        wanted: bool,
        span: Span,
    ) -> Atom {
        let tag = |tag: &Tag<Decided>| cps::Tag {
            name: tag.name.clone(),
            span: tag.span,
            arguments: tag.arguments.as_ref().map(|it| self.function(it, FxHashMap::default())),
            argument_spans: tag.argument_spans.clone(),
        };
        let tags = node.tags.iter().map(tag).collect();
        let is_session_val = self.purpose == Purpose::Input && node.keyword == Keyword::Val;
        let notes = cps::Declaration { span, doc: node.doc.clone(), tags, is_session_val };
        match &node.target {
            Target::Name(binder) => {
                let value = match &node.value.kind {
                    Kind::Function(function) => self.closure(function, Some(binder.binding)),
                    _ => self.value(&node.value),
                };
                self.bind(binder, value.clone(), Some(&notes));
                value
            }
            Target::Pattern(extractions, decision) => {
                self.destructure(&node.value, decision, extractions, &notes, wanted)
            }
        }
    }

    pub(super) fn import(&mut self, import: &Import, wanted: bool, span: Span) -> Atom {
        let modules: Vec<_> = import.modules.iter().map(|module| module.name.clone()).collect();
        self.code.call(Call::Load(modules.clone()), span);
        if let Some(missing) = import.missing.first() {
            let (name, modules) = (&missing.name, modules.join("` or `"));
            let message = format!("`{name}` is not an export of `{modules}`");
            self.code.fault("MatchError", &message, missing.span);
        }
        if import.top_level && import.names.is_none() {
            modules.iter().for_each(|module| self.code.effect(Op::ImportAll(module.clone()), span));
        }
        for link in &import.links {
            if let Storage::Cell(cell) | Storage::Boxed(Some(cell)) = self.storage(link.binding) {
                self.code
                    .effect(Op::ImportCell(cell, link.module.clone(), link.export.clone()), span);
            }
        }
        if !wanted {
            return NIL;
        }
        let builtin = self.code.value(Op::Builtin("import".into()), span);
        let argument = |module| Argument::Positional(Atom::Constant(Constant::String(module)));
        self.code.call(Call::Function(builtin, modules.into_iter().map(argument).collect()), span)
    }
}
