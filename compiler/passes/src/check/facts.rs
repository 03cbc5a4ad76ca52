//! What is known of a value before running: that of a literal, or of a name that is never assigned.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use slug_syntax::ast::ArgKind;
use slug_syntax::{Name, Source, Span};

use super::{Expr, walk};
use crate::Compiler;
use crate::cps::{Constant, Primitive, TypeTag};
use crate::patterns::Decided;
use crate::resolve::{BindingId, Bindings, Home, Program};
use crate::signature::Signature;
use crate::tree::{Call, Kind, Operator, Target, deeper};

/// A name with more declarations and imports than this is taken to be anything.
const MOST_OVERLOADS: usize = 64;

#[derive(Clone)]
pub(super) enum Shape {
    Nil,
    /// A value of this type.
    Typed(TypeTag),
    /// A parameter with this tag, which may also be `nil`.
    Tagged(TypeTag),
    /// A map whose keys are all constants.
    Keyed(Rc<FxHashSet<Constant>>),
    Function(Rc<Signature>),
    Schema(Rc<Layout>),
    /// A struct of the schema that this variable holds.
    Instance(BindingId),
    /// The map of `import("name")`.
    Module(Name),
}

pub(super) struct Layout {
    pub name: Name,
    pub fields: Vec<Name>,
    pub field_set: FxHashSet<Name>,
}

impl Shape {
    pub fn type_tag(&self) -> Option<TypeTag> {
        match self {
            Self::Typed(tag) => Some(*tag),
            Self::Keyed(_) | Self::Module(_) => Some(TypeTag::Map),
            Self::Function(_) => Some(TypeTag::Fn),
            Self::Nil | Self::Tagged(_) | Self::Schema(_) | Self::Instance(_) => None,
        }
    }
}

/// What one module says of its own variables.
pub(super) struct Facts {
    source: Rc<Source>,
    bindings: Rc<Bindings>,
    /// A shape for each declaration whose value has one.
    declared: FxHashMap<BindingId, Vec<Shape>>,
    top_level: FxHashMap<Name, BindingId>,
    /// The variables whose declarations have tags, through which `slug.meta` can find them.
    pub tagged: FxHashSet<BindingId>,
    /// Whether it has a compile error.
    pub refused: bool,
}

impl Facts {
    pub fn of(program: &Program<Decided>, source: &Rc<Source>, refused: bool) -> Self {
        let top_level =
            program.bindings.iter().filter(|(_, binding)| binding.home == Home::TopLevel);
        let mut facts = Self {
            source: source.clone(),
            bindings: program.bindings.clone(),
            declared: FxHashMap::default(),
            top_level: top_level.map(|(id, binding)| (binding.name.clone(), id)).collect(),
            tagged: FxHashSet::default(),
            refused,
        };
        walk::in_function(&program.module.body, &mut |expr| facts.gather(expr));
        facts
    }

    pub fn top_level(&self, name: &str) -> Option<BindingId> {
        self.top_level.get(name).copied()
    }

    fn exported(&self, name: &str) -> Option<BindingId> {
        self.top_level(name).filter(|binding| self.bindings[*binding].exported)
    }

    fn gather(&mut self, expr: &Expr) {
        deeper(|| walk::children(expr, &mut |child| self.gather(child)));
        match &expr.kind {
            Kind::Save(binder, value) => self.note(binder.binding, self.written(value)),
            Kind::Declare(declaration) => {
                let Target::Name(binder) = &declaration.target else { return };
                self.note(binder.binding, self.written(&declaration.value));
                self.tagged.extend(declaration.tags.first().map(|_| binder.binding));
            }
            Kind::Function(function) => {
                for (index, binder) in function.binders.iter().enumerate() {
                    let is_rest = function.variadic && index + 1 == function.binders.len();
                    let tag = match function.parameters[index].types[..] {
                        _ if is_rest => Some(TypeTag::List),
                        [only] => Some(only),
                        _ => None,
                    };
                    self.note(binder.binding, tag.map(Shape::Tagged));
                }
            }
            _ => {}
        }
    }

    fn note(&mut self, binding: BindingId, shape: Option<Shape>) {
        shape.into_iter().for_each(|shape| self.declared.entry(binding).or_default().push(shape));
    }

    /// The shape that an expression shows by itself.
    fn written(&self, expr: &Expr) -> Option<Shape> {
        Some(match &expr.kind {
            Kind::Constant(Constant::Nil) => Shape::Nil,
            Kind::Constant(Constant::Bool(_)) => Shape::Typed(TypeTag::Bool),
            Kind::Constant(Constant::Number(_)) => Shape::Typed(TypeTag::Num),
            Kind::Constant(Constant::Symbol(_)) => Shape::Typed(TypeTag::Sym),
            Kind::Constant(Constant::Bytes(_)) => Shape::Typed(TypeTag::Bytes),
            Kind::Constant(Constant::EmptyMap) => Shape::Typed(TypeTag::Map),
            Kind::Constant(Constant::EmptyList) | Kind::List(_) => Shape::Typed(TypeTag::List),
            Kind::Constant(Constant::String(_)) | Kind::Apply(Operator::Interpolate, _) => {
                Shape::Typed(TypeTag::Str)
            }
            Kind::Apply(Operator::Map, parts) => {
                let keys: Option<_> =
                    parts.iter().step_by(2).map(|key| constant(key).cloned()).collect();
                keys.map_or(Shape::Typed(TypeTag::Map), |keys| Shape::Keyed(Rc::new(keys)))
            }
            Kind::Apply(Operator::Construct(_), parts) => Shape::Instance(variable(&parts[0])?),
            Kind::Function(function) => Shape::Function(Rc::new(Signature::of(function))),
            Kind::Schema(name, fields) => {
                let fields: Vec<_> = fields.iter().filter_map(|field| field.name.clone()).collect();
                let field_set = fields.iter().cloned().collect();
                Shape::Schema(Rc::new(Layout { name: name.clone(), fields, field_set }))
            }
            Kind::Call(call) => match &self.imported_by(call)[..] {
                [(module, _)] if call.arguments.len() == 1 => Shape::Module(module.clone()),
                _ => return None,
            },
            _ => return None,
        })
    }

