//! Each operation finds its result in 128 bits, exactly or near enough to round as the exact one
//! would, and then rounds once.

use crate::{Dec64, Error, MIN_EXPONENT, POWERS, digits, drop_digits, fits};

const QUOTIENT_DIGITS: i32 = 16;

/// Appends a digit that stands for whatever was cut off, so that a near tie is not taken for a tie.
fn with_sticky_digit(truncated: i128, remainder: i128) -> i128 {
    truncated * 10 + remainder.signum()
}

/// Both coefficients at one exponent, if each still fits a word, as those of everyday numbers do.
#[inline(always)]
pub(crate) fn align_narrowly(left: Dec64, right: Dec64) -> Option<(i64, i64, i32)> {
    let exponent = left.exponent().min(right.exponent());
    let scaled = |n: Dec64| {
        let power = *POWERS[..19].get((n.exponent() - exponent) as usize)? as i64;
        n.coefficient().checked_mul(power)
    };
    Some((scaled(left)?, scaled(right)?, exponent))
}

/// Both coefficients at one exponent. Where that takes too many digits, the far smaller number is
/// shortened in a way that changes neither their order nor their rounded sum.
#[inline(never)]
pub(crate) fn align(left: Dec64, right: Dec64) -> (i128, i128, i32) {
    if left.exponent() < right.exponent() {
        let (right, left, exponent) = align_descending(right, left);
        return (left, right, exponent);
    }
    align_descending(left, right)
}

fn align_descending(high: Dec64, low: Dec64) -> (i128, i128, i32) {
    let (big, small) = (i128::from(high.coefficient()), i128::from(low.coefficient()));
    let gap = high.exponent() - low.exponent();
    if gap <= 20 {
        return (big * POWERS[gap as usize], small, low.exponent());
    }
    if big == 0 {
        return (0, small, low.exponent());
    }
    let power = POWERS[(gap - 20).min(20) as usize];
    (big * POWERS[21], with_sticky_digit(small / power, small % power), high.exponent() - 21)
}

/// `left + right` if `sign` is 1, and `left - right` if it is -1.
#[inline(always)]
fn sum(left: Dec64, right: Dec64, sign: i64) -> Result<Dec64, Error> {
    let exact = align_narrowly(left, right).and_then(|(left, right, exponent)| {
        Dec64::exactly(left.checked_add(right.checked_mul(sign)?)?, exponent)
    });
    exact.map_or_else(|| wide_sum(left, right, sign.into()), Ok)
}

#[inline(never)]
fn wide_sum(left: Dec64, right: Dec64, sign: i128) -> Result<Dec64, Error> {
    let (left, right, exponent) = align(left, right);
    Dec64::new(left + sign * right, exponent)
}

impl Dec64 {
    #[inline(always)]
    pub fn checked_add(self, other: Dec64) -> Result<Dec64, Error> {
        sum(self, other, 1)
    }

    #[inline(always)]
    pub fn checked_sub(self, other: Dec64) -> Result<Dec64, Error> {
        sum(self, other, -1)
    }

    #[inline(always)]
    pub fn checked_mul(self, other: Dec64) -> Result<Dec64, Error> {
        let (left, right) = (self.coefficient(), other.coefficient());
        let exponent = self.exponent() + other.exponent();
        let exact = left.checked_mul(right).and_then(|product| Dec64::exactly(product, exponent));
        exact.map_or_else(|| Dec64::rounded(i128::from(left) * i128::from(right), exponent), Ok)
    }

