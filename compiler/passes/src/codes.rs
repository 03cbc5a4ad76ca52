//! The diagnostics of the passes and of the checker.

use slug_syntax::Code;

slug_syntax::codes! {
    pub(crate) STRAY_DOLLAR = "stray-dollar",
    pub(crate) BINDING_ALTERNATIVE = "binding-alternative",
    pub(crate) TOO_MANY_OPEN_MAPS = "too-many-open-maps",
    pub(crate) RECUR_NOT_IN_TAIL = "recur-not-in-tail",
    pub(crate) RECUR_OUTSIDE_FUNCTION = "recur-outside-function",
    pub(crate) RECUR_ARITY = "recur-arity",

    pub UNKNOWN_NAME = "unknown-name",
    pub(crate) UNKNOWN_PIN = "unknown-pin",
    pub(crate) USED_BEFORE_DECLARATION = "used-before-declaration",
    pub(crate) ASSIGN_TO_VAL = "assign-to-val",
    pub(crate) REDECLARED_VAL = "redeclared-val",
    pub(crate) MISSING_MODULE = "missing-module",
    pub(crate) BROKEN_MODULE = "broken-module",
    pub MISSING_EXPORT = "missing-export",
    pub(crate) NOT_CALLABLE = "not-callable",
    pub METHOD_CALL = "method-call",
    pub ARGUMENT_COUNT = "argument-count",
    pub(crate) ARGUMENT_TYPE = "argument-type",
    pub(crate) UNKNOWN_ARGUMENT = "unknown-argument",
    pub(crate) REPEATED_ARGUMENT = "repeated-argument",
    pub NO_OVERLOAD = "no-overload",
    pub(crate) UNKNOWN_FIELD = "unknown-field",
    pub(crate) REPEATED_FIELD = "repeated-field",

    pub(crate) UNREACHABLE_ARM = "unreachable-arm",
    pub(crate) MISSING_CASE = "missing-case",
    pub(crate) CAPITALISED_BINDING = "capitalised-binding",
    pub(crate) UNUSED_VARIABLE = "unused-variable",
    pub(crate) UNUSED_DECLARATION = "unused-declaration",
    pub(crate) UNUSED_IMPORT = "unused-import",
    pub(crate) UNREACHABLE_CODE = "unreachable-code",
    pub KEY_KIND = "key-kind",
    pub(crate) DISCARDED_RESULT = "discarded-result",
    pub(crate) IMPORT_COLLISION = "import-collision",
    pub(crate) UNKNOWN_WARNING = "unknown-warning",
}

/// The codes that a comment can allow.
pub(crate) static WARNINGS: [&Code; 11] = [
    &UNREACHABLE_ARM,
    &MISSING_CASE,
    &CAPITALISED_BINDING,
    &UNUSED_VARIABLE,
    &UNUSED_DECLARATION,
    &UNUSED_IMPORT,
    &UNREACHABLE_CODE,
    &KEY_KIND,
    &DISCARDED_RESULT,
    &IMPORT_COLLISION,
    &UNKNOWN_WARNING,
];
