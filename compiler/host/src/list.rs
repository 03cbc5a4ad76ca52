//! `slug.list`.

use std::cmp::Ordering;
use std::mem;
use std::ops::Range;

use slug_runtime::host::HostFunction::{self, Control, Plain};
use slug_runtime::host::{Call, Step};
use slug_runtime::{Dec64, Fault, List, Value, View};

use crate::string::characters;
use crate::support::{Arguments, Outcome, fitting};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "sortWithComparator" => Control(sort_with_comparator),
        "sort" => Plain(sort),
        "flatten" => Plain(flatten),
        "indexOf" => Plain(index_of),
        "shuffle" => Plain(shuffle),
        "asList" => Plain(|call| Ok(characters(call.string_or_nil(0)?.unwrap_or_default()).into())),
        _ => return None,
    })
}

fn items(call: &mut Call) -> Outcome<Vec<Value>> {
    Ok(call.take_list_or_empty(0)?.iter().cloned().collect())
}

fn sort(call: &mut Call) -> Outcome {
    let mut items = items(call)?;
    if let Some(integers) = items.iter().map(Value::as_integer).collect::<Option<Vec<_>>>().as_mut()
    {
        integers.sort_unstable();
        return Ok(integers.iter().map(|&integer| Value::from(integer)).collect());
    }
    if let Some([a, b]) = items.array_windows().find(|[a, b]| a.compare(b).is_none()) {
        let (a, b) = (a.describe(), b.describe());
        return Err(Fault::type_error(format!(
            "`sort` cannot compare {a} with {b} in `lst`; `sortWithComparator` takes any order"
        )));
    }
    items.sort_by(|a, b| a.compare(b).unwrap_or(Ordering::Equal));
    Ok(items.into_iter().collect())
}

fn sort_with_comparator(call: &mut Call) -> Outcome<Step> {
    let source = items(call)?;
    let merged = Vec::with_capacity(source.len());
    let mut sort =
        MergeSort { comparator: call.take(1), source, merged, width: 1, left: 0..0, right: 0..0 };
    sort.next_runs();
    Ok(Box::new(sort).advance())
}

/// A bottom-up merge sort that stops at each comparison, since the comparator runs on the machine.
struct MergeSort {
    comparator: Value,
    /// Sorted in runs of `width` items.
    source: Vec<Value>,
    width: usize,
    merged: Vec<Value>,
    /// What is left of the two runs being merged.
    left: Range<usize>,
    right: Range<usize>,
}

impl MergeSort {
    fn advance(mut self: Box<Self>) -> Step {
        while self.left.is_empty() || self.right.is_empty() {
            for index in self.left.clone().chain(self.right.clone()) {
                self.merged.push(self.source[index].take());
            }
            if self.merged.len() == self.source.len() {
                self.width *= 2;
                if self.width >= self.merged.len() {
                    return Step::done(self.merged.into_iter().collect::<Value>());
                }
                mem::swap(&mut self.source, &mut self.merged);
                self.merged.clear();
            }
            self.next_runs();
        }
        // The later item goes first, so that a comparator which only tells "less" is stable too.
        let pair = [self.right.start, self.left.start].map(|index| self.source[index].clone());
        Step::call(self.comparator.clone(), pair.into()).then(|_, verdict| {
            let run = if is_less(&verdict)? { &mut self.right } else { &mut self.left };
            let index = run.start;
            run.start += 1;
            self.merged.push(self.source[index].take());
            Ok(self.advance())
        })
    }

    fn next_runs(&mut self) {
        let boundary = |runs: usize| (self.merged.len() + runs * self.width).min(self.source.len());
        (self.left, self.right) = (boundary(0)..boundary(1), boundary(1)..boundary(2));
    }
}

fn is_less(verdict: &Value) -> Outcome<bool> {
    match verdict.view() {
        View::Number(order) => Ok(order < Dec64::ZERO),
        View::Bool(less) => Ok(less),
        _ => Err(Fault::type_error(format!(
            "`sortWithComparator` needs a number from `comparator`, not {}",
            verdict.describe()
        ))),
    }
}

fn flatten(call: &mut Call) -> Outcome {
    let lists = call.take_list_or_empty(0)?;
    fitting(lists.iter().map(|item| item.as_list().map_or(1, List::len)).sum())?;
    let mut flat = List::new();
    for item in lists.iter() {
        match item.as_list() {
            Some(inner) => flat.extend(inner.iter().cloned()),
            None => flat.push(item.clone()),
        }
    }
    Ok(flat.into())
}

fn index_of(call: &mut Call) -> Outcome {
    let list = call.take_list_or_empty(0)?;
    let found = (call.size(2)?..list.len()).find(|&index| list.get(index) == Some(call.get(1)));
    Ok(found.map_or((-1).into(), Value::from))
}

fn shuffle(call: &mut Call) -> Outcome {
    let mut items = items(call)?;
    fastrand::shuffle(&mut items);
    Ok(items.into_iter().collect())
}
