//! Scopes, and what a name means in one.

use std::cmp::{Ordering, Reverse};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use slug_syntax::ast::Ident;
use slug_syntax::{Diagnostic, Name, Span};

use super::bindings::{BindingId, Home, How, Nature, Site};
use super::survey::LiteralImport;
use super::{BUILTINS, Binder, Candidate, Occasion, Reference, Resolver, Visible};
use crate::codes;
use crate::cps::OPENED_MAP;
use crate::desugar::{Desugared, Variable};
use crate::tree::{Declaration, Keyword, Pattern, PatternKind, Target};

/// Each name is compiled to a look-up in every opened map, so without a limit code grows by the square.
const MOST_OPENED_MAPS: usize = 64;

/// What can be seen from one place. The top level is kept apart, in a plain table, because it may be
/// large and every local declaration would copy a path through it.
#[derive(Clone, Default)]
pub(super) struct Scope {
    names: im::HashMap<Name, Rc<Entry>, FxBuildHasher>,
    opened: Option<Rc<Entry>>,
    /// The length of `opened`, and the maps that were left out of it for being too many.
    opened_count: usize,
    /// How many scopes are around this one.
    depth: u32,
    /// How many of those are functions or `defer` bodies, which run later than they are written.
    delays: u32,
}

/// A binding, linked to the one that it hides.
struct Entry {
    binding: BindingId,
    depth: u32,
    delays: u32,
    outer: Option<Rc<Entry>>,
}

fn outwards(first: Option<&Rc<Entry>>) -> impl Iterator<Item = &Rc<Entry>> {
    std::iter::successors(first, |entry| entry.outer.as_ref())
}

impl Scope {
    pub fn inner(&self) -> Self {
        Self { depth: self.depth + 1, ..self.clone() }
    }

    pub fn delayed(&self) -> Self {
        Self { delays: self.delays + 1, ..self.inner() }
    }

    pub fn is_top_level(&self) -> bool {
        self.depth == 0
    }

    fn entry(&self, binding: BindingId, outer: Option<Rc<Entry>>) -> Rc<Entry> {
        Rc::new(Entry { binding, depth: self.depth, delays: self.delays, outer })
    }
}

/// A scope that is being filled, and the bindings that it has been given.
pub(super) struct Draft {
    pub scope: Scope,
    pub bindings: Vec<BindingId>,
}

impl From<Scope> for Draft {
    fn from(scope: Scope) -> Self {
        Self { scope, bindings: Vec::new() }
    }
}

