//! Every operation, compared with exact arithmetic from an independent library.

use std::num::NonZeroU64;

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive, Zero};
use slug_dec64::{Dec64, Error};

fn exact(n: Dec64) -> BigDecimal {
    BigDecimal::new(n.coefficient().into(), (-n.exponent()).into())
}

fn fits(n: &BigDecimal) -> bool {
    let (coefficient, _) = n.normalized().into_bigint_and_exponent();
    coefficient.to_i64().is_some_and(|c| (-(1 << 55)..1 << 55).contains(&c))
}

fn to_digits(n: &BigDecimal, digits: u64) -> BigDecimal {
    let rounded = n.with_precision_round(NonZeroU64::new(digits).unwrap(), RoundingMode::HalfEven);
    if rounded.fractional_digit_count() > 127 {
        return n.with_scale_round(127, RoundingMode::HalfEven);
    }
    rounded
}

fn in_range(n: BigDecimal) -> Result<BigDecimal, Error> {
    let bound = |coefficient: i64| BigDecimal::new(coefficient.into(), -127);
    if n > bound((1 << 55) - 1) || n < bound(-(1 << 55)) { Err(Error::Overflow) } else { Ok(n) }
}

fn nearest(n: BigDecimal) -> Result<BigDecimal, Error> {
    let long = to_digits(&n, 17);
    let (coefficient, _) = long.as_bigint_and_exponent();
    let long_fits = coefficient.to_i64().is_some_and(|c| (-(1 << 55)..1 << 55).contains(&c));
    in_range(if long_fits { long } else { to_digits(&n, 16) })
}

fn random(rng: &mut fastrand::Rng) -> Dec64 {
    let coefficient = match rng.u8(0..5) {
        0 => rng.i64(-20..20),
        1 => (1 << 55) - rng.i64(1..20),
        2 => -(1 << 55) + rng.i64(0..20),
        3 => 5 * 10_i64.pow(rng.u32(0..16)),
        _ => rng.i64(..) >> rng.u32(8..60),
    };
    let exponent = match rng.u8(0..4) {
        0 => 0,
        1 => rng.i32(-4..=0),
        2 => rng.i32(-25..25),
        _ => rng.i32(-127..=127),
    };
    Dec64::new(coefficient.into(), exponent).unwrap()
}

fn for_pairs(count: usize, check: impl Fn(Dec64, Dec64)) {
    let mut rng = fastrand::Rng::with_seed(64);
    for _ in 0..count {
        check(random(&mut rng), random(&mut rng));
    }
}

#[test]
fn sums_and_products_round_half_to_even() {
    for_pairs(8000, |a, b| {
        assert_eq!(a.checked_add(b).map(exact), nearest(exact(a) + exact(b)), "{a} + {b}");
        assert_eq!(a.checked_sub(b).map(exact), nearest(exact(a) - exact(b)), "{a} - {b}");
        assert_eq!(a.checked_mul(b).map(exact), nearest(exact(a) * exact(b)), "{a} * {b}");
    });
}

#[test]
fn quotients_are_exact_or_have_sixteen_digits() {
    for_pairs(3000, |a, b| {
        if exact(b).is_zero() {
            assert_eq!(a.checked_div(b), Err(Error::DivisionByZero));
            assert_eq!(a.checked_rem(b), Err(Error::DivisionByZero));
            return;
        }
        let quotient = exact(a) / exact(b);
        let expected = in_range(to_digits(&quotient, if fits(&quotient) { 17 } else { 16 }));
        assert_eq!(a.checked_div(b).map(exact), expected, "{a} / {b}");
        assert_eq!(a.checked_rem(b).map(exact), Ok(exact(a) % exact(b)), "{a} % {b}");
    });
}

#[test]
fn order_equality_and_text_agree() {
    for_pairs(8000, |a, b| {
        assert_eq!(a.cmp(&b), exact(a).cmp(&exact(b)), "{a} <> {b}");
        assert_eq!(a == b, exact(a) == exact(b), "{a} == {b}");
        assert_eq!(a.to_string().parse::<BigDecimal>().unwrap(), exact(a));
        assert_eq!(Dec64::parse(&a.to_string()), Ok(a));
        let long = exact(a) * exact(b) * exact(a);
        assert_eq!(Dec64::parse(&long.to_string()).map(exact), nearest(long));
    });
}

#[test]
fn rounding_and_roots_agree() {
    for_pairs(1000, |a, _| {
        assert_eq!(exact(a.floor()), exact(a).with_scale_round(0, RoundingMode::Floor));
        let whole = exact(a).with_scale_round(0, RoundingMode::Down);
        assert_eq!(BigDecimal::from(a.whole_part()), whole.clamp(i64::MIN.into(), i64::MAX.into()));
        assert_eq!(exact(a.ceil()), exact(a).with_scale_round(0, RoundingMode::Ceiling));
        assert_eq!(exact(a.round(2)), exact(a).with_scale_round(2, RoundingMode::HalfEven));
        assert_eq!(a.sqrt().map(exact), exact(a).sqrt().map(|root| to_digits(&root, 16)), "{a}");
    });
}

#[test]
fn display_is_plain_between_the_stated_bounds() {
    for (text, shown) in [
        ("1e-15", "0.000000000000001"),
        ("9e-16", "9e-16"),
        ("9.9e20", "990000000000000000000"),
        ("10e20", "1e21"),
        ("-1.50", "-1.5"),
        ("0xFFFFFFFFFFFFFFFF", "18446744073709552000"),
        ("1e140", "1e140"),
    ] {
        assert_eq!(Dec64::parse(text).unwrap().to_string(), shown);
    }
    for text in ["", "-", ".", "1e", "0x", "1 ", "1.2.3", "--1", "é"] {
        assert_eq!(Dec64::parse(text), Err(Error::Malformed), "{text:?}");
    }
}
