//! Modules: finding them, running each once, and keeping their imports live.

mod cell;
mod live;
mod load;
mod module;
mod project;
mod session;

pub(crate) use cell::{Cell, Declaration, UNKNOWN_NAME};
pub(crate) use live::export_cell;
pub(crate) use load::Modules;
pub(crate) use module::Module;
pub use project::Project;
