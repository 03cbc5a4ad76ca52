//! The functions that need no import, and the host functions that need the machine's insides.

mod config;
mod meta;
mod options;

use std::cell::RefCell;
use std::fmt::Write;

use crate::code::{Body, Parameter, Prototype};
use crate::host::HostFunction::{self, Control, Plain};
use crate::host::{Call, Step};
use crate::tasks::{CHANNEL_MODULE, Channel};
use crate::{Fault, Value, ops, output, report};

static BUILTINS: &[(&str, &[&str], HostFunction)] = &[
    ("print", &["...values"], Plain(|call| print(call, ""))),
    ("println", &["...values"], Plain(|call| print(call, "\n"))),
    ("len", &["value"], Plain(|call| ops::index::length(call.get(0)))),
    ("assert", &["test", "message?"], Plain(assert)),
    ("import", &["...modules"], Control(import)),
    ("argv", &[], Plain(argv)),
    ("argm", &[], Plain(|call| Ok(options::Options::parse(&call.machine.arguments).into()))),
    ("cfg", &["key", "default?"], Control(config::cfg)),
    ("stacktrace", &["err"], Plain(stacktrace)),
];

thread_local! {
    static MADE: RefCell<Vec<Option<Value>>> = RefCell::new(vec![None; BUILTINS.len()]);
}

pub(crate) fn function(name: &str) -> Option<Value> {
    let index = BUILTINS.iter().position(|&(builtin, ..)| builtin == name)?;
    let (name, written, body) = BUILTINS[index];
    Some(MADE.with_borrow_mut(|made| {
        made[index].get_or_insert_with(|| make(name, written, body)).clone()
    }))
}

/// A parameter is written `name`, `name?` if it defaults to `nil`, or `...name`.
fn make(name: &'static str, written: &[&str], body: HostFunction) -> Value {
    let parameters = written.iter().map(|written| {
        let default = written.ends_with('?').then_some(Value::NIL);
        Parameter::untagged(written.trim_matches(['.', '?']), default)
    });
    let variadic = written.iter().any(|written| written.starts_with("..."));
    let prototype =
        Prototype::new(Some(name), parameters.collect(), variadic, None, Body::Host(body));
    Value::closure(prototype, std::iter::empty())
}

pub(crate) fn foreign(module: &str, name: &str) -> Option<HostFunction> {
    match (module, name) {
        (CHANNEL_MODULE, "chan") => Some(Plain(chan)),
        (CHANNEL_MODULE, "close") => Some(Plain(close)),
        ("slug.meta", _) => meta::foreign(name),
        _ => None,
    }
}

fn print(call: &mut Call, end: &str) -> Result<Value, Fault> {
    let (values, mut text) = (call.list(0)?, String::new());
    for (index, value) in values.iter().enumerate() {
        let _ = write!(text, "{}{value}", if index == 0 { "" } else { " " });
    }
    output::write(&(text + end));
    Ok(values.get(0).cloned().into())
}

fn assert(call: &mut Call) -> Result<Value, Fault> {
    if call.get(0).is_truthy() {
        return Ok(call.take(0));
    }
    let message =
        if call.get(1).is_nil() { "assertion failed".into() } else { call.get(1).to_string() };
    Err(Fault::new("AssertionError", message))
}

fn import(call: &mut Call) -> Result<Step, Fault> {
    let rule = "`import` takes module names as strings";
    let name = |it: &Value| it.as_str().map(Into::into).ok_or_else(|| Fault::unlike(rule, it));
    let names = call.list(0)?.iter().map(name).collect::<Result<Vec<_>, _>>()?;
    let importer = call.caller();
    let loading = call.machine.load_all(names.clone(), importer)?;
    Ok(loading.then(move |call, _| call.machine.exports_of(&names, importer).map(Step::done)))
}

fn argv(call: &mut Call) -> Result<Value, Fault> {
    Ok(call.machine.arguments.iter().map(|text| Value::from(&**text)).collect())
}

fn stacktrace(call: &mut Call) -> Result<Value, Fault> {
    Ok(report::stacktrace(call.machine, call.get(0)).into())
}

fn chan(call: &mut Call) -> Result<Value, Fault> {
    let capacity = if call.get(0).is_nil() { Ok(0) } else { usize::try_from(call.integer(0)?) };
    capacity.map(Channel::with_capacity).map_err(|_| call.wrong_type(0, "0 or more"))
}

fn close(call: &mut Call) -> Result<Value, Fault> {
    let channel = Channel::of(call.get(0)).ok_or_else(|| call.wrong_type(0, "a channel"))?;
    channel.close(&call.machine.tasks);
    Ok(Value::NIL)
}
