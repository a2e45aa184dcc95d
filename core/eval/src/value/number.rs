//! Rounding numbers, for arithmetic and for print.

use std::fmt;

/// As `f64::floor`, which is a call into the C library on processors without an instruction for it.
#[inline(always)]
pub(crate) fn floor(number: f64) -> f64 {
    if number.abs() < 4e15 {
        let truncated = (number as i64 as f64).copysign(number);
        if truncated > number { truncated - 1.0 } else { truncated }
    } else {
        number
    }
}

/// Displays a number as `echo` and `str` do: to six significant digits.
pub(crate) struct Rounded(pub f64);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Rounded(number) = *self;
        if number.is_nan() {
            return f.write_str("nan");
        } else if number.is_infinite() {
            return number.fmt(f);
        } else if number.abs() < 1e6 && floor(number) == number {
            return (number as i32).fmt(f);
        }
        let magnitude = number.abs();
        // Rust rounds a tie to the even digit, OpenSCAD away from zero.
        let text =
            format!("{:.5e}", if is_tie(magnitude) { magnitude.next_up() } else { magnitude });
        let (mantissa, exponent) = text.split_once('e').ok_or(fmt::Error)?;
        let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
        let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
        let digits = mantissa.replace('.', "");
        let sign = if number < 0.0 { "-" } else { "" };
        let whole = (exponent + 1).max(0) as usize;
        match exponent {
            -5..0 => write!(f, "{sign}0.{}{digits}", &"0000"[..(-1 - exponent) as usize]),
            0..6 if digits.len() <= whole => write!(f, "{sign}{digits:0<whole$}"),
            0..6 => write!(f, "{sign}{}.{}", &digits[..whole], &digits[whole..]),
            _ => write!(f, "{sign}{mantissa}e{exponent:+}"),
        }
    }
}

/// Whether it is exactly a seven-digit number that ends in 5.
fn is_tie(magnitude: f64) -> bool {
    // Ten halvings take any number past seven digits.
    let scaled = magnitude * 1024.0;
    floor(scaled) == scaled && format!("{magnitude:.30e}")[7..].starts_with(&format!("{:0<25}", 5))
}