    /// The built-in function that is called, if one is.
    pub fn builtin(&self, call: &Call<Decided>) -> Option<&str> {
        let callee = &self.bindings[variable(&call.callee)?];
        (callee.home == Home::Builtin).then_some(&callee.name)
    }

    /// The modules that a call of `import` names with literals.
    pub fn imported_by(&self, call: &Call<Decided>) -> Vec<(Name, Span)> {
        let arguments = call.arguments.iter().filter(|_| self.builtin(call) == Some("import"));
        let literals = arguments.filter_map(|it| match (&it.kind, constant(&it.value)?) {
            (ArgKind::Plain, Constant::String(module)) => Some((module.clone(), it.value.span)),
            _ => None,
        });
        literals.collect()
    }
}

pub(super) fn constant(expr: &Expr) -> Option<&Constant> {
    match &expr.kind {
        Kind::Constant(constant) => Some(constant),
        _ => None,
    }
}

/// The variable that an expression is sure to read.
fn variable(expr: &Expr) -> Option<BindingId> {
    match &expr.kind {
        Kind::Read(reference) if reference.first.is_empty() => Some(reference.binding),
        _ => None,
    }
}

/// `owner.name` as its two parts.
pub(super) fn member(expr: &Expr) -> Option<(&Expr, &Name, Span)> {
    let Kind::Apply(Operator::Primitive(Primitive::Index), parts) = &expr.kind else { return None };
    match constant(&parts[1])? {
        Constant::Symbol(name) => Some((&parts[0], name, parts[1].span)),
        _ => None,
    }
}

/// A declaration that a name may stand for, wherever it is.
pub(super) struct Definition {
    /// Tells one declared name from another, across modules.
    pub identity: (*const Source, BindingId),
    pub shape: Shape,
}

/// The facts of the other modules, gathered when they are first needed.
pub(super) struct Knowledge<'a> {
    pub compiler: &'a Compiler,
    modules: FxHashMap<*const Source, Option<Rc<Facts>>>,
}

impl<'a> Knowledge<'a> {
    pub fn new(compiler: &'a Compiler) -> Self {
        Self { compiler, modules: FxHashMap::default() }
    }

    /// `None` if the module cannot be found or parsed.
    pub fn module(&mut self, module: &str, importer: &Source) -> Option<Rc<Facts>> {
        let unit = self.compiler.modules.find(module, importer).ok()?;
        let gather = || {
            let (program, errors) = self.compiler.analyse(&unit).ok()?;
            let mut facts = Facts::of(&program, &unit.source, !errors.is_empty());
            // These two shapes only have a meaning in the module that they come from.
            let is_local = |shape: &Shape| matches!(shape, Shape::Instance(_) | Shape::Module(_));
            facts.declared.retain(|_, shapes| !shapes.iter().any(is_local));
            Some(Rc::new(facts))
        };
        self.modules.entry(Rc::as_ptr(&unit.source)).or_insert_with(gather).clone()
    }

    pub fn shapes(&mut self, facts: &Rc<Facts>, expr: &Expr) -> Option<Vec<Shape>> {
        let definitions = match (variable(expr), member(expr)) {
            (Some(binding), _) => self.definitions(facts, binding)?,
            (_, Some((owner, name, _))) => match &self.definitions(facts, variable(owner)?)?[..] {
                [Definition { shape: Shape::Module(module), .. }] => {
                    self.export(facts, module, name)?
                }
                _ => return None,
            },
            _ => return facts.written(expr).map(|shape| vec![shape]),
        };
        Some(definitions.into_iter().map(|definition| definition.shape).collect())
    }

    pub fn export(
        &mut self,
        importer: &Facts,
        module: &str,
        name: &str,
    ) -> Option<Vec<Definition>> {
        let facts = self.module(module, &importer.source)?;
        self.definitions(&facts, facts.exported(name)?)
    }

    /// Every declaration of a variable, here and in the modules that it is imported from.
    pub fn definitions(&mut self, home: &Rc<Facts>, binding: BindingId) -> Option<Vec<Definition>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = vec![(home.clone(), binding)];
        while let Some((facts, id)) = waiting.pop() {
            let (binding, identity) = (&facts.bindings[id], (Rc::as_ptr(&facts.source), id));
            let shapes = facts.declared.get(&id).map_or(&[][..], Vec::as_slice);
            let is_known = !binding.assigned && shapes.len() == binding.declarations as usize;
            if !is_known || shapes.len() + binding.imports.len() + seen.len() > MOST_OVERLOADS {
                return None;
            }
            if !seen.insert(identity) {
                continue;
            }
            found.extend(shapes.iter().map(|shape| Definition { identity, shape: shape.clone() }));
            for (module, name) in binding.imports.iter().rev() {
                let exporter = self.module(module, &facts.source)?;
                waiting.push((exporter.clone(), exporter.exported(name)?));
            }
        }
        (!found.is_empty()).then_some(found)
    }
}
