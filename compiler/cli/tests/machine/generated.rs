//! Random programs, each made together with a plain evaluation of it, to check what the machine does
//! behind the language's back: moves, updates in place, register reuse, tail calls and unwinding.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;
use std::rc::Rc;

use crate::output_of;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    List,
    /// From small numbers to lists.
    Map,
    /// `Pair {left, right}`, of lists.
    Pair,
}

const TYPES: [Type; 4] = [Type::Number, Type::List, Type::Map, Type::Pair];
const FIELDS: [&str; 2] = ["left", "right"];

/// Only the part for its type is used. A pair is a map with the keys 0 and 1.
#[derive(Clone, Default)]
struct Data {
    number: i64,
    list: Vec<i64>,
    map: BTreeMap<i64, Vec<i64>>,
}

fn number(number: i64) -> Data {
    Data { number, ..Data::default() }
}

fn list(list: Vec<i64>) -> Data {
    Data { list, ..Data::default() }
}

fn with_entry(mut data: Data, key: i64, value: Vec<i64>) -> Data {
    data.map.insert(key, value);
    data
}

fn entry(data: &Data, key: i64) -> Vec<i64> {
    data.map.get(&key).cloned().unwrap_or_default()
}

#[derive(Clone, Default)]
struct Environment {
    variables: HashMap<usize, Rc<RefCell<Data>>>,
    /// The environment that each function was declared in.
    closures: HashMap<usize, Rc<Environment>>,
    printed: Rc<RefCell<String>>,
}

impl Environment {
    fn with(&self, bindings: impl IntoIterator<Item = (usize, Data)>) -> Environment {
        let mut inner = self.clone();
        inner
            .variables
            .extend(bindings.into_iter().map(|(name, data)| (name, Rc::new(data.into()))));
        inner
    }

    fn print(&self, line: &str) {
        writeln!(self.printed.borrow_mut(), "{line}").unwrap();
    }
}

/// `None` if it throws.
type Evaluate<'a> = dyn Fn(&Environment) -> Option<Data> + 'a;
/// Runs a statement, and then what follows it.
type Around = Box<dyn Fn(&Environment, &Evaluate) -> Option<Data>>;

#[derive(Clone)]
struct Expression {
    text: String,
    evaluate: Rc<Evaluate<'static>>,
}

fn expression(
    text: String,
    evaluate: impl Fn(&Environment) -> Option<Data> + 'static,
) -> Expression {
    Expression { text, evaluate: Rc::new(evaluate) }
}

/// Each `$` stands for the next operand.
fn apply<const N: usize>(
    form: &str,
    operands: [Expression; N],
    f: impl Fn([Data; N]) -> Option<Data> + 'static,
) -> Expression {
    let text = operands
        .iter()
        .fold(format!("({form})"), |text, operand| text.replacen('$', &operand.text, 1));
    expression(text, move |environment| f(evaluate_all(&operands, environment)?.try_into().ok()?))
}

fn evaluate_all(expressions: &[Expression], environment: &Environment) -> Option<Vec<Data>> {
    expressions.iter().map(|expression| (expression.evaluate)(environment)).collect()
}

fn joined(texts: impl Iterator<Item = String>) -> String {
    texts.collect::<Vec<_>>().join(", ")
}

fn variable(name: usize) -> Expression {
    expression(format!("v{name}"), move |environment| {
        Some(environment.variables[&name].borrow().clone())
    })
}

#[derive(Clone)]
struct Function {
    name: usize,
    parameters: Vec<(usize, Type)>,
    result: Type,
    body: Expression,
}

#[derive(Clone, Default)]
struct Scope {
    variables: Vec<(usize, Type)>,
    functions: Vec<Function>,
}

impl Scope {
    fn with(&self, variables: &[(usize, Type)]) -> Scope {
        Scope {
            variables: [&self.variables, variables].concat(),
            functions: self.functions.clone(),
        }
    }
}

struct Generator {
    rng: fastrand::Rng,
    names: usize,
}

impl Generator {
    fn fresh(&mut self) -> (usize, Type) {
        self.names += 1;
        (self.names, TYPES[self.rng.usize(..4)])
    }

    /// Recent variables are the likeliest, so that values are often used again, or for the last time.
    fn pick(&mut self, scope: &Scope, of: Type) -> Option<usize> {
        let names: Vec<_> = scope.variables.iter().rev().filter(|(_, its)| *its == of).collect();
        names.get(self.rng.usize(..5).saturating_sub(2)).or(names.first()).map(|(name, _)| *name)
    }

