//! `slug explain`

use std::process::ExitCode;

use slug_syntax::Code;

use crate::terminal;

/// Explain the code of an error or a warning, with examples
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slug explain unknown-name
  slug explain                 list every code")]
pub(crate) struct Args {
    /// What a report shows in brackets
    code: Option<String>,
}

pub(crate) fn run(args: Args) -> ExitCode {
    let mut codes: Vec<&Code> = [slug_syntax::codes::ALL, slug_passes::codes::ALL].concat();
    codes.sort_by_key(|code| code.name);
    let Some(wanted) = args.code else {
        terminal::print(codes.iter().map(|code| format!("{}\n", code.name)).collect::<String>());
        return ExitCode::SUCCESS;
    };
    if let Some(Code { name, explanation }) = codes.iter().find(|code| code.name == wanted) {
        terminal::print(format!("# {name}\n\n{explanation}"));
        return ExitCode::SUCCESS;
    }
    let likeness = |code: &Code| strsim::jaro(code.name, &wanted);
    let nearest = codes.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let hint = match nearest.filter(|code| likeness(code) > 0.8) {
        Some(code) => format!("did you mean `{}`?", code.name),
        None => "`slug explain` lists them all".into(),
    };
    terminal::wrong_usage(&format!("there is no code `{wanted}`; {hint}"))
}
