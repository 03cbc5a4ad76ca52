//! The Slug formatter.
