//! A cube minus a sphere, by scadkit and by csgrs: the time, and the edges that are left open.

use std::time::{Duration, Instant};

use csgrs::csg::CSG;
use scadkit_geometry::{Cache, Settings, build};
use scadkit_mesh::edges::Edges;
use scadkit_model::node::{Node, Op};
use scadkit_model::scene::Mesh;
use scadkit_model::{Facets, Sandbox};

fn main() {
    // csgrs recurses as deep as its trees are, and a sphere's has a level for each face.
    stacker::grow(1 << 30, || {
        println!("| Sphere segments | csgrs | its open edges | scadkit | its open edges |");
        println!("|---|---|---|---|---|");
        for segments in [16, 32, 64] {
            let cube = Node::new(Op::Cube { size: [20.0; 3], center: true }, Vec::new(), None);
            let facets = Facets { count: segments.into(), ..Facets::default() };
            let sphere = Node::new(Op::Sphere { radius: 13.0, facets }, Vec::new(), None);
            let operands = [&cube, &sphere].map(|node| to_csgrs(&solid(node)));
            let (their_time, theirs) = fastest(|| operands[0].difference(&operands[1]));
            let difference = Node::new(Op::Difference, vec![cube, sphere], None);
            let (our_time, ours) = fastest(|| solid(&difference));
            let open = [from_csgrs(&theirs), ours].map(open_edges);
            println!(
                "| {segments} | {their_time:.1?} | {} | {our_time:.1?} | {} |",
                open[0], open[1]
            );
        }
    });
}

/// The best time of as many runs as fit into half a second.
fn fastest<T>(work: impl Fn() -> T) -> (Duration, T) {
    let (began, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let started = Instant::now();
        let result = work();
        best = best.min(started.elapsed());
        if began.elapsed() > Duration::from_millis(500) {
            return (best, result);
        }
    }
}

fn solid(root: &Node) -> Mesh {
    let built = build(root, &Settings::default(), &Cache::default(), &Sandbox::default().job());
    built.expect("the model is sound").scene.meshes().next().expect("it is a solid").1.clone()
}

fn to_csgrs(mesh: &Mesh) -> CSG<()> {
    let face = |corners: &[u32; 3]| corners.map(|corner| corner as usize).to_vec();
    CSG::polyhedron(&mesh.vertices, &mesh.triangles.iter().map(face).collect::<Vec<_>>(), None)
}

fn from_csgrs(solid: &CSG<()>) -> Mesh {
    let mut mesh = Mesh::default();
    for polygon in &solid.polygons {
        let first = mesh.vertices.len() as u32;
        mesh.vertices.extend(polygon.vertices.iter().map(|vertex| <[f64; 3]>::from(vertex.pos)));
        mesh.triangles
            .extend((first + 2..mesh.vertices.len() as u32).map(|at| [first, at - 1, at]));
    }
    mesh
}

/// As a slicer would count them in an STL file.
fn open_edges(mut mesh: Mesh) -> usize {
    mesh.vertices.as_flattened_mut().iter_mut().for_each(|value| *value = f64::from(*value as f32));
    Edges::of(&scadkit_mesh::weld(mesh)).iter().filter(|uses| uses.len() % 2 == 1).count()
}
