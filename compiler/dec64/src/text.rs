//! Reading and writing numbers.

use std::fmt;

use crate::{Dec64, Error, POWERS};

/// More digits than this cannot change the rounding, except by not all being zero.
const KEPT_DIGITS: usize = 30;

impl Dec64 {
    /// Reads `42`, `-3.14`, `.5`, `6.022e23` or `0xFF`, with any number of digits.
    pub fn parse(text: &str) -> Result<Dec64, Error> {
        let (sign, text) = split_sign(text);
        match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
            Some(hex) => parse_decimal(sign, &hex_to_decimal(hex)?),
            None => parse_decimal(sign, text),
        }
    }

    /// The shortest decimal that identifies the float; `None` if it is not finite or is too large.
    pub fn from_f64(float: f64) -> Option<Dec64> {
        Dec64::parse(&format!("{float:e}")).ok()
    }

    pub fn to_f64(self) -> f64 {
        format!("{}e{}", self.coefficient(), self.exponent()).parse().expect("a well-formed float")
    }
}

fn split_sign(text: &str) -> (i32, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn digit(byte: u8, radix: u32) -> Result<u32, Error> {
    char::from(byte).to_digit(radix).ok_or(Error::Malformed)
}

fn parse_decimal(sign: i32, text: &str) -> Result<Dec64, Error> {
    let (mantissa, mut exponent) = match text.bytes().position(|byte| byte | 0x20 == b'e') {
        Some(at) => (&text[..at], parse_exponent(&text[at + 1..])?),
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.is_empty() && fraction.is_empty() {
        return Err(Error::Malformed);
    }
    exponent -= fraction.len() as i64;
    let (mut coefficient, mut inexact) = (0, false);
    for byte in whole.bytes().chain(fraction.bytes()) {
        let digit = digit(byte, 10)?;
        if coefficient < POWERS[KEPT_DIGITS] {
            coefficient = coefficient * 10 + i128::from(digit);
        } else {
            exponent += 1;
            inexact |= digit != 0;
        }
    }
    if inexact {
        coefficient = coefficient * 10 + 1;
        exponent -= 1;
    }
    Dec64::new(coefficient * i128::from(sign), exponent.clamp(-1000, 1000) as i32)
}

fn parse_exponent(text: &str) -> Result<i64, Error> {
    let (sign, digits) = split_sign(text);
    if digits.is_empty() {
        return Err(Error::Malformed);
    }
    let magnitude = digits
        .bytes()
        .try_fold(0, |sum: i64, byte| Ok((sum * 10 + i64::from(digit(byte, 10)?)).min(1 << 48)))?;
    Ok(magnitude * i64::from(sign))
}

fn hex_to_decimal(hex: &str) -> Result<String, Error> {
    if hex.is_empty() {
        return Err(Error::Malformed);
    }
    let mut reversed = vec![0];
    for byte in hex.bytes() {
        let mut carry = digit(byte, 16)?;
        for place in &mut reversed {
            carry += *place * 16;
            (*place, carry) = (carry % 10, carry / 10);
        }
        while carry > 0 {
            reversed.push(carry % 10);
            carry /= 10;
        }
        if reversed.len() > 150 {
            return Err(Error::Overflow);
        }
    }
    Ok(reversed.iter().rev().filter_map(|&place| char::from_digit(place, 10)).collect())
}

/// Plain from 1e-15 to below 1e21, otherwise like `6.022e23`; never with trailing zeros.
impl fmt::Display for Dec64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.exponent() == 0 {
            return write!(f, "{}", self.coefficient());
        }
        let sign = if self.coefficient() < 0 { "-" } else { "" };
        let all = self.coefficient().unsigned_abs().to_string();
        let whole_digits = all.len() as i32 + self.exponent();
        let digits = all.trim_end_matches('0');
        let places = whole_digits.unsigned_abs() as usize;
        match whole_digits {
            1..=21 if places >= digits.len() => write!(f, "{sign}{digits:0<places$}"),
            1..=21 => write!(f, "{sign}{}.{}", &digits[..places], &digits[places..]),
            -14..=0 => write!(f, "{sign}0.{:0<places$}{digits}", ""),
            _ => {
                let point = if digits.len() > 1 { "." } else { "" };
                write!(f, "{sign}{}{point}{}e{}", &digits[..1], &digits[1..], whole_digits - 1)
            }
        }
    }
}
