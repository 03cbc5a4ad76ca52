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
        _ => Err(call.wrong_value(index, "one ASCII character that has no other role")),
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
    // A blank line first keeps the reader from dropping a mark of its own accord, and then taking an
    // empty remainder for the end of the input.
    reader.read_field(b"\n", &mut field);
    let (mut offset, mut field_start) = (0, 0);
    let refuse = |field_start: usize, problem: &str| {
        let rest = text[field_start..].trim_start_matches(['\r', '\n']);
        let (line, column) = line_and_column(text, text.len() - rest.len());
        Fault::host(format!("line {line}, column {column}: this quoted field {problem}"))
    };
    // One more line break ends the last row, unless a quote is still open.
    for mut input in [text.as_bytes(), b"\n"] {
        while !input.is_empty() {
            let (result, read, written) = reader.read_field(input, &mut field[filled..]);
            (input, offset, filled) = (&input[read..], offset + read, filled + written);
            let ReadFieldResult::Field { record_end } = result else { continue };
            if has_stray_quote(&text[field_start..offset - 1], quote.into()) {
                return Err(refuse(field_start, "has a quote inside that is not doubled"));
            }
            field_start = offset;
            row.push(from_utf8(&field[..std::mem::take(&mut filled)])?);
            if record_end {
                rows.push(row.drain(..).collect::<Value>());
            }
        }
    }
    if filled > 0 { Err(refuse(field_start, "is never closed")) } else { Ok(rows.into()) }
}

/// The reader lets this pass, but it is how a quote left open swallows the rows up to the next one.
fn has_stray_quote(written: &str, quote: char) -> bool {
    let Some(rest) = written.trim_start_matches(['\r', '\n']).strip_prefix(quote) else {
        return false;
    };
    let Some(inside) = rest.trim_end_matches(' ').strip_suffix(quote) else { return true };
    inside.split(|character| character != quote).any(|quotes| quotes.len() % 2 == 1)
}

fn write(call: &mut Call) -> Outcome {
    let (separator, quote) = dialect(call)?;
    let rows = call.take_list_or_empty(0)?;
    let special = [separator, quote, b'\r', b'\n'];
    let (separator, quote, line_end) = (call.string(1)?, call.string(2)?, call.string(3)?);
    let doubled = quote.repeat(2);
    let (mut out, mut field) = (Text::default(), Text::default());
    for row in rows.iter() {
        let row =
            row.as_list().ok_or_else(|| Fault::unlike("`toCsv` takes lists in `rows`", row))?;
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
