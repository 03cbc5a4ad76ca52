//! The passes from Slug's syntax tree to continuation-passing form.
pub mod cps;
