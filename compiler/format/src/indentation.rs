//! The one thing that a project chooses, and reading it from `.editorconfig`.

use std::io;
use std::path::Path;

use ec4rs::property::{IndentSize, IndentStyle, TabWidth};

const DEFAULT_COLUMNS: usize = 4;
const MAX_COLUMNS: usize = 16;

/// One level of indentation. The default is four spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indentation {
    pub(crate) columns: usize,
    pub(crate) is_tab: bool,
}

impl Indentation {
    /// So many spaces, but at least 1 and at most 16.
    pub fn spaces(columns: usize) -> Self {
        Self { columns: columns.clamp(1, MAX_COLUMNS), is_tab: false }
    }

    /// A tab, which counts as so many columns of a line.
    pub fn tab(columns: usize) -> Self {
        Self { is_tab: true, ..Self::spaces(columns) }
    }

    /// What the `.editorconfig` files above a file ask for. The file need not exist.
    pub fn of_file(path: &Path) -> io::Result<Self> {
        let properties = ec4rs::properties_of(normalized(path)?).map_err(io::Error::other)?;
        let tab = properties.get().ok().map(|TabWidth::Value(columns)| columns);
        let size = match properties.get() {
            Ok(IndentSize::Value(columns)) => Some(columns),
            Ok(IndentSize::UseTabWidth) => tab,
            Err(_) => None,
        };
        Ok(match properties.get() {
            Ok(IndentStyle::Tabs) => Self::tab(tab.or(size).unwrap_or(DEFAULT_COLUMNS)),
            _ => Self::spaces(size.unwrap_or(DEFAULT_COLUMNS)),
        })
    }
}

impl Default for Indentation {
    fn default() -> Self {
        Self::spaces(DEFAULT_COLUMNS)
    }
}

/// The search goes up the path as it is written, so a `..` in it would lead through the wrong folders.
fn normalized(path: &Path) -> io::Result<std::path::PathBuf> {
    let path = std::path::absolute(path)?;
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    Ok(folder.zip(path.file_name()).map_or(path.clone(), |(folder, name)| folder.join(name)))
}
