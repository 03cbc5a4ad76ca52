//! Go's time layouts, which show a format by example: `2006-01-02` gives `2024-12-31`.

use jiff::Timestamp;
use jiff::tz::TimeZone;

/// Each part of the reference time with its `strftime` directive; a prefix comes after what it begins.
const PARTS: &[(&str, &str)] = &[
    ("January", "%B"),
    ("Jan", "%b"),
    ("Monday", "%A"),
    ("Mon", "%a"),
    ("MST", "%Z"),
    ("2006", "%Y"),
    ("_2006", "_%Y"),
    ("002", "%j"),
    ("__2", "%_j"),
    ("_2", "%e"),
    ("01", "%m"),
    ("02", "%d"),
    ("03", "%I"),
    ("04", "%M"),
    ("05", "%S"),
    ("06", "%y"),
    ("15", "%H"),
    ("1", "%-m"),
    ("2", "%-d"),
    ("3", "%-I"),
    ("4", "%-M"),
    ("5", "%-S"),
    ("PM", "%p"),
    ("pm", "%P"),
];

pub(super) fn format(time: Timestamp, zone: TimeZone, layout: &str) -> String {
    let time = time.to_zoned_datetime(zone);
    let mut out = String::new();
    let mut rest = layout;
    while let Some(first) = rest.chars().next() {
        let (used, text) = fraction(rest, time.subsec_nanosecond())
            .or_else(|| offset(rest, time.offset().seconds()))
            .or_else(|| {
                let (part, directive) = PARTS.iter().find(|(part, _)| begins(rest, part))?;
                Some((part.len(), time.strftime(directive).to_string()))
            })
            .unwrap_or_else(|| (first.len_utf8(), first.into()));
        out.push_str(&text);
        rest = &rest[used..];
    }
    out
}

/// `Month` and `Janet` are plain words.
fn begins(layout: &str, part: &str) -> bool {
    layout.strip_prefix(part).is_some_and(|after| {
        !matches!(part, "Jan" | "Mon") || !after.starts_with(|c: char| c.is_ascii_lowercase())
    })
}

fn fraction(layout: &str, nanos: i32) -> Option<(usize, String)> {
    let after_point = layout.strip_prefix(['.', ','])?;
    let run = &after_point[..after_point.bytes().take_while(u8::is_ascii_digit).count()];
    let digit = run.chars().next().filter(|&digit| run.chars().all(|other| other == digit))?;
    let text = format!("{}{}", &layout[..1], &format!("{nanos:09}")[..run.len().min(9)]);
    let text = match digit {
        '0' => &text,
        '9' => text.trim_end_matches('0').trim_end_matches(['.', ',']),
        _ => return None,
    };
    Some((1 + run.len(), text.into()))
}

fn offset(layout: &str, seconds: i32) -> Option<(usize, String)> {
    let after_sign = layout.strip_prefix(['-', 'Z'])?;
    let forms = [("07:00:00", 3), ("070000", 3), ("07:00", 2), ("0700", 2), ("07", 1)];
    let (form, count) = forms.into_iter().find(|(form, _)| after_sign.starts_with(form))?;
    if seconds == 0 && layout.starts_with('Z') {
        return Some((1 + form.len(), "Z".into()));
    }
    let size = seconds.abs();
    let fields = [size / 3600, size / 60 % 60, size % 60].map(|field| format!("{field:02}"));
    let sign = if seconds < 0 { "-" } else { "+" };
    let separator = if form.contains(':') { ":" } else { "" };
    Some((1 + form.len(), format!("{sign}{}", fields[..count].join(separator))))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(time: &str, zone: &str, layout: &str) -> String {
        format(time.parse().unwrap(), TimeZone::posix(zone).unwrap(), layout)
    }

    #[test]
    fn the_reference_time_gives_its_own_layout() {
        for layout in [
            "Monday, 02-Jan-06 15:04:05.000 MST",
            "Mon January 2 2006 3:4:5PM -0700, 03pm -07:00:00 002 1/01 -07",
        ] {
            assert_eq!(at("2006-01-02T22:04:05Z", "MST7", layout), layout);
        }
    }

    #[test]
    fn other_times() {
        let time = "2024-12-09T18:30:07.25Z";
        assert_eq!(at(time, "UTC0", "2006-01-02T15:04:05.999Z07:00"), "2024-12-09T18:30:07.25Z");
        assert_eq!(at(time, "IST-5:30", "_2 3:04pm Z0700 MST"), "10 12:00am +0530 IST");
        assert_eq!(at(time, "UTC0", "Month: Jan_2, é 02.01.2006"), "Month: Dec 9, é 09.12.2024");
        assert_eq!(at("2024-02-01T00:00:00Z", "UTC0", "05.999|__2"), "00| 32");
    }
}
