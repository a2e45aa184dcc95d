//! What a `DIMENSION` measures, worked out from its points as `dxf_dim()` does.

use lyon_geom::{Transform, Vector};

use super::record::Record;

const IS_X_ORDINATE: u32 = 64;

/// A length or an angle in degrees, after `transform`; `None` for an unknown type.
pub fn measure(record: Record, transform: &Transform<f64>) -> Option<f64> {
    let point = |code| transform.transform_point(record.point(code));
    let bearing = |direction: Vector<f64>| direction.x.atan2(direction.y).to_degrees();
    let span = point(14) - point(13);
    Some(match record.number(70) as u32 & 7 {
        0 => {
            let (sin, cos) = record.number(50).to_radians().sin_cos();
            (span.x * cos + span.y * sin).abs()
        }
        1 => span.length(),
        2 => (bearing(point(10) - point(15)) - bearing(span)).abs(),
        3 | 4 => point(10).distance_to(point(15)),
        5 => (bearing(point(13) - point(15)) - bearing(point(14) - point(15))).rem_euclid(360.0),
        6 if record.has_flag(IS_X_ORDINATE) => point(13).x,
        6 => point(13).y,
        _ => return None,
    })
}
