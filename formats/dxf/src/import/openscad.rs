//! A file as OpenSCAD's `import()` reads it, which models depend on.
//!
//! It knows few entities and no units, bulges, extrusion directions, base points or arrays. Points
//! snap to a grid, lines that do not close are closed, and all layers fill by the even-odd rule.

use std::f64::consts::TAU;

use lyon_geom::{Angle, Transform, Vector, vector};
use scadkit_format_support::{Result, quoted};
use scadkit_linework::{POINTS_PER_LINE, Point, Tolerance, Trail, check_range, trails};
use scadkit_plugin_api::{
    Dimension, Drawing, Facets, FillRule, Host, Layer, Limit, Polyline, Region,
};

use super::document::{Document, Entity, copies};
use super::record::Record;
use super::{Framing, Tally, dimension, placement};

const GRID: f64 = 1.0 / 1024.0;

pub fn draw(
    document: &Document,
    framing: &Framing,
    facets: Facets,
    exact: Option<Tolerance>,
    host: &dyn Host,
) -> Result<Drawing> {
    let (pieces, ignored) = Default::default();
    let mut walk = Walk {
        document,
        facets,
        exact,
        scale: framing.scale,
        host,
        pieces,
        point_count: 0,
        ignored,
    };
    let transform = framing.transform();
    let mut layer = Layer::new(framing.layer.unwrap_or_default());
    let is_wanted = |entity: &&Entity| framing.layer.is_none_or(|name| name == entity.layer);
    for entity in document.entities.iter().filter(is_wanted) {
        if entity.record.kind() == "DIMENSION" {
            let name = document.decode(entity.record.text(1));
            let value = dimension::measure(entity.record, &transform);
            layer.dimensions.extend(value.map(|value| Dimension::new(name, value)));
        }
        walk.entity(entity, &transform)?;
    }

    if let Some(list) = walk.ignored.list() {
        host.warn(&format!(
            "left out as OpenSCAD does: {list}; `quirks = false` reads the file as it is drawn"
        ));
    }
    if let Some(name) = framing.layer.filter(|_| !document.entities.iter().any(|it| is_wanted(&it)))
    {
        host.warn(&format!("nothing is on the layer {}", quoted(name)));
    }

    let mut rings = Vec::new();
    // Ends that would snap to neighbouring points are up to another step apart.
    let gap = if exact.is_some() { 2.5 * GRID } else { 1.5 * GRID };
    for trail in trails(&walk.pieces, gap, host)? {
        let points: Vec<[f64; 2]> = corners(&trail).iter().map(|point| point.to_array()).collect();
        match points.len() {
            2 => layer.paths.push(Polyline::new(points, None)),
            3.. => rings.push(points),
            _ => {}
        }
    }
    layer.regions.extend((!rings.is_empty()).then(|| Region::new(rings, FillRule::EvenOdd, None)));
    Ok(Drawing::new([layer]))
}

/// The points of `trail` that OpenSCAD fills. It takes a trail without a loose start for closed, and
/// drops one end even if it is not: which, depends on how the trail turns at its leftmost point.
fn corners(trail: &Trail) -> &[Point] {
    let (points, last) = (&trail.points, trail.points.len() - 1);
    if trail.has_loose_start {
        return points;
    }
    let leftmost = (0..=last).min_by(|&a, &b| points[a].x.total_cmp(&points[b].x)).unwrap_or(0);
    let before = if leftmost == 0 { last - 1 } else { leftmost - 1 };
    let after = if leftmost == last { 1 } else { leftmost + 1 };
    let [back, ahead] = [before, after].map(|at| points[at] - points[leftmost]);
    if back.x.atan2(back.y) < ahead.x.atan2(ahead.y) { &points[..last] } else { &points[1..] }
}

struct Walk<'a> {
    document: &'a Document<'a>,
    facets: Facets,
    /// Set for true curves, which are neither divided by `facets` nor snapped.
    exact: Option<Tolerance>,
    /// Curves are divided by their size after this, but before any block's scale.
    scale: f64,
    host: &'a dyn Host,
    pieces: Vec<Vec<Point>>,
    point_count: u64,
    ignored: Tally,
}

