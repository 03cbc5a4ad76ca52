//! Where modules are looked for.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use slug_passes::Loader;
use slug_syntax::{Source, is_word_character};

use crate::fault::did_you_mean;
use crate::tasks::CHANNEL_MODULE;

/// How the paths of the built-in library's sources start.
const LIBRARY: &str = "<library>/";

/// The project's roots, then `$SLUG_HOME/lib`, then the built-in library. Each file is read once.
pub struct Project {
    roots: Vec<PathBuf>,
    home_library: Option<PathBuf>,
    by_path: RefCell<FxHashMap<PathBuf, Rc<Source>>>,
    by_name: RefCell<FxHashMap<String, Rc<Source>>>,
}

impl Project {
    /// Without a root, the current directory is tried, and then the script's own.
    pub fn new(root: Option<&Path>, script: Option<&Path>) -> Project {
        let beside_script =
            script.and_then(Path::parent).filter(|folder| !folder.as_os_str().is_empty());
        let roots = match root {
            Some(root) => vec![root.into()],
            None => [Path::new("")].into_iter().chain(beside_script).map(PathBuf::from).collect(),
        };
        Project {
            roots,
            home_library: Project::home_library(),
            by_path: RefCell::default(),
            by_name: RefCell::default(),
        }
    }

    /// For a file that is not being run. It may be a module of a script further up, so without a
    /// root the folders above it are tried too, as far as the current one or one of `tops`.
    pub fn around(root: Option<&Path>, file: &Path, tops: &[PathBuf]) -> Project {
        let is_in_reach = |folder: &&Path| match folder.is_relative() {
            true => !folder.as_os_str().is_empty(),
            false => tops.iter().any(|top| folder.starts_with(top)),
        };
        let above = file.ancestors().skip(2).take_while(is_in_reach).filter(|_| root.is_none());
        let mut project = Project::new(root, Some(file));
        project.roots.extend(above.map(PathBuf::from));
        project
    }

    /// `$SLUG_HOME/lib`, if that variable is set.
    pub fn home_library() -> Option<PathBuf> {
        let home = std::env::var_os("SLUG_HOME").filter(|home| !home.is_empty())?;
        Some(Path::new(&home).join("lib"))
    }

    /// Empty for the current directory, so that paths joined to it stay as the user wrote them.
    pub(crate) fn root(&self) -> &Path {
        &self.roots[0]
    }

    pub(crate) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.roots.iter().chain(&self.home_library)
    }

    /// A file's source: the same one each time, however the path is spelled. The error is a message.
    pub fn read(&self, path: &Path) -> Result<Rc<Source>, String> {
        // A pipe, as in `slug run <(…)`, has no canonical path.
        self.cached(path.canonicalize().unwrap_or_else(|_| path.into()), || {
            Project::read_afresh(path)
        })
    }

    /// A file as it is now, and as it was written.
    pub fn read_afresh(path: &Path) -> Result<Source, String> {
        let bytes = std::fs::read(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Ok(Source::decode(path.to_string_lossy(), bytes))
    }

    fn cached(
        &self,
        key: PathBuf,
        read: impl FnOnce() -> Result<Source, String>,
    ) -> Result<Rc<Source>, String> {
        if let Some(source) = self.by_path.borrow().get(&key) {
            return Ok(source.clone());
        }
        let source = Rc::new(with_channel_schemas(read()?));
        self.by_path.borrow_mut().insert(key, source.clone());
        Ok(source)
    }

    /// Code that counts as the library's: it imports from there alone, and no error is blamed on it.
    pub fn library_source(name: &str, text: &str) -> Source {
        Source::new(format!("{LIBRARY}{name}"), text)
    }

    /// Whether a source is built in, and so has no file.
    pub fn is_library(source: &Source) -> bool {
        source.path().starts_with(LIBRARY)
    }

    /// A script's module name: its file stem.
    pub(crate) fn module_name(source: &Source) -> String {
        Path::new(source.path()).file_stem().unwrap_or_default().to_string_lossy().into()
    }

    /// The name by which a file could be imported, or failing that its stem.
    pub fn name_of(&self, path: &Path) -> String {
        let full = path.canonicalize().unwrap_or_else(|_| path.into()).with_extension("");
        let within =
            |folder: &PathBuf| full.strip_prefix(folder.join(".").canonicalize().ok()?).ok();
        let relative =
            self.folders().filter_map(within).min_by_key(|relative| relative.iter().count());
        let parts = relative.unwrap_or(Path::new(full.file_name().unwrap_or_default())).iter();
        parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(".")
    }

    fn in_library(&self, module: &str, file: &str) -> Option<Rc<Source>> {
        let (text, path) = (slug_lib::source(module)?, format!("{LIBRARY}{file}"));
        self.cached(path.clone().into(), || Ok(Source::new(path, text))).ok()
    }

    fn search(&self, module: &str, file: &str) -> Result<Rc<Source>, String> {
        match self.folders().map(|folder| folder.join(file)).find(|path| path.is_file()) {
            Some(path) => self.read(&path),
            None => self.in_library(module, file).ok_or_else(|| self.not_found(module, file)),
        }
    }

    fn not_found(&self, module: &str, file: &str) -> String {
        let places: Vec<_> =
            self.folders().map(|folder| folder.join(file).display().to_string()).collect();
        let hint = match format!("slug.{module}") {
            prefixed if slug_lib::source(&prefixed).is_some() => {
                format!("; did you mean `{prefixed}`?")
            }
            _ => {
                let near = self.modules_near(module);
                did_you_mean(module, near.iter().map(String::as_str).chain(self.library()))
            }
        };
        format!(
            "cannot find the module `{module}`: there is no {}, and it is not in the library{hint}",
            places.join(" or ")
        )
    }
}

