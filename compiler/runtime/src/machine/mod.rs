//! The machine that runs flattened continuation-passing form.

pub(crate) mod arguments;
mod driver;
mod execute;
#[allow(unsafe_code)]
mod frame;
mod operations;
mod requests;
mod unwind;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use slug_passes::{Compiler, cps};
use slug_syntax::{Name, Source};

use self::driver::Pause;
pub(crate) use self::frame::Stack;
use crate::code::Program;
use crate::host::{HostState, Registry, Step};
use crate::modules::{Module, Modules, Project};
use crate::report::{Failure, Uncaught};
use crate::tasks::{Scheduler, Turn, Wait};
use crate::value::Value;
use crate::{interrupt, output};

/// Calls and rounds of a loop in one time slice: a tenth of a millisecond or so.
const SLICE: u32 = 10_000;
/// Output that a long computation has printed shows after at most this many slices.
const SLICES_PER_FLUSH: u32 = 200;

pub struct Machine {
    pub(crate) project: Rc<Project>,
    /// The script's arguments.
    pub(crate) arguments: Vec<String>,
    pub(crate) modules: Modules,
    pub(crate) program: Program,
    pub(crate) tasks: Scheduler,
    pub(crate) host_state: HostState,
    /// The local names, and the maps opened by `{*}`, around the coming call of `isDefined`.
    pub(crate) noted_scope: Cell<Option<(&'static [Name], Vec<Value>)>>,
    /// Room for the operands of a `select`, kept from one to the next.
    select_operands: RefCell<Vec<Value>>,
    fuel: Cell<u32>,
}

impl Machine {
    pub fn new(project: Rc<Project>, arguments: Vec<String>, registry: Registry) -> Machine {
        Machine {
            modules: Modules::new(Compiler::new(project.clone()), registry),
            project,
            arguments,
            program: Program::default(),
            tasks: Scheduler::new(),
            host_state: HostState::default(),
            noted_scope: Cell::new(None),
            select_operands: RefCell::default(),
            fuel: Cell::new(SLICE),
        }
    }

    /// Compiles a script and runs it, with all its tasks, to the end.
    pub fn run_script(&self, source: Rc<Source>) -> Result<(), Failure> {
        let code = self.modules.compiler.compile_script(&source);
        let code = code.map_err(|diagnostics| Failure::Rejected(source.clone(), diagnostics))?;
        self.run_entry(self.modules.add(&Project::module_name(&source), source, code))
    }

    /// Runs verified modules, given with their names. The first is the script.
    pub fn run_compiled(
        &self,
        modules: Vec<(Name, Rc<Source>, cps::Module)>,
    ) -> Result<(), Failure> {
        let add =
            |(name, source, code): (Name, _, _)| self.modules.add_by_name(&name, source, code);
        let added: Vec<_> = modules.into_iter().map(add).collect();
        added.first().map_or(Ok(()), |entry| self.run_entry(entry))
    }

    /// Runs one input of an interactive session, and gives its value. Its top-level names stay bound
    /// for the next input. Its tasks get one turn now, and go on while later inputs run.
    pub fn evaluate(&self, source: Rc<Source>) -> Result<Value, Failure> {
        let session = &self.modules.session;
        let code = self.modules.compiler.compile_input(&source, &session.bound());
        let code = code.map_err(|diagnostics| Failure::Rejected(source.clone(), diagnostics))?;
        let module = self.modules.add_input(source, code);
        let give_turn = |value| Step::sleep(Duration::ZERO).then(|_, _| Ok(Step::done(value)));
        let outcome = self.run_main(module, give_turn);
        session.keep_opened(module, self);
        outcome
    }

    /// The names that earlier inputs have bound, in alphabetical order.
    pub fn session_names(&self) -> Vec<Name> {
        self.modules.session.bound().into_iter().map(|it| it.name).collect()
    }

    /// The value of one of [`Machine::session_names`], and its doc comments.
    pub fn session_binding(&self, name: &str) -> Option<(Value, Option<String>)> {
        let cell = self.modules.session.bound_cell(name)?;
        Some((cell.get(self).ok()?, cell.doc()))
    }

    fn run_entry(&self, module: &'static Module) -> Result<(), Failure> {
        self.modules.set_entry(module);
        self.run_main(module, |_| Step::wait(Wait::Nursery { cancel: false })).map(drop)
    }

    /// Runs a module's body as the main task, and then `last` with its value.
    fn run_main(&self, module: &'static Module, last: fn(Value) -> Step) -> Result<Value, Failure> {
        let body = Step::done(Value::NIL).then(move |call, _| call.machine.run_body(module));
        self.tasks.start_main(body.then(move |_, value| Ok(last(value))));
        let outcome = self.run_tasks();
        output::flush();
        outcome
    }

    fn run_tasks(&self) -> Result<Value, Failure> {
        let mut slices = 0_u32;
        loop {
            if interrupt::take() {
                self.tasks.abandon_all();
                return Err(Failure::Interrupted);
            }
            let (mut stack, wake) = match self.tasks.next_turn() {
                Turn::Run(stack, wake) => (stack, wake),
                Turn::Idle => continue,
                Turn::Deadlock => {
                    self.tasks.raise_in_main(crate::report::deadlock(self));
                    continue;
                }
            };
            self.fuel.set(SLICE);
            match self.drive(&mut stack, wake) {
                Pause::Waiting => self.tasks.suspend(stack),
                Pause::SliceOver => {
                    self.tasks.requeue(stack);
                    slices = slices.wrapping_add(1);
                    if slices.is_multiple_of(SLICES_PER_FLUSH) {
                        output::flush();
                    }
                }
                Pause::Ended(outcome) if self.tasks.is_main_running() => {
                    let uncaught = |raised| Failure::Uncaught(Uncaught::new(self, &raised));
                    return outcome.map_err(uncaught);
                }
                Pause::Ended(outcome) => self.tasks.finish(outcome),
                Pause::Exit(status) => return Err(Failure::Exit(status)),
            }
        }
    }
}
