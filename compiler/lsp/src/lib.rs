//! The Slug language server.
