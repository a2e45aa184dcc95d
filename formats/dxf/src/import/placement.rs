//! DXF's coordinate systems: those of flat entities, and those of inserted blocks.

use lyon_geom::euclid::default::{Transform3D, Vector3D};
use lyon_geom::euclid::{Angle, vec3};

use super::record::Record;

pub type Placement = Transform3D<f64>;

/// The direction that an entity is square to.
pub fn normal(record: Record) -> Vector3D<f64> {
    let normal = vec3(record.number(210), record.number(220), record.get(230).unwrap_or(1.0));
    normal.try_normalize().unwrap_or(vec3(0.0, 0.0, 1.0))
}

/// From the coordinates of a flat entity at `elevation` to those around it, by the reference's
/// "arbitrary axis algorithm". CAD programs mirror such an entity by turning its normal over.
pub fn object_space(record: Record, elevation: f64) -> Placement {
    let z = normal(record);
    let is_upright = z.x.abs().max(z.y.abs()) < 1.0 / 64.0;
    let x = if is_upright { vec3(0.0, 1.0, 0.0) } else { vec3(0.0, 0.0, 1.0) }.cross(z).normalize();
    frame([x, z.cross(x), z], z * elevation)
}

/// The placement that takes the three unit vectors to `axes`, and zero to `origin`.
pub fn frame(axes: [Vector3D<f64>; 3], origin: Vector3D<f64>) -> Placement {
    let [x, y, z] = axes.map(|axis| [axis.x, axis.y, axis.z, 0.0]);
    Placement::from_arrays([x, y, z, [origin.x, origin.y, origin.z, 1.0]])
}

/// From the coordinates of `block` to those around `insert`, for its copy in `column` and `row`.
pub fn of_copy(insert: Record, block: Record, column: u32, row: u32) -> Placement {
    let [x, y, z] = [41, 42, 43].map(|code| insert.get(code).unwrap_or(1.0));
    let step = vec3(f64::from(column) * insert.number(44), f64::from(row) * insert.number(45), 0.0);
    Placement::identity()
        .then_translate(-block.vector(10))
        .then_scale(x, y, z)
        .then_translate(step)
        .then(&lyon_geom::Transform::rotation(Angle::degrees(insert.number(50))).to_3d())
        .then_translate(insert.vector(10))
        .then(&object_space(insert, 0.0))
}
