//! `slug.crypto`.

use md5::Md5;
use sha2::{Digest, Sha256, Sha512};
use slug_runtime::Value;
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};

use crate::support::Outcome;

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "md5" => digest::<Md5>,
        "sha256" => digest::<Sha256>,
        "sha512" => digest::<Sha512>,
        _ => return None,
    }))
}

fn digest<Algorithm: Digest>(call: &mut Call) -> Outcome {
    Ok(Value::bytes(&Algorithm::digest(call.bytes(0)?)))
}
