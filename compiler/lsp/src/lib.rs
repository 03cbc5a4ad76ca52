//! The Slug language server: a thin layer over the passes that `slug check` runs.
//!
//! It keeps nothing but the text of the open files. Each answer is worked out from that and the disk,
//! so none can be stale.

mod diagnostics;
mod formatting;
mod navigation;
mod positions;
mod server;
mod uris;
mod workspace;

pub use server::serve;
