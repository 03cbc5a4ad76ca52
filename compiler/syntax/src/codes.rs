//! The codes of syntax errors.

crate::codes! {
    pub(crate) ARGUMENT_ORDER = "argument-order",
    pub(crate) BAD_ASSIGNMENT_TARGET = "bad-assignment-target",
    pub(crate) BAD_BYTES = "bad-bytes",
    pub(crate) BAD_DOC_COMMENT = "bad-doc-comment",
    pub(crate) BAD_ENCODING = "bad-encoding",
    pub(crate) BAD_ESCAPE = "bad-escape",
    pub(crate) BAD_NUMBER = "bad-number",
    pub(crate) BAD_PARAMETER = "bad-parameter",
    pub(crate) BAD_PATTERN = "bad-pattern",
    pub(crate) BORROWED_SYNTAX = "borrowed-syntax",
    pub(crate) MISPLACED_STRUCT = "misplaced-struct",
    pub(crate) SLICE_START = "slice-start",
    pub(crate) TOO_DEEP = "too-deep",
    pub(crate) TOO_LARGE = "too-large",
    pub(crate) UNCLOSED_BRACKET = "unclosed-bracket",
    pub(crate) UNCLOSED_COMMENT = "unclosed-comment",
    pub(crate) UNCLOSED_STRING = "unclosed-string",
    pub(crate) UNEXPECTED_CHARACTER = "unexpected-character",
    pub(crate) UNEXPECTED_TOKEN = "unexpected-token",
}
