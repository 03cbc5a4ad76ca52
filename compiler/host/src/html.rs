//! `slug.html`.

use slug_runtime::Value;
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};

use crate::support::{Outcome, Text, map_string, text_value};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "htmlEscape" => escape,
        "htmlUnescape" => {
            |call| map_string(call, |text| text_value(&html_escape::decode_html_entities(text)))
        }
        _ => return None,
    }))
}

fn escape(call: &mut Call) -> Outcome {
    if call.get(0).is_nil() {
        return Ok(Value::NIL);
    }
    let (mut plain, mut escaped) = (Text::default(), Text::default());
    plain.push_display(call.get(0))?;
    for character in plain.as_str().chars() {
        let mut buffer = [0; 4];
        escaped.push(match character {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            '"' => "&quot;",
            '\'' => "&#39;",
            _ => character.encode_utf8(&mut buffer),
        })?;
    }
    Ok(escaped.into())
}
