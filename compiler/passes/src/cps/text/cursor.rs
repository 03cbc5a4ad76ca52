//! Takes S-expressions apart, and says what was expected where one has the wrong shape.

use slug_syntax::{Name, Span};

use super::positions::{Places, Range};
use super::tree::{Kind, Node};
use super::{Outcome, damage};

/// What one item of a list can stand for.
pub(super) trait Read: Sized {
    fn read(item: Item) -> Outcome<Self>;
}

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    node: &'a Node<'a>,
    places: &'a Places,
}

/// What is left of a list.
pub(super) struct Items<'a> {
    list: Item<'a>,
    rest: &'a [Node<'a>],
}

/// Enough of a text to know it by, on one line.
pub(super) fn excerpt(text: &str) -> String {
    text.chars().take(30).flat_map(char::escape_debug).collect()
}

impl<'a> Item<'a> {
    pub fn new(node: &'a Node<'a>, places: &'a Places) -> Self {
        Item { node, places }
    }

    pub fn with_places(self, places: &'a Places) -> Self {
        Item { places, ..self }
    }

    pub fn at(self) -> usize {
        self.node.bytes.start
    }

    pub fn size(self) -> usize {
        self.node.bytes.len()
    }

    pub fn read<T: Read>(self) -> Outcome<T> {
        T::read(self)
    }

    pub fn word(self) -> Option<&'a str> {
        if let Kind::Word(word) = self.node.kind { Some(word) } else { None }
    }

    pub fn text(self) -> Option<&'a Name> {
        if let Kind::Text(text) = &self.node.kind { Some(text) } else { None }
    }

    /// The first word of a list.
    pub fn head(self) -> Option<&'a str> {
        let Kind::List(list) = &self.node.kind else { return None };
        Item { node: list.items.first()?, ..self }.word()
    }

    pub fn spans(self) -> impl Iterator<Item = Span> {
        let positions: &[Range] =
            if let Kind::List(list) = &self.node.kind { &list.positions } else { &[] };
        positions.iter().map(|range| self.places.span(range))
    }

    pub fn span(self) -> Span {
        self.spans().next().unwrap_or_default()
    }

    pub fn wrong<T>(self, wanted: &str) -> Outcome<T> {
        let found = match (&self.node.kind, self.head()) {
            (Kind::Word(word), _) => format!("`{}`", excerpt(word)),
            (Kind::Text(_), _) => "a string".into(),
            (Kind::List(_), Some(head)) => format!("`({} …)`", excerpt(head)),
            (Kind::List(_), None) => "a list".into(),
        };
        damage(self.at(), format!("expected {wanted}, and found {found}"))
    }

    /// Reads a list, all of which `read` must take.
    pub fn list<T>(
        self,
        wanted: &str,
        read: impl FnOnce(&mut Items<'a>) -> Outcome<T>,
    ) -> Outcome<T> {
        let Kind::List(list) = &self.node.kind else { return self.wrong(wanted) };
        let mut items = Items { list: self, rest: &list.items };
        let value = read(&mut items)?;
        items.peek().map_or(Ok(value), |extra| extra.wrong("`)`"))
    }

    /// Reads a list whose first word says what it is. `read` gives `None` for an unknown one.
    pub fn choice<T>(
        self,
        wanted: &str,
        read: impl FnOnce(&str, &mut Items<'a>) -> Outcome<Option<T>>,
    ) -> Outcome<T> {
        self.list(wanted, |items| {
            let Some(head) = self.head() else { return self.wrong(wanted) };
            items.next()?;
            read(head, items)?.map_or_else(|| self.wrong(wanted), Ok)
        })
    }

    /// Reads `(head …)`.
    pub fn form<T>(
        self,
        head: &str,
        read: impl FnOnce(&mut Items<'a>) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.head() != Some(head) {
            return self.wrong(&format!("`({head} …)`"));
        }
        self.choice(head, |_, items| read(items).map(Some))
    }
}

impl<'a> Items<'a> {
    pub fn peek(&self) -> Option<Item<'a>> {
        self.rest.first().map(|node| Item { node, ..self.list })
    }

    pub fn next_if(&mut self, is_wanted: impl FnOnce(Item) -> bool) -> Option<Item<'a>> {
        let item = self.peek().filter(|&item| is_wanted(item))?;
        self.rest = &self.rest[1..];
        Some(item)
    }

    pub fn next(&mut self) -> Outcome<Item<'a>> {
        if let Some(item) = self.next_if(|_| true) {
            return Ok(item);
        }
        let head = excerpt(self.list.head().unwrap_or_default());
        damage(self.list.at(), format!("`({head} …)` has too few items"))
    }

    pub fn one<T: Read>(&mut self) -> Outcome<T> {
        self.next()?.read()
    }

    /// The next item, unless the list has ended.
    pub fn maybe<T: Read>(&mut self) -> Outcome<Option<T>> {
        self.next_if(|_| true).map(Item::read).transpose()
    }

    pub fn many<T: Read>(&mut self, is_wanted: impl Fn(Item) -> bool) -> Outcome<Vec<T>> {
        std::iter::from_fn(|| self.next_if(&is_wanted)).map(Item::read).collect()
    }

    pub fn rest<T: Read>(&mut self) -> Outcome<Vec<T>> {
        self.many(|_| true)
    }

    /// Each of the `(head …)` lists that come next.
    pub fn each<T: Read>(&mut self, head: &str) -> Outcome<Vec<T>> {
        self.many(|item| item.head() == Some(head))
    }

    pub fn flag(&mut self, word: &str) -> bool {
        self.next_if(|item| item.word() == Some(word)).is_some()
    }

    /// The value in `(head value)`, if that comes next.
    pub fn field<T: Read>(&mut self, head: &str) -> Outcome<Option<T>> {
        let item = self.next_if(|item| item.head() == Some(head));
        item.map(|item| item.form(head, Items::one)).transpose()
    }

    /// Each of the next lists that has one of these heads, and then its number, as in `(cell c0 …)`.
    pub fn numbered<T>(
        &mut self,
        heads: &[&str],
        letter: char,
        read: impl Fn(Item, &mut Items) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut all = Vec::new();
        while let Some(item) = self.next_if(|it| it.head().is_some_and(|it| heads.contains(&it))) {
            let expected = format!("{letter}{}", all.len());
            all.push(item.choice(heads[0], |_, items| match items.next()? {
                number if number.word() == Some(&expected) => read(item, items).map(Some),
                number => number.wrong(&format!("`{expected}`")),
            })?);
        }
        Ok(all)
    }
}
