//! Symbols are interned and never freed, so that one is a word with no count.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Value;

thread_local! {
    static SYMBOLS: RefCell<FxHashMap<&'static str, &'static &'static str>> = RefCell::default();
}

impl Value {
    pub fn symbol(name: &str) -> Value {
        Value::from_interned(SYMBOLS.with_borrow_mut(|symbols| {
            symbols.get(name).copied().unwrap_or_else(|| {
                let name: &'static str = Box::leak(name.into());
                symbols.entry(name).or_insert(Box::leak(Box::new(name)))
            })
        }))
    }
}
