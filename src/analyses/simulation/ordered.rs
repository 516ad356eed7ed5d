//! The whole life of a dynamic module, played from the definitions of its gates.
//!
//! Nothing outside a module bears on it, so its failure times can be drawn before the rest of a history. This shares
//! only the tree's description with the exact method: it keeps the step in which each node failed, and forgets nothing.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::parts::Life;
use crate::model::{Order, RestrictionKind};
use crate::solver::ordered::{Kind, Node};
use crate::system::ordered::Module;

/// Each failure visits every node, and so many visits take as long as a step of a history.
const NODES_PER_STEP: u64 = 12;

pub struct Player<'a> {
    module: Module<'a>,
    /// By node, for an event that ages.
    lives: Vec<Option<Life<'a>>>,
    has_restrictions: bool,
}

/// Each list is by node.
#[derive(Clone)]
struct Play {
    step: u32,
    failed_in: Vec<Option<u32>>,
    /// For a spare gate, the position of the unit that it uses.
    in_use: Vec<usize>,
    is_claimed: Vec<bool>,
    is_awake: Vec<bool>,
}

impl<'a> Player<'a> {
    pub fn new(module: Module<'a>) -> Self {
        let mut lives: Vec<_> = module.lives.iter().map(|life| life.law.and_then(Life::of)).collect();
        lives.resize_with(module.tree.nodes.len(), || None);
        let has_restrictions = module.tree.nodes.iter().any(|node| matches!(node.kind, Kind::Restriction(_)));
        Self { module, lives, has_restrictions }
    }

    pub fn may_race(&self) -> bool {
        self.module.tree.may_race(&self.module.rough_data())
    }

