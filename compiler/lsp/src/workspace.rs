//! The files that the editor has open, which hide those on the disk.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::Uri;
use slug_passes::Loader;
use slug_runtime::Project;
use slug_syntax::Source;

use crate::uris;

pub(crate) struct Workspace {
    root: Option<PathBuf>,
    /// The editor's workspace folder.
    folder: Option<PathBuf>,
    documents: BTreeMap<String, (Uri, Document)>,
}

pub(crate) struct Document {
    pub source: Rc<Source>,
    pub version: i32,
}

impl Workspace {
    pub fn new(root: Option<PathBuf>, folder: Option<PathBuf>) -> Self {
        Self { root, folder, documents: BTreeMap::new() }
    }

    pub fn open(&mut self, uri: Uri, version: i32, text: &str) {
        let path =
            uris::path(&uri).map_or_else(|| uri.to_string(), |path| path.display().to_string());
        let source = Rc::new(Source::decode(path, text));
        self.documents.insert(uri.to_string(), (uri, Document { source, version }));
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.remove(uri.as_str());
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(uri.as_str()).map(|(_, document)| document)
    }

    pub fn documents(&self) -> impl Iterator<Item = &(Uri, Document)> {
        self.documents.values()
    }

    /// How the editor names a source: as it did itself, if it has that open.
    pub fn uri(&self, source: &Rc<Source>) -> Option<Uri> {
        let open = self.documents().find(|(_, document)| document.source.path() == source.path());
        open.map(|(uri, _)| uri.clone()).or_else(|| uris::of(source))
    }

    /// Finds modules as `slug check` does.
    pub fn loader(&self, document: &Document) -> Rc<dyn Loader> {
        let path = Path::new(document.source.path());
        let project = Project::around(self.root.as_deref(), path, self.folder.as_slice());
        let sources = self.documents().map(|(_, document)| &document.source);
        let open = sources.filter_map(|source| Some((file(source)?, source.clone()))).collect();
        Rc::new(Overlay { project, open })
    }
}

fn file(source: &Source) -> Option<PathBuf> {
    Path::new(source.path()).canonicalize().ok()
}

struct Overlay {
    project: Project,
    open: HashMap<PathBuf, Rc<Source>>,
}

impl Loader for Overlay {
    fn find(&self, module: &str, importer: &Source) -> Result<Rc<Source>, String> {
        let saved = self.project.find(module, importer)?;
        Ok(file(&saved).and_then(|file| self.open.get(&file)).cloned().unwrap_or(saved))
    }

    fn library(&self) -> Vec<&str> {
        self.project.library()
    }

    fn modules_near(&self, name: &str) -> Vec<String> {
        self.project.modules_near(name)
    }
}
