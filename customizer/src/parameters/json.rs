//! Parameters as JSON and as a JSON Schema. Other programs read both, so fields are only added.

use serde_json::{Map, Value, json};

use super::{Choice, Derived, Kind, Parameter, Parameters, Range, Widget};
use crate::literal_to_json;
use crate::value::json::number_to_json;

impl Parameters {
    /// The shown parameters and derived values as data.
    pub fn to_json(&self) -> Value {
        json!({
            "model": self.model,
            "parameters": self.iter().map(parameter_json).collect::<Value>(),
            "derived": self.derived().map(derived_json).collect::<Value>(),
        })
    }

    /// A JSON Schema of an object that gives values to any of the shown parameters.
    pub fn to_json_schema(&self) -> Value {
        let property = |parameter: &Parameter| (parameter.name.clone(), schema(parameter));
        json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": self.model,
            "type": "object",
            "properties": self.iter().map(property).collect::<Map<_, _>>(),
        })
    }
}

fn parameter_json(parameter: &Parameter) -> Value {
    let mut object = json!({
        "name": parameter.name,
        "type": parameter.kind().name(),
        "default": literal_to_json(&parameter.default),
        "group": parameter.group,
        "description": parameter.description.trim(),
        "widget": parameter.widget.name(),
    });
    put_range(&mut object, ["min", "max", "step"], parameter.widget.range());
    match &parameter.widget {
        Widget::Text { max_length: Some(max) } => object["max_length"] = json!(max),
        Widget::Menu { choices } => {
            let entry = |choice| choice_json(choice, ["value", "label"]);
            object["choices"] = choices.iter().map(entry).collect();
        }
        _ => {}
    }
    if !parameter.file_types.is_empty() {
        object["file_types"] = json!(parameter.file_types);
    }
    if parameter.inactive {
        object["inactive"] = json!(true);
    }
    object
}

fn derived_json(derived: &Derived) -> Value {
    json!({
        "name": derived.name,
        "group": derived.group,
        "description": derived.description.trim(),
        "expression": derived.expression,
        "value": derived.value.as_ref().map(literal_to_json),
    })
}

fn schema(parameter: &Parameter) -> Value {
    // `multipleOf` counts from 0 and would refuse values between steps, which are allowed.
    const RANGE: [&str; 3] = ["minimum", "maximum", "x-step"];
    let kind = parameter.kind();
    let is_array = matches!(kind, Kind::Vector | Kind::List);
    let mut schema = json!({
        "type": if is_array { "array" } else { kind.name() },
        "default": literal_to_json(&parameter.default),
    });
    if !parameter.description.trim().is_empty() {
        schema["description"] = json!(parameter.description.trim());
    }
    match &parameter.widget {
        Widget::Number { range } | Widget::Slider { range } => {
            put_range(&mut schema, RANGE, *range)
        }
        Widget::Vector { range } => {
            let length = json!(parameter.default.as_list().map(<[_]>::len));
            schema["items"] = json!({ "type": "number" });
            put_range(&mut schema["items"], RANGE, *range);
            schema["minItems"] = length.clone();
            schema["maxItems"] = length;
        }
        Widget::Text { max_length: Some(max) } => schema["maxLength"] = json!(max),
        Widget::Menu { choices } => put_choices(&mut schema, choices, kind),
        Widget::Color | Widget::Font => schema["format"] = json!(parameter.widget.name()),
        _ => {}
    }
    schema["x-group"] = json!(parameter.group);
    schema
}

fn put_choices(schema: &mut Value, choices: &[Choice], kind: Kind) {
    if !choices.iter().all(|choice| kind.holds(&choice.value)) {
        schema["type"] = json!(["number", "string"]);
    }
    let mut seen = std::collections::HashSet::new();
    let distinct: Vec<_> =
        choices.iter().filter(|choice| seen.insert(choice.value.to_string())).collect();
    schema["enum"] = distinct.iter().map(|choice| literal_to_json(&choice.value)).collect();
    schema["oneOf"] =
        distinct.iter().map(|choice| choice_json(choice, ["const", "title"])).collect();
}

fn choice_json(choice: &Choice, [value, label]: [&str; 2]) -> Value {
    json!({ value: literal_to_json(&choice.value), label: choice.label.trim() })
}

/// Adds the minimum, maximum and step under these keys, where they are given.
pub(super) fn put_range(object: &mut Value, keys: [&str; 3], range: Range) {
    for (key, number) in keys.into_iter().zip([range.min, range.max, range.step]) {
        if let Some(number) = number {
            object[key] = number_to_json(number);
        }
    }
}
