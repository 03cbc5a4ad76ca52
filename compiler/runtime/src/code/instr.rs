//! The instruction set. Only what hot loops do has an instruction; the rest is [`Instr::Operate`].
//!
//! A frame's register 0 holds the running closure, and its parameters come next. A caller puts the
//! arguments in its own last registers, and the callee's frame starts there.
//!
//! Writing a register drops what it held, so a register always holds a valid value.

use slug_passes::cps::Primitive;

use super::{
    Construction, FieldSite, Loan, Operation, Prototype, Request, Selection, SwitchTable, TailSite,
    Update,
};
use crate::modules::Cell;
use crate::value::Value;

/// A register's distance from the start of its frame, in the 8-byte units that addressing scales by.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Reg(u16);

impl Reg {
    pub(crate) const LIMIT: usize = 1 << 15;
    pub(crate) const CLOSURE: Reg = Reg(0);

    pub(crate) const fn new(index: usize) -> Reg {
        Reg((index * 2) as u16)
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        usize::from(self.0) / 2
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> usize {
        usize::from(self.0) * 8
    }
}

/// A read of a register. The last one may move the value out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    pub(crate) reg: Reg,
    pub(crate) last: bool,
}

/// What an update takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Container {
    List,
    Map,
    Struct,
}

#[derive(Clone, Copy)]
pub(crate) enum Operand {
    Register(Use),
    Constant(&'static Value),
}

/// The distance of a jump from the next instruction, in bytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offset(pub(crate) i32);

/// Where a callee's frame starts in its caller's, and which register takes its result.
#[derive(Clone, Copy)]
#[repr(C, align(4))]
pub(crate) struct Link {
    pub(crate) frame: Reg,
    pub(crate) to: Reg,
}

/// An integer operand is scaled as by [`Value::from_scaled`]. A mask has a bit for each register.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub(crate) enum Instr {
    Move { to: Reg, from: Use },
    MoveTwo { to: [Reg; 2], from: [Use; 2] },
    Constant { to: Reg, value: &'static Value },
    /// Drops dead values, so that what they hold can be updated in place.
    Release { first: Reg, mask: u64 },
    GetCell { to: Reg, cell: &'static Cell },
    SetCell { from: Use, cell: &'static Cell },
    Capture { to: Reg, index: u32 },
    GetBox { to: Reg, home: Use, name: &'static Value },
    SetBox { home: Use, from: Use },

    Add { to: Reg, left: Use, right: Use },
    AddInteger { to: Reg, left: Use, right: i64 },
    AddToInteger { to: Reg, left: i64, right: Use },
    Subtract { to: Reg, left: Use, right: Use },
    SubtractInteger { to: Reg, left: Use, right: i64 },
    Multiply { to: Reg, left: Use, right: Use },
    MultiplyInteger { to: Reg, left: Use, right: i64 },
    MultiplyIntegerBy { to: Reg, left: i64, right: Use },
    Remainder { to: Reg, left: Use, right: Use },
    RemainderInteger { to: Reg, left: Use, right: i64 },
    Binary { operator: Primitive, to: Reg, left: Use, right: Use },
    BinaryConstant { operator: Primitive, to: Reg, left: Use, right: &'static Value },

    Length { to: Reg, of: Use },
    Index { to: Reg, of: Use, key: Use },
    Item { to: Reg, of: Use, index: u32 },
    Rest { to: Reg, of: Use, from: u32 },
    /// The sequence, the start, the end and the step.
    Slice { to: Reg, operands: &'static [Operand; 4] },
    Field { to: Reg, of: Use, site: &'static FieldSite },
    /// These two move the part out, if the container has one owner: an update will replace it.
    /// One that the update will refuse stays whole, since the fault shows it.
    Take { container: Container, to: Reg, of: Reg, key: Use },
    TakeField { container: Container, to: Reg, of: Use, site: &'static FieldSite },
    Append { to: Reg, list: Use, item: Use },
    Prepend { to: Reg, item: Use, list: Use },
    List { to: Reg, items: &'static &'static [Operand] },
    /// A small map whose keys are known to differ: keys and values in turn.
    Record { to: Reg, slots: &'static &'static [Operand] },
    Interpolate { to: Reg, parts: &'static &'static [Operand] },
    Construct { to: Reg, site: &'static Construction },
    Copy { to: Reg, original: Use, site: &'static Update },
    Operate { to: Reg, operation: &'static Operation },

    Jump { offset: Offset },
    JumpIfTruthy { value: Reg, offset: Offset },
    JumpIfFalsy { value: Reg, offset: Offset },
    JumpIfEqual { left: Reg, right: Reg, offset: Offset },
    JumpIfNotEqual { left: Reg, right: Reg, offset: Offset },
    JumpIfLess { left: Reg, right: Reg, offset: Offset },
    JumpIfLessOrEqual { left: Reg, right: Reg, offset: Offset },
    JumpIfGreater { left: Reg, right: Reg, offset: Offset },
    JumpIfGreaterOrEqual { left: Reg, right: Reg, offset: Offset },
    /// The constant is one that equals only its own bits.
    JumpIfIs { left: Reg, right: &'static Value, offset: Offset },
    JumpIfIsNot { left: Reg, right: &'static Value, offset: Offset },
    JumpIfLessInteger { left: Reg, right: i64, offset: Offset },
    JumpIfLessOrEqualInteger { left: Reg, right: i64, offset: Offset },
    JumpIfGreaterInteger { left: Reg, right: i64, offset: Offset },
    JumpIfGreaterOrEqualInteger { left: Reg, right: i64, offset: Offset },
    JumpUnlessLength { of: Reg, least: u32, slack: u32, offset: Offset },
    JumpUnlessMap { value: Reg, offset: Offset },
    JumpUnlessKey { map: Reg, site: &'static FieldSite, offset: Offset },
    JumpUnlessInstance { value: Reg, head: u64, offset: Offset },
    /// Goes on to the next instruction if no case fits.
    Switch { value: Reg, table: &'static SwitchTable },
    /// A backward jump, which counts against the time slice.
    Loop { offset: Offset },
    MoveAndLoop { to: Reg, from: Use, offset: Offset },

    Call { link: Link, callee: Use, count: u16 },
    /// The arguments are exactly the parameters, and the function has no use for its closure.
    CallKnown { link: Link, prototype: &'static Prototype },
    /// Likewise, for a host function that neither waits nor calls back. It gets no frame.
    CallHost { link: Link, prototype: &'static Prototype },
    CallHostOnLoan { link: Link, loan: &'static Loan },
    /// The callee and its arguments are already at the start of this frame, and all else is released.
    TailCall { site: TailSite, count: u16 },
    TailCallKnown { site: TailSite, prototype: &'static Prototype },
    Return { value: Reg, release: u64 },
    Select { link: Link, selection: &'static Selection },
    /// Whatever else may run Slug code or wait.
    Request { link: Link, request: &'static Request },

    CheckTypes { prototype: &'static Prototype },
    /// The body of a foreign function. It leaves the result in register 0.
    RunHost { prototype: &'static Prototype },
    /// Stands for a function's code until its first call.
    Compile { prototype: &'static Prototype },
    /// Hands a result to the host function that is waiting for it.
    Resume,
    /// What the first frame of a task returns to.
    Finish,
}

const _: () = assert!(size_of::<Instr>() == 16);

impl Instr {
    pub(super) fn offset_mut(&mut self) -> Option<&mut Offset> {
        match self {
            Instr::Jump { offset }
            | Instr::JumpIfTruthy { offset, .. }
            | Instr::JumpIfFalsy { offset, .. }
            | Instr::JumpIfEqual { offset, .. }
            | Instr::JumpIfNotEqual { offset, .. }
            | Instr::JumpIfLess { offset, .. }
            | Instr::JumpIfLessOrEqual { offset, .. }
            | Instr::JumpIfGreater { offset, .. }
            | Instr::JumpIfGreaterOrEqual { offset, .. }
            | Instr::JumpIfIs { offset, .. }
            | Instr::JumpIfIsNot { offset, .. }
            | Instr::JumpIfLessInteger { offset, .. }
            | Instr::JumpIfLessOrEqualInteger { offset, .. }
            | Instr::JumpIfGreaterInteger { offset, .. }
            | Instr::JumpIfGreaterOrEqualInteger { offset, .. }
            | Instr::JumpUnlessLength { offset, .. }
            | Instr::JumpUnlessMap { offset, .. }
            | Instr::JumpUnlessKey { offset, .. }
            | Instr::JumpUnlessInstance { offset, .. }
            | Instr::Loop { offset }
            | Instr::MoveAndLoop { offset, .. } => Some(offset),
            _ => None,
        }
    }
}
