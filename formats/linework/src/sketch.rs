//! Collecting the lines and fills of a file, and making a drawing of them.

use std::collections::{BTreeMap, HashMap};

use lyon_geom::Box2D;
use scadkit_plugin_api::{
    Color, Drawing, FillRule, FormatError, Host, Layer, Limit, Polyline, Region, Ring, signed_area,
};

use crate::graph::{Graph, remove_repeats};
use crate::loops::take_loops;
use crate::nesting::for_each_enclosure;
use crate::{Point, Result};

/// A kilometre is 10⁶: nothing real lies out here, and clipping needs a bound.
const FARTHEST: f64 = 1e11;
/// Gaps up to this come from rounding in the file, and are closed without a word.
const NEGLIGIBLE_GAP: f64 = 0.02;

/// What a line is drawn with. For a laser cutter, each pen is an operation of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pen {
    /// What [`Sketch::add_layer`] returned.
    pub layer: usize,
    /// Its colour, if it has one.
    pub color: Option<Color>,
}

/// At least two points. It is closed if the last is the first.
type Line = (Pen, Vec<Point>);

/// A drawing as a file gives it.
pub struct Sketch<'a> {
    host: &'a dyn Host,
    layers: Vec<Layer>,
    pieces: BTreeMap<Pen, Vec<Vec<Point>>>,
    loops: Vec<Line>,
    hatches: Vec<(usize, Region)>,
    point_count: u64,
}

impl<'a> Sketch<'a> {
    /// An empty sketch, within the limits of `host`.
    pub fn new(host: &'a dyn Host) -> Self {
        let (layers, loops, hatches) = Default::default();
        Self { host, layers, pieces: BTreeMap::new(), loops, hatches, point_count: 0 }
    }

    /// Puts a layer on top, and returns its number. It is dropped if it stays empty.
    pub fn add_layer(&mut self, name: &str) -> usize {
        self.layers.push(Layer::new(name));
        self.layers.len() - 1
    }

    /// Adds a line, which is closed if it ends on its first point.
    pub fn line(&mut self, pen: Pen, mut points: Vec<Point>) -> Result {
        self.admit(&points)?;
        points.dedup();
        if matches!(points[..], [there, _, back] if there == back) {
            points.pop();
        }
        match points[..] {
            [first, _, _, .., last] if first == last => self.loops.push((pen, points)),
            [_, _, ..] => self.pieces.entry(pen).or_default().push(points),
            _ => {}
        }
        Ok(())
    }

    /// Paints an area over what its layer has so far.
    pub fn fill(&mut self, pen: Pen, rings: &[Vec<Point>], rule: FillRule) -> Result {
        let region = self.region(pen, rings, rule)?;
        self.layers[pen.layer].regions.push(region);
        Ok(())
    }

    /// Fills what is inside an odd number of `rings`, unless lines outline just that anyway.
    pub fn hatch(&mut self, pen: Pen, rings: &[Vec<Point>]) -> Result {
        let region = self.region(pen, rings, FillRule::EvenOdd)?;
        self.hatches.push((pen.layer, region));
        Ok(())
    }

    fn region(&mut self, pen: Pen, rings: &[Vec<Point>], rule: FillRule) -> Result<Region> {
        rings.iter().try_for_each(|ring| self.admit(ring))?;
        let rings = rings.iter().map(|points| ring(points)).filter(|ring| ring.len() > 2);
        Ok(Region::new(rings.collect(), rule, pen.color))
    }

    fn admit(&mut self, points: &[Point]) -> Result {
        self.point_count += points.len() as u64;
        self.host.limits().check(Limit::Triangles, self.point_count)?;
        if points.iter().all(|point| point.x.abs() < FARTHEST && point.y.abs() < FARTHEST) {
            Ok(())
        } else {
            Err(FormatError::new("a point is out of range or not a number"))
        }
    }

    /// Joins the lines across gaps of up to `gap`, and makes outlines and holes of the loops.
    pub fn finish(mut self, gap: f64) -> Result<Drawing> {
        let open = self.join(gap)?;
        let merged = remove_repeated_loops(&mut self.loops);
        if merged > 0 {
            let what = "outlines that repeat one in another layer or colour";
            self.host.warn(&format!("left out: {what} ({merged})"));
        }
        self.add_hatches(gap);
        self.add_loops()?;
        for (pen, points) in open {
            self.layers[pen.layer].paths.push(polyline(&points, pen));
        }
        self.layers.retain(|layer| !layer.regions.is_empty() || !layer.paths.is_empty());
        Ok(Drawing::new(self.layers))
    }

    /// Moves the pieces that form loops to `loops`, and returns the rest, joined.
    fn join(&mut self, gap: f64) -> Result<Vec<Line>> {
        let (mut pens, mut open, mut widest_gap) = (Vec::new(), Vec::new(), 0.0_f64);
        for (pen, mut pieces) in std::mem::take(&mut self.pieces) {
            self.host.checkpoint(0.9)?;
            remove_repeats(&mut pieces);
            let (graph, mut unused) = (Graph::new(&pieces, gap), vec![true; pieces.len()]);
            let loops = take_loops(&graph, &mut unused);
            self.loops.extend(loops.iter().map(|steps| (pen, graph.trace(steps))));
            open.extend(graph.chains(unused));
            pens.resize(open.len(), pen);
            widest_gap = widest_gap.max(graph.widest_gap);
        }
        if widest_gap > NEGLIGIBLE_GAP {
            self.host.warn(&format!("closed gaps of up to {widest_gap:.3} mm between lines"));
        }

        let (graph, mut unused) = (Graph::new(&open, gap), vec![true; open.len()]);
        let mut mixed = 0;
        for steps in take_loops(&graph, &mut unused) {
            let pen = pens[steps[0] / 2];
            if steps.iter().all(|step| pens[step / 2] == pen) {
                // These were already found to be lines inside an outline.
                steps.iter().for_each(|step| unused[step / 2] = true);
            } else {
                self.loops.push((pen, graph.trace(&steps)));
                mixed += 1;
            }
        }
        if mixed > 0 {
            self.host.warn(&format!(
                "outlines of lines in several layers or colours are given just one ({mixed})"
            ));
        }
        let lines = pens.into_iter().zip(open).zip(unused);
        Ok(lines.filter_map(|(line, unused)| unused.then_some(line)).collect())
    }

