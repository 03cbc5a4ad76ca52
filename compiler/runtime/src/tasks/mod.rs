//! Tasks, nurseries and channels, on one thread.
//!
//! A task that is not running is a [`Stack`](crate::machine::Stack), and either stands in the ready
//! queue or has left a [`Waiter`](task::Waiter) with each thing that could wake it. Waking it by one
//! withdraws it from the others.

mod channel;
mod nursery;
mod pool;
mod queue;
mod reactor;
mod scheduler;
mod select;
mod task;

pub(crate) use channel::{CHANNEL_MODULE, Channel, channel_schema};
pub use reactor::Watch;
pub(crate) use scheduler::{Scheduler, Turn, Wait, Wake};
pub(crate) use task::Loading;
