//! What usvg would lose of a file, noted or written into it beforehand.

use std::collections::HashMap;

use scadkit_format_support::{Omissions, Result};
use scadkit_plugin_api::{Color, FormatError};
use svgtypes::{PathParser, PathSegment};
use usvg::roxmltree::{Document, Node};

use crate::import::inkscape_layer;
use crate::references::Ids;
use crate::source::locate;

/// Stands for the fill of shapes that name none, which are black to a browser but plain here.
pub const UNSET_FILL: Color = Color::rgb(1, 0, 2);

pub struct Markup {
    /// The file, with an id on each layer and [`UNSET_FILL`] on the root.
    pub text: String,
    /// The name of each group that is a layer, by its id.
    pub layers: HashMap<String, String>,
    pub omissions: Omissions,
}

impl Markup {
    pub fn of(xml: &Document) -> Self {
        let root = xml.root_element();
        let mut additions = Vec::new();
        if !root.has_attribute("fill") {
            additions.push((root, format!(r#" fill="{UNSET_FILL}""#)));
        }
        let mut layers = HashMap::new();
        for (group, name) in layers_of(root) {
            let id = group
                .attribute("id")
                .map_or_else(|| format!("scadkit-layer-{}", layers.len()), str::to_owned);
            if !group.has_attribute("id") {
                additions.push((group, format!(r#" id="{id}""#)));
            }
            layers.insert(id, name.to_owned());
        }

        let (original, mut text, mut copied) = (xml.input_text(), String::new(), 0);
        for (element, attribute) in additions {
            let start = element.range().start;
            // An element that comes from an entity lies elsewhere in the text, and is left alone.
            if start >= copied {
                let name_end =
                    start + original[start..].find([' ', '\t', '\r', '\n', '/', '>']).unwrap_or(0);
                text.extend([&original[copied..name_end], &attribute]);
                copied = name_end;
            }
        }
        text.push_str(&original[copied..]);
        let text = text.replace("-inkscape-stroke:hairline", "stroke-width:0.001");
        Self { text, layers, omissions: omissions(xml) }
    }
}

/// Inkscape marks its layers. Illustrator and CorelDRAW write them as named groups at the top.
fn layers_of<'a, 'input>(root: Node<'a, 'input>) -> Vec<(Node<'a, 'input>, &'a str)> {
    let marked: Vec<_> =
        root.descendants().filter_map(|node| Some((node, inkscape_layer(node)?))).collect();
    if !marked.is_empty() {
        return marked;
    }
    let is_generated =
        |id: &str| id.strip_prefix('g').is_some_and(|rest| rest.parse::<u64>().is_ok());
    let named = |group: Node<'a, 'input>| {
        let id = group.attribute("id").filter(|id| !is_generated(id));
        Some((group, group.attribute("data-name").or(id)?))
    };
    root.children().filter(|child| child.has_tag_name("g")).filter_map(named).collect()
}

fn omissions(xml: &Document) -> Omissions {
    let (mut omissions, ids) = (Omissions::default(), Ids::of(xml));
    for node in xml.descendants().filter(Node::is_element) {
        let has_fallback = || node.parent().is_some_and(|parent| parent.has_tag_name("switch"));
        match node.tag_name().name() {
            "image" => omissions.add("pictures (`image`)"),
            "foreignObject" if !has_fallback() => omissions.add("HTML content (`foreignObject`)"),
            "flowRoot" => omissions.add("flowed text (`flowRoot`); convert it to paths"),
            "use" if ids.target(node).is_none() => {
                omissions.add("`use` of what is not in this file")
            }
            "animate" | "animateTransform" | "animateMotion" | "set" | "script" => {
                omissions.add("animations and scripts");
            }
            "path" => {
                let mut segments = PathParser::from(node.attribute("d").unwrap_or_default());
                if segments.any(|segment| segment.is_err()) {
                    omissions.add("path data from a fault in it onward");
                }
            }
            _ => {}
        }
        let style = node.attribute("style").unwrap_or_default();
        let is_fixed = [style, node.attribute("vector-effect").unwrap_or_default()]
            .concat()
            .contains("non-scaling-stroke");
        if is_fixed && !style.contains("hairline") {
            omissions.add("`non-scaling-stroke`; such strokes are scaled with their shapes");
        }
    }
    omissions
}

/// Fails on an arc so large that usvg would spend minutes on dividing it into curves.
pub fn check_arcs(xml: &Document) -> Result {
    const LARGEST_RADIUS: f64 = 1e18;
    /// Below this radius, an arc is drawn as a straight line.
    const STRAIGHT_RADIUS: f64 = 1e-5;
    for node in xml.descendants() {
        // No point so far is farther than this from the origin.
        let mut reach = 0.0;
        for segment in PathParser::from(node.attribute("d").unwrap_or_default()).flatten() {
            reach += match segment {
                PathSegment::ClosePath { .. } => 0.0,
                PathSegment::HorizontalLineTo { x: along, .. }
                | PathSegment::VerticalLineTo { y: along, .. } => along.abs(),
                PathSegment::MoveTo { x, y, .. }
                | PathSegment::LineTo { x, y, .. }
                | PathSegment::CurveTo { x, y, .. }
                | PathSegment::SmoothCurveTo { x, y, .. }
                | PathSegment::Quadratic { x, y, .. }
                | PathSegment::SmoothQuadratic { x, y, .. }
                | PathSegment::EllipticalArc { x, y, .. } => x.hypot(y),
            };
            if let PathSegment::EllipticalArc { rx, ry, .. } = segment {
                // Radii that are too small for the arc's ends grow until they fit.
                let (minor, major) = (rx.abs().min(ry.abs()), rx.abs().max(ry.abs()));
                if minor > STRAIGHT_RADIUS && major * (reach / minor).max(1.0) > LARGEST_RADIUS {
                    return Err(locate(node, FormatError::new("an arc is out of range")));
                }
            }
        }
    }
    Ok(())
}
