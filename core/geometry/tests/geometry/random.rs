//! Random trees, held against the kernel without any planning and against another kernel.

use csgrs::csg::CSG;
use glam::{DAffine3, DMat3, DVec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{MeshGL64, OpType};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use scadkit_model::node::{Node, Op};
use scadkit_model::scene::Mesh;

use crate::tree::*;

/// Sizes and places are multiples of `step`, so that faces often coincide.
fn trees(step: f64, depth: u32) -> impl Strategy<Value = Node> {
    let length =
        move |steps: std::ops::Range<i32>| steps.prop_map(move |steps| f64::from(steps) * step);
    let primitive = prop_oneof![
        4 => prop::array::uniform3(length(1..7)).prop_map(|size| block([0.0; 3], size)),
        2 => (length(1..7), length(1..4), 3..9_u32).prop_map(|(height, radius, count)| cylinder(height, [radius; 2], count)),
        1 => (length(1..5), length(1..4), length(0..3)).prop_map(|(height, low, high)| cylinder(height, [low, high], 6)),
        1 => (length(1..4), 4..9_u32).prop_map(|(radius, count)| sphere(radius, count)),
    ];
    primitive.prop_recursive(depth, 64, 3, move |tree| {
        let shift = || prop::array::uniform3(length(-2..3));
        let turn = prop_oneof![
            6 => Just(DMat3::IDENTITY),
            1 => Just(DMat3::from_cols(DVec3::Y, DVec3::Z, DVec3::X)),
            1 => Just(DMat3::from_cols(DVec3::Z, DVec3::Y, DVec3::X)),
            1 => Just(DMat3::from_rotation_z(30_f64.to_radians())),
            1 => Just(DMat3::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), 1.0)),
        ];
        let child = (tree.clone(), turn, shift(), 0..8).prop_map(|(tree, turn, shift, color)| {
            let tree = placed(DAffine3::from_mat3_translation(turn, shift.into()), tree);
            if color == 0 { painted(RED, tree) } else { tree }
        });
        let op = prop::sample::select(vec![Op::Union, Op::Union, Op::Difference, Op::Difference, Op::Intersection]);
        let row = |(tree, pitch, count): (Node, [f64; 3], u32)| {
            node(Op::Group, (0..count).map(|at| shifted(pitch.map(|pitch| pitch * f64::from(at)), tree.clone())))
        };
        let plate = move |(cutter, height): (Node, f64)| {
            let at = |cell: u32| [f64::from(cell % 2) * 30.0 * step, f64::from(cell / 2) * 30.0 * step, height];
            let plate = block([-15.0 * step, -15.0 * step, 0.0], [45.0 * step, 32.0 * step, 2.0 * step]);
            node(Op::Difference, [plate].into_iter().chain((0..4).map(|cell| shifted(at(cell), cutter.clone()))))
        };
        prop_oneof![
            1 => (tree.clone(), length(-2..3)).prop_map(plate),
            6 => (op, prop::collection::vec(child, 2..4)).prop_map(|(op, children)| node(op, children)),
            1 => (tree, shift(), 2..6_u32).prop_map(row),
        ]
    })
}

/// Evaluates `tree` one operation after another, with `primitive` for the leaves.
fn fold<T>(
    tree: &Node,
    place: DAffine3,
    primitive: &impl Fn(Mesh) -> T,
    combine: &impl Fn(T, T, OpType) -> T,
) -> T {
    let (place, operation) = match tree.op() {
        _ if tree.children().is_empty() => return primitive(solid(&placed(place, tree.clone()))),
        Op::Transform(rows) => {
            let columns = [0, 1, 2, 3].map(|column| rows.map(|row| row[column]));
            (place * DAffine3::from_cols_array_2d(&columns), OpType::Add)
        }
        Op::Difference => (place, OpType::Subtract),
        Op::Intersection => (place, OpType::Intersect),
        _ => (place, OpType::Add),
    };
    let children = tree.children().iter().map(|child| fold(child, place, primitive, combine));
    children.reduce(|a, b| combine(a, b, operation)).unwrap()
}

fn plain(tree: &Node) -> Manifold {
    let import = |mesh: Mesh| {
        Manifold::from_mesh_gl64(&MeshGL64 {
            num_prop: 3,
            vert_properties: mesh.vertices.concat(),
            tri_verts: mesh.triangles.concat().into_iter().map(u64::from).collect(),
            ..MeshGL64::default()
        })
    };
    fold(tree, DAffine3::IDENTITY, &import, &|a, b, operation| a.boolean(&b, operation))
}

fn volume_by_bsp(tree: &Node) -> f64 {
    let import = |mesh: Mesh| {
        let faces: Vec<_> =
            mesh.triangles.iter().map(|corners| corners.map(|at| at as usize).to_vec()).collect();
        CSG::<()>::polyhedron(&mesh.vertices, &faces, None)
    };
    // Its trees take an operand without faces for all of space.
    let combine = |a: CSG<()>, b: CSG<()>, operation| match (
        operation,
        a.polygons.is_empty(),
        b.polygons.is_empty(),
    ) {
        (OpType::Add, true, _) | (OpType::Intersect, _, true) => b,
        (_, true, _) | (_, _, true) => a,
        (OpType::Add, ..) => a.union(&b),
        (OpType::Subtract, ..) => a.difference(&b),
        (OpType::Intersect, ..) => a.intersection(&b),
    };
    let mut mesh = Mesh::default();
    for polygon in fold(tree, DAffine3::IDENTITY, &import, &combine).polygons {
        let first = mesh.vertices.len() as u32;
        mesh.vertices.extend(polygon.vertices.iter().map(|vertex| <[f64; 3]>::from(vertex.pos)));
        mesh.triangles
            .extend((first + 2..mesh.vertices.len() as u32).map(|at| [first, at - 1, at]));
    }
    mesh.volume()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn planning_changes_nothing(tree in prop_oneof![trees(1.0, 3), trees(0.7, 3)]) {
        let (planned, plain) = (solid(&tree), plain(&tree));
        let agrees = |volume: f64| (planned.volume() - volume).abs() < 1e-9 * volume.max(1.0);
        // Without snapping, the kernel now and then errs where faces coincide. Then the other decides.
        prop_assert!(agrees(plain.volume()) || agrees(volume_by_bsp(&tree)), "{} is not {}", planned.volume(), plain.volume());
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn another_kernel_finds_the_same_volume(tree in trees(1.0, 2)) {
        let (ours, theirs) = (solid(&tree).volume(), volume_by_bsp(&tree));
        prop_assert!((ours - theirs).abs() < 1e-5, "{ours} is not {theirs}");
    }
}
