//! What may be typed at a place.

use std::collections::BTreeMap;
use std::rc::Rc;

use slug_syntax::{Name, Source, Span, is_word_character};

use super::index::{Index, Meaning, touches};
use super::{Definition, Navigator};
use crate::resolve::{BUILTINS, Nature};

const KEYWORDS: &str = "after await catch copy defer else false fn foreign if match nil nursery \
    onerror onsuccess recur recv return select send spawn struct throw true try val var";

/// Stands for the name that is yet to be typed, so that the parser finds one there.
const PLACEHOLDER: &str = "x";

#[non_exhaustive]
pub struct Suggestion {
    pub name: Name,
    /// None for a keyword.
    pub definitions: Vec<Definition>,
}

type Found = BTreeMap<Name, Vec<Definition>>;

impl Navigator {
    /// What has been typed of a name just before an offset, and everything that could stand in its
    /// place, in alphabetical order. It is for the caller to pick those that fit what was typed.
    pub fn complete(&self, source: &Rc<Source>, offset: u32) -> (Span, Vec<Suggestion>) {
        let (before, after) =
            source.text().split_at(source.text().floor_char_boundary(offset as _));
        let stem = before.trim_end_matches(is_word_character);
        let filled = Rc::new(Source::new(source.path(), format!("{before}{PLACEHOLDER}{after}")));
        let (index, offset) = (self.index(&filled), before.len() as u32);
        let found = match index.meaning_at(offset).map(|(_, meaning)| meaning) {
            Some(Meaning::Module(_)) => {
                let path = before.trim_end_matches(|it| is_word_character(it) || it == '.');
                let modules = self.modules(&before[path.len()..], source);
                return (Span::from(path.len()..before.len()), suggestions(modules));
            }
            Some(Meaning::Export(modules, _)) => {
                let modules = modules.iter().rev().flat_map(|it| self.loader.find(it, source));
                modules.flat_map(|module| self.exports(&module)).collect()
            }
            Some(Meaning::Text | Meaning::Declaration(_)) => Found::new(),
            None if stem.ends_with('.') => Found::new(),
            Some(Meaning::Use(_)) | None => self.visible(&index, offset),
        };
        (Span::from(stem.len()..before.len()), suggestions(found))
    }

    fn modules(&self, typed: &str, importer: &Source) -> Found {
        let module = |name: &str| {
            let source = self.loader.find(name, importer).ok()?;
            Some((name.into(), vec![self.module(name, &source)]))
        };
        let near = self.loader.modules_near(typed);
        near.iter().map(String::as_str).chain(self.loader.library()).filter_map(module).collect()
    }

    fn visible(&self, index: &Rc<Index>, offset: u32) -> Found {
        let keywords = KEYWORDS.split(' ').map(|word| (word.into(), Vec::new()));
        let builtins = BUILTINS.map(|name| (name.into(), Vec::from_iter(self.builtin(name))));
        let scopes = index.scopes.iter().filter(|(span, _)| touches(*span, offset));
        let locals = scopes.flat_map(|(_, locals)| locals).copied().filter(|&id| {
            let binding = &index.bindings[id];
            let is_above = binding.sites.first().is_some_and(|site| site.span.start < offset);
            binding.nature == Nature::Named && (is_above || binding.early)
        });
        let named = |id| (index.bindings[id].name.clone(), self.follow(vec![(index.clone(), id)]));
        // Of two with one name the later stays, and that is the inner one.
        keywords.chain(builtins).chain(index.top_level().chain(locals).map(named)).collect()
    }
}

fn suggestions(found: Found) -> Vec<Suggestion> {
    let named = found.into_iter().filter(|(name, _)| !name.is_empty());
    named.map(|(name, definitions)| Suggestion { name, definitions }).collect()
}
