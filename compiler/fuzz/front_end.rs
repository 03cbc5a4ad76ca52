//! No bytes may make the parser, a pass, the checker or the formatter panic or hang, and what compiles
//! must satisfy the verifier of CPS text.

#![no_main]

use std::rc::Rc;

use slug_format::Indentation;
use slug_passes::{Compiler, Loader, Pass, cps};
use slug_syntax::Source;

/// Every import finds the importer, so that exports and cycles are exercised too.
struct Itself(Rc<Source>);

impl Loader for Itself {
    fn find(&self, _: &str, _: &Source) -> Result<Rc<Source>, String> {
        Ok(self.0.clone())
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Rc::new(Source::decode("fuzz.slug", bytes.to_vec()));
    let compiler = Compiler::new(Rc::new(Itself(source.clone())));
    for diagnostic in compiler.check(&source).iter().take(3) {
        diagnostic.render(&source, false);
    }
    if let Ok(dump) = compiler.dump(Pass::Cps, &source) {
        let text = format!(r#"(slug-cps 1) (unit "fuzz" "fuzz.slug" "" {dump}) (end)"#);
        if let Err(problem) = cps::text::read(&Source::new("fuzz.cps", text)) {
            panic!("{problem}");
        }
        drop(slug_format::format(&source, Indentation::default()));
    }
});
