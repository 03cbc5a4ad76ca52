//! Reads a program that another compiler has written as the text of `spec/cps-text.md`.
//!
//! ```text
//! (slug-cps 1) (unit "a" "a.slug" "1" (module …)) (end)    ─►    [("a", its source, its Module)]
//! ```
//!
//! `tree` finds the brackets, `forms` gives them their meaning, and `verify` checks everything that
//! the machine takes for granted.

mod cursor;
mod dominators;
mod forms;
mod positions;
mod tree;
mod verify;

use std::rc::Rc;

use rustc_hash::FxHashSet;
use slug_syntax::{Name, Source};

use self::cursor::Item;
use self::positions::Places;
use super::Module;

const HEADER: &str = "(slug-cps ";
const VERSION: &str = "1";

/// What is wrong, and at which byte of the text.
struct Damage {
    at: usize,
    problem: String,
}

type Outcome<T> = Result<T, Damage>;

fn damage<T>(at: usize, problem: impl Into<String>) -> Outcome<T> {
    Err(Damage { at, problem: problem.into() })
}

/// Whether a file starts as CPS text does.
pub fn has_header(text: &str) -> bool {
    text.strip_prefix(HEADER).is_some_and(|rest| rest.starts_with(|it: char| it.is_ascii_digit()))
}

/// The verified modules with their names, the script first. The error is a message, ready to show.
pub fn read(file: &Source) -> Result<Vec<(Name, Rc<Source>, Module)>, String> {
    let (path, text) = (file.path(), file.text());
    let Some((version, _)) = text.strip_prefix(HEADER).and_then(|rest| rest.split_once(')')) else {
        return Err(format!("{path} is not CPS text: it does not start with {HEADER}{VERSION})"));
    };
    if version != VERSION {
        return Err(format!(
            "{path} is version {} of CPS text, and this slug reads version {VERSION}; compile it again",
            cursor::excerpt(version)
        ));
    }
    let units = match file.flaw() {
        Some(flaw) => damage(flaw.span.start as usize, &*flaw.message),
        None => units(text),
    };
    units.map_err(|Damage { at, problem }| {
        format!("{path} is damaged at line {}: {problem}", file.line(at as u32))
    })
}

fn units(text: &str) -> Outcome<Vec<(Name, Rc<Source>, Module)>> {
    let (nodes, nowhere) = (tree::parse(text)?, Places::new(""));
    let items: Vec<_> = nodes.iter().map(|node| Item::new(node, &nowhere)).collect();
    let [_header, units @ .., end] = &items[..] else { return cut_short(text) };
    if end.head() != Some("end") {
        return cut_short(text);
    }
    end.form("end", |_| Ok(()))?;
    if units.is_empty() {
        return end.wrong("a unit");
    }
    let mut names = FxHashSet::default();
    let read_unit = |(index, unit): (usize, &Item)| {
        unit.form("unit", |items| {
            let (name, path, text): (Name, Name, Name) = (items.one()?, items.one()?, items.one()?);
            // The script's name is only its stem, which a module in another folder may have too.
            if index > 0 && !names.insert(name.clone()) {
                return damage(unit.at(), format!("there are two units named `{name}`"));
            }
            let module = items.next()?.with_places(&Places::new(&text)).read()?;
            verify::module(&module)
                .or_else(|problem| damage(unit.at(), format!("in the unit `{name}`, {problem}")))?;
            Ok((name, Rc::new(Source::new(&*path, &*text)), module))
        })
    };
    units.iter().enumerate().map(read_unit).collect()
}

fn cut_short<T>(text: &str) -> Outcome<T> {
    damage(text.trim_end().len(), "it does not end in (end), so it may have been cut short")
}
