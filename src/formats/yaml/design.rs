//! The sections of a design: parameters, components, gates, blocks, common causes, repair and cost.

use super::logic::KEYWORDS;
use super::reader::{Field, Fields, Reader};
use super::state_models::TRUTHS;
use super::tree::Node;
use super::{links, logic};
use crate::formats::vocabulary as keys;
use crate::model::component_key::{Form, Subject};
use crate::model::draft::{
    Alternative, CommonCause, Component, Cost, Design, Expression, FactorModel, Formula, Gate, GateKind, KeyValue,
    Loss, Network, Parameter, Reference, Repair, Standby, Weibull,
};
use crate::model::expression::Unit;
use crate::model::{ComponentKey, Entry, is_name_character, quoted};

/// Why an expression could not name a parameter so called.
pub fn parameter_name_fault(name: &str) -> Option<&'static str> {
    let plain = name.chars().all(|c| is_name_character(c) && !matches!(c, '-' | '.' | '\''));
    if Unit::named(name).is_some() || name.eq_ignore_ascii_case("per") {
        Some("is the name of a unit")
    } else if !plain || name.starts_with(|c: char| c.is_ascii_digit()) {
        Some("must hold only letters, digits and _, and not start with a digit")
    } else {
        None
    }
}

impl Reader<'_, '_> {
    /// Gates and blocks keep the order of their sections.
    pub fn design(&mut self, fields: &Fields, design: &mut Design) {
        for &field in &fields.list {
            match field.key {
                "parameters" => design.parameters.append(&mut self.named(Some(field), Self::parameter)),
                "components" => design.components.append(&mut self.named(Some(field), Self::component)),
                "gates" => design.gates.append(&mut self.named(Some(field), Self::gate)),
                "blocks" => design.gates.append(&mut self.named(Some(field), Self::block)),
                "common_cause" => design.common_causes.append(&mut self.named(Some(field), Self::common_cause)),
                "dependencies" => design.dependencies.append(&mut self.named(Some(field), Self::dependency)),
                "restrictions" => design.restrictions.append(&mut self.named(Some(field), Self::restriction)),
                "repair" if !field.node.is_null() => {
                    let fields = self.fields(field, &keys::REPAIR);
                    let repair =
                        Repair { crews: self.required(&fields, "crews"), cost: self.optional(&fields, "cost") };
                    self.set_once(&mut design.repair, Some(repair), field);
                }
                _ => {}
            }
        }
    }

    pub fn set_once<T>(&mut self, slot: &mut Option<T>, value: Option<T>, field: Field) {
        if slot.is_some() {
            self.findings.error_with(
                field.span,
                format!("{} is given in an earlier file too", field.key),
                "the files make one model, so give it once",
            );
        }
        *slot = value;
    }

    pub fn alternative(&mut self, field: Field) -> Alternative {
        let (entry, fields) = self.entry(field, &keys::ALTERNATIVE);
        let mut changes = Design::default();
        self.design(&fields, &mut changes);
        Alternative { entry, changes }
    }

    fn parameter(&mut self, field: Field) -> Parameter {
        if let Some(fault) = parameter_name_fault(field.key) {
            self.findings.error_with(
                field.span,
                format!("the parameter {} {fault}", quoted(field.key)),
                "choose another name",
            );
        }
        let (entry, fields) = self.entry_or_short(field, &keys::PARAMETER, "value");
        Parameter { entry, value: self.required(&fields, "value") }
    }

    fn warn_of_constant_name(&mut self, entry: &Entry) {
        if KEYWORDS[4..].iter().any(|constant| constant.eq_ignore_ascii_case(&entry.name)) {
            let message = format!("in logic, {} is a constant and not this entry", entry.name);
            self.findings.warn_with(entry.span, message, format!("to name it, write '\"{}\"'", entry.name));
        }
    }

    fn component(&mut self, field: Field) -> Component {
        let (entry, fields) = self.entry_or_short(field, &keys::COMPONENT, "probability");
        self.warn_of_constant_name(&entry);
        let mut component = Component::new(entry, None);
        if field.node.is_null()
            && !matches!(field.node, Node::Scalar(name) if self.known.parameters.contains(&*name.text))
        {
            return component;
        }
        let keyed: Vec<_> =
            fields.list.iter().filter_map(|&field| Some((ComponentKey::named(field.key)?, field))).collect();
        for (key, _) in keyed.iter().filter(|(key, _)| key.declaration().subject != Subject::Own) {
            let rivals = keyed.iter().filter(|(other, _)| key.replaces(*other));
            self.one_of(&fields, &rivals.map(|(_, field)| field.key).collect::<Vec<_>>());
        }
        let mut understood = !fields.flawed;
        // Backwards, so that the first of rival keys stands.
        for &(key, field) in keyed.iter().rev() {
            match key.declaration().form {
                Form::Number(_) => component.set_number(key, self.expression(field)),
                Form::Weibull => component.set(key, KeyValue::Weibull(self.weibull(field))),
                Form::Standby => component.set(key, KeyValue::Standby(self.standby(field))),
                Form::Uses => {
                    let amount = |reader: &mut Self, amount: Field| {
                        (
                            Reference { name: amount.key.into(), span: amount.span },
                            reader.expression(Field { key: "uses", ..amount }),
                        )
                    };
                    component.set(key, KeyValue::Uses(self.named(Some(field), amount)));
                }
                Form::Template => component.template = self.word(field, &TRUTHS),
                Form::Like => {
                    component.like = self.reference(field);
                    understood &= component.like.is_some();
                }
                // The vocabulary has no such key, so it has been refused.
                Form::ChangeOnly(_) => {}
            }
        }
        if !understood && component.failure_kind().is_none() && component.like.is_none() {
            component.set_number(ComponentKey::Probability, Expression::invalid(field.span));
        }
        component
    }

