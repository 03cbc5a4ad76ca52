//! The placeholders of `fmt`: `{[index][:[<>^][width][,][.precision][fd%s]]}`.

use std::iter::repeat_n;

use slug_runtime::{Dec64, List, Value};

/// Fills a template, or says what is wrong with it.
pub(super) fn fill(template: &str, arguments: &List) -> Result<String, String> {
    let mut out = String::with_capacity(template.len() + 16);
    let mut unnumbered = 0..;
    let mut rest = template;
    while let Some(at) = rest.find(['{', '}', '\\']) {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let used = match rest.as_bytes() {
            [b'\\', brace @ (b'{' | b'}'), ..] => {
                out.push(char::from(*brace));
                2
            }
            [b'\\', ..] => {
                out.push('\\');
                1
            }
            [b'}', ..] => return Err(stray("`}` closes no placeholder", template)),
            _ => {
                let Some(end) = rest.find('}') else {
                    return Err(stray(&format!("`{rest}` is never closed"), template));
                };
                let text = &rest[..=end];
                substitute(&rest[1..end], arguments, &mut unnumbered, &mut out)
                    .map_err(|problem| format!("the placeholder `{text}` {problem}"))?;
                text.len()
            }
        };
        rest = &rest[used..];
    }
    Ok(out + rest)
}

fn stray(problem: &str, template: &str) -> String {
    let template = Value::from(template).preview();
    format!("{problem} in {template}; put a backslash before a literal brace")
}

fn substitute(
    inside: &str,
    arguments: &List,
    unnumbered: &mut impl Iterator<Item = usize>,
    out: &mut String,
) -> Result<(), String> {
    let placeholder = Placeholder::parse(inside)
        .ok_or("does not have the form {[index][:[<>^][width][,][.precision][fd%s]]}")?;
    let index = placeholder.index.or_else(|| unnumbered.next());
    let argument = index.and_then(|index| arguments.get(index));
    let argument =
        argument.ok_or_else(|| format!("has no argument ({} given)", arguments.len()))?;
    let too_long = || "makes the text too long".to_string();
    if placeholder.width.max(placeholder.precision.unwrap_or(0)) > Value::MAX_LENGTH {
        return Err(too_long());
    }
    let text = placeholder.show(argument)?;
    let spaces = placeholder.width.saturating_sub(text.chars().count());
    let before = match placeholder.align {
        Some('<') => 0,
        Some('^') => spaces / 2,
        _ => spaces,
    };
    out.extend(repeat_n(' ', before));
    out.push_str(&text);
    out.extend(repeat_n(' ', spaces - before));
    if out.len() > Value::MAX_LENGTH { Err(too_long()) } else { Ok(()) }
}

struct Placeholder {
    index: Option<usize>,
    align: Option<char>,
    width: usize,
    grouped: bool,
    precision: Option<usize>,
    verb: Option<char>,
}

impl Placeholder {
    fn parse(mut text: &str) -> Option<Placeholder> {
        let text = &mut text;
        let index = take_number(text);
        if !text.is_empty() {
            take_one_of(text, ":")?;
        }
        let placeholder = Placeholder {
            index,
            align: take_one_of(text, "<>^"),
            width: take_number(text).unwrap_or(0),
            grouped: take_one_of(text, ",").is_some(),
            precision: match take_one_of(text, ".") {
                Some(_) => Some(take_number(text)?),
                None => None,
            },
            verb: take_one_of(text, "fd%s"),
        };
        text.is_empty().then_some(placeholder)
    }

    fn show(&self, value: &Value) -> Result<String, String> {
        let numeric = self.grouped || matches!(self.verb, Some('f' | 'd' | '%'));
        match value.as_number() {
            Some(number) if numeric || self.verb.is_none() && self.precision.is_some() => {
                self.show_number(number)
            }
            _ if numeric => Err(format!("needs a number, but got {}", value.describe())),
            _ => {
                let text = value.to_string();
                Ok(match self.precision {
                    Some(length) => text.chars().take(length).collect(),
                    None => text,
                })
            }
        }
    }

    fn show_number(&self, mut number: Dec64) -> Result<String, String> {
        let percent = self.verb == Some('%');
        if percent {
            number = number.checked_mul(100.into()).map_err(|error| format!("fails: {error}"))?;
        }
        let decimals = if self.verb == Some('d') { Some(0) } else { self.precision };
        if let Some(decimals) = decimals {
            // No number has more decimals than this.
            number = number.round(decimals.min(127) as u32);
        }
        let (whole, fraction) = digits(number);
        let mut text = String::from(if number.coefficient() < 0 { "-" } else { "" });
        for (at, digit) in whole.char_indices() {
            if self.grouped && at > 0 && (whole.len() - at) % 3 == 0 {
                text.push(',');
            }
            text.push(digit);
        }
        let decimals = decimals.unwrap_or(fraction.len());
        if decimals > 0 {
            text.push('.');
            text.extend(fraction.chars().chain(std::iter::repeat('0')).take(decimals));
        }
        text.extend(percent.then_some('%'));
        Ok(text)
    }
}

/// The digits before and after the point.
fn digits(number: Dec64) -> (String, String) {
    let coefficient = number.coefficient().unsigned_abs();
    let places = number.exponent().unsigned_abs() as usize;
    if number.is_integer() {
        return (format!("{coefficient}{}", "0".repeat(places)), String::new());
    }
    let mut whole = format!("{coefficient:0width$}", width = places + 1);
    let fraction = whole.split_off(whole.len() - places);
    (whole, fraction)
}

fn take_one_of(text: &mut &str, choices: &str) -> Option<char> {
    let first = text.chars().next().filter(|&first| choices.contains(first))?;
    *text = &text[1..];
    Some(first)
}

fn take_number(text: &mut &str) -> Option<usize> {
    let digits;
    (digits, *text) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}
