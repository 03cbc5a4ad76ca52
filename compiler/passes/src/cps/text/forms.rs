//! Reads the forms of `spec/dumps/cps.md`: the inverse of `dump`.

use slug_dec64::Dec64;
use slug_syntax::{Name, Span};

use super::cursor::{Item, Items, Read};
use super::{Outcome, damage};
use crate::cps::*;

macro_rules! numbered {
    ($($type:ty: $make:expr, $prefix:literal, $wanted:literal;)*) => {
        $(impl Read for $type {
            fn read(item: Item) -> Outcome<Self> {
                let number = item.word().and_then(|word| word.strip_prefix($prefix)?.parse().ok());
                number.map($make).map_or_else(|| item.wrong($wanted), Ok)
            }
        })*
    };
}

numbered! {
    u32: std::convert::identity, "", "a whole number";
    Var: Var, "v", "a variable";
    Label: Label, "k", "a continuation";
    CellId: CellId, "c", "a cell";
    FunctionId: FunctionId, "f", "a function";
    LayoutId: LayoutId, "s", "a layout";
}

/// Implements `Read` for lists that are told apart by their first word.
macro_rules! choices {
    ($type:ty, $wanted:literal, |$items:ident| { $($head:pat $(if let $bound:pat = $guard:expr)? => $value:expr,)* }) => {
        impl Read for $type {
            fn read(item: Item) -> Outcome<Self> {
                item.choice($wanted, |head, $items| {
                    Ok(Some(match head {
                        $($head $(if let $bound = $guard)? => $value,)*
                        _ => return Ok(None),
                    }))
                })
            }
        }
    };
}

impl Read for Name {
    fn read(item: Item) -> Outcome<Self> {
        item.text().cloned().map_or_else(|| item.wrong("a string"), Ok)
    }
}

impl Read for Option<Name> {
    fn read(item: Item) -> Outcome<Self> {
        if item.word() == Some("nil") { Ok(None) } else { item.read().map(Some) }
    }
}

impl<A: Read, B: Read> Read for (A, B) {
    fn read(item: Item) -> Outcome<Self> {
        item.list("a pair", |items| Ok((items.one()?, items.one()?)))
    }
}

impl Read for Constant {
    fn read(item: Item) -> Outcome<Self> {
        Ok(match (item.word(), item.head()) {
            (Some("nil"), _) => Self::Nil,
            (Some("true"), _) => Self::Bool(true),
            (Some("false"), _) => Self::Bool(false),
            (Some("[]"), _) => Self::EmptyList,
            (Some("{}"), _) => Self::EmptyMap,
            (Some(word), _) if let Ok(number) = Dec64::parse(word) => Self::Number(number),
            (_, Some("symbol")) => Self::Symbol(item.form("symbol", Items::one)?),
            (_, Some("bytes")) => Self::Bytes(bytes(item)?),
            _ if let Some(text) = item.text() => Self::String(text.clone()),
            _ => return item.wrong("a constant"),
        })
    }
}

fn bytes(item: Item) -> Outcome<Vec<u8>> {
    let digits: Name = item.form("bytes", Items::one)?;
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(&pair[0])? * 16 + digit(pair.get(1)?)?) as u8);
    let bytes: Option<_> = digits.as_bytes().chunks(2).map(byte).collect();
    bytes.map_or_else(|| damage(item.at(), "bytes must be pairs of hex digits"), Ok)
}

impl Read for Atom {
    fn read(item: Item) -> Outcome<Self> {
        match item.word() {
            Some(word) if word.starts_with('v') => item.read().map(Self::Var),
            _ => item.read().map(Self::Constant),
        }
    }
}

impl Read for Module {
    fn read(item: Item) -> Outcome<Self> {
        let layout = |_: Item, items: &mut Items| {
            Ok(Layout { name: items.one()?, fields: items.each("parameter")? })
        };
        item.form("module", |items| {
            Ok(Module {
                doc: items.field("doc")?,
                cells: items.numbered(&["cell"], 'c', cell)?,
                layouts: items.numbered(&["layout"], 's', layout)?,
                functions: items.numbered(&["function", "foreign"], 'f', function)?,
            })
        })
    }
}

