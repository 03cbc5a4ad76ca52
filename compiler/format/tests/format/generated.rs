//! Programs drawn from a grammar, and laid out at random.

use std::collections::HashMap;
use std::sync::LazyLock;

use fastrand::Rng;

use crate::comments::COMMENTS;
use crate::format_soundly;

/// A line is `RULE: choice | choice…`, and a rule's first choice leads to an end.
/// Within a token, `·` stands for a space and `¶` for a line break.
static GRAMMAR: LazyLock<HashMap<&str, Vec<Vec<String>>>> = LazyLock::new(|| {
    let symbol = |text: &str| text.replace('·', " ").replace('¶', "\n");
    let mut rules: HashMap<_, Vec<_>> = HashMap::new();
    for line in include_str!("grammar.txt").lines() {
        let (rule, choices) = line.split_once(": ").unwrap();
        let choices = choices.split(" | ").map(|choice| choice.split(' ').map(symbol).collect());
        rules.entry(rule).or_default().extend(choices);
    }
    rules
});

/// The tokens of a program, which stops growing once it has `size` of them.
pub(crate) fn program(rng: &mut Rng, size: usize) -> Vec<&'static str> {
    let (mut tokens, mut pending) = (Vec::new(), vec!["LINES"]);
    while let Some(symbol) = pending.pop() {
        let Some(choices) = GRAMMAR.get(symbol) else {
            tokens.push(symbol);
            continue;
        };
        let is_full = tokens.len() + pending.len() >= size;
        let choice = &choices[if is_full { 0 } else { rng.usize(..choices.len()) }];
        pending.extend(choice.iter().rev().map(String::as_str));
    }
    tokens
}

/// Checks programs in which one gap in `rarity` is one of `gaps`, and the others are spaces.
fn check_programs(seed: u64, gaps: &[&str], rarity: usize) {
    const PROGRAMS: usize = 1000;
    let mut rng = Rng::with_seed(seed);
    let mut parsed = 0;
    for _ in 0..PROGRAMS {
        let mut text = String::new();
        let size = rng.usize(10..80);
        for token in program(&mut rng, size) {
            let is_plain = rng.usize(..rarity) > 0;
            text.extend([token, if is_plain { " " } else { gaps[rng.usize(..gaps.len())] }]);
        }
        parsed += usize::from(format_soundly(&text).is_some());
    }
    assert!(2 * parsed > PROGRAMS, "only {parsed} programs parse");
}

#[test]
fn programs_on_one_line() {
    check_programs(1, &["  ", "\t"], 10);
}

#[test]
fn programs_with_line_breaks() {
    check_programs(2, &["\n", "\n", "\n\n\n"], 12);
}

#[test]
fn programs_with_comments() {
    check_programs(3, &COMMENTS, 12);
}
