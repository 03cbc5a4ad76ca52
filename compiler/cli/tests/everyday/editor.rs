//! The editor's end of a conversation with `slug lsp`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{folder_with, slug};

pub struct Editor {
    pub folder: TempDir,
    server: Child,
    messages: Receiver<Value>,
    /// Serves as the id of a request, and as the version of a text.
    count: i32,
}

impl Editor {
    /// Starts a server outside its workspace, which holds these files.
    pub fn start(files: &[(&str, &str)]) -> Editor {
        let folder = folder_with(files);
        let mut command = slug(std::env::temp_dir(), &["lsp"]);
        command.env("XDG_CACHE_HOME", folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let (mut stream, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut stream)).try_for_each(|message| sender.send(message))
        });
        let mut editor = Editor { folder, server, messages, count: 0 };
        editor.request("initialize", json!({"capabilities": {}, "rootUri": editor.uri("")}));
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, file: &str) -> String {
        format!("file://{}", self.folder.path().join(file).display())
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}));
        self.receive(|message| message["id"] == id)
    }

    /// The result of a `textDocument/…` request.
    pub fn ask(&mut self, method: &str, file: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri(file)});
        let response = self.request(&format!("textDocument/{method}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// Opens a text, and asks about the place that a `‸` marks in it.
    pub fn ask_at(&mut self, method: &str, marked: &str) -> Value {
        let (before, after) = marked.split_once('‸').unwrap();
        self.open("main.slug", &format!("{before}{after}"));
        let line = before.matches('\n').count();
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.ask(method, "main.slug", json!({"position": {"line": line, "character": character}}))
    }

    pub fn open(&mut self, file: &str, text: &str) {
        let document =
            json!({"uri": self.uri(file), "languageId": "slug", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn change(&mut self, file: &str, text: &str) {
        self.count += 1;
        let document = json!({"uri": self.uri(file), "version": self.count});
        let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        self.notify("textDocument/didChange", params);
    }

    /// Waits until a file's diagnostics have these codes, and gives them.
    pub fn await_diagnostics(&mut self, file: &str, codes: &[&str]) -> Value {
        let uri = self.uri(file);
        let fits =
            |params: &Value| params["uri"] == uri && each(&params["diagnostics"], "code") == codes;
        self.receive(|message| fits(&message["params"]))["params"]["diagnostics"].take()
    }

    /// Tells the server to exit, and gives its status.
    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }

    fn send(&mut self, message: Value) {
        let (stream, body) = (self.server.stdin.as_mut().unwrap(), message.to_string());
        write!(stream, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn receive(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let mut skipped = Value::Null;
        while let Ok(message) = self.messages.recv_timeout(Duration::from_secs(60)) {
            if is_wanted(&message) {
                return message;
            }
            skipped = message;
        }
        panic!("the server fell silent after {skipped}")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn read(stream: &mut impl BufRead) -> Option<Value> {
    let header = stream.lines().next()?.ok()?;
    let length = header.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    assert_eq!(stream.lines().next()?.ok()?, "");
    Some(serde_json::from_reader(stream.take(length)).unwrap())
}

/// One text field of each item of a list.
pub fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

/// A range within one line.
pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}
