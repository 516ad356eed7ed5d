//! Boolean formulas, in the few connectives that a draft has.

use super::Reader;
use super::symbols::Kind;
use super::xml::Element;
use crate::model::draft::{Expression, Formula, Reference};

fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

impl<'a> Reader<'a> {
    /// The one formula that an element holds.
    pub(super) fn formula_in(&mut self, element: Element<'a>, prefix: &str) -> Formula {
        let formula = self.only_child(element, "formula").and_then(|formula| self.formula(formula, prefix, 0));
        formula.unwrap_or(Formula::Invalid)
    }

    fn formula(&mut self, element: Element<'a>, prefix: &str, depth: usize) -> Option<Formula> {
        self.descend(element, depth)?;
        let inputs = |reader: &mut Self| reader.inputs(element, prefix, depth + 1);
        let formula = match element.tag() {
            "gate" | "basic-event" | "house-event" | "event" => self.event(element, prefix),
            "constant" | "true" | "false" => self.truth(element).map(Formula::Constant),
            "and" => inputs(self).map(Formula::And),
            "or" => inputs(self).map(Formula::Or),
            "xor" => inputs(self).map(Formula::Xor),
            "nand" => inputs(self).map(Formula::And).map(not),
            "nor" => inputs(self).map(Formula::Or).map(not),
            // A chain of equivalences holds when an even number of its inputs are false.
            "iff" => {
                inputs(self).map(|all| if all.len() % 2 == 0 { not(Formula::Xor(all)) } else { Formula::Xor(all) })
            }
            "not" => self.exactly(element, prefix, depth + 1).map(|[input]| not(input)),
            "null" => self.exactly(element, prefix, depth + 1).map(|[input]| input),
            "imply" => {
                self.exactly(element, prefix, depth + 1).map(|[cause, effect]| Formula::Or(vec![not(cause), effect]))
            }
            "atleast" => self.at_least(element, prefix, depth + 1),
            "cardinality" => self.cardinality(element, prefix, depth + 1),
            _ => {
                self.refuse(element, "a formula, such as <and>, <or>, <gate> or <basic-event>");
                return None;
            }
        };
        self.check_form(element);
        formula
    }

    fn inputs(&mut self, element: Element<'a>, prefix: &str, depth: usize) -> Option<Vec<Formula>> {
        let inputs = element.children().map(|input| self.formula(input, prefix, depth).unwrap_or(Formula::Invalid));
        let inputs: Vec<_> = inputs.collect();
        if inputs.is_empty() {
            self.error(element.span(), format!("<{}> has no inputs", element.tag()));
            return None;
        }
        Some(inputs)
    }

    fn exactly<const N: usize>(&mut self, element: Element<'a>, prefix: &str, depth: usize) -> Option<[Formula; N]> {
        let inputs = self.inputs(element, prefix, depth)?;
        let (tag, count, plural) = (element.tag(), inputs.len(), if N == 1 { "" } else { "s" });
        inputs
            .try_into()
            .map_err(|_| self.error(element.span(), format!("<{tag}> takes {N} input{plural}, not {count}")))
            .ok()
    }

    fn at_least(&mut self, element: Element<'a>, prefix: &str, depth: usize) -> Option<Formula> {
        let mut inputs = self.inputs(element, prefix, depth)?;
        Some(match self.whole_number(element, "min")? {
            // The inputs stay, so that their names are checked.
            0 => {
                inputs.push(Formula::Constant(true));
                Formula::Or(inputs)
            }
            min => Formula::AtLeast(Box::new(Expression::number(min as f64, element.attribute_span("min"))), inputs),
        })
    }

    fn cardinality(&mut self, element: Element<'a>, prefix: &str, depth: usize) -> Option<Formula> {
        let enough = self.at_least(element, prefix, depth)?;
        let (min, max) = (self.whole_number(element, "min")?, self.whole_number(element, "max")?);
        let span = element.attribute_span("max");
        if max < min {
            self.error(span, format!("the maximum, {max}, is below the minimum, {min}"));
            return None;
        }
        if max >= element.children().count() {
            return Some(enough);
        }
        let too_many = Box::new(Expression::number((max + 1) as f64, span));
        Some(Formula::And(vec![enough, not(Formula::AtLeast(too_many, self.inputs(element, prefix, depth)?))]))
    }

    fn event(&mut self, element: Element<'a>, prefix: &str) -> Option<Formula> {
        let kind = match element.attribute("type") {
            Some(_) => Some(self.parsed(element, "type", "gate, basic-event or house-event", Kind::referred_to_by)?),
            None => Kind::referred_to_by(element.tag()),
        };
        let (reference, defined) = self.reference(element, kind, prefix)?;
        let may_be_basic = kind.is_none_or(|kind| kind == Kind::BasicEvent);
        Some(if may_be_basic && !defined { Formula::BasicEvent(reference) } else { Formula::Name(reference) })
    }

    /// The event that an element names, and whether the XML defines it. If not, a YAML file of the model still may.
    pub(super) fn reference(
        &mut self,
        element: Element<'a>,
        kind: Option<Kind>,
        prefix: &str,
    ) -> Option<(Reference, bool)> {
        let written = self.required(element, "name")?;
        let span = element.attribute_span("name");
        let found = self.symbols.find(kind.as_slice(), written, prefix);
        let Some(symbol) = found.or_else(|| self.symbols.find(&Kind::EVENTS, written, prefix)) else {
            return Some((Reference { name: written.into(), span }, false));
        };
        if let Some(kind) = kind.filter(|kind| *kind != symbol.kind) {
            self.error(span, format!("\"{written}\" is a {}, not a {}", symbol.kind.noun(), kind.noun()));
            return None;
        }
        Some((Reference { name: symbol.name, span }, true))
    }
}
