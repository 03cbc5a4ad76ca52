//! What to try after an unknown name.

use std::rc::Rc;

use slug_passes::{Compiler, codes};
use slug_syntax::Source;

use super::Session;

impl Session {
    /// What `slug check` would say of the name, in a file that declares the session's.
    pub(super) fn hint(&self, unknown: &str) -> Option<String> {
        if matches!(unknown, "exit" | "quit" | "help") {
            return Some("`:help` lists the commands, and `:quit` or Ctrl-D leaves".into());
        }
        let names = self.machine.session_names();
        let declarations: String = names.iter().map(|name| format!("var {name} = nil\n")).collect();
        let file = Rc::new(Source::new("", declarations + unknown));
        let reports = Compiler::new(self.project.clone()).check(&file);
        reports.into_iter().find(|report| report.code == &codes::UNKNOWN_NAME)?.help
    }
}
