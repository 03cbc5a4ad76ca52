//! The host functions of `slug.meta`: the tags and doc comments of declarations.

use std::path::Path;

use slug_passes::cps::Tag;

use crate::host::HostFunction::{self, Control, Plain};
use crate::host::{Call, Step};
use crate::modules::{Cell, Declaration, Module};
use crate::raised::Raised;
use crate::{Fault, List, Value};

pub(super) fn foreign(name: &str) -> Option<HostFunction> {
    Some(match name {
        "hasTag" => Control(|call| Ok(Step::done(tag_of_value(call)?.is_some()))),
        "getTag" => Control(|call| {
            tag_of_value(call)?.map_or(Ok(Step::done(Value::NIL)), Tagged::arguments)
        }),
        "docs" => Control(docs),
        "moduleDocs" => Control(|call| {
            with_module(call, |_, module| Ok(Step::done(module.code.doc.as_deref())))
        }),
        "searchModuleTags" => Control(search_module_tags),
        "searchScopeTags" => Control(search_scope_tags),
        "taggedDeclarations" => Control(tagged_declarations),
        "errorSite" => Plain(error_site),
        "loadFile" => Control(|call| call.machine.load_file(Path::new(call.string(0)?))),
        _ => return None,
    })
}

/// One tag of one declaration.
#[derive(Clone, Copy)]
struct Tagged {
    declaration: &'static Declaration,
    index: usize,
}

impl Tagged {
    fn all(declarations: Vec<&'static Declaration>, name: &str) -> impl Iterator<Item = Tagged> {
        let name = name.strip_prefix('@').unwrap_or(name);
        let tags = |declaration: &'static Declaration| {
            (0..declaration.source.tags.len()).map(move |index| Tagged { declaration, index })
        };
        declarations.into_iter().flat_map(tags).filter(move |tagged| &*tagged.tag().name == name)
    }

    fn tag(self) -> &'static Tag {
        &self.declaration.source.tags[self.index]
    }

    /// Evaluates them the first time.
    fn arguments(self) -> Result<Step, Fault> {
        let kept = &self.declaration.tag_arguments[self.index];
        Ok(match (kept.get(), self.tag().arguments) {
            (Some(arguments), _) => Step::done(arguments.clone()),
            (None, None) => Step::done(List::new()),
            (None, Some(function)) => {
                Step::call(self.declaration.module.thunk(function)?, Vec::new())
                    .then(|_, arguments| Ok(Step::done(kept.get_or_init(|| arguments).clone())))
            }
        })
    }
}

/// A function literal knows its declaration, and a computed function is looked for. For another
/// value, they are those of the one top-level name of the caller's that holds it.
fn declarations_of_value(call: &Call) -> Vec<&'static Declaration> {
    let value = call.get(0);
    let of_function = |function: &Value| match function.prototype()?.declaration.get() {
        Some(&own) => Some(vec![own]),
        None => Some(call.machine.modules.declarations_holding(function)),
    };
    if !value.overloads().is_empty() {
        return value.overloads().iter().filter_map(of_function).flatten().collect();
    }
    let holds_it = |cell: &&Cell| cell.get(call.machine).is_ok_and(|held| held == *value);
    let mut holders = scope(call).into_iter().filter(holds_it);
    holders.next().filter(|_| holders.next().is_none()).map_or_else(Vec::new, Cell::origins)
}

/// The caller's top-level names, each once.
fn scope(call: &Call) -> Vec<&'static Cell> {
    let mut seen = rustc_hash::FxHashSet::default();
    let cells = call.caller().map(Module::scope).unwrap_or_default();
    cells.into_iter().filter(|cell| seen.insert(&cell.name)).collect()
}

/// A function also has the tags of the declarations that give it another name.
fn tag_of_value(call: &Call) -> Result<Option<Tagged>, Fault> {
    let name = call.string(1)?;
    let first = |declarations| Tagged::all(declarations, name).next();
    let of_alias = || first(call.machine.modules.declarations_holding(call.get(0)));
    Ok(first(declarations_of_value(call)).or_else(of_alias))
}

fn docs(call: &mut Call) -> Result<Step, Fault> {
    let declarations = declarations_of_value(call);
    Ok(Step::done(declarations.iter().find_map(|it| it.source.doc.as_deref())))
}

