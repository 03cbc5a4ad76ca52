//! What a case expects, read from the directives in its comments and the files beside it.

use std::collections::BTreeSet;

use crate::diagnostics::{Diagnostic, Severity};
use crate::files::Files;

const PASSES: [&str; 7] = ["tokens", "ast", "desugar", "resolve", "tail", "patterns", "cps"];
const DIRECTIVES: [&str; 11] =
    ["rules", "needs", "args", "env", "pad", "out", "exit", "fails", "error", "check", "warning"];

#[derive(Debug, Default)]
pub(crate) struct Case {
    /// The path in the suite, without `.slug`.
    pub name: String,
    pub source: Vec<u8>,
    pub rules: Vec<String>,
    pub needs: Vec<String>,
    pub args: Vec<String>,
    pub env: Vec<(String, String)>,
    /// The size in bytes that its file is filled to.
    pub padded_size: Option<u32>,
    pub stdout: String,
    /// `None` if the case is only checked, dumped or formatted.
    pub ending: Option<Ending>,
    /// What `check` reports. `None` if the case does not say.
    pub diagnostics: Option<Vec<Diagnostic>>,
    pub dumps: Vec<(&'static str, Vec<u8>)>,
    pub formatted: Option<Vec<u8>>,
    /// Why the directives make no sense. Such a case fails by itself and lets the others run.
    pub mistake: Option<String>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Ending {
    Exits(u8),
    /// With an uncaught error whose report holds this text.
    Fails(String),
    /// Before it starts, because of these lines (counted from 0).
    Rejected(BTreeSet<usize>),
}

impl Case {
    pub fn new(name: &str, files: &Files) -> Case {
        let beside = |extension: &str| files.get(&format!("{name}.{extension}")).cloned();
        let mut case = Case {
            name: name.to_owned(),
            source: beside("slug").unwrap_or_default(),
            dumps: PASSES.iter().filter_map(|&pass| Some((pass, beside(pass)?))).collect(),
            formatted: beside("formatted"),
            ..Case::default()
        };
        case.mistake = case.read_directives().err();
        case
    }

    /// The source without its rejected lines.
    pub fn control(&self, rejected: &BTreeSet<usize>) -> Vec<u8> {
        let lines = self.source.split_inclusive(|&byte| byte == b'\n').enumerate();
        lines.filter(|(at, _)| !rejected.contains(at)).flat_map(|(_, line)| line).copied().collect()
    }

    pub fn expects_nothing(&self) -> bool {
        self.ending.is_none()
            && self.diagnostics.is_none()
            && self.dumps.is_empty()
            && self.formatted.is_none()
    }

    fn read_directives(&mut self) -> Result<(), String> {
        let text = String::from_utf8_lossy(&self.source).into_owned();
        let mut last_code = None;
        for (at, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
            let directive = find_directive(line);
            let code = directive.map_or(line, |(code, ..)| code);
            if !code.trim().is_empty() && !code.trim_start().starts_with("//") {
                // The `//` is kept, so that `) //` can pick the last of several brackets.
                last_code = Some((at, &line[..line.len().min(code.len() + "//".len())]));
            }
            if let Some((_, name, value)) = directive {
                self.apply(name, value, last_code)
                    .map_err(|why| format!("line {}: `{name}` {why}", at + 1))?;
            }
        }
        match self.ending {
            Some(Ending::Fails(_) | Ending::Rejected(_)) if self.stdout.is_empty() => {
                return Err("a case with `fails` or `error` needs an `out` line".into());
            }
            None if !self.stdout.is_empty() => self.ending = Some(Ending::Exits(0)),
            _ => {}
        }
        Ok(())
    }

    fn apply(&mut self, name: &str, raw: &str, code: Option<(usize, &str)>) -> Result<(), String> {
        let value = raw.trim();
        let words = || value.split([',', ' ']).filter(|word| !word.is_empty()).map(str::to_owned);
        match name {
            "out" => self.stdout.extend([raw.strip_prefix(' ').unwrap_or(raw), "\n"]),
            _ if value.is_empty() => return Err("has no value".into()),
            "rules" => self.rules.extend(words()),
            "needs" => self.needs.extend(words()),
            "args" => self.args.extend(shlex::split(value).ok_or("has an unclosed quote")?),
            "env" => {
                let (variable, text) = value.split_once('=').ok_or("takes NAME=value")?;
                self.env.push((variable.to_owned(), text.to_owned()));
            }
            "pad" => self.padded_size = Some(value.parse().map_err(|_| "takes a number of bytes")?),
            "exit" => self.end(Ending::Exits(value.parse().map_err(|_| "takes 0 to 255")?))?,
            "fails" => self.end(Ending::Fails(value.to_owned()))?,
            "check" if value == "clean" => _ = self.diagnostics.get_or_insert_default(),
            _ => {
                let severity = if name == "warning" { Severity::Warning } else { Severity::Error };
                let (at, line) = code.ok_or("has no code before it")?;
                let expected = locate(severity, value, at, line)?;
                self.diagnostics.get_or_insert_default().push(expected);
                if name == "error" {
                    self.end(Ending::Rejected([at].into()))?;
                }
            }
        }
        Ok(())
    }

    fn end(&mut self, ending: Ending) -> Result<(), &'static str> {
        match (&mut self.ending, ending) {
            (Some(Ending::Rejected(lines)), Ending::Rejected(more)) => lines.extend(more),
            (Some(_), _) => return Err("conflicts with an earlier `exit`, `fails` or `error`"),
            (unset, ending) => *unset = Some(ending),
        }
        Ok(())
    }
}

/// Splits `f(x) // out: 1` into code, name and value. This is done on plain text, because the code
/// may be too broken to lex.
fn find_directive(line: &str) -> Option<(&str, &str, &str)> {
    line.match_indices("// ").find_map(|(at, opener)| {
        let (name, value) = line[at + opener.len()..].split_once(':')?;
        DIRECTIVES.contains(&name).then_some((&line[..at], name, value))
    })
}

fn locate(severity: Severity, value: &str, at: usize, line: &str) -> Result<Diagnostic, String> {
    let (code, text) = value.split_once(" at ").ok_or("takes CODE at TEXT")?;
    let offset = line.find(text).ok_or_else(|| format!("finds no `{text}` on line {}", at + 1))?;
    let column = line[..offset].chars().count() + 1;
    Ok(Diagnostic { line: at + 1, column, severity, code: code.to_owned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn case(source: &str) -> Case {
        Case::new("x", &[("x.slug".to_owned(), source.into())].into())
    }

    #[test]
    fn reads_directives_on_their_own_line_and_after_code() {
        let case = case(concat!(
            "\u{feff}// rules: a.b, c.d\r\n// needs: tasks\n// args: -v \"a b\"\n// env: K=x=y\n",
            "f(\"http:// x\") // out:  two \n// out:\n// note: no directive\n// exit: 3",
        ));
        assert_eq!(case.rules, ["a.b", "c.d"]);
        assert_eq!(case.needs, ["tasks"]);
        assert_eq!(case.args, ["-v", "a b"]);
        assert_eq!(case.env, [("K".to_owned(), "x=y".to_owned())]);
        assert_eq!(case.stdout, " two \n\n");
        assert_eq!(case.ending, Some(Ending::Exits(3)));
    }

    #[test]
    fn an_error_marks_the_nearest_code_in_code_points() {
        let case = case("p() // out: 1\n\"é\" + 1_\n\n// why\n// error: bad-number at 1_\nq()\n");
        let expected =
            Diagnostic { line: 2, column: 7, severity: Severity::Error, code: "bad-number".into() };
        assert_eq!(case.diagnostics, Some(vec![expected]));
        assert_eq!(case.ending, Some(Ending::Rejected([1].into())));
        let control = b"p() // out: 1\n\n// why\n// error: bad-number at 1_\nq()\n";
        assert_eq!(case.control(&[1].into()), control);
    }

    #[test]
    fn the_marked_text_may_end_in_the_comments_opener() {
        assert_eq!(case("f()) // check: stray at ) //").diagnostics.unwrap()[0].column, 4);
    }

    #[test]
    fn a_checked_case_runs_only_if_it_has_output() {
        assert_eq!(case("x = 1 // check: unknown-name at x").ending, None);
        assert_eq!(case("// check: clean\n// out: 1").ending, Some(Ending::Exits(0)));
    }

    #[test]
    fn names_each_mistake() {
        for (source, mistake) in [
            ("// exit: 256", "line 1: `exit` takes 0 to 255"),
            ("// pad: 1 MB", "line 1: `pad` takes a number of bytes"),
            ("// fails:", "line 1: `fails` has no value"),
            ("// args: \"a", "line 1: `args` has an unclosed quote"),
            ("// env: K", "line 1: `env` takes NAME=value"),
            ("// warning: w at x", "line 1: `warning` has no code before it"),
            ("x // check: w", "line 1: `check` takes CODE at TEXT"),
            ("x // error: e at y", "line 1: `error` finds no `y` on line 1"),
            ("// fails: E", "a case with `fails` or `error` needs an `out` line"),
            ("// fails: E\n// exit: 1", "line 2: `exit` conflicts with an earlier"),
        ] {
            let found = case(source).mistake.unwrap_or_default();
            assert!(found.starts_with(mistake), "{source}: {found}");
        }
    }
}
