//! The expected cost of each design.

mod expected;
mod question;
pub mod report;
mod simulated;

use std::sync::Arc;

use super::probability::{self, TopProbability};
use super::{event_tree, frequency, hazard};
use crate::model::{Cost, CostRate, Designs, EventTree, Hazard, Hours, Item, Logic, Model, Money, Name, TimeUnit};
use crate::solver::{Budget, Estimate, Interval};
use crate::system::plant::Effort;
use crate::system::{Cache, Error, Horizon, Remedy, System, Top, unless_cancelled};

pub use question::{ANALYSIS, CostQuestion};

/// Money per hour, which in a large plant may be only bounded.
pub type Amount = Interval;

#[derive(Clone, Debug)]
pub struct CostComparison {
    pub currency: Arc<str>,
    pub per: TimeUnit,
    /// The baseline first.
    pub designs: Vec<DesignCost>,
    /// The cheapest at its worst; of equals, the first.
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
    pub repairs: Amount,
    pub crews: CostRate,
    pub price: Money,
    pub losses: Vec<ExpectedLoss>,
    /// Of all those. Their bounds do not all bind at once, so this may be narrower than their sum.
    pub all_losses: Amount,
    /// Of each event tree that has a frequency and losses, and of each hazard with a loss.
    pub risks: Vec<Risk>,
    pub tops: Vec<(Name, TopProbability)>,
    /// Given where the amounts and the probabilities are no bounds, but the 95% intervals of a simulation.
    pub simulated: Option<simulated::Estimates>,
}

#[derive(Clone, Debug)]
pub struct ExpectedLoss {
    pub name: Name,
    /// The share of the time in which this loss applies, and its size; None for those of a chain's states, and of production.
    pub level: Option<(Estimate, CostRate)>,
    pub expected: Amount,
}

#[derive(Clone, Debug)]
pub struct Risk {
    pub name: Name,
    pub expected: Amount,
}

impl DesignCost {
    pub fn equipment(&self) -> Amount {
        Amount::exact(self.running.0 + self.capital.0) + self.repairs + Amount::exact(self.crews.0)
    }

    pub fn expected_loss(&self) -> Amount {
        self.risk() + self.all_losses
    }

    /// The part of the expected loss that comes from event trees and hazards.
    pub fn risk(&self) -> Amount {
        self.risks.iter().map(|risk| risk.expected).sum()
    }

    pub fn total(&self) -> Amount {
        self.equipment() + self.expected_loss()
    }

    /// The same design with each simulated amount at its estimate.
    pub fn at_estimates(&self) -> Self {
        let Some(estimates) = self.simulated else { return self.clone() };
        Self {
            repairs: Amount::exact(estimates.repairs),
            all_losses: Amount::exact(estimates.losses),
            risks: vec![Risk { name: self.name.clone(), expected: Amount::exact(estimates.risk) }],
            ..self.clone()
        }
    }

    /// What two tries at the same design say together. Only guaranteed bounds can be joined.
    fn narrow_by(&mut self, earlier: &Self) {
        if self.simulated.or(earlier.simulated).is_some() {
            return;
        }
        self.repairs = self.repairs.narrowed_by(earlier.repairs);
        self.all_losses = self.all_losses.narrowed_by(earlier.all_losses);
        for (loss, earlier) in self.losses.iter_mut().zip(&earlier.losses) {
            loss.expected = loss.expected.narrowed_by(earlier.expected);
            loss.level =
                loss.level.zip(earlier.level).map(|((share, size), (earlier, _))| (share.narrowed_by(earlier), size));
        }
        for (risk, earlier) in self.risks.iter_mut().zip(&earlier.risks) {
            risk.expected = risk.expected.narrowed_by(earlier.expected);
        }
        for ((_, top), (_, earlier)) in self.tops.iter_mut().zip(&earlier.tops) {
            *top = top.clone().narrowed_by(earlier);
        }
    }
}

impl CostComparison {
    pub fn is_simulated(&self) -> bool {
        self.designs.iter().any(|design| design.simulated.is_some())
    }

    pub fn saving(&self, design: &DesignCost) -> Amount {
        if design.name == self.designs[0].name {
            Amount::default()
        } else {
            gain(self.designs[0].total(), design.total())
        }
    }

