//! The questions that choose between rules which start alike. Each takes a bounded look, or walks
//! the tokens of one depth once, so that parsing stays linear.

use crate::place::Place;
use crate::token::Kind;

impl Place<'_> {
    /// Whether this operator belongs to the expression before it.
    pub(super) fn continues(self) -> bool {
        self.on_same_line() || self.kind().continues_line() && !self.starts_negative_arm()
    }

    pub(super) fn starts_negative_arm(self) -> bool {
        self.context.arms
            && self.is(Kind::Minus)
            && self.next().is(Kind::Number)
            && matches!(self.next().next().kind(), Kind::Arrow | Kind::Comma | Kind::If)
            && self.next().next().on_same_line()
    }

    /// The list of an exact map pattern ends at `|}`.
    pub(super) fn ends_list(self) -> bool {
        self.is_last() || self.is(Kind::Pipe) && self.next().is(Kind::CloseBrace)
    }

    pub(super) fn ends_item(self) -> bool {
        self.is(Kind::Comma) || self.ends_list()
    }

    pub(super) fn starts_symbol(self) -> bool {
        let next = self.next();
        self.is(Kind::Colon)
            && next.touches_previous()
            && (next.kind().is_word() || next.is(Kind::String))
    }

    /// How many tokens the literal, symbol or negative number that starts here has.
    pub(super) fn constant_length(self) -> Option<usize> {
        match self.kind() {
            kind if kind.is_literal() => Some(1),
            Kind::Minus if self.next().is(Kind::Number) => Some(2),
            _ => self.starts_symbol().then_some(2),
        }
    }

    /// Whether `let` is a keyword here: a pattern follows it, where an operator would follow a name.
    pub(super) fn starts_let(self) -> bool {
        let next = self.next();
        self.is_name("let")
            && !next.token().starts_line
            && match next.kind() {
                Kind::OpenSquare | Kind::OpenBrace => next.over().is(Kind::Assign),
                Kind::Caret | Kind::Minus | Kind::Colon => next.next().next().is(Kind::Assign),
                Kind::Name => !next.starts_copy(),
                kind => kind == Kind::Underscore || kind.is_literal(),
            }
    }

    pub(super) fn starts_binding(self) -> bool {
        matches!(self.kind(), Kind::Val | Kind::Var) || self.starts_let()
    }

    pub(super) fn starts_copy(self) -> bool {
        self.is_name("copy") && self.next().follows(Kind::OpenBrace)
    }

    pub(super) fn starts_try(self) -> bool {
        let brace = self.next();
        self.is_name("try")
            && brace.is(Kind::OpenBrace)
            && (brace.on_same_line() && self.context.structs || brace.over().is_name("catch"))
    }

    pub(super) fn starts_import(self) -> bool {
        self.is_name("import") && self.next().follows(Kind::Name) && !self.next().starts_copy()
    }

    /// `fn name`, perhaps after `nursery` and its limit.
    pub(super) fn starts_named_function(self) -> bool {
        let ends_limit =
            |place: &Self| matches!(place.kind(), Kind::Fn | Kind::OpenBrace | Kind::Nursery);
        let function = match self.kind() {
            Kind::Nursery => self.next().siblings().find(ends_limit),
            _ => Some(self),
        };
        function.is_some_and(|place| place.is(Kind::Fn) && place.next().is(Kind::Name))
    }

    /// After `=>`, a `{` opens a block unless a key and `:` come next.
    pub(super) fn starts_arm_block(self) -> bool {
        let key = self.next();
        let colon = match key.kind() {
            Kind::OpenSquare => key.over(),
            Kind::StringPiece => {
                key.siblings().find(|place| place.is(Kind::String)).map_or(key, Self::next)
            }
            kind if kind.is_word() => key.next(),
            _ if key.constant_length() == Some(2) => key.next().next(),
            kind if kind.is_literal() => key.next(),
            _ => return self.is(Kind::OpenBrace),
        };
        // In `{ return :ok }`, and in `{ x` with `:ok }` on the next line, the colon starts a symbol.
        let takes_operand = matches!(key.kind(), Kind::Return | Kind::Throw | Kind::Match);
        let is_symbol = colon.starts_symbol()
            && (colon.token().starts_line || takes_operand && !colon.touches_previous());
        self.is(Kind::OpenBrace) && (!colon.is(Kind::Colon) || is_symbol)
    }

    /// After `match`: whether these braces hold its arms, and not a map that is its subject.
    pub(super) fn holds_arms(self) -> bool {
        let is_arrow = |place: Self| matches!(place.kind(), Kind::Arrow | Kind::ThinArrow);
        self.is(Kind::OpenBrace)
            && match self.next().is_last() {
                true => !self.over().follows(Kind::OpenBrace),
                false => self.next().siblings().any(is_arrow),
            }
    }

    /// After `defer`: whether `onsuccess` is a keyword, and not the start of the deferred expression.
    pub(super) fn starts_onsuccess(self) -> bool {
        let next = self.next();
        let is_applied = next.touches_previous() && !next.is(Kind::OpenBrace);
        self.is_name("onsuccess") && next.starts_deferred() && !is_applied
    }

    /// After `defer`: whether `onerror` is a keyword, and not a function that is called.
    pub(super) fn starts_onerror(self) -> bool {
        let next = self.next();
        self.is_name("onerror")
            && match next.kind() {
                Kind::OpenParen => next.over().starts_deferred(),
                kind => matches!(kind, Kind::OpenBrace | Kind::Match) && next.on_same_line(),
            }
    }

    fn starts_deferred(self) -> bool {
        self.is(Kind::OpenBrace) || self.kind().starts_expression() && self.on_same_line()
    }
}
