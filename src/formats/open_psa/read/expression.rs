//! Numbers, parameters, operations, built-in laws and random deviates.

use super::Reader;
use super::symbols::Kind;
use super::xml::Element;
use crate::formats::open_psa::vocabulary::{DEVIATES, OPERATORS, meaning, word};
use crate::model::draft::{Deviate, Expr, Expression, Operator, Reference};
use crate::model::{Bins, Diagnostic, plain_number};

const UNITS: [&str; 9] = ["bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands"];
/// No more warnings than this are shown.
const MOST_DOUBTED: usize = 101;

/// Where an expression stands.
#[derive(Clone, Copy)]
pub struct Surroundings<'p> {
    pub prefix: &'p str,
    pub history: Option<&'p History<'p>>,
}

/// What has happened on the way to a point in an event tree.
#[derive(Default)]
pub struct History<'a> {
    /// The initiating event, then the groups that it is in.
    pub initiator: Vec<&'a str>,
    /// Functional events with their states.
    pub states: Vec<(&'a str, &'a str)>,
}

impl<'p> Surroundings<'p> {
    pub fn inside(prefix: &'p str) -> Self {
        Self { prefix, history: None }
    }
}

pub fn finite(text: &str) -> Option<f64> {
    text.replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
}

impl<'a> Reader<'a> {
    /// The one expression that an element holds.
    pub(super) fn expression_in(&mut self, element: Element<'a>, place: Surroundings) -> Expression {
        let child = self.only_child(element, "expression");
        child.map_or_else(|| Expression::invalid(element.span()), |child| self.expression(child, place))
    }

    pub(super) fn expression(&mut self, element: Element<'a>, place: Surroundings) -> Expression {
        let tree = self.expr(element, place, 0).unwrap_or(Expr::Invalid);
        Expression { text: describe(&tree).into(), tree, span: element.attribute_span("value") }
    }

    pub(super) fn number(&mut self, element: Element<'a>) -> Option<f64> {
        self.parsed(element, "value", "a number", finite)
    }

    fn expr(&mut self, element: Element<'a>, place: Surroundings, depth: usize) -> Option<Expr> {
        self.descend(element, depth)?;
        let tag = element.tag();
        let tree = match tag {
            "float" => self.number(element).map(Expr::Number),
            "int" => self
                .parsed(element, "value", "a whole number", |text| finite(text).filter(|number| number.fract() == 0.0))
                .map(Expr::Number),
            "bool" | "constant" | "true" | "false" => self.truth(element).map(|truth| Expr::Number(truth.into())),
            "pi" => Some(Expr::Number(std::f64::consts::PI)),
            "parameter" => self.parameter(element, place.prefix),
            "system-mission-time" | "mission-time" => {
                self.match_unit(element, "the mission time", Some("hours"));
                Some(Expr::MissionTime)
            }
            "test-initiating-event" | "test-functional-event" => self.test(element, place),
            _ => {
                if let Some(operator) = meaning(&OPERATORS, tag) {
                    self.arguments(element, place, depth + 1).map(|arguments| Expr::Apply(operator, arguments))
                } else if let Some(deviate) = meaning(&DEVIATES, tag) {
                    self.arguments(element, place, depth + 1).map(|arguments| self.deviate(element, deviate, arguments))
                } else {
                    self.refuse(element, "an expression, such as <float>, <parameter> or <exponential>");
                    return None;
                }
            }
        };
        self.check_form(element);
        tree
    }

    fn deviate(&mut self, element: Element<'a>, deviate: Deviate, arguments: Vec<Expr>) -> Expr {
        let deviate = match (deviate, self.dialect.histogram) {
            (Deviate::Lognormal, _) if arguments.len() == 2 => Deviate::LognormalOfLog,
            (Deviate::Histogram, Some(Bins::Values)) => Deviate::HistogramOfValues,
            _ => deviate,
        };
        let tree = Expr::Draw(deviate, arguments);
        let doubted = &mut self.draft.remarks.histograms;

        if deviate == Deviate::Histogram
            && self.dialect.histogram.is_none()
            && doubted.len() < MOST_DOUBTED
            && doubted.iter().all(|known| known.span != element.span())
        {
            doubted.push(Expression { text: describe(&tree).into(), tree: tree.clone(), span: element.span() });
        }
        tree
    }

