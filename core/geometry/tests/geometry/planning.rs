use std::f64::consts::PI;

use glam::DAffine3;
use scadkit_geometry::{Cache, Settings, build};
use scadkit_model::node::{Node, Op};
use scadkit_model::scene::Role;
use scadkit_model::{Location, Sandbox, Source};

use crate::tree::*;

/// `op` as the statement on each line of a model of `text`.
fn statements(text: &str, op: &Op, children: &[Node]) -> Node {
    let source = Source::new("model.scad", text);
    let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let statement = |start| {
        Node::new(op.clone(), children.to_vec(), Some(Location::new(&source, start..start + 5)))
    };
    node(Op::Group, starts.map(statement))
}

#[test]
fn a_cached_warning_is_said_again_at_the_places_of_each_model() {
    let (cache, mixed) = (Cache::default(), [cube(1.0), square(1.0)]);
    for (text, lines) in [("hull();\nhull();", &[1, 2][..]), ("hull();", &[1])] {
        let sandbox = Sandbox::default();
        build(&statements(text, &Op::Hull, &mixed), &Settings::default(), &cache, &sandbox.job())
            .unwrap();
        let said = sandbox.transcript.diagnostics();
        assert_eq!(
            said.iter().map(|it| it.location().unwrap().line_and_column().0).collect::<Vec<_>>(),
            lines
        );
    }
}

#[test]
fn timings_name_the_statement_that_did_the_work() {
    let root = statements("hull();\nhull();", &Op::Hull, &[sphere(1.0, 12), cube(2.0)]);
    let settings = Settings { timings: true, ..Settings::default() };
    let built = build(&root, &settings, &Cache::default(), &Sandbox::default().job()).unwrap();
    assert_eq!(
        built.slowest.iter().map(|(at, _)| at.line_and_column()).collect::<Vec<_>>(),
        [(1, 1)]
    );
}

#[test]
fn a_preview_shows_marked_shapes_in_their_places() {
    let marks = [cube(2.0), node(Op::Highlight, [cube(1.0)]), node(Op::Background, [cube(3.0)])];
    let root = shifted([5.0, 0.0, 0.0], node(Op::Difference, marks));
    let scene =
        build_in(&Sandbox::default(), &root, Settings { preview: true, ..Settings::default() });
    let parts: Vec<_> =
        scene.meshes().map(|(part, mesh)| (part.role, mesh.bounds().unwrap().max[0])).collect();
    assert_eq!(parts, [(Role::Body, 7.0), (Role::Highlight, 6.0), (Role::Background, 8.0)]);
}

#[test]
fn trees_deeper_than_the_stack_are_built() {
    let wrap = |child, level: usize| match level % 3 {
        0 => node(Op::Difference, [child]),
        1 => node(Op::Union, [child, cube(0.0)]),
        _ => shifted([0.0; 3], child),
    };
    let root = (0..30_000).fold(cube(1.0), wrap);
    let settings = Settings { preview: true, timings: true, ..Settings::default() };
    assert_eq!(build_in(&Sandbox::default(), &root, settings).triangle_count(), 12);
}

#[test]
fn the_result_depends_on_neither_threads_nor_cache() {
    let ball = |at: u8| {
        painted(
            [RED, BLUE][usize::from(at / 6)],
            shifted([f64::from(at) * 1.1, 0.0, 0.0], sphere(1.0, 40)),
        )
    };
    let root =
        node(Op::Difference, [node(Op::Union, (0..12).map(ball)), block([0.0; 3], [20.0; 3])]);
    let scenes = [(1, 0), (4, 1 << 30)].map(|(threads, capacity)| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let cache = Cache::with_capacity(capacity);
        let run =
            || build(&root, &Settings::default(), &cache, &Sandbox::default().job()).unwrap().scene;
        pool.install(|| rayon::join(run, run))
    });
    assert!(scenes[0] == scenes[1] && scenes[1].0 == scenes[1].1);
}

/// A bar that loses a pocket of 1 mm³ at each level, and is turned over and moved in between.
fn pocketed_bar(levels: u32, pocket: impl Fn(u32, Node) -> Node) -> Node {
    let turn = DAffine3::from_translation([0.0, 4.0, 4.0].into()) * DAffine3::from_rotation_x(PI);
    (0..levels).fold(block([0.0; 3], [100.0, 4.0, 4.0]), |bar, level| {
        let x = 1.0 + 2.0 * f64::from(level);
        let cutter = pocket(level, block([x, 1.0, 3.0], [x + 1.0, 2.0, 5.0]));
        node(Op::Difference, [placed(turn, bar), cutter])
    })
}

#[test]
fn a_long_chain_of_differences_cuts_each_level_in_its_place() {
    let mesh = solid(&pocketed_bar(40, |_, pocket| pocket));
    assert_close(mesh.volume(), 1600.0 - 40.0);
    let floor_corners = |z: f64| mesh.vertices.iter().filter(|it| (it[2] - z).abs() < 1e-9).count();
    assert_eq!([floor_corners(1.0), floor_corners(3.0)], [80, 80]);
}

#[test]
fn a_coloured_cut_in_a_long_chain_keeps_its_colour() {
    let mesh =
        solid(&pocketed_bar(40, |level, it| if level == 10 { painted(RED, it) } else { it }));
    assert_close(mesh.volume(), 1600.0 - 40.0);
    assert_close(area_in(&mesh, Some(RED)), 5.0);
}
