//! The numbers of a model that can be varied.

use super::{
    Change, ComponentKey, Copies, Datum, DatumChange, Designs, Item, Model, NewValue, Parameter, Quantity, Reach,
    Stagger,
};

/// A parameter, or a datum of a component.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// `lambda`, `pump.mttr` or `all:pump.mttr`.
    pub name: String,
    pub value: Quantity,
    /// None for a parameter.
    pub datum: Option<Datum>,
}

impl Input {
    /// Whether the input of this name is an initiator's frequency, which people think of per year.
    pub fn is_frequency(name: &str) -> bool {
        name.rsplit_once('.').is_some_and(|(_, key)| key == ComponentKey::Frequency.name())
    }

    /// The change that gives this input another value, in the units of [`Self::value`].
    pub fn at(&self, value: f64) -> Change {
        let value = NewValue::Number(Quantity { value, ..self.value });
        match &self.datum {
            None => Change::Parameter { name: self.name.as_str().into(), value },
            Some(datum) => Change::Datum(DatumChange {
                datum: datum.clone(),
                value,
                reach: Reach::Group,
                stagger: datum.stagger_when_varied(),
            }),
        }
    }

    fn of_parameter(parameter: &Parameter) -> Self {
        Self { name: parameter.entry.name.to_string(), value: parameter.value, datum: None }
    }

    fn of_datum(datum: Datum, value: Quantity) -> Self {
        Self { name: datum.to_string(), value, datum: Some(datum) }
    }
}

impl Datum {
    pub(super) fn stagger_when_varied(&self) -> Stagger {
        match self.copies {
            Copies::Stay => Stagger::KeepsPlace,
            Copies::Follow => Stagger::AsWritten,
        }
    }
}

impl Model {
    /// The parameters, then the main data of each single component that is neither forced nor gone.
    pub fn inputs(&self) -> Vec<Input> {
        let mut inputs: Vec<Input> = self.parameters.iter().map(Input::of_parameter).collect();
        let listed = ComponentKey::ALL.iter().filter_map(|&key| Some((key, key.numeric().filter(|key| key.listed)?)));
        for (position, component) in self.components.iter().enumerate().filter(|(at, _)| !self.gone.contains(at)) {
            // A template may hold a key, such as an mttr, without the law that it goes with.
            let keys =
                listed.clone().filter(|(_, numeric)| (numeric.value)(component).is_some() || component.is_template);
            inputs.extend(keys.filter_map(|(key, _)| {
                let datum = Datum { component: component.entry.name.clone(), key, copies: Copies::Stay };
                Some(Input::of_datum(datum, self.datum_value(position, key)?))
            }));
        }
        inputs
    }

    /// As [`Self::inputs`], but with one input for all that take a number from one line, or share it in a group.
    pub fn distinct_inputs(&self) -> Vec<Input> {
        let (mut inputs, mut mover) = (Vec::new(), std::collections::BTreeMap::new());
        for input in self.inputs() {
            let Some((datum, position)) = input.datum.as_ref().and_then(|datum| Some((datum, self.position(datum)?)))
            else {
                inputs.push((input, None));
                continue;
            };
            let unit = (datum.key, position);
            if mover.contains_key(&unit) {
                continue;
            }
            let family = self.line_of(datum).filter(|line| self.has_copies(line)).and_then(|line| self.varying(line));
            let input = family.unwrap_or(input);
            let moved = input.datum.iter().flat_map(|datum| self.moved_by(datum));
            mover.extend(moved.map(|position| ((unit.0, position), inputs.len())));
            inputs.push((input, Some(unit)));
        }
        // A later family may take in a whole group, whose own input is then one too many.
        let stands = |at: usize, unit| mover.get(&unit).is_none_or(|&latest| latest == at);
        let standing =
            inputs.into_iter().enumerate().filter(|(at, (_, unit))| unit.is_none_or(|unit| stands(*at, unit)));
        standing.map(|(_, (input, _))| input).collect()
    }

    /// The parameter of this name, or any numeric key that applies to a component, named as a [`Datum`] is.
    pub fn input(&self, name: &str) -> Option<Input> {
        if let Some(position) = self.parameter_position(name) {
            return Some(Input::of_parameter(&self.parameters[position]));
        }
        let named = |name: &str, copies| {
            let (component, key) = name.rsplit_once('.')?;
            self.input_of(Datum { component: component.into(), key: ComponentKey::named(key)?, copies })
        };
        let input =
            named(name, Copies::Stay).or_else(|| named(name.strip_prefix(Datum::ALL)?.trim(), Copies::Follow))?;
        Some(Input { name: name.into(), ..input })
    }

    /// Whether the model takes only whole numbers for the input, as for a number of copies or of crews.
    pub fn is_whole(&self, input: &Input) -> bool {
        // No likely expression makes a whole number of this.
        const ODD_FRACTION: f64 = 0.137;
        let Quantity { value, time_power } = input.value;
        let is_refused = |by: f64| self.with(&[input.at(value + by)]).is_err();
        input.datum.is_none()
            && time_power == 0
            && value.fract() == 0.0
            && [ODD_FRACTION, -ODD_FRACTION].into_iter().all(is_refused)
    }

    /// None where the datum moves nothing in this design.
    pub fn input_of(&self, datum: Datum) -> Option<Input> {
        let is_overridden = datum.copies == Copies::Follow && self.overrides_line(&datum);
        self.varying(datum).filter(|_| !is_overridden)
    }

    fn varying(&self, datum: Datum) -> Option<Input> {
        let position = self.position(&datum)?;
        let value = match datum.copies {
            Copies::Stay => self.datum_value(position, datum.key),
            Copies::Follow => {
                let moved = self.moved_by(&datum);
                moved.get(&position).into_iter().chain(&moved).find_map(|&unit| self.datum_value(unit, datum.key))
            }
        };
        Some(Input::of_datum(datum, value?))
    }

    pub(super) fn position(&self, datum: &Datum) -> Option<usize> {
        if let &Item::Component(position) = self.names.get(&datum.component)? { Some(position) } else { None }
    }
}

impl Designs {
    /// Whether it makes a difference, in any design, that the datum is changed with `all:` or without.
    pub fn tell_unit_from_line(&self, datum: &Datum) -> bool {
        self.list.iter().any(|model| {
            let is_staggered = || model.position(datum).is_some_and(|position| model.has_first_test(position));
            model.has_copies(datum)
                || model.overrides_line(datum)
                || (datum.key == ComponentKey::TestInterval && is_staggered())
        })
    }
}
