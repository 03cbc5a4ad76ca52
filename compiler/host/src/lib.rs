//! The host functions behind Slug's standard library.
