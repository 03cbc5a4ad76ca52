//! The table of a module's variables, and what resolving has learned of each.

use std::ops::{Index, IndexMut};

use slug_syntax::{Name, Span};

use crate::tree::Keyword;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BindingId(pub u32);

#[derive(Default)]
pub(crate) struct Bindings(Vec<Binding>);

/// One name in one scope, however often it is declared there.
pub(crate) struct Binding {
    pub name: Name,
    pub home: Home,
    pub nature: Nature,
    /// Its declarations and imports, in source order.
    pub sites: Vec<Site>,
    /// The modules that it is imported from, each with the name that it has there.
    pub imports: Vec<(Name, Name)>,
    /// How many of its sites are not imports.
    pub declarations: u32,
    pub read: bool,
    pub assigned: bool,
    pub captured: bool,
    /// Whether a function or a `defer` above its declaration uses it.
    pub early: bool,
    /// Whether a declaration of it may be skipped, as on the right of `&&`.
    pub conditional: bool,
    pub exported: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Home {
    /// In a function, which has this many others around it.
    Local(u32),
    TopLevel,
    Builtin,
    Unbound,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nature {
    Named,
    Temporary,
    /// The map of a `{*}` whose names are only known at run time.
    Opened,
}

#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub span: Span,
    pub keyword: Keyword,
    pub how: How,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum How {
    Declared,
    ImportedByName,
    ImportedByStar,
    /// By an earlier input to the REPL.
    Inherited,
}

impl Bindings {
    pub fn add(&mut self, name: Name, home: Home, nature: Nature) -> BindingId {
        self.0.push(Binding {
            name,
            home,
            nature,
            sites: Vec::new(),
            imports: Vec::new(),
            declarations: 0,
            read: false,
            assigned: false,
            captured: false,
            early: false,
            conditional: false,
            exported: false,
        });
        BindingId(self.0.len() as u32 - 1)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (BindingId, &Binding)> {
        self.0.iter().enumerate().map(|(index, binding)| (BindingId(index as u32), binding))
    }
}

impl Index<BindingId> for Bindings {
    type Output = Binding;

    fn index(&self, id: BindingId) -> &Binding {
        &self.0[id.0 as usize]
    }
}

impl IndexMut<BindingId> for Bindings {
    fn index_mut(&mut self, id: BindingId) -> &mut Binding {
        &mut self.0[id.0 as usize]
    }
}

impl Binding {
    pub fn is_used(&self) -> bool {
        self.read || self.assigned
    }

    /// The site that is in force at an offset: the last one above it, or else the first.
    pub fn site_at(&self, offset: u32) -> Option<&Site> {
        let above = self.sites.partition_point(|site| site.span.start <= offset);
        self.sites.get(above.saturating_sub(1))
    }

    /// Whether an assignment at an offset would be one to a constant.
    pub fn is_constant_at(&self, offset: u32) -> bool {
        self.home == Home::Builtin
            || self.site_at(offset).is_some_and(|site| site.keyword == Keyword::Val)
    }
}
