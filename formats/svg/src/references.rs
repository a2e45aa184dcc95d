//! Elements that stand for others: `use`, clips, masks, markers and patterns. A few of them can
//! describe billions of shapes, so what they expand to is counted before anything is built.

use std::collections::HashMap;

use scadkit_format_support::Result;
use scadkit_plugin_api::{FormatError, Host, Limit};
use simplecss::{AttributeOperator, PseudoClass, StyleSheet};
use usvg::roxmltree::{Document, Node, NodeId};

use crate::source::{XLINK, locate};

/// The elements that have ids; the first of each.
pub struct Ids<'a, 'input>(HashMap<&'a str, Node<'a, 'input>>);

impl<'a, 'input> Ids<'a, 'input> {
    pub fn of(xml: &'a Document<'input>) -> Self {
        Self(
            xml.descendants()
                .rev()
                .filter_map(|node| Some((node.attribute("id")?, node)))
                .collect(),
        )
    }

    /// The element of this file that `node` links to.
    pub fn target(&self, node: Node) -> Option<Node<'a, 'input>> {
        let link = node.attribute("href").or(node.attribute((XLINK, "href")))?;
        self.0.get(link.trim().strip_prefix('#')?).copied()
    }
}

/// Fails if `use` is cyclic, or if expanding all references would pass a limit.
pub fn check(xml: &Document, host: &dyn Host) -> Result {
    let styles = xml.descendants().filter(|node| node.has_tag_name("style"));
    let css: String =
        styles.flat_map(|style| style.children()).filter_map(|text| text.text()).collect();
    let mut links = StyleSheet::parse(&css);
    links.rules.retain(|rule| rule.declarations.iter().any(|it| it.value.contains("url(")));
    let mut count = Count { ids: Ids::of(xml), links, sizes: HashMap::new(), host };
    count.size(xml.root_element(), 1, false).map(drop)
}

#[derive(Clone, Copy, Default)]
struct Size {
    elements: u64,
    /// An upper estimate, from the length of the path data.
    vertices: u64,
    depth: u64,
}

impl Size {
    fn add(&mut self, part: Size, times: u64) {
        self.elements = self.elements.saturating_add(part.elements.saturating_mul(times));
        self.vertices = self.vertices.saturating_add(part.vertices.saturating_mul(times));
        self.depth = self.depth.max(part.depth + 1);
    }
}

struct Count<'a, 'input> {
    ids: Ids<'a, 'input>,
    /// The rules of the style sheets that refer to elements.
    links: StyleSheet<'a>,
    /// `None` for an element that is being counted.
    sizes: HashMap<NodeId, Option<Size>>,
    host: &'a dyn Host,
}

impl<'a, 'input> Count<'a, 'input> {
    /// A cycle through a property is `harmless`: browsers and usvg break it.
    fn size(&mut self, node: Node<'a, 'input>, depth: u64, harmless: bool) -> Result<Size> {
        match self.sizes.get(&node.id()) {
            Some(&Some(size)) => return Ok(size),
            Some(None) if harmless => return Ok(Size::default()),
            Some(None) => {
                return Err(locate(
                    node,
                    FormatError::new("this element contains a `use` of itself"),
                ));
            }
            None => self.sizes.insert(node.id(), None),
        };
        let data = node.attribute("d").or(node.attribute("points")).unwrap_or_default();
        let mut size = Size { elements: 1, vertices: data.len() as u64 / 4, depth: 0 };
        self.admit(node, size, depth)?;

        let is_link = !node.has_tag_name("a");
        for part in node
            .children()
            .filter(Node::is_element)
            .chain(self.ids.target(node).filter(|_| is_link))
        {
            size.add(
                self.size(
                    part,
                    depth + 1,
                    harmless || !node.has_tag_name("use") && part.parent() != Some(node),
                )?,
                1,
            );
        }
        let content = size;
        for (property, target) in self.properties(node) {
            let times = match property {
                "marker" | "marker-mid" => content.vertices + content.elements,
                "fill" | "stroke" | "marker-start" | "marker-end" => content.elements,
                _ => 1,
            };
            if !target.tag_name().name().ends_with("Gradient") {
                size.add(self.size(target, depth + 1, true)?, times);
            }
        }
        self.admit(node, size, depth)?;
        self.sizes.insert(node.id(), Some(size));
        Ok(size)
    }

    fn admit(&self, node: Node, size: Size, depth: u64) -> Result {
        // A built element takes ten times the memory of one of a model's nodes.
        const ELEMENT_WEIGHT: u64 = 10;
        self.host.checkpoint(0.0)?;
        let wanted = [
            (Limit::Nesting, depth + size.depth),
            (Limit::Nodes, size.elements.saturating_mul(ELEMENT_WEIGHT)),
            (Limit::Triangles, size.vertices),
        ];
        let check = |(limit, wanted)| self.host.limits().check(limit, wanted);
        wanted.into_iter().try_for_each(check).map_err(|exceeded| locate(node, exceeded.into()))
    }

    /// The properties of `node` that refer to elements, however they are set.
    fn properties(&self, node: Node<'a, 'input>) -> Vec<(&'a str, Node<'a, 'input>)> {
        let inline =
            simplecss::DeclarationTokenizer::from(node.attribute("style").unwrap_or_default());
        let rules = self.links.rules.iter().filter(|rule| rule.selector.matches(&Styled(node)));
        let declared = inline.chain(rules.flat_map(|rule| rule.declarations.iter().copied()));
        let attributes =
            node.attributes().filter(|it| it.name() != "style").map(|it| (it.name(), it.value()));
        let target = |(name, value): (&'a str, &str)| {
            let link = value.split_once("url(")?.1.split(')').next()?;
            Some((name, *self.ids.0.get(link.trim_matches([' ', '"', '\'']).strip_prefix('#')?)?))
        };
        attributes.chain(declared.map(|it| (it.name, it.value))).filter_map(target).collect()
    }
}

/// An element as CSS selectors see it.
struct Styled<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Styled<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Styled)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Styled)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}