impl Resolver<'_> {
    fn home(&self, scope: &Scope) -> Home {
        if scope.is_top_level() { Home::TopLevel } else { Home::Local(self.function_depth()) }
    }

    /// The binding that a name has in this very scope.
    pub(super) fn own(&self, name: &Name, scope: &Scope) -> Option<BindingId> {
        if scope.is_top_level() {
            return self.top_level.get(name).copied();
        }
        scope.names.get(name).filter(|entry| entry.depth == scope.depth).map(|entry| entry.binding)
    }

    /// Gives a name a binding in the scope, unless it has one. It is not yet declared.
    pub(super) fn reserve(&mut self, name: &Name, draft: &mut Draft) -> BindingId {
        if let Some(binding) = self.own(name, &draft.scope) {
            return binding;
        }
        let Draft { scope, bindings } = draft;
        let binding = self.bindings.add(name.clone(), self.home(scope), Nature::Named);
        if scope.is_top_level() {
            self.top_level.insert(name.clone(), binding);
        } else {
            let entry = scope.entry(binding, scope.names.get(name).cloned());
            scope.names.insert(name.clone(), entry);
        }
        bindings.push(binding);
        binding
    }

    /// Makes a home for the map of a `{*}`.
    pub(super) fn reserve_opened(&mut self, span: Span, draft: &mut Draft) -> BindingId {
        let Draft { scope, bindings } = draft;
        let name = format!("{OPENED_MAP}{}", self.opened_maps).into();
        self.opened_maps += u32::from(scope.is_top_level());
        let binding = self.bindings.add(name, self.home(scope), Nature::Opened);
        match scope.opened_count.cmp(&MOST_OPENED_MAPS) {
            Ordering::Less => scope.opened = Some(scope.entry(binding, scope.opened.clone())),
            Ordering::Equal => self.diagnostics.push(too_many_open_maps(span)),
            Ordering::Greater => {}
        }
        scope.opened_count += 1;
        bindings.push(binding);
        binding
    }

    pub(super) fn reserve_pattern(
        &mut self,
        pattern: &Pattern<Desugared>,
        conditional: bool,
        draft: &mut Draft,
    ) {
        pattern.each(&mut |part| {
            let binding = match &part.kind {
                PatternKind::Bind(Variable::Named(name), _) => self.reserve(&name.name, draft),
                PatternKind::Open(Variable::Temporary(number)) => {
                    let binding = self.reserve_opened(part.span, draft);
                    self.temporaries.insert(*number, binding);
                    binding
                }
                _ => return,
            };
            self.bindings[binding].conditional |= conditional;
        });
    }

    pub(super) fn reserve_declaration(
        &mut self,
        declaration: &Declaration<Desugared>,
        conditional: bool,
        draft: &mut Draft,
    ) {
        match (LiteralImport::of(declaration, self.hides_import), &declaration.target) {
            (Some(import), _) => {
                for name in self.imported_names(&import) {
                    self.reserve(&name, draft);
                }
            }
            (None, Target::Pattern(pattern, ())) => {
                self.reserve_pattern(pattern, conditional, draft)
            }
            (None, target) => target.each_name(|name| {
                let binding = self.reserve(&name.name, draft);
                self.bindings[binding].conditional |= conditional;
            }),
        }
    }

    fn temporary(&mut self, number: u32) -> BindingId {
        let home = Home::Local(self.function_depth());
        let add = || self.bindings.add(self.no_name.clone(), home, Nature::Temporary);
        *self.temporaries.entry(number).or_insert_with(add)
    }

    /// Notes that control has reached the declaration of a variable that the scope has reserved.
    pub(super) fn declare(
        &mut self,
        variable: &Variable,
        keyword: Keyword,
        near: Span,
        scope: &Scope,
    ) -> Binder {
        let (id, span) = match variable {
            Variable::Named(Ident { name, span }) => (self.own(name, scope), *span),
            Variable::Temporary(number) => (Some(self.temporary(*number)), near),
            Variable::Import => (None, near),
        };
        let id = id.expect("the survey of a scope reserves every name that it declares");
        let binding = &mut self.bindings[id];
        let declared = || binding.sites.iter().rev().find(|site| site.how == How::Declared);
        let may_repeat = binding.conditional || (self.interactive && scope.is_top_level());
        let occasion = match declared() {
            Some(last) if last.keyword == Keyword::Val && !may_repeat => Occasion::Refused,
            Some(_) => Occasion::Again,
            None if binding.sites.is_empty() => Occasion::First,
            None => Occasion::AfterImport,
        };
        binding.declarations += 1;
        if binding.nature != Nature::Temporary {
            binding.sites.push(Site { span, keyword, how: How::Declared });
        }
        Binder { binding: id, span, occasion }
    }

    /// Whether code in a scope sees an entry: it is declared above, or the code runs later.
    fn sees(&self, entry: &Entry, scope: &Scope) -> bool {
        self.is_declared(entry.binding) || scope.delays > entry.delays
    }

    fn is_declared(&self, binding: BindingId) -> bool {
        !self.bindings[binding].sites.is_empty()
    }

    pub(super) fn refer(&mut self, variable: &Variable, near: Span, scope: &Scope) -> Reference {
        let (binding, span, first) = match variable {
            Variable::Named(name) => {
                let (binding, first) = self.look_up(&name.name, scope);
                (binding, name.span, first)
            }
            Variable::Temporary(number) => (self.temporary(*number), near, Box::default()),
            Variable::Import => (self.outside(&"import".into()), near, Box::default()),
        };
        Reference { binding, span, first }
    }

    /// The binding that a name is sure to mean, and the places to try before it.
    fn look_up(&mut self, name: &Name, scope: &Scope) -> (BindingId, Box<[Candidate]>) {
        let mut first = Vec::new();
        let mut found = None;
        for entry in outwards(scope.names.get(name)).filter(|entry| self.sees(entry, scope)) {
            if self.is_declared(entry.binding) {
                found = Some((entry.binding, Some(entry.depth)));
                break;
            }
            first.push((entry.depth, Candidate::Later(entry.binding)));
        }
        let (mut binding, depth) = found.unwrap_or_else(|| self.look_up_globally(name, scope));
        let start = |id| self.bindings[id].sites.last().map_or(u32::MAX, |site| site.span.start);
        for map in outwards(scope.opened.as_ref()).filter(|map| self.sees(map, scope)) {
            if (Some(map.depth), start(map.binding)) > (depth, start(binding)) {
                first.push((map.depth, Candidate::Opened(map.binding)));
            }
        }
        first.sort_by_key(|(depth, _)| Reverse(*depth));
        for (_, candidate) in &first {
            if let Candidate::Later(later) = candidate {
                self.bindings[*later].early = true;
            }
        }
        if let Some(&(_, Candidate::Later(later))) = first.last()
            && self.bindings[binding].home == Home::Unbound
        {
            binding = later;
            first.pop();
        }
        (binding, first.into_iter().map(|(_, candidate)| candidate).collect())
    }

    /// Also gives the depth of the scope that has the name, if one has.
    fn look_up_globally(&mut self, name: &Name, scope: &Scope) -> (BindingId, Option<u32>) {
        match self.top_level.get(name).copied() {
            Some(binding) if self.is_declared(binding) || scope.delays > 0 => (binding, Some(0)),
            Some(binding) if !BUILTINS.contains(&&**name) => (binding, None),
            _ => (self.outside(name), None),
        }
    }

    /// The binding of a name that the module does not bind.
    fn outside(&mut self, name: &Name) -> BindingId {
        *self.outside.entry(name.clone()).or_insert_with(|| {
            let home = if BUILTINS.contains(&&**name) { Home::Builtin } else { Home::Unbound };
            self.bindings.add(name.clone(), home, Nature::Named)
        })
    }

    /// What `isDefined` needs to know about a place.
    pub(super) fn visible(&mut self, scope: &Scope) -> Visible {
        let is_seen = |entry| outwards(Some(entry)).any(|entry| self.sees(entry, scope));
        let names = scope.names.iter().filter(|(_, entry)| is_seen(entry));
        let mut names: Vec<Name> = names.map(|(name, _)| name.clone()).collect();
        names.sort_unstable();
        let maps = outwards(scope.opened.as_ref()).filter(|map| self.sees(map, scope));
        let maps: Vec<_> = maps.map(|map| map.binding).collect();
        maps.iter().for_each(|map| self.touch(*map).read = true);
        Visible { names, maps }
    }
}

fn too_many_open_maps(pattern: Span) -> Diagnostic {
    let message = format!("more than {MOST_OPENED_MAPS} maps are opened with `{{*}}` here");
    Diagnostic::error(&codes::TOO_MANY_OPEN_MAPS, pattern, message)
        .with_label("this is one too many")
        .with_help("name the keys, as in `{host, port}`, or give each `{*}` a block of its own")
}
