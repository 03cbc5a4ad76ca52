//! The Slug conformance suite and its runner.
