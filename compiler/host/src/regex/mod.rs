//! `slug.regex`.

mod dialect;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use regex::{Match, Regex};
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};
use slug_runtime::{Fault, List, Value};

use crate::string::search_start;
use crate::support::{Arguments, Outcome, fitting, part, parts_around, text_value};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "matches" => {
            |call| search(call, false.into(), |regex, text| Ok(regex.is_match(text).into()))
        }
        "indexOf" => index_of,
        "split" => split,
        "findAll" => find_all,
        "findAllGroups" => find_all_groups,
        "replaceAll" => replace_all,
        _ => return None,
    }))
}

/// Patterns are plain strings, so a loop passes the same one again and again.
#[derive(Default)]
struct Compiled(RefCell<HashMap<String, Rc<Regex>>>);

impl Compiled {
    const CAPACITY: usize = 256;

    fn get(&self, pattern: &str) -> Outcome<Rc<Regex>> {
        let mut compiled = self.0.borrow_mut();
        if let Some(regex) = compiled.get(pattern) {
            return Ok(regex.clone());
        }
        let regex = Rc::new(Regex::new(&dialect::from_re2(pattern)).map_err(Fault::host)?);
        if compiled.len() == Compiled::CAPACITY {
            compiled.clear();
        }
        compiled.insert(pattern.into(), regex.clone());
        Ok(regex)
    }
}

fn search(call: &Call, for_nil: Value, f: impl FnOnce(&Regex, &str) -> Outcome) -> Outcome {
    let regex = call.state::<Compiled>().get(call.string(1)?)?;
    call.string_or_nil(0)?.map_or(Ok(for_nil), |text| f(&regex, text))
}

fn index_of(call: &mut Call) -> Outcome {
    search(call, Value::NIL, |regex, text| {
        let string = call.get(0);
        let found =
            search_start(string, call.size(2)?).and_then(|start| regex.find_at(text, start));
        let position = |offset| Value::from(string.characters_before(offset));
        Ok(found.map(|found| Value::from_iter([found.start(), found.end()].map(position))).into())
    })
}

fn split(call: &mut Call) -> Outcome {
    search(call, List::new().into(), |regex, text| {
        // An empty match at either end cuts nothing off.
        let cuts = |gap: &Match| gap.end() > 0 && gap.start() < text.len();
        Ok(parts_around(call.get(0), regex.find_iter(text).filter(cuts).map(|gap| gap.range())))
    })
}

fn find_all(call: &mut Call) -> Outcome {
    search(call, List::new().into(), |regex, text| {
        Ok(regex.find_iter(text).map(|found| part(call.get(0), found.range())).collect())
    })
}

fn find_all_groups(call: &mut Call) -> Outcome {
    let group = |found: Option<Match>| part(call.get(0), found.map_or(0..0, |found| found.range()));
    search(call, List::new().into(), |regex, text| {
        let matches = regex.captures_iter(text);
        Ok(matches.map(|groups| groups.iter().map(group).collect::<Value>()).collect())
    })
}

fn replace_all(call: &mut Call) -> Outcome {
    search(call, Value::NIL, |regex, text| {
        let replacement = call.string(2)?;
        let (mut out, mut copied) = (String::new(), 0);
        for groups in regex.captures_iter(text) {
            let whole = groups.get_match();
            out.push_str(&text[copied..whole.start()]);
            groups.expand(replacement, &mut out);
            fitting(out.len())?;
            copied = whole.end();
        }
        text_value(&(out + &text[copied..]))
    })
}
