//! What must be settled before clap sees the arguments: `run` may be left out, Go Slug's one-dash
//! spellings are accepted, and everything after the script is the script's.

use std::ffi::OsString;

const WITH_VALUE: [&str; 2] = ["--root", "--log-level"];
const WITHOUT_VALUE: [&str; 2] = ["--version", "--help"];

/// Gives the command's own arguments, and the script's.
pub(crate) fn split(
    mut arguments: impl Iterator<Item = OsString>,
    is_subcommand: impl Fn(&str) -> bool,
) -> (Vec<OsString>, Vec<String>) {
    let mut own: Vec<_> = arguments.next().into_iter().collect();
    let mut said_run = false;
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy().into_owned();
        if text == "--" {
            own.extend((!said_run).then(|| "run".into()).into_iter().chain([argument]));
            own.extend(arguments.next());
            break;
        } else if text.starts_with('-') && text != "-" {
            let option = with_two_dashes(&text);
            own.push(if option == text { argument } else { option.as_str().into() });
            if WITH_VALUE.contains(&&*option) {
                own.extend(arguments.next());
            }
        } else if !said_run && text == "run" {
            own.push(argument);
            said_run = true;
        } else if !said_run && (text == "help" || is_subcommand(&text)) {
            own.push(argument);
            own.extend(arguments.by_ref());
        } else {
            own.extend((!said_run).then(|| "run".into()).into_iter().chain([argument]));
            break;
        }
    }
    (own, arguments.map(|argument| argument.to_string_lossy().into_owned()).collect())
}

fn with_two_dashes(option: &str) -> String {
    let longer = format!("-{option}");
    let name = longer.split('=').next().unwrap_or_default();
    match option {
        "-v" => "--version".into(),
        _ if WITH_VALUE.contains(&name) || WITHOUT_VALUE.contains(&name) => longer,
        _ => option.into(),
    }
}

#[cfg(test)]
mod tests {
    fn split(line: &str) -> (String, String) {
        let (own, script) = super::split(line.split(' ').map(Into::into), |word| word == "fmt");
        (own.join(" ".as_ref()).into_string().unwrap(), script.join(" "))
    }

    #[test]
    fn everything_after_the_script_is_the_scripts() {
        for (line, own, script) in [
            ("slug a --root x -- b", "slug run a", "--root x -- b"),
            ("slug run --root x fmt --help", "slug run --root x fmt", "--help"),
            ("slug -root x -log-level=debug a b", "slug --root x --log-level=debug run a", "b"),
            ("slug --root fmt - -v", "slug --root fmt run -", "-v"),
            ("slug -root x -- fmt -v", "slug --root x run -- fmt", "-v"),
            ("slug run run", "slug run run", ""),
            ("slug fmt a b", "slug fmt a b", ""),
            ("slug -version", "slug --version", ""),
        ] {
            assert_eq!(split(line), (own.into(), script.into()));
        }
    }
}
