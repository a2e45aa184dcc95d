//! The scenes that formats are tested with. None is symmetric, so mirroring is detected.

use std::f64::consts::PI;

use scadkit_model::Literal;
use scadkit_model::format::{Ability, Format};
use scadkit_model::scene::{
    Color, Contour, Drawing, FillRule, Layer, Mesh, Part, Polyline, Region, Ring, Scene, Segment,
};

const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

/// Text that breaks a file in which it is not escaped.
const SPECIAL_CHARACTERS: &str = "Tür <1> & \"2\" \\ 🔧\nend";

/// The corners of all drawings lie on a grid of this many millimetres.
pub(super) const GRID: f64 = 5.0;

pub(super) struct Sample {
    pub title: &'static str,
    pub needs: &'static [Ability],
    pub scene: Scene,
}

impl Sample {
    pub fn suits(&self, format: &Format) -> bool {
        self.needs.iter().all(|&ability| format.has(ability))
    }
}

/// The samples that an exporter accepts, the plainest first.
pub(super) fn for_exporter(format: &Format) -> impl Iterator<Item = Sample> {
    use Ability::{Colors, Curves, Drawings, Parts, Solids};
    let sample = |title, needs, scene| Sample { title, needs, scene };
    let one = |mesh: Mesh| Scene::new([Part::new("", mesh)]);
    let pair = [Part::new("near", bracket([0.0; 3])), Part::new("far", bracket([50.0, 5.0, 0.0]))];
    let all = [
        sample("a bracket", &[Solids], one(bracket([0.0; 3]))),
        sample("a solid far from the origin", &[Solids], one(bracket([-500.125, 250.1, -7.3]))),
        sample("a solid with awkward names", &[Solids], named(one(bracket([0.0; 3])))),
        sample("coloured faces", &[Solids, Colors], one(painted(bracket([0.0; 3])))),
        sample("two parts", &[Solids, Parts], Scene::new(pair)),
        sample("a plate with a hole", &[Drawings], plate()),
        sample("a drawing with awkward names", &[Drawings], named(plate())),
        sample("a rounded plate with a round hole", &[Drawings, Curves], rounded_plate()),
        sample("coloured layers and an open path", &[Drawings, Colors], layers()),
    ];
    all.into_iter().filter(|sample| sample.suits(format))
}

/// An L of 30 by 20, 10 high.
fn bracket([x, y, z]: [f64; 3]) -> Mesh {
    let outline = [[0., 0.], [30., 0.], [30., 5.], [10., 5.], [10., 20.], [0., 20.]];
    let level = |height: f64| outline.map(|[u, v]| [x + u, y + v, z + height]);
    let mut mesh = Mesh::new([level(0.0), level(10.0)].concat(), Vec::new());
    mesh.push_polygon(&[5, 4, 3, 2, 1, 0], None);
    mesh.push_polygon(&[6, 7, 8, 9, 10, 11], None);
    for corner in 0..6 {
        let next = (corner + 1) % 6;
        mesh.push_polygon(&[corner, next, next + 6, corner + 6], None);
    }
    mesh
}

fn painted(mut mesh: Mesh) -> Mesh {
    let paints = [Some(RED), Some(BLUE), None];
    mesh.colors = (0..mesh.triangles.len()).map(|index| paints[index / 4 % 3]).collect();
    mesh
}

fn named(mut scene: Scene) -> Scene {
    scene.parts[0].name = SPECIAL_CHARACTERS.to_owned();
    scene.metadata.title = SPECIAL_CHARACTERS.to_owned();
    scene.metadata.source = format!("{SPECIAL_CHARACTERS}.scad");
    scene.metadata.parameters = vec![
        ("label".to_owned(), SPECIAL_CHARACTERS.into()),
        ("$fn".to_owned(), 32.into()),
        ("mixed".to_owned(), [Literal::Undef, true.into(), f64::INFINITY.into()].into()),
    ];
    scene
}

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Ring {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

fn plate_region(color: Option<Color>) -> Region {
    let mut hole = rectangle([5.0, 5.0], [15.0, 10.0]);
    hole.reverse();
    Region::new(vec![rectangle([0.0, 0.0], [40.0, 25.0]), hole], FillRule::NonZero, color)
}

fn plate() -> Scene {
    Scene::new([Part::new("", Drawing::of_regions([plate_region(None)]))])
}

fn rounded_plate() -> Scene {
    let mut outline = Contour::through([[30.0, 20.0], [0.0, 20.0], [0.0, 0.0], [30.0, 0.0]]);
    outline.segments.push(Segment::Arc { to: outline.start, center: [30.0, 10.0], sweep: PI });
    let circle = Segment::Arc { to: [15.0, 10.0], center: [11.0, 10.0], sweep: -2.0 * PI };
    let contours = vec![Contour::new(circle.end(), vec![circle]), outline];
    let region = Region::of_contours(contours, FillRule::NonZero, None);
    Scene::new([Part::new("", Drawing::of_regions([region]))])
}

fn layers() -> Scene {
    let (mut cut, mut marks) = (Layer::new("cut"), Layer::new("marks"));
    cut.regions.push(plate_region(Some(RED)));
    let tab = rectangle([45.0, 0.0], [55.0, 10.0]);
    marks.regions.push(Region::new(vec![tab], FillRule::NonZero, Some(BLUE)));
    marks.paths.push(Polyline::new(vec![[20.0, 15.0], [30.0, 15.0], [30.0, 20.0]], Some(BLUE)));
    Scene::new([Part::new("", Drawing::new([cut, marks]))])
}
