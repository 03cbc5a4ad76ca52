//! Tests of the passes through their public interface. The language's own cases are in `conformance/`.

mod generated;
mod limits;

use std::rc::Rc;

use slug_passes::{Compiler, Inherited, Loader, Pass, cps};
use slug_syntax::{Diagnostic, Source};

/// Has one module, `m`.
struct OneModule(Rc<Source>);

impl Loader for OneModule {
    fn find(&self, module: &str, _: &Source) -> Result<Rc<Source>, String> {
        if module == "m" { Ok(self.0.clone()) } else { Err(format!("there is no `{module}`")) }
    }
}

fn compiler() -> Compiler {
    let text = "fn a(@num x) { x }\nval b = 1\nval T = struct { a, b }";
    Compiler::new(Rc::new(OneModule(Rc::new(Source::new("m.slug", text)))))
}

fn source(text: &str) -> Rc<Source> {
    Rc::new(Source::new("test.slug", text))
}

/// Compiles a program, and has the verifier of CPS text check the rules that the machine relies on.
fn compile_and_verify(text: &str) -> Result<(), Vec<Diagnostic>> {
    let dump = compiler().dump(Pass::Cps, &source(text))?;
    let unit = format!("(slug-cps 1) (unit \"test\" \"test.slug\" \"\" {dump}) (end)");
    if let Err(problem) = cps::text::read(&Source::new("test.cps", unit)) {
        panic!("{problem}\n{text}\n{dump}");
    }
    Ok(())
}

#[test]
fn a_known_name_of_the_repl_is_a_cell_that_may_be_declared_again() {
    let input = source("val old = old + 1; val old = 3; import m.*");
    let known = ["old", "idle"].map(|name| Inherited { name: name.into(), is_val: true });
    let module = compiler().compile_input(&input, &known).unwrap();
    let cells: Vec<_> =
        module.cells.iter().map(|it| (&*it.name, it.origin, it.declarations.len())).collect();
    use cps::Origin::{Declared, Imported};
    let imported = ["idle", "T", "a", "b"].map(|name| (name, Imported, 0));
    assert_eq!(cells, [&[("old", Declared, 2)], &imported[..]].concat());
}
