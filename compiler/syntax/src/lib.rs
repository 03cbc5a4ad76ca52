//! Source text, diagnostics, tokens and the syntax tree of Slug.
