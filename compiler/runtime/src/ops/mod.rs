//! The language's operators on values, each in its general form, with its faults.

pub(crate) mod arithmetic;
pub(crate) mod bits;
pub(crate) mod index;
pub(crate) mod mismatch;
pub(crate) mod sequences;
pub(crate) mod slice;
pub(crate) mod structs;
