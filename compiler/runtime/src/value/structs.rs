//! Structs and their schemas. A struct's head is its schema's identity, so that a struct pattern, or
//! a cached field, is one comparison.

use std::cell::{Cell, RefCell};

use super::{Kind, Value};
use crate::code::Parameter;

/// What all the schemas made by one `struct { … }` expression share.
pub(crate) struct Layout {
    pub(crate) name: String,
    pub(crate) fields: Vec<Parameter>,
    number: u64,
    schemas_made: Cell<u32>,
}

const LAYOUT_BITS: u32 = 24;

thread_local! {
    static LAYOUTS: RefCell<Vec<&'static Layout>> = const { RefCell::new(Vec::new()) };
}

impl Layout {
    pub(crate) fn register(name: String, fields: Vec<Parameter>) -> &'static Layout {
        LAYOUTS.with_borrow_mut(|layouts| {
            let number = layouts.len() as u64;
            let layout =
                Box::leak(Box::new(Layout { name, fields, number, schemas_made: Cell::new(0) }));
            layouts.push(layout);
            &*layout
        })
    }

    pub(crate) fn new_schema(&self) -> Schema {
        let serial = self.schemas_made.replace(self.schemas_made.get().wrapping_add(1));
        Schema(self.number | u64::from(serial) << LAYOUT_BITS)
    }

    pub(crate) fn position(&self, field: &Value) -> Option<usize> {
        self.fields.iter().position(|candidate| candidate.name.is_identical(field))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Schema(u64);

impl Schema {
    pub(crate) fn layout(self) -> &'static Layout {
        LAYOUTS.with_borrow(|layouts| layouts[self.0 as usize % (1 << LAYOUT_BITS)])
    }

    /// Takes the fields in the layout's order.
    #[inline(always)]
    pub(crate) fn instance(self, fields: impl ExactSizeIterator<Item = Value>) -> Value {
        Value::new_block(Kind::Struct, self.0, fields.len(), fields)
    }

    /// The head that each of its structs has.
    pub(crate) fn instance_head(self) -> u64 {
        self.instance(std::iter::empty()).head()
    }
}

impl From<Schema> for Value {
    fn from(schema: Schema) -> Value {
        Value::immediate(Kind::Schema, schema.0, 0)
    }
}

impl Value {
    #[inline(always)]
    pub(crate) fn as_schema(&self) -> Option<Schema> {
        (self.kind() == Kind::Schema).then_some(Schema(self.extra()))
    }

    /// The fields of a struct or a schema, as symbols, in order.
    pub fn field_names(&self) -> Option<impl Iterator<Item = &Value>> {
        let schema = self.as_schema().or_else(|| self.as_struct().map(Struct::schema_id))?;
        Some(schema.layout().fields.iter().map(|field| &field.name))
    }
}

#[derive(Clone)]
#[repr(transparent)]
pub struct Struct(pub(super) Value);

impl Struct {
    #[inline(always)]
    pub(crate) fn schema_id(&self) -> Schema {
        Schema(self.0.extra())
    }

    pub(super) fn schema(&self) -> Value {
        self.schema_id().into()
    }

    pub fn name(&self) -> &'static str {
        &self.schema_id().layout().name
    }

    /// The field that a symbol names.
    pub(crate) fn get(&self, field: &Value) -> Option<&Value> {
        self.0.slots().get(self.schema_id().layout().position(field)?)
    }

    /// Each field's symbol and value, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Value, &Value)> {
        self.schema_id().layout().fields.iter().map(|field| &field.name).zip(self.0.slots())
    }

    pub(crate) fn get_if_unique(&mut self, position: usize) -> Option<&mut Value> {
        self.0.is_unique().then(|| self.0.slots_mut().get_mut(position))?
    }

    #[inline(always)]
    pub(crate) fn fields_mut(&mut self) -> &mut [Value] {
        self.0.slots_mut()
    }
}
