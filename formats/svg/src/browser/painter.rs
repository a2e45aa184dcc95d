//! Walking usvg's tree in the order of painting, and putting what is painted into a sketch.

use std::collections::{BTreeSet, HashMap};

use lyon_geom::{Transform, point};
use scadkit_format_support::{Omissions, Result, quoted};
use scadkit_linework::{Pen, Point, Sketch, Tolerance};
use scadkit_plugin_api::{Color, Drawing, FillRule, FormatError, Host, Options};
use usvg::{ClipPath, Group, Mask, MaskType, Node, Paint, PaintOrder, Path, Stop, Tree};

use super::Page;
use super::area::Area;
use super::markup::UNSET_FILL;
use super::outline::Tracer;
use crate::WIDEST_HAIRLINE;
use crate::import::Selection;

/// What sticks out of the page by less than this many millimetres is left whole.
const PAGE_SLACK: f64 = 0.005;

pub fn paint(
    tree: &Tree,
    page: &Page,
    layers: &HashMap<String, String>,
    options: &Options,
    host: &dyn Host,
) -> Result<Drawing> {
    let (selection, tolerance) = (Selection::of(options), Tolerance::of(options)?);
    let strokes = Strokes::of(options);
    let omissions = Omissions::default();
    let mut painter = Painter {
        layers,
        strokes,
        tolerance,
        host,
        omissions,
        is_selection_found: selection.is_found(),
    };
    let state = State { transform: page.transform, clip: None, opacity: 1.0, layer: "", selection };
    let mut canvas = Canvas { sketch: Sketch::new(host), page, layer: None, was_cropped: false };
    painter.group(tree.root(), &state, &mut |mark| canvas.add(mark))?;

    if !painter.is_selection_found {
        let names: BTreeSet<String> = layers.values().map(|name| quoted(name)).collect();
        let names: Vec<String> = names.into_iter().take(20).collect();
        let known = if names.is_empty() {
            String::new()
        } else {
            format!("; the layers are {}", names.join(", "))
        };
        return Err(FormatError::new(format!("{} that is shown{known}", selection.failure())));
    }
    if canvas.was_cropped {
        painter.omissions.add("what lies outside the page; `-I crop=false` keeps it");
    }
    painter.omissions.report(host);
    canvas.sketch.finish(tolerance.gap)
}

#[derive(Clone, Copy, PartialEq)]
enum Strokes {
    Auto,
    Areas,
    Lines,
    None,
}

impl Strokes {
    fn of(options: &Options) -> Self {
        match options.text("strokes") {
            Some("areas") => Self::Areas,
            Some("lines") => Self::Lines,
            Some("none") => Self::None,
            _ => Self::Auto,
        }
    }
}

/// One fill or stroke, on the page.
struct Mark<'a> {
    layer: &'a str,
    color: Option<Color>,
    lines: Vec<Vec<Point>>,
    /// `None` if the lines are to be cut along, and enclose no paint.
    fill: Option<FillRule>,
}

impl Mark<'_> {
    fn clip(&mut self, area: &Area) {
        self.lines = match self.fill {
            Some(rule) => Area::new(&self.lines, rule).intersection(area).rings(),
            None => area.clip_lines(&self.lines),
        };
    }
}

/// Takes the marks that are finally visible.
struct Canvas<'a> {
    sketch: Sketch<'a>,
    page: &'a Page,
    /// The name and number of the top layer.
    layer: Option<(&'a str, usize)>,
    was_cropped: bool,
}

impl<'a> Canvas<'a> {
    fn add(&mut self, mut mark: Mark<'a>) -> Result {
        let page = self.page.bounds.inflate(PAGE_SLACK, PAGE_SLACK);
        if self.page.crops && !mark.lines.iter().flatten().all(|&at| page.contains_inclusive(at)) {
            mark.clip(&Area::of_box(if mark.fill.is_some() { self.page.bounds } else { page }));
            self.was_cropped = true;
        }
        let current = self.layer.filter(|&(name, _)| name == mark.layer);
        let (_, layer) = *self
            .layer
            .insert(current.unwrap_or_else(|| (mark.layer, self.sketch.add_layer(mark.layer))));
        let pen = Pen { layer, color: mark.color };
        match mark.fill {
            Some(rule) => self.sketch.fill(pen, &mark.lines, rule),
            None => mark.lines.into_iter().try_for_each(|line| self.sketch.line(pen, line)),
        }
    }
}

/// What the groups around a node do to it.
#[derive(Clone, Copy)]
struct State<'a, 'clip> {
    transform: Transform<f64>,
    clip: Option<&'clip Area>,
    opacity: f64,
    layer: &'a str,
    selection: Selection<'a>,
}

type Sink<'a, 'sink> = &'sink mut dyn FnMut(Mark<'a>) -> Result;

struct Painter<'a> {
    layers: &'a HashMap<String, String>,
    strokes: Strokes,
    tolerance: Tolerance,
    host: &'a dyn Host,
    omissions: Omissions,
    is_selection_found: bool,
}

