//! Slug's standard library, embedded.
