//! How decisions are shown.

use slug_syntax::Sexp;

use super::{Check, Decided, Decision, Extraction, Node, Path, PathId, Test};
use crate::resolve::{Names, Program};
use crate::tail::{Rebinding, Site, show_rebinding};
use crate::tree::{Printer, Show};

pub(crate) fn dump(program: &Program<Decided>) -> Sexp {
    Printer::print(Names::bare(&program.bindings), &program.module)
}

impl Show<Decided> for Names<'_> {
    fn pattern(printer: &mut Printer<Self>, extractions: &Vec<Extraction>) -> Sexp {
        let extraction = |Extraction { binder, path: id }: &Extraction| {
            let name = binder.map_or_else(|| Sexp::atom("_"), |it| printer.binding(it.binding));
            Sexp::list([name, path(*id)])
        };
        Sexp::node("take", extractions.iter().map(extraction))
    }

    fn call(site: &Site) -> &'static str {
        site.head()
    }

    fn rebinding(rebinding: &Rebinding) -> Option<Sexp> {
        Some(show_rebinding(rebinding))
    }

    fn decision(printer: &mut Printer<Self>, decision: &Decision) -> Option<Sexp> {
        let mut operand = |id: u32| printer.expr(&decision.operands[id as usize]);
        let mut items = Vec::new();
        for (id, (definition, _)) in (0..).zip(&decision.paths).skip(1) {
            let (head, parts) = match definition {
                Path::Subject => ("subject", Vec::new()),
                Path::Item(of, index) => ("item", vec![path(*of), Sexp::atom(index)]),
                Path::Rest(of, count) => ("rest", vec![path(*of), Sexp::atom(count)]),
                Path::Field(of, name) => ("field", vec![path(*of), Sexp::atom(name)]),
                Path::Entry(of, key) => ("entry", vec![path(*of), path(*key)]),
                Path::Without(of, keys) => {
                    ("without", [of].into_iter().chain(keys).map(|id| path(*id)).collect())
                }
                Path::Constant(key) => ("key", vec![key.sexp()]),
                Path::Computed(key) => ("key", vec![operand(*key)]),
            };
            items.push(Sexp::list([path(id), Sexp::atom(head)].into_iter().chain(parts)));
        }
        for (id, definition) in decision.nodes.iter().enumerate() {
            let (head, parts) = match definition {
                Node::Test(Check { path: of, test, .. }, passed, failed) => {
                    let (head, detail) = match test {
                        Test::Equal(constant) => ("equal", Some(constant.sexp())),
                        Test::Pinned(name) => ("equal", Some(operand(*name))),
                        Test::Exactly(length) => ("exactly", Some(Sexp::atom(length))),
                        Test::AtLeast(length) => ("at-least", Some(Sexp::atom(length))),
                        Test::Map(size) => ("is-map", size.map(Sexp::atom)),
                        Test::HasKey(key) => ("has-key", Some(path(*key))),
                        Test::Instance(schema) => ("is-instance", Some(operand(*schema))),
                    };
                    let test = Sexp::node(head, [path(*of)].into_iter().chain(detail));
                    ("test", vec![test, node(*passed), node(*failed)])
                }
                Node::Switch(of, cases, otherwise) => {
                    let cases = cases.iter().map(|(it, next)| Sexp::list([it.sexp(), node(*next)]));
                    (
                        "switch",
                        [path(*of)].into_iter().chain(cases).chain([node(*otherwise)]).collect(),
                    )
                }
                Node::Arm(arm, refused) => {
                    ("arm", [Sexp::atom(arm)].into_iter().chain(refused.map(node)).collect())
                }
                Node::Fail => ("fail", Vec::new()),
            };
            items.push(Sexp::list([node(id), Sexp::atom(head)].into_iter().chain(parts)));
        }
        Some(Sexp::node("decide", items))
    }
}

fn path(id: PathId) -> Sexp {
    Sexp::atom(format_args!("p{id}"))
}

fn node(id: usize) -> Sexp {
    Sexp::atom(format_args!("n{id}"))
}