    fn leaf(&mut self, scope: &Scope, of: Type) -> Expression {
        let n = self.rng.i64(0..4);
        match (self.pick(scope, of).filter(|_| self.rng.u8(..5) > 0), of) {
            (Some(name), _) => variable(name),
            (None, Type::Number) => apply(&n.to_string(), [], move |[]| Some(number(n))),
            (None, Type::List) => apply("[$, 7, 8]", [self.leaf(scope, Type::Number)], |[a]| {
                Some(list(vec![a.number, 7, 8]))
            }),
            (None, Type::Map) => apply("{1: $}", [self.leaf(scope, Type::List)], |[a]| {
                Some(with_entry(Data::default(), 1, a.list))
            }),
            (None, Type::Pair) => {
                apply("Pair { right: $ }", [self.leaf(scope, Type::List)], |[a]| {
                    Some(with_entry(Data::default(), 1, a.list))
                })
            }
        }
    }

    fn any(&mut self, scope: &Scope, of: Type, depth: u32) -> Expression {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(scope, of) };
        match self.rng.u8(..20) {
            0..2 => self.leaf(scope, of),
            2..9 => self.operation(scope, of, depth),
            9..11 => self.branch(scope, of, depth),
            11..14 => self.block(scope, of, depth),
            14 => self.attempt(scope, of, depth),
            15 => self.rounds(scope, of, depth),
            16..18 => self.assignment(scope, of, depth),
            _ => self.call(scope, of, depth),
        }
    }

    fn operation(&mut self, scope: &Scope, of: Type, depth: u32) -> Expression {
        let (choice, side, whole) = (self.rng.u8(..6), self.rng.i64(0..2), self.leaf(scope, of));
        let (key, field) = (self.leaf(scope, Type::Number), FIELDS[side as usize]);
        let mut part = |of| self.any(scope, of, depth);
        let append = |[xs, x]: [Data; 2]| Some(list([xs.list, vec![x.number]].concat()));
        let at = |[map, key]: [Data; 2]| Some(list(entry(&map, key.number)));
        let put = |[map, key, xs]: [Data; 3]| Some(with_entry(map, key.number, xs.list));
        let read = |pair| {
            apply(&format!("$.{field}"), [pair], move |[pair]| Some(list(entry(&pair, side))))
        };
        let update = |[mut xs, at, x]: [Data; 3]| {
            *xs.list.get_mut(at.number as usize)? = x.number;
            Some(xs)
        };
        match (of, choice) {
            (Type::Number, 0..2) => apply("($ + $) % 5", [part(of), part(of)], |[a, b]| {
                Some(number((a.number + b.number) % 5))
            }),
            (Type::Number, 2) => {
                apply("len($)", [part(Type::List)], |[xs]| Some(number(xs.list.len() as i64)))
            }
            (Type::Number, 3) => {
                apply("$ == 3 ? fail() : 1", [part(of)], |[n]| (n.number != 3).then(|| number(1)))
            }
            (Type::Number, _) => apply("$[$] ?? 2", [part(Type::List), part(of)], |[xs, at]| {
                Some(number(xs.list.get(at.number as usize).copied().unwrap_or(2)))
            }),
            (Type::List, 0) => apply("$ :+ $", [part(of), part(Type::Number)], append),
            (Type::List, 1) => apply("$ +: $", [part(Type::Number), part(of)], |[x, xs]| {
                Some(list([vec![x.number], xs.list].concat()))
            }),
            (Type::List, 2) => {
                apply("$[1:]", [part(of)], |[xs]| Some(list(xs.list.into_iter().skip(1).collect())))
            }
            (Type::List, 3) => apply("update($, $, $)", [whole, key, part(Type::Number)], update),
            (Type::List, 4) => apply("$[$] ?? []", [part(Type::Map), key], at),
            (Type::List, _) => read(part(Type::Pair)),
            (Type::Map, 0..2) => apply("put($, $, $)", [part(of), key, part(Type::List)], put),
            (Type::Map, _) => {
                let old = apply("$[$] ?? []", [whole.clone(), key.clone()], at);
                apply(
                    "put($, $, $)",
                    [whole, key, apply("$ :+ $", [old, part(Type::Number)], append)],
                    put,
                )
            }
            (Type::Pair, _) => {
                let new = match choice {
                    0..2 => part(Type::List),
                    2..4 => apply(
                        "update($, 0, $)",
                        [read(whole.clone()), part(Type::Number)],
                        move |[xs, x]| update([xs, number(0), x]),
                    ),
                    _ => apply("$ :+ $", [read(whole.clone()), part(Type::Number)], append),
                };
                apply(&format!("$ copy {{ {field}: $ }}"), [whole, new], move |[pair, xs]| {
                    Some(with_entry(pair, side, xs.list))
                })
            }
        }
    }

    fn branch(&mut self, scope: &Scope, of: Type, depth: u32) -> Expression {
        let (head, tail) = (self.fresh().0, self.fresh().0);
        let inner = scope.with(&[(head, Type::Number), (tail, Type::List)]);
        let (subject, yes, no) = (
            self.any(scope, Type::List, depth),
            self.any(&inner, of, depth),
            self.any(scope, of, depth),
        );
        let text = format!(
            "(match {} {{ [v{head}, ...v{tail}] if v{head} < 3 => {}; _ => {} }})",
            subject.text, yes.text, no.text
        );
        expression(text, move |environment| {
            match (subject.evaluate)(environment)?.list.split_first() {
                Some((&first, rest)) if first < 3 => (yes.evaluate)(
                    &environment.with([(head, number(first)), (tail, list(rest.to_vec()))]),
                ),
                _ => (no.evaluate)(environment),
            }
        })
    }

    fn attempt(&mut self, scope: &Scope, of: Type, depth: u32) -> Expression {
        let (body, handler) = (self.any(scope, of, depth), self.any(scope, of, depth));
        expression(
            format!("(try {{ {} }} catch error {{ _ => {} }})", body.text, handler.text),
            move |environment| {
                (body.evaluate)(environment).or_else(|| (handler.evaluate)(environment))
            },
        )
    }

    fn assignment(&mut self, scope: &Scope, of: Type, depth: u32) -> Expression {
        let (Some(name), value) = (self.pick(scope, of), self.operation(scope, of, depth)) else {
            return self.leaf(scope, of);
        };
        expression(format!("(v{name} = {})", value.text), move |environment| {
            (value.evaluate)(environment)
                .inspect(|data| drop(environment.variables[&name].replace(data.clone())))
        })
    }

    /// One statement, and then a value.
    fn block(&mut self, scope: &Scope, of: Type, depth: u32) -> Expression {
        let mut inner = scope.clone();
        let (statement, run) = self.statement(&mut inner, depth);
        let depth = depth + self.rng.u32(..2);
        let rest = self.any(&inner, of, depth);
        expression(format!("(if (true) {{ {statement}; {} }})", rest.text), move |environment| {
            run(environment, &*rest.evaluate)
        })
    }

    fn statement(&mut self, scope: &mut Scope, depth: u32) -> (String, Around) {
        let (name, of) = self.fresh();
        match self.rng.u8(..5) {
            0 => {
                let shown = self.shown(scope, depth);
                (
                    format!("defer {}", shown.text),
                    Box::new(move |environment, rest| {
                        let outcome = rest(environment);
                        (shown.evaluate)(environment).and(outcome)
                    }),
                )
            }
            1..3 => {
                let parameters: Vec<_> = (0..self.rng.u8(..4)).map(|_| self.fresh()).collect();
                let body = self.any(&scope.with(&parameters), of, depth);
                let text = format!(
                    "val f{name} = fn({}) {{ {} }}",
                    joined(parameters.iter().map(|(name, _)| format!("v{name}"))),
                    body.text
                );
                scope.functions.push(Function { name, parameters, result: of, body });
                (
                    text,
                    Box::new(move |environment, rest| {
                        let mut inner = environment.clone();
                        inner.closures.insert(name, environment.clone().into());
                        rest(&inner)
                    }),
                )
            }
            _ => {
                let value = self.any(scope, of, depth);
                scope.variables.push((name, of));
                (
                    format!("var v{name} = {}", value.text),
                    Box::new(move |environment, rest| {
                        rest(&environment.with([(name, (value.evaluate)(environment)?)]))
                    }),
                )
            }
        }
    }

    fn call(&mut self, scope: &Scope, of: Type, depth: u32) -> Expression {
        let fitting: Vec<_> =
            scope.functions.iter().filter(|function| function.result == of).collect();
        let Some(Function { name, parameters, body, .. }) = self.rng.choice(fitting).cloned()
        else {
            return self.operation(scope, of, depth);
        };
        let arguments: Vec<_> =
            parameters.iter().map(|&(_, of)| self.any(scope, of, depth)).collect();
        expression(
            format!("f{name}({})", joined(arguments.iter().map(|argument| argument.text.clone()))),
            move |environment| {
                let names = parameters.iter().map(|&(name, _)| name);
                (body.evaluate)(
                    &environment.closures[&name]
                        .with(names.zip(evaluate_all(&arguments, environment)?)),
                )
            },
        )
    }

    /// A `recur` loop, whose arguments often change places.
    fn rounds(&mut self, scope: &Scope, of: Type, depth: u32) -> Expression {
        let parameters: Vec<_> = [of, of, of, Type::List].map(|of| (self.fresh().0, of)).into();
        let inner = scope.with(&parameters);
        let first: Vec<_> =
            parameters.iter().map(|&(_, of)| self.any(scope, of, depth / 2)).collect();
        let next: Vec<_> =
            parameters.iter().map(|&(_, of)| self.any(&inner, of, depth / 2)).collect();
        let result = self.any(&inner, of, depth);
        let texts = |expressions: &[Expression]| {
            joined(expressions.iter().map(|expression| expression.text.clone()))
        };
        let names = joined(parameters.iter().map(|(name, _)| format!("v{name}")));
        let text = format!(
            "(fn(n, {names}) {{ n == 0 ? {} : recur(n - 1, {}) }}(3, {}))",
            result.text,
            texts(&next),
            texts(&first)
        );
        expression(text, move |environment| {
            let bind = |values: Vec<Data>| {
                environment.with(parameters.iter().map(|&(name, _)| name).zip(values))
            };
            let last = (0..3).try_fold(evaluate_all(&first, environment)?, |values, _| {
                evaluate_all(&next, &bind(values))
            })?;
            (result.evaluate)(&bind(last))
        })
    }

    fn shown(&mut self, scope: &Scope, depth: u32) -> Expression {
        let of = self.fresh().1;
        let value = self.any(scope, of, depth);
        let show = ["println", "println", "showMap", "showPair"][of as usize];
        expression(format!("{show}({})", value.text), move |environment| {
            let data = (value.evaluate)(environment)?;
            let entries = |count| {
                format!("{:?}", (0..count).map(|key| entry(&data, key)).collect::<Vec<_>>())
            };
            environment.print(
                &[data.number.to_string(), format!("{:?}", data.list), entries(4), entries(2)]
                    [of as usize],
            );
            Some(data)
        })
    }

    /// Top-level statements, each followed by a line of output.
    fn program(&mut self, scope: &mut Scope, statements: u32) -> Expression {
        if statements == 0 {
            return apply("nil", [], |[]| Some(Data::default()));
        }
        let (statement, run) = loop {
            let mut extended = scope.clone();
            let (text, run) = self.statement(&mut extended, if statements > 20 { 0 } else { 4 });
            // Nothing catches an error here, so only what cannot fail will do.
            if statements > 20 || text.starts_with("val f") {
                *scope = extended;
                break (text, run);
            }
        };
        let (shown, rest) = (self.shown(scope, 5), self.program(scope, statements - 1));
        let text = format!(
            "{statement}\ntry {{ {} }} catch error {{ _ => println(:failed) }}\n{}",
            shown.text, rest.text
        );
        expression(text, move |environment| {
            run(environment, &|inner| {
                if (shown.evaluate)(inner).is_none() {
                    inner.print(":failed");
                }
                (rest.evaluate)(inner)
            })
        })
    }
}

const PRELUDE: &str = r#"
val {put, update} = import("slug.std")
val Pair = struct { left = [], @list right }
val fail = fn() { throw :failed }
val showMap = fn(m) { println([m[0] ?? [], m[1] ?? [], m[2] ?? [], m[3] ?? []]) }
val showPair = fn(pair) { println([pair.left, pair.right]) }
"#;

#[test]
fn random_programs_print_what_a_plain_evaluation_gives() {
    for seed in 0..40 {
        let mut generator = Generator { rng: fastrand::Rng::with_seed(seed), names: 0 };
        let (program, environment) =
            (generator.program(&mut Scope::default(), 32), Environment::default());
        (program.evaluate)(&environment).unwrap();
        assert_eq!(
            output_of(&format!("{PRELUDE}{}", program.text)),
            *environment.printed.borrow(),
            "seed {seed}"
        );
    }
}
