//! `slug.io.db`, on SQLite. Statements run on another thread, and stop if their task is cancelled.

use std::error::Error;
use std::path::Path;
use std::sync::{Arc, Mutex};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::fallible_iterator::FallibleIterator;
use rusqlite::types::Value as Cell;
use rusqlite::{Batch, Connection, params_from_iter};
use slug_runtime::host::HostFunction::{self, Control, Plain};
use slug_runtime::host::{Call, Handles, Step};
use slug_runtime::{Dec64, Fault, Value, View};

use super::{failure, lock};
use crate::support::{Arguments, Outcome, fitting, text_value};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "connect" => Plain(connect),
        "query" => Control(|call| run(call, call.string(1)?, parameters(call)?, rows)),
        "exec" => Control(|call| run(call, call.string(1)?, parameters(call)?, changes)),
        "begin" => Control(|call| transact(call, "begin")),
        "commit" => Control(|call| transact(call, "commit")),
        "rollback" => Control(|call| transact(call, "rollback")),
        "close" => Plain(close),
        _ => return None,
    })
}

struct Database {
    name: String,
    connection: Arc<Mutex<Connection>>,
}

fn connect(call: &mut Call) -> Outcome {
    let name = call.string(0)?;
    if !matches!(call.string(1)?, "sqlite3" | "sqlite") {
        return Err(call.wrong_value(1, "\"sqlite3\""));
    }
    let connection =
        Connection::open(locate(call.root(), name)).map_err(|error| failure(name, error))?;
    let database = Database { name: name.into(), connection: Arc::new(connection.into()) };
    Ok(call.state::<Handles>().insert(database).into())
}

/// Starts a relative path, or the one in a URI, at the root.
fn locate(root: &Path, name: &str) -> std::path::PathBuf {
    let is_relative = |path: &str| !path.is_empty() && !path.starts_with(['/', ':', '?']);
    match name.strip_prefix("file:") {
        Some(path) if is_relative(path) && !root.as_os_str().is_empty() => {
            let root = percent_encode(root.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
            format!("file:{root}/{path}").into()
        }
        None if is_relative(name) => root.join(name),
        _ => name.into(),
    }
}

fn close(call: &mut Call) -> Outcome {
    call.state::<Handles>().remove::<Database>(call.integer(0)?);
    Ok(Value::NIL)
}

fn parameters(call: &Call) -> Outcome<Vec<Cell>> {
    let cells = call.list(2)?.iter().map(|value| match value.view() {
        View::Nil => Ok(Cell::Null),
        View::Bool(truth) => Ok(Cell::Integer(truth.into())),
        View::Number(number) => {
            Ok(number.to_i64().map_or_else(|| Cell::Real(number.to_f64()), Cell::Integer))
        }
        View::String(text) | View::Symbol(text) => Ok(Cell::Text(text.into())),
        View::Bytes(bytes) => Ok(Cell::Blob(bytes.into())),
        _ => Err(call.wrong_type(2, "nil, booleans, numbers, strings or bytes")),
    });
    cells.collect()
}

fn transact(call: &Call, sql: &str) -> Outcome<Step> {
    let handle = call.get(0).clone();
    run(call, sql, Vec::new(), |_| Ok(handle))
}

#[derive(Default)]
struct Report {
    /// The names and rows of the last statement.
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
    changed: u64,
    last_insert: i64,
}

fn run(
    call: &Call,
    sql: &str,
    parameters: Vec<Cell>,
    finish: impl FnOnce(Report) -> Outcome + 'static,
) -> Outcome<Step> {
    let database = call.resource::<Database>(0, "an open connection")?;
    let (connection, name, sql) =
        (database.connection.clone(), database.name.clone(), sql.to_owned());
    let held_by_task = Arc::new(());
    let task = Arc::downgrade(&held_by_task);
    let work = move || {
        let mut connection = lock(&connection);
        connection.progress_handler(10_000, Some(move || task.strong_count() == 0))?;
        execute(&connection, &sql, &parameters)
    };
    Ok(Step::blocking(work, move |_, report| {
        drop(held_by_task);
        Ok(Step::done(finish(report.map_err(|error| failure(&name, error))?)?))
    }))
}

/// Each statement takes as many of the parameters as it has places for.
fn execute(
    connection: &Connection,
    sql: &str,
    parameters: &[Cell],
) -> Result<Report, Box<dyn Error + Send + Sync>> {
    let miscount = |problem| format!("{problem} parameters ({}) for: {sql}", parameters.len());
    let is_single = || matches!(Batch::new(connection, sql).nth(1), Ok(None));
    let mut report = Report::default();
    let (mut statements, mut unused) = (Batch::new(connection, sql), parameters);
    while let Some(mut statement) = statements.next()? {
        let own =
            unused.split_off(..statement.parameter_count()).ok_or_else(|| miscount("too few"))?;
        if !unused.is_empty() && is_single() {
            break;
        }
        report.columns = statement.column_names().map(String::from).collect();
        let (width, before) = (report.columns.len(), connection.total_changes());
        let rows = statement.query(params_from_iter(own))?;
        report.rows =
            rows.map(|row| (0..width).map(|column| row.get(column)).collect()).collect()?;
        // `changes` keeps its old value after a statement that is not about rows.
        if connection.total_changes() != before {
            report.changed += connection.changes();
        }
    }
    if !unused.is_empty() {
        return Err(miscount("too many").into());
    }
    Ok(Report { last_insert: connection.last_insert_rowid(), ..report })
}

fn changes(report: Report) -> Outcome {
    let entries = [("rowsAffected", report.changed as i64), ("lastInsertId", report.last_insert)];
    Ok(entries.into_iter().map(|(key, count)| (Value::from(key), Value::from(count))).collect())
}

fn rows(report: Report) -> Outcome {
    let names: Vec<Value> = report.columns.into_iter().map(Value::from).collect();
    let row = |cells: Vec<Cell>| {
        let entries =
            names.iter().zip(cells).map(|(name, cell)| Ok((name.clone(), value(name, cell)?)));
        entries.collect::<Outcome>()
    };
    report.rows.into_iter().map(row).collect()
}

fn value(column: &Value, cell: Cell) -> Outcome {
    let unfit = |number: &dyn std::fmt::Debug| {
        Fault::host(format!(
            "a Slug number cannot hold {number:?}, in column `{column}`; cast it as text"
        ))
    };
    match cell {
        Cell::Null => Ok(Value::NIL),
        Cell::Integer(integer) if Dec64::from(integer).to_i64() == Some(integer) => {
            Ok(integer.into())
        }
        Cell::Integer(integer) => Err(unfit(&integer)),
        Cell::Real(real) => Dec64::from_f64(real).map(Value::from).ok_or_else(|| unfit(&real)),
        Cell::Text(text) => text_value(&text),
        Cell::Blob(bytes) => Ok(fitting(bytes.len()).map(|_| Value::bytes(&bytes))?),
    }
}
