//! Reading the arguments of a call.

use std::rc::Rc;
use std::time::{Duration, Instant};

use slug_runtime::host::{Call, Handles};
use slug_runtime::{List, Value};

use super::Outcome;

/// Every tag lets `nil` through, so each function must say what it means.
pub(crate) trait Arguments {
    fn string_or_nil(&self, index: usize) -> Outcome<Option<&str>>;
    /// A count or a position, less any fraction; `nil` or a negative one is 0.
    fn size(&self, index: usize) -> Outcome<usize>;
    fn take_list_or_empty(&mut self, index: usize) -> Outcome<List>;
    /// Milliseconds; `None` for `nil`, 0 or less.
    fn duration(&self, index: usize) -> Outcome<Option<Duration>>;
    /// The time at which a [`duration`](Self::duration) from now is over.
    fn deadline(&self, index: usize) -> Outcome<Option<Instant>> {
        Ok(self.duration(index)?.map(|timeout| Instant::now() + timeout))
    }
    /// What an open handle stands for. `expected` reads like `an open file`.
    fn resource<T: 'static>(&self, index: usize, expected: &str) -> Outcome<Rc<T>>;
}

impl Arguments for Call<'_> {
    fn string_or_nil(&self, index: usize) -> Outcome<Option<&str>> {
        if self.get(index).is_nil() { Ok(None) } else { self.string(index).map(Some) }
    }

    fn size(&self, index: usize) -> Outcome<usize> {
        let size = match self.get(index).as_integer() {
            Some(size) => size,
            None if self.get(index).is_nil() => 0,
            None => self.number(index)?.whole_part(),
        };
        Ok(size.max(0).try_into().unwrap_or(usize::MAX))
    }

    fn take_list_or_empty(&mut self, index: usize) -> Outcome<List> {
        if self.get(index).is_nil() { Ok(List::new()) } else { self.take_list(index) }
    }

    fn duration(&self, index: usize) -> Outcome<Option<Duration>> {
        // As good as for ever, and still safe to add to an `Instant`.
        const CENTURY: f64 = 100.0 * 365.0 * 86_400.0;
        if self.get(index).is_nil() {
            return Ok(None);
        }
        let seconds = self.number(index)?.to_f64() / 1000.0;
        Ok((seconds > 0.0).then(|| Duration::from_secs_f64(seconds.min(CENTURY))))
    }

    fn resource<T: 'static>(&self, index: usize, expected: &str) -> Outcome<Rc<T>> {
        let resource = self.state::<Handles>().get(self.integer(index)?);
        resource.ok_or_else(|| self.wrong_value(index, &format!("the handle of {expected}")))
    }
}

/// Converts the first argument, a string, and keeps `nil`.
pub(crate) fn map_string<T: Into<Value>>(
    call: &Call,
    f: impl FnOnce(&str) -> Outcome<T>,
) -> Outcome {
    Ok(call.string_or_nil(0)?.map(f).transpose()?.into())
}
