use glam::{DAffine3, DVec3};
use scadkit_model::Sandbox;
use scadkit_model::node::{Node, Op};

use crate::tree::*;

#[track_caller]
fn assert_measures(root: &Node, volume: f64, area: f64) {
    let mesh = solid(root);
    assert_close(mesh.volume(), volume);
    assert_close(mesh.area(), area);
}

#[test]
fn overlapping_cubes() {
    let pair = || [cube(2.0), block([1.0; 3], [3.0; 3])];
    assert_measures(&node(Op::Union, pair()), 15.0, 42.0);
    assert_measures(&node(Op::Difference, pair()), 7.0, 24.0);
    assert_measures(&node(Op::Intersection, pair()), 1.0, 6.0);
}

#[test]
fn one_solid_inside_the_other() {
    let pair = || [cube(3.0), block([1.0; 3], [2.0; 3])];
    assert_measures(&node(Op::Union, pair()), 27.0, 54.0);
    assert_measures(&node(Op::Difference, pair()), 26.0, 60.0);
    assert_measures(&node(Op::Intersection, pair()), 1.0, 6.0);
    assert!(scene(&node(Op::Difference, pair().into_iter().rev())).parts.is_empty());
}

#[test]
fn faces_that_meet_but_for_rounding_leave_no_crack_and_no_skin() {
    let lid = block([0.5, 0.5, 0.1 + 0.2], [1.5, 1.5, 1.3]);
    assert_measures(&node(Op::Union, [block([0.0; 3], [2.0, 2.0, 0.3]), lid]), 2.2, 14.4);
    let pocket = block([0.5, 0.5, 0.1], [1.5, 1.5, 0.3]);
    let plate = block([0.0; 3], [2.0, 2.0, 0.1 + 0.2]);
    assert_measures(&node(Op::Difference, [plate, pocket]), 1.0, 11.2);
}

#[test]
fn slanted_faces_that_coincide_leave_no_crack_and_no_skin() {
    for step in 1..20 {
        let turn = DAffine3::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), f64::from(step) * 0.3);
        let base = || placed(turn, block([0.0; 3], [3.0, 3.0, 1.0]));
        let peg = |bottom| placed(turn, block([1.0, 1.0, bottom], [2.0, 2.0, bottom + 0.5]));
        assert_measures(&node(Op::Union, [base(), peg(1.0)]), 9.5, 32.0);
        assert_measures(&node(Op::Difference, [base(), peg(0.5)]), 8.5, 32.0);
        assert!(scene(&node(Op::Intersection, [base(), peg(1.0)])).parts.is_empty());
    }
}

/// Where the top of one box meets the bottom of the other, no direction leads out of both.
#[test]
fn a_cutter_with_opposite_faces_in_one_plane_leaves_no_skin() {
    for step in 0..20 {
        let turn = DAffine3::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), f64::from(step) * 0.3);
        let turned = |min, max| placed(turn, block(min, max));
        let beams = [turned([0.0; 3], [3.0, 1.0, 1.0]), turned([1.0, -1.0, 1.0], [2.0, 2.0, 2.0])];
        let pair = [turned([0.0, 0.0, 1.0], [1.0, 1.0, 2.0]), node(Op::Union, beams)];
        assert!(scene(&node(Op::Intersection, pair)).parts.is_empty());
    }
}

#[test]
fn rotated_boxes_of_one_height_fuse_where_they_share_part_of_a_side() {
    for degrees in 1..90 {
        let turn = DAffine3::from_rotation_z(f64::from(degrees).to_radians());
        let pair = [block([0.0; 3], [6.0, 2.0, 1.0]), block([1.0, 2.0, 0.0], [4.0, 8.0, 1.0])];
        assert_measures(&node(Op::Union, pair.map(|it| placed(turn, it))), 30.0, 88.0);
    }
}

#[test]
fn a_solid_without_itself_is_nothing() {
    assert!(scene(&node(Op::Difference, [sphere(3.0, 24), sphere(3.0, 24)])).parts.is_empty());
}