impl<'a> Painter<'a> {
    fn group(&mut self, group: &Group, outer: &State<'a, '_>, sink: Sink<'a, '_>) -> Result {
        let transform = widen(group.transform()).then(&outer.transform);
        let clip = group.clip_path().map(|clip| self.clip(clip, &transform)).transpose()?;
        let mask = group.mask().map(|mask| self.mask(mask, &transform)).transpose()?;
        let own = clip.into_iter().chain(mask).reduce(|clip, mask| clip.intersection(&mask));
        let narrowed =
            own.map(|own| outer.clip.map(|outer| own.intersection(outer)).unwrap_or(own));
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
            self.is_selection_found |= selection.is_found() && !inner.selection.is_found();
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
        let tracer = Tracer {
            transform: state.transform,
            tolerance: self.tolerance,
            limits: self.host.limits(),
        };
        let is_visible =
            |opacity: usvg::Opacity| f64::from(opacity.get()) * state.opacity * 255.0 >= 0.5;
        let mut marks = Vec::new();
        if let Some(fill) = path.fill().filter(|fill| is_visible(fill.opacity())) {
            let rule = match fill.rule() {
                usvg::FillRule::NonZero => FillRule::NonZero,
                usvg::FillRule::EvenOdd => FillRule::EvenOdd,
            };
            let color = self.color(fill.paint(), f64::from(fill.opacity().get()) * state.opacity);
            let mut lines = tracer.lines(path.data())?;
            lines.retain(|ring| ring.len() > 2);
            marks.extend((!lines.is_empty()).then_some(Mark {
                layer: state.layer,
                color,
                lines,
                fill: Some(rule),
            }));
        }

        if let Some(stroke) =
            path.stroke().filter(|it| is_visible(it.opacity()) && self.strokes != Strokes::None)
        {
            let color =
                self.color(stroke.paint(), f64::from(stroke.opacity().get()) * state.opacity);
            let is_hairline =
                f64::from(stroke.width().get()) * tracer.scale() < WIDEST_HAIRLINE * 1.001;
            if self.strokes == Strokes::Areas || self.strokes == Strokes::Auto && !is_hairline {
                let lines = tracer.around_stroke(path.data(), stroke)?;
                let at =
                    if path.paint_order() == PaintOrder::StrokeAndFill { 0 } else { marks.len() };
                marks.insert(
                    at,
                    Mark { layer: state.layer, color, lines, fill: Some(FillRule::NonZero) },
                );
            } else if marks.is_empty() {
                // A line must name some colour to be seen, so black says nothing.
                let color = color.filter(|&color| color != Color::rgb(0, 0, 0));
                let lines = tracer.centre_lines(path.data(), stroke)?;
                marks.push(Mark { layer: state.layer, color, lines, fill: None });
            }
        }
        marks.into_iter().try_for_each(|mut mark| {
            state.clip.into_iter().for_each(|clip| mark.clip(clip));
            sink(mark)
        })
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

    /// What the content of a clip or mask paints, in order.
    fn stencil(
        &mut self,
        content: &Group,
        transform: Transform<f64>,
    ) -> Result<Vec<(Option<Color>, Area)>> {
        let state = State {
            transform,
            clip: None,
            opacity: 1.0,
            layer: "",
            selection: Selection::default(),
        };
        let strokes = std::mem::replace(&mut self.strokes, Strokes::Areas);
        let mut areas = Vec::new();
        self.group(content, &state, &mut |mark| {
            areas.push((mark.color, Area::new(&mark.lines, mark.fill.unwrap_or_default())));
            Ok(())
        })?;
        self.strokes = strokes;
        Ok(areas)
    }

    fn clip(&mut self, clip: &ClipPath, transform: &Transform<f64>) -> Result<Area> {
        let parts = self.stencil(clip.root(), widen(clip.transform()).then(transform))?;
        let area = Area::union(parts.into_iter().map(|(_, area)| area));
        Ok(match clip.clip_path() {
            Some(further) => area.intersection(&self.clip(further, transform)?),
            None => area,
        })
    }

    /// Where a mask lets through at least half.
    fn mask(&mut self, mask: &Mask, transform: &Transform<f64>) -> Result<Area> {
        let mut area = Area::default();
        for (color, painted) in self.stencil(mask.root(), *transform)? {
            let [r, g, b, alpha] = color.unwrap_or(Color::rgb(0, 0, 0)).fractions();
            let is_alpha = mask.kind() == MaskType::Alpha;
            let brightness = if is_alpha { 1.0 } else { 0.2126 * r + 0.7152 * g + 0.0722 * b };
            if alpha < 1.0 || (0.01..0.99).contains(&brightness) {
                self.omissions.add("the half tones of masks");
            }
            if alpha >= 0.5 {
                area = if brightness >= 0.5 {
                    Area::union([area, painted])
                } else {
                    area.difference(&painted)
                };
            }
        }
        let it = mask.rect();
        let corners = [
            [it.left(), it.top()],
            [it.right(), it.top()],
            [it.right(), it.bottom()],
            [it.left(), it.bottom()],
        ];
        let window =
            corners.map(|[x, y]| transform.transform_point(point(x.into(), y.into()))).to_vec();
        area = area.intersection(&Area::new(&[window], FillRule::NonZero));
        Ok(match mask.mask() {
            Some(further) => area.intersection(&self.mask(further, transform)?),
            None => area,
        })
    }
}

fn widen(it: usvg::Transform) -> Transform<f64> {
    Transform::from_array([it.sx, it.ky, it.kx, it.sy, it.tx, it.ty].map(f64::from))
}
