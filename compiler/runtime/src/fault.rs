//! An error on its way from Rust code to a Slug handler.

use std::collections::BTreeSet;

use slug_passes::wording::nearest;

use crate::code::Prototype;
use crate::raised::{Raised, Trace};
use crate::value::{Map, Value};

/// One word wide, so that a `Result` costs little.
pub struct Fault(Box<Reason>);

enum Reason {
    /// Becomes the map that programs know as a fault.
    Runtime {
        kind: String,
        message: String,
    },
    /// A host function's failure, until the machine adds which function it was.
    Host(String),
    Thrown {
        value: Value,
        cause: Value,
    },
    /// A raised error that goes on as it is.
    Again(Value),
    Cancellation(&'static str),
    Exit(i32),
}

impl Fault {
    /// A fault of one of the language's types, such as `IndexError`.
    #[cold]
    pub(crate) fn new(kind: &str, message: impl Into<String>) -> Fault {
        Fault(Box::new(Reason::Runtime { kind: kind.into(), message: message.into() }))
    }

    pub fn type_error(message: impl Into<String>) -> Fault {
        Fault::new("TypeError", message)
    }

    /// A `TypeError` for a value that breaks a rule: `a byte is an integer, not the string "a"`.
    #[cold]
    pub fn unlike(rule: &str, found: &Value) -> Fault {
        Fault::type_error(format!("{rule}, not {}", found.describe()))
    }

    /// A host function's failure: a fault of type `error`. The function's name is put before the message.
    #[cold]
    pub fn host(message: impl ToString) -> Fault {
        Fault(Box::new(Reason::Host(message.to_string())))
    }

    /// Throws any value, as `throw` does.
    fn thrown(value: Value) -> Fault {
        Fault(Box::new(Reason::Thrown { value, cause: Value::NIL }))
    }

    /// Ends the program at once. Nothing catches it, and no `defer` runs.
    pub fn exit(status: i32) -> Fault {
        Fault(Box::new(Reason::Exit(status)))
    }

    /// The fault of `<` on values that have no order.
    #[cold]
    pub(crate) fn unordered(left: &Value, right: &Value) -> Fault {
        let problem = format!("cannot compare {} with {}", left.describe(), right.describe());
        Fault::type_error(format!(
            "{problem}\nonly two numbers, two strings or two symbols have an order{}",
            nil_hint(&[left, right])
        ))
    }

    pub(crate) fn thrown_while_handling(value: Value, handled: Value) -> Fault {
        if Raised::of(&handled).is_some_and(|raised| raised.value.is_identical(&value)) {
            return Fault::again(handled);
        }
        Fault(Box::new(Reason::Thrown { value, cause: handled }))
    }

    pub(crate) fn again(raised: Value) -> Fault {
        Fault(Box::new(Reason::Again(raised)))
    }

    /// What unwinds a cancelled task.
    pub(crate) fn cancellation(reason: &'static str) -> Fault {
        Fault(Box::new(Reason::Cancellation(reason)))
    }

    /// What awaiting a cancelled task throws.
    pub(crate) fn cancelled(reason: &'static str) -> Fault {
        Fault::thrown(cancelled_map(reason))
    }

    #[cold]
    pub(crate) fn used_too_early(name: &Value) -> Fault {
        let name = name.as_symbol().unwrap_or_default();
        let message =
            format!("`{name}` used before initialization: its declaration has not run yet");
        Fault::new("NameError", message)
    }

    #[cold]
    pub(crate) fn wrong_argument(
        function: &Prototype,
        parameter: &str,
        expected: &str,
        given: &Value,
    ) -> Fault {
        let (function, given) = (function.title(), given.describe());
        Fault::type_error(format!("{function} takes {expected} for `{parameter}`, not {given}"))
    }

    #[cold]
    pub(crate) fn in_host(self, function: &Prototype) -> Fault {
        let Reason::Host(message) = &*self.0 else { return self };
        let name = function.name.unwrap_or_default();
        Fault::of_host(name, &format!("{name}: {message}"))
    }

    pub(crate) fn of_host(name: &str, message: &str) -> Fault {
        let mut map = fault_map("error", message);
        map.insert(Value::symbol("foreign"), name.into());
        map.insert("foreign".into(), name.into());
        Fault::thrown(map.into())
    }

    /// The raised error, or else the exit status. `trace` is told whether to take in the whole stack.
    pub(crate) fn raise(self, trace: impl FnOnce(bool) -> Trace) -> Result<Value, i32> {
        let is_overflow =
            matches!(&*self.0, Reason::Runtime { kind, .. } if kind == "StackOverflow");
        let is_cancellation = matches!(*self.0, Reason::Cancellation(_));
        let (value, cause) = match *self.0 {
            Reason::Runtime { kind, message } => (fault_map(&kind, &message).into(), Value::NIL),
            Reason::Host(message) => (fault_map("error", &message).into(), Value::NIL),
            Reason::Thrown { value, cause } => (value, cause),
            Reason::Cancellation(reason) => (cancelled_map(reason), Value::NIL),
            Reason::Again(raised) => return Ok(raised),
            Reason::Exit(status) => return Err(status),
        };
        Ok(Raised::record(value, trace(is_overflow), cause, is_cancellation))
    }
}

/// Programs read errors by symbol or by string, so a fault has both.
fn fault_map(kind: &str, message: &str) -> Map {
    let (kind, message) = (Value::from(kind), Value::from(message));
    let keys = [Value::symbol("type"), Value::symbol("msg"), "type".into(), "message".into()];
    keys.into_iter().zip([kind.clone(), message.clone(), kind, message]).collect()
}

fn cancelled_map(reason: &str) -> Value {
    let mut map = fault_map("cancelled", reason);
    map.insert(Value::symbol("reason"), reason.into());
    map.insert("reason".into(), reason.into());
    map.into()
}

/// What `throw Name(details)` throws.
pub(crate) fn error_map(kind: Value, details: &Value) -> Result<Value, Fault> {
    if !details.is_nil() && details.as_map().is_none() {
        return Err(Fault::unlike(&format!("`throw {kind}(…)` takes a map of details"), details));
    }
    let details = details.as_map().into_iter().flat_map(Map::iter);
    let details = details.map(|(key, value)| {
        (key.as_symbol().map_or_else(|| key.clone(), Value::from), value.clone())
    });
    Ok([("type".into(), kind)].into_iter().chain(details).collect())
}

/// A line on where a nil comes from, if one of the values is nil, and otherwise nothing.
pub(crate) fn nil_hint(values: &[&Value]) -> &'static str {
    match values.iter().any(|value| value.is_nil()) {
        true => {
            "\na missing key or item gives nil, and `m.k` finds only the symbol `:k`, never the \
             string \"k\"; `a.b ?? default` allows for nil"
        }
        false => "",
    }
}

/// `; did you mean …?` if one of the candidates is close to the name, and otherwise nothing.
pub(crate) fn did_you_mean<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> String {
    let near = nearest(name, BTreeSet::from_iter(candidates));
    near.map_or_else(String::new, |near| format!("; did you mean `{near}`?"))
}
