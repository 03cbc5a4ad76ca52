//! Functions, schemas, calls and `recur`.

use rustc_hash::FxHashMap;
use slug_syntax::ast::ArgKind;
use slug_syntax::{Name, Span};

use super::unwinding::Owner;
use super::{Access, Builder, Context, Destination, Lowering, NIL, Purpose, Storage, number};
use crate::cps::{
    self, Atom, Body, Call, Constant, DefaultValue, Exit, FunctionId, Layout, LayoutId,
};
use crate::cps::{Op, Primitive, Var};
use crate::patterns::Decided;
use crate::resolve::BindingId;
use crate::signature::Supply;
use crate::tail::Rebinding;
use crate::tree::{self, Argument, Fallback, Kind, Parameter, Role};

type Function = tree::Function<Decided>;

impl Lowering<'_> {
    /// `own` is the variable that the function is the value of.
    pub(super) fn closure(&mut self, function: &Function, own: Option<BindingId>) -> Atom {
        let (mut accesses, mut captured) = (FxHashMap::default(), Vec::new());
        for &binding in &function.frame.captures {
            match self.storage(binding) {
                Storage::Value if own == Some(binding) => {
                    _ = accesses.insert(binding, Access::Itself)
                }
                Storage::Value | Storage::Mutable | Storage::Boxed(_) => {
                    // A constant needs no capture: the function finds it where this one does.
                    if let home @ Atom::Var(_) = self.home(binding, function.span) {
                        accesses.insert(binding, Access::Capture(captured.len() as u32));
                        captured.push(home);
                    }
                }
                Storage::Cell(_) | Storage::Builtin | Storage::Unused => {}
            }
        }
        let id = self.function(function, accesses);
        self.module.functions[id.0 as usize].captures = captured.len() as u32;
        self.code.value(Op::Closure(id, captured), function.span)
    }

    pub(super) fn function(
        &mut self,
        function: &Function,
        captures: FxHashMap<BindingId, Access>,
    ) -> FunctionId {
        let (index, count) = (self.module.functions.len(), function.parameters.len());
        self.module.functions.push(cps::Function {
            name: function.name.clone(),
            span: function.span,
            parameters: Vec::new(),
            variadic: function.variadic,
            captures: 0,
            variables: count as u32,
            body: Body::Foreign,
        });
        self.module.functions[index].parameters = self.parameters(&function.parameters);
        if let Some(body) = &function.body {
            let context = Context { captures, function: index, ..Context::default() };
            let outer_context = std::mem::replace(&mut self.context, context);
            let outer_code = std::mem::replace(&mut self.code, Builder::new(count));
            self.body(function, body);
            self.context = outer_context;
            let (code, variables) = std::mem::replace(&mut self.code, outer_code).finish();
            let lowered = &mut self.module.functions[index];
            (lowered.body, lowered.variables) = (Body::Code(code), variables);
        }
        FunctionId(index as u32)
    }

    fn body(&mut self, function: &Function, body: &super::Block) {
        let span = function.span;
        let given: Vec<_> = (0..function.binders.len() as u32).map(Var).collect();
        let bind = |lowering: &mut Self, variables: &[Var]| {
            let pairs = function.binders.iter().zip(variables);
            pairs.for_each(|(binder, variable)| lowering.bind_parameter(binder, *variable));
        };
        let limit = match &function.nursery {
            Some(limit) => {
                bind(self, &given);
                Some(self.value(limit))
            }
            None => {
                (function.role == Role::Module && self.purpose == Purpose::Script).then_some(NIL)
            }
        };
        let owner = Owner { function: true, nursery: limit.is_some() };
        let rounds = |lowering: &mut Self, to| {
            let mut variables = given.clone();
            if function.frame.loops {
                let head = lowering.code.label();
                let arguments: Vec<_> = given.iter().copied().map(Atom::Var).collect();
                lowering.code.jump(head, arguments, span);
                variables = lowering.code.enter_with(head, given.len()).unwrap_or_default();
                lowering.context.loop_head = Some(head);
            }
            bind(lowering, &variables);
            lowering.block(body, owner, to, span);
        };
        match limit {
            Some(limit) => self.nursery(limit, owner, Destination::Return, span, rounds),
            None => rounds(self, Destination::Return),
        }
    }

    fn parameters(&mut self, parameters: &[Parameter<Decided>]) -> Vec<cps::Parameter> {
        let lower = |parameter: &Parameter<Decided>| cps::Parameter {
            name: parameter.name.clone(),
            types: parameter.types.clone(),
            default: parameter.default.as_ref().map(|default| match default {
                Fallback::Constant(constant) => DefaultValue::Constant(constant.clone()),
                Fallback::Computed(code) => {
                    DefaultValue::Computed(self.function(code, FxHashMap::default()))
                }
            }),
        };
        parameters.iter().map(lower).collect()
    }

    pub(super) fn schema(
        &mut self,
        name: &Name,
        fields: &[Parameter<Decided>],
        span: Span,
    ) -> Atom {
        if let Some((field, again, _)) = Parameter::repeated(fields).next() {
            let message = format!("`{name}` has the field `{field}` twice");
            self.code.fault("FieldError", &message, again);
        }
        let layout = Layout { name: name.clone(), fields: self.parameters(fields) };
        self.module.layouts.push(layout);
        self.code.value(Op::Schema(LayoutId(self.module.layouts.len() as u32 - 1)), span)
    }

    fn arguments(&mut self, arguments: &[Argument<Decided>]) -> Vec<cps::Argument> {
        let lower = |Argument { kind, value }: &Argument<Decided>| match kind {
            ArgKind::Plain => cps::Argument::Positional(self.value(value)),
            ArgKind::Spread => cps::Argument::Spread(self.value(value)),
            ArgKind::Named(name) => cps::Argument::Named(name.name.clone(), self.value(value)),
        };
        arguments.iter().map(lower).collect()
    }

    pub(super) fn call(&mut self, call: &tree::Call<Decided>, tail: bool, span: Span) -> Atom {
        if let Kind::Read(callee) = &call.callee.kind
            && let [Argument { kind: ArgKind::Plain, value }] = &call.arguments[..]
            && self.storage(callee.binding) == Storage::Builtin
            && &*self.bindings[callee.binding].name == "len"
            && callee.first.is_empty()
        {
            let value = self.value(value);
            return self.code.primitive(Primitive::Length, [value], span);
        }
        let lowered = Call::Function(self.value(&call.callee), self.arguments(&call.arguments));
        if let Some(visible) = &call.site.visible {
            let maps = visible.maps.iter().map(|map| self.fetch(*map, span)).collect();
            self.code.effect(Op::NoteScope(visible.names.clone(), maps), span);
        }
        if tail {
            self.code.exit(Exit::Call { call: lowered, then: None }, span);
            return NIL;
        }
        self.code.call(lowered, span)
    }

    pub(super) fn recur(
        &mut self,
        arguments: &[Argument<Decided>],
        rebinding: &Rebinding,
        span: Span,
    ) {
        let Some(supplies) = rebinding else {
            let arguments = self.arguments(arguments);
            let list = self.code.call(Call::Rebind(arguments), span);
            let values = self.unpack_round(&list, span);
            return self.start_round(values, span);
        };
        let given: Vec<_> = arguments.iter().map(|argument| self.value(&argument.value)).collect();
        let supply = |(index, supply): (usize, &Supply)| match supply {
            Supply::Argument(argument) => given[*argument].clone(),
            Supply::Rest(rest) => self.list_of(&given[rest.clone()], span),
            Supply::Default => self.default(index, span),
        };
        let values = supplies.iter().enumerate().map(supply).collect();
        self.start_round(values, span);
    }

    fn default(&mut self, parameter: usize, span: Span) -> Atom {
        match self.module.functions[self.context.function].parameters[parameter].default.clone() {
            Some(DefaultValue::Computed(function)) => {
                let function = self.code.value(Op::Closure(function, Vec::new()), span);
                self.code.call(Call::Function(function, Vec::new()), span)
            }
            Some(DefaultValue::Constant(constant)) => Atom::Constant(constant),
            None => Atom::Constant(Constant::Nil),
        }
    }

    /// Takes apart a list that has a value for each parameter of the function.
    pub(super) fn unpack_round(&mut self, list: &Atom, span: Span) -> Vec<Atom> {
        let count = self.module.functions[self.context.function].parameters.len();
        let item = |index| [list.clone(), Atom::Constant(number(index))];
        (0..count).map(|index| self.code.primitive(Primitive::Item, item(index), span)).collect()
    }
}