    /// The undiscounted hours for a design's lower outgoings to repay its extra price: infinite if they never do, and
    /// None if it has no extra price.
    pub fn payback(&self, design: &DesignCost) -> Option<Interval> {
        let baseline = &self.designs[0];
        let extra = difference(design.price.0, baseline.price.0);
        let gain = gain(
            baseline.total() + Amount::exact(design.capital.0),
            design.total() + Amount::exact(baseline.capital.0),
        );
        let time = |gain: f64| if gain > 0.0 { extra / gain } else { f64::INFINITY };
        (extra > 0.0).then(|| Interval { low: time(gain.high), high: time(gain.low) })
    }

    /// The designs that may be the cheapest. There are several only where bounds overlap.
    pub fn contenders(&self) -> Vec<usize> {
        contenders(&self.designs.iter().map(DesignCost::total).collect::<Vec<_>>(), self.best)
    }

    fn choose_best(&mut self) {
        let total = |index: usize| self.designs[index].total().high;
        let cheaper = |index: usize, best: usize| difference(total(index), total(best)) < 0.0;
        self.best = (0..self.designs.len()).fold(0, |best, index| if cheaper(index, best) { index } else { best });
    }
}

/// The places of the figures that may be the lowest, given the one that is lowest at its worst.
pub fn contenders(figures: &[Interval], best: usize) -> Vec<usize> {
    let may_win =
        |figure: Interval| figure.low <= figures[best].high && !(figure.is_exact() && figures[best].is_exact());
    (0..figures.len()).filter(|&index| index == best || may_win(figures[index])).collect()
}

/// Zero for amounts that differ only by the order in which they were summed.
fn difference(amount: f64, other: f64) -> f64 {
    if (amount - other).abs() <= 1e-12 * other.abs().min(amount.abs()) { 0.0 } else { amount - other }
}

fn gain(amount: Amount, other: Amount) -> Amount {
    Amount { low: difference(amount.low, other.high), high: difference(amount.high, other.low) }
}

pub fn compare(designs: &Designs, cache: &Cache, budget: &Budget) -> Result<CostComparison, Error> {
    let cost = terms(designs.baseline().cost.as_ref())?;
    // Each design gets its share of the time, so that narrowing the first leaves some for the last.
    let of_design = |(done, model): (usize, &Arc<Model>)| {
        let system = cache.system(model, budget)?;
        let is_large =
            probability::is_large(&system, &Top::all(&system).iter().map(|top| top.formula).collect::<Vec<_>>());
        let remaining = designs.list.len() - done;
        match design_cost(&system, &if is_large { budget.share_for_narrowing(remaining) } else { budget.clone() }) {
            Err(why) if why.remedy() == Some(Remedy::Simulate) => {
                let share = budget.time_left().map(|left| budget.within(left.div_f64(remaining as f64)));
                simulated::design_cost(&system, share.as_ref().unwrap_or(budget))
            }
            cost => cost,
        }
    };
    let costs = designs.list.iter().enumerate().map(of_design).collect::<Result<Vec<_>, _>>()?;
    let trees = designs.baseline().event_trees.iter();
    let unpriced = trees.filter(|tree| event_tree::has_losses(tree) && !event_tree::is_priced(tree));
    let unpriced_trees = unpriced.map(|tree| tree.entry.name.clone()).collect();
    let mut comparison =
        CostComparison { currency: cost.currency.clone(), per: cost.per, designs: costs, best: 0, unpriced_trees };
    comparison.choose_best();
    let contenders = comparison.contenders();
    for (done, &index) in contenders.iter().enumerate().filter(|_| contenders.len() > 1) {
        let share = budget.share_for_narrowing(contenders.len() - done);
        let finer =
            cache.system(&designs.list[index], budget).and_then(|system| without_tops(&system, Effort::FINE, &share));
        unless_cancelled(finer)?.into_iter().for_each(|finer| comparison.designs[index].narrow_by(&finer));
    }
    comparison.choose_best();
    Ok(comparison)
}

fn design_cost(system: &System, budget: &Budget) -> Result<DesignCost, Error> {
    let cost = without_tops(system, Effort::FULL, budget)?;
    let tops = tops_with_states(system)
        .into_iter()
        .map(|top| Ok((top.name.clone(), probability::solve(system, &top, budget)?)));
    Ok(DesignCost { tops: tops.collect::<Result<_, Error>>()?, ..cost })
}

fn tops_with_states(system: &System) -> Vec<Top> {
    Top::all(system).into_iter().filter(|top| !top.is_initiated(system)).collect()
}

pub fn total(system: &System, effort: Effort, budget: &Budget) -> Result<Amount, Error> {
    Ok(without_tops(system, effort, budget)?.total())
}

