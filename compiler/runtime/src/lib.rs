//! Slug's values, machine and scheduler.
