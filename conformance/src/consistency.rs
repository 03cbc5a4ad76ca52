//! The tests that keep the cases and the specification in step.

use std::collections::{BTreeMap, BTreeSet};

use libtest_mimic::Trial;

use crate::case::Case;
use crate::rules::{self, Rules};

/// Markdown by path in the repository.
pub(crate) type Pages = BTreeMap<String, String>;

pub(crate) fn trials(pages: &Pages, cases: &[Case]) -> Vec<Trial> {
    let trial = |(name, problems): (&str, Vec<String>)| {
        Trial::test(format!("rules/{name}"), move || {
            if problems.is_empty() { Ok(()) } else { Err(problems.join("\n").into()) }
        })
    };
    let defined: Vec<_> = pages.values().flat_map(|page| rules::defined_in(page)).collect();
    let spec = Rules(defined.iter().cloned().collect());
    let index = pages.get("spec/README.md").map_or("", String::as_str);
    let checks = [
        ("each-is-well-formed", malformed_rules(&defined)),
        ("each-has-a-case", untested_rules(&spec, cases)),
        ("cases-name-known-ones", unknown_rules(&spec, cases)),
        ("the-index-lists-each", unindexed_rules(&spec, index)),
        ("the-list-is-current", stale_rules(&spec, &Rules::embedded())),
    ];
    checks.map(trial).into()
}

fn malformed_rules(defined: &[(&str, Vec<&str>)]) -> Vec<String> {
    let is_origin = |origin: &&str| match origin.strip_prefix("ADR-") {
        Some(number) => number.len() == 3 && number.parse::<u8>().is_ok(),
        None => ["overview", "extension"].contains(origin),
    };
    let mut seen = BTreeSet::new();
    let mut problems = Vec::new();
    for (id, origins) in defined {
        if !seen.insert(id) {
            problems.push(format!("{id} is defined twice"));
        }
        if !origins.iter().all(is_origin) {
            problems.push(format!("{id} has an origin that is not ADR-NNN, overview or extension"));
        }
    }
    problems
}

fn untested_rules(spec: &Rules, cases: &[Case]) -> Vec<String> {
    let named: BTreeSet<_> = cases.iter().flat_map(|case| &case.rules).map(|id| &**id).collect();
    spec.0.keys().filter(|id| !named.contains(*id)).map(|id| format!("{id} has no case")).collect()
}

fn unknown_rules(spec: &Rules, cases: &[Case]) -> Vec<String> {
    let mut problems = Vec::new();
    for Case { name, rules, .. } in cases {
        if rules.is_empty() {
            problems.push(format!("{name} names no rule"));
        }
        let unknown = rules.iter().filter(|id| !spec.0.contains_key(id.as_str()));
        problems.extend(unknown.map(|id| format!("{name} names the unknown rule {id}")));
    }
    problems
}

/// The index has a table row for each ADR, which lists its rules or says `As for` another.
fn unindexed_rules(spec: &Rules, index: &str) -> Vec<String> {
    let own_row = |adr: &str| index.lines().find(|line| line.starts_with(&format!("| {adr}")));
    let row = |adr| match own_row(adr)?.split_once("| As for ") {
        Some((_, other)) => own_row(other.trim_end_matches([' ', '|'])),
        None => own_row(adr),
    };
    let mut problems = Vec::new();
    for (id, origins) in &spec.0 {
        for adr in origins.iter().filter(|origin| origin.starts_with("ADR-")) {
            if !row(adr).is_some_and(|row| row.contains(&format!("`{id}`"))) {
                problems.push(format!("spec/README.md does not list {id} under {adr}"));
            }
        }
    }
    problems
}

fn stale_rules(spec: &Rules, list: &Rules) -> Vec<String> {
    let ids: BTreeSet<_> = spec.0.keys().chain(list.0.keys()).collect();
    let stale = ids.into_iter().filter(|id| spec.0.get(*id) != list.0.get(*id));
    stale.map(|id| format!("{id} differs in rules.txt; see conformance/README.md")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_each_kind_of_drift() {
        let spec = Rules([("a", vec!["ADR-001", "ADR-002"]), ("b", vec!["overview"])].into());
        let cases = [
            Case { name: "x".into(), rules: vec!["a".into(), "c".into()], ..Case::default() },
            Case { name: "y".into(), ..Case::default() },
        ];
        assert_eq!(untested_rules(&spec, &cases), ["b has no case"]);
        assert_eq!(unknown_rules(&spec, &cases), ["x names the unknown rule c", "y names no rule"]);
        let unindexed = unindexed_rules(&spec, "| ADR-001 | `a` |\n| ADR-002 | `ab` |");
        assert_eq!(unindexed, ["spec/README.md does not list a under ADR-002"]);
        assert!(
            unindexed_rules(&spec, "| ADR-001 | `a` |\n| ADR-002 | As for ADR-001 |").is_empty()
        );
        let list = Rules([("a", vec!["ADR-001"]), ("b", vec!["overview"]), ("z", vec![])].into());
        assert_eq!(stale_rules(&spec, &list).len(), 2);
        assert_eq!(malformed_rules(&[("a", vec!["overview"]), ("a", vec!["ADR-1"])]).len(), 2);
    }
}
