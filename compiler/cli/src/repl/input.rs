//! Reads one input, of as many lines as it takes, and keeps the history.

use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use slug_syntax::Source;
use slug_syntax::ast::CommentKind;

use super::{Command, Session};
use crate::terminal;

const HISTORY_SIZE: usize = 2000;
const USUAL_WIDTH: usize = 80;

pub(super) struct Input {
    editor: Editor<Session, FileHistory>,
    history: Option<PathBuf>,
}

impl Input {
    pub fn new(session: Session) -> rustyline::Result<Input> {
        let config = Config::builder().completion_type(CompletionType::List);
        let mut editor = Editor::with_config(config.max_history_size(HISTORY_SIZE)?.build())?;
        editor.set_helper(Some(session));
        let mut input = Input { editor, history: history_path() };
        input.with_history_file(|editor, path| match path.exists() {
            true => editor.load_history(path),
            false => Ok(path.parent().map_or(Ok(()), std::fs::create_dir_all)?),
        });
        Ok(input)
    }

    /// `None` when the user has ended the session.
    pub fn read(&mut self) -> rustyline::Result<Option<String>> {
        let mut text = String::new();
        loop {
            match self.editor.readline(if text.is_empty() { "slug> " } else { "  ... " }) {
                Ok(line) if text.is_empty() && line.trim().is_empty() => {}
                Ok(line) => {
                    text += &line;
                    text.push('\n');
                    if !is_incomplete(&text) {
                        break;
                    }
                }
                Err(ReadlineError::Interrupted) => text.clear(),
                Err(ReadlineError::Eof) if text.is_empty() => return Ok(None),
                // Its syntax error will say what was left open.
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    terminal::complain("that input is not UTF-8");
                    text.clear();
                }
                Err(error) => return Err(error),
            }
        }
        self.editor.add_history_entry(text.trim_end())?;
        self.with_history_file(|editor, path| editor.append_history(path));
        Ok(Some(text))
    }

    pub fn width(&mut self) -> usize {
        self.editor.dimensions().map_or(USUAL_WIDTH, |(columns, _)| columns.into())
    }

    /// After one failure the file is left alone.
    fn with_history_file(
        &mut self,
        act: impl FnOnce(&mut Editor<Session, FileHistory>, &PathBuf) -> rustyline::Result<()>,
    ) {
        let Some(path) = &self.history else { return };
        if let Err(error) = act(&mut self.editor, path) {
            let path = path.display();
            terminal::eprint(&format!("warning: the history is not kept in {path}: {error}\n"));
            self.history = None;
        }
    }
}

fn history_path() -> Option<PathBuf> {
    let folder = |name| std::env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    let state =
        folder("XDG_STATE_HOME").or_else(|| Some(std::env::home_dir()?.join(".local/state")));
    Some(state?.join("slug/history"))
}

fn is_incomplete(text: &str) -> bool {
    let parsed = slug_syntax::parse(&Source::new("", text));
    let awaits_declaration = parsed.comments.last().is_some_and(|comment| {
        comment.kind == CommentKind::Doc && comment.span.end as usize == text.trim_end().len()
    });
    Command::parse(text).is_none() && (parsed.incomplete || awaits_declaration)
}
