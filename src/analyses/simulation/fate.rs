//! What is certain of a plant in the end, whatever its numbers.

use super::circuit::Circuit;
use super::parts::{Kind, Life, Part, Plant, Wearing};
use crate::solver::boolean::Formula;

impl Part<'_> {
    pub fn can_fail(&self) -> bool {
        !matches!(self.kind, Kind::Fixed(0.0) | Kind::Wearing(Wearing { life: Life::Exponential(0.0), .. }))
    }

    /// Whether it fails at some time, and is never repaired.
    pub fn wears_out(&self) -> bool {
        self.can_fail() && matches!(self.kind, Kind::Wearing(Wearing { repair_rate: None, .. }))
    }

    /// Whether it is failed in some histories from the start, and in the others never.
    pub fn is_drawn_once(&self) -> bool {
        matches!(self.kind, Kind::Fixed(chance) if chance > 0.0 && chance < 1.0)
    }

    /// Whether it can go on failing and recovering.
    pub fn recurs(&self) -> bool {
        self.can_fail() && !self.wears_out() && !matches!(self.kind, Kind::Fixed(_) | Kind::Ordered { .. })
    }

    /// By state of a chain: whether the chain leaves it for good at some time. Empty for another part.
    pub fn passing_states(&self) -> Vec<bool> {
        let Kind::Chain(_, exits) = &self.kind else { return Vec::new() };
        let (next, previous) = (links(exits, false), links(exits, true));
        let (mut passing, mut known) = (vec![true; exits.len()], vec![false; exits.len()]);
        for state in (0..exits.len()).rev() {
            if !known[state] {
                let (after, before) = (reached(&next, [state]), reached(&previous, [state]));
                let is_closed = after.iter().zip(&before).all(|(after, before)| *before || !after);
                for other in 0..exits.len() {
                    passing[other] &= !(is_closed && after[other]);
                    known[other] |= before[other];
                }
            }
        }
        passing
    }

    /// Whether it comes to the same long run from any start, as far as can be told without exploring a net.
    pub fn forgets_its_past(&self) -> bool {
        match &self.kind {
            Kind::Fixed(_) => !self.is_drawn_once(),
            Kind::Wearing(_) => !self.wears_out(),
            Kind::Chain(_, exits) => {
                [false, true].iter().all(|&back| !reached(&links(exits, back), [0]).contains(&false))
            }
            Kind::Net(_) | Kind::Ordered { .. } => false,
        }
    }

    /// Whether there is no time after which it stays up, if it is in service.
    fn is_sure_to_be_down(&self) -> bool {
        match &self.kind {
            Kind::Fixed(chance) => *chance == 1.0,
            Kind::Wearing(_) => self.can_fail(),
            Kind::Chain(chain, exits) => {
                let down = (0..exits.len()).filter(|&state| chain.states[state].down);
                !reached(&links(exits, true), down).contains(&false)
            }
            Kind::Net(_) => false,
            Kind::Ordered { is_sure, .. } => *is_sure,
        }
    }
}

/// By state, the states that it leads to, or those that lead to it.
fn links(exits: &[Vec<(usize, f64)>], backwards: bool) -> Vec<Vec<usize>> {
    let mut links = vec![Vec::new(); exits.len()];
    for (from, exits) in exits.iter().enumerate() {
        for &(to, _) in exits {
            if backwards { links[to].push(from) } else { links[from].push(to) }
        }
    }
    links
}

fn reached(links: &[Vec<usize>], starts: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; links.len()], Vec::from_iter(starts));
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            pending.extend(&links[state]);
        }
    }
    reached
}

impl Plant<'_> {
    /// Whether the formula holds while these parts have failed; None under `not`, where more failures may undo that.
    pub fn holds_once_failed(&self, formula: Formula, has_failed: impl Fn(usize) -> bool) -> Option<bool> {
        let (circuit, failed) = (Circuit::new(self.system, &[formula]), self.by_event(|part| has_failed(part).into()));
        let signals = circuit.signals(|var| failed[var.index()] > 0.0);
        self.system.graph().is_monotone(formula).then(|| circuit.output(0, &signals))
    }

    /// By part: whether every history has it down again and again, or for good. A cold spare must be woken for that.
    pub fn sure_to_fail(&self) -> Vec<bool> {
        let mut sure = vec![false; self.parts.len()];
        loop {
            let is_in_service = |part: &Part| match part.standby {
                Some(standby) if standby.dormancy == 0.0 && matches!(part.kind, Kind::Wearing(_)) => {
                    self.holds_once_failed(standby.until, |other| sure[other]) == Some(true)
                }
                _ => true,
            };
            let known = self.parts.iter().zip(&sure);
            let more: Vec<bool> =
                known.map(|(part, &sure)| sure || part.is_sure_to_be_down() && is_in_service(part)).collect();
            if more == sure {
                return sure;
            }
            sure = more;
        }
    }
}
