//! What each operation of the language does to true outlines.

use std::f64::consts::TAU;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use glam::DAffine2;
use rustc_hash::FxHashMap;
use scadkit_geometry::{Cache, Placement, present, with_stack};
use scadkit_model::node::{Corners, Digest, Node, Op};
use scadkit_model::scene::{Color, Contour};
use scadkit_model::{Diagnostic, Job, Limit, Message, Report};

use super::figure::{Figure, max_error};
use super::leaves::sagitta;
use super::offset::Join;
use super::outline::Outline;
use super::tolerance::Tolerance;
use crate::Roundness;

/// `offset(delta)` chamfers a corner that would reach further than this many times the offset.
const MITRE_LIMIT: f64 = 1e6;
/// With `chamfer = true`, only corners that are nearly straight stay sharp.
const CHAMFER_LIMIT: f64 = 1.00025;

/// Works out the true outlines of 2D nodes, each once.
///
/// It reports nothing: building the polygons of the same tree has said all there is to say.
pub struct Outliner<'a> {
    pub(crate) roundness: Roundness,
    pub(crate) cache: &'a Cache,
    pub(crate) job: Job<'a>,
    /// Whether a projection is made of facets, because its true surfaces could not be built.
    pub(super) has_lost_curves: AtomicBool,
    known: Mutex<FxHashMap<(Digest, u64), Arc<Figure>>>,
}

struct Silence;

impl Report for Silence {
    fn message(&self, _: Message) {}
}

impl<'a> Outliner<'a> {
    /// `cache` serves for the subtrees that are built as polygons or meshes.
    pub fn new(roundness: Roundness, cache: &'a Cache, job: &Job<'a>) -> Self {
        let (has_lost_curves, known) = Default::default();
        let job = Job { report: &Silence, ..*job };
        Self { roundness, cache, job, has_lost_curves, known }
    }

    /// The union of the 2D ones of `nodes`, as simple loops of lines and circular arcs that have the
    /// inside on their left. Loops may touch at corners. A whole circle is one arc.
    pub fn outline(&self, nodes: &[Node]) -> Result<Vec<Contour>, Diagnostic> {
        Ok(self.union(nodes, Tolerance::DEFAULT)?.outline(&self.job)?.contours())
    }

    /// Like [`outline`](Self::outline), for each run of one colour. The later layers cover the
    /// earlier ones, and are not cut to fit them.
    #[expect(clippy::type_complexity)]
    pub fn layers(&self, nodes: &[Node]) -> Result<Vec<(Option<Color>, Vec<Contour>)>, Diagnostic> {
        let layers = self.union(nodes, Tolerance::DEFAULT)?.layers;
        Ok(layers.iter().map(|(color, outline)| (*color, outline.contours())).collect())
    }

    pub(super) fn union(&self, nodes: &[Node], tolerance: Tolerance) -> Result<Figure, Diagnostic> {
        Figure::union(self.operands(nodes, tolerance)?, &self.job)
    }

    fn operands(&self, nodes: &[Node], tolerance: Tolerance) -> Result<Vec<Figure>, Diagnostic> {
        let (mut figures, mut edges) = (Vec::with_capacity(nodes.len()), 0);
        for node in present(nodes) {
            let figure = self.figure(node, tolerance)?;
            edges += figure.layers.iter().map(|(_, it)| it.edges().count() as u64).sum::<u64>();
            self.job.limits.check(Limit::Triangles, edges)?;
            figures.push(figure);
        }
        Ok(figures)
    }

    fn figure(&self, node: &Node, tolerance: Tolerance) -> Result<Figure, Diagnostic> {
        let key = (node.digest(), tolerance.0.to_bits());
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(figure) = known().get(&key).cloned() {
            return Ok(Figure::clone(&figure));
        }
        self.job.cancel.check()?;
        let figure = with_stack(|| self.run(node, tolerance))?;
        // A node that only wraps another is quick to make again.
        let wraps = matches!(node.op(), Op::Group | Op::Transform(_) | Op::Color(_));
        if !(wraps && node.children().len() == 1) {
            known().insert(key, Arc::new(figure.clone()));
        }
        Ok(figure)
    }

    fn run(&self, node: &Node, tolerance: Tolerance) -> Result<Figure, Diagnostic> {
        let (children, job) = (node.children(), &self.job);
        match *node.op() {
            Op::Group | Op::Union | Op::Render | Op::Highlight | Op::Color(None) => {
                self.union(children, tolerance)
            }
            Op::Color(color) => {
                let figure = self.union(children, tolerance)?;
                Ok(Figure::new(color, figure.outline(job)?, figure.facet_error))
            }
            Op::Transform([[a, b, _, x], [c, d, _, y], _]) => {
                self.placed(children, DAffine2::from_cols_array(&[a, c, b, d, x, y]), tolerance)
            }
            Op::Resize { size, auto } => self.resized(children, size, auto, tolerance),
            Op::Difference => self.difference(self.operands(children, tolerance)?),
            Op::Intersection => self.intersection(self.operands(children, tolerance)?),
            Op::Hull => self.hull(&self.operands(children, tolerance)?),
            Op::Minkowski => self.minkowski(&self.operands(children, tolerance)?, tolerance),
            Op::Fill => {
                let figure = self.union(children, tolerance)?;
                figure.reshaped(figure.outline(job)?.filled(job)?, job)
            }
            Op::Offset { delta, corners } => {
                self.offset(&self.union(children, tolerance)?, delta, corners, tolerance)
            }
            _ => self.leaf(node, tolerance),
        }
    }

