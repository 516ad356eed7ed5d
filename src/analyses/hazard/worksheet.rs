//! A hazard's logic as the rows of a layer-of-protection worksheet.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::Exposure;
use crate::analyses::frequency::{self, Precision};
use crate::model::{Hazard, Item, Logic, Name, Rate};
use crate::solver::boolean::{Formula, Var};
use crate::solver::{Budget, Estimate, Interval};
use crate::system::{Error, System, Top};

#[derive(Clone, Debug)]
pub struct Cause {
    pub initiator: Name,
    pub frequency: Rate,
    /// What must all fail or hold besides, as it is written, with the mean probability of that.
    pub layers: Vec<(String, Estimate)>,
    /// The events that stand in more than one of the layers.
    pub shared: Vec<Name>,
    pub exact: Exposure,
}

impl Cause {
    /// The safety function gets the share of the credit that it has in the exact figures.
    pub fn by_worksheet(&self) -> Exposure {
        let product = self.layers.iter().map(|(_, layer)| Interval::from(*layer)).fold(
            Interval::exact(self.frequency.0),
            |all, layer| Interval { low: all.low * layer.low, high: all.high * layer.high },
        );
        let Exposure { if_failed, if_working } = self.exact;
        Exposure {
            if_failed: product,
            if_working: product.times(if if_failed.high > 0.0 { if_working.high / if_failed.high } else { 0.0 }),
        }
    }
}

/// A row for each initiator of `top`, which is the hazard's.
pub fn causes(system: &System, hazard: &Hazard, top: &Top, budget: &Budget) -> Result<(Vec<Cause>, Precision), Error> {
    let function = hazard.protected_by.and_then(|function| system.var(Item::SafetyFunction(function)));
    let (mut asked, mut rows) = (IndexSet::new(), Vec::new());
    for (item, frequency) in system.model().initiators(&top.logic) {
        let reading = Reading { system, initiator: system.var(item), function, budget };
        let if_working = function.map_or(Formula::FALSE, |_| reading.given(top.formula, false));
        let (states, layers) = ([reading.given(top.formula, true), if_working], reading.layers(&top.logic)?);
        asked.extend(states.into_iter().chain(layers.iter().map(|(_, formula)| *formula)));
        rows.push((item, frequency, states, layers));
    }
    let (estimates, precision) = frequency::probabilities(system, &Vec::from_iter(asked.iter().copied()), budget)?;
    let known: IndexMap<Formula, Estimate> = asked.into_iter().zip(estimates).collect();
    let cause = |(item, frequency, states, layers): (Item, Rate, [Formula; 2], Vec<(String, Formula)>)| {
        let [if_failed, if_working] = states.map(|formula| Interval::from(known[&formula]).times(frequency.0));
        let (events, mut seen) =
            (layers.iter().flat_map(|(_, formula)| system.support(&[*formula])), FxHashSet::default());
        let shared: IndexSet<Name> =
            events.filter(|&var| !seen.insert(var)).map(|var| system.event(var).name.clone()).collect();
        Cause {
            initiator: system.model().entry(item).name.clone(),
            frequency,
            layers: layers.into_iter().map(|(name, formula)| (name, known[&formula])).collect(),
            shared: shared.into_iter().collect(),
            exact: Exposure { if_failed, if_working },
        }
    };
    Ok((rows.into_iter().map(cause).collect(), precision))
}

/// The logic as it stands when one initiator happens.
struct Reading<'a> {
    system: &'a System,
    initiator: Option<Var>,
    function: Option<Var>,
    budget: &'a Budget,
}

impl Reading<'_> {
    fn given(&self, formula: Formula, function_fails: bool) -> Formula {
        let formula = self.system.when_only(formula, self.initiator);
        self.system.extend(|graph| graph.given(formula, |var| (Some(var) == self.function).then_some(function_fails)))
    }

    /// With the function failed.
    fn formula(&self, logic: &Logic) -> Result<Formula, Error> {
        self.budget.check()?;
        Ok(self.given(self.system.compile(logic, self.budget)?, true))
    }

    fn without<'l>(&self, inputs: &'l [Logic], constant: Formula) -> Result<Vec<&'l Logic>, Error> {
        let formulas = inputs.iter().map(|input| self.formula(input)).collect::<Result<Vec<_>, _>>()?;
        Ok(inputs.iter().zip(formulas).filter(|(_, formula)| *formula != constant).map(|(input, _)| input).collect())
    }

    /// The factors of the logic. A gate that holds neither an initiator nor the function is one layer.
    fn layers(&self, logic: &Logic) -> Result<Vec<(String, Formula)>, Error> {
        let (mut layers, mut opened, mut waiting) = (Vec::new(), FxHashSet::default(), vec![logic]);
        while let Some(logic) = waiting.pop() {
            let formula = self.formula(logic)?;
            match logic {
                _ if formula == Formula::TRUE => {}
                &Logic::Item(item @ Item::Gate(gate)) if self.system.formula(item) != formula => {
                    waiting.extend(opened.insert(gate).then(|| &self.system.model().gates.list[gate].logic));
                }
                Logic::And(inputs) => waiting.extend(inputs.iter().rev()),
                Logic::Or(inputs) if let [only] = self.without(inputs, Formula::FALSE)?[..] => waiting.push(only),
                _ if formula == Formula::FALSE => return Ok(vec![("ruled out".into(), formula)]),
                _ => layers.push((self.text(logic)?, formula)),
            }
        }
        Ok(layers)
    }

    fn text(&self, logic: &Logic) -> Result<String, Error> {
        let each =
            |inputs: Vec<&Logic>| inputs.into_iter().map(|input| self.text(input)).collect::<Result<Vec<_>, _>>();
        let joined = |texts: Vec<String>, word: &str| {
            if texts.len() == 1 { texts.concat() } else { format!("({})", texts.join(word)) }
        };
        Ok(match logic {
            Logic::Constant(value) => value.to_string(),
            Logic::Item(item) => self.system.model().entry(*item).name.to_string(),
            Logic::Not(input) => format!("not {}", self.text(input)?),
            Logic::And(inputs) => joined(each(self.without(inputs, Formula::TRUE)?)?, " and "),
            Logic::Or(inputs) => joined(each(self.without(inputs, Formula::FALSE)?)?, " or "),
            Logic::Xor(inputs) => joined(each(self.without(inputs, Formula::FALSE)?)?, " xor "),
            Logic::AtLeast(least, inputs) => format!("atleast({least}, {})", each(inputs.iter().collect())?.join(", ")),
            Logic::Network(_) | Logic::Ordered(..) => self.system.model().phrase(logic),
        })
    }
}
