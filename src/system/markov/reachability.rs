//! The chain of a Petri net: its reachable markings, without the vanishing ones that are left at once.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::net::{self, Enabled, Marking};
use super::process::Process;
use crate::model::PetriNet;
use crate::solver::Budget;
use crate::solver::markov::{Chain, Transition};
use crate::system::{Error, Remedy};

pub const MOST_MARKINGS: usize = 500_000;

/// The markings in breadth-first order from the initial one.
struct Reachability<'a> {
    net: &'a PetriNet,
    markings: IndexSet<Marking, FxBuildHasher>,
    /// For each marking after the first, the marking and the transition that first led to it.
    origins: Vec<(usize, usize)>,
    firings: Vec<Vec<(Enabled, usize)>>,
    vanishing: Vec<bool>,
}

/// The states that a marking leads to with no time passing, and their probabilities.
type Outcomes = Vec<(usize, f64)>;

/// The markings that take time, and the chain that has them as its states.
pub fn tangible_chain(net: &PetriNet, limit: usize, budget: &Budget) -> Result<(Vec<Marking>, Process), Error> {
    let graph = Reachability::explore(net, limit, budget)?;
    let tangible: Vec<usize> = (0..graph.markings.len()).filter(|&marking| !graph.vanishing[marking]).collect();
    let outcomes = graph.outcomes(&tangible, budget)?;
    let count: usize = tangible.iter().flat_map(|&from| &graph.firings[from]).map(|&(_, to)| outcomes[to].len()).sum();
    budget.afford(count * 40)?;
    let transitions = tangible.iter().enumerate().flat_map(|(from, &marking)| {
        let outcomes = &outcomes;
        graph.firings[marking].iter().flat_map(move |&(firing, next)| {
            outcomes[next].iter().map(move |&(to, share)| Transition { from, to, rate: firing.intensity * share })
        })
    });
    let chain = Chain::new(tangible.len(), transitions);
    let mut initial = vec![0.0; tangible.len()];
    outcomes[0].iter().for_each(|&(state, share)| initial[state] = share);
    let markings = graph.markings.into_iter().zip(graph.vanishing).filter(|(_, vanishing)| !vanishing);
    Ok((markings.map(|(marking, _)| marking).collect(), Process::new(Arc::new(chain), initial)))
}

impl<'a> Reachability<'a> {
    fn explore(net: &'a PetriNet, limit: usize, budget: &Budget) -> Result<Self, Error> {
        let markings = [net::initial_marking(net).into()].into_iter().collect();
        let mut graph = Self { net, markings, origins: Vec::new(), firings: Vec::new(), vanishing: Vec::new() };
        let mut firing_count = 0;
        while let Some(marking) = graph.markings.get_index(graph.firings.len()).cloned() {
            let from = graph.firings.len();
            if from.is_multiple_of(256) {
                budget.check()?;
                budget.afford(graph.markings.len() * (4 * marking.len() + 160) + firing_count * 24)?;
                budget.report(format!("{from} markings of {}", net.entry.name), None);
            }
            let enabled = net::enabled(net, &marking)?;
            let mut firings = Vec::with_capacity(enabled.len());
            for &firing in &enabled {
                let (to, new) = graph.markings.insert_full(net::fire(net, &marking, firing.transition)?.into());
                graph.origins.extend(new.then_some((from, firing.transition)));
                firings.push((firing, to));
            }
            firing_count += firings.len();
            graph.firings.push(firings);
            graph.vanishing.push(net::are_immediate(net, &enabled));
            if graph.markings.len() > limit {
                return Err(graph.too_many(limit));
            }
        }
        Ok(graph)
    }

    /// Looks for a firing sequence that only adds tokens. With inhibitors and rates that can fall to zero, that is
    /// no proof of unboundedness, so it is asked only once the limit is passed.
    fn too_many(&self, limit: usize) -> Error {
        const TRIES: usize = 16;
        for (mut at, last) in self.markings.iter().enumerate().rev().take(TRIES) {
            let mut fired = Vec::new();
            while at > 0 {
                let (before, transition) = self.origins[at - 1];
                fired.push(transition);
                at = before;
                let pairs = || last.iter().zip(&self.markings[at]);
                if pairs().all(|(now, then)| now >= then)
                    && let Some(place) = pairs().position(|(now, then)| now > then)
                {
                    fired.reverse();
                    let (name, fired) = (&self.net.places[place].entry.name, net::sequence(self.net, &fired));
                    let fault = format!(
                        "place \"{name}\" looks unbounded: firing {fired} keeps adding tokens to it, past the limit of \
                         {limit} markings; bound it with a second place that holds its free room"
                    );
                    return net::bad_net(self.net, &fault);
                }
            }
        }
        Error::TooLarge(
            Remedy::Simulate.because(format!("Petri net \"{}\" has over {limit} markings", self.net.entry.name)),
        )
    }

    /// A depth-first walk, so that a vanishing marking is settled after all that it leads to.
    fn outcomes(&self, tangible: &[usize], budget: &Budget) -> Result<Vec<Outcomes>, Error> {
        let mut outcomes = vec![Outcomes::new(); self.markings.len()];
        tangible.iter().enumerate().for_each(|(state, &marking)| outcomes[marking].push((state, 1.0)));
        let (mut entered, mut held) = (vec![false; outcomes.len()], 0);
        for start in 0..outcomes.len() {
            let mut path = Vec::from_iter(outcomes[start].is_empty().then_some((start, 0)));
            while let Some(&mut (marking, ref mut next)) = path.last_mut() {
                entered[marking] = true;
                match self.firings[marking].get(*next) {
                    Some(&(_, to)) if !outcomes[to].is_empty() => *next += 1,
                    Some(&(_, to)) if entered[to] => {
                        let circuit = path.iter().skip_while(|&&(marking, _)| marking != to);
                        let fired: Vec<_> = circuit.map(|&(at, next)| self.firings[at][next].0.transition).collect();
                        return Err(net::immediate_loop(self.net, &fired));
                    }
                    Some(&(_, to)) => path.push((to, 0)),
                    None => {
                        outcomes[marking] = mixture(&self.firings[marking], &outcomes);
                        held += outcomes[marking].len();
                        budget.check()?;
                        budget.afford(held * size_of::<(usize, f64)>())?;
                        path.pop();
                    }
                }
            }
        }
        Ok(outcomes)
    }
}

fn mixture(firings: &[(Enabled, usize)], outcomes: &[Outcomes]) -> Outcomes {
    let total: f64 = firings.iter().map(|(firing, _)| firing.intensity).sum();
    let mut mixed = BTreeMap::new();
    for &(firing, to) in firings {
        for &(state, share) in &outcomes[to] {
            *mixed.entry(state).or_default() += firing.intensity / total * share;
        }
    }
    mixed.into_iter().collect()
}
