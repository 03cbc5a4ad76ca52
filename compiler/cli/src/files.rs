//! Finding and reading the files that the command line names.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ignore::gitignore::Gitignore;
use slug_runtime::Project;
use slug_syntax::Source;
use walkdir::{DirEntry, WalkDir};

pub(crate) fn existing_folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}

/// A file's source, or that of standard input for `-`.
pub(crate) fn read(project: &Project, path: &Path) -> Result<Rc<Source>, String> {
    if path == "-" {
        return read_stdin().map(Rc::new);
    }
    project.read(path)
}

pub(crate) fn read_stdin() -> Result<Source, String> {
    let mut bytes = Vec::new();
    std::io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| format!("cannot read standard input: {error}"))?;
    Ok(Source::decode("<stdin>", bytes))
}

/// The files that PATH arguments stand for, in order and each once; with no argument, those under the
/// current folder. In a folder only `.slug` files count, and not hidden or git-ignored ones. What
/// cannot be read gives a message in its place.
pub(crate) fn expand(paths: &[PathBuf]) -> Vec<Result<PathBuf, String>> {
    let here = [PathBuf::from(".")];
    let found = if paths.is_empty() { &here } else { paths }.iter().flat_map(|path| {
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => slug_files_under(path),
            Err(error) if path != "-" => {
                vec![Err(format!("cannot read {}: {error}", path.display()))]
            }
            _ => vec![Ok(path.clone())],
        }
    });
    let mut seen = HashSet::new();
    let mut is_new =
        |path: &PathBuf| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()));
    found.filter(|entry| entry.as_ref().map_or(true, &mut is_new)).collect()
}

fn slug_files_under(folder: &Path) -> Vec<Result<PathBuf, String>> {
    let absolute = folder.canonicalize().unwrap_or_else(|_| folder.into());
    let rules_of = |folder: &Path| Gitignore::new(folder.join(".gitignore")).0;
    // The rules in force, outermost first: from the repository's top down to the folder being read.
    let above = absolute.ancestors().position(|folder| folder.join(".git").exists()).unwrap_or(0);
    let mut rules: Vec<_> = absolute.ancestors().take(above + 1).map(rules_of).collect();
    rules.reverse();
    let is_wanted = |entry: &DirEntry| {
        if entry.depth() == 0 {
            return true;
        }
        let path = absolute.join(entry.path().strip_prefix(folder).unwrap_or(entry.path()));
        let is_folder = entry.file_type().is_dir();
        rules.truncate(above + entry.depth());
        let mut verdicts = rules.iter().rev().map(|rules| rules.matched(&path, is_folder));
        let verdict = verdicts.find(|verdict| !verdict.is_none());
        let is_skipped = verdict.is_some_and(|verdict| verdict.is_ignore())
            || entry.file_name().as_encoded_bytes().starts_with(b".");
        rules.extend((is_folder && !is_skipped).then(|| rules_of(&path)));
        !is_skipped && (is_folder || path.extension().is_some_and(|extension| extension == "slug"))
    };
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_wanted);
    let files = entries.filter(|entry| !entry.as_ref().is_ok_and(|entry| entry.path().is_dir()));
    let shown = |entry: DirEntry| entry.path().strip_prefix(".").unwrap_or(entry.path()).into();
    files.map(|entry| entry.map(shown).map_err(|error| error.to_string())).collect()
}
