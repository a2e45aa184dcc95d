//! The parameters of a model.

mod annotation;
mod check;
mod comments;
mod json;
mod openscad;
mod read;
mod widget;

use std::collections::{HashMap, HashSet};

use scadkit_model::{Literal, Location};

use crate::value::{Values, last_of_each};
pub use widget::{Choice, Kind, Range, Widget};

/// The group of the parameters before the first `/* [Group] */`.
pub(crate) const UNGROUPED: &str = "Parameters";

/// The top-level variables of a model, in the order of their first assignment.
#[derive(Clone, Debug, Default)]
pub struct Parameters {
    model: String,
    variables: Vec<Variable>,
    index: HashMap<String, usize>,
}

#[derive(Clone, Debug)]
struct Variable {
    definition: Definition,
    hidden: bool,
    included: bool,
}

#[derive(Clone, Debug)]
enum Definition {
    Literal(Parameter),
    Computed(Derived),
}

/// A variable whose default is written out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its value in the model.
    pub default: Literal,
    /// The comment on the line above; may be empty.
    pub description: String,
    /// The heading of its group.
    pub group: String,
    /// How it is edited, and within which bounds.
    pub widget: Widget,
    /// If it names a file that the model imports, the extensions of those that can stand in for
    /// that one, without the dot. Otherwise empty.
    pub file_types: Vec<String>,
    /// Whether it was found unable to affect the part at the chosen values.
    pub inactive: bool,
    /// The assignment.
    pub location: Location,
}

/// A variable whose default is computed, or is nothing that a form can edit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derived {
    /// Its name.
    pub name: String,
    /// The comment on the line above; may be empty.
    pub description: String,
    /// The heading of its group.
    pub group: String,
    /// The source of its value.
    pub expression: String,
    /// Its value, once [`Parameters::set_derived_values`] has supplied it.
    pub value: Option<Literal>,
    /// The assignment.
    pub location: Location,
}

impl Parameter {
    /// The type of its default.
    pub fn kind(&self) -> Kind {
        Kind::of(&self.default)
    }

    /// What it is for and what it allows: "Outer width. 10 to 200, step 5". May be empty.
    pub fn summary(&self) -> String {
        let description = self.description.trim();
        let mut allowed = match self.file_types.join(", .") {
            types if types.is_empty() => self.widget.to_string(),
            types => format!("a file: .{types}"),
        };
        if let Some(initial) = allowed.get_mut(..1) {
            initial.make_ascii_uppercase();
        }
        let joint = match description.chars().last().filter(|_| !allowed.is_empty()) {
            None => "",
            Some('.' | '!' | '?' | ':') => " ",
            Some(_) => ". ",
        };
        format!("{description}{joint}{allowed}")
    }
}

impl Parameters {
    /// The name of the model's file, without its extension.
    pub fn model(&self) -> &str {
        &self.model
    }

    /// The parameters that a customizer shows.
    pub fn iter(&self) -> impl Iterator<Item = &Parameter> {
        self.shown().filter_map(Variable::parameter)
    }

    /// The derived values that a customizer shows.
    pub fn derived(&self) -> impl Iterator<Item = &Derived> {
        self.shown().filter_map(|variable| match &variable.definition {
            Definition::Computed(derived) => Some(derived),
            Definition::Literal(_) => None,
        })
    }

    /// The groups of the shown parameters and derived values, each once.
    pub fn groups(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        self.shown().map(Variable::group).filter(|group| seen.insert(*group)).collect()
    }

    /// The parameter called `name`, even a hidden one.
    pub fn get(&self, name: &str) -> Option<&Parameter> {
        self.variable(name)?.parameter()
    }

    /// Takes the values of the derived variables from an evaluation of the model.
    pub fn set_derived_values(&mut self, values: &[(String, Literal)]) {
        for (name, value) in values {
            if let Some(&at) = self.index.get(name)
                && let Definition::Computed(derived) = &mut self.variables[at].definition
            {
                derived.value = Some(value.clone());
            }
        }
    }

    /// Gives each parameter, even a hidden one, the file types that `find` finds for it.
    pub fn set_file_types(&mut self, mut find: impl FnMut(&Parameter) -> Option<Vec<String>>) {
        self.editable().for_each(|it| it.file_types = find(it).unwrap_or_default());
    }

    /// Marks the parameters with these names as inactive, and all others as active.
    pub fn set_inactive(&mut self, names: &[String]) {
        self.editable().for_each(|it| it.inactive = names.contains(&it.name));
    }

    /// The defaults of the shown parameters, with `overrides` applied.
    pub fn values_with(&self, overrides: &[(String, Literal)]) -> Values {
        let default = |parameter: &Parameter| (parameter.name.clone(), parameter.default.clone());
        last_of_each(self.iter().map(default).chain(overrides.iter().cloned()))
    }

    /// The name of every variable, hidden or not.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(Variable::name)
    }

    fn variable(&self, name: &str) -> Option<&Variable> {
        Some(&self.variables[*self.index.get(name)?])
    }

    fn editable(&mut self) -> impl Iterator<Item = &mut Parameter> {
        self.variables.iter_mut().filter_map(|variable| match &mut variable.definition {
            Definition::Literal(parameter) => Some(parameter),
            Definition::Computed(_) => None,
        })
    }

    fn shown(&self) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(|variable| !variable.hidden)
    }

    /// As in the language, a later assignment takes the place of an earlier one.
    fn define(&mut self, variable: Variable) {
        match self.index.get(variable.name()) {
            Some(&at) => self.variables[at] = variable,
            None => {
                self.index.insert(variable.name().to_owned(), self.variables.len());
                self.variables.push(variable);
            }
        }
    }
}

impl Variable {
    fn name(&self) -> &str {
        match &self.definition {
            Definition::Literal(parameter) => &parameter.name,
            Definition::Computed(derived) => &derived.name,
        }
    }

    fn group(&self) -> &str {
        match &self.definition {
            Definition::Literal(parameter) => &parameter.group,
            Definition::Computed(derived) => &derived.group,
        }
    }

    fn parameter(&self) -> Option<&Parameter> {
        match &self.definition {
            Definition::Literal(parameter) => Some(parameter),
            Definition::Computed(_) => None,
        }
    }
}
