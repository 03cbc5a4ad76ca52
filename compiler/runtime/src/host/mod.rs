//! What a host function is written against.
//!
//! ```text
//! @export foreign trim = fn(@str str)       in lib/slug/string.slug
//!
//! fn trim(call: &mut Call) -> Result<Value, Fault> { Ok(call.string(0)?.trim().into()) }
//! ```
//!
//! The declaration gives the parameters, so names, defaults and tags are dealt with before the Rust
//! function runs. It gets one argument for each parameter, and a list for a variadic one.

mod call;
mod state;
mod step;

pub use call::Call;
pub use state::Handles;
pub(crate) use state::HostState;
pub use step::Step;
pub(crate) use step::{Action, Then};

pub use crate::tasks::Watch;
use crate::{Fault, Value};

#[derive(Clone, Copy)]
pub enum HostFunction {
    /// Gives its result at once. This is the quick kind.
    Plain(fn(&mut Call) -> Result<Value, Fault>),
    /// Like `Plain`, and gives its first argument with the part at its second replaced or removed. It
    /// does not look at that part, and fails only before it takes the first argument. In return, it
    /// gets an unshared first argument more often.
    Update(fn(&mut Call) -> Result<Value, Fault>),
    /// May wait, call back into Slug, or ask about its caller.
    Control(fn(&mut Call) -> Result<Step, Fault>),
}

impl HostFunction {
    #[inline(always)]
    pub(crate) fn immediate(self) -> Option<Immediate> {
        match self {
            HostFunction::Plain(function) | HostFunction::Update(function) => Some(function),
            HostFunction::Control(_) => None,
        }
    }
}

type Immediate = fn(&mut Call) -> Result<Value, Fault>;

/// Finds the host function of a module and a name.
pub type Registry = fn(module: &str, name: &str) -> Option<HostFunction>;
