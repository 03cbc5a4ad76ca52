//! Wording that the checker's messages and the machine's have in common.

use crate::cps::TypeTag;

/// No suggestion is looked for beside a longer name, since comparing takes quadratic time.
const LONGEST_NAME: usize = 64;

/// The candidate that a misspelt name was most likely meant to be; of two as near, the earlier.
pub fn nearest<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    let (lower, most) = (name.to_lowercase(), name.chars().count() / 3);
    let is_plausible = |it: &str| it != name && it.len().abs_diff(name.len()) <= 4 * most;
    let score = |it: T| (strsim::osa_distance(&lower, &it.as_ref().to_lowercase()), it);
    let scored = candidates.into_iter().filter(|it| is_plausible(it.as_ref())).map(score);
    let (distance, best) = scored.min_by_key(|(distance, _)| *distance)?;
    (distance <= most).then_some(best)
}

/// `1 argument`, `2 arguments`.
pub fn quantity(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// One value of a type, as in `a number`.
pub fn described(tag: TypeTag) -> &'static str {
    match tag {
        TypeTag::Num => "a number",
        TypeTag::Str => "a string",
        TypeTag::Bool => "a boolean",
        TypeTag::Sym => "a symbol",
        TypeTag::Bytes => "a bytes value",
        TypeTag::List => "a list",
        TypeTag::Map => "a map",
        TypeTag::Fn => "a function",
        TypeTag::Task => "a task",
        TypeTag::Chan => "a channel",
    }
}
