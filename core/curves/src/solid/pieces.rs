//! Which nodes have true surfaces, and the pieces that take their place.

use rustc_hash::FxHashSet;
use scadkit_model::node::{Corners, Node, Op};
use scadkit_model::scene::{Color, Contour};
use scadkit_model::{Diagnostic, Facets};
use scadkit_shapes::is_size;

use super::profile::Profile;
use super::segments::{MAX_DOUBLY_CURVED, Tessellation};
use super::{Builder, Piece, sweeps};

/// What counts as the model's own segments for the arcs of text and drawings.
pub(super) const FITTED_SEGMENTS: u64 = 192;

/// Shapes with their colours, the later on top.
pub(super) type Layers<T> = Vec<(Option<Color>, T)>;

impl Builder<'_> {
    /// Empty if `node` has no true surfaces.
    pub(super) fn pieces(&self, node: &Node) -> Result<Layers<Piece>, Diagnostic> {
        let is_round = |facets| self.outliner.roundness.is_round(facets);
        let own =
            |facets: Facets, radius| self.tessellation.segments(facets.in_circle(radius), radius);
        Ok(match *node.op() {
            Op::Sphere { radius, facets } if is_round(facets) && is_size(radius) => {
                let segments = own(facets, radius).min(MAX_DOUBLY_CURVED);
                let piece = match self.tessellation {
                    Tessellation::Own => sweeps::own_sphere(radius, segments, &self.outliner.job)?,
                    _ => sweeps::sphere(radius, segments),
                };
                vec![(None, piece)]
            }
            Op::Cylinder { height, radii: radii @ [low, high], center, facets }
                if is_round(facets) && is_size(height) && is_size(low + high) =>
            {
                vec![(None, sweeps::cylinder(height, radii, center, own(facets, low.max(high))))]
            }
            Op::LinearExtrude(ref how) if sweeps::keeps_circles(how) => {
                let (layers, segments) = self.profiles(node, u32::MAX)?;
                let extrude = |(color, profile): &(_, Profile)| {
                    Some((*color, sweeps::extruded(profile, how, segments)?))
                };
                layers.iter().map(extrude).collect::<Option<_>>().unwrap_or_default()
            }
            Op::RotateExtrude { angle, start, facets, max_error }
                if is_round(facets) && (angle + start).is_finite() =>
            {
                let (layers, _) = self.profiles(node, MAX_DOUBLY_CURVED / 2)?;
                let points = layers.iter().flat_map(|it| it.1.sides()).flat_map(|it| &it.points);
                let radius = points.fold(0.0, |radius: f64, point| radius.max(point.x.abs()));
                let segments = own(facets.within(max_error, radius), radius);
                let revolve = |(color, profile): &(_, Profile)| {
                    (*color, sweeps::revolved(profile, angle, start, segments))
                };
                layers.iter().map(revolve).collect()
            }
            Op::Hull => Vec::from_iter(self.hull(node)?),
            Op::Minkowski => Vec::from_iter(self.minkowski(node)?),
            _ => Vec::new(),
        })
    }

    /// The 2D children of `node`, and the most segments that a circle of them has, up to `max`.
    fn profiles(&self, node: &Node, max: u32) -> Result<(Layers<Profile>, u32), Diagnostic> {
        let mut all_facets = Vec::new();
        for node in descendants(node).filter(|it| it.digest() != node.digest()) {
            let facets = match *node.op() {
                Op::Circle { facets, .. } | Op::Offset { corners: Corners::Round(facets), .. } => {
                    facets
                }
                _ => continue,
            };
            all_facets.extend(Some(facets).filter(|it| !all_facets.contains(it)));
        }
        let mut most = 0;
        let mut count = |radius: f64| {
            let own = all_facets.iter().map(|facets| facets.in_circle(radius)).max();
            let count = self.tessellation.segments(own.unwrap_or(FITTED_SEGMENTS), radius).min(max);
            most = most.max(count);
            count
        };
        let profile =
            |(color, contours): (_, Vec<Contour>)| (color, Profile::new(&contours, &mut count));
        let layers = self.outliner.layers(node.children())?.into_iter().map(profile).collect();
        Ok((layers, most))
    }
}

/// `root` and each distinct node below it.
pub(super) fn descendants(root: &Node) -> impl Iterator<Item = &Node> {
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.children().iter().filter(|child| seen.insert(child.digest())));
        Some(node)
    })
}
