//! The commands through which an implementation is driven.

use std::env;
use std::ffi::OsString;
use std::path::{self, Path};
use std::process::Command;
use std::str::FromStr;

pub(crate) struct Implementation {
    pub run: Template,
    pub check: Option<Template>,
    pub dump: Option<Template>,
    pub format: Option<Template>,
    /// Only our own binary is held to the wording of an uncaught error.
    pub is_ours: bool,
    pub merge_stderr: bool,
}

impl Implementation {
    pub fn ours(slug: &Path) -> Implementation {
        let template = |words: &str| Template {
            program: slug.into(),
            words: words.split(' ').map(str::to_owned).collect(),
        };
        Implementation {
            run: template("run {file}"),
            check: Some(template("check --format json {file}")),
            dump: Some(template("dump {pass} {file}")),
            format: Some(template("fmt -")),
            is_ours: true,
            merge_stderr: false,
        }
    }
}

/// A command line with placeholders. It is split into words once, and no shell ever sees it.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    program: OsString,
    words: Vec<String>,
}

impl FromStr for Template {
    type Err = &'static str;

    fn from_str(line: &str) -> Result<Template, Self::Err> {
        let words = shlex::split(line).ok_or("the command has an unclosed quote")?;
        let mut words = words.into_iter().map(anchored);
        let program = words.next().ok_or("the command is empty")?;
        // One error here is more use than the same one for every case.
        if !is_installed(&program) {
            return Err("its program is neither a file nor on the PATH");
        }
        Ok(Template { program: program.into(), words: words.collect() })
    }
}

fn is_installed(program: &str) -> bool {
    if program.contains('/') {
        return Path::new(program).is_file();
    }
    let search = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&search).any(|folder| folder.join(program).is_file())
}

/// Cases run in another directory, where `./interpreter` would not be found.
fn anchored(word: String) -> String {
    match path::absolute(&word) {
        Ok(path) if word.contains('/') && path.exists() => path.to_string_lossy().into_owned(),
        _ => word,
    }
}

impl Template {
    /// The same, with `{file}` at its end if it names the file nowhere.
    pub fn with_file(&self) -> Template {
        let mut template = self.clone();
        if !self.words.iter().any(|word| word.contains("{file}")) {
            template.words.push("{file}".into());
        }
        template
    }

    pub fn command(&self, file: &str, pass: &str) -> Command {
        let mut command = Command::new(&self.program);
        let fill = |word: &String| word.replace("{pass}", pass).replace("{file}", file);
        command.args(self.words.iter().map(fill));
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fills_placeholders_and_anchors_paths() {
        let template: Template = "sh src/lib.rs no/such src --{pass} 'a {file}'".parse().unwrap();
        let command = template.command("$x y.slug", "ast");
        let library = path::absolute("src/lib.rs").unwrap();
        let expected = [library.to_str().unwrap(), "no/such", "src", "--ast", "a $x y.slug"];
        assert_eq!(command.get_args().collect::<Vec<_>>(), expected);
    }

    #[test]
    fn adds_the_file_only_if_it_is_named_nowhere() {
        let words = |line: &str| line.parse::<Template>().unwrap().with_file().words;
        assert_eq!(words("sh -e"), ["-e", "{file}"]);
        assert_eq!(words("sh --in={file} -e"), ["--in={file}", "-e"]);
    }

    #[test]
    fn refuses_a_command_that_cannot_start() {
        for line in ["", "sh 'open", "no-such-program {file}", "./no/such {file}", "src/"] {
            assert!(line.parse::<Template>().is_err(), "{line}");
        }
    }
}
