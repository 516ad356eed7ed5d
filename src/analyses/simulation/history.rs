//! One trial: every part's failures and repairs, in order of time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::parts::{Kind, Plant, Wearing, choose, waiting_time};
use super::tally::Observer;
use crate::model::{PetriNet, plain_number};
use crate::solver::Budget;
use crate::solver::boolean::Evaluator;
use crate::system::Error;
use crate::system::markov::net::{self, Enabled};

const MOST_STEPS: usize = 10_000_000;
/// More immediate firings than this in a row are taken for a loop.
const MOST_IMMEDIATE_FIRINGS: usize = 500_000;
/// A test that falls on the end but for rounding has not yet happened.
const JUST_BEFORE: f64 = 1.0 - 1e-14;

#[derive(Clone, Debug, PartialEq)]
enum Phase {
    Working,
    /// Failed, and not or not yet to be repaired.
    Failed,
    InRepair,
    InState(usize),
    Marked(Vec<u32>, Vec<Enabled>),
}

/// A part's phase, which ends when its hours are used up. They pass more slowly on standby, and not at all while a
/// repair waits for a crew.
#[derive(Clone, Debug)]
struct Clock {
    phase: Phase,
    failed: bool,
    /// As of `since`.
    hours_left: f64,
    since: f64,
    speed: f64,
    /// Tells the agenda's entry for this setting from outdated ones.
    setting: u64,
}

#[derive(Clone)]
pub struct History<'a> {
    plant: &'a Plant<'a>,
    end: f64,
    clocks: Vec<Clock>,
    /// By event.
    failed_parts: Vec<u8>,
    /// The bits of a time, which order as the time does, then a part and its setting.
    agenda: BinaryHeap<Reverse<(u64, usize, u64)>>,
    /// Each standby part with its dormancy, in the order of the formulas of `triggers`.
    standbys: Vec<(usize, f64)>,
    triggers: Evaluator,
    /// The parts that share crews, first served first.
    queue: Vec<usize>,
}

impl<'a> History<'a> {
    pub fn new(plant: &'a Plant, end: f64) -> Self {
        let (system, parts) = (plant.system, plant.parts.iter().enumerate());
        let standbys = parts.clone().filter_map(|(index, part)| Some((index, system.event(part.var).standby?)));
        let (standbys, triggers): (_, Vec<_>) =
            standbys.map(|(index, standby)| ((index, standby.dormancy), standby.until)).unzip();
        let queue = parts.filter(|(_, part)| {
            let takes_time = matches!(part.kind, Kind::Wearing(Wearing { repair_rate: Some(..f64::INFINITY), .. }));
            takes_time && system.takes_crew(part.var)
        });
        let idle = Clock { phase: Phase::Working, failed: false, hours_left: 0.0, since: 0.0, speed: 0.0, setting: 0 };
        Self {
            plant,
            end,
            clocks: vec![idle; plant.parts.len()],
            failed_parts: vec![0; system.events().len()],
            agenda: BinaryHeap::new(),
            standbys,
            triggers: system.graph().evaluator(&triggers),
            queue: queue.map(|(index, _)| index).collect(),
        }
    }

    pub fn play(&mut self, observer: &mut Observer, random: &mut Pcg64, budget: &Budget) -> Result<(), Error> {
        self.agenda.clear();
        for (index, part) in self.plant.parts.iter().enumerate() {
            let start = first_phase(&part.kind, random)?;
            self.enter(index, start, 0.0, observer)?;
        }
        self.set_speeds(0.0);
        let mut steps = 0;
        while let Some(Reverse((due, index, setting))) = self.agenda.pop() {
            if setting != self.clocks[index].setting {
                continue;
            }
            steps += 1;
            if steps % 256 == 0 {
                budget.check()?;
            }
            if steps > MOST_STEPS {
                let hours = plain_number(self.end.round());
                let size = format!("one simulated trial of {hours} h has over {MOST_STEPS} changes of state");
                return Err(Error::TooLarge(format!("{size}; give a shorter mission_time").into()));
            }
            let now = f64::from_bits(due);
            let next = next_phase(&self.plant.parts[index].kind, &self.clocks[index].phase, now, random)?;
            self.enter(index, next, now, observer)?;
            self.set_speeds(now);
        }
        observer.end_trial();
        Ok(())
    }

    fn enter(
        &mut self,
        index: usize,
        (phase, hours): (Phase, f64),
        now: f64,
        observer: &mut Observer,
    ) -> Result<(), Error> {
        let (part, clock) = (&self.plant.parts[index], &mut self.clocks[index]);
        let failed = match (&part.kind, &phase) {
            (Kind::Chain(chain, _), Phase::InState(state)) => chain.states[*state].down,
            (Kind::Net(net), Phase::Marked(marking, _)) => net::is_down(net, marking)?,
            _ => phase != Phase::Working,
        };
        if failed != clock.failed {
            let count = &mut self.failed_parts[part.var.index()];
            *count = if failed { *count + 1 } else { *count - 1 };
            observer.set(part.var, *count > 0, now);
        }
        *clock = Clock { phase, failed, hours_left: hours, since: now, speed: 0.0, setting: clock.setting };
        self.set_speed(index, 1.0, now);
        Ok(())
    }

