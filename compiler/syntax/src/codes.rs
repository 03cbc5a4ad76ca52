//! The codes of syntax errors.

crate::codes! {
    pub(crate) BAD_ENCODING = "bad-encoding",
    pub(crate) UNEXPECTED_TOKEN = "unexpected-token",
}