#[test]
fn a_grid_of_pockets_and_holes() {
    // A four-sided cylinder of radius 1 has the cross-section 2 and the perimeter 4 √2.
    for (bottom, depth) in [(-1.0, 3.0), (2.0, 1.0)] {
        let at = |cell: u32| {
            [f64::from(cell % 20) * 3.0 + 1.5, f64::from(cell / 20) * 3.0 + 1.5, bottom]
        };
        let cutters = (0..400).map(|cell| shifted(at(cell), cylinder(5.0, [1.0; 2], 4)));
        let plate =
            node(Op::Difference, [block([0.0; 3], [60.0, 60.0, 3.0])].into_iter().chain(cutters));
        let openings = if depth == 3.0 { 400.0 * 4.0 } else { 0.0 };
        let area = 7920.0 - openings + 400.0 * depth * 32_f64.sqrt();
        assert_measures(&plate, 10800.0 - 800.0 * depth, area);
    }
}

#[test]
fn countersunk_holes_in_a_wall() {
    // The cone's cross-section grows from 2 to 8 within the wall's upper unit.
    let hole = || {
        node(
            Op::Union,
            [
                shifted([0.0, 0.0, -1.0], cylinder(5.0, [1.0; 2], 4)),
                shifted([0.0, 0.0, 2.0], cylinder(2.0, [1.0, 3.0], 4)),
            ],
        )
    };
    let holes = (0..5).map(|at| shifted([4.0 + 7.0 * f64::from(at), 4.0, 0.0], hole()));
    let plate = node(Op::Difference, [block([0.0; 3], [36.0, 8.0, 3.0])].into_iter().chain(holes));
    let wall = placed(DAffine3::from_cols(DVec3::Y, DVec3::Z, DVec3::X, DVec3::ZERO), plate);
    assert_close(solid(&wall).volume(), 864.0 - 5.0 * (4.0 + 14.0 / 3.0));
}

#[test]
fn a_lattice_of_bars() {
    let bar = |cell: usize| {
        let corner =
            DVec3::from([cell / 3 % 4, cell / 12 % 4, cell / 48].map(|at| at as f64 * 3.0));
        let end = corner + 1.0 + 3.0 * DVec3::AXES[cell % 3];
        (end.max_element() <= 10.0)
            .then(|| node(Op::Hull, [corner, end - 1.0].map(|at| shifted(at.into(), cube(1.0)))))
    };
    // 64 joints, and 144 bars of length 2 between them.
    assert_measures(&node(Op::Union, (0..192).filter_map(bar)), 352.0, 64.0 * 6.0 + 144.0 * 6.0);
}

#[test]
fn mirrored_solids_face_outward() {
    let mirrored = placed(DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0)), cube(2.0));
    assert_measures(
        &node(Op::Union, [mirrored, block([-1.0, 1.0, 1.0], [1.0, 3.0, 3.0])]),
        15.0,
        42.0,
    );
}

#[test]
fn a_solid_scaled_flat_counts_only_in_a_hull() {
    let flat = || placed(DAffine3::from_scale(DVec3::new(1.0, 1.0, 0.0)), cube(1.0));
    assert!(scene(&flat()).parts.is_empty());
    assert!(scene(&node(Op::Hull, [flat()])).parts.is_empty());
    assert_measures(&node(Op::Hull, [flat(), shifted([0.0, 0.0, 3.0], cube(1.0))]), 4.0, 18.0);
}

#[test]
fn a_hull_takes_the_corners_of_any_faces() {
    let corner = |at: u32| [0, 1, 2].map(|axis| f64::from(at >> axis & 1));
    let points: Vec<_> = (0..8).map(corner).chain([[9.0; 3]]).collect();
    let faces = |faces| node(Op::Polyhedron { points: points.clone(), faces }, []);
    let loose = faces(vec![vec![0, 3, 5, 6, 1], vec![2, 4, 7]]);
    assert_measures(&node(Op::Hull, [loose]), 1.0, 6.0);
    let floor = shifted([0.0, 0.0, -3.0], faces(vec![vec![0, 1, 3, 2]]));
    assert_measures(&node(Op::Hull, [floor, cube(1.0)]), 4.0, 18.0);
}

