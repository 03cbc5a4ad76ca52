//! A comment between every pair of tokens.

use fastrand::Rng;

use crate::{format_soundly, generated};

/// Every form of the language, with a space between any two tokens.
const FORMS: &str = include_str!("forms.txt");

/// Each way for a comment to stand between two tokens. The first fits anywhere.
pub(crate) const COMMENTS: [&str; 8] = [
    " /* c */ ",
    "\r/* c */\n",
    " // c\n",
    "\n# c\n",
    " /* c */\n",
    "\n/* c */ ",
    " /* c\n d */ ",
    " /* c */ // d\n\n/**\n * e\n */\n\n",
];

/// A line break can end a statement early, so not every result parses. Gives how many do.
fn comment_each_gap(tokens: &[&str], comment: &str) -> usize {
    let commented = |gap| [&tokens[..gap].join(" "), comment, &tokens[gap..].join(" ")].concat();
    (0..=tokens.len()).filter_map(|gap| format_soundly(&commented(gap))).count()
}

#[test]
fn each_kind_of_comment_in_each_gap_of_each_form() {
    for form in FORMS.lines() {
        let tokens: Vec<&str> = form.split(' ').collect();
        let [inline, others @ ..] = COMMENTS.map(|comment| comment_each_gap(&tokens, comment));
        assert_eq!(inline, tokens.len() + 1, "{form}");
        assert!(others.iter().all(|parsed| 2 * parsed > tokens.len()), "{form}");
    }
}

#[test]
fn a_comment_in_every_gap_at_once() {
    for form in FORMS.lines() {
        let parsed = COMMENTS.map(|comment| format_soundly(&form.replace(' ', comment)).is_some());
        assert!(parsed[0], "{form}");
    }
}

#[test]
fn a_line_comment_and_a_block_comment_in_each_gap_of_generated_programs() {
    let mut rng = Rng::with_seed(3);
    let mut parsed = 0;
    while parsed < 1500 {
        let tokens = generated::program(&mut rng, 25);
        parsed += comment_each_gap(&tokens, COMMENTS[0]) + comment_each_gap(&tokens, COMMENTS[1]);
    }
}
