//! Walking usvg's tree in the order of painting, and making a mark of each fill and stroke.

use std::collections::HashMap;

use lyon_geom::Transform;
use scadkit_format_support::{Omissions, Result, quoted};
use scadkit_linework::{POINTS_PER_LINE, Polygons, Tolerance};
use scadkit_plugin_api::{Color, FillRule, FormatError, Host, Input, Limit, Options};
use usvg::{Group, Node, Opacity, Paint, PaintOrder, Path, Stop};

use super::canvas::Mark;
use super::outline::Flattener;
use super::preprocess::UNSET_FILL;
use super::producer::Producer;
use crate::MAX_HAIRLINE_WIDTH;
use crate::import::Selection;

/// Up to this many millimetres, a stroke that is no hairline may still be meant as a line to cut.
const MAX_DOUBTFUL_WIDTH: f64 = 0.55;

#[derive(Clone, Copy, PartialEq)]
pub enum Strokes {
    Auto,
    Areas,
    Lines,
    None,
}

impl Strokes {
    fn of(options: &Options, producer: Producer) -> Self {
        match options.text("strokes") {
            Some("areas") => Self::Areas,
            Some("lines") => Self::Lines,
            Some("none") => Self::None,
            _ if producer == Producer::OpenScad => Self::Lines,
            _ => Self::Auto,
        }
    }
}

/// What the groups around a node do to it.
#[derive(Clone, Copy)]
pub struct State<'a, 'clip> {
    transform: Transform<f64>,
    clip: Option<&'clip Polygons>,
    opacity: f64,
    layer: &'a str,
    selection: Selection<'a>,
}

impl<'a> State<'a, '_> {
    /// The state at the root of a tree.
    pub fn new(transform: Transform<f64>, selection: Selection<'a>) -> Self {
        Self { transform, clip: None, opacity: 1.0, layer: "", selection }
    }

    fn opacity_of(&self, own: Opacity) -> f64 {
        f64::from(own.get()) * self.opacity
    }

    fn shows(&self, own: Opacity) -> bool {
        self.opacity_of(own) * 255.0 >= 0.5
    }
}

type Sink<'a, 'sink> = &'sink mut dyn FnMut(Mark<'a>) -> Result;

pub struct Painter<'a> {
    layers: &'a HashMap<String, String>,
    pub strokes: Strokes,
    /// The widths that are hairlines at any scale, in ascending order.
    hairlines: Vec<f32>,
    /// The thinnest stroke that was taken for an area without being asked to, in millimetres.
    thinnest_area: f64,
    default_fill: Option<Color>,
    tolerance: Tolerance,
    pub host: &'a dyn Host,
    /// In all marks so far, those of clips and masks too.
    point_count: u64,
    pub omissions: Omissions,
    /// Whether the walk has met the layer or element that was asked for.
    pub has_found_selection: bool,
}

impl<'a> Painter<'a> {
    /// `layers` has the names of the groups that are layers, by their ids.
    pub fn new(
        layers: &'a HashMap<String, String>,
        producer: Producer,
        hairlines: Vec<f32>,
        input: &Input,
        host: &'a dyn Host,
    ) -> Result<Self> {
        let (strokes, tolerance) = (Strokes::of(&input.options, producer), Tolerance::of(input)?);
        Ok(Self {
            layers,
            strokes,
            hairlines,
            thinnest_area: f64::INFINITY,
            default_fill: producer.default_fill(),
            tolerance,
            host,
            point_count: 0,
            omissions: Omissions::default(),
            has_found_selection: false,
        })
    }

    /// Warns of what was left out or is in doubt.
    pub fn report(&self) {
        self.omissions.report(self.host);
        if self.thinnest_area <= MAX_DOUBTFUL_WIDTH {
            self.host.warn(&format!(
                "strokes as thin as {:.2} mm are read as areas; \
                 if they are lines to cut along, use `-I strokes=lines`",
                self.thinnest_area
            ));
        }
    }

