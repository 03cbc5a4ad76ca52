//! The files of the suite: cases, and the helpers and expected outputs beside them.

use std::path::Path;
use std::{fs, io};

use tempfile::TempDir;

use crate::case::Case;
use crate::files::{self, Files};

/// Path, contents, path, contents, …, each after its length in four little-endian bytes.
static PACK: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/cases.pack"));

pub(crate) struct Suite {
    pub files: Files,
}

impl Suite {
    pub fn embedded() -> Suite {
        let mut rest = PACK;
        let mut field = || {
            let (length, tail) = rest.split_first_chunk()?;
            let (field, tail) = tail.split_at(u32::from_le_bytes(*length) as usize);
            rest = tail;
            Some(field)
        };
        let file = || Some((String::from_utf8_lossy(field()?).into_owned(), field()?.to_vec()));
        Suite { files: std::iter::from_fn(file).collect() }
    }

    pub fn read(folder: &Path) -> io::Result<Suite> {
        Ok(Suite { files: files::read(folder)? })
    }

    pub fn cases(&self) -> Vec<Case> {
        let names = self.files.keys().filter_map(|path| path.strip_suffix(".slug"));
        names
            .filter(|name| !name.split('/').rev().skip(1).any(|folder| folder == "helpers"))
            .map(|name| Case::new(name, &self.files))
            .collect()
    }

    /// Writes every file under `folder`, but never over an existing one.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        if let Some(path) = self.files.keys().find(|path| folder.join(path).exists()) {
            return Err(io::Error::other(format!("{path} is already there")));
        }
        for (path, contents) in &self.files {
            let path = folder.join(path);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, contents)?;
        }
        Ok(())
    }

    /// Cases run in a throwaway copy, since they and their controls write files.
    pub fn scratch_copy(&self) -> io::Result<TempDir> {
        let folder = TempDir::with_prefix("slug-conformance-")?;
        self.write(folder.path())?;
        Ok(folder)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pack_holds_the_cases_folder() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
        assert!(Suite::embedded().files == Suite::read(&folder).unwrap().files);
    }

    #[test]
    fn helpers_and_other_files_are_not_cases() {
        let paths = ["a/helpers.slug", "a/helpers/b/c.slug", "a/slug.toml", "a/x.ast", "a/x.slug"];
        let suite = Suite { files: paths.map(|path| (path.to_owned(), Vec::new())).into() };
        let names: Vec<_> = suite.cases().into_iter().map(|case| case.name).collect();
        assert_eq!(names, ["a/helpers", "a/x"]);
    }
}
