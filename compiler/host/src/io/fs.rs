//! `slug.io.fs`. Opening, reading and writing may wait, so they run on another thread.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jiff::Timestamp;
use slug_runtime::Value;
use slug_runtime::host::HostFunction::{self, Control, Plain};
use slug_runtime::host::{Call, Handles, Step};

use super::failure;
use super::lines::{Amount, Lines};
use super::text::TextReader;
use crate::support::{Arguments, Outcome, read_fitting};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "readFile" => Control(read_file),
        "readBytes" => Control(read_bytes),
        "writeFile" => Control(|call| store(call, call.string(0)?.as_bytes(), Mode::Write)),
        "appendFile" => Control(|call| store(call, call.string(0)?.as_bytes(), Mode::Append)),
        "writeBytes" => Control(|call| store(call, call.bytes(0)?, Mode::Write)),
        "exists" => Plain(|call| check(call, Path::exists)),
        "isDir" => Plain(|call| check(call, Path::is_dir)),
        "isLink" => Plain(|call| check(call, Path::is_symlink)),
        "ls" => Plain(|call| at_path(call, call.string(0)?, list)),
        "rm" => Plain(|call| at_path(call, call.string(0)?, remove)),
        "mkDirs" => Plain(make_folders),
        "info" => Plain(|call| at_path(call, call.string(0)?, info)),
        "openFile" => Control(open),
        "readLine" => Control(read_line),
        "write" => Control(write),
        "closeFile" => Plain(close),
        _ => return None,
    })
}

/// Joined to the root, an empty path would name the root itself.
fn locate(call: &Call, path: &str) -> PathBuf {
    if path.is_empty() { PathBuf::new() } else { call.root().join(path) }
}

fn at_path<T>(call: &Call, path: &str, f: impl FnOnce(&Path) -> io::Result<T>) -> Outcome<T> {
    f(&locate(call, path)).map_err(|error| failure(path, error))
}

/// Works on the path in an argument, on another thread.
fn waiting<T: Send + 'static>(
    call: &Call,
    index: usize,
    work: impl FnOnce(&Path) -> io::Result<T> + Send + 'static,
    finish: fn(&Call, T) -> Value,
) -> Outcome<Step> {
    let name = call.string(index)?.to_owned();
    let path = locate(call, &name);
    Ok(Step::blocking(
        move || work(&path),
        move |call, result| {
            Ok(Step::done(finish(call, result.map_err(|error| failure(&name, error))?)))
        },
    ))
}

fn read_file(call: &mut Call) -> Outcome<Step> {
    let work = |path: &Path| TextReader::new(BufReader::new(File::open(path)?)).read_all();
    waiting(call, 0, work, |_, text| text.into())
}

fn read_bytes(call: &mut Call) -> Outcome<Step> {
    let work = |path: &Path| read_fitting(File::open(path)?);
    waiting(call, 0, work, |_, bytes| Value::bytes(&bytes))
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Read,
    Write,
    Append,
}

impl Mode {
    fn open(self, path: &Path) -> io::Result<File> {
        match self {
            Mode::Read => File::open(path),
            Mode::Write => File::create(path),
            Mode::Append => OpenOptions::new().create(true).append(true).open(path),
        }
    }
}

fn store(call: &Call, contents: &[u8], mode: Mode) -> Outcome<Step> {
    let contents = contents.to_vec();
    waiting(call, 1, move |path| mode.open(path)?.write_all(&contents), |_, ()| Value::NIL)
}

fn check(call: &Call, test: fn(&Path) -> bool) -> Outcome {
    Ok(call.string_or_nil(0)?.is_some_and(|path| test(&locate(call, path))).into())
}

fn list(folder: &Path) -> io::Result<Value> {
    let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.sort();
    Ok(names.iter().map(|name| Value::from(&*name.to_string_lossy())).collect())
}

fn remove(path: &Path) -> io::Result<Value> {
    if path.symlink_metadata()?.is_dir() { fs::remove_dir(path) } else { fs::remove_file(path) }?;
    Ok(Value::NIL)
}

fn make_folders(call: &mut Call) -> Outcome {
    let mut made = false;
    for path in call.list(0)?.iter() {
        let path = path.as_str().ok_or_else(|| call.wrong_type(0, "strings"))?;
        made |= !locate(call, path).is_dir();
        at_path(call, path, |path| fs::create_dir_all(path))?;
    }
    Ok(made.into())
}

fn info(path: &Path) -> io::Result<Value> {
    let metadata = path.metadata()?;
    let modified = Timestamp::try_from(metadata.modified()?).map_err(io::Error::other)?;
    Ok(Value::record([
        ("name", path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().as_ref().into()),
        ("size", (metadata.len() as i64).into()),
        ("mode", permission_bits(&metadata).into()),
        ("modTime", modified.as_second().into()),
        ("isDir", metadata.is_dir().into()),
    ]))
}

#[cfg(unix)]
fn permission_bits(metadata: &Metadata) -> i64 {
    (std::os::unix::fs::MetadataExt::mode(metadata) & 0o777).into()
}

#[cfg(not(unix))]
fn permission_bits(metadata: &Metadata) -> i64 {
    if metadata.permissions().readonly() { 0o444 } else { 0o666 }
}

struct OpenFile {
    name: String,
    access: Access,
}

enum Access {
    Reading(Arc<Lines>),
    /// Unbuffered, so that a program which never closes the file loses nothing.
    Writing {
        file: Arc<File>,
        is_regular: bool,
    },
}

fn open(call: &mut Call) -> Outcome<Step> {
    let mode = match call.string(1)? {
        "r" => Mode::Read,
        "w" => Mode::Write,
        "a" => Mode::Append,
        _ => return Err(call.wrong_value(1, r#""r", "w" or "a""#)),
    };
    let name = call.string(0)?.to_owned();
    let work = move |path: &Path| {
        let file = mode.open(path)?;
        let access = match mode {
            Mode::Read => Access::Reading(Lines::new(&name, file)),
            _ => Access::Writing { is_regular: file.metadata()?.is_file(), file: file.into() },
        };
        Ok(OpenFile { name, access })
    };
    waiting(call, 0, work, |call, file| call.state::<Handles>().insert(file).into())
}

fn read_line(call: &mut Call) -> Outcome<Step> {
    let open = call.resource::<OpenFile>(0, "an open file")?;
    match &open.access {
        Access::Reading(lines) => lines.clone().read(Amount::Line),
        Access::Writing { .. } => Err(failure(&open.name, "the file is open for writing")),
    }
}

fn write(call: &mut Call) -> Outcome<Step> {
    let open = call.resource::<OpenFile>(0, "an open file")?;
    let Access::Writing { file, is_regular } = &open.access else {
        return Err(failure(&open.name, "the file is open for reading"));
    };
    let (file, is_regular, text) = (file.clone(), *is_regular, call.string(1)?.to_owned());
    let length = text.len();
    let work = move || (&*file).write_all(text.as_bytes());
    let finish = move |result: io::Result<()>| {
        result.map(|()| Step::done(length)).map_err(|error| failure(&open.name, error))
    };
    // A short write to the system's cache is quicker than a change of thread.
    if is_regular && length <= 64 << 10 {
        return finish(work());
    }
    Ok(Step::blocking(work, move |_, result| finish(result)))
}

fn close(call: &mut Call) -> Outcome {
    call.state::<Handles>().remove::<OpenFile>(call.integer(0)?);
    Ok(Value::NIL)
}
