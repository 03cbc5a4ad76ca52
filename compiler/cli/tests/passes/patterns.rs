//! Compiled decisions agree with trying each arm from the top, on random patterns and values.

use std::fmt::Write;

use fastrand::Rng;

use crate::{reports, slug};

/// `Alias` is the schema `A` under another name, and `pin` and `key` equal literals that also occur.
const PRELUDE: &str =
    "val A = struct {x, y}; val B = struct {x, y}; val Alias = A; val pin = 1; val key = :a\n";
const SCALARS: [&str; 5] = ["0", "1", "true", "false", "nil"];
const KEYS: [&str; 2] = ["a", "b"];

#[derive(Clone, PartialEq)]
enum Value {
    Scalar(&'static str),
    Bytes(Vec<Value>),
    List(Vec<Value>),
    Map(Vec<(&'static str, Value)>),
    Struct(&'static str, Vec<Value>),
}

enum Pattern {
    Any,
    Bind(usize, Box<Pattern>),
    Literal(Value),
    Pin,
    List(Vec<Pattern>, Option<Box<Pattern>>),
    /// The flag says that the key `a` is written as a computed one.
    Map(Vec<(&'static str, Pattern)>, Option<Box<Pattern>>, bool),
    Struct(&'static str, Vec<Pattern>),
}

struct Arm {
    alternatives: Vec<Pattern>,
    names: usize,
    guard: Option<bool>,
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}

fn some_keys(rng: &mut Rng) -> Vec<&'static str> {
    KEYS.into_iter().filter(|_| rng.bool()).collect()
}

impl Value {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        let several =
            |rng: &mut Rng, count| (0..count).map(|_| Self::random(rng, depth - 1)).collect();
        match rng.u8(..if depth == 0 { 5 } else { 14 }) {
            0..4 => Self::Scalar(SCALARS[rng.usize(..SCALARS.len())]),
            4 => Self::Bytes(
                (0..rng.u8(..3)).map(|_| Self::Scalar(SCALARS[rng.usize(..2)])).collect(),
            ),
            5..10 => {
                let count = rng.usize(..4);
                Self::List(several(rng, count))
            }
            10 | 11 => {
                Self::Map(some_keys(rng).into_iter().zip(several(rng, 2) as Vec<_>).collect())
            }
            _ => Self::Struct(["A", "B"][rng.usize(..2)], several(rng, 2)),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Scalar(text) => text.to_string(),
            Self::Bytes(bytes) => {
                format!(
                    "0x\"{}\"",
                    bytes.iter().flat_map(|it| ["0".into(), it.text()]).collect::<String>()
                )
            }
            Self::List(items) => format!("[{}]", joined(items.iter().map(Self::text))),
            Self::Map(entries) => {
                format!(
                    "{{{}}}",
                    joined(entries.iter().map(|(key, it)| format!("{key}: {}", it.text())))
                )
            }
            Self::Struct(schema, it) => {
                format!("{schema} {{x: {}, y: {}}}", it[0].text(), it[1].text())
            }
        }
    }
}

impl Pattern {
    /// `names` counts the variables so far; with `None`, nothing may be bound.
    fn random(rng: &mut Rng, depth: u32, names: &mut Option<usize>) -> Self {
        let name = |names: &mut Option<usize>, inner| match names {
            Some(count) => Self::Bind(std::mem::replace(count, *count + 1), Box::new(inner)),
            None => inner,
        };
        let rest =
            |rng: &mut Rng, names: &mut _| rng.bool().then(|| Box::new(name(names, Self::Any)));
        match rng.u8(if depth == 2 {
            3..20
        } else if depth == 1 {
            0..14
        } else {
            0..8
        }) {
            0..3 => Self::Any,
            3 if depth < 2 => name(names, Self::Any),
            3..7 => Self::Literal(Value::random(rng, 0)),
            7 => Self::Pin,
            8 | 9 | 14..19 => {
                let items = (0..rng.u8(..4)).map(|_| Self::random(rng, depth - 1, names)).collect();
                let list = Self::List(items, rest(rng, names));
                if rng.u8(..6) == 0 { name(names, list) } else { list }
            }
            10 | 11 => {
                let keys = some_keys(rng).into_iter();
                let entries = keys.map(|key| (key, Self::random(rng, depth - 1, names))).collect();
                Self::Map(entries, rest(rng, names), rng.u8(..4) == 0)
            }
            _ => {
                let fields =
                    (0..rng.u8(..3)).map(|_| Self::random(rng, depth - 1, names)).collect();
                Self::Struct(["A", "B", "Alias"][rng.usize(..3)], fields)
            }
        }
    }

    fn text(&self) -> String {
        let rest =
            |rest: &Option<Box<Self>>| rest.as_ref().map(|rest| format!("...{}", rest.text()));
        match self {
            Self::Any => "_".into(),
            Self::Bind(name, inner) if matches!(**inner, Self::Any) => format!("v{name}"),
            Self::Bind(name, inner) => format!("v{name} @ {}", inner.text()),
            Self::Literal(value) => value.text(),
            Self::Pin => "^pin".into(),
            Self::List(items, more) => {
                format!("[{}]", joined(items.iter().map(Self::text).chain(rest(more))))
            }
            Self::Map(entries, more, computed) => {
                let key = |key| if *computed && key == "a" { "[key]" } else { key };
                let entries =
                    entries.iter().map(|(name, it)| format!("{}: {}", key(*name), it.text()));
                let inside = joined(entries.chain(rest(more)));
                if more.is_some() || inside.is_empty() {
                    format!("{{{inside}}}")
                } else {
                    format!("{{|{inside}|}}")
                }
            }
            Self::Struct(schema, fields) => {
                let fields = ["x", "y"]
                    .iter()
                    .zip(fields)
                    .map(|(name, it)| format!("{name}: {}", it.text()));
                format!("{schema} {{{}}}", joined(fields))
            }
        }
    }

    /// The naive matcher.
    fn fits(&self, value: &Value, bound: &mut [String]) -> bool {
        let mut all = |patterns: &[Self], values: &[Value]| {
            patterns.iter().zip(values).all(|(pattern, value)| pattern.fits(value, bound))
        };
        match (self, value) {
            (Self::Any, _) => true,
            (Self::Bind(name, inner), _) => {
                bound[*name] = value.text();
                inner.fits(value, bound)
            }
            (Self::Literal(literal), _) => literal == value,
            (Self::Pin, _) => *value == Value::Scalar("1"),
            (Self::List(patterns, rest), Value::List(items) | Value::Bytes(items)) => {
                let Some(more) = items.get(patterns.len()..) else { return false };
                let like = if matches!(value, Value::List(_)) { Value::List } else { Value::Bytes };
                all(patterns, items)
                    && rest
                        .as_ref()
                        .map_or(more.is_empty(), |rest| rest.fits(&like(more.to_vec()), bound))
            }
            (Self::Map(patterns, rest, _), Value::Map(entries)) => {
                let mut more = entries.clone();
                let has_all = patterns.iter().all(|(key, pattern)| {
                    let position = more.iter().position(|(other, _)| other == key);
                    position.is_some_and(|position| pattern.fits(&more.remove(position).1, bound))
                });
                has_all
                    && rest
                        .as_ref()
                        .map_or(more.is_empty(), |rest| rest.fits(&Value::Map(more), bound))
            }
            (Self::Struct(wanted, patterns), Value::Struct(schema, fields)) => {
                wanted.starts_with(schema) && all(patterns, fields)
            }
            _ => false,
        }
    }
}

impl Arm {
    fn random(rng: &mut Rng) -> Self {
        let count = if rng.u8(..5) == 0 { rng.usize(2..4) } else { 1 };
        let mut names = (count == 1).then_some(0);
        let alternatives = (0..count).map(|_| Pattern::random(rng, 2, &mut names)).collect();
        Self {
            alternatives,
            names: names.unwrap_or(0),
            guard: (rng.u8(..4) == 0).then(|| rng.bool()),
        }
    }

    fn text(&self, index: usize) -> String {
        let guard =
            self.guard.map(|accepts| format!(" if asked({index}, {accepts})")).unwrap_or_default();
        let names = joined((0..self.names).map(|name| format!("v{name}")));
        format!(
            "{}{guard} => [{index}, {names}]",
            joined(self.alternatives.iter().map(Pattern::text))
        )
    }
}

/// The arm that runs, the guards that are asked on the way, and the list that the arm gives.
fn expectation(arms: &[Arm], value: &Value) -> (Option<usize>, String) {
    let mut asked = Vec::new();
    for (index, arm) in arms.iter().enumerate() {
        let mut bound = vec![String::new(); arm.names];
        if arm.alternatives.iter().any(|pattern| pattern.fits(value, &mut bound)) {
            asked.extend(arm.guard.map(|_| index.to_string()));
            if arm.guard != Some(false) {
                return (
                    Some(index),
                    format!("[[{index}, {}], [{}]]", joined(bound), joined(asked)),
                );
            }
        }
    }
    (None, format!("[\"MatchError\", [{}]]", joined(asked)))
}

#[test]
fn decisions_agree_with_a_naive_matcher() {
    const MATCHES: usize = 150;
    const VALUES: usize = 30;
    let mut rng = Rng::with_seed(11);
    let mut program = PRELUDE.to_owned()
        + "var log = []; var agreed = 0; fn asked(arm, accepts) { log = log :+ arm; accepts }\n\
           fn expect(f, value, wanted) { log = []; val got = [try { f(value) } catch _ { {type} => type }, log]\n\
           if (got == wanted) { agreed = agreed + 1 } else { println(f, value, got, wanted) } }\n";
    let mut reached_lines = Vec::new();
    for number in 0..MATCHES {
        let count = if number % 10 == 0 { 40 } else { rng.usize(1..10) };
        let arms: Vec<_> = (0..count).map(|_| Arm::random(&mut rng)).collect();
        // A subject that is written as a list is matched without being built.
        let is_pair = number % 3 == 0;
        let subject = if is_pair { "[v[0], v[1]]" } else { "v" };
        writeln!(program, "fn f{number}(v) {{ match {subject} {{").unwrap();
        let first_line = program.lines().count() + 1;
        arms.iter().enumerate().for_each(|(index, arm)| program += &(arm.text(index) + "\n"));
        program += "} }\n";
        for _ in 0..VALUES {
            let value = match is_pair {
                true => Value::List(vec![Value::random(&mut rng, 1), Value::random(&mut rng, 1)]),
                false => Value::random(&mut rng, 2),
            };
            let (arm, wanted) = expectation(&arms, &value);
            reached_lines.extend(arm.map(|arm| first_line + arm));
            writeln!(program, "expect(f{number}, {}, {wanted})", value.text()).unwrap();
        }
    }
    program += "println(agreed)";
    let files = [("matches.slug", &*program)];
    let run = slug(&files, "run matches.slug");
    assert_eq!((run.stdout, run.stderr), (format!("{}\n", MATCHES * VALUES), String::new()));
    assert!(reached_lines.len() > MATCHES * VALUES / 3, "too few values fit any arm");

    let unreachable: Vec<_> =
        reports(&files).into_iter().filter(|it| it["code"] == "unreachable-arm").collect();
    assert!(!unreachable.is_empty());
    for report in unreachable {
        let line = report["range"]["start"]["line"].as_u64().unwrap() as usize;
        assert!(
            !reached_lines.contains(&line),
            "a value reached {:?}",
            program.lines().nth(line - 1)
        );
    }
}
