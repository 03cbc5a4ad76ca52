//! `slug.bytes`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT as BASE64;
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};
use slug_runtime::{Fault, Value};

use crate::support::{Arguments, Outcome, fitting, map_string, text_value};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "strToBytes" => |call| map_string(call, |text| Ok(Value::bytes(text.as_bytes()))),
        "bytesToStr" => |call| map_bytes(call, from_utf8),
        "hexStrToBytes" => from_hex,
        "bytesToHexStr" => |call| map_bytes(call, |bytes| text_value(&hex::encode(bytes))),
        "base64Encode" => |call| map_bytes(call, |bytes| text_value(&BASE64.encode(bytes))),
        "base64Decode" => from_base64,
        "repeat" => repeat,
        _ => return None,
    }))
}

fn map_bytes(call: &Call, f: impl FnOnce(&[u8]) -> Outcome) -> Outcome {
    if call.get(0).is_nil() { Ok(Value::NIL) } else { f(call.bytes(0)?) }
}

pub(crate) fn from_utf8(bytes: &[u8]) -> Outcome {
    str::from_utf8(bytes).map(Value::from).map_err(|bad| {
        Fault::host(format!("the byte at offset {} is not UTF-8", bad.valid_up_to()))
    })
}

fn from_hex(call: &mut Call) -> Outcome {
    map_string(call, |text| match hex::decode(text) {
        Ok(bytes) => Ok(Value::bytes(&bytes)),
        Err(_) => Err(call.wrong_value(0, "pairs of hexadecimal digits")),
    })
}

fn from_base64(call: &mut Call) -> Outcome {
    map_string(call, |text| {
        match BASE64.decode(text.split_ascii_whitespace().collect::<String>()) {
            Ok(bytes) => Ok(Value::bytes(&bytes)),
            Err(_) => Err(call.wrong_value(0, "standard Base64")),
        }
    })
}

fn repeat(call: &mut Call) -> Outcome {
    map_bytes(call, |bytes| {
        let count = call.size(1)?;
        fitting(bytes.len().saturating_mul(count))?;
        Ok(Value::bytes(&bytes.repeat(count)))
    })
}
