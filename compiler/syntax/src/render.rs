//! Draws diagnostics with ariadne.
//!
//! Ariadne indexes all the text it is given and prints lines whole, so it gets an excerpt: only
//! the labelled lines, cut down to the neighbourhood of their labels.

use ariadne::{Color, Config, Fmt, IndexType, Report, ReportKind};

use crate::{Diagnostic, Severity, Source, Span};

/// A line of at most this many bytes is shown whole.
const LONG_LINE: usize = 160;
/// How many bytes of a longer line are shown before and after the start of a label.
const BEFORE: usize = 40;
const AFTER: usize = 60;

impl Diagnostic {
    /// The report as people read it, ending in a line break.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let tint = match self.severity {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
        };
        let mut labels = vec![(self.span, self.label.as_str(), tint)];
        labels.extend(self.related.iter().map(|label| (label.span, &*label.message, Color::Blue)));
        let heading = format!("{}[{}]:", self.severity, self.code.name).fg(colour.then_some(tint));
        let mut report = format!("{heading} {}\n{}", self.message, draw(source, &labels, colour));
        if let Some(help) = &self.help {
            let heading = "help:".fg(colour.then_some(Color::Cyan));
            report += &format!("{heading} {}\n", help.replace('\n', "\n      "));
        }
        report
    }
}

impl Source {
    /// The framed line that holds `span`, with `label` under it, as a diagnostic shows it.
    pub fn render_excerpt(&self, span: Span, label: &str, colour: bool) -> String {
        draw(self, &[(span, label, Color::Red)], colour)
    }
}

/// The frame names the position of the first label.
fn draw(source: &Source, labels: &[(Span, &str, Color)], colour: bool) -> String {
    let position = source.position(labels[0].0.start);
    let mut labels = labels.to_vec();
    labels.sort_by_key(|(span, ..)| *span);
    let spans: Vec<Span> = labels.iter().map(|(span, ..)| *span).collect();
    let (text, ranges) = excerpt(source, &spans);

    let config = Config::new().with_color(colour).with_index_type(IndexType::Byte);
    let mut report = Report::build(ReportKind::Error, 0..0).with_config(config);
    for ((_, message, tint), range) in labels.into_iter().zip(ranges) {
        let message = if message.is_empty() { "here" } else { message };
        let label = ariadne::Label::new(range).with_message(message);
        report.add_label(if colour { label.with_color(tint) } else { label });
    }
    let skipped = source.line(spans[0].start) as usize - 1;
    let cache = ariadne::Source::from(text).with_display_line_offset(skipped);
    let mut drawn = Vec::new();
    report.finish().write(cache, &mut drawn).expect("writing to memory cannot fail");

    // Ariadne's heading is dropped, and its position, which is one in the excerpt, is put right.
    let place = format!("{}:{}:{}", source.path(), position.line, position.column);
    let drawn = String::from_utf8_lossy(&drawn);
    let drawn = drawn.replacen(&format!("<unknown>:{}:1", skipped + 1), &place, 1);
    drawn.lines().skip(1).flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// The text to draw for sorted spans, and where each lies in it. A span is cut at its first line's end.
fn excerpt(source: &Source, spans: &[Span]) -> (String, Vec<std::ops::Range<usize>>) {
    let whole = source.text();
    let (mut text, mut ranges) = (String::new(), Vec::new());
    let mut previous_line = source.line(spans[0].start);
    for group in spans.chunk_by(|a, b| source.line(a.start) == source.line(b.start)) {
        let number = source.line(group[0].start);
        text.extend((previous_line..number).map(|_| '\n'));
        previous_line = number;
        let line = source.line_span(number).range();
        let (before, after) =
            if line.len() <= LONG_LINE { (LONG_LINE, LONG_LINE) } else { (BEFORE, AFTER) };
        let mut copied = line.start;
        for span in group {
            let start = whole.floor_char_boundary(span.start as usize);
            let from = whole.floor_char_boundary(start.saturating_sub(before)).max(copied);
            let to = whole.floor_char_boundary(start + after).min(line.end);
            if from > copied {
                text.push('…');
            }
            text.extend(whole[from..to].chars().map(printable));
            copied = to;
            let end = whole.floor_char_boundary(span.end as usize).clamp(start, to);
            let place = |offset: usize| text.len() - shown_length(&whole[offset..to]);
            ranges.push(place(start)..place(end));
        }
        // The space gives a label at the end of the line something to point at.
        text.push(if copied < line.end { '…' } else { ' ' });
    }
    for range in ranges.iter_mut().filter(|range| range.start == range.end) {
        range.end = text.ceil_char_boundary(range.start + 1);
    }
    (text, ranges)
}

/// Control characters would move the terminal's cursor or start a line for ariadne.
fn printable(character: char) -> char {
    match character {
        '\t' => '\t',
        '\r' => ' ',
        '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

fn shown_length(text: &str) -> usize {
    text.chars().map(|character| printable(character).len_utf8()).sum()
}
