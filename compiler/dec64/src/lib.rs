//! DEC64: a 56-bit signed coefficient times a power of ten, in one word.
//!
//! Every number has one representation, so equality and hashing are those of the word. An integer
//! that fits the coefficient has exponent 0, which lets the machine add two with one instruction.
//! Any other number has no trailing zeros that the exponent could take.

mod arithmetic;
mod text;

use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Dec64(i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Overflow,
    DivisionByZero,
    Malformed,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Error::Overflow => "the number is too large",
            Error::DivisionByZero => "division by zero",
            Error::Malformed => "not a number",
        })
    }
}

impl std::error::Error for Error {}

const MAX_COEFFICIENT: i64 = (1 << 55) - 1;
const MIN_COEFFICIENT: i64 = -(1 << 55);
const MAX_EXPONENT: i32 = 127;
const MIN_EXPONENT: i32 = -127;

const POWERS: [i128; 39] = {
    let mut powers = [1; 39];
    let mut i = 1;
    while i < powers.len() {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

#[inline(always)]
fn fits(coefficient: i128) -> bool {
    (MIN_COEFFICIENT.into()..=MAX_COEFFICIENT.into()).contains(&coefficient)
}

fn digits(n: i128) -> i32 {
    // 1233 / 4096 is just under log10(2), so this is the count or one less.
    let estimate = ((128 - n.unsigned_abs().leading_zeros() as usize) * 1233) >> 12;
    estimate as i32 + i32::from(n.unsigned_abs() >= POWERS[estimate] as u128)
}

/// Drops the last `count` digits, rounding half to even.
fn drop_digits(n: i128, count: i32) -> i128 {
    let Some(&power) = POWERS.get(count as usize) else { return 0 };
    let quotient = n / power;
    let remainder = (n - quotient * power).abs();
    let away = match remainder.cmp(&(power - remainder)) {
        Ordering::Less => false,
        Ordering::Equal => quotient & 1 != 0,
        Ordering::Greater => true,
    };
    quotient + if away { n.signum() } else { 0 }
}

impl Dec64 {
    pub const ZERO: Dec64 = Dec64(0);

    /// The number nearest to `coefficient × 10^exponent`.
    #[inline(always)]
    pub fn new(coefficient: i128, exponent: i32) -> Result<Dec64, Error> {
        let exact = i64::try_from(coefficient).ok().and_then(|it| Dec64::exactly(it, exponent));
        exact.map_or_else(|| Dec64::rounded(coefficient, exponent), Ok)
    }

    /// The quick case of [`Dec64::new`], which needs no rounding.
    #[inline(always)]
    fn exactly(mut coefficient: i64, mut exponent: i32) -> Option<Dec64> {
        if !fits(coefficient.into()) || !(MIN_EXPONENT..=0).contains(&exponent) {
            return None;
        }
        while exponent < 0 && coefficient % 10 == 0 {
            coefficient /= 10;
            exponent += 1;
        }
        Some(Dec64::pack(coefficient, exponent))
    }

    #[inline(never)]
    fn rounded(exact: i128, exponent: i32) -> Result<Dec64, Error> {
        let mut dropped = (digits(exact) - 17).max(MIN_EXPONENT.saturating_sub(exponent)).max(0);
        let mut coefficient = drop_digits(exact, dropped);
        if !fits(coefficient) {
            dropped += 1;
            coefficient = drop_digits(exact, dropped);
        }
        if coefficient == 0 {
            return Ok(Dec64::ZERO);
        }
        let (mut coefficient, mut exponent) =
            (coefficient as i64, exponent.saturating_add(dropped));
        while coefficient % 10 == 0 && exponent < MAX_EXPONENT {
            coefficient /= 10;
            exponent += 1;
        }
        let padded = |zeros: i32| {
            let padded = i128::from(coefficient).checked_mul(*POWERS.get(zeros as usize)?)?;
            fits(padded).then_some(padded as i64)
        };
        match padded(exponent) {
            Some(integer) => Ok(Dec64::pack(integer, 0)),
            None if exponent <= MAX_EXPONENT => Ok(Dec64::pack(coefficient, exponent)),
            None => padded(exponent - MAX_EXPONENT)
                .map(|coefficient| Dec64::pack(coefficient, MAX_EXPONENT))
                .ok_or(Error::Overflow),
        }
    }

    #[inline]
    fn pack(coefficient: i64, exponent: i32) -> Dec64 {
        Dec64(coefficient << 8 | i64::from(exponent as u8))
    }

    #[inline]
    pub fn coefficient(self) -> i64 {
        self.0 >> 8
    }

    #[inline]
    pub fn exponent(self) -> i32 {
        (self.0 as i8).into()
    }

    /// The coefficient in the high 56 bits, and the exponent in the low 8.
    #[inline]
    pub fn to_bits(self) -> i64 {
        self.0
    }

    /// The inverse of [`Dec64::to_bits`], for words that came from it.
    #[inline]
    pub fn from_bits(bits: i64) -> Dec64 {
        Dec64(bits)
    }

    pub fn is_integer(self) -> bool {
        self.exponent() >= 0
    }

    /// `None` for a fraction, or an integer too large.
    pub fn to_i128(self) -> Option<i128> {
        POWERS.get(usize::try_from(self.exponent()).ok()?)?.checked_mul(self.coefficient().into())
    }

    /// `None` for a fraction, or an integer too large.
    pub fn to_i64(self) -> Option<i64> {
        self.to_i128()?.try_into().ok()
    }
}

impl From<i64> for Dec64 {
    #[inline]
    fn from(n: i64) -> Dec64 {
        Dec64::new(n.into(), 0).expect("19 digits are far from overflow")
    }
}

impl Ord for Dec64 {
    #[inline(always)]
    fn cmp(&self, other: &Dec64) -> Ordering {
        if let Some((left, right, _)) = arithmetic::align_narrowly(*self, *other) {
            return left.cmp(&right);
        }
        let (left, right, _) = arithmetic::align(*self, *other);
        left.cmp(&right)
    }
}

impl PartialOrd for Dec64 {
    fn partial_cmp(&self, other: &Dec64) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Dec64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