    fn standby(&mut self, field: Field) -> Standby {
        let fields = self.fields(field, &keys::STANDBY);
        let until = self.formula(fields.get("until"), GateKind::Gate);
        Standby { until, dormancy: self.optional(&fields, "dormancy"), span: field.span }
    }

    fn weibull(&mut self, field: Field) -> Vec<Weibull> {
        let modes = self.items(Some(field));
        if modes.is_empty() {
            self.findings.error(field.span, "weibull needs a shape and a scale");
        }
        let mode = |mode: Field| {
            if let Node::Scalar(name) = mode.node
                && !self.known.life_data.is_empty()
            {
                let data = Reference { name: name.text.as_ref().into(), span: self.span(mode.node) };
                if self.known.life_data.contains(&*data.name) {
                    return Weibull::fitted(&data);
                }
                self.findings.unknown("life data", &data.name, data.span, self.known.life_data.iter().copied());
                return Weibull {
                    shape: Expression::invalid(data.span),
                    scale: Expression::invalid(data.span),
                    location: None,
                };
            }
            let fields = self.fields(mode, &keys::WEIBULL);
            let (shape, scale) = (self.required(&fields, "shape"), self.required(&fields, "scale"));
            Weibull { shape, scale, location: self.optional(&fields, "location") }
        };
        modes.into_iter().map(mode).collect()
    }

    fn gate(&mut self, field: Field) -> Gate {
        let (entry, fields) = self.entry_or_short(field, &keys::GATE, "logic");
        self.warn_of_constant_name(&entry);
        Gate { entry, kind: GateKind::Gate, formula: self.formula(fields.get("logic"), GateKind::Gate) }
    }

    fn block(&mut self, field: Field) -> Gate {
        let (entry, fields) = self.entry_or_short(field, &keys::BLOCK, "logic");
        self.one_of(&fields, &["logic", "junctions"]);
        let formula = match self.exactly_one_of(&fields, &["logic", "network"], &keys::BLOCK) {
            Some(network) if network.key == "network" => self.network(network, &fields).unwrap_or(Formula::Invalid),
            logic => self.formula(logic, GateKind::Block),
        };
        Gate { entry, kind: GateKind::Block, formula }
    }

    fn network(&mut self, field: Field, fields: &Fields) -> Option<Formula> {
        let junctions = self.references(fields.get("junctions"));
        let lines = self.items(Some(field));
        let line = |line| self.scalar(line, "links such as in -> a -> out").and_then(|line| self.links(line));
        let lines: Vec<_> = lines.into_iter().map(line).collect();
        let lines = lines.into_iter().collect::<Option<Vec<_>>>()?;
        self.findings.list.extend(links::repeats(&lines, |name| self.known.items.contains(name)));
        let mut links = lines.concat();
        for node in links.iter_mut().flat_map(|(from, to)| [from, to]) {
            let end = ["in", "out"].into_iter().find(|end| end.eq_ignore_ascii_case(&node.name));
            if let Some(end) = end.filter(|_| !self.known.items.contains(&*node.name)) {
                node.name = end.into();
            }
        }
        Some(Formula::Network(Box::new(Network { links, junctions, span: field.span })))
    }

    fn common_cause(&mut self, field: Field) -> CommonCause {
        let (entry, fields) = self.entry(field, &keys::COMMON_CAUSE);
        let factors = self.exactly_one_of(&fields, &["beta", "mgl", "alpha"], &keys::COMMON_CAUSE);
        let (model, mut factors) = match factors.map(|field| field.key) {
            _ if fields.get("members").is_none() => (FactorModel::Beta, vec![Expression::invalid(field.span)]),
            Some("mgl") => (FactorModel::MultipleGreekLetter, self.expressions(factors)),
            Some("alpha") => (FactorModel::Alpha, self.expressions(factors)),
            _ => (FactorModel::Beta, vec![self.required(&fields, "beta")]),
        };
        let (mut members, mut copies) = (Vec::new(), Vec::new());

        for member in self.items(fields.get("members")) {
            let Some(scalar) = self.scalar(member, "a name") else { continue };
            let locate = |part| self.text.span(scalar.locate(part));
            match logic::copies(&scalar.text, &locate) {
                Ok(Some(found)) if !self.known.items.contains(&*scalar.text) => copies.push(found),
                Err(error) if !self.known.items.contains(&*scalar.text) => {
                    self.findings.push(error);
                    factors = vec![Expression::invalid(field.span)];
                }
                _ => members.extend(self.reference(member)),
            }
        }
        CommonCause { entry, members, copies, model, factors, splits_probability: false }
    }

    pub fn cost(&mut self, field: Field) -> Cost {
        let fields = self.fields(field, &keys::COST);
        Cost {
            currency: self.optional_text(&fields, "currency"),
            per: fields.get("per").and_then(|per| self.time_unit(per)),
            baseline: self.optional_text(&fields, "baseline"),
            life: self.optional(&fields, "life"),
            discount_rate: self.optional(&fields, "discount_rate"),
            losses: self.items(fields.get("losses")).into_iter().map(|loss| self.loss(loss)).collect(),
        }
    }

    fn loss(&mut self, field: Field) -> Loss {
        let (entry, fields) = self.entry(field, &keys::LOSS);
        let when = fields.get("when");
        let entry = Entry { name: when.map(Field::one_line).unwrap_or_default(), ..entry };
        Loss { entry, when: self.formula(when, GateKind::Gate), loss: self.required(&fields, "loss") }
    }
}
