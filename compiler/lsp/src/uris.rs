//! Between paths and `file:` URIs.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use slug_runtime::Project;
use slug_syntax::Source;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// `None` for a buffer that is not a file.
pub(crate) fn path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    // On Windows, `/C:/a` stands for `C:/a`.
    Some(path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path).into())
}

pub(crate) fn of(source: &Source) -> Option<Uri> {
    let path = match Project::is_library(source) {
        true => library_copy(source)?,
        false => std::path::absolute(source.path()).ok()?,
    };
    let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    let escaped = utf8_percent_encode(path.trim_start_matches('/'), ESCAPED);
    format!("file:///{escaped}").parse().ok()
}

/// The library is inside the binary, and an editor can only open a file.
fn library_copy(source: &Source) -> Option<PathBuf> {
    let chosen = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    let cache =
        chosen.filter(|it| it.is_absolute()).or(std::env::home_dir().map(|it| it.join(".cache")));
    let mut path = cache?.join(concat!("slug/library-", env!("CARGO_PKG_VERSION")));
    path.extend(Path::new(source.path()).iter().skip(1));
    if !std::fs::read(&path).is_ok_and(|copy| copy == source.text().as_bytes()) {
        std::fs::create_dir_all(path.parent()?).ok()?;
        std::fs::write(&path, source.text()).ok()?;
    }
    Some(path)
}
