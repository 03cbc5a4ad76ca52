//! Hashes that agree with equality.
//!
//! A compound value's hash is a sum over its leaves, each mixed with the path that leads to it. A sum
//! can be taken in any order, which suits both maps and a loop with no recursion.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::{Kind, Value, View};

#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    fold(fold(a ^ 0x243f_6a88_85a3_08d3, b ^ 0x1319_8a2e_0370_7344), 0x9e37_79b9_7f4a_7c15)
}

impl Value {
    #[inline(always)]
    pub(crate) fn hash_code(&self) -> u64 {
        if self.is_simple() { mix(self.head(), self.word()) } else { deep_hash(self) }
    }
}

/// All that can be told without looking at what the value holds.
fn surface_hash(value: &Value) -> u64 {
    match value.view() {
        View::String(text) if !value.is_simple() => FixedState::default().hash_one(text),
        View::Bytes(bytes) => FixedState::default().hash_one(bytes),
        View::List(list) => mix(Kind::FlatList as u64, list.len() as u64),
        View::Map(map) => mix(Kind::FlatMap as u64, map.len() as u64),
        View::Struct(_) => mix(value.head(), 0),
        _ => mix(value.head(), value.word()),
    }
}

#[inline(never)]
fn deep_hash(value: &Value) -> u64 {
    let mut sum = surface_hash(value);
    let mut pending = Vec::new();
    let mut next = Some((value, sum));
    while let Some((container, path)) = next {
        let mut visit = |step: u64, child| {
            let path = mix(path.wrapping_add(step), surface_hash(child));
            sum = sum.wrapping_add(path);
            // A live map may hold itself.
            if child.block().is_some() && child.kind() != Kind::LiveMap {
                pending.push((child, path));
            }
        };
        match container.view() {
            View::List(list) => (0..).zip(list.iter()).for_each(|(i, item)| visit(i, item)),
            View::Struct(_) => (0..).zip(container.slots()).for_each(|(i, field)| visit(i, field)),
            View::Map(map) => map.iter().for_each(|(key, value)| {
                visit(0, key);
                visit(surface_hash(key), value);
            }),
            _ => {}
        }
        next = pending.pop();
    }
    sum
}
