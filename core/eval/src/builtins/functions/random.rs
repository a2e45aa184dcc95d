//! `rands`, which gives OpenSCAD's numbers for a seed.

use rand_mt::Mt;

use crate::builtins::{Builtin, Call, Function};
use crate::machine::Flow;
use crate::value::Value;

pub(super) const BUILTINS: &[Builtin<Function>] = &[Builtin {
    name: "rands",
    parameters: "min, max, count, [seed]",
    doc: "A vector of random numbers. Without a seed, it goes on from the last call.",
    body: Function::Plain(rands),
}];

/// A Mersenne Twister, set up when it is first needed.
#[derive(Default)]
pub(crate) struct Random(Option<Box<Mt>>);

impl Random {
    /// A number from 0 to just below 1, made of two draws as C++ libraries do.
    fn fraction(&mut self) -> f64 {
        const SPAN: f64 = (1_u64 << 32) as f64;
        let twister = self.0.get_or_insert_default();
        let (low, high) = (f64::from(twister.next_u32()), f64::from(twister.next_u32()));
        ((low + high * SPAN) / (SPAN * SPAN)).min(1.0_f64.next_down())
    }
}

fn rands(call: &mut Call, given: &mut [Value]) -> Flow {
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
        call.m.random.0 = Some(Box::new(Mt::new(whole_seed(seed))));
    }
    call.m.effects += 1;
    call.m.check_length(call.site, count)?;
    let random = &mut call.m.random;
    let draw = |_| if min == max { min } else { random.fraction() * (max - min) + min };
    Ok(Value::list((0..count).map(draw).map(Value::from)))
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
