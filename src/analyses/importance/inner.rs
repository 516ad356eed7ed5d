//! The components inside dynamic modules, which the top's diagram does not see.
//!
//! Each is solved together with the events that the top has of its module. That tells how those are distributed when
//! the component is found failed, and when it is found working.

use std::sync::Arc;

use crate::model::Probability;
use crate::solver::Budget;
use crate::solver::boolean::Var;
use crate::solver::ordered::Solution;
use crate::system::{Error, Snapshot, System};

const MOST_EVENTS: usize = 500;

pub struct InnerEvent {
    pub var: Var,
    /// The top's events in its module. It is the output after those.
    seen: Vec<Var>,
    chain: Arc<Solution>,
}

/// Those that can fail. `support` holds the top's own events.
pub fn inner_events(system: &System, support: &[Var], budget: &Budget) -> Result<Vec<InnerEvent>, Error> {
    let mut wanted = Vec::new();
    for seen in system.by_module(support) {
        let vars: Vec<Var> = system.module(&seen).lives.iter().filter_map(|life| life.var).collect();
        wanted.extend(vars.into_iter().filter(|var| !seen.contains(var)).map(|var| (var, seen.clone())));
    }
    if wanted.len() > MOST_EVENTS {
        return Err(Error::TooLarge(format!("there are more than {MOST_EVENTS}").into()));
    }
    wanted.sort_unstable();
    let mut events = Vec::new();
    for (var, seen) in wanted {
        let chain = system.determined_chain(&[&seen[..], &[var]].concat(), budget)?;
        let can_fail = chain.distribution(f64::INFINITY, budget)?[1 << seen.len()..].iter().any(|weight| *weight > 0.0);
        events.extend(can_fail.then_some(InnerEvent { var, seen, chain }));
    }
    Ok(events)
}

impl InnerEvent {
    /// Its probability, and the top's events given that it has failed and that it works. A state that it is never in
    /// tells nothing.
    pub fn read(&self, snapshot: &Snapshot, budget: &Budget) -> Result<(Probability, [Snapshot; 2]), Error> {
        let weights = self.chain.distribution(snapshot.horizon.hours().unwrap_or(f64::INFINITY), budget)?;
        let (working, failed) = weights.split_at(weights.len() / 2);
        let given = |weights: &[f64]| match weights.iter().sum::<f64>() {
            0.0 => snapshot.clone(),
            total => snapshot.with_weights(&self.seen, weights.iter().map(|weight| weight / total).collect()),
        };
        Ok((Probability::with_complement(failed.iter().sum(), working.iter().sum()), [given(failed), given(working)]))
    }
}
