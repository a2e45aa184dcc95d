//! Trigonometry in degrees.

use std::f64::consts::FRAC_1_SQRT_2;

/// The sine and cosine of `angle`: exact at multiples of 30° and 45°, and the same in each octant,
/// so that round shapes are exactly symmetric.
pub fn sin_cos_degrees(angle: f64) -> (f64, f64) {
    let turn = angle.abs() % 360.0;
    let quadrant = (turn / 90.0).floor();
    let rest = turn - 90.0 * quadrant;
    let (sin, cos) = if rest > 45.0 {
        let (cos, sin) = in_first_octant(90.0 - rest);
        (sin, cos)
    } else {
        in_first_octant(rest)
    };
    let (sin, cos) = match quadrant as u8 {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    };
    // Adding zero turns -0 into 0.
    (sin * angle.signum() + 0.0, cos + 0.0)
}

fn in_first_octant(angle: f64) -> (f64, f64) {
    match angle {
        30.0 => (0.5, 0.75_f64.sqrt()),
        45.0 => (FRAC_1_SQRT_2, FRAC_1_SQRT_2),
        _ => angle.to_radians().sin_cos(),
    }
}
