//! Where each variable is kept, and how it is read, assigned and declared.

use slug_syntax::Span;

use super::{Lowering, NIL, Purpose};
use crate::cps::{Atom, Cell, CellId, Comparison, Constant, Declaration, Op, Origin, Primitive};
use crate::cps::{Test, Var};
use crate::resolve::{Binder, Binding, BindingId, Bindings, Candidate, Home, How};
use crate::resolve::{Nature, Occasion, Reference};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    /// It never changes, so it is only another name for an atom.
    Value,
    /// A variable of the machine, which is assigned.
    Mutable,
    /// While the box is empty, a name that its block also imports means that cell.
    Boxed(Option<CellId>),
    Cell(CellId),
    Builtin,
    /// An import or an unbound name that nothing uses.
    Unused,
}

/// How a function reaches a variable of the functions around it.
#[derive(Clone, Copy)]
pub(super) enum Access {
    Capture(u32),
    Itself,
}

/// Decides the storage of every binding, and makes the cells.
pub(super) fn allot(bindings: &Bindings, purpose: Purpose) -> (Vec<Storage>, Vec<Cell>) {
    let mut cells = Vec::new();
    let storage = |(_, binding): (_, &Binding)| {
        let cell = origin(binding, purpose).map(|origin| {
            let is_map = binding.nature == Nature::Opened;
            cells.push(Cell {
                name: binding.name.clone(),
                origin,
                exported: binding.exported,
                assigned: is_map || (binding.assigned && !matches!(binding.home, Home::Local(_))),
                declarations: Vec::new(),
            });
            CellId(cells.len() as u32 - 1)
        });
        let changes = binding.assigned || binding.declarations > 1;
        let may_be_empty = binding.early || binding.conditional || cell.is_some();
        match binding.home {
            Home::Builtin => Storage::Builtin,
            Home::Local(_) if binding.declarations > 0 || binding.assigned => {
                let is_map = binding.nature == Nature::Opened;
                match (may_be_empty || is_map || (changes && binding.captured), changes) {
                    (true, _) => Storage::Boxed(cell),
                    (false, true) => Storage::Mutable,
                    (false, false) => Storage::Value,
                }
            }
            _ => cell.map_or(Storage::Unused, Storage::Cell),
        }
    };
    (bindings.iter().map(storage).collect(), cells)
}

/// `None` if the binding needs no cell.
fn origin(binding: &Binding, purpose: Purpose) -> Option<Origin> {
    let imported = || !binding.imports.is_empty() || binding.declarations == 0;
    let named = || binding.sites.iter().any(|site| site.how != How::ImportedByStar);
    match binding.home {
        Home::Builtin => None,
        Home::Unbound => binding.is_used().then_some(Origin::Unbound),
        Home::Local(_) => (binding.is_used() && imported()).then_some(Origin::Inner),
        Home::TopLevel if binding.nature == Nature::Opened => Some(Origin::Inner),
        Home::TopLevel if binding.declarations > 0 => Some(Origin::Declared),
        Home::TopLevel => {
            let needed = binding.is_used() || binding.exported || purpose == Purpose::Input;
            (needed || named()).then_some(Origin::Imported)
        }
    }
}