fn cell(_: Item, items: &mut Items) -> Outcome<Cell> {
    Ok(Cell {
        name: items.one()?,
        origin: items.one()?,
        exported: items.flag("exported"),
        assigned: items.flag("assigned"),
        declarations: items.rest()?,
    })
}

impl Read for Origin {
    fn read(item: Item) -> Outcome<Self> {
        item.word().and_then(Origin::named).map_or_else(|| item.wrong("a cell's origin"), Ok)
    }
}

impl Read for TypeTag {
    fn read(item: Item) -> Outcome<Self> {
        let tag = item.word().and_then(|word| TypeTag::named(word.strip_prefix('@')?));
        tag.map_or_else(|| item.wrong("a type tag"), Ok)
    }
}

impl Read for Declaration {
    fn read(item: Item) -> Outcome<Self> {
        item.form("declaration", |items| {
            Ok(Declaration {
                span: item.span(),
                doc: items.field("doc")?,
                tags: items.rest()?,
                is_session_val: false,
            })
        })
    }
}

impl Read for Tag {
    fn read(item: Item) -> Outcome<Self> {
        item.form("tag", |items| {
            let (name, arguments) = (items.one()?, items.maybe()?);
            let argument_spans = item.spans().skip(1).collect();
            Ok(Tag { name, span: item.span(), arguments, argument_spans })
        })
    }
}

impl Read for Parameter {
    fn read(item: Item) -> Outcome<Self> {
        item.form("parameter", |items| {
            let (name, types) = (items.one()?, items.many(|item| item.word().is_some())?);
            Ok(Parameter { name, types, default: items.maybe()? })
        })
    }
}

choices!(DefaultValue, "a default", |items| {
    "default" => Self::Constant(items.one()?),
    "computed" => Self::Computed(items.one()?),
});

fn function(item: Item, items: &mut Items) -> Outcome<Function> {
    let (name, variadic) = (items.one()?, items.flag("variadic"));
    let (span, parameters): (_, Vec<_>) = (item.span(), items.each("parameter")?);
    let (captures, variables, body) = if item.head() == Some("foreign") {
        (0, parameters.len() as u32, Body::Foreign)
    } else {
        let captures = items.next()?.form("captures", Items::one)?;
        let variables = items.next()?.form("variables", Items::one)?;
        let mut code = items.numbered(&["continuation"], 'k', continuation)?;
        inherit_spans(&mut code, span);
        (captures, variables, Body::Code(code))
    };
    // The machine makes tables with an entry for each variable.
    if variables as usize > item.size() {
        return damage(item.at(), format!("this function cannot have {variables} variables"));
    }
    Ok(Function { name, span, parameters, variadic, captures, variables, body })
}

fn inherit_spans(code: &mut [Continuation], mut latest: Span) {
    for Continuation { steps, span, .. } in code {
        for span in steps.iter_mut().map(|step| &mut step.span).chain([span]) {
            if *span == Span::default() {
                *span = latest;
            }
            latest = *span;
        }
    }
}

fn continuation(_: Item, items: &mut Items) -> Outcome<Continuation> {
    let parameters = items.many(|item| item.word().is_some())?;
    let handler = items.field("handler")?;
    let steps = items.many(|item| matches!(item.head(), Some("let" | "do")))?;
    let exit = items.next()?;
    Ok(Continuation { parameters, handler, steps, exit: exit.read()?, span: exit.span() })
}

impl Read for Step {
    fn read(item: Item) -> Outcome<Self> {
        item.choice("a step", |head, items| {
            let result = (head == "let").then(|| items.one()).transpose()?;
            Ok(Some(Step { result, op: items.one()?, span: item.span() }))
        })
    }
}

