//! `slug doc`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;

use slug_passes::Loader;
use slug_passes::navigate::{Definition, Navigator};
use slug_runtime::Project;
use slug_syntax::{Name, Source};

use crate::{USAGE, files, terminal};

/// Print the signatures and doc comments of modules as Markdown
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slug doc slug.json              a module of the library
  slug doc shop/cart.slug         a file
  slug doc --output docs src      a page for each module under src, and an index")]
pub(crate) struct Args {
    /// Write NAME.md for each module, and README.md as their index, into this folder
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Take every module of the standard library
    #[arg(long, conflicts_with = "targets")]
    library: bool,
    /// Files, folders or module names [default: .]
    #[arg(value_name = "PATH or MODULE")]
    targets: Vec<PathBuf>,
}

struct Page {
    module: Definition,
    text: String,
}

pub(crate) fn run(mut args: Args, root: Option<&Path>) -> ExitCode {
    if args.targets.is_empty() && !args.library {
        args.targets.push(".".into());
    }
    let library = slug_lib::modules().filter(|_| args.library).map(|name| by_name(name, root));
    let modules = library.chain(args.targets.iter().flat_map(|target| modules(target, root)));
    let (mut pages, mut status) = (Vec::new(), 0);
    for module in modules {
        match module.map(|it| (slug_syntax::parse(&it.1).diagnostics, it)) {
            Ok((errors, (name, source, project))) if errors.is_empty() => {
                pages.push(page(&name, &source, project));
            }
            Ok((errors, (_, source, _))) => {
                terminal::report(&source, &errors);
                status = status.max(1);
            }
            Err(problem) => {
                terminal::complain(&problem);
                status = USAGE;
            }
        }
    }
    let written = match &args.output {
        _ if pages.is_empty() && status == 0 => Err("there is no .slug file to document".into()),
        Some(folder) if status == 0 => write(&pages, folder),
        Some(_) => Err("nothing was written".into()),
        None => {
            terminal::print(pages.into_iter().map(|it| it.text).collect::<Vec<_>>().join("\n"));
            Ok(())
        }
    };
    if let Err(problem) = written {
        terminal::complain(&problem);
        return status.max(1).into();
    }
    status.into()
}

/// A module's name and source, and where to look for what it imports.
type Found = Result<(String, Rc<Source>, Rc<Project>), String>;

fn modules(target: &Path, root: Option<&Path>) -> Vec<Found> {
    let name = target.to_string_lossy();
    if !(target.exists() || name == "-" || name.ends_with(".slug") || name.contains('/')) {
        return vec![by_name(&name, root)];
    }
    let in_file = |path: Result<PathBuf, String>| {
        let path = path?;
        let project = Rc::new(Project::new(root, Some(&path)));
        // Seen from the root alone, so that files in different folders keep different names.
        Ok((Project::new(root, None).name_of(&path), files::read(&project, &path)?, project))
    };
    files::expand(&[target.into()]).into_iter().map(in_file).collect()
}

fn by_name(name: &str, root: Option<&Path>) -> Found {
    let project = Rc::new(Project::new(root, None));
    Ok((name.into(), project.find(name, &Source::new("", ""))?, project))
}

fn page(name: &str, source: &Rc<Source>, project: Rc<Project>) -> Page {
    let navigator = Navigator::new(project);
    let module = navigator.module(name, source);
    let mut parts = vec![format!("# {}", code(name))];
    parts.extend(module.doc.as_deref().map(String::from));
    let mut passed_on = Vec::new();
    for (name, definitions) in navigator.exports(source) {
        let is_own = |it: &&Definition| it.source.as_ref().is_some_and(|it| Rc::ptr_eq(it, source));
        let own: Vec<_> = definitions.iter().filter(is_own).collect();
        passed_on.extend(own.is_empty().then(|| code(&name)));
        for definition in own {
            parts.push(format!("## {}", code(&definition.signature)));
            parts.extend(definition.doc.as_deref().map(String::from));
        }
    }
    if !passed_on.is_empty() {
        parts.extend(["## From other modules".into(), passed_on.join(", ")]);
    }
    Page { module, text: parts.join("\n\n") + "\n" }
}

/// A code span, with more backticks around it than in it.
fn code(text: &str) -> String {
    match text.matches('`').count() {
        0 => format!("`{text}`"),
        inner => format!("{0} {text} {0}", "`".repeat(inner + 1)),
    }
}

/// Ends each file that is written, and so tells it from one that must not be replaced.
const MARK: &str = "\n<!-- Made by `slug doc` from the doc comments. -->\n";

fn write(pages: &[Page], folder: &Path) -> Result<(), String> {
    let mut files = BTreeMap::from([(Name::from("README"), index(pages))]);
    for Page { module, text } in pages {
        if files.insert(module.name.clone(), text.clone()).is_some_and(|other| other != *text) {
            return Err(format!("two pages would be named {}.md", module.name));
        }
    }
    let path = |name: &Name| folder.join(format!("{name}.md"));
    let is_foreign = |path: &PathBuf| {
        std::fs::read(path).is_ok_and(|old| !String::from_utf8_lossy(&old).contains(MARK.trim()))
    };
    if let Some(path) = files.keys().map(path).find(is_foreign) {
        return Err(format!(
            "{} was not made by `slug doc`, so nothing was written",
            path.display()
        ));
    }
    files.into_iter().try_for_each(|(name, text)| {
        std::fs::create_dir_all(folder)
            .and_then(|()| std::fs::write(path(&name), text + MARK))
            .map_err(|error| format!("cannot write {}: {error}", path(&name).display()))
    })
}

fn index(pages: &[Page]) -> String {
    let row = |Page { module, .. }: &Page| {
        let opening = module.doc.as_deref().and_then(|doc| doc.split("\n\n").next());
        let opening = opening.unwrap_or_default().replace('\n', " ").replace('|', "\\|");
        let sentence = opening.split_inclusive(". ").next().unwrap_or_default().trim_end();
        let link = module.name.replace('%', "%25").replace(' ', "%20");
        format!("| [{}]({link}.md) | {sentence} |\n", code(&module.name))
    };
    let rows: String = pages.iter().map(row).collect();
    format!("# Modules\n\n| Module | Holds |\n|---|---|\n{rows}")
}
