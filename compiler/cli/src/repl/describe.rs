//! `:doc`

use std::rc::Rc;

use slug_passes::Loader;
use slug_passes::navigate::{Definition, Navigator};
use slug_runtime::{Value, View};
use slug_syntax::Source;

use super::Session;

impl Session {
    /// Tries the session's own names, then the built-ins, then modules and their exports.
    pub(super) fn describe(&self, name: &str) -> Result<String, String> {
        if name.is_empty() {
            return Err("`:doc` needs a name, as in `:doc println` or `:doc slug.list`".into());
        }
        let navigator = Navigator::new(self.project.clone());
        let bound = self.machine.session_binding(name);
        let builtin = || {
            let (span, found) = navigator.definitions(&Rc::new(Source::new("", name)), 0)?;
            (span.range().len() == name.len()).then(|| entries(&found))
        };
        let export = || {
            let (module, name) = name.rsplit_once('.')?;
            exported(&navigator, &self.module(module)?.1, name)
        };
        let anywhere = || {
            let in_module = |module| {
                let text = exported(&navigator, &self.module(module)?.1, name)?;
                Some(format!("In {module}:\n{text}"))
            };
            slug_lib::modules().find_map(in_module)
        };
        let module = || self.summary(&navigator, name);
        let answer = match &bound {
            // An imported module is a map, and has no doc comment here.
            Some((value, None)) if matches!(value.view(), View::Map(_)) => self
                .module(name)
                .filter(|it| is_map_of(value, &navigator, &it.1))
                .and_then(|_| module()),
            Some(_) => None,
            None => builtin().or_else(module).or_else(export).or_else(anywhere),
        };
        let (value, doc) =
            bound.map_or_else(|| (self.value_at_end(name), None), |it| (Some(it.0), it.1));
        let own = value.map(|value| entry(&heading(name, &value), doc.as_deref()));
        answer.or(own).ok_or_else(|| format!("nothing is named `{name}`"))
    }

    /// A module and its full name, in which `slug.` may be left out.
    fn module(&self, name: &str) -> Option<(String, Rc<Source>)> {
        let find =
            |name: String| Some((self.project.find(&name, &Source::new("", "")).ok()?, name));
        let ending = format!(".{name}");
        let in_library = slug_lib::modules().filter(|module| module.ends_with(&ending));
        let (source, name) =
            [name.into()].into_iter().chain(in_library.map(Into::into)).find_map(find)?;
        Some((name, source))
    }

    fn summary(&self, navigator: &Navigator, name: &str) -> Option<String> {
        let (name, source) = self.module(name)?;
        let exports =
            navigator.exports(&source).into_iter().flat_map(|(_, definitions)| definitions);
        let signatures: String = exports.map(|export| export.signature + "\n").collect();
        Some(format!("{}\n{signatures}", entries(&[navigator.module(&name, &source)])))
    }
}

fn is_map_of(value: &Value, navigator: &Navigator, module: &Rc<Source>) -> bool {
    let has =
        |name: &str| value.as_map().is_some_and(|map| map.get(&Value::symbol(name)).is_some());
    navigator.exports(module).iter().all(|(name, _)| has(name))
}

fn exported(navigator: &Navigator, module: &Rc<Source>, name: &str) -> Option<String> {
    let (_, definitions) = navigator.exports(module).into_iter().find(|it| &*it.0 == name)?;
    Some(entries(&definitions))
}

fn heading(name: &str, value: &Value) -> String {
    match (value.view(), value.field_names()) {
        (View::Function, _) => format!("{value:?}").replace(") | fn ", ")\nfn "),
        (View::Schema, Some(fields)) => {
            let fields: Vec<_> = fields.filter_map(Value::as_symbol).collect();
            format!("{name} = struct {{{}}}", fields.join(", "))
        }
        _ => format!("{name} = {}", value.preview()),
    }
}

fn entries(definitions: &[Definition]) -> String {
    definitions.iter().map(|it| entry(&it.signature, it.doc.as_deref())).collect()
}

fn entry(heading: &str, doc: Option<&str>) -> String {
    let indented = |line| format!("    {line}").trim_end().to_owned() + "\n";
    format!("{heading}\n{}", doc.unwrap_or_default().lines().map(indented).collect::<String>())
}