impl Lowering<'_> {
    pub(super) fn storage(&self, binding: BindingId) -> Storage {
        self.storage[binding.0 as usize]
    }

    /// The value or the box of a local binding, from the function being lowered.
    pub(super) fn home(&mut self, binding: BindingId, span: Span) -> Atom {
        match self.context.captures.get(&binding) {
            Some(Access::Capture(index)) => self.code.value(Op::Capture(*index), span),
            Some(Access::Itself) => self.code.value(Op::Itself, span),
            None => self.homes[binding.0 as usize].clone(),
        }
    }

    /// The box or the assigned variable of a local binding.
    fn holder(&mut self, binding: BindingId, span: Span) -> Var {
        match self.home(binding, span) {
            Atom::Var(holder) => holder,
            // Its declaration is in dead code, and so is this use.
            constant => self.code.define(Op::Atom(constant), span),
        }
    }

    /// Makes the boxes of a scope, since they may be captured before they are filled.
    pub(super) fn open_scope(&mut self, scope: &[BindingId], span: Span) {
        for &id in scope {
            let binding = &self.bindings[id];
            let no_names = (binding.nature == Nature::Opened).then_some(Constant::EmptyMap);
            match (self.storage(id), no_names.map(Atom::Constant)) {
                (Storage::Boxed(_), first) => {
                    self.homes[id.0 as usize] = self.code.value(Op::NewBox(first), span);
                }
                (Storage::Cell(cell), Some(first)) if binding.declarations > 0 => {
                    self.declare_cell(cell, first, None, span);
                }
                _ => {}
            }
        }
    }

    pub(super) fn bind_parameter(&mut self, binder: &Binder, variable: Var) {
        self.homes[binder.binding.0 as usize] = match self.storage(binder.binding) {
            Storage::Boxed(_) => {
                self.code.value(Op::NewBox(Some(Atom::Var(variable))), binder.span)
            }
            _ => Atom::Var(variable),
        };
    }

    /// `notes` are the doc and the tags of a top-level declaration.
    pub(super) fn bind(&mut self, binder: &Binder, value: Atom, notes: Option<&Declaration>) {
        let &Binder { binding: id, span, occasion } = binder;
        let binding = &self.bindings[id];
        match (self.storage(id), occasion) {
            (_, Occasion::Refused) => {
                let message =
                    format!("`{}` is a `val`, so it cannot be declared again", binding.name);
                self.code.fault("NameError", &message, span);
            }
            _ if binding.nature == Nature::Opened => self.write(id, value, span),
            (Storage::Cell(cell), _) => self.declare_cell(cell, value, notes, span),
            (Storage::Value, _) => self.homes[id.0 as usize] = value,
            (Storage::Mutable, Occasion::First | Occasion::AfterImport) => {
                self.homes[id.0 as usize] = self.code.value(Op::Atom(value), span);
            }
            _ if occasion == Occasion::First || matches!(value, Atom::Constant(_)) => {
                self.write(id, value, span);
            }
            (storage, _) => {
                let old = match storage {
                    Storage::Boxed(None) => self.filled_or(id, span, |_| NIL),
                    _ => self.fetch(id, span),
                };
                let both = self.code.value(Op::Overload(old, value), span);
                self.write(id, both, span);
            }
        }
    }

    fn declare_cell(&mut self, cell: CellId, value: Atom, notes: Option<&Declaration>, span: Span) {
        let declarations = &mut self.module.cells[cell.0 as usize].declarations;
        let index = declarations.len() as u32;
        declarations.push(notes.cloned().unwrap_or(Declaration {
            span,
            doc: None,
            tags: Vec::new(),
            is_session_val: false,
        }));
        self.code.effect(Op::DeclareCell(cell, index, value), span);
    }

    /// What a box holds, or something else if it is empty.
    fn filled_or(
        &mut self,
        id: BindingId,
        span: Span,
        empty: impl FnOnce(&mut Self) -> Atom,
    ) -> Atom {
        let (holder, done) = (self.holder(id, span), self.code.label());
        let otherwise = self.code.when(Test::IsFilled(holder), span);
        let value = self.code.value(Op::GetBox(holder, self.bindings[id].name.clone()), span);
        self.code.jump(done, [value], span);
        self.code.place(otherwise);
        let value = empty(self);
        self.code.jump(done, [value], span);
        self.code.join(done)
    }

    pub(super) fn fetch(&mut self, id: BindingId, span: Span) -> Atom {
        let name = || self.bindings[id].name.clone();
        let op = match self.storage(id) {
            Storage::Value | Storage::Unused => return self.home(id, span),
            Storage::Boxed(Some(cell)) => {
                return self.filled_or(id, span, |it| it.code.value(Op::GetCell(cell), span));
            }
            // A copy, so that a later assignment does not change an operand that is waiting.
            Storage::Mutable => Op::Atom(self.home(id, span)),
            Storage::Boxed(None) => {
                let name = name();
                Op::GetBox(self.holder(id, span), name)
            }
            Storage::Cell(cell) => Op::GetCell(cell),
            Storage::Builtin => Op::Builtin(name()),
        };
        self.code.value(op, span)
    }

    fn write(&mut self, id: BindingId, value: Atom, span: Span) {
        let op = match self.storage(id) {
            Storage::Mutable => Op::Assign(self.holder(id, span), value),
            Storage::Boxed(_) => Op::SetBox(self.holder(id, span), value),
            Storage::Cell(cell) => Op::SetCell(cell, value),
            Storage::Value | Storage::Builtin | Storage::Unused => return,
        };
        self.code.effect(op, span);
    }

    /// Finds which of the places that a name may mean holds it, and gives what `found` makes of that.
    pub(super) fn locate(
        &mut self,
        reference: &Reference,
        mut found: impl FnMut(&mut Self, Place) -> Atom,
    ) -> Atom {
        let (span, last) = (reference.span, Place::Binding(reference.binding));
        if reference.first.is_empty() {
            return found(self, last);
        }
        let done = self.code.label();
        for candidate in &reference.first {
            let (test, place) = match *candidate {
                Candidate::Later(id) if matches!(self.storage(id), Storage::Boxed(None)) => {
                    (Some(Test::IsFilled(self.holder(id, span))), Place::Binding(id))
                }
                Candidate::Later(id) => (None, Place::Binding(id)),
                Candidate::Opened(id) => {
                    let name = Constant::Symbol(self.bindings[reference.binding].name.clone());
                    let map = self.fetch(id, span);
                    let operands = [map.clone(), Atom::Constant(name)];
                    let key = self.code.primitive(Primitive::ScopeKey, operands, span);
                    let test = Test::Compare(Comparison::NotEqual, key.clone(), NIL);
                    (Some(test), Place::Entry(id, [map, key]))
                }
            };
            let otherwise = test.map(|test| self.code.when(test, span));
            let value = found(self, place);
            self.code.jump(done, [value], span);
            otherwise.into_iter().for_each(|otherwise| _ = self.code.place(otherwise));
        }
        let value = found(self, last);
        self.code.jump(done, [value], span);
        self.code.join(done)
    }

    pub(super) fn read(&mut self, reference: &Reference) -> Atom {
        self.locate(reference, |lowering, place| match place {
            Place::Binding(id) => lowering.fetch(id, reference.span),
            Place::Entry(_, entry) => {
                lowering.code.primitive(Primitive::Index, entry, reference.span)
            }
        })
    }

    pub(super) fn assign(&mut self, reference: &Reference, value: &Atom) {
        let (span, bindings) = (reference.span, self.bindings);
        self.locate(reference, |lowering, place| {
            match place {
                Place::Binding(id) | Place::Entry(id, _)
                    if bindings[id].is_constant_at(span.start) =>
                {
                    let name = &bindings[reference.binding].name;
                    let message = match bindings[id].home {
                        Home::Builtin => format!("cannot assign to `{name}`, which is built in"),
                        _ => format!("cannot assign to `{name}`, which is a `val`"),
                    };
                    lowering.code.fault("TypeError", &message, span);
                }
                Place::Binding(id) => {
                    let may_be_empty = bindings[id].early || bindings[id].conditional;
                    if may_be_empty && lowering.storage(id) == Storage::Boxed(None) {
                        lowering.fetch(id, span);
                    }
                    lowering.write(id, value.clone(), span);
                }
                Place::Entry(id, [map, key]) => {
                    let map =
                        lowering.code.primitive(Primitive::Put, [map, key, value.clone()], span);
                    lowering.write(id, map, span);
                }
            }
            NIL
        });
    }
}

/// Where a name has been found.
pub(super) enum Place {
    Binding(BindingId),
    /// In the map of a `{*}`: its binding, then the map and the key.
    Entry(BindingId, [Atom; 2]),
}
