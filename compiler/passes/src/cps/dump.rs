//! Prints continuation-passing form as the S-expressions of `spec/dumps/cps.md`: all but its spans.

use slug_syntax::{Name, Sexp};

use super::*;

/// `(head items…)`, where each item is anything that gives S-expressions.
macro_rules! node {
    ($head:expr) => {
        Sexp::node($head, [])
    };
    ($head:expr, $($item:expr),+) => {{
        let mut items = Vec::new();
        $(Items::write($item, &mut items);)+
        Sexp::node($head, items)
    }};
}

/// What stands in a list as any number of items.
trait Items {
    fn write(self, items: &mut Vec<Sexp>);
}

/// What stands in a list as one item.
trait Item {
    fn item(&self) -> Sexp;
}

impl Items for Sexp {
    fn write(self, items: &mut Vec<Sexp>) {
        items.push(self);
    }
}

impl<T: Item> Items for &T {
    fn write(self, items: &mut Vec<Sexp>) {
        items.push(self.item());
    }
}

impl<T: Item> Items for &Vec<T> {
    fn write(self, items: &mut Vec<Sexp>) {
        items.extend(self.iter().map(Item::item));
    }
}

impl<T: Items> Items for Option<T> {
    fn write(self, items: &mut Vec<Sexp>) {
        self.into_iter().for_each(|item| item.write(items));
    }
}

struct Each<I>(I);

impl<I: Iterator<Item = Sexp>> Items for Each<I> {
    fn write(self, items: &mut Vec<Sexp>) {
        items.extend(self.0);
    }
}

macro_rules! numbered {
    ($($type:ty = $letter:literal),*) => {
        $(impl Item for $type {
            fn item(&self) -> Sexp {
                Sexp::atom(format_args!("{}{}", $letter, self.0))
            }
        })*
    };
}

numbered!(Var = 'v', Label = 'k', CellId = 'c', FunctionId = 'f', LayoutId = 's');

impl Item for u32 {
    fn item(&self) -> Sexp {
        Sexp::atom(self)
    }
}

impl Item for Name {
    fn item(&self) -> Sexp {
        Sexp::string(self)
    }
}

impl Item for Constant {
    fn item(&self) -> Sexp {
        self.sexp()
    }
}

impl<A: Item, B: Item> Item for (A, B) {
    fn item(&self) -> Sexp {
        Sexp::list([self.0.item(), self.1.item()])
    }
}

impl Item for Atom {
    fn item(&self) -> Sexp {
        match self {
            Self::Var(variable) => variable.item(),
            Self::Constant(constant) => constant.sexp(),
        }
    }
}

impl Constant {
    pub(crate) fn sexp(&self) -> Sexp {
        match self {
            Self::Nil => Sexp::atom("nil"),
            Self::Bool(truth) => Sexp::atom(truth),
            Self::Number(number) => Sexp::atom(number),
            Self::String(text) => Sexp::string(text),
            Self::Symbol(text) => node!("symbol", text),
            Self::Bytes(bytes) => {
                let digits: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
                node!("bytes", Sexp::string(&digits))
            }
            Self::EmptyList => Sexp::atom("[]"),
            Self::EmptyMap => Sexp::atom("{}"),
        }
    }
}

fn flag(word: &str, set: bool) -> Option<Sexp> {
    set.then(|| Sexp::atom(word))
}

fn name_or_nil(name: Option<&Name>) -> Sexp {
    name.map_or_else(|| Sexp::atom("nil"), Item::item)
}

fn doc(doc: Option<&Name>) -> Option<Sexp> {
    doc.map(|doc| node!("doc", doc))
}

impl Module {
    pub(crate) fn sexp(&self) -> Sexp {
        let cells = (0..).map(CellId).zip(&self.cells).map(cell);
        let layouts = (0..).map(LayoutId).zip(&self.layouts);
        let layouts =
            layouts.map(|(id, layout)| node!("layout", &id, &layout.name, &layout.fields));
        let functions = (0..).map(FunctionId).zip(&self.functions).map(function);
        node!("module", doc(self.doc.as_ref()), Each(cells), Each(layouts), Each(functions))
    }
}

fn cell((id, cell): (CellId, &Cell)) -> Sexp {
    let origin = Sexp::atom(cell.origin.name());
    let (exported, assigned) = (flag("exported", cell.exported), flag("assigned", cell.assigned));
    node!("cell", &id, &cell.name, origin, exported, assigned, &cell.declarations)
}

impl Item for Declaration {
    fn item(&self) -> Sexp {
        let tags = self.tags.iter().map(|tag| node!("tag", &tag.name, tag.arguments.as_ref()));
        node!("declaration", doc(self.doc.as_ref()), Each(tags))
    }
}

impl Item for Parameter {
    fn item(&self) -> Sexp {
        let types = self.types.iter().map(|tag| Sexp::atom(format_args!("@{}", tag.name())));
        let default = self.default.as_ref().map(|default| match default {
            DefaultValue::Constant(constant) => node!("default", constant),
            DefaultValue::Computed(function) => node!("computed", function),
        });
        node!("parameter", name_or_nil(self.name.as_ref()), Each(types), default)
    }
}