#[test]
fn empty_children_count_but_background_ones_do_not() {
    let empty = || node(Op::Union, []);
    assert!(scene(&node(Op::Intersection, [cube(2.0), empty()])).parts.is_empty());
    assert!(scene(&node(Op::Difference, [empty(), cube(2.0)])).parts.is_empty());
    assert_measures(
        &node(Op::Difference, [node(Op::Background, [cube(3.0)]), cube(2.0)]),
        8.0,
        24.0,
    );
    assert_measures(&node(Op::Minkowski, [cube(0.0), cube(2.0)]), 8.0, 24.0);
}

#[test]
fn the_first_child_of_each_level_decides_the_dimension() {
    let sandbox = Sandbox::default();
    let flat_group = node(Op::Union, [square(1.0), shifted([5.0; 3], cube(1.0))]);
    let scene = build_in(&sandbox, &node(Op::Union, [cube(2.0), flat_group]), Default::default());
    assert_close(scene.meshes().next().unwrap().1.volume(), 8.0);
    let said = messages(&sandbox);
    assert!(
        said.len() == 2 && said[0].starts_with("a 2D") && said[1].starts_with("a 3D"),
        "{said:?}"
    );
}

#[test]
fn a_flat_shape_falls_back_into_the_plane_after_each_turn() {
    let tilt = |child| placed(DAffine3::from_rotation_x(60_f64.to_radians()), child);
    assert_close(scene(&tilt(tilt(square(2.0)))).drawings().next().unwrap().1.area(), 1.0);
}

#[test]
fn automatic_axes_of_resize_follow_the_largest_size() {
    let resize = node(
        Op::Resize { size: [4.0, 6.0, 0.0], auto: [true; 3] },
        [block([0.0; 3], [1.0, 3.0, 1.0])],
    );
    assert_eq!(solid(&resize).bounds().unwrap().size(), [4.0, 6.0, 2.0]);
}

#[test]
fn shadows_and_sections_of_a_union() {
    let area = |cut| {
        let solids = [block([0.0, 0.0, -1.0], [2.0, 2.0, 1.0]), block([1.0; 3], [3.0; 3])];
        scene(&node(Op::Projection { cut }, solids)).drawings().next().unwrap().1.area()
    };
    assert_eq!([area(false), area(true)], [7.0, 4.0]);
}

/// The area of the regular polygon of radius one with so many `sides`.
fn unit_area(sides: u32) -> f64 {
    f64::from(sides) / 2.0 * (std::f64::consts::TAU / f64::from(sides)).sin()
}

#[test]
fn a_funnel_of_long_thin_triangles() {
    let hole = shifted([0.0, 0.0, 5.0], cylinder(10.0, [6.0; 2], 2000));
    let cones = [12.0, 10.0].map(|height| cylinder(height, [40.0, 0.0], 2000));
    let funnel = solid(&node(Op::Difference, cones.into_iter().chain([hole])));
    // The wall is 2 high on the axis, and thins out evenly to nothing at the rim.
    let within = |radius: f64| 2.0 * radius.powi(2) * (1.0 - 2.0 * radius / 120.0);
    assert_close(funnel.volume(), unit_area(2000) * (within(40.0) - within(6.0)));
}

#[test]
fn a_thin_rod_through_a_skew_one_with_very_many_facets() {
    let rod = |radius: f64, axis: DVec3| {
        let centered = shifted([0.0, 0.0, -25.0], cylinder(50.0, [radius; 2], 3000));
        placed(DAffine3::from_axis_angle(axis.normalize(), 1.0), centered)
    };
    let rods = || [rod(10.0, DVec3::new(1.0, 2.0, 0.5)), rod(4.0, DVec3::new(-2.0, 0.3, 1.0))];
    let [union, rest, common] =
        [Op::Union, Op::Difference, Op::Intersection].map(|op| solid(&node(op, rods())).volume());
    let [thick, thin] = [100.0, 16.0].map(|square| 50.0 * square * unit_area(3000));
    assert!((thin / 4.0..thin * 0.75).contains(&common), "{common}");
    assert_close(rest + common, thick);
    assert_close(union + common, thick + thin);
}