choices!(Op, "an operation", |items| {
    "move" => Self::Atom(items.one()?),
    "assign" => Self::Assign(items.one()?, items.one()?),
    "get-cell" => Self::GetCell(items.one()?),
    "set-cell" => Self::SetCell(items.one()?, items.one()?),
    "declare-cell" => Self::DeclareCell(items.one()?, items.one()?, items.one()?),
    "import-cell" => Self::ImportCell(items.one()?, items.one()?, items.one()?),
    "import-all" => Self::ImportAll(items.one()?),
    "new-box" => Self::NewBox(items.maybe()?),
    "get-box" => Self::GetBox(items.one()?, items.one()?),
    "set-box" => Self::SetBox(items.one()?, items.one()?),
    "overload" => Self::Overload(items.one()?, items.one()?),
    "closure" => Self::Closure(items.one()?, items.rest()?),
    "capture" => Self::Capture(items.one()?),
    "itself" => Self::Itself,
    "builtin" => Self::Builtin(items.one()?),
    "schema" => Self::Schema(items.one()?),
    "list" => Self::List(items.rest()?),
    "map" => Self::Map(items.rest()?),
    "interpolate" => Self::Interpolate(items.rest()?),
    "copy" => Self::Copy(items.one()?, items.rest()?),
    "note-scope" => Self::NoteScope(
        items.next()?.form("names", Items::rest)?,
        items.next()?.form("maps", Items::rest)?,
    ),
    word if let Some(primitive) = Primitive::named(word) => Self::Primitive(primitive, items.rest()?),
});

choices!(Exit, "an exit", |items| {
    "return" => Self::Return(items.one()?),
    "jump" => Self::Jump(items.one()?, items.rest()?),
    "branch" => Self::Branch(items.one()?, items.one()?, items.one()?),
    "switch" => Self::Switch(items.one()?, items.many(|it| it.word().is_none())?, items.one()?),
    "then" => Self::Call { then: Some(items.one()?), call: items.one()? },
    "tail" => Self::Call { then: None, call: items.one()? },
    "throw" => Self::Throw { value: items.one()?, cause: items.maybe()? },
    "rethrow" => Self::Rethrow(items.one()?),
    "no-match" => Self::NoMatch(items.one()?),
    "fault" => Self::Fault(items.one()?, items.one()?),
});

choices!(Test, "a test", |items| {
    "truthy" => Self::Truthy(items.one()?),
    "exactly" => Self::Length { of: items.one()?, length: items.one()?, exact: true },
    "at-least" => Self::Length { of: items.one()?, length: items.one()?, exact: false },
    "is-map" => Self::IsMap(items.one()?, items.maybe()?),
    "has-key" => Self::HasKey(items.one()?, items.one()?),
    "is-instance" => Self::IsInstance(items.one()?, items.one()?),
    "is-cancellation" => Self::IsCancellation(items.one()?),
    "is-filled" => Self::IsFilled(items.one()?),
    word if let Some(Primitive::Compare(how)) = Primitive::named(word) =>
        Self::Compare(how, items.one()?, items.one()?),
});

choices!(Call, "a call", |items| {
    "call" => Self::Function(items.one()?, items.rest()?),
    "construct" => Self::Construct(items.one()?, items.rest()?),
    "rebind" => Self::Rebind(items.rest()?),
    "load" => Self::Load(items.rest()?),
    "join-nursery" => Self::JoinNursery,
    "cancel-nursery" => Self::CancelNursery,
    "select" => Self::Select(items.rest()?),
});

choices!(SelectCase, "a case of select", |items| {
    "recv" => Self::Receive(items.one()?),
    "send" => Self::Send(items.one()?, items.one()?),
    "await" => Self::Await(items.one()?),
    "after" => Self::After(items.one()?),
    "default" => Self::Default,
});

impl Read for Argument {
    fn read(item: Item) -> Outcome<Self> {
        match item.head() {
            Some("spread") => item.form("spread", Items::one).map(Self::Spread),
            Some("named") => item.form("named", |it| Ok(Self::Named(it.one()?, it.one()?))),
            _ => item.read().map(Self::Positional),
        }
    }
}
