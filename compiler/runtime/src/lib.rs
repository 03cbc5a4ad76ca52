//! Slug's values, the machine that runs its continuation-passing form, its modules and its tasks.

mod builtins;
mod code;
mod fault;
pub mod host;
mod interrupt;
mod machine;
mod modules;
mod ops;
mod output;
mod raised;
mod report;
mod tasks;
mod value;

pub use fault::Fault;
pub use interrupt::catch_interrupts;
pub use machine::Machine;
pub use modules::Project;
pub use output::{end_line as end_output_line, flush as flush_output};
pub use report::{Failure, Uncaught};
pub use slug_dec64::Dec64;
pub use value::{List, Map, Struct, Value, View};