impl Walk<'_> {
    fn entity(&mut self, entity: &Entity, transform: &Transform<f64>) -> Result {
        let record = entity.record;
        self.host.checkpoint(0.5)?;
        if record.kind() == "INSERT" {
            return self.insert(entity, transform);
        }
        match self.points(record) {
            Some(points) => {
                record.check()?;
                points
                    .and_then(|points| self.add(&points, transform))
                    .map_err(|error| record.locate(error))
            }
            None if record.kind() == "DIMENSION" => Ok(()),
            None => {
                self.ignored.add_entity(record.kind());
                Ok(())
            }
        }
    }

    fn insert(&mut self, entity: &Entity, outer: &Transform<f64>) -> Result {
        let insert = entity.record;
        insert.check()?;
        let Some(block) = self.document.block(insert) else {
            self.ignored.add("blocks that are not in the file");
            return Ok(());
        };
        if copies(insert) != [1, 1] {
            self.ignored.add("the further copies in arrays of blocks");
        }
        if block.record.point(10) != Point::zero() {
            self.ignored.add("the base points of blocks");
        }
        self.note_mirroring(insert);
        let transform =
            Transform::scale(insert.get(41).unwrap_or(1.0), insert.get(42).unwrap_or(1.0))
                .then_rotate(Angle::degrees(insert.number(50)))
                .then_translate(insert.point(10).to_vector())
                .then(outer);
        block.entities.iter().try_for_each(|entity| self.entity(entity, &transform))
    }

    fn note_mirroring(&mut self, record: Record) {
        if placement::normal(record).z < 0.0 {
            self.ignored.add("flipped extrusion directions");
        }
    }

    /// `None` for an entity that OpenSCAD does not draw.
    fn points(&mut self, record: Record) -> Option<Result<Vec<Point>>> {
        let (center, radius) = (record.point(10), record.number(40));
        let round = [vector(radius, 0.0), vector(0.0, radius)];
        let points = match record.kind() {
            "LINE" => return Some(Ok(vec![record.point(10), record.point(11)])),
            "CIRCLE" => self.arc(center, round, [0.0, 360.0], 360.0),
            "ARC" => self.arc(center, round, [record.number(50), record.number(51)], 360.0),
            "ELLIPSE" => {
                let major = record.point(11).to_vector();
                let axes = [major, vector(-major.y, major.x) * record.number(40)];
                self.arc(center, axes, [record.number(41), record.number(42)], TAU)
            }
            "LWPOLYLINE" => {
                if record.all(42).any(|bulge| bulge.number() != 0.0) {
                    self.ignored.add("the bulges of polylines");
                }
                let mut points: Vec<Point> =
                    record.parts(10).map(|vertex| vertex.point(10)).collect();
                points.extend(points.first().copied().filter(|_| record.has_flag(1)));
                Ok(points)
            }
            _ => return None,
        };
        self.note_mirroring(record);
        Some(points)
    }

    /// An arc between two angles, in a unit of which `turn` make a circle.
    fn arc(
        &self,
        center: Point,
        axes: [Vector<f64>; 2],
        [start, end]: [f64; 2],
        turn: f64,
    ) -> Result<Vec<Point>> {
        let sweep = if end < start { (end - start).rem_euclid(turn) } else { end - start };
        let in_circle = self.facets.in_circle(axes[0].length() * self.scale);
        let segments = (in_circle as f64 * sweep / turn - 1e-9).ceil().max(1.0) as u64;
        let finely =
            |it: Tolerance| it.segments_in_arc(axes[0].length() * self.scale, sweep / turn * TAU);
        let segments = self.exact.map_or(segments, finely);
        self.host.limits().check(Limit::Fragments, segments)?;
        let at = |step: u64| {
            let (sin, cos) =
                ((start + sweep * step as f64 / segments as f64) / turn * TAU).sin_cos();
            center + axes[0] * cos + axes[1] * sin
        };
        Ok((0..=segments).map(at).collect())
    }

    fn add(&mut self, points: &[Point], transform: &Transform<f64>) -> Result {
        // Each segment becomes a line of its own.
        self.point_count += POINTS_PER_LINE * points.len().saturating_sub(1) as u64;
        self.host.limits().check(Limit::Triangles, self.point_count)?;
        let snap = |&point| match transform.transform_point(point) {
            placed if self.exact.is_some() => placed,
            placed => (placed / GRID).round() * GRID,
        };
        let mut points: Vec<Point> = points.iter().map(snap).collect();
        check_range(&points)?;
        points.dedup();
        self.pieces.extend(points.windows(2).map(<[Point]>::to_vec));
        Ok(())
    }
}