impl Loader for Project {
    fn library(&self) -> Vec<&str> {
        slug_lib::modules().map(|name| -> &str { name }).collect()
    }

    fn modules_near(&self, name: &str) -> Vec<String> {
        let package = &name[..name.rfind('.').map_or(0, |dot| dot + 1)];
        if package.starts_with(['.', '/']) {
            return Vec::new();
        }
        let folders = self.folders().map(|root| root.join(".").join(package.replace('.', "/")));
        folders.flat_map(|folder| modules_in(&folder, package, 1)).collect()
    }

    fn find(&self, module: &str, importer: &Source) -> Result<Rc<Source>, String> {
        let is_for_library = Project::is_library(importer);
        if !is_for_library && let Some(source) = self.by_name.borrow().get(module) {
            return Ok(source.clone());
        }
        if module.split(['.', '/']).any(str::is_empty) {
            return Err(format!(
                "`{module}` is not a module name: `a.b` stands for the file a/b.slug"
            ));
        }
        let file = module.replace('.', "/") + ".slug";
        if is_for_library {
            return self.in_library(module, &file).ok_or_else(|| self.not_found(module, &file));
        }
        let source = self.search(module, &file)?;
        self.by_name.borrow_mut().insert(module.into(), source.clone());
        Ok(source)
    }
}

/// The modules in a folder and `depth` levels below it, as far as `import` can spell their names.
fn modules_in(folder: &Path, package: &str, depth: usize) -> Vec<String> {
    /// A script may be run in any folder, however full.
    const MOST_ENTRIES: usize = 1000;
    let is_word = |name: &&str| name.chars().all(is_word_character);
    let mut modules = Vec::new();
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES) {
        let path = entry.path();
        let Some(name) = path.file_stem().and_then(|it| it.to_str()).filter(is_word) else {
            continue;
        };
        match path.extension() {
            Some(extension) if extension == "slug" => modules.push(format!("{package}{name}")),
            None if depth > 0 => {
                modules.extend(modules_in(&path, &format!("{package}{name}."), depth - 1));
            }
            _ => {}
        }
    }
    modules
}

/// `Full` and `Empty` are exports of whichever file is `slug.channel`, though it does not declare
/// them. Written in here, they are seen by every pass and tool like any other.
fn with_channel_schemas(source: Source) -> Source {
    let is_channel_module =
        Path::new(source.path()).ends_with(CHANNEL_MODULE.replace('.', "/") + ".slug");
    let declares_full = |line: &str| {
        let words = line.split([' ', '\t', '=']).filter(|word| !matches!(*word, "" | "@export"));
        matches!(words.take(2).collect::<Vec<_>>()[..], ["val" | "var" | "let", "Full"])
    };
    if !is_channel_module || source.flaw().is_some() || source.text().lines().any(declares_full) {
        return source;
    }
    let declarations = "
/** What a receive gives: the value that was sent. */
@export
val Full = struct { value }

/** What a receive gives once the channel is closed and drained. */
@export
val Empty = struct {}
";
    Source::new(source.path(), format!("{}{declarations}", source.text()))
}
