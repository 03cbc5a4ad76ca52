//! How a run went wrong, in words.

use std::fmt::Write;
use std::rc::Rc;

use slug_passes::codes;
use slug_passes::wording::quantity;
use slug_syntax::{Diagnostic, Severity, Source};

use crate::code::Site;
use crate::modules::UNKNOWN_NAME;
use crate::raised::{Raised, Trace, TraceLine};
use crate::value::{Value, View};
use crate::{Fault, Machine};

/// Why a program did not run to its end.
pub enum Failure {
    /// It did not compile.
    Rejected(Rc<Source>, Vec<Diagnostic>),
    Uncaught(Uncaught),
    /// It called `exit`.
    Exit(i32),
    /// By Ctrl-C.
    Interrupted,
}

/// An error that nothing handled.
pub struct Uncaught {
    heading: (String, String),
    site: Option<Site>,
    help: Option<String>,
    trace: String,
}

impl Uncaught {
    pub(crate) fn new(machine: &Machine, record: &Value) -> Uncaught {
        let raised = Raised::of(record);
        let site = raised.and_then(|raised| raised.trace.blame(&machine.program));
        let heading = heading(raised.map_or(record, |raised| &raised.value));
        Uncaught {
            help: site.and_then(|site| advice(machine, site, &heading.0)),
            heading,
            site,
            trace: raised.map(|raised| trace_with_causes(machine, raised)).unwrap_or_default(),
        }
    }

    /// The name, if the error is that it is bound nowhere.
    pub fn unknown_name(&self) -> Option<&str> {
        self.heading.1.strip_prefix(UNKNOWN_NAME)?.strip_prefix(" `")?.strip_suffix('`')
    }

    /// The error's type and message, the source line and the trace, ending in a line break.
    pub fn render(&self, colour: bool) -> String {
        let (kind, message) = &self.heading;
        let (red, plain) = if colour { ("\x1b[31m", "\x1b[0m") } else { ("", "") };
        let excerpt =
            self.site.map(|site| site.module.source.render_excerpt(site.span, "", colour));
        let help =
            self.help.as_ref().map(|help| format!("help: {}\n", help.replace('\n', "\n      ")));
        let (excerpt, help) = (excerpt.unwrap_or_default(), help.unwrap_or_default());
        let message = message.replace('\n', "\n  ");
        format!("{red}{kind}:{plain} {message}\n{excerpt}{help}{}", self.trace)
    }
}

/// What `slug check` advises, if it foresees an error at this very place, or the look-up within it
/// that gave a value of the wrong type.
fn advice(machine: &Machine, site: Site, kind: &str) -> Option<String> {
    let foreseen = machine.modules.compiler.check(&site.module.source);
    foreseen.into_iter().find_map(|Diagnostic { code, span, message, help, severity, .. }| {
        let is_within = site.span.start <= span.start && span.end <= site.span.end;
        // The fault itself shows the parameters.
        if [&codes::ARGUMENT_COUNT, &codes::NO_OVERLOAD].contains(&code) {
            None
        } else if [&codes::KEY_KIND, &codes::MISSING_EXPORT, &codes::METHOD_CALL].contains(&code)
            && is_within
            && kind == "TypeError"
        {
            Some(format!("{message}; {}", help?))
        } else {
            help.filter(|_| severity == Severity::Error && span == site.span)
        }
    })
}

/// The type and the message of a thrown value, in any of the shapes that programs use.
fn heading(error: &Value) -> (String, String) {
    let entries: Vec<_> = match error.view() {
        View::Map(map) => map.iter().collect(),
        View::Struct(instance) => instance.iter().collect(),
        _ => Vec::new(),
    };
    let name = |key: &'_ Value| key.as_symbol().or(key.as_str()).unwrap_or_default().to_owned();
    let find = |names: &[&str]| {
        entries.iter().find(|(key, value)| names.contains(&&*name(key)) && !value.is_nil())
    };
    let Some((_, kind)) = find(&["type"]) else {
        return ("Uncaught error".into(), error.to_string());
    };
    let is_detail = |(key, value): &&(&Value, &Value)| {
        !value.is_nil() && !["type", "msg", "message", "foreign", "reason"].contains(&&*name(key))
    };
    let details = entries.iter().filter(is_detail);
    let details = details.map(|(key, value)| format!("{}: {}", name(key), value.preview()));
    let message =
        find(&["msg", "message"]).or(find(&["reason"])).map(|(_, message)| message.to_string());
    let lines: Vec<_> = message.into_iter().chain(details.take(20)).collect();
    (kind.to_string(), if lines.is_empty() { "not handled".into() } else { lines.join("\n") })
}

fn place(site: Site) -> String {
    let (source, function) = (&site.module.source, site.function);
    let position = source.position(site.span.start);
    let name =
        function.name.unwrap_or(if site.module.is_body(function) { "<top level>" } else { "<fn>" });
    format!("{name} ({}:{}:{})", source.path(), position.line, position.column)
}

fn trace_with_causes(machine: &Machine, raised: &Raised) -> String {
    let mut text = String::new();
    for (index, link) in raised.chain().enumerate() {
        if index > 0 {
            let (kind, message) = heading(&link.value);
            let _ = writeln!(text, "Caused by {kind}: {message}");
        }
        for line in link.trace.lines(&machine.program) {
            let _ = match line {
                TraceLine::Call { site, times: 1 } => writeln!(text, "  at {}", place(site)),
                TraceLine::Call { site, times } => {
                    writeln!(text, "  at {}, {times} times", place(site))
                }
                TraceLine::Gap(Some(count)) => {
                    writeln!(text, "  … {} …", quantity(count, "more call"))
                }
                TraceLine::Gap(None) => writeln!(text, "  … and more calls"),
            };
        }
    }
    text
}

/// What `stacktrace(error)` gives. An error that was not caught lately has no trace.
pub(crate) fn stacktrace(machine: &Machine, error: &Value) -> String {
    let (kind, message) = heading(error);
    let record = machine.tasks.recently_caught(error);
    let trace =
        record.as_ref().and_then(Raised::of).map(|raised| trace_with_causes(machine, raised));
    format!("{kind}: {message}\n{}", trace.unwrap_or_default()).trim_end().into()
}

pub(crate) fn deadlock(machine: &Machine) -> Fault {
    // Tasks that wait at the same place share a line.
    let mut places: Vec<(String, usize)> = Vec::new();
    machine.tasks.for_each_stack(|stack| {
        let site = Trace::of(stack, false).blame(&machine.program);
        let Some(place) = site.map(place) else { return };
        match places.iter_mut().find(|(other, _)| *other == place) {
            Some((_, count)) => *count += 1,
            None => places.push((place, 1)),
        }
    });
    let lines = places.iter().map(|(place, count)| match count {
        1 => format!("\none waits in {place}"),
        _ => format!("\n{count} wait in {place}"),
    });
    let lines: String = lines.collect();
    Fault::new(
        "Deadlock",
        format!("every task is waiting, and nothing can wake any of them{lines}"),
    )
}
