//! `slug.time`.

mod layout;

use std::sync::LazyLock;
use std::time::Instant;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use slug_runtime::host::HostFunction::{self, Control, Plain};
use slug_runtime::host::{Call, Step};

use crate::support::{Arguments, Outcome, text_value};

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

/// `clockNanos` counts from the first call of this.
pub(crate) fn start_clock() {
    LazyLock::force(&START);
}

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "clock" => Plain(|_| Ok(Timestamp::now().as_millisecond().into())),
        "clockNanos" => Plain(|_| Ok((START.elapsed().as_nanos() as i64).into())),
        "sleep" => Control(|call| Ok(Step::sleep(call.duration(0)?.unwrap_or_default()))),
        "fmtClock" => Plain(format_clock),
        _ => return None,
    })
}

fn format_clock(call: &mut Call) -> Outcome {
    let millis = call.number(0)?.floor().to_i64();
    let time = millis.and_then(|millis| Timestamp::from_millisecond(millis).ok());
    let time = time.ok_or_else(|| call.wrong_value(0, "a time in the years -9999 to 9999"))?;
    text_value(&layout::format(time, TimeZone::system(), call.string(1)?))
}
