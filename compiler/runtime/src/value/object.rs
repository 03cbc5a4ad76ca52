//! Objects: Rust data inside a value, for tasks, channels and the machine's own records.

use std::any::TypeId;

use super::{Kind, Value};

#[repr(C)]
pub(super) struct Header {
    count: u32,
    type_id: TypeId,
    free: unsafe fn(*mut Header),
}

#[repr(C)]
struct Object<T> {
    header: Header,
    data: T,
}

/// # Safety
/// The object has no owner.
pub(super) unsafe fn free(header: *mut Header) {
    // SAFETY: the function was chosen for this object's type.
    unsafe { ((*header).free)(header) }
}

unsafe fn free_as<T>(header: *mut Header) {
    // SAFETY: `new_object` boxed an `Object<T>`, which starts with its header.
    drop(unsafe { Box::from_raw(header.cast::<Object<T>>()) });
}

impl Value {
    pub(crate) fn new_object<T: 'static>(kind: Kind, data: T) -> Value {
        assert!(kind >= Kind::Task);
        let header = Header { count: 1, type_id: TypeId::of::<T>(), free: free_as::<T> };
        // SAFETY: the kind is an object's, and the box is new.
        unsafe { Value::counted(kind, 0, Box::into_raw(Box::new(Object { header, data }))) }
    }

    #[inline(always)]
    pub(crate) fn object<T: 'static>(&self) -> Option<&T> {
        let object = self.storage::<Object<T>>();
        // SAFETY: these kinds point to a live header, whose type id tells what follows it.
        unsafe {
            let is_match = self.kind() >= Kind::Task
                && (*object.cast::<Header>()).type_id == TypeId::of::<T>();
            is_match.then(|| &(*object).data)
        }
    }
}
