//! `rands`, which gives OpenSCAD's numbers for a seed.

use crate::builtins::{Builtin, Call, Function};
use crate::context::EvalResult;
use crate::value::Value;

pub(super) const BUILTINS: &[Builtin<Function>] = &[Builtin {
    name: "rands",
    parameters: "min, max, count, [seed]",
    doc: "A vector of random numbers. Without a seed, it continues the sequence of the last call.",
    body: Function::Plain(rands),
}];

fn rands(call: &mut Call, given: &mut [Value]) -> EvalResult {
    let Some([min, max, count]) = call.numbers(given) else { return Ok(Value::UNDEF) };
    let mut finite = |number: f64, instead: f64| {
        call.convert(&number.into(), "finite numbers", Value::as_finite).unwrap_or(instead)
    };
    let (min, max) = (finite(min, -f64::MAX / 2.0), finite(max, f64::MAX / 2.0));
    let (min, max, count) = (min.min(max), min.max(max), finite(count.abs(), 1.0) as usize);
    if let Some(seed) = given.get(3) {
        let Some(seed) = call.convert(seed, "a number", Value::as_number) else {
            return Ok(Value::UNDEF);
        };
        call.cx.random.seed(whole_seed(seed));
    } else {
        call.cx.taint.observed |= call.cx.taint.random;
    }
    call.cx.check_length(call.site, count)?;
    if min == max {
        // Nothing is drawn, so no recording sees it, but no call without a seed counts as pure.
        if given.len() < 4 {
            call.cx.side_effects += 1;
            call.cx.mark_volatile(call.site);
        }
        return Ok(Value::list(std::iter::repeat_n(min.into(), count)));
    }
    Ok(Value::list(call.cx.random.draw(count).map(|share| (share * (max - min) + min).into())))
}

/// The seed as a fraction modulo 2³¹ - 1, which is how Python hashes numbers in 32 bits.
fn whole_seed(seed: f64) -> u32 {
    const MODULUS: u64 = (1 << 31) - 1;
    let magnitude = if seed.is_infinite() {
        314_159
    } else if seed.is_nan() {
        0
    } else {
        let (exponent, fraction) =
            ((seed.abs().to_bits() >> 52) as i64, seed.to_bits() % (1 << 52));
        let mantissa = if exponent == 0 { fraction << 1 } else { fraction | 1 << 52 };
        // Two to the power of 31 leaves a remainder of one.
        ((mantissa % MODULUS) << (exponent - 1075).rem_euclid(31)) % MODULUS
    } as u32;
    if seed < 0.0 { magnitude.wrapping_neg() } else { magnitude }
}