/// The amounts alone, which do not need the probability of each top.
fn without_tops(system: &System, effort: Effort, budget: &Budget) -> Result<DesignCost, Error> {
    priced(
        system,
        |tree| event_tree::cost_rate(system, tree, effort, budget),
        |hazard| frequency::of_formula(system, hazard::as_top(system, hazard, budget)?.formula, effort, budget),
        |cost, repaired| {
            let (losses, all_losses) = expected::losses(system, cost, effort, budget)?;
            Ok((losses, all_losses, expected::repairs(system, repaired, budget)?))
        },
    )
}

/// `failures` gets the components that cost something to repair. It gives each loss, their sum, and the repairs.
fn priced(
    system: &System,
    mut risk_of: impl FnMut(&EventTree) -> Result<Option<Amount>, Error>,
    mut frequency_of: impl FnMut(&Hazard) -> Result<Interval, Error>,
    failures: impl FnOnce(&Cost, &[(Item, Money)]) -> Result<(Vec<ExpectedLoss>, Amount, Amount), Error>,
) -> Result<DesignCost, Error> {
    let model = system.model();
    let cost = terms(model.cost.as_ref())?;
    let mut risks = Vec::new();
    for tree in model.event_trees.iter() {
        if let Some(expected) = risk_of(tree)? {
            risks.push(Risk { name: tree.entry.name.clone(), expected });
        }
    }
    for (hazard, loss) in model.hazards.iter().filter_map(|hazard| Some((hazard, hazard.loss?))) {
        risks.push(Risk { name: hazard.entry.name.clone(), expected: frequency_of(hazard)?.times(loss.0) });
    }
    let Outlay { running, price, repaired } = Outlay::of(model, equipment(model).into_iter());
    let (losses, all_losses, repairs) = failures(cost, &repaired)?;
    Ok(DesignCost {
        name: model.design.clone(),
        horizon: system.horizon(),
        running,
        capital: annuity(price, cost)?,
        repairs,
        crews: crews(model),
        price,
        losses,
        all_losses,
        risks,
        tops: Vec::new(),
        simulated: None,
    })
}

/// The positions of the components that the design pays for: those that its losses, risks and production depend on.
pub fn equipment(model: &Model) -> Vec<usize> {
    // With no losses to go by, the equipment is what the tops use.
    let losses = model.cost.as_ref().map_or(&[][..], |cost| &cost.losses);
    let tops = model.tops.iter().copied().filter(|_| losses.is_empty());
    let named = Logic::Or(tops.chain(model.production.iter().map(|study| study.of)).map(Logic::Item).collect());
    let barriers = model.event_trees.iter().filter(|tree| event_tree::is_priced(tree)).flat_map(EventTree::conditions);
    let layers = model.hazards.iter().filter(|hazard| hazard.loss.is_some()).map(|hazard| &hazard.when);
    let leaves = model.leaves(losses.iter().map(|loss| &loss.when).chain(barriers).chain(layers).chain([&named]));
    leaves
        .into_iter()
        .filter_map(|item| if let Item::Component(position) = item { Some(position) } else { None })
        .collect()
}

pub fn crews(model: &Model) -> CostRate {
    CostRate(model.repair.map_or(0.0, |repair| repair.crews as f64 * repair.cost.0))
}

/// What some components cost to run and to buy, and if asked to repair.
pub fn of_components(
    system: &System,
    components: impl Iterator<Item = usize>,
    with_repairs: bool,
    budget: &Budget,
) -> Result<Amount, Error> {
    let Outlay { running, price, repaired } = Outlay::of(system.model(), components);
    let repairs = if with_repairs { expected::repairs(system, &repaired, budget)? } else { Amount::default() };
    Ok(Amount::exact(running.0 + annuity(price, terms(system.model().cost.as_ref())?)?.0) + repairs)
}

#[derive(Default)]
struct Outlay {
    running: CostRate,
    price: Money,
    /// The components that cost something to repair, and how much.
    repaired: Vec<(Item, Money)>,
}

impl Outlay {
    fn of(model: &Model, components: impl Iterator<Item = usize>) -> Self {
        let mut outlay = Self::default();
        for position in components {
            let component = &model.components[position];
            outlay.running.0 += component.cost.0;
            outlay.price.0 += component.price.0;
            outlay
                .repaired
                .extend((component.repair_cost.0 != 0.0).then_some((Item::Component(position), component.repair_cost)));
        }
        outlay
    }
}

fn terms(cost: Option<&Cost>) -> Result<&Cost, Error> {
    cost.ok_or_else(|| Error::NotApplicable("the model has no cost section".into()))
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
