//! The costs that depend on failures: losses and repairs.

use super::{Amount, ExpectedLoss};
use crate::analyses::{markov, production};
use crate::model::{Cost, Item, Law, Logic, Money, Production};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Estimate, Interval};
use crate::system::plant::Effort;
use crate::system::{Error, Outlook, System};

/// Each loss, and all of them together. A loss applies only while no earlier one does.
pub fn losses(
    system: &System,
    cost: &Cost,
    effort: Effort,
    budget: &Budget,
) -> Result<(Vec<ExpectedLoss>, Amount), Error> {
    let ((alone, no_earlier), mut up_to) = (conditions(system, cost, budget)?, Vec::new());
    // That any of the first few applies only gets likelier with more failures, which gives narrower bounds.
    if Outlook::new(system, &alone, effort).is_large() {
        up_to = system
            .extend(|graph| (1..=alone.len()).map(|count| !graph.and(no_earlier[..count].iter().copied())).collect());
    }
    let formulas = [&up_to[..], &alone].concat();
    let shares = Outlook::new(system, &formulas, effort).led_by(up_to.len()).mean(system.horizon(), budget)?.figures;
    let (up_to, alone) = shares.split_at(up_to.len());

    let levels = cost.losses.iter().zip(alone).map(|(loss, &share)| ExpectedLoss {
        name: loss.entry.name.clone(),
        level: Some((share, loss.loss)),
        expected: Interval::from(share).times(loss.loss.0),
    });
    let mut losses: Vec<ExpectedLoss> = levels.collect();
    let mut all: Amount = losses.iter().map(|loss| loss.expected).sum();
    if !up_to.is_empty() {
        all = all.narrowed_by(by_steps(cost, up_to));
    }
    let mut others = losses_of_chains(system, budget)?;
    for (study, loss) in system.model().production.iter().filter_map(|study| Some((study, study.loss?))) {
        let shortfall = production::expected_shortfall(system, &Logic::Item(study.of), study, effort, budget)?;
        others.push(of_production(study, shortfall.times(loss.0)));
    }
    for loss in others {
        all = all + loss.expected;
        losses.push(loss);
    }
    Ok((losses, all))
}

/// For each loss: that it applies and no earlier one does, and that it does not hold.
pub fn conditions(system: &System, cost: &Cost, budget: &Budget) -> Result<(Vec<Formula>, Vec<Formula>), Error> {
    let (mut alone, mut no_earlier) = (Vec::new(), Vec::new());
    for loss in &cost.losses {
        let holds = system.compile(&loss.when, budget)?;
        alone.push(system.extend(|graph| graph.and(no_earlier.iter().copied().chain([holds]))));
        no_earlier.push(!holds);
    }
    Ok((alone, no_earlier))
}

pub fn of_production(study: &Production, expected: Amount) -> ExpectedLoss {
    ExpectedLoss { name: format!("shortfall of {}", study.entry.name).into(), level: None, expected }
}

pub fn losses_of_chains(system: &System, budget: &Budget) -> Result<Vec<ExpectedLoss>, Error> {
    let mut losses = Vec::new();
    for (index, chain) in system.model().chains.iter().enumerate() {
        if chain.states.iter().any(|state| state.loss.is_some()) {
            let expected = markov::written(system, Item::Chain(index), budget)?.expected_loss;
            let expected = Amount::exact(expected.map_or(0.0, |loss| loss.rate.0));
            losses.push(ExpectedLoss { name: chain.entry.name.clone(), level: None, expected });
        }
    }
    Ok(losses)
}

/// The step from each loss down to the next applies while that loss or an earlier one does.
fn by_steps(cost: &Cost, up_to: &[Estimate]) -> Amount {
    let size = |index: usize| cost.losses.get(index).map_or(0.0, |loss| loss.loss.0);
    up_to.iter().enumerate().fold(Amount::default(), |sum, (index, &share)| match size(index) - size(index + 1) {
        step @ 0.0.. => sum + Interval::from(share).times(step),
        step => sum - Interval::from(share).times(-step),
    })
}

/// Each component comes with what one repair of it costs.
pub fn repairs(system: &System, components: &[(Item, Money)], budget: &Budget) -> Result<Amount, Error> {
    let (mut all, mut plain) = (Amount::default(), Vec::new());
    for &(item, cost) in components {
        let formula = [system.formula(item)];
        let outlook = Outlook::new(system, &formula, Effort::LIGHT);
        match constant_rate(system, item).filter(|_| outlook.is_large()) {
            Some(rate) => plain.push((formula[0], rate * cost.0)),
            None => all = all + outlook.mean_intensity(system.horizon(), budget)?.figures[0].times(cost.0),
        }
    }
    // These fail at their rate whenever they work, and that they work is known far more closely than that they do not.
    let (formulas, costs): (Vec<Formula>, Vec<f64>) = plain.into_iter().unzip();
    let failed = Outlook::new(system, &formulas, Effort::LIGHT)
        .each(budget, |outlook| outlook.mean(system.horizon(), budget))?;
    Ok(all + failed.into_iter().zip(costs).map(|(failed, cost)| Interval::from(!failed).times(cost)).sum())
}

/// Per hour, for a component that fails only by itself and never waits on standby.
fn constant_rate(system: &System, item: Item) -> Option<f64> {
    let event = system.event(system.var(item)?);
    let is_alone = event.standby.is_none() && system.common_causes_of(item).is_empty();
    if let (Some(Law::Exponential { rate, .. }), true) = (&event.law, is_alone) { Some(rate.0) } else { None }
}