    /// Exact when the quotient fits, and otherwise to 16 significant digits.
    pub fn checked_div(self, other: Dec64) -> Result<Dec64, Error> {
        let (dividend, divisor) = (self.coefficient(), other.coefficient());
        if divisor == 0 {
            return Err(Error::DivisionByZero);
        }
        let exponent = self.exponent() - other.exponent();
        // Halves, quarters, cents and the like need no wide division.
        if let Some(scaled) = dividend.checked_mul(100).filter(|scaled| scaled % divisor == 0)
            && fits((scaled / divisor).into())
            && exponent - 2 >= MIN_EXPONENT
        {
            return Dec64::new((scaled / divisor).into(), exponent - 2);
        }
        // At least 18 digits of the quotient, and a sticky one.
        let scale = 18 + digits(divisor.into()) - digits(dividend.into());
        let scaled = i128::from(dividend * divisor.signum()) * POWERS[scale as usize];
        let divisor = i128::from(divisor.abs());
        let quotient = scaled / divisor;
        let remainder = scaled - quotient * divisor;
        let (mut quotient, mut exponent) =
            (with_sticky_digit(quotient, remainder), exponent - scale - 1);
        while remainder == 0 && quotient != 0 && quotient % 10 == 0 {
            quotient /= 10;
            exponent += 1;
        }
        let surplus = if fits(quotient) { 0 } else { digits(quotient) - QUOTIENT_DIGITS };
        let dropped = surplus.max(MIN_EXPONENT - exponent);
        Dec64::new(drop_digits(quotient, dropped), exponent + dropped)
    }

    /// Always exact, with the sign of the dividend.
    pub fn checked_rem(self, other: Dec64) -> Result<Dec64, Error> {
        let (dividend, divisor) = (i128::from(self.coefficient()), i128::from(other.coefficient()));
        if divisor == 0 {
            return Err(Error::DivisionByZero);
        }
        let mut gap = self.exponent() - other.exponent();
        if gap < 0 {
            let divisor = divisor * POWERS[(-gap).min(20) as usize];
            return Dec64::new(dividend % divisor, self.exponent());
        }
        let mut remainder = dividend % divisor;
        while gap > 0 {
            remainder = remainder * POWERS[gap.min(20) as usize] % divisor;
            gap -= 20;
        }
        Dec64::new(remainder, other.exponent())
    }

    pub fn floor(self) -> Dec64 {
        match self.fraction_unit() {
            Some(unit) => self.coefficient().div_euclid(unit).into(),
            None => self,
        }
    }

    pub fn ceil(self) -> Dec64 {
        match self.fraction_unit() {
            Some(unit) => (-(-self.coefficient()).div_euclid(unit)).into(),
            None => self,
        }
    }

    /// Without its fraction, and brought into the range of an `i64`.
    pub fn whole_part(self) -> i64 {
        let (whole, furthest) =
            if self.coefficient() < 0 { (self.ceil(), i64::MIN) } else { (self.floor(), i64::MAX) };
        whole.to_i64().unwrap_or(furthest)
    }

    /// What the coefficient of a fraction must be divided by to leave its whole part.
    fn fraction_unit(self) -> Option<i64> {
        (!self.is_integer()).then(|| POWERS[(-self.exponent()).min(18) as usize] as i64)
    }

    /// To this many decimals, half to even.
    pub fn round(self, decimals: u32) -> Dec64 {
        let dropped = -self.exponent() - decimals.min(127) as i32;
        if dropped <= 0 {
            return self;
        }
        Dec64::new(drop_digits(self.coefficient().into(), dropped), self.exponent() + dropped)
            .expect("a rounded fraction is far from overflow")
    }

    /// To 16 significant digits; `None` for a negative number.
    pub fn sqrt(self) -> Option<Dec64> {
        let coefficient = i128::from(self.coefficient());
        if coefficient <= 0 {
            return (coefficient == 0).then_some(self);
        }
        let scale = 36 - digits(coefficient);
        let scale = scale + (self.exponent() - scale).rem_euclid(2);
        let scaled = coefficient * POWERS[scale as usize];
        let root = scaled.isqrt();
        let root = with_sticky_digit(root, scaled - root * root);
        let dropped = digits(root) - QUOTIENT_DIGITS;
        Dec64::new(drop_digits(root, dropped), (self.exponent() - scale) / 2 - 1 + dropped).ok()
    }

    pub fn checked_neg(self) -> Result<Dec64, Error> {
        Dec64::new(-i128::from(self.coefficient()), self.exponent())
    }
}
