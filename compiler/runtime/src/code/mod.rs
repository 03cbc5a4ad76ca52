//! Flattens a function's continuations into register instructions, when it is first called.
//!
//! ```text
//! fn(n) { n < 2 ? n : fib(n - 1) + 1 }       JumpIfGreaterOrEqualInteger r1, 2 → 2
//!                                            Return r1
//!                                         2: SubtractInteger r4 ← r1, 1
//!                                            CallKnown r1 ← fib, frame at r3
//!                                            AddInteger r1 ← r1, 1
//!                                            Return r1
//! ```
//!
//! By then most module variables have their final values. `known` treats those as constants, so a
//! call of one needs no work on overloads, names or defaults. `liveness` finds each value's last
//! use, where it is moved rather than shared; `handover` finds where else it can be moved;
//! `allocate` gives out registers; `emit` does the rest.

mod allocate;
mod emit;
mod handover;
mod instr;
mod known;
mod liveness;
mod parameter;
mod program;
mod prototype;
mod register_set;
mod sites;

pub(crate) use instr::{Container, Instr, Link, Offset, Operand, Reg, Use};
pub(crate) use known::constant;
pub(crate) use parameter::{Fallback, Parameter};
pub(crate) use program::{Program, Routine, Site, TailSite};
pub(crate) use prototype::{Body, Prototype};
pub(crate) use sites::{
    Construction, FieldSite, Home, Loan, Operation, OperationKind, Request, Selection, SwitchTable,
    Update,
};

/// Code and its constants live as long as the program, so instructions hold plain references.
pub(crate) fn forever<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
