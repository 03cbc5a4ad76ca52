//! The host functions behind Slug's standard library.

use slug_runtime::host::HostFunction;

/// The host function that `foreign name` stands for in a module.
pub fn lookup(_module: &str, _name: &str) -> Option<HostFunction> {
    None
}
