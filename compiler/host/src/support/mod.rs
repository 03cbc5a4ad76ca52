//! What several modules share.

mod arguments;
mod limit;
mod text;

pub(crate) use arguments::{Arguments, map_string};
pub(crate) use limit::{Text, TooLong, fitting, read_fitting, text_value};
use slug_runtime::{Fault, Value};
pub(crate) use text::{line_and_column, part, parts_around, without_byte_order_mark};

pub(crate) type Outcome<T = Value> = Result<T, Fault>;
