//! What host functions keep between calls.

use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// One value of each type.
#[derive(Default)]
pub(crate) struct HostState(RefCell<FxHashMap<TypeId, Rc<dyn Any>>>);

impl HostState {
    pub(crate) fn get<T: Default + 'static>(&self) -> Rc<T> {
        let mut states = self.0.borrow_mut();
        let state = states.entry(TypeId::of::<T>()).or_insert_with(|| Rc::new(T::default()));
        state.clone().downcast().expect("each entry has the type of its key")
    }
}

/// The files, sockets and the like that a program knows by number. No number is used twice.
#[derive(Default)]
pub struct Handles {
    open: RefCell<FxHashMap<i64, Rc<dyn Any>>>,
    issued: Cell<i64>,
}

impl Handles {
    pub fn insert<T: 'static>(&self, resource: T) -> i64 {
        self.issued.set(self.issued.get() + 1);
        self.open.borrow_mut().insert(self.issued.get(), Rc::new(resource));
        self.issued.get()
    }

    /// `None` if the handle is closed, or stands for another type of thing.
    pub fn get<T: 'static>(&self, handle: i64) -> Option<Rc<T>> {
        self.open.borrow().get(&handle)?.clone().downcast().ok()
    }

    pub fn remove<T: 'static>(&self, handle: i64) -> Option<Rc<T>> {
        self.get(handle).inspect(|_| drop(self.open.borrow_mut().remove(&handle)))
    }
}