    /// For each output, whether it is plain that it fails in every history.
    pub fn sure_to_fail(&self) -> Vec<bool> {
        // A node that lies in a unit may never be woken. To its spare gate that makes no difference.
        let (nodes, mut sure, mut may_sleep) = (&self.module.tree.nodes, Vec::new(), Vec::new());
        for (node, life) in nodes.iter().zip(&self.lives) {
            let below = node.kind != Kind::Ordered(Order::Spare) && node.inputs.iter().any(|&input| may_sleep[input]);
            may_sleep.push(node.home.is_some() || below);
            let count = node.inputs.iter().filter(|&&input| sure[input]).count();
            sure.push(match node.kind {
                Kind::Event => !self.has_restrictions && life.as_ref().is_some_and(Life::ends),
                Kind::AtLeast(least) => count >= least,
                Kind::Ordered(Order::Spare) | Kind::Unit => count == node.inputs.len(),
                Kind::Output => count == 1 && !below,
                Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) => false,
            });
        }
        self.module.tree.of_kind(Kind::Output).map(|output| sure[output]).collect()
    }

    /// The hour at which each output fails, if that is before `end`; else infinity. Failures at one instant come in a
    /// random order. `work` grows by the steps of a history that would take as long.
    pub fn play(&self, end: f64, work: &mut u64, random: &mut Pcg64) -> Vec<f64> {
        let (nodes, count) = (&self.module.tree.nodes, self.module.tree.nodes.len());
        let outputs: Vec<usize> = self.module.tree.of_kind(Kind::Output).collect();
        let mut play = Play {
            step: 0,
            failed_in: vec![None; count],
            in_use: vec![0; count],
            is_claimed: vec![false; count],
            is_awake: vec![false; count],
        };
        self.spares().for_each(|(_, gate)| play.is_claimed[gate.inputs[0]] = true);
        self.wake(&mut play);
        let by_chance =
            self.module.lives.iter().map(|life| life.probability > 0.0 && random.random::<f64>() < life.probability);
        let comes_true: Vec<bool> = by_chance.collect();
        // The hours in service that each event has had, and those at which it fails.
        let mut ages = vec![0.0; count];
        let mut limits: Vec<f64> =
            self.lives.iter().map(|life| life.as_ref().map_or(f64::INFINITY, |life| life.draw(random))).collect();
        let (mut now, mut times) = (0.0, vec![f64::INFINITY; outputs.len()]);
        loop {
            self.fail_what_is_due(&mut play, &comes_true, random);
            for (time, _) in times.iter_mut().zip(&outputs).filter(|(_, output)| play.has_failed(**output)) {
                *time = time.min(now);
            }
            let speed = |event: usize| match nodes[event].home {
                Some(unit) if !play.is_awake[unit] => self.module.lives[event].dormancy,
                _ => 1.0,
            };
            let mut next = (f64::INFINITY, 0);
            for (event, life) in self.lives.iter().enumerate().filter(|(event, _)| !play.has_failed(*event)) {
                let Some(life) = life.as_ref().filter(|_| self.is_allowed(&play, event, random)) else { continue };
                // It has gone on ageing while its failure was held back.
                if limits[event] < ages[event] {
                    limits[event] = ages[event] + life.draw_after_held_back(ages[event], random);
                }
                let wait = (limits[event] - ages[event]) / speed(event);
                next = if wait < next.0 { (wait, event) } else { next };
            }
            now += next.0;
            if now >= end || times.iter().all(|time| time.is_finite()) {
                *work += u64::from(play.step + 1) * count as u64 / NODES_PER_STEP;
                return times;
            }
            (0..self.module.lives.len()).for_each(|event| ages[event] += next.0 * speed(event));
            self.fail(&mut play, next.1, random);
        }
    }

    /// The events that fail at the start, and the dependents of triggers that have failed.
    fn fail_what_is_due(&self, play: &mut Play, comes_true: &[bool], random: &mut Pcg64) {
        loop {
            let mut due = Vec::new();
            for (index, node) in
                self.module.tree.nodes.iter().enumerate().zip(comes_true).filter(|it| *it.1).map(|it| it.0)
            {
                match node.kind {
                    Kind::Dependency => due.extend(node.dependents.iter().filter(|_| play.has_failed(node.inputs[0]))),
                    _ => due.push(index),
                }
            }
            due.retain(|&event| !play.has_failed(event) && self.is_allowed(play, event, random));
            if due.is_empty() {
                return;
            }
            self.fail(play, due[random.random_range(0..due.len())], random);
        }
    }

    fn is_allowed(&self, play: &Play, event: usize, random: &mut Pcg64) -> bool {
        if !self.has_restrictions {
            return true;
        }
        let mut after = play.clone();
        self.fail(&mut after, event, random);
        self.module.tree.nodes.iter().all(|node| {
            let failed = || node.inputs.iter().map(|&member| after.has_failed(member));
            match node.kind {
                Kind::Restriction(RestrictionKind::InOrder) => failed().is_sorted_by(|earlier, later| earlier >= later),
                Kind::Restriction(RestrictionKind::Exclusive) => failed().filter(|failed| *failed).count() <= 1,
                _ => true,
            }
        })
    }

    /// One step: the event fails, and every gate settles.
    fn fail(&self, play: &mut Play, event: usize, random: &mut Pcg64) {
        play.step += 1;
        play.failed_in[event] = Some(play.step);
        for (index, node) in self.module.tree.nodes.iter().enumerate().skip(event + 1) {
            let steps = || node.inputs.iter().map(|&input| play.failed_in[input].unwrap_or(u32::MAX));
            let is_before = |is_strict: bool, one: u32, other: u32| one < other || !is_strict && one == other;
            let has_failed = match node.kind {
                _ if play.has_failed(index) => continue,
                Kind::AtLeast(least) => steps().filter(|&step| step < u32::MAX).count() >= least,
                Kind::Ordered(Order::PriorityAnd { is_strict }) => {
                    steps().all(|step| step < u32::MAX)
                        && steps().is_sorted_by(|&one, &next| is_before(is_strict, one, next))
                }
                Kind::Ordered(Order::PriorityOr { is_strict }) => play.failed_in[node.inputs[0]]
                    .is_some_and(|first| steps().skip(1).all(|other| is_before(is_strict, first, other))),
                Kind::Ordered(Order::Spare) => !self.replace_unit(play, index, random),
                Kind::Unit | Kind::Output => play.has_failed(node.inputs[0]),
                Kind::Event | Kind::Dependency | Kind::Restriction(_) => false,
            };
            play.failed_in[index] = has_failed.then_some(play.step);
        }
        self.wake(play);
    }

    /// Whether the gate has a unit that works. Other gates that need one in this step may be quicker.
    fn replace_unit(&self, play: &mut Play, gate: usize, random: &mut Pcg64) -> bool {
        let is_lost = |play: &Play, unit: usize| play.has_failed(self.module.tree.root_of(unit));
        let is_in_need =
            |play: &Play, index: usize| is_lost(play, self.module.tree.nodes[index].inputs[play.in_use[index]]);
        let choice = |play: &Play, index: usize| {
            let units = &self.module.tree.nodes[index].inputs;
            (play.in_use[index] + 1..units.len()).find(|&at| !play.is_claimed[units[at]] && !is_lost(play, units[at]))
        };
        while is_in_need(play, gate) {
            let rivals = self.spares().filter(|&(rival, _)| rival >= gate && is_in_need(play, rival));
            let claims: Vec<(usize, usize)> =
                rivals.filter_map(|(rival, _)| Some((rival, choice(play, rival)?))).collect();
            if claims.first().is_none_or(|claim| claim.0 != gate) {
                return false;
            }
            let (winner, position) = claims[random.random_range(0..claims.len())];
            play.in_use[winner] = position;
            play.is_claimed[self.module.tree.nodes[winner].inputs[position]] = true;
        }
        true
    }

    fn wake(&self, play: &mut Play) {
        while let Some(unit) = self.spares().find_map(|(index, gate)| {
            let unit = gate.inputs[play.in_use[index]];
            let is_in_service = !play.has_failed(index) && gate.home.is_none_or(|home| play.is_awake[home]);
            (is_in_service && !play.is_awake[unit]).then_some(unit)
        }) {
            play.is_awake[unit] = true;
        }
    }

    fn spares(&self) -> impl Iterator<Item = (usize, &Node)> {
        self.module.tree.nodes.iter().enumerate().filter(|(_, node)| node.kind == Kind::Ordered(Order::Spare))
    }
}

impl Play {
    fn has_failed(&self, node: usize) -> bool {
        self.failed_in[node].is_some()
    }
}