    /// The pairs of a switch or a histogram are flattened.
    fn arguments(&mut self, element: Element<'a>, place: Surroundings, depth: usize) -> Option<Vec<Expr>> {
        let count = element.children().count();
        if element.tag() == "ite" && count != 3 {
            self.error(element.span(), format!("<ite> takes 3 arguments, not {count}"));
            return None;
        }
        let mut arguments = Vec::new();
        for (index, child) in element.children().enumerate() {
            let pair = match element.tag() {
                "switch" if index + 1 < count => "case",
                "histogram" if index > 0 => "bin",
                _ => {
                    arguments.push(self.expr(child, place, depth).unwrap_or(Expr::Invalid));
                    continue;
                }
            };
            if child.tag() != pair || child.children().count() != 2 {
                self.error(child.span(), format!("expected a <{pair}> that holds two expressions"));
                return None;
            }
            self.check_form(child);
            arguments.extend(child.children().map(|part| self.expr(part, place, depth).unwrap_or(Expr::Invalid)));
        }
        Some(arguments)
    }

    fn parameter(&mut self, element: Element<'a>, prefix: &str) -> Option<Expr> {
        let written = self.required(element, "name")?;
        let symbol = self.symbols.find(&[Kind::Parameter], written, prefix);
        self.match_unit(element, &format!("\"{written}\""), symbol.as_ref().and_then(|symbol| symbol.unit));
        let name = symbol.map_or_else(|| written.into(), |symbol| symbol.name);
        Some(Expr::Name(Reference { name, span: element.attribute_span("name") }))
    }

    fn test(&mut self, element: Element<'a>, place: Surroundings) -> Option<Expr> {
        let Some(history) = place.history else {
            self.error(element.span(), format!("<{}> is supported only inside an event tree", element.tag()));
            return None;
        };
        let name = self.required(element, "name")?;
        let holds = match element.tag() {
            "test-initiating-event" => history.initiator.contains(&name),
            _ => {
                let latest = history.states.iter().rfind(|(event, _)| *event == name);
                latest.map(|(_, state)| *state) == Some(self.required(element, "state")?)
            }
        };
        self.tested.push(element);
        Some(Expr::Number(holds.into()))
    }

    /// A unit is a remark and converts nothing, as in SCRAM; a model may well convert by its own arithmetic.
    pub(super) fn check_unit(&mut self, definition: Element<'a>) {
        let Some(unit) = definition.attribute("unit") else { return };
        let span = definition.attribute_span("unit");
        if !UNITS.contains(&unit) {
            let error = Diagnostic::error(span, format!("\"{unit}\" is not a unit of Open-PSA"));
            self.report(error.hint(format!("the units are {}", UNITS.join(", "))));
        } else if matches!(unit, "years" | "years-1" | "fit") {
            let warning = Diagnostic::warning(span, format!("a value in {unit} is used as written, not converted"));
            self.report(warning.hint("the mission time is in hours; convert with <mul> or <div> where the two meet"));
        }
    }

    fn match_unit(&mut self, reference: Element<'a>, subject: &str, defined: Option<&str>) {
        match (reference.attribute("unit"), defined) {
            (Some(used), Some(defined)) if used != defined => {
                self.error(reference.attribute_span("unit"), format!("{subject} is in {defined}, not in {used}"));
            }
            (_, None) => self.check_unit(reference),
            _ => {}
        }
    }
}

/// The expression as one would write it by hand.
pub fn describe(tree: &Expr) -> String {
    let call = |name: Option<&str>, arguments: &[Expr]| {
        format!("{}({})", name.unwrap_or_default(), arguments.iter().map(describe).collect::<Vec<_>>().join(", "))
    };
    match tree {
        Expr::Invalid | Expr::Measure(..) => String::new(),
        Expr::Number(number) => plain_number(*number),
        Expr::Name(reference) => reference.name.to_string(),
        Expr::MissionTime => "mission time".into(),
        Expr::Apply(operator, arguments) => match infix(*operator) {
            Some(sign) => {
                let operand = |operand: &Expr| match operand {
                    Expr::Apply(inner, _) if infix(*inner).is_some() => format!("({})", describe(operand)),
                    _ => describe(operand),
                };
                arguments.iter().map(operand).collect::<Vec<_>>().join(sign)
            }
            None => call(word(&OPERATORS, *operator), arguments),
        },
        Expr::Draw(deviate, arguments) => call(word(&DEVIATES, *deviate), arguments),
    }
}

fn infix(operator: Operator) -> Option<&'static str> {
    match operator {
        Operator::Add => Some(" + "),
        Operator::Subtract => Some(" - "),
        Operator::Multiply => Some(" * "),
        Operator::Divide => Some(" / "),
        _ => None,
    }
}