    pub fn group(&mut self, group: &Group, outer: &State<'a, '_>, sink: Sink<'a, '_>) -> Result {
        let transform = widen(group.transform()).then(&outer.transform);
        let clip = group.clip_path().map(|clip| self.clip(clip, &transform)).transpose()?;
        let mask = group.mask().map(|mask| self.mask(mask, &transform)).transpose()?;
        let narrow = |own: Polygons, other: Option<&Polygons>| match other {
            Some(other) => own.intersection(other, self.host),
            None => Ok(own),
        };
        let own = match clip {
            Some(clip) => Some(narrow(clip, mask.as_ref())?),
            None => mask,
        };
        let narrowed = own.map(|own| narrow(own, outer.clip)).transpose()?;
        if !group.filters().is_empty() {
            self.omissions.add("filters; their shapes are drawn without them");
        }
        let opacity = outer.opacity * f64::from(group.opacity().get());
        let inner = State { transform, clip: narrowed.as_ref().or(outer.clip), opacity, ..*outer };

        for child in group.children() {
            self.host.checkpoint(0.5)?;
            let layer = self.layers.get(child.id()).map(String::as_str);
            let selection =
                inner.selection.inside(layer, Some(child.id()).filter(|id| !id.is_empty()));
            self.has_found_selection |= selection.is_found() && !inner.selection.is_found();
            let state = State { layer: layer.unwrap_or(inner.layer), selection, ..inner };
            match child {
                Node::Group(group) => self.group(group, &state, sink)?,
                Node::Text(text) => self.group(text.flattened(), &state, sink)?,
                Node::Path(path) if path.is_visible() && selection.is_found() => {
                    let at_path = |error: FormatError| match path.id() {
                        "" => error,
                        id => error.at(format_args!("the element {}", quoted(id))),
                    };
                    self.path(path, &state, sink).map_err(at_path)?;
                }
                Node::Path(_) | Node::Image(_) => {}
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &Path, state: &State<'a, '_>, sink: Sink<'a, '_>) -> Result {
        let (transform, limits) = (state.transform, self.host.limits());
        let flattener = Flattener { transform, tolerance: self.tolerance, limits };
        let fill = self.fill(path, state, &flattener)?;
        let mut stroke = self.stroke(path, state, &flattener)?;
        if let Some(fill) = &fill
            && let Some(line) = stroke.take_if(|stroke| stroke.fill.is_none())
            && line.color.is_some_and(|color| Some(color) != fill.color)
        {
            self.omissions.add("the colours of lines around filled shapes");
        }
        let in_order = match path.paint_order() {
            PaintOrder::FillAndStroke => [fill, stroke],
            PaintOrder::StrokeAndFill => [stroke, fill],
        };
        for mut mark in in_order.into_iter().flatten().filter(|mark| !mark.lines.is_empty()) {
            let weight = |line: &Vec<_>| POINTS_PER_LINE + line.len() as u64;
            self.point_count += mark.lines.iter().map(weight).sum::<u64>();
            limits.check(Limit::Triangles, self.point_count)?;
            if let Some(clip) = state.clip {
                mark.clip(clip, self.host)?;
            }
            sink(mark)?;
        }
        Ok(())
    }

    fn fill(
        &mut self,
        path: &Path,
        state: &State<'a, '_>,
        flattener: &Flattener,
    ) -> Result<Option<Mark<'a>>> {
        let Some(fill) = path.fill().filter(|fill| state.shows(fill.opacity())) else {
            return Ok(None);
        };
        let rule = match fill.rule() {
            usvg::FillRule::NonZero => FillRule::NonZero,
            usvg::FillRule::EvenOdd => FillRule::EvenOdd,
        };
        let color = self.color(fill.paint(), state.opacity_of(fill.opacity()));
        let color = color.filter(|&color| Some(color) != self.default_fill);
        let mut lines = flattener.lines(path.data())?;
        lines.retain(|ring| ring.len() > 2);
        Ok((!lines.is_empty()).then_some(Mark {
            layer: state.layer,
            color,
            lines,
            fill: Some(rule),
        }))
    }

    fn stroke(
        &mut self,
        path: &Path,
        state: &State<'a, '_>,
        flattener: &Flattener,
    ) -> Result<Option<Mark<'a>>> {
        let Some(stroke) = path.stroke().filter(|stroke| state.shows(stroke.opacity())) else {
            return Ok(None);
        };
        let is_line = match self.strokes {
            Strokes::None => return Ok(None),
            Strokes::Lines => true,
            Strokes::Areas => false,
            Strokes::Auto => {
                let declared = stroke.width().get();
                let width = f64::from(declared) * flattener.scale();
                let nearest = self.hairlines.partition_point(|&it| it < declared * 0.99999);
                let is_hairline = width < MAX_HAIRLINE_WIDTH * 1.001
                    || self.hairlines.get(nearest).is_some_and(|&it| it <= declared * 1.00001);
                if !is_hairline {
                    self.thinnest_area = self.thinnest_area.min(width);
                }
                is_hairline
            }
        };
        let (layer, color) =
            (state.layer, self.color(stroke.paint(), state.opacity_of(stroke.opacity())));
        Ok(Some(if is_line {
            // A line must name some colour to be seen, so black says nothing.
            let color = color.filter(|&color| color != Color::rgb(0, 0, 0));
            Mark { layer, color, lines: flattener.centre_lines(path.data(), stroke)?, fill: None }
        } else {
            let lines = flattener.around_stroke(path.data(), stroke)?;
            Mark { layer, color, lines, fill: Some(FillRule::NonZero) }
        }))
    }

    fn color(&mut self, paint: &Paint, opacity: f64) -> Option<Color> {
        let channels =
            |it: usvg::Color| [it.red, it.green, it.blue].map(|channel| f64::from(channel) / 255.0);
        let mut mean = |stops: &[Stop]| {
            self.omissions.add("gradients; each is one mean colour");
            std::array::from_fn(|at| {
                stops.iter().map(|stop| channels(stop.color())[at]).sum::<f64>()
                    / stops.len() as f64
            })
        };
        let [r, g, b] = match paint {
            Paint::Color(color) => channels(*color),
            Paint::LinearGradient(gradient) => mean(gradient.stops()),
            Paint::RadialGradient(gradient) => mean(gradient.stops()),
            Paint::Pattern(_) => {
                self.omissions.add("patterns; their shapes are solid");
                return None;
            }
        };
        let color = Color::from_fractions([r, g, b, opacity]);
        (Color { a: 255, ..color } != UNSET_FILL).then_some(color)
    }
}

pub fn widen(it: usvg::Transform) -> Transform<f64> {
    Transform::from_array([it.sx, it.ky, it.kx, it.sy, it.tx, it.ty].map(f64::from))
}
