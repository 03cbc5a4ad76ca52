//! All the code flattened so far, and the way back from an instruction to its source.
//!
//! A frame records only its return address. Handlers and source positions are looked up from that
//! when an error needs them, so `try` costs nothing until something is thrown.

use std::cell::RefCell;
use std::collections::BTreeMap;

use slug_syntax::Span;

use super::{Instr, Prototype, Reg, emit, forever};
use crate::modules::Module;

pub(crate) struct Routine {
    pub(crate) prototype: &'static Prototype,
    pub(super) code: Box<[Instr]>,
    /// One for each instruction.
    pub(super) places: Box<[Place]>,
    pub(crate) registers: usize,
    /// The first register of those in which calls are set up.
    pub(crate) outgoing: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) span: Span,
    /// The handler's first instruction, and the register of its parameter.
    pub(super) handler: Option<(u32, Reg)>,
}

impl Routine {
    /// Where a call starts once its arguments have been checked.
    pub(crate) fn body(&self) -> &Instr {
        &self.code[usize::from(matches!(self.code[0], Instr::CheckTypes { .. }))]
    }

    fn place(&self, address: usize) -> Option<Place> {
        self.places.get((address - self.code.as_ptr().addr()) / size_of::<Instr>()).copied()
    }

    pub(crate) fn handler(&self, address: usize) -> Option<(&Instr, Reg)> {
        let (start, parameter) = self.place(address)?.handler?;
        Some((&self.code[start as usize], parameter))
    }
}

/// A place in the source of a function.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) function: &'static Prototype,
    pub(crate) module: &'static Module,
    pub(crate) span: Span,
}

/// Numbers a tail call. The frame that it reuses remembers the latest, so that a trace can still show
/// it. Those in the library have no number, and leave the user's in place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TailSite(u32);

impl TailSite {
    pub(crate) const NONE: TailSite = TailSite(0);
    /// The low byte stays clear, so that in a frame's link it reads as the tag of a plain value.
    const STEP: u32 = 256;
}

#[derive(Default)]
pub(crate) struct Program {
    by_address: RefCell<BTreeMap<usize, &'static Routine>>,
    tail_sites: RefCell<Vec<Site>>,
}

impl Program {
    #[inline]
    pub(crate) fn routine(&self, prototype: &'static Prototype) -> &'static Routine {
        prototype.routine.get_or_init(|| {
            let routine = forever(emit::routine(self, prototype));
            prototype.entry.set((&routine.code[0], routine.registers));
            self.by_address.borrow_mut().insert(routine.code.as_ptr().addr(), routine);
            routine
        })
    }

    /// `None` for the machine's own few instructions.
    pub(crate) fn routine_at(&self, address: usize) -> Option<&'static Routine> {
        let routine = *self.by_address.borrow().range(..=address).next_back()?.1;
        routine.place(address).map(|_| routine)
    }

    /// `None` outside Slug code, and in the check of a function's arguments, which is its caller's fault.
    pub(crate) fn site_at(&self, address: usize) -> Option<Site> {
        let routine = self.routine_at(address)?;
        let span = routine.place(address)?.span;
        let site = Site { function: routine.prototype, module: routine.prototype.module?, span };
        (span != Span::default()).then_some(site)
    }

    pub(super) fn add_tail_site(&self, site: Site) -> TailSite {
        if site.module.is_library() {
            return TailSite::NONE;
        }
        let mut sites = self.tail_sites.borrow_mut();
        sites.push(site);
        TailSite((sites.len() as u32).checked_mul(TailSite::STEP).unwrap_or(0))
    }

    pub(crate) fn tail_site(&self, site: TailSite) -> Option<Site> {
        self.tail_sites.borrow().get(((site.0 / TailSite::STEP) as usize).checked_sub(1)?).copied()
    }
}
