//! The rules of the specification and where each comes from.

use std::collections::{BTreeMap, BTreeSet};

use crate::case::Case;

/// Origins (`ADR-001`, `overview`, `extension`) by rule id.
pub(crate) struct Rules<'a>(pub BTreeMap<&'a str, Vec<&'a str>>);

impl Rules<'static> {
    /// From a copy of the list, since `spec/` is not part of the packaged crate.
    pub fn embedded() -> Self {
        let entries = include_str!("../rules.txt").lines().filter_map(|line| line.split_once(' '));
        Rules(entries.filter_map(|(id, rest)| Some((id, origins(rest)?))).collect())
    }
}

impl<'a> Rules<'a> {
    pub fn origins_of(&self, case: &Case) -> BTreeSet<&'a str> {
        case.rules.iter().filter_map(|id| self.0.get(id.as_str())).flatten().copied().collect()
    }
}

/// The id and origins of each rule on a page of the specification.
pub(crate) fn defined_in(page: &str) -> impl Iterator<Item = (&str, Vec<&str>)> {
    page.lines().filter_map(|line| {
        let (id, rest) = line.strip_prefix("**`")?.split_once("`** ")?;
        Some((id, origins(rest)?))
    })
}

fn origins(text: &str) -> Option<Vec<&str>> {
    let (list, _) = text.strip_prefix('(')?.split_once(')')?;
    Some(list.split(',').map(str::trim).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_rules_at_the_start_of_a_line() {
        let page = "**`a.b`** (ADR-001, overview). See **`c`** (x).\n**`d`** is bold.";
        assert_eq!(defined_in(page).collect::<Vec<_>>(), [("a.b", vec!["ADR-001", "overview"])]);
    }
}
