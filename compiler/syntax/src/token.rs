//! Tokens.

use crate::Span;
use crate::ast::{BinaryOp, PrefixOp};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    /// Whether a line break stands between this token and the one before.
    pub starts_line: bool,
    /// A closing bracket that the source lacks, put in so that parsing can go on.
    pub invented: bool,
    pub span: Span,
    /// For an opening bracket the index of its partner; for a literal the index of its value.
    pub link: u32,
}

impl Token {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, starts_line: false, invented: false, span, link: 0 }
    }
}

macro_rules! kinds {
    (
        keywords { $($keyword:ident = $word:literal,)* }
        punctuation { $($mark:ident = $text:literal,)* }
    ) => {
        /// Words that are keywords only in some places, such as `let` and `copy`, are names here.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            Name,
            Number,
            Bytes,
            /// A whole string, or the last text of an interpolated one.
            String,
            /// The text of a string up to a `{{`.
            StringPiece,
            OpenInsert,
            CloseInsert,
            /// Text that the lexer has reported.
            Error,
            End,
            $($keyword,)*
            $($mark,)*
        }

        impl Kind {
            pub fn of_word(word: &str) -> Self {
                match word {
                    $($word => Self::$keyword,)*
                    _ => Self::Name,
                }
            }

            pub fn of_punctuation(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$mark),)*
                    _ => None,
                }
            }

            /// Whether this is a name, a reserved word or `_`.
            pub fn is_word(self) -> bool {
                matches!(self, Self::Name $(| Self::$keyword)*)
            }

            /// The spelling, for a kind that has only one.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$keyword => $word,)*
                    $(Self::$mark => $text,)*
                    Self::OpenInsert => "{{",
                    Self::CloseInsert => "}}",
                    _ => "",
                }
            }
        }
    };
}

kinds! {
    keywords {
        Nil = "nil", True = "true", False = "false", Fn = "fn", Val = "val", Var = "var",
        If = "if", Else = "else", Match = "match", Return = "return", Recur = "recur",
        Throw = "throw", Defer = "defer", Struct = "struct", Foreign = "foreign",
        Nursery = "nursery", Spawn = "spawn", Select = "select", Underscore = "_",
    }
    punctuation {
        OpenParen = "(", CloseParen = ")", OpenSquare = "[", CloseSquare = "]",
        OpenBrace = "{", CloseBrace = "}",
        Comma = ",", Semicolon = ";", Colon = ":", Dot = ".", DotQuestion = ".?", Ellipsis = "...",
        At = "@", Dollar = "$", Assign = "=", Arrow = "=>", Trail = "/>",
        Question = "?", Coalesce = "??", NotImplemented = "???",
        Plus = "+", Minus = "-", Star = "*", Slash = "/", Percent = "%",
        Append = ":+", Prepend = "+:", Bang = "!", Tilde = "~",
        Ampersand = "&", Pipe = "|", Caret = "^", ShiftLeft = "<<", ShiftRight = ">>",
        Equal = "==", NotEqual = "!=", Less = "<", LessEqual = "<=", Greater = ">",
        GreaterEqual = ">=", And = "&&", Or = "||",
        // Not Slug, but people write them, and the report says what to write instead.
        PipeArrow = "|>", ThinArrow = "->",
    }
}

impl Kind {
    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Self> {
        match self {
            Self::OpenParen => Some(Self::CloseParen),
            Self::OpenSquare => Some(Self::CloseSquare),
            Self::OpenBrace => Some(Self::CloseBrace),
            Self::OpenInsert => Some(Self::CloseInsert),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseSquare | Self::CloseBrace | Self::CloseInsert)
    }

    pub fn is_literal(self) -> bool {
        use Kind::*;
        matches!(self, Nil | True | False | Number | Bytes | String)
    }

    pub fn starts_expression(self) -> bool {
        use Kind::*;
        match self {
            Else | Defer | Foreign | Underscore => false,
            OpenParen | OpenSquare | OpenBrace | Colon | Dollar | NotImplemented => true,
            StringPiece | Error => true,
            _ => self.is_word() || self.is_literal() || self.prefix_op().is_some(),
        }
    }

    /// Whether a line that starts with this goes on with the expression of the line before.
    pub fn continues_line(self) -> bool {
        match self {
            Self::Caret => false,
            Self::Trail | Self::Dot | Self::DotQuestion | Self::Question => true,
            _ => self.binary_op().is_some(),
        }
    }

    pub fn prefix_op(self) -> Option<PrefixOp> {
        match self {
            Self::Minus => Some(PrefixOp::Neg),
            Self::Bang => Some(PrefixOp::Not),
            Self::Tilde => Some(PrefixOp::BitNot),
            _ => None,
        }
    }

    pub fn binary_op(self) -> Option<BinaryOp> {
        Some(match self {
            Self::Coalesce => BinaryOp::Coalesce,
            Self::Or => BinaryOp::Or,
            Self::And => BinaryOp::And,
            Self::Equal => BinaryOp::Eq,
            Self::NotEqual => BinaryOp::Ne,
            Self::Less => BinaryOp::Lt,
            Self::LessEqual => BinaryOp::Le,
            Self::Greater => BinaryOp::Gt,
            Self::GreaterEqual => BinaryOp::Ge,
            Self::Pipe => BinaryOp::BitOr,
            Self::Caret => BinaryOp::BitXor,
            Self::Ampersand => BinaryOp::BitAnd,
            Self::ShiftLeft => BinaryOp::Shl,
            Self::ShiftRight => BinaryOp::Shr,
            Self::Plus => BinaryOp::Add,
            Self::Minus => BinaryOp::Sub,
            Self::Star => BinaryOp::Mul,
            Self::Slash => BinaryOp::Div,
            Self::Percent => BinaryOp::Rem,
            Self::Prepend => BinaryOp::Prepend,
            Self::Append => BinaryOp::Append,
            _ => return None,
        })
    }
}
