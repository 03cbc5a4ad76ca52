//! Slug's standard library, embedded.

/// Names and sources, sorted by name.
static MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// The source of a module, such as `slug.std` or `slug.io.fs`.
pub fn source(module: &str) -> Option<&'static str> {
    let index = MODULES.binary_search_by_key(&module, |(name, _)| name).ok()?;
    Some(MODULES[index].1)
}

/// The name of every module, in alphabetical order.
pub fn modules() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name)
}
