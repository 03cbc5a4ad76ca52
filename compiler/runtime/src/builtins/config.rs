//! `cfg`: a setting from the script's options, the environment or a `slug.toml`.

use std::cell::OnceCell;
use std::io::ErrorKind;
use std::path::Path;

use slug_dec64::Dec64;
use slug_syntax::Source;

use super::options::Options;
use crate::host::{Call, Step};
use crate::{Fault, Machine, Value, View};

/// The `slug.toml` files, read when a key is first looked for in them.
#[derive(Default)]
struct Files(OnceCell<Result<Vec<toml::Table>, String>>);

pub(super) fn cfg(call: &mut Call) -> Result<Step, Fault> {
    let key = match (call.string(0)?, call.caller()) {
        (key, Some(module)) if !key.contains('.') => format!("{}.{key}", module.name),
        (key, _) => key.into(),
    };
    let found = match from_options(call.machine, &key).or_else(|| from_environment(&key)) {
        Some(value) => Some(value),
        None => from_files(call, &key)?,
    };
    let default = call.get(1);
    found.map_or_else(|| Ok(default.clone()), |value| convert(&key, value, default)).map(Step::done)
}

fn from_options(machine: &Machine, key: &str) -> Option<Value> {
    let options = Options::parse(&machine.arguments).named;
    let short =
        machine.modules.entry().and_then(|entry| key.strip_prefix(&*entry.name)?.strip_prefix('.'));
    let mut names = [key].into_iter().chain(short.filter(|short| !short.contains('.')));
    names.find_map(|name| options.get(&Value::symbol(name)).cloned())
}

fn from_environment(key: &str) -> Option<Value> {
    let name = format!("SLUG__{}", key.replace('.', "__"));
    std::env::var_os(name).map(|text| (*text.to_string_lossy()).into())
}

fn from_files(call: &Call, key: &str) -> Result<Option<Value>, Fault> {
    let files = call.state::<Files>();
    let read_all =
        || call.machine.project.folders().map(|folder| read(&folder.join("slug.toml"))).collect();
    let tables = files.0.get_or_init(read_all).as_ref().map_err(Fault::host)?;
    let found = tables.iter().find_map(|table| look_up(table, key));
    found.map(|found| to_value(key, found)).transpose()
}

fn read(path: &Path) -> Result<toml::Table, String> {
    let bytes = match std::fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        Err(error) => return Err(format!("cannot read {}: {error}", path.display())),
    };
    let source = Source::decode(path.to_string_lossy(), bytes);
    let at = |offset: u32, problem: &str| {
        format!("{}, line {}: {problem}", source.path(), source.line(offset))
    };
    if let Some(flaw) = source.flaw() {
        return Err(at(flaw.span.start, &flaw.message));
    }
    source.text().parse().map_err(|error: toml::de::Error| {
        at(error.span().map_or(0, |span| span.start as u32), error.message())
    })
}

/// A quoted TOML key may have dots in it, so the key is tried split at each of its own.
fn look_up<'a>(table: &'a toml::Table, key: &str) -> Option<&'a toml::Value> {
    let nested = |(dot, _)| look_up(table.get(&key[..dot])?.as_table()?, &key[dot + 1..]);
    table.get(key).or_else(|| key.match_indices('.').find_map(nested))
}

/// The TOML parser limits the depth.
fn to_value(key: &str, toml: &toml::Value) -> Result<Value, Fault> {
    Ok(match toml {
        toml::Value::String(text) => text.as_str().into(),
        toml::Value::Integer(integer) => (*integer).into(),
        toml::Value::Float(float) => {
            let unfit = || Fault::host(format!("`{key}` is {float}, which is not a Slug number"));
            Dec64::from_f64(*float).ok_or_else(unfit)?.into()
        }
        toml::Value::Boolean(truth) => (*truth).into(),
        toml::Value::Datetime(time) => time.to_string().into(),
        toml::Value::Array(items) => {
            items.iter().map(|item| to_value(key, item)).collect::<Result<_, _>>()?
        }
        toml::Value::Table(table) => {
            let entries =
                table.iter().map(|(name, item)| Ok((name.as_str().into(), to_value(key, item)?)));
            entries.collect::<Result<_, _>>()?
        }
    })
}

fn convert(key: &str, value: Value, default: &Value) -> Result<Value, Fault> {
    let Some(text) = value.as_str() else { return Ok(value) };
    let (converted, expected) = match default.view() {
        View::Number(_) => (Dec64::parse(text.trim()).ok().map(Value::from), "a number"),
        View::Bool(_) => match text.trim().to_lowercase().as_str() {
            "true" | "t" | "yes" | "1" => return Ok(true.into()),
            "false" | "f" | "no" | "0" => return Ok(false.into()),
            _ => (None, "true or false"),
        },
        View::List(_) => return Ok([value].into_iter().collect()),
        _ => return Ok(value),
    };
    converted.ok_or_else(|| {
        let found = value.preview();
        Fault::host(format!("`{key}` must be {expected}, like its default, but is set to {found}"))
    })
}