    fn add_hatches(&mut self, gap: f64) {
        let mut outlines: Vec<_> =
            self.loops.iter().map(|line| Likeness::of(&ring(&line.1))).collect();
        outlines.sort_by(|a, b| a.bounds.min.x.total_cmp(&b.bounds.min.x));
        let is_outlined = |ring: &Ring| {
            let it = Likeness::of(ring);
            let from = outlines.partition_point(|other| other.bounds.min.x < it.bounds.min.x - gap);
            let mut near = outlines[from..]
                .iter()
                .take_while(|other| other.bounds.min.x <= it.bounds.min.x + gap);
            near.any(|other| it.matches(other, gap))
        };
        for (layer, region) in std::mem::take(&mut self.hatches) {
            if !region.rings.iter().all(is_outlined) {
                self.layers[layer].regions.push(region);
            }
        }
    }

    /// Loops of one pen make a region by the even-odd rule. Regions cannot overlap, so a loop
    /// inside another pen's, or around a fill, stays a closed line: counter-clockwise if it is an
    /// outline and clockwise if it is a hole.
    fn add_loops(&mut self) -> Result {
        let loops: Vec<&[Point]> = self.loops.iter().map(|line| line.1.as_slice()).collect();
        let fills =
            self.layers.iter().flat_map(|layer| &layer.regions).flat_map(|it| it.rings.first());
        let fills: Vec<Vec<Point>> =
            fills.map(|ring| ring.iter().map(|&at| at.into()).collect()).collect();
        let fills: Vec<&[Point]> = fills.iter().map(Vec::as_slice).collect();

        let mut around_fill = vec![false; loops.len()];
        for_each_enclosure(&fills, &loops, self.host, |_, outer| around_fill[outer] = true)?;
        let (mut stays_line, mut is_hole) = (around_fill.clone(), vec![false; loops.len()]);
        let has_one_pen = self.loops.windows(2).all(|pair| pair[0].0 == pair[1].0);
        if !has_one_pen || around_fill.contains(&true) {
            for_each_enclosure(&loops, &loops, self.host, |inner, outer| {
                is_hole[inner] ^= true;
                stays_line[inner] |=
                    around_fill[outer] || self.loops[inner].0 != self.loops[outer].0;
            })?;
        }

        let mut regions: BTreeMap<Pen, Vec<Ring>> = BTreeMap::new();
        for (index, (pen, mut points)) in std::mem::take(&mut self.loops).into_iter().enumerate() {
            if stays_line[index] {
                if (signed_area(&ring(&points)) < 0.0) != is_hole[index] {
                    points.reverse();
                }
                self.layers[pen.layer].paths.push(polyline(&points, pen));
            } else {
                regions.entry(pen).or_default().push(ring(&points));
            }
        }
        for (pen, rings) in regions {
            self.layers[pen.layer]
                .regions
                .insert(0, Region::new(rings, FillRule::EvenOdd, pen.color));
        }
        Ok(())
    }
}

/// A loop that is drawn twice would cancel itself out. Returns how many had another pen.
fn remove_repeated_loops(loops: &mut Vec<Line>) -> usize {
    const GRAIN: f64 = 1e-3;
    let (mut seen, mut of_other_pens) = (HashMap::new(), 0);
    loops.retain(|(pen, points)| {
        let Likeness { bounds, area } = Likeness::of(&ring(points));
        let middle = points[1..].iter().fold(Point::zero(), |sum, point| sum + point.to_vector())
            / (points.len() - 1) as f64;
        let measures = [bounds.min, bounds.max, middle, Point::splat(area.sqrt())];
        let key = measures.map(|it| it.to_array().map(|along| (along / GRAIN).round() as i64));
        let earlier = seen.insert(key, *pen);
        of_other_pens += usize::from(earlier.is_some_and(|earlier| earlier != *pen));
        earlier.is_none()
    });
    of_other_pens
}

/// What two rings of the same shape share, however their curves are divided.
struct Likeness {
    bounds: Box2D<f64>,
    area: f64,
}

impl Likeness {
    fn of(ring: &Ring) -> Self {
        let bounds = Box2D::from_points(ring.iter().map(|&at| Point::from(at)));
        Self { bounds, area: signed_area(ring).abs() }
    }

    fn matches(&self, other: &Self, slack: f64) -> bool {
        self.bounds.min.distance_to(other.bounds.min) <= slack
            && self.bounds.max.distance_to(other.bounds.max) <= slack
            && (self.area - other.area).abs() <= self.area * 0.01
    }
}

fn ring(points: &[Point]) -> Ring {
    let repeats_first = points.len() > 1 && points.first() == points.last();
    points[..points.len() - usize::from(repeats_first)]
        .iter()
        .map(|point| point.to_array())
        .collect()
}

fn polyline(points: &[Point], pen: Pen) -> Polyline {
    Polyline::new(points.iter().map(|point| point.to_array()).collect(), pen.color)
}
