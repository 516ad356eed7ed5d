//! A common-cause group of many members, which has too many events for a decision diagram.
//!
//! Its members are alike, so whether one has failed depends only on how many of those before it have. A few events
//! for those chances then give the members the same joint distribution as the thousands of subsets do.

use statrs::function::factorial::binomial;

use super::{EventKind, System};
use crate::model::{CommonCause, Item};
use crate::solver::Probability;
use crate::solver::boolean::{Formula, Graph, Var};

/// A member of a large group has more events of common cause than this.
const MOST_CAUSES: usize = 4_000;

/// Formulas whose probabilities are those of the system's, in a graph and with variables of their own.
pub struct Compacted {
    pub graph: Graph,
    pub formulas: Vec<Formula>,
    pub marginals: Vec<Probability>,
}

impl System {
    pub fn has_large_group(&self, formulas: &[Formula]) -> bool {
        self.large_groups(formulas).next().is_some()
    }

    fn large_groups(&self, formulas: &[Formula]) -> impl Iterator<Item = (usize, &CommonCause)> {
        self.model().common_causes.iter().enumerate().filter(|(_, group)| {
            let causes = self.common_causes_of(Item::Component(group.members[0]));
            causes.len() > MOST_CAUSES
                && Some(self.support(formulas))
                    .is_some_and(|used| causes.iter().any(|it| used.binary_search(it).is_ok()))
        })
    }

    /// The events that the members of the formulas' large groups are made of.
    pub fn events_of_large_groups(&self, formulas: &[Formula]) -> Vec<Var> {
        let members = self.large_groups(formulas).flat_map(|(_, group)| &group.members).map(|&at| Item::Component(at));
        members.flat_map(|member| self.common_causes_of(member).iter().copied().chain(self.var(member))).collect()
    }

    /// The events are independent, with these probabilities. None if no group can be made smaller.
    pub fn compacted(&self, formulas: &[Formula], marginals: &[Probability]) -> Option<Compacted> {
        let mut compacted = None;
        for (index, group) in self.large_groups(formulas) {
            let Some(by_size) = self.by_size(index, group, marginals) else { continue };
            let fresh = || Compacted {
                graph: Graph::clone(&self.graph()),
                formulas: formulas.into(),
                marginals: marginals.into(),
            };
            let Compacted { graph, formulas, marginals } = compacted.get_or_insert_with(fresh);
            let members = in_turn(&counts(&by_size), graph, marginals);
            let old = group.members.iter().map(|&member| Item::Component(member));
            let parts = old
                .zip(members)
                .filter(|(item, _)| !self.is_forced(*item))
                .map(|(item, new)| (self.formula(item), new));
            *formulas = graph.with_parts(formulas, &parts.collect::<Vec<_>>());
        }
        // Logic that was rewritten may reach an event of a group other than through a member.
        let own = self.events_of_large_groups(formulas);
        compacted.filter(|it| {
            Some(it.graph.support_of_all(&it.formulas))
                .is_some_and(|used| own.iter().all(|var| used.binary_search(var).is_err()))
        })
    }

    /// The probability of an event that fails so many members, from one. None unless that is all that it depends on.
    fn by_size(&self, index: usize, group: &CommonCause, marginals: &[Probability]) -> Option<Vec<Probability>> {
        let mut sizes = vec![None; group.members.len()];
        for (event, marginal) in self.events().iter().zip(marginals) {
            let size = match &event.kind {
                EventKind::CommonCause { group, members } if *group == index => members.len(),
                EventKind::Item(Item::Component(at)) if group.members.contains(at) => 1,
                _ => continue,
            };
            if *sizes[size - 1].get_or_insert(*marginal) != *marginal || marginal.complement() == 0.0 {
                return None;
            }
        }
        Some(sizes.into_iter().map(|size| size.unwrap_or(Probability::ZERO)).collect())
    }
}

/// The probability of each number of failed members. An event is taken as shocks that come at random, each of which
/// fails some more members; the sum over the number of shocks has no subtraction.
fn counts(by_size: &[Probability]) -> Vec<f64> {
    let size = by_size.len();
    let choose = |all: usize, some: usize| binomial(all as u64, some as u64);
    let shocks: Vec<f64> = by_size.iter().map(|event| -(-event.value()).ln_1p()).collect();
    let total: f64 = shocks.iter().zip(1..).map(|(each, struck)| each * choose(size, struck)).sum();
    let flow = |failed: usize, more: usize| -> f64 {
        let each = shocks.iter().zip(1..).filter(|(_, struck)| *struck >= more);
        each.map(|(each, struck)| each * choose(size - failed, more) * choose(failed, struck - more)).sum()
    };
    let (mut term, mut sum) = (vec![0.0; size + 1], vec![0.0; size + 1]);
    term[0] = (-total).exp();
    for count in 1..=size + 60 + 3 * total as usize {
        sum.iter_mut().zip(&term).for_each(|(sum, term)| *sum += term);
        let reached = |to: usize| (0..=to).map(|from| term[from] * flow(from, to - from)).sum::<f64>() / count as f64;
        term = (0..=size).map(reached).collect();
    }
    sum
}

/// A formula for each member, over new variables whose probabilities are added to `marginals`.
fn in_turn(counts: &[f64], graph: &mut Graph, marginals: &mut Vec<Probability>) -> Vec<Formula> {
    let size = counts.len() - 1;
    let choose = |all: usize, some: usize| binomial(all as u64, some as u64);
    // That the first so many members are in one given state, with so many of them failed.
    let start = |members: usize, failed: usize| -> f64 {
        (0..=size - members)
            .map(|more| choose(size - members, more) * counts[failed + more] / choose(size, failed + more))
            .sum()
    };
    // By number: that exactly so many of the members so far have failed.
    let mut so_far = vec![Formula::TRUE];
    let member = |before: usize| {
        let (mut ways, mut next) = (Vec::new(), vec![Formula::FALSE; before + 2]);
        for (failed, &reached) in so_far.iter().enumerate() {
            let (fails, works) = (start(before + 1, failed + 1), start(before + 1, failed));
            let whole = (fails + works).max(f64::MIN_POSITIVE);
            let var = graph.var(Var(marginals.len() as u32));
            marginals.push(Probability::with_complement(fails / whole, if fails == 0.0 { 1.0 } else { works / whole }));
            let [up, level] = [var, !var].map(|side| graph.and([reached, side]));
            next[failed] = graph.or([next[failed], level]);
            next[failed + 1] = up;
            ways.push(up);
        }
        so_far = next;
        graph.or(ways)
    };
    (0..size).map(member).collect()
}