    fn set_speeds(&mut self, now: f64) {
        if !self.standbys.is_empty() {
            let needed = self.triggers.run(|var| (self.failed_parts[var.index()] > 0).into()).to_vec();
            for (position, needed) in needed.into_iter().enumerate() {
                let (index, dormancy) = self.standbys[position];
                if self.clocks[index].phase == Phase::Working {
                    self.set_speed(index, if needed & 1 == 1 { 1.0 } else { dormancy }, now);
                }
            }
        }
        let mut free_crews = self.plant.system.model().repair.map_or(0, |repair| repair.crews);
        for position in 0..self.queue.len() {
            let index = self.queue[position];
            if self.clocks[index].phase == Phase::InRepair {
                self.set_speed(index, f64::from(free_crews > 0), now);
                free_crews = free_crews.saturating_sub(1);
            }
        }
    }

    fn set_speed(&mut self, index: usize, speed: f64, now: f64) {
        let clock = &mut self.clocks[index];
        if speed == clock.speed {
            return;
        }
        clock.hours_left = (clock.hours_left - (now - clock.since) * clock.speed).max(0.0);
        (clock.since, clock.speed, clock.setting) = (now, speed, clock.setting + 1);
        let due = now + clock.hours_left / speed;
        if due < self.end * JUST_BEFORE {
            self.agenda.push(Reverse((due.to_bits(), index, clock.setting)));
        }
    }
}

/// A part's phase at the start, and how long that lasts.
fn first_phase(kind: &Kind, random: &mut Pcg64) -> Result<(Phase, f64), Error> {
    Ok(match kind {
        Kind::Fixed(chance) => {
            (if random.random::<f64>() < *chance { Phase::Failed } else { Phase::Working }, f64::INFINITY)
        }
        Kind::Wearing(part) => (Phase::Working, part.life.draw(random)),
        Kind::Chain(chain, exits) => {
            let state = choose(chain.states.iter().map(|state| state.initial).enumerate(), random);
            stay_in_state(state.unwrap_or(0), exits, random)
        }
        Kind::Net(net) => stay_marked(net, net::initial_marking(net), random)?,
    })
}

fn next_phase(kind: &Kind, phase: &Phase, now: f64, random: &mut Pcg64) -> Result<(Phase, f64), Error> {
    Ok(match (kind, phase) {
        (Kind::Wearing(Wearing { tests: Some(tests), .. }), Phase::Working) => {
            (Phase::Failed, tests.next_after(now) - now)
        }
        (Kind::Wearing(part), Phase::Working | Phase::Failed) => part
            .repair_rate
            .map_or((Phase::Failed, f64::INFINITY), |rate| (Phase::InRepair, waiting_time(rate, random))),
        (Kind::Chain(_, exits), &Phase::InState(state)) => {
            stay_in_state(choose(exits[state].iter().copied(), random).unwrap_or(state), exits, random)
        }
        (Kind::Net(net), Phase::Marked(marking, enabled)) => {
            stay_marked(net, net::fire(net, marking, draw_firing(enabled, random))?, random)?
        }
        // A repair has ended, and leaves the part as new.
        _ => first_phase(kind, random)?,
    })
}

fn stay_in_state(state: usize, exits: &[Vec<(usize, f64)>], random: &mut Pcg64) -> (Phase, f64) {
    (Phase::InState(state), waiting_time(exits[state].iter().map(|(_, rate)| rate).sum(), random))
}

/// Fires immediate transitions until the marking is one that takes time.
fn stay_marked(net: &PetriNet, mut marking: Vec<u32>, random: &mut Pcg64) -> Result<(Phase, f64), Error> {
    let mut fired = Vec::new();
    while fired.len() < MOST_IMMEDIATE_FIRINGS {
        let enabled = net::enabled(net, &marking)?;
        if !net::are_immediate(net, &enabled) {
            let hours = waiting_time(enabled.iter().map(|firing| firing.intensity).sum(), random);
            return Ok((Phase::Marked(marking, enabled), hours));
        }
        let transition = draw_firing(&enabled, random);
        marking = net::fire(net, &marking, transition)?;
        fired.push(transition);
    }
    let last = fired.pop();
    let circuit = fired.rsplit(|&transition| Some(transition) == last).next().unwrap_or_default();
    Err(net::immediate_loop(net, &[circuit, last.as_slice()].concat()))
}

/// `enabled` is not empty.
fn draw_firing(enabled: &[Enabled], random: &mut Pcg64) -> usize {
    choose(enabled.iter().map(|firing| (firing.transition, firing.intensity)), random).unwrap_or_default()
}
