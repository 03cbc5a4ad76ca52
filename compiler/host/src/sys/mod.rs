//! `slug.sys`.

mod process;
mod shell;

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::Write;
use std::process::{Child, Command, Stdio};

use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Control, Plain};
use slug_runtime::{Fault, Value, flush_output};

use crate::support::{Outcome, Text};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "env" => Plain(|call| Ok(variable(call, call.string(0)?).into())),
        "setEnv" => Plain(set_variable),
        "exit" => Plain(exit),
        "eprint" => Plain(|call| print_error(call, "")),
        "eprintln" => Plain(|call| print_error(call, "\n")),
        "exec" => Control(shell::exec),
        "spawnProc" => Plain(process::spawn),
        "waitProc" => Control(process::wait),
        "killProc" => Plain(process::kill),
        _ => return None,
    })
}

/// What `setEnv` has set or unset. Changing the real environment is unsound once there are threads.
#[derive(Default)]
struct Variables(RefCell<HashMap<String, Option<String>>>);

pub(crate) fn variable(call: &Call, name: &str) -> Option<String> {
    let changed = call.state::<Variables>().0.borrow().get(name).cloned();
    changed.unwrap_or_else(|| Some(std::env::var_os(name)?.to_string_lossy().into()))
}

fn set_variable(call: &mut Call) -> Outcome {
    let name = call.string(0)?;
    if name.is_empty() || name.contains(['=', '\0']) {
        return Err(call.wrong_value(0, "a name without `=` or NUL"));
    }
    let value = (!call.get(1).is_nil()).then(|| call.get(1).to_string());
    if value.as_ref().is_some_and(|value| value.contains('\0')) {
        return Err(call.wrong_value(1, "text without NUL"));
    }
    call.state::<Variables>().0.borrow_mut().insert(name.into(), value);
    Ok(Value::NIL)
}

/// A command with no input and the program's view of the environment.
fn command(call: &Call, program: &str) -> Command {
    let mut command = Command::new(program);
    command.stdin(Stdio::null());
    for (name, value) in call.state::<Variables>().0.borrow().iter() {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    command
}

fn start(command: &mut Command) -> Outcome<Child> {
    command.spawn().map_err(|error| {
        Fault::host(format!("cannot start {}: {error}", command.get_program().display()))
    })
}

fn exit(call: &mut Call) -> Outcome {
    let status = if call.get(0).is_nil() { 0 } else { call.integer(0)? }.try_into();
    Err(status.map_or_else(|_| call.wrong_value(0, "an exit status"), Fault::exit))
}

fn print_error(call: &mut Call, end: &str) -> Outcome {
    let arguments = call.list(0)?;
    let mut text = Text::joined(arguments, " ")?;
    text.push(end)?;
    // The two streams often share a terminal or a file, where they should stay in order.
    flush_output();
    // There is nowhere left to report a failure.
    let _ = std::io::stderr().write_all(text.as_str().as_bytes());
    Ok(arguments.get(0).cloned().into())
}
