//! The attributes of an element, as far as OpenSCAD understands them.

use lyon_geom::Transform;
use usvg::roxmltree::Node;

#[derive(Clone, Copy)]
pub struct Element<'a, 'input>(pub Node<'a, 'input>);

impl<'a> Element<'a, '_> {
    pub fn name(self) -> &'a str {
        self.0.tag_name().name()
    }

    /// A property from its own `style`, or else from an attribute.
    pub fn property(self, name: &str) -> Option<&'a str> {
        let declarations = self.0.attribute("style").unwrap_or_default().split(';');
        let declared =
            declarations.filter_map(|it| it.split_once(':')).find(|it| it.0.trim() == name);
        declared.map(|it| it.1).or(self.0.attribute(name)).map(str::trim)
    }

    /// A plain number; 0 if it is missing or has a unit.
    pub fn number(self, name: &str) -> f64 {
        plain_number(self.0.attribute(name)).unwrap_or(0.0)
    }

    pub fn transform(self) -> Transform<f64> {
        let parsed = self.0.attribute("transform").and_then(|text| text.parse().ok());
        let svgtypes::Transform { a, b, c, d, e, f } = parsed.unwrap_or_default();
        Transform::new(a, b, c, d, e, f)
    }
}

pub fn plain_number(text: Option<&str>) -> Option<f64> {
    text?.trim().parse().ok().filter(|number: &f64| number.is_finite())
}
