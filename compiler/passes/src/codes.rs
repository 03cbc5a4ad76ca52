//! The diagnostics of the passes.

slug_syntax::codes! {
    pub(crate) STRAY_DOLLAR = "stray-dollar",
    pub(crate) BINDING_ALTERNATIVE = "binding-alternative",
    pub(crate) RECUR_NOT_IN_TAIL = "recur-not-in-tail",
    pub(crate) RECUR_OUTSIDE_FUNCTION = "recur-outside-function",
    pub(crate) RECUR_ARITY = "recur-arity",
}
