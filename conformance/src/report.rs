//! The outcomes of a run, as text, JSON and JUnit XML.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::{Map, Value, json};

use crate::case::Case;
use crate::judge::Verdict;
use crate::rules::Rules;

pub(crate) struct Outcome<'a> {
    pub case: &'a Case,
    pub verdict: Verdict,
    pub time: Duration,
}

pub(crate) struct Report<'a> {
    pub outcomes: Vec<Outcome<'a>>,
    pub rules: Rules<'a>,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
}

impl Tally {
    fn count(&mut self, verdict: &Verdict) {
        match verdict {
            Verdict::Passed => self.passed += 1,
            Verdict::Failed(_) => self.failed += 1,
            Verdict::Skipped(_) => self.skipped += 1,
        }
    }

    fn json(&self) -> Value {
        json!({"passed": self.passed, "failed": self.failed, "skipped": self.skipped})
    }
}

impl Report<'_> {
    pub fn has_failures(&self) -> bool {
        self.total().failed > 0
    }

    fn total(&self) -> Tally {
        let mut total = Tally::default();
        self.outcomes.iter().for_each(|outcome| total.count(&outcome.verdict));
        total
    }

    /// A case counts once under each origin of its rules.
    fn by_origin(&self) -> BTreeMap<&str, Tally> {
        let mut table = BTreeMap::<_, Tally>::new();
        for outcome in &self.outcomes {
            for origin in self.rules.origins_of(outcome.case) {
                table.entry(origin).or_default().count(&outcome.verdict);
            }
        }
        table
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for Outcome { case, verdict, .. } in &self.outcomes {
            if let Verdict::Failed(why) = verdict {
                let why = why.replace('\n', "\n    ");
                text += &format!("FAIL {} ({})\n    {why}\n\n", case.name, case.rules.join(", "));
            }
        }
        text += "origin      passed  failed skipped\n";
        for (origin, Tally { passed, failed, skipped }) in self.by_origin() {
            text += &format!("{origin:<10}{passed:>8}{failed:>8}{skipped:>8}\n");
        }
        let Tally { passed, failed, skipped } = self.total();
        text += &format!("\n{passed} passed, {failed} failed");
        if skipped > 0 {
            text += &format!(", {skipped} skipped");
        }
        text + "\n"
    }

    pub fn json(&self) -> String {
        let case = |Outcome { case, verdict, time }: &Outcome| {
            let (status, reason) = match verdict {
                Verdict::Passed => ("passed", None),
                Verdict::Failed(why) => ("failed", Some(why)),
                Verdict::Skipped(why) => ("skipped", Some(why)),
            };
            json!({
                "name": case.name, "rules": case.rules, "needs": case.needs,
                "status": status, "reason": reason, "seconds": time.as_secs_f64(),
            })
        };
        let cases: Vec<_> = self.outcomes.iter().map(case).collect();
        let origins: Map<_, _> =
            self.by_origin().iter().map(|(name, tally)| (name.to_string(), tally.json())).collect();
        format!("{:#}\n", json!({"total": self.total().json(), "origins": origins, "cases": cases}))
    }

    pub fn junit(&self) -> String {
        let Tally { failed, skipped, .. } = self.total();
        let tests = self.outcomes.len();
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"slug conformance\" \
             tests=\"{tests}\" failures=\"{failed}\" errors=\"0\" skipped=\"{skipped}\">\n"
        );
        for Outcome { case, verdict, time } in &self.outcomes {
            let body = match verdict {
                Verdict::Passed => String::new(),
                Verdict::Failed(why) => format!("<failure>{}</failure>", escape(why)),
                Verdict::Skipped(why) => format!("<skipped message=\"{}\"/>", escape(why)),
            };
            let name = escape(&case.name);
            let (folder, name) = name.rsplit_once('/').unwrap_or(("", &name));
            let time = time.as_secs_f64();
            xml += &format!(
                "  <testcase classname=\"{folder}\" name=\"{name}\" time=\"{time:.3}\">{body}\
                 </testcase>\n"
            );
        }
        xml + "</testsuite>\n"
    }
}

fn escape(text: &str) -> String {
    // XML cannot hold these even as character references.
    let forbidden = |c| matches!(c, '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    let text = text.replace(forbidden, "\u{fffd}").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
