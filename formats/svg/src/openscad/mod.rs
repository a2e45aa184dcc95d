//! A file as OpenSCAD's `import()` reads it, which models depend on.
//!
//! Paint means nothing to it: what is closed is filled by the even-odd rule, and what is open is
//! stroked. It knows no style sheets, clips, text or inherited properties.

mod element;
mod page;
mod path_data;
mod shapes;
mod stroke;

use lyon_geom::{Transform, vector};
use scadkit_format_support::{Omissions, Result};
use scadkit_linework::{Point, check_range};
use scadkit_plugin_api::{Drawing, Facets, FillRule, Host, Input, Limit, Region, Ring};
use usvg::roxmltree::{Document, Node};

use crate::import::{Selection, inkscape_layer};
use crate::references::{self, Cost, Ids};
use crate::source::locate;
use element::Element;
use shapes::Shaper;

const DEFAULT_DPI: f64 = 72.0;

pub fn draw(xml: &Document, input: &Input, facets: Facets, host: &dyn Host) -> Result<Drawing> {
    let options = &input.options;
    references::check(xml, |node| Ok(Cost::plain(node)), host)?;
    let root = Element(xml.root_element());
    // Each nested `svg` replaces the page for the whole file.
    let page = xml.descendants().rfind(|node| node.has_tag_name("svg")).map_or(root, Element);
    let selection = Selection::of(options);
    let mut walk = Walk {
        ids: Ids::of(xml),
        shaper: Shaper { facets, chord: input.chord_tolerance, host },
        host,
        regions: Vec::new(),
        point_count: 0,
        omissions: Omissions::default(),
        is_selection_found: false,
    };
    walk.element(
        root,
        &page::transform(page, options.number("dpi").unwrap_or(DEFAULT_DPI)),
        selection,
    )?;
    if !walk.is_selection_found {
        host.warn(&selection.failure());
    }
    walk.omissions.report(host);
    Ok(Drawing::of_regions(walk.regions))
}

struct Walk<'a, 'input> {
    ids: Ids<'a, 'input>,
    shaper: Shaper<'a>,
    host: &'a dyn Host,
    regions: Vec<Region>,
    point_count: u64,
    omissions: Omissions,
    is_selection_found: bool,
}

impl<'a, 'input> Walk<'a, 'input> {
    fn element(
        &mut self,
        element: Element<'a, 'input>,
        outer: &Transform<f64>,
        wanted: Selection,
    ) -> Result {
        let node = element.0;
        self.host.checkpoint(0.5)?;
        let selection = wanted.inside(inkscape_layer(node), element.attribute("id"));
        self.is_selection_found |= selection.is_found();
        // Asking for an element shows it even if it is hidden.
        if wanted.is_found() && element.is_hidden() {
            return Ok(());
        }
        let transform = element.transform().then(outer);
        match element.name() {
            "defs" => Ok(()),
            "use" => {
                let transform =
                    transform.pre_translate(vector(element.number("x"), element.number("y")));
                match self.ids.target(node).filter(|&target| can_use(node, target)) {
                    Some(target) => self.element(Element(target), &transform, selection),
                    None => {
                        self.omissions
                            .add("`use` of what is not in an earlier `defs`, as in OpenSCAD");
                        Ok(())
                    }
                }
            }
            "text" | "image" if selection.is_found() => {
                self.omissions
                    .add("text and pictures, as in OpenSCAD; `quirks = false` draws text");
                Ok(())
            }
            _ => {
                if selection.is_found() {
                    self.shape(element, &transform).map_err(|error| locate(node, error))?;
                }
                let mut children = node.children().filter(|child| child.is_element());
                children.try_for_each(|child| self.element(Element(child), &transform, selection))
            }
        }
    }

    fn shape(&mut self, element: Element, transform: &Transform<f64>) -> Result {
        let scale = transform.m11.hypot(transform.m12).max(transform.m21.hypot(transform.m22));
        let chord = self.shaper.chord.map(|chord| chord / scale);
        let rings = Shaper { chord, ..self.shaper }.rings(element)?;
        self.point_count += rings.iter().map(|ring| ring.len() as u64).sum::<u64>();
        self.host.limits().check(Limit::Triangles, self.point_count)?;
        let place = |ring: &Vec<Point>| {
            let placed: Vec<_> =
                ring.iter().map(|&point| transform.transform_point(point)).collect();
            check_range(&placed).map(|()| placed.into_iter().map(Point::to_array).collect())
        };
        let rings: Vec<Ring> = rings.iter().map(place).collect::<Result<_>>()?;
        self.regions
            .extend((!rings.is_empty()).then(|| Region::new(rings, FillRule::EvenOdd, None)));
        Ok(())
    }
}

/// A `use` outside `defs` finds the shapes and groups of the `defs` before it, and nothing else.
fn can_use(user: Node, target: Node) -> bool {
    let is_defined = |node: Node| node.ancestors().any(|it| it.has_tag_name("defs"));
    let is_earlier = target.range().start < user.range().start;
    is_earlier && is_defined(target) && !is_defined(user) && Element(target).is_known()
}