    fn placed(
        &self,
        nodes: &[Node],
        place: DAffine2,
        tolerance: Tolerance,
    ) -> Result<Figure, Diagnostic> {
        self.union(nodes, tolerance.before(place.matrix2))?.placed(place, tolerance, &self.job)
    }

    fn resized(
        &self,
        nodes: &[Node],
        size: [f64; 3],
        auto: [bool; 3],
        tolerance: Tolerance,
    ) -> Result<Figure, Diagnostic> {
        let figure = self.union(nodes, tolerance)?;
        let Some(bounds) = figure.bounds() else { return Ok(figure) };
        let scaling = Placement::resizing(bounds, &size[..2], auto).plane;
        let mut resized = self.placed(nodes, scaling, tolerance)?;
        // The polygons are scaled by their own size, which is a little smaller.
        let reach =
            |axis: usize| bounds.min[axis].abs().max(bounds.max[axis].abs()) / bounds.size()[axis];
        resized.facet_error *= 1.0 + 2.0 * reach(0).max(reach(1));
        Ok(resized)
    }

    fn difference(&self, mut operands: Vec<Figure>) -> Result<Figure, Diagnostic> {
        let (job, facet_error) = (&self.job, max_error(&operands));
        let cutter = Figure::union(operands.split_off(operands.len().min(1)), job)?.outline(job)?;
        let base = operands.pop().unwrap_or_default();
        Ok(Figure { facet_error, ..base.map(job, |outline| outline.difference(&cutter, job))? })
    }

    fn intersection(&self, mut operands: Vec<Figure>) -> Result<Figure, Diagnostic> {
        let (job, facet_error) = (&self.job, max_error(&operands));
        let painted = operands.iter().position(|figure| figure.first_color().is_some());
        let mut common = if operands.is_empty() {
            Figure::default()
        } else {
            operands.remove(painted.unwrap_or(0))
        };
        for other in operands {
            let other = other.outline(job)?;
            common = common.map(job, |outline| outline.intersection(&other, job))?;
        }
        Ok(Figure { facet_error, ..common })
    }

    fn hull(&self, operands: &[Figure]) -> Result<Figure, Diagnostic> {
        let outlines: Vec<_> = operands.iter().flat_map(|it| &it.layers).map(|it| &it.1).collect();
        let color = operands.iter().find_map(Figure::first_color);
        Ok(Figure::new(color, Outline::hull(&outlines, &self.job)?, max_error(operands)))
    }

    fn minkowski(&self, operands: &[Figure], tolerance: Tolerance) -> Result<Figure, Diagnostic> {
        let (job, Some((first, others))) = (&self.job, operands.split_first()) else {
            return Ok(Figure::default());
        };
        let add = |sum: Outline, term: &Figure| sum.minkowski(&term.outline(job)?, tolerance, job);
        let sum = others.iter().try_fold(first.outline(job)?, add)?;
        let color = operands.iter().find_map(Figure::first_color);
        Ok(Figure::new(color, sum, operands.iter().map(|figure| figure.facet_error).sum()))
    }

    fn offset(
        &self,
        figure: &Figure,
        delta: f64,
        corners: Corners,
        tolerance: Tolerance,
    ) -> Result<Figure, Diagnostic> {
        let (job, outline) = (&self.job, figure.outline(&self.job)?);
        let (join, own_error) = match corners {
            Corners::Round(facets) if self.roundness.is_round(facets) => {
                (Join::Round, sagitta(delta.abs(), facets))
            }
            Corners::Round(facets) => {
                let step = TAU / facets.in_circle(delta.abs()) as f64;
                (Join::Faceted(step), sagitta(delta.abs(), facets))
            }
            Corners::Sharp => (Join::Mitre(MITRE_LIMIT), 0.0),
            Corners::Chamfered => (Join::Mitre(CHAMFER_LIMIT), 0.0),
        };
        let moved = if !delta.is_finite() || (outline.is_polygon() && join != Join::Round) {
            Outline::of_rings(
                outline.flattened(tolerance, job)?.offset(delta, corners, job)?.rings(),
            )
        } else {
            outline.offset(delta, join, job)?
        };
        // The sides of a polygon point in other directions than its circle does, most of all at a
        // corner, and a mitre carries that outward.
        let radii = outline.edges().filter_map(|edge| edge.circle).map(|circle| circle.radius);
        let tilt = (2.0 * figure.facet_error / radii.fold(f64::INFINITY, f64::min)).sqrt().min(1.0);
        let mitre_error = if matches!(join, Join::Mitre(_)) { tilt * delta.abs() } else { 0.0 };
        let facet_error = figure.facet_error + own_error + mitre_error;
        Ok(Figure { facet_error, ..figure.reshaped(moved, job)? })
    }
}
