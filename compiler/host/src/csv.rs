//! `slug.csv`.

use csv_core::{ReadFieldResult, ReaderBuilder};
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};
use slug_runtime::{Fault, List, Value};

use crate::bytes::from_utf8;
use crate::support::{Arguments, Outcome, Text, line_and_column, without_byte_order_mark};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "fromCsvString" => read,
        "toCsv" => write,
        _ => return None,
    }))
}

/// The separator and the quote.
fn dialect(call: &Call) -> Outcome<(u8, u8)> {
    let character = |index, taken| match call.string(index)?.as_bytes() {
        &[byte] if ![b'\r', b'\n', taken].contains(&byte) => Ok(byte),
        _ => Err(call.wrong_type(index, "one ASCII character that has no other role")),
    };
    let separator = character(1, b'\n')?;
    Ok((separator, character(2, separator)?))
}

fn read(call: &mut Call) -> Outcome {
    let (separator, quote) = dialect(call)?;
    let text = without_byte_order_mark(call.string_or_nil(0)?.unwrap_or_default());
    let mut reader =
        ReaderBuilder::new().delimiter(separator).quote(quote).nfa(text.len() < 1000).build();
    let (mut rows, mut row) = (List::new(), Vec::new());
    let (mut field, mut filled) = (vec![0; text.len() + 2], 0);
    let (mut offset, mut row_start) = (0, 0);
    // One more line break ends the last row, unless a quote is still open.
    for mut input in [text.as_bytes(), b"\n"] {
        while !input.is_empty() {
            let (result, read, written) = reader.read_field(input, &mut field[filled..]);
            (input, offset, filled) = (&input[read..], offset + read, filled + written);
            if let ReadFieldResult::Field { record_end } = result {
                row.push(from_utf8(&field[..std::mem::take(&mut filled)])?);
                if record_end {
                    rows.push(row.drain(..).collect::<Value>());
                    row_start = offset;
                }
            }
        }
    }
    if filled > 0 {
        let row = text[row_start..].trim_start_matches(['\r', '\n']);
        let (line, _) = line_and_column(text, text.len() - row.len());
        return Err(Fault::host(format!(
            "the row on line {line} has a quote that is never closed"
        )));
    }
    Ok(rows.into())
}

fn write(call: &mut Call) -> Outcome {
    let (separator, quote) = dialect(call)?;
    let rows = call.take_list_or_empty(0)?;
    let special = [separator, quote, b'\r', b'\n'];
    let (separator, quote, line_end) = (call.string(1)?, call.string(2)?, call.string(3)?);
    let doubled = quote.repeat(2);
    let (mut out, mut field) = (Text::default(), Text::default());
    for row in rows.iter() {
        let row = row.as_list().ok_or_else(|| {
            Fault::type_error(format!("`toCsv` takes lists in `rows`, not {}", row.describe()))
        })?;
        for (index, value) in row.iter().enumerate() {
            out.push(if index == 0 { "" } else { separator })?;
            field.clear();
            if !value.is_nil() {
                field.push_display(value)?;
            }
            let text = field.as_str();
            // Unquoted, a lone empty field would be a blank line.
            if text.bytes().any(|byte| special.contains(&byte)) || text.is_empty() && row.len() == 1
            {
                let parts = [quote, &text.replace(quote, &doubled), quote];
                parts.into_iter().try_for_each(|part| out.push(part))?;
            } else {
                out.push(text)?;
            }
        }
        out.push(line_end)?;
    }
    Ok(out.into())
}