/// Loads the module that the first argument names. It is the user's, even when the library asks.
fn with_module(
    call: &Call,
    then: impl FnOnce(&Call, &'static Module) -> Result<Step, Fault> + 'static,
) -> Result<Step, Fault> {
    let name = call.string(0)?;
    let module = match call.machine.modules.entry().filter(|entry| &*entry.name == name) {
        Some(entry) => entry,
        None => call.machine.find(name, None)?,
    };
    Ok(call.machine.load(module)?.then(move |call, _| then(call, module)))
}

fn search_module_tags(call: &mut Call) -> Result<Step, Fault> {
    let (tag, includes_private) = (call.string(1)?.to_owned(), call.get(2).is_truthy());
    with_module(call, move |call, module| {
        let visible =
            module.named_cells().filter(|(declared, _)| declared.exported || includes_private);
        let tagged =
            visible.filter(|(_, cell)| Tagged::all(cell.declarations(), &tag).next().is_some());
        let entries = tagged.map(|(_, cell)| Ok(((*cell.name).into(), cell.get(call.machine)?)));
        entries.collect::<Result<Value, _>>().map(Step::done)
    })
}

fn search_scope_tags(call: &mut Call) -> Result<Step, Fault> {
    let tag = call.string(0)?;
    let cells = scope(call).into_iter().rev();
    let found = cells.filter_map(|cell| Some((cell, Tagged::all(cell.origins(), tag).next()?)));
    list_bindings(found.collect(), List::new())
}

fn list_bindings(
    mut remaining: Vec<(&'static Cell, Tagged)>,
    mut listed: List,
) -> Result<Step, Fault> {
    let Some((cell, tagged)) = remaining.pop() else { return Ok(Step::done(listed)) };
    Ok(tagged.arguments()?.then(move |call, arguments| {
        listed.push(Value::from_iter([(*cell.name).into(), cell.get(call.machine)?, arguments]));
        list_bindings(remaining, listed)
    }))
}

fn tagged_declarations(call: &mut Call) -> Result<Step, Fault> {
    let tag = call.string(1)?.to_owned();
    with_module(call, move |call, module| {
        let mut found = Vec::new();
        for (_, cell) in module.named_cells() {
            found.extend(Tagged::all(cell.declarations(), &tag).map(|tagged| (cell, tagged)));
        }
        found.sort_by_key(|(_, tagged)| tagged.tag().span);
        let line = |offset: u32| Value::from(i64::from(module.source.line(offset)));
        let describe = |(cell, tagged): (&Cell, Tagged)| {
            let arguments = match tagged.tag().arguments {
                Some(function) => module.thunk(function)?,
                None => no_arguments(),
            };
            let function = declared_function(cell, tagged.declaration);
            let lines = tagged.tag().argument_spans.iter().map(|span| line(span.start));
            Ok(Value::record([
                ("name", (*cell.name).into()),
                ("value", function.map_or_else(|| cell.get(call.machine), Ok)?),
                ("file", module.source.path().into()),
                ("line", line(tagged.declaration.source.span.start)),
                ("arguments", arguments),
                ("argumentLines", lines.collect()),
            ]))
        };
        found.into_iter().map(describe).collect::<Result<Value, _>>().map(Step::done)
    })
}

/// A declared function with the overloads that its module gives it, or alone if one has replaced it.
fn declared_function(cell: &Cell, declaration: &Declaration) -> Option<Value> {
    let own = declaration.function.clone()?;
    let functions = cell.declarations().into_iter().filter_map(|other| other.function.clone());
    let all = functions.reduce(|all, function| all.overloaded_with(function));
    Some(all.filter(|all| all.overloads().contains(&own)).unwrap_or(own))
}

fn no_arguments() -> Value {
    thread_local! {
        static FUNCTION: Value = super::make("arguments", &[], Plain(|_| Ok(List::new().into())));
    }
    FUNCTION.with(Value::clone)
}

fn error_site(call: &mut Call) -> Result<Value, Fault> {
    let caught = call.machine.tasks.recently_caught(call.get(0));
    let raised = caught.as_ref().and_then(Raised::of);
    let site = raised.and_then(|raised| raised.trace.blame(&call.machine.program));
    let site = site.filter(|site| !site.module.is_library()).map(|site| {
        let source = &site.module.source;
        let line = i64::from(source.line(site.span.start));
        Value::record([("file", source.path().into()), ("line", line.into())])
    });
    Ok(site.into())
}
