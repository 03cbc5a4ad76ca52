//! One call of a host function: its arguments, and what it may ask of the machine.

use std::path::Path;
use std::rc::Rc;

use slug_dec64::Dec64;

use super::{Step, Watch};
use crate::code::Prototype;
use crate::machine::Stack;
use crate::modules::Module;
use crate::{Fault, List, Machine, Map, Value};

pub struct Call<'a> {
    pub(crate) machine: &'a Machine,
    function: Option<&'static Prototype>,
    arguments: &'a mut [Value],
    stack: Option<&'a Stack>,
}

impl<'a> Call<'a> {
    #[inline(always)]
    pub(crate) fn new(
        machine: &'a Machine,
        function: Option<&'static Prototype>,
        arguments: &'a mut [Value],
    ) -> Self {
        Call { machine, function, arguments, stack: None }
    }

    pub(crate) fn on(self, stack: &'a Stack) -> Self {
        Call { stack: Some(stack), ..self }
    }

    /// An argument; `nil` if the declaration has fewer parameters.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &Value {
        self.arguments.get(index).unwrap_or(const { &Value::NIL })
    }

    /// Moves an argument out, so that it can be updated in place.
    #[inline(always)]
    pub fn take(&mut self, index: usize) -> Value {
        self.arguments.get_mut(index).map_or(Value::NIL, Value::take)
    }

    /// A `TypeError` that names the function and the parameter. `expected` reads like `a string`.
    #[cold]
    pub fn wrong_type(&self, index: usize, expected: &str) -> Fault {
        let Some(function) = self.function else {
            return Fault::type_error(format!("expected {expected}"));
        };
        let parameter = function.parameters.get(index).map_or("_", |parameter| parameter.label());
        Fault::wrong_argument(function, parameter, expected, self.get(index))
    }

    /// The function's own failure, for an argument of the right type that it cannot use.
    #[cold]
    pub fn wrong_value(&self, index: usize, expected: &str) -> Fault {
        let parameter = self.function.and_then(|function| function.parameters.get(index));
        let name = parameter.map_or("_", |parameter| parameter.label());
        Fault::host(format!("`{name}` must be {expected}, not {}", self.get(index).preview()))
    }

    #[inline]
    pub fn string(&self, index: usize) -> Result<&str, Fault> {
        self.get(index).as_str().ok_or_else(|| self.wrong_type(index, "a string"))
    }

    #[inline]
    pub fn bytes(&self, index: usize) -> Result<&[u8], Fault> {
        self.get(index).as_bytes().ok_or_else(|| self.wrong_type(index, "bytes"))
    }

    #[inline]
    pub fn number(&self, index: usize) -> Result<Dec64, Fault> {
        self.get(index).as_number().ok_or_else(|| self.wrong_type(index, "a number"))
    }

    #[inline]
    pub fn integer(&self, index: usize) -> Result<i64, Fault> {
        self.get(index).as_integer().ok_or_else(|| self.wrong_type(index, "an integer"))
    }

    #[inline]
    pub fn list(&self, index: usize) -> Result<&List, Fault> {
        self.get(index).as_list().ok_or_else(|| self.wrong_type(index, "a list"))
    }

    #[inline]
    pub fn map(&self, index: usize) -> Result<&Map, Fault> {
        self.get(index).as_map().ok_or_else(|| self.wrong_type(index, "a map"))
    }

    #[inline]
    pub fn take_list(&mut self, index: usize) -> Result<List, Fault> {
        let taken = self.arguments.get_mut(index).and_then(Value::as_list_mut).map(std::mem::take);
        taken.ok_or_else(|| self.wrong_type(index, "a list"))
    }

    #[inline]
    pub fn take_map(&mut self, index: usize) -> Result<Map, Fault> {
        let taken = self.arguments.get_mut(index).and_then(Value::as_map_mut).map(std::mem::take);
        taken.ok_or_else(|| self.wrong_type(index, "a map"))
    }

    /// Passes this call on to a function of the built-in library. A replacement for the library may
    /// declare `foreign` what is written in Slug here.
    pub fn forward_to(&self, module: &str, name: &str) -> Result<Step, Fault> {
        let module = self.machine.find_built_in(module)?;
        let (cell, arguments) = (module.export(name)?, self.arguments.to_vec());
        let loading = self.machine.load(module)?;
        Ok(loading.then(move |call, _| Ok(Step::call(cell.get(call.machine)?, arguments))))
    }

    /// Where relative paths start.
    pub fn root(&self) -> &Path {
        self.machine.project.root()
    }

    /// The run's one value of this type, such as a cache or a table of [`Handles`](super::Handles).
    pub fn state<T: Default + 'static>(&self) -> Rc<T> {
        self.machine.host_state.get()
    }

    /// Has the scheduler watch a non-blocking source, for [`Step::ready`](super::Step::ready).
    pub fn watch(&self, source: &mut impl mio::event::Source) -> std::io::Result<Watch> {
        self.machine.tasks.watch(source)
    }

    /// Wakes whoever waits for a source, as when it has been closed.
    pub fn wake(&self, watch: Watch) {
        self.machine.tasks.wake_watchers(watch);
    }

    /// Whether the caller can see a name. For a `Control` function only.
    pub fn is_defined(&self, name: &str) -> bool {
        let (locals, opened) = self.machine.noted_scope.take().unwrap_or_default();
        let holds_it = |map| crate::ops::index::scope_key(map, Value::symbol(name)).is_some();
        locals.iter().any(|local| &**local == name)
            || opened.iter().any(holds_it)
            || self.caller().is_some_and(|module| module.binds(name))
            || crate::builtins::function(name).is_some()
    }

    /// The module whose source holds the call. For a `Control` function only.
    pub(crate) fn caller(&self) -> Option<&'static Module> {
        let program = &self.machine.program;
        self.stack?.activations().find_map(|frame| {
            let site = program.site_at(frame.address).or(program.tail_site(frame.tail_site));
            Some(site?.module)
        })
    }
}
