use scadkit_geometry::{Settings, Split};
use scadkit_model::Sandbox;
use scadkit_model::node::{Node, Op};

use crate::tree::*;

fn bodies(root: &Node, split: Split) -> Vec<(String, f64)> {
    let scene = build_in(&Sandbox::default(), root, Settings { split, ..Settings::default() });
    assert_eq!(scene.metadata.assembly, split == Split::ByColor);
    scene
        .meshes()
        .map(|(part, mesh)| (part.name.clone(), (mesh.volume() * 1e6).round() / 1e6))
        .collect()
}

fn named(bodies: &[(&str, f64)]) -> Vec<(String, f64)> {
    bodies.iter().map(|&(name, volume)| (name.to_owned(), volume)).collect()
}

#[test]
fn the_outer_colour_wins() {
    assert_eq!(solid(&painted(RED, painted(BLUE, cube(1.0)))).palette(), [RED]);
}

#[test]
fn a_cut_has_the_colour_of_its_cutter_or_else_of_the_base() {
    let cut = |cutter| solid(&node(Op::Difference, [painted(RED, cube(2.0)), cutter]));
    let corner = || block([1.0; 3], [3.0; 3]);
    assert_close(area_in(&cut(painted(BLUE, corner())), Some(BLUE)), 3.0);
    assert_close(area_in(&cut(corner()), Some(RED)), 24.0);
}

#[test]
fn the_later_of_two_faces_in_one_plane_shows() {
    let plate = || painted(RED, block([0.0; 3], [10.0, 10.0, 2.0]));
    let inlay = || painted(BLUE, block([1.0, 4.0, 1.0], [3.0, 7.0, 2.0]));
    assert_close(area_in(&solid(&node(Op::Union, [plate(), inlay()])), Some(BLUE)), 6.0);
    assert_close(area_in(&solid(&node(Op::Union, [inlay(), plate()])), Some(BLUE)), 0.0);
}

#[test]
fn the_later_colour_shows_on_slanted_faces_too() {
    let turn = glam::DAffine3::from_axis_angle(glam::DVec3::new(0.6, 0.0, 0.8), 1.0);
    let plate = painted(RED, placed(turn, block([0.0; 3], [10.0, 10.0, 2.0])));
    let inlay = painted(BLUE, placed(turn, block([1.0, 4.0, 1.0], [3.0, 7.0, 2.0])));
    assert_close(area_in(&solid(&node(Op::Union, [plate, inlay])), Some(BLUE)), 6.0);
}

#[test]
fn hulls_and_sums_keep_their_colour() {
    for op in [Op::Hull, Op::Minkowski] {
        let operands = [cube(1.0), painted(RED, shifted([2.0; 3], cube(1.0)))];
        assert_eq!(solid(&node(op, operands)).palette(), [RED]);
    }
}

#[test]
fn flat_colours_cover_each_other_and_survive_extrusion() {
    let badge = || {
        node(
            Op::Union,
            [painted(RED, square(4.0)), painted(BLUE, shifted([1.0, 1.0, 0.0], square(1.0)))],
        )
    };
    let flat = scene(&badge());
    let drawing = flat.drawings().next().unwrap().1;
    assert_eq!(
        drawing.regions().map(|region| region.color).collect::<Vec<_>>(),
        [Some(RED), Some(BLUE)]
    );
    assert_eq!(drawing.area(), 16.0);
    let mesh = solid(&extruded(3.0, badge()));
    assert_close(mesh.area(), 80.0);
    assert_close(area_in(&mesh, Some(BLUE)), 2.0);
    assert_eq!(
        bodies(&extruded(3.0, badge()), Split::ByColor),
        named(&[("#FF0000", 45.0), ("#0000FF", 3.0)])
    );
}

#[test]
fn bodies_by_colour_do_not_overlap() {
    let strokes = [
        painted(RED, cube(4.0)),
        painted(BLUE, block([1.0; 3], [3.0; 3])),
        painted(RED, block([2.0; 3], [3.0; 3])),
        shifted([9.0; 3], cube(1.0)),
    ];
    let whole = node(Op::Union, strokes);
    assert_eq!(
        bodies(&whole, Split::ByColor),
        named(&[("#FF0000", 57.0), ("#0000FF", 7.0), ("uncoloured", 1.0)])
    );

    let lower_half = [("#FF0000", 28.0), ("#0000FF", 4.0)];
    let cut = node(Op::Difference, [whole.clone(), block([-1.0, -1.0, 2.0], [20.0; 3])]);
    assert_eq!(bodies(&cut, Split::ByColor), named(&lower_half));
    let clipped = node(Op::Intersection, [block([0.0; 3], [4.0, 4.0, 2.0]), whole]);
    assert_eq!(bodies(&clipped, Split::ByColor), named(&lower_half));
}

#[test]
fn top_level_statements_stay_whole() {
    let root = node(Op::Group, [cube(2.0), cube(0.0), cube(1.0)]);
    assert_eq!(bodies(&root, Split::TopLevel), named(&[("part", 8.0), ("part 2", 1.0)]));
}
