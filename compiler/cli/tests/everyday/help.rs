//! `--help` and `slug completions`.

use crate::{output, slug};

fn subcommands() -> Vec<String> {
    let help = output(&mut slug(".", &["--help"]), 0);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|name| *name != "help").map(String::from).collect();
    assert!(names.contains(&"run".into()), "{help}");
    names
}

#[test]
fn each_subcommand_has_an_example() {
    for name in subcommands() {
        let help = output(&mut slug(".", &[&name, "--help"]), 0);
        let examples = help.split_once("\nExamples:\n").unwrap_or_default().1;
        assert!(examples.contains(&format!("slug {name}")), "{help}");
    }
}

#[test]
fn each_shell_learns_the_subcommands_and_their_options() {
    let names = subcommands();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = output(&mut slug(".", &["completions", shell]), 0);
        let mut words = names.iter().map(String::as_str).chain(["deny-warnings"]);
        assert_eq!(words.find(|word| !script.contains(word)), None, "{shell}");
    }
    output(&mut slug(".", &["completions", "teletype"]), 2);
}
