//! `slug completions`

use std::process::ExitCode;

use clap_complete::Shell;

use crate::terminal;

/// Print the script with which a shell completes this command
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slug completions bash > ~/.local/share/bash-completion/completions/slug
  slug completions zsh > ~/.zfunc/_slug
  slug completions fish > ~/.config/fish/completions/slug.fish")]
pub(crate) struct Args {
    shell: Shell,
}

pub(crate) fn run(args: Args, mut command: clap::Command) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "slug", &mut script);
    terminal::print(script);
    ExitCode::SUCCESS
}
