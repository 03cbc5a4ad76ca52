//! The JSON that a `check` command prints, and its comparison with what a case expects.

use std::fmt;

use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagnostic {
    pub line: usize,
    pub column: usize,
    pub severity: Severity,
    pub code: String,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(f, "{severity} {} at {}:{}", self.code, self.line, self.column)
    }
}

/// Reports that name another file, which the case imports, are left out.
pub(crate) fn parse(json: &[u8], file: &str) -> Result<Vec<Diagnostic>, String> {
    let reports: Vec<Value> =
        serde_json::from_slice(json).map_err(|error| format!("printed no JSON array: {error}"))?;
    let read = |report: &Value| {
        let start = |key| usize::try_from(report["range"]["start"].get(key)?.as_u64()?).ok();
        let severity = match report["severity"].as_str()? {
            "error" => Severity::Error,
            "warning" => Severity::Warning,
            _ => return None,
        };
        let code = report["code"].as_str()?.to_owned();
        Some(Diagnostic { line: start("line")?, column: start("column")?, severity, code })
    };
    let incomplete = |report| format!("no code, severity or range.start in {report}");
    let is_own = |report: &&Value| report["file"].as_str().is_none_or(|path| path.ends_with(file));
    let own = reports.iter().filter(is_own);
    own.map(|report| read(report).ok_or_else(|| incomplete(report))).collect()
}

/// Every error must be expected. Warnings of a kind that the case does not mention are let
/// through, unless it is to be clean, so that a new lint does not fail unrelated cases.
pub(crate) fn compare(expected: &[Diagnostic], mut found: Vec<Diagnostic>) -> Result<(), String> {
    let mut problems = Vec::new();
    for wanted in expected {
        match found.iter().position(|report| report == wanted) {
            Some(at) => _ = found.remove(at),
            None => problems.push(format!("missing {wanted}")),
        }
    }
    let matters = |report: &&Diagnostic| {
        report.severity == Severity::Error
            || expected.is_empty()
            || expected.iter().any(|wanted| wanted.code == report.code)
    };
    problems.extend(found.iter().filter(matters).map(|report| format!("unexpected {report}")));
    if problems.is_empty() { Ok(()) } else { Err(problems.join("\n")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warning(code: &str, line: usize) -> Diagnostic {
        Diagnostic { line, column: 1, severity: Severity::Warning, code: code.into() }
    }

    #[test]
    fn only_unrelated_warnings_are_let_through() {
        let (wanted, other) = (warning("a", 1), warning("b", 1));
        let error = Diagnostic { severity: Severity::Error, ..other.clone() };
        let beside = |extra| compare(std::slice::from_ref(&wanted), vec![wanted.clone(), extra]);
        assert_eq!(beside(other.clone()), Ok(()));
        assert_eq!(beside(wanted.clone()), Err("unexpected warning a at 1:1".into()));
        assert_eq!(beside(error), Err("unexpected error b at 1:1".into()));
        assert_eq!(compare(&[], vec![other]), Err("unexpected warning b at 1:1".into()));
    }

    #[test]
    fn the_position_must_agree() {
        let problems = "missing warning a at 1:1\nunexpected warning a at 2:1";
        assert_eq!(compare(&[warning("a", 1)], vec![warning("a", 2)]), Err(problems.into()));
    }

    #[test]
    fn refuses_other_json() {
        assert!(parse(b"", "a.slug").unwrap_err().starts_with("printed no JSON array"));
        assert!(parse(b"[1]", "a.slug").unwrap_err().starts_with("no code"));
    }
}
