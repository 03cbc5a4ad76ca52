//! A folder read into memory. The build script shares this file.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use walkdir::WalkDir;

/// Contents by relative path.
pub(crate) type Files = BTreeMap<String, Vec<u8>>;

pub(crate) fn read(folder: &Path) -> io::Result<Files> {
    let mut files = Files::new();
    let entries = WalkDir::new(folder).min_depth(1).follow_links(true).into_iter();
    for entry in entries.filter_entry(|entry| !entry.is_hidden()) {
        let entry = entry.map_err(with_cause)?;
        if entry.file_type().is_file() {
            let path = entry.relative_path().to_string_lossy().into_owned();
            files.insert(path, fs::read(entry.path())?);
        }
    }
    Ok(files)
}

/// The walker's own message names the path but not what went wrong.
fn with_cause(error: walkdir::Error) -> io::Error {
    match (error.path(), error.io_error()) {
        (Some(path), Some(cause)) => {
            io::Error::new(cause.kind(), format!("{}: {cause}", path.display()))
        }
        _ => error.into(),
    }
}
