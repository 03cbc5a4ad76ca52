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
    let Excerpt { text, ranges, numbers } = excerpt(source, &spans);

    let config = Config::new().with_color(colour).with_index_type(IndexType::Byte);
    let mut report = Report::build(ReportKind::Error, 0..0).with_config(config);
    for ((_, message, tint), range) in labels.into_iter().zip(ranges) {
        let message = if message.is_empty() { "here" } else { message };
        let label = ariadne::Label::new(range).with_message(message);
        report.add_label(if colour { label.with_color(tint) } else { label });
    }
    let mut drawn = Vec::new();
    let cache = ariadne::Source::from(text);
    report.finish().write(cache, &mut drawn).expect("writing to memory cannot fail");

    // Ariadne's heading is dropped, and its positions, which are those of the excerpt, are put right.
    let place = format!("{}:{}:{}", source.path(), position.line, position.column);
    let drawn = String::from_utf8_lossy(&drawn);
    let lines: Vec<String> = drawn.lines().skip(1).map(|line| renumber(line, &numbers)).collect();
    lines.join("\n").replacen("<unknown>:1:1", &place, 1) + "\n"
}

/// Gives a drawn line the margin that it would have in the whole file.
fn renumber(line: &str, numbers: &[u32]) -> String {
    let line = line.trim_end();
    let widest = numbers.last().copied().unwrap_or(1);
    let wider = (widest.ilog10() - numbers.len().ilog10()) as usize;
    let Some((margin, rest)) = line.split_once(" │") else {
        return if line.contains('╯') {
            line.replacen('─', &"─".repeat(wider + 1), 1)
        } else {
            " ".repeat(wider) + line
        };
    };
    let colour = margin.trim_end_matches(|c: char| c == ' ' || c.is_ascii_digit());
    let shown = &margin[colour.len()..];
    let number = shown.trim().parse().map_or(String::new(), |n: usize| numbers[n - 1].to_string());
    format!("{colour}{number:>width$} │{rest}", width = shown.len() + wider)
}

struct Excerpt {
    text: String,
    /// Where each label lies in the text.
    ranges: Vec<std::ops::Range<usize>>,
    /// For each line of the text, its number in the file.
    numbers: Vec<u32>,
}

/// What to draw for sorted spans. A span is cut at the end of its first line.
fn excerpt(source: &Source, spans: &[Span]) -> Excerpt {
    let whole = source.text();
    let (mut text, mut ranges) = (String::new(), Vec::new());
    let mut numbers = Vec::new();
    for group in spans.chunk_by(|a, b| source.line(a.start) == source.line(b.start)) {
        let number = source.line(group[0].start);
        if numbers.last().is_some_and(|last| last + 1 < number) {
            // One line without a label makes ariadne draw a gap.
            text.push('\n');
            numbers.push(number - 1);
        }
        numbers.push(number);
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
        text += if copied < line.end { "…\n" } else { " \n" };
    }
    for range in ranges.iter_mut().filter(|range| range.start == range.end) {
        range.end = text.ceil_char_boundary(range.start + 1);
    }
    Excerpt { text, ranges, numbers }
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
