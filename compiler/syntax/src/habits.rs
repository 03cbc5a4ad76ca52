//! What people write out of habit from other languages, and what to write in Slug.

use crate::place::Place;
use crate::reports::quote;
use crate::token::Kind;
use crate::{Diagnostic, Edit, Span, codes};

const FUNCTION: &str = "a function is `fn(x) { x + 1 }`";

fn borrowed(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(&codes::BORROWED_SYNTAX, span, message)
}

pub(crate) fn arrow_for_trail(arrow: Kind, span: Span) -> Diagnostic {
    borrowed(span, format!("Slug has no `{}`", arrow.text()))
        .with_help("pass a value on with the trail, `/>`: `x /> f(a)` is `f(x, a)`")
        .with_edit(span, "/>")
}

/// A `->`, met where the parser wanted `expected`.
pub(crate) fn thin_arrow(span: Span, expected: Option<Kind>) -> Diagnostic {
    let error = borrowed(span, "Slug has no `->`");
    match expected {
        Some(Kind::Arrow) => error.with_help("an arm is `pattern => result`").with_edit(span, "=>"),
        Some(Kind::OpenBrace) => {
            error.with_help("a function is `fn(x) { x + 1 }`, with no arrow and no result type")
        }
        _ => arrow_for_trail(Kind::ThinArrow, span),
    }
}

pub(crate) fn is_loop(place: Place) -> bool {
    let next = place.next();
    matches!(place.text(), "for" | "while")
        && !next.token().starts_line
        && match next.kind() {
            Kind::OpenParen => !place.context.arms && next.over().follows(Kind::OpenBrace),
            Kind::Name => !place.context.arms && !next.is_name("copy"),
            kind => matches!(kind, Kind::True | Kind::Bang | Kind::Val | Kind::Var),
        }
}

pub(crate) fn loop_statement(place: Place) -> Diagnostic {
    borrowed(place.span(), format!("Slug has no `{}` loop", place.text())).with_help(
        "go through a list with `xs /> map(fn(x) { … })`, or repeat with `recur`:\n\
         fn(i) { if (i < 10) { println(i); recur(i + 1) } }(0)",
    )
}

pub(crate) fn bare_condition(source: &str, condition: Span) -> Diagnostic {
    borrowed(condition, "the condition of an `if` needs parentheses")
        .with_help("write `if (condition) { … }`")
        .with_edit(condition, format!("({})", &source[condition.range()]))
}

/// At the `{` of a `catch` that holds statements.
pub(crate) fn catch_without_arms(brace: Place) -> Diagnostic {
    let braces = brace.span().to(brace.over().previous().span());
    borrowed(braces, "a `catch` holds arms, like a `match`")
        .with_label("there is no `=>` in here")
        .with_help("to handle every error, write `catch err { _ => { … } }`")
        .with_edit(braces, format!("{{ _ => {} }}", &brace.source[braces.range()]))
}

/// At the name in `f(name: 1)`.
pub(crate) fn colon_argument(name: Place) -> Diagnostic {
    let colon = name.next();
    let replacement = if colon.next().touches_previous() { " = " } else { " =" };
    borrowed(colon.span(), "an argument is named with `=`, not `:`")
        .with_help(format!("write `{0} = …`, or pass a map: `{{{0}: …}}`", name.text()))
        .with_edit(colon.span(), replacement)
}

