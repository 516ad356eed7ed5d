//! The expected cost of each design.

mod question;
pub mod report;

use std::sync::Arc;

use super::probability::{self, TopProbability};
use super::{event_tree, markov};
use crate::model::{Cost, CostRate, Designs, Hours, Item, Logic, Money, Name, TimeUnit};
use crate::solver::{Budget, Probability};
use crate::system::{Cache, Error, Horizon, System, Timeline, Top};

pub use question::{ANALYSIS, CostQuestion};

#[derive(Clone, Debug)]
pub struct CostComparison {
    pub currency: Arc<str>,
    pub per: TimeUnit,
    /// The baseline first.
    pub designs: Vec<DesignCost>,
    /// The cheapest; of equals, the first.
    pub best: usize,
    /// The event trees that have losses but no frequency, and so cannot be priced.
    pub unpriced_trees: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct DesignCost {
    pub name: Name,
    pub horizon: Horizon,
    /// The components' `cost`.
    pub running: CostRate,
    /// Their `price`, spread over the life.
    pub capital: CostRate,
    pub repairs: CostRate,
    pub crews: CostRate,
    pub price: Money,
    pub losses: Vec<ExpectedLoss>,
    /// Of each event tree that has a frequency and losses.
    pub risks: Vec<TreeRisk>,
    pub tops: Vec<(Name, TopProbability)>,
}

#[derive(Clone, Debug)]
pub struct ExpectedLoss {
    pub name: Name,
    /// The share of the time in which this loss applies, and its size; None for the losses of a chain's states.
    pub level: Option<(Probability, CostRate)>,
    pub expected: CostRate,
}

#[derive(Clone, Debug)]
pub struct TreeRisk {
    pub tree: Name,
    pub expected: CostRate,
}

impl DesignCost {
    pub fn equipment(&self) -> CostRate {
        CostRate(self.running.0 + self.capital.0 + self.repairs.0 + self.crews.0)
    }

    pub fn expected_loss(&self) -> CostRate {
        CostRate(self.losses.iter().fold(self.risk().0, |sum, loss| sum + loss.expected.0))
    }

    /// The part of the expected loss that comes from event trees.
    pub fn risk(&self) -> CostRate {
        CostRate(self.risks.iter().fold(0.0, |sum, risk| sum + risk.expected.0))
    }

    pub fn total(&self) -> CostRate {
        CostRate(self.equipment().0 + self.expected_loss().0)
    }
}

impl CostComparison {
    pub fn saving(&self, design: &DesignCost) -> CostRate {
        CostRate(difference(self.designs[0].total().0, design.total().0))
    }

