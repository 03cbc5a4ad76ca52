//! Chooses the instructions for each call.

use slug_passes::cps::{Argument, Atom, Call, Label};
use slug_syntax::Name;

use super::Emitter;
use crate::code::handover::Lender;
use crate::code::known::{Callee, DirectCall, Source};
use crate::code::register_set::RegisterSet;
use crate::code::{
    Construction, Home, Instr, Link, Loan, Reg, Request, Selection, Site, TailSite, forever,
};
use crate::ops;
use crate::value::{Schema, Value};

impl Emitter<'_> {
    pub(super) fn call(&mut self, call: &'static Call, then: Option<Label>) {
        let result = then.map(|then| self.body[then.0 as usize].parameters[0]);
        let to = result.map_or(self.scratch(0), |var| Reg::new(self.allocation.register(var)));
        let link = Link { frame: self.scratch(1), to };
        match (&self.known.calls[self.label.0 as usize], call) {
            (Some(direct), _) if direct.replaces_frame => return self.tail_call(direct),
            (Some(direct), _) => self.direct_call(direct, link),
            (_, Call::Construct(schema, fields))
                if let Some((schema, sources)) = self.known_fields(schema, fields) =>
            {
                self.construct(to, schema, sources);
            }
            (_, Call::Select(cases)) => {
                self.release_all_but(&self.live.clone());
                let operands = self.operands(call.atoms());
                let selection = forever(Selection { cases, operands });
                self.emit(Instr::Select { link, selection });
            }
            _ => self.request(call, link, then.is_none()),
        }
        self.dirty.set(to.index(), true);
        match then {
            Some(then) => self.go_to(then),
            None => self.leave(to),
        }
    }

    fn tail_site(&self) -> TailSite {
        let site = Site { function: self.prototype, module: self.module, span: self.span };
        self.program.add_tail_site(site)
    }

    fn tail_call(&mut self, call: &DirectCall) {
        let (site, count) = (self.tail_site(), call.arguments.len() as u16);
        let mut assignments: Vec<_> = (1..).zip(call.arguments.iter().copied()).collect();
        let instr = match call.callee {
            Callee::Unknown(callee) => {
                assignments.push((0, callee));
                Instr::TailCall { site, count }
            }
            Callee::Known(prototype) | Callee::Host(prototype) => {
                Instr::TailCallKnown { site, prototype }
            }
        };
        let kept: RegisterSet = assignments.iter().map(|&(register, _)| register).collect();
        self.release_before_assigning(&assignments, &kept);
        self.assign_all(assignments.into_iter(), &kept);
        self.emit(instr);
    }

    fn direct_call(&mut self, call: &DirectCall, link: Link) {
        self.release_all_but(&self.live.clone());
        for (index, &argument) in call.arguments.iter().enumerate() {
            self.assign_source(Reg::new(self.allocation.argument(index)), argument);
        }
        let instr = match call.callee {
            Callee::Unknown(callee) => Instr::Call {
                link,
                callee: self.consumed(callee, 1),
                count: call.arguments.len() as u16,
            },
            Callee::Known(prototype) => Instr::CallKnown { link, prototype },
            Callee::Host(prototype) => match self.handovers.lender(self.label) {
                Some(lender) => {
                    let loan = forever(Loan { prototype, home: self.home(lender) });
                    Instr::CallHostOnLoan { link, loan }
                }
                None => Instr::CallHost { link, prototype },
            },
        };
        self.emit(instr);
        for index in 0..call.arguments.len() {
            self.dirty.set(self.allocation.argument(index), false);
        }
    }

    fn home(&self, lender: Lender) -> Home {
        match lender {
            Lender::Cell(cell) => Home::Cell(self.module.cell(cell)),
            Lender::Box(var) => Home::Box(Reg::new(self.allocation.register(var))),
            Lender::CapturedBox(index) => Home::CapturedBox(index),
        }
    }

    /// The source of each field in order, if the schema is known and nothing can go wrong but a type.
    fn known_fields(&self, schema: &Atom, given: &[(Name, Atom)]) -> Option<(Schema, Vec<Source>)> {
        let schema = self.known.source(schema).constant()?.as_schema()?;
        let given = given.iter().map(|(name, atom)| (Value::symbol(name), self.known.source(atom)));
        let slots = ops::structs::arrange(schema.layout(), given.collect()).ok()?;
        let sources = slots.into_iter().zip(&schema.layout().fields).map(|(slot, field)| {
            match (slot, &field.default) {
                (Some(source), _) => Some(source),
                (None, None) => Some(Source::Constant(forever(Value::NIL))),
                (None, Some(_)) => field.constant_default().map(Source::Constant),
            }
        });
        Some((schema, sources.collect::<Option<_>>()?))
    }

    fn construct(&mut self, to: Reg, schema: Schema, sources: Vec<Source>) {
        let tagged =
            (0..).zip(&schema.layout().fields).filter(|(_, field)| !field.types.is_empty());
        let tagged = tagged.map(|(i, field)| (i, field.accepts)).collect();
        let fields =
            sources.into_iter().map(|source| self.operand(source)).collect::<Vec<_>>().leak();
        self.emit(Instr::Construct { to, site: forever(Construction { schema, fields, tagged }) });
    }

    fn request(&mut self, call: &'static Call, link: Link, is_tail: bool) {
        let mut kept = self.live.clone();
        if is_tail {
            let atoms = call.atoms().into_iter();
            let registers = atoms.filter_map(|atom| match self.known.source(atom) {
                Source::Var(var) => Some(self.allocation.register(var)),
                Source::Constant(_) => None,
            });
            kept = registers.collect();
        }
        self.release_all_but(&kept);
        let names = match call {
            Call::Construct(_, fields) => {
                fields.iter().map(|(name, _)| Value::symbol(name)).collect()
            }
            Call::Function(_, arguments) | Call::Rebind(arguments) => {
                let name = |argument: &Argument| match argument {
                    Argument::Named(name, _) => Some(Value::symbol(name)),
                    _ => None,
                };
                arguments.iter().filter_map(name).collect()
            }
            _ => Box::default(),
        };
        let (operands, tail) = (self.operands(call.atoms()), is_tail.then(|| self.tail_site()));
        let request = forever(Request { call, operands, names, caller: self.prototype, tail });
        self.emit(Instr::Request { link, request });
    }
}
