//! The numbers of a model that can be varied.

use super::{Change, ComponentKey, DatumChange, Item, Model, Name, NewValue, Parameter, Quantity, Reach, Stagger};

/// A parameter, or a datum of a component.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// `lambda`, or `pump.mttr`.
    pub name: String,
    pub value: Quantity,
    datum: Option<Datum>,
}

#[derive(Clone, Debug, PartialEq)]
struct Datum {
    position: usize,
    component: Name,
    key: ComponentKey,
}

impl Input {
    /// The position of the component whose datum this is; None for a parameter.
    pub fn component(&self) -> Option<usize> {
        self.datum.as_ref().map(|datum| datum.position)
    }

    /// The change that gives this input another value, in the units of [`Self::value`].
    pub fn at(&self, value: f64) -> Change {
        let value = NewValue::Number(Quantity { value, ..self.value });
        match &self.datum {
            None => Change::Parameter { name: self.name.as_str().into(), value },
            Some(datum) => Change::Datum(DatumChange {
                component: datum.component.clone(),
                key: datum.key,
                value,
                reach: Reach::Group,
                stagger: Stagger::KeepsPlace,
            }),
        }
    }

    fn of_parameter(parameter: &Parameter) -> Self {
        Self { name: parameter.entry.name.to_string(), value: parameter.value, datum: None }
    }
}

impl Model {
    /// The parameters, then the main data of each component that is not forced.
    pub fn inputs(&self) -> Vec<Input> {
        let mut inputs: Vec<Input> = self.parameters.iter().map(Input::of_parameter).collect();
        let listed = ComponentKey::ALL.iter().filter_map(|&key| Some((key, key.numeric().filter(|key| key.listed)?)));
        for (position, component) in self.components.iter().enumerate() {
            for (key, numeric) in listed.clone().filter(|_| component.forced.is_none()) {
                let Some(value) = (numeric.value)(component) else { continue };
                inputs.push(Input {
                    name: format!("{}.{}", component.entry.name, key.name()),
                    value: Quantity { value, time_power: numeric.wanted.time_power },
                    datum: Some(Datum { position, component: component.entry.name.clone(), key }),
                });
            }
        }
        inputs
    }

    /// The parameter of this name, or any numeric key that applies to a component, named as `COMPONENT.KEY`.
    pub fn input(&self, name: &str) -> Option<Input> {
        if let Some(position) = self.parameter_position(name) {
            return Some(Input::of_parameter(&self.parameters[position]));
        }
        let (component, key) = name.rsplit_once('.')?;
        let (&Item::Component(position), key) = (self.names.get(component)?, ComponentKey::named(key)?) else {
            return None;
        };
        let datum = Datum { position, component: self.components[position].entry.name.clone(), key };
        Some(Input { name: name.into(), value: self.datum_value(position, key)?, datum: Some(datum) })
    }
}
