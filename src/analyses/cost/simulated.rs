//! The cost of a design that has no solution and no bounds, by simulation.

use super::{Amount, DesignCost, ExpectedLoss, expected, priced};
use crate::analyses::probability::{self, TopProbability};
use crate::analyses::simulation::{self, Charge, Sampled};
use crate::analyses::{event_tree, frequency, hazard, production};
use crate::model::Hazard;
use crate::solver::Budget;
use crate::solver::boolean::Formula;
use crate::system::{Error, System};

/// The estimates of a design's amounts, per hour. The amounts themselves are then their 95% intervals.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimates {
    pub repairs: f64,
    pub losses: f64,
    pub risk: f64,
}

pub fn design_cost(system: &System, budget: &Budget) -> Result<DesignCost, Error> {
    let (mut risk, mut estimates, mut tops) = (0.0, Estimates::default(), Vec::new());
    let risk_of = |tree: &_| {
        let found = event_tree::simulated_cost_rate(system, tree, &budget.before_fallback())?;
        risk += found.map_or(0.0, |found| found.value);
        Ok(found.map(Sampled::interval))
    };
    let mut of_hazards = 0.0;
    let frequency_of = |hazard: &Hazard| {
        let found =
            frequency::simulated(system, hazard::as_top(system, hazard, budget)?.formula, &budget.before_fallback())?;
        of_hazards += found.value * hazard.loss.map_or(0.0, |loss| loss.0);
        Ok(found.interval())
    };
    let cost = priced(system, risk_of, frequency_of, |cost, repaired| {
        let (alone, no_earlier) = expected::conditions(system, cost, budget)?;
        let with_loss = || system.model().production.iter().filter(|study| study.loss.is_some());
        let production =
            with_loss().map(|study| production::charges(system, study, budget)).collect::<Result<Vec<_>, _>>()?;
        let shortfalls = || production.iter().flat_map(|(_, charges)| charges).copied();
        let any_loss = system
            .extend(|graph| !graph.and(no_earlier.into_iter().chain(shortfalls().map(|charge| !charge.formula()))));
        let while_down = |(&formula, size): (&Formula, f64)| Charge::WhileDown(formula, size);
        let losses: Vec<Charge> =
            alone.iter().zip(cost.losses.iter().map(|loss| loss.loss.0)).map(while_down).chain(shortfalls()).collect();
        let repairs: Vec<Charge> =
            repaired.iter().map(|&(item, cost)| Charge::PerFailure(system.formula(item), cost.0)).collect();
        let all_tops = super::tops_with_states(system);
        let mut sums = vec![losses, repairs];
        sums.extend(alone.iter().map(|formula| vec![while_down((formula, 1.0))]));
        sums.extend(
            all_tops.iter().flat_map(|top| [vec![Charge::AtEnd(top.formula)], vec![while_down((&top.formula, 1.0))]]),
        );
        sums.extend(production.iter().map(|(_, charges)| charges.clone()));
        let mut sampled = simulation::amounts(system, any_loss, &sums, 2, budget)?;
        let of_production = with_loss().zip(&production).zip(sampled.split_off(sums.len() - production.len()));
        let of_production = of_production
            .map(|((study, (least, _)), more)| expected::of_production(study, Amount::exact(*least) + more.interval()));
        let (losses, repairs, (shares, of_tops)) = (sampled[0], sampled[1], sampled[2..].split_at(alone.len()));

        for (top, figures) in all_tops.iter().zip(of_tops.chunks(2)) {
            let simulated = || TopProbability::new(system, top, figures[0].as_bounds(), Ok(figures[1].as_bounds()));
            let solved = probability::solve(system, top, budget).ok().filter(TopProbability::is_exact);
            tops.push((top.name.clone(), solved.filter(|solved| solved.mean.is_ok()).unwrap_or_else(simulated)));
        }
        let levels = cost.losses.iter().zip(shares).map(|(loss, share)| ExpectedLoss {
            name: loss.entry.name.clone(),
            level: Some((share.as_bounds(), loss.loss)),
            expected: share.interval().times(loss.loss.0),
        });
        let of_chains = expected::losses_of_chains(system, budget)?;
        let known =
            of_chains.iter().map(|loss| loss.expected).chain(production.iter().map(|(least, _)| Amount::exact(*least)));
        let known: Amount = known.sum();
        estimates = Estimates { repairs: repairs.value, losses: losses.value + known.low, risk: 0.0 };
        Ok((levels.chain(of_chains).chain(of_production).collect(), losses.interval() + known, repairs.interval()))
    })?;
    Ok(DesignCost { tops, simulated: Some(Estimates { risk: risk + of_hazards, ..estimates }), ..cost })
}