fn function((id, function): (FunctionId, &Function)) -> Sexp {
    let Function { parameters, captures, variables, .. } = function;
    let (name, variadic) =
        (name_or_nil(function.name.as_ref()), flag("variadic", function.variadic));
    let Body::Code(code) = &function.body else {
        return node!("foreign", &id, name, variadic, parameters);
    };
    let code = (0..).map(Label).zip(code).map(|(label, it)| {
        let handler = it.handler.map(|handler| node!("handler", &handler));
        node!("continuation", &label, &it.parameters, handler, &it.steps, &it.exit)
    });
    let (captures, variables) = (node!("captures", captures), node!("variables", variables));
    node!("function", &id, name, variadic, parameters, captures, variables, Each(code))
}

impl Item for Step {
    fn item(&self) -> Sexp {
        match &self.result {
            Some(result) => node!("let", result, &self.op),
            None => node!("do", &self.op),
        }
    }
}

impl Item for Op {
    fn item(&self) -> Sexp {
        match self {
            Self::Atom(value) => node!("move", value),
            Self::Assign(variable, value) => node!("assign", variable, value),
            Self::GetCell(cell) => node!("get-cell", cell),
            Self::SetCell(cell, value) => node!("set-cell", cell, value),
            Self::DeclareCell(cell, index, value) => node!("declare-cell", cell, index, value),
            Self::ImportCell(cell, module, name) => node!("import-cell", cell, module, name),
            Self::ImportAll(module) => node!("import-all", module),
            Self::NewBox(value) => node!("new-box", value.as_ref()),
            Self::GetBox(home, name) => node!("get-box", home, name),
            Self::SetBox(home, value) => node!("set-box", home, value),
            Self::Overload(old, new) => node!("overload", old, new),
            Self::Closure(function, captures) => node!("closure", function, captures),
            Self::Capture(index) => node!("capture", index),
            Self::Itself => node!("itself"),
            Self::Builtin(name) => node!("builtin", name),
            Self::Schema(layout) => node!("schema", layout),
            Self::List(items) => node!("list", items),
            Self::Map(entries) => node!("map", entries),
            Self::Interpolate(parts) => node!("interpolate", parts),
            Self::Copy(value, fields) => node!("copy", value, fields),
            Self::NoteScope(names, maps) => {
                node!("note-scope", node!("names", names), node!("maps", maps))
            }
            Self::Primitive(primitive, operands) => node!(primitive.name(), operands),
        }
    }
}

impl Item for Exit {
    fn item(&self) -> Sexp {
        match self {
            Self::Return(value) => node!("return", value),
            Self::Jump(label, arguments) => node!("jump", label, arguments),
            Self::Branch(test, passed, failed) => node!("branch", test, passed, failed),
            Self::Switch(value, cases, otherwise) => node!("switch", value, cases, otherwise),
            Self::Call { call, then: Some(then) } => node!("then", then, call),
            Self::Call { call, then: None } => node!("tail", call),
            Self::Throw { value, cause } => node!("throw", value, cause.as_ref()),
            Self::Rethrow(raised) => node!("rethrow", raised),
            Self::NoMatch(value) => node!("no-match", value),
            Self::Fault(kind, message) => node!("fault", kind, message),
        }
    }
}

impl Item for Test {
    fn item(&self) -> Sexp {
        match self {
            Self::Truthy(value) => node!("truthy", value),
            Self::Compare(how, left, right) => node!(Primitive::Compare(*how).name(), left, right),
            Self::Length { of, length, exact: true } => node!("exactly", of, length),
            Self::Length { of, length, exact: false } => node!("at-least", of, length),
            Self::IsMap(value, size) => node!("is-map", value, size.as_ref()),
            Self::HasKey(map, key) => node!("has-key", map, key),
            Self::IsInstance(value, schema) => node!("is-instance", value, schema),
            Self::IsCancellation(raised) => node!("is-cancellation", raised),
            Self::IsFilled(home) => node!("is-filled", home),
        }
    }
}

impl Item for Call {
    fn item(&self) -> Sexp {
        match self {
            Self::Function(callee, arguments) => node!("call", callee, arguments),
            Self::Construct(schema, fields) => node!("construct", schema, fields),
            Self::Rebind(arguments) => node!("rebind", arguments),
            Self::Load(modules) => node!("load", modules),
            Self::JoinNursery => node!("join-nursery"),
            Self::CancelNursery => node!("cancel-nursery"),
            Self::Select(cases) => node!("select", cases),
        }
    }
}

impl Item for Argument {
    fn item(&self) -> Sexp {
        match self {
            Self::Positional(value) => value.item(),
            Self::Spread(list) => node!("spread", list),
            Self::Named(name, value) => node!("named", name, value),
        }
    }
}

impl Item for SelectCase {
    fn item(&self) -> Sexp {
        match self {
            Self::Receive(channel) => node!("recv", channel),
            Self::Send(channel, value) => node!("send", channel, value),
            Self::Await(task) => node!("await", task),
            Self::After(delay) => node!("after", delay),
            Self::Default => node!("default"),
        }
    }
}
