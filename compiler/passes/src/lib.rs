//! The passes from Slug's syntax tree to continuation-passing form.
pub mod cps;
use slug_syntax::*;
use std::rc::Rc;
pub trait Loader {
    fn find(&self, module: &str, importer: &Source) -> Result<Rc<Source>, String>;
}
pub struct Compiler;
impl Compiler {
    pub fn new(_: Rc<dyn Loader>) -> Self {
        Compiler
    }
    pub fn compile(&mut self, _: &Rc<Source>) -> Result<cps::Module, Vec<Diagnostic>> {
        todo!()
    }
    pub fn compile_script(&mut self, _: &Rc<Source>) -> Result<cps::Module, Vec<Diagnostic>> {
        todo!()
    }
    pub fn compile_input(
        &mut self,
        _: &Rc<Source>,
        _: &[Name],
    ) -> Result<cps::Module, Vec<Diagnostic>> {
        todo!()
    }
}
pub enum Pass {
    Tokens,
    Ast,
    Desugar,
    Resolve,
    Tail,
    Patterns,
    Cps,
}
impl Compiler {
    pub fn dump(&mut self, _: Pass, _: &Rc<Source>) -> Result<String, Vec<Diagnostic>> {
        todo!()
    }
}
