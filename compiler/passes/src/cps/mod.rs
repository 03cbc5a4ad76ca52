mod ir;
mod walk;

pub use ir::*;
