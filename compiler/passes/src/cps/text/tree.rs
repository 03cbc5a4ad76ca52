//! Reads S-expressions, and sets their positions aside.

use slug_syntax::Name;

use super::positions::Range;
use super::{Outcome, cut_short, damage};

/// The forms do not nest, so no right text is nearly this deep, and a tree is safe to drop.
const MAX_DEPTH: usize = 16;

pub(super) struct Node<'t> {
    /// Its bytes in the text.
    pub bytes: std::ops::Range<usize>,
    pub kind: Kind<'t>,
}

pub(super) enum Kind<'t> {
    Word(&'t str),
    Text(Name),
    List(List<'t>),
}

#[derive(Default)]
pub(super) struct List<'t> {
    pub items: Vec<Node<'t>>,
    pub positions: Vec<Range>,
}

pub(super) fn parse(text: &str) -> Outcome<Vec<Node<'_>>> {
    let (mut current, mut open, mut end) = (List::default(), Vec::new(), 0);
    while let Some(&byte) = text.as_bytes().get(end) {
        let mut start = end;
        end += 1;
        let kind = match byte {
            _ if byte.is_ascii_whitespace() => continue,
            b'(' if open.len() == MAX_DEPTH => return damage(start, "lists nest too deeply"),
            b'(' => {
                open.push((start, std::mem::take(&mut current)));
                continue;
            }
            b')' => {
                let Some((opener, outer)) = open.pop() else {
                    return damage(start, "this `)` closes nothing");
                };
                start = opener;
                Kind::List(std::mem::replace(&mut current, outer))
            }
            b'"' => Kind::Text(string(text, &mut end)?),
            _ => {
                let is_inside = |byte: &u8| !byte.is_ascii_whitespace() && !b"()\"".contains(byte);
                end += text.as_bytes()[end..].iter().take_while(|byte| is_inside(byte)).count();
                match Range::parse(&text[start..end]) {
                    Some(position) => {
                        current.positions.push(position);
                        continue;
                    }
                    None => Kind::Word(&text[start..end]),
                }
            }
        };
        current.items.push(Node { bytes: start..end, kind });
    }
    if open.is_empty() { Ok(current.items) } else { cut_short(text) }
}

/// Reads from just after the opening quote to just after the closing one.
fn string(text: &str, at: &mut usize) -> Outcome<Name> {
    let mut value = String::new();
    loop {
        let rest = &text[*at..];
        let Some(plain) = rest.find(['"', '\\']) else { return cut_short(text) };
        value += &rest[..plain];
        *at += plain + 1;
        if rest[plain..].starts_with('"') {
            return Ok(value.into());
        }
        let Some((character, length)) = escape(&text[*at..]) else {
            return damage(*at, "a string has an unknown escape");
        };
        value.push(character);
        *at += length;
    }
}

/// What follows a backslash stands for, and its length.
fn escape(text: &str) -> Option<(char, usize)> {
    match text.bytes().next()? {
        byte @ (b'\\' | b'"') => Some((byte.into(), 1)),
        b'n' => Some(('\n', 1)),
        b'r' => Some(('\r', 1)),
        b't' => Some(('\t', 1)),
        _ => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + 3))
        }
    }
}