/// Adds help to the report of an unexpected token, if a habit explains it. `first` is where the
/// statement, arm or list item began.
pub(crate) fn advise(error: Diagnostic, found: Place, first: Place) -> Diagnostic {
    let before = found.previous();
    if let Some(help) = operator_help(found) {
        return Diagnostic { edit: operator_edit(found), ..error.with_help(help) };
    }
    for word in [found, before, first] {
        let replacement = match word.text() {
            "and" if word.index == found.index => "&&",
            "or" if word.index == found.index => "||",
            _ if word.index == found.index => continue,
            "not" => "!",
            "function" | "func" | "fun" | "def" => "fn",
            "const" => "val",
            "export" | "pub" | "public" => "@export",
            "elif" | "elsif" | "elseif" => "else if",
            "switch" => "match",
            "raise" => "throw",
            "new" | "case" => "",
            _ => continue,
        };
        let help = match replacement {
            "" => format!("Slug needs no {} here", quote(word.text())),
            _ => format!("Slug writes {} as `{replacement}`", quote(word.text())),
        };
        return error.with_help(help).with_edit(word.span(), replacement);
    }
    let help = match (before.text(), found.kind()) {
        ("mut", Kind::Name) => "declare a variable that can change with `var`",
        ("await", Kind::Name) => "outside `select`, `await` is a function: `await(task)`",
        ("print" | "println", Kind::Name | Kind::Number | Kind::String | Kind::StringPiece) => {
            "a call needs parentheses: `println(x)`"
        }
        _ if matches!(first.text(), "import" | "from") && first.index < found.index => {
            "write `import a.b`, `import a.b.*`, `import a.b.{x, y as z}` or `val m = import(\"a.b\")`"
        }
        ("lambda", _) => FUNCTION,
        ("=" | "(" | ",", Kind::Pipe | Kind::Or) => FUNCTION,
        (_, Kind::Pipe | Kind::Or) if first.index == found.index => FUNCTION,
        ("class" | "interface" | "record", Kind::Name) => {
            "Slug has no classes: `val User = struct { name }` holds data, and functions take it"
        }
        ("enum", Kind::Name) => "Slug has no enums: use symbols, such as `:red` and `:green`",
        ("f", Kind::String | Kind::StringPiece) if found.touches_previous() => {
            "a string needs no prefix to interpolate: `\"Hello {{name}}\"`"
        }
        (_, Kind::Name) if found.text() == "in" => {
            "Slug has no `in`: for a map write `m.?key`, and for a list use `indexOf` from slug.list"
        }
        (_, Kind::Name) if found.text() == "finally" => {
            "Slug has no `finally`: `defer cleanUp()` runs when its block ends, however that ends"
        }
        (_, Kind::Colon) if found.next().is(Kind::Assign) && found.next().touches_previous() => {
            "Slug has no `:=`: declare with `val x = 1`, or with `var` if it will change"
        }
        (_, Kind::Dot) if found.next().is(Kind::Dot) && found.next().touches_previous() => {
            "a rest or a spread has three dots: `...rest`"
        }
        (_, Kind::Arrow) if error.help.is_none() => {
            "`=>` belongs to an arm; a function is `fn(x) { x + 1 }`"
        }
        (_, Kind::Colon)
            if matches!(first.kind(), Kind::Val | Kind::Var) && first.index + 2 == found.index =>
        {
            "a declaration has no type: write `val name = value`"
        }
        (_, Kind::Dot) if found.next().is(Kind::Number) && !before.is(Kind::Dot) => {
            "a number starts with a digit: `0.5`"
        }
        (".", Kind::Number) => "take an item of a list with an index: `xs[0]`",
        (_, Kind::Else) => "`else` must follow the `}` of an `if`",
        (_, Kind::Underscore) => "`_` stands only in patterns, and has no value",
        _ => return error,
    };
    error.with_help(help)
}

/// An operator of another language is two tokens here, of which `found` is the second.
fn operator_help(found: Place) -> Option<String> {
    let (before, first) = (found.previous().kind(), found.previous().text());
    let instead = match (before, found.kind()) {
        _ if !found.touches_previous() => return None,
        (Kind::Equal | Kind::NotEqual, Kind::Assign) => {
            &format!("`{first}` never converts its operands")
        }
        (_, Kind::Assign) if before.binary_op().is_some() => &format!("write `x = x {first} y`"),
        (Kind::Plus, Kind::Plus) => "count with `x = x + 1`, and join with `+`",
        (Kind::Star, Kind::Star) => "multiply, as in `x * x`",
        (Kind::Dot, Kind::Dot) => "use `range(a, b)`, a slice `xs[a:b]`, or `...xs`",
        (Kind::Question, Kind::Dot) => "`a.b.c ?? other` steps safely through `nil`",
        _ => return None,
    };
    Some(format!("Slug has no `{first}{}`: {instead}", found.text()))
}

/// For `===`, and for `x += y` where it starts a line.
fn operator_edit(found: Place) -> Option<Edit> {
    let (operator, target) = (found.previous(), found.previous().previous());
    let starts_line = target.index == 0 || target.token().starts_line;
    let replacement = match operator.kind() {
        _ if !found.is(Kind::Assign) => return None,
        Kind::Equal | Kind::NotEqual => operator.text().to_owned(),
        // With any other operator, the right side might need parentheses.
        Kind::Plus if target.is(Kind::Name) && starts_line => format!("= {} +", target.text()),
        _ => return None,
    };
    Some(Edit { span: operator.span().to(found.span()), replacement })
}
