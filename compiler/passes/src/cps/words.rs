//! The word for each primitive, origin and type tag, as the dumps write it.

use super::{Comparison, Origin, Primitive, TypeTag};

/// Gives a type `name` and `named` from one table, so that the two cannot disagree.
macro_rules! words {
    ($type:ident { $($variant:ident $(($inner:path))? = $word:literal,)* }) => {
        impl $type {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant $(($inner))? => $word,)*
                }
            }

            pub(crate) fn named(word: &str) -> Option<Self> {
                match word {
                    $($word => Some(Self::$variant $(($inner))?),)*
                    _ => None,
                }
            }
        }
    };
}

words!(TypeTag {
    Num = "num",
    Str = "str",
    Bool = "bool",
    Sym = "sym",
    Bytes = "bytes",
    List = "list",
    Map = "map",
    Fn = "fn",
    Task = "task",
    Chan = "chan",
});

words!(Origin {
    Declared = "declared",
    Imported = "imported",
    Inner = "inner",
    Unbound = "unbound",
});

words!(Primitive {
    Add = "add",
    Subtract = "subtract",
    Multiply = "multiply",
    Divide = "divide",
    Remainder = "remainder",
    BitAnd = "bit-and",
    BitOr = "bit-or",
    BitXor = "bit-xor",
    ShiftLeft = "shift-left",
    ShiftRight = "shift-right",
    Negate = "negate",
    Complement = "complement",
    Not = "not",
    Truth = "truth",
    Compare(Comparison::Equal) = "equal",
    Compare(Comparison::NotEqual) = "not-equal",
    Compare(Comparison::Less) = "less",
    Compare(Comparison::LessOrEqual) = "less-or-equal",
    Compare(Comparison::Greater) = "greater",
    Compare(Comparison::GreaterOrEqual) = "greater-or-equal",
    Append = "append",
    Prepend = "prepend",
    Spread = "spread",
    Put = "put",
    Length = "length",
    Index = "index",
    IndexOrNil = "index-or-nil",
    HasField = "has-field",
    Slice = "slice",
    Item = "item",
    Rest = "rest",
    Without = "without",
    ScopeKey = "scope-key",
    ErrorMap = "error-map",
    ErrorValue = "error-value",
    SetCause = "set-cause",
    Spawn = "spawn",
    SpawnValue = "spawn-value",
    OpenNursery = "open-nursery",
    CloseNursery = "close-nursery",
});
