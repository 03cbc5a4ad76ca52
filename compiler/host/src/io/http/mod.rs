//! `slug.io.http`.

#[cfg(feature = "http")]
mod client;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};

use crate::bytes::from_utf8;
use crate::support::{Outcome, map_string, text_value};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        #[cfg(feature = "http")]
        "request" => HostFunction::Control(client::request),
        #[cfg(not(feature = "http"))]
        "request" => Plain(|_| Err(super::missing_feature("http"))),
        "urlEncode" => Plain(url_encode),
        "urlDecode" => Plain(url_decode),
        _ => return None,
    })
}

/// All but the unreserved characters of RFC 3986.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

fn url_encode(call: &mut Call) -> Outcome {
    map_string(call, |text| text_value(&utf8_percent_encode(text, ESCAPED).to_string()))
}

fn url_decode(call: &mut Call) -> Outcome {
    map_string(call, |text| from_utf8(&Vec::from_iter(percent_decode_str(&text.replace('+', " ")))))
}
