//! The modules under `slug.io`.

#[cfg(feature = "sqlite")]
pub(crate) mod db;
pub(crate) mod fs;
pub(crate) mod http;
mod lines;
pub(crate) mod stdin;
pub(crate) mod tcp;
mod text;

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

use slug_runtime::Fault;

#[cfg(not(feature = "sqlite"))]
pub(crate) mod db {
    use slug_runtime::host::HostFunction;

    pub(crate) fn find(_name: &str) -> Option<HostFunction> {
        Some(HostFunction::Plain(|_| Err(super::missing_feature("sqlite"))))
    }
}

#[cfg(not(all(feature = "http", feature = "sqlite")))]
fn missing_feature(feature: &str) -> Fault {
    Fault::host(format!("this slug was built without the cargo feature `{feature}`"))
}

/// An I/O error, with the path or address that it is about.
fn failure(subject: &str, cause: impl Display) -> Fault {
    let cause = cause.to_string();
    let cause = cause.rsplit_once(" (os error ").map_or(&*cause, |(words, _)| words);
    Fault::host(format!("{subject}: {cause}"))
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