    /// The undiscounted time for a design's lower outgoings to repay its extra price: infinite if they never do, and None
    /// if it has no extra price.
    pub fn payback(&self, design: &DesignCost) -> Option<Hours> {
        let baseline = &self.designs[0];
        let extra = difference(design.price.0, baseline.price.0);
        let gain = difference(baseline.total().0 + design.capital.0, design.total().0 + baseline.capital.0);
        (extra > 0.0).then(|| Hours(if gain > 0.0 { extra / gain } else { f64::INFINITY }))
    }
}

/// Zero for amounts that differ only by the order in which they were summed.
fn difference(amount: f64, other: f64) -> f64 {
    if (amount - other).abs() <= 1e-12 * other.abs().min(amount.abs()) { 0.0 } else { amount - other }
}

pub fn compare(designs: &Designs, cache: &Cache, budget: &Budget) -> Result<CostComparison, Error> {
    let cost = terms(designs.baseline().cost.as_ref())?;
    let costs = designs.list.iter().map(|model| design_cost(&*cache.system(model, budget)?, budget));
    let costs = costs.collect::<Result<Vec<_>, _>>()?;
    let cheaper = |index: usize, best: usize| difference(costs[index].total().0, costs[best].total().0) < 0.0;
    let best = (0..costs.len()).fold(0, |best, index| if cheaper(index, best) { index } else { best });
    let trees = designs.baseline().event_trees.iter();
    let unpriced = trees.filter(|tree| tree.frequency.is_none() && event_tree::has_losses(tree));
    let unpriced_trees = unpriced.map(|tree| tree.entry.name.clone()).collect();
    Ok(CostComparison { currency: cost.currency.clone(), per: cost.per, designs: costs, best, unpriced_trees })
}

fn design_cost(system: &System, budget: &Budget) -> Result<DesignCost, Error> {
    let cost = without_tops(system, budget)?;
    let tops =
        Top::all(system).into_iter().map(|top| Ok((top.name.clone(), probability::solve(system, &top, budget)?)));
    Ok(DesignCost { tops: tops.collect::<Result<_, Error>>()?, ..cost })
}

pub fn total(system: &System, budget: &Budget) -> Result<CostRate, Error> {
    Ok(without_tops(system, budget)?.total())
}

/// The amounts alone, which do not need the probability of each top.
fn without_tops(system: &System, budget: &Budget) -> Result<DesignCost, Error> {
    let model = system.model();
    let cost = terms(model.cost.as_ref())?;
    // With no losses to go by, the equipment is what the tops use.
    let used = Logic::Or(match &cost.losses[..] {
        [] => model.tops.iter().copied().map(Logic::Item).collect(),
        losses => losses.iter().map(|loss| loss.when.clone()).collect(),
    });
    let (mut risks, mut barriers) = (Vec::new(), Vec::new());
    for tree in model.event_trees.iter() {
        if let Some(expected) = event_tree::cost_rate(system, tree, budget)? {
            risks.push(TreeRisk { tree: tree.entry.name.clone(), expected });
            barriers.extend(tree.conditions());
        }
    }
    let components = model.leaves(barriers.into_iter().chain([&used])).into_iter().filter_map(|item| match item {
        Item::Component(index) => Some((item, &model.components[index])),
        _ => None,
    });
    let (mut running, mut price, mut repairs) = (0.0, 0.0, 0.0);
    for (item, component) in components {
        running += component.cost.0;
        price += component.price.0;
        if component.repair_cost.0 != 0.0 {
            let failures =
                Timeline::new(system, &[system.formula(item)], budget)?.mean_intensity(system.horizon(), budget)?;
            repairs += component.repair_cost.0 * failures[0].0;
        }
    }
    Ok(DesignCost {
        name: model.design.clone(),
        horizon: system.horizon(),
        running: CostRate(running),
        capital: annuity(Money(price), cost)?,
        repairs: CostRate(repairs),
        crews: CostRate(model.repair.map_or(0.0, |repair| repair.crews as f64 * repair.cost.0)),
        price: Money(price),
        losses: losses(system, cost, budget)?,
        risks,
        tops: Vec::new(),
    })
}

fn terms(cost: Option<&Cost>) -> Result<&Cost, Error> {
    cost.ok_or_else(|| Error::NotApplicable("the model has no cost section".into()))
}

fn losses(system: &System, cost: &Cost, budget: &Budget) -> Result<Vec<ExpectedLoss>, Error> {
    let (mut formulas, mut no_earlier) = (Vec::new(), Vec::new());
    for loss in &cost.losses {
        let holds = system.compile(&loss.when, budget)?;
        formulas.push(system.extend(|graph| graph.and(no_earlier.iter().copied().chain([holds]))));
        no_earlier.push(!holds);
    }
    let shares = Timeline::new(system, &formulas, budget)?.mean(system.horizon(), budget)?;
    let levels = cost.losses.iter().zip(shares).map(|(loss, share)| ExpectedLoss {
        name: loss.entry.name.clone(),
        level: Some((share, loss.loss)),
        expected: CostRate(share.value() * loss.loss.0),
    });
    let mut losses: Vec<ExpectedLoss> = levels.collect();
    for (index, chain) in system.model().chains.iter().enumerate() {
        if chain.states.iter().any(|state| state.loss.is_some()) {
            let expected = markov::written(system, Item::Chain(index), budget)?.expected_loss;
            let expected = expected.map_or_else(CostRate::default, |loss| loss.rate);
            losses.push(ExpectedLoss { name: chain.entry.name.clone(), level: None, expected });
        }
    }
    Ok(losses)
}

fn annuity(price: Money, cost: &Cost) -> Result<CostRate, Error> {
    if price.0 == 0.0 {
        return Ok(CostRate(0.0));
    }
    let life = cost.life.ok_or_else(|| Error::BadModel("a price needs cost.life to be spread over".into()))?;
    let (years, rate) = (life.0 / Hours::YEAR.0, cost.discount_rate);
    let yearly = if rate == 0.0 { 1.0 / years } else { rate / -(-years * rate.ln_1p()).exp_m1() };
    Ok(CostRate(price.0 * yearly / Hours::YEAR.0))
}
