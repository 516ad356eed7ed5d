//! One history: every part's failures and repairs, in order of time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::circuit::{Circuit, Signals};
use super::parts::{Kind, Plant, Wearing, choose, waiting_time};
use crate::model::PetriNet;
use crate::solver::boolean::Formula;
use crate::system::Error;
use crate::system::markov::net::{self, Enabled};

/// More immediate firings than this in a row are taken for a loop.
const MOST_IMMEDIATE_FIRINGS: usize = 500_000;
/// A test that falls on the end but for rounding has not yet happened.
pub const JUST_BEFORE: f64 = 1.0 - 1e-14;

#[derive(Clone, Debug)]
enum Phase {
    Working,
    /// Failed, and not or not yet to be repaired.
    Failed,
    InRepair,
    InState(usize),
    Marked(Arc<(Vec<u32>, Vec<Enabled>)>),
}

/// A part's phase, which ends when its hours are used up. They pass more slowly on standby, and not at all while a
/// repair waits for a crew.
#[derive(Clone, Debug)]
struct Clock {
    phase: Phase,
    failed: bool,
    /// The whole length of the phase.
    hours: f64,
    /// As of `since`.
    hours_left: f64,
    since: f64,
    speed: f64,
    /// Tells the agenda's entry for this setting from outdated ones.
    setting: u32,
}

impl Clock {
    /// The hours of its phase that are used up.
    fn age(&self, now: f64) -> f64 {
        (self.hours - self.hours_left + (now - self.since) * self.speed).max(0.0)
    }
}

/// What all histories of a plant have in common.
pub struct Rules<'a> {
    pub plant: &'a Plant<'a>,
    /// Its outputs are the watched formulas, then the trigger of each of `standbys`.
    circuit: Circuit,
    pub watched: usize,
    standbys: Vec<usize>,
    /// By part: the output that wakes it.
    triggers: Vec<Option<usize>>,
}

impl<'a> Rules<'a> {
    pub fn new(plant: &'a Plant<'a>, watched: &[Formula]) -> Self {
        let (mut formulas, mut standbys, mut triggers) = (watched.to_vec(), Vec::new(), Vec::new());
        for (index, part) in plant.parts.iter().enumerate() {
            triggers.push(part.standby.map(|_| formulas.len()));
            formulas.extend(part.standby.map(|standby| standby.until));
            standbys.extend(part.standby.map(|_| index));
        }
        Self { plant, circuit: Circuit::new(plant.system, &formulas), watched: watched.len(), standbys, triggers }
    }
}

#[derive(Clone)]
pub struct History<'a> {
    rules: &'a Rules<'a>,
    began: f64,
    now: f64,
    end: f64,
    clocks: Vec<Clock>,
    /// The bits of a time, which order as the time does, then a part and its setting.
    agenda: BinaryHeap<Reverse<(u64, u32, u32)>>,
    signals: Signals,
    /// The parts that have a crew or wait for one, first served first.
    jobs: Vec<usize>,
    /// The triggers that the step under way may have changed.
    stirred: Vec<usize>,
    /// The watched formulas that may have changed since the caller last emptied this.
    pub touched: Vec<usize>,
}

impl<'a> History<'a> {
    /// It is at time 0, and has yet to begin.
    pub fn new(rules: &'a Rules<'a>, end: f64) -> Self {
        let idle = Clock {
            phase: Phase::Working,
            failed: false,
            hours: 0.0,
            hours_left: 0.0,
            since: 0.0,
            speed: 0.0,
            setting: 0,
        };
        Self {
            rules,
            began: 0.0,
            now: 0.0,
            end,
            clocks: vec![idle; rules.plant.parts.len()],
            agenda: BinaryHeap::new(),
            signals: rules.circuit.signals(|_| false),
            jobs: Vec::new(),
            stirred: Vec::new(),
            touched: (0..rules.watched).collect(),
        }
    }

    /// Makes every part new at this time. Without `draws_fixed`, those with a fixed probability are left working.
    /// Gives the work of playing the dynamic modules, in steps.
    pub fn begin(&mut self, time: f64, draws_fixed: bool, random: &mut Pcg64) -> Result<u64, Error> {
        (self.began, self.now) = (time, time);
        self.agenda.clear();
        let mut work = 0;
        let lives: Vec<Vec<f64>> =
            self.rules.plant.players.iter().map(|player| player.play(self.end - time, &mut work, random)).collect();
        for (index, part) in self.rules.plant.parts.iter().enumerate() {
            let start = match part.kind {
                Kind::Ordered { player, output, .. } => (Phase::Working, lives[player][output]),
                Kind::Fixed(_) if !draws_fixed => (Phase::Working, f64::INFINITY),
                _ => first_phase(&part.kind, random)?,
            };
            self.enter(index, start)?;
        }
        Ok(work)
    }

    pub fn now(&self) -> f64 {
        self.now
    }

    /// When the next step is; None if there is none before the end.
    pub fn due(&mut self) -> Option<f64> {
        while let Some(&Reverse((due, index, setting))) = self.agenda.peek() {
            if setting == self.clocks[index as usize].setting {
                return Some(f64::from_bits(due));
            }
            self.agenda.pop();
        }
        None
    }

    /// `time` is no later than the next step.
    pub fn wait_until(&mut self, time: f64) {
        self.now = time;
    }

    /// Takes the step that [`Self::due`] has just named. Gives the part that failed or recovered in it, if one did.
    pub fn step(&mut self, random: &mut Pcg64) -> Result<Option<usize>, Error> {
        let Some(Reverse((due, index, _))) = self.agenda.pop() else { return Ok(None) };
        self.now = f64::from_bits(due);
        let (index, had_failed) = (index as usize, self.has_failed(index as usize));
        self.end_phase(index, random)?;
        Ok((self.has_failed(index) != had_failed).then_some(index))
    }

    /// Fails a working component now, whatever life it had left.
    pub fn fail(&mut self, index: usize, random: &mut Pcg64) -> Result<(), Error> {
        match self.rules.plant.parts[index].kind {
            Kind::Fixed(_) => self.enter(index, (Phase::Failed, f64::INFINITY)),
            _ => self.end_phase(index, random),
        }
    }

    pub fn has_failed(&self, index: usize) -> bool {
        self.clocks[index].failed
    }

    /// Whether this part or another of the same event has failed. An event has two parts at most, side by side.
    pub fn event_has_failed(&self, index: usize) -> bool {
        let parts = &self.rules.plant.parts;
        let mut neighbours = index.saturating_sub(1)..parts.len().min(index + 2);
        neighbours.any(|other| self.clocks[other].failed && parts[other].var == parts[index].var)
    }

    /// The failure rate that a component has now.
    pub fn hazard(&self, index: usize) -> f64 {
        match (&self.rules.plant.parts[index].kind, &self.clocks[index]) {
            (Kind::Wearing(part), clock) if !clock.failed && clock.speed > 0.0 => {
                clock.speed * part.life.hazard(clock.age(self.now))
            }
            _ => 0.0,
        }
    }

    /// Draws anew what is left of each component's life or repair, given how long that has lasted.
    pub fn draw_afresh(&mut self, random: &mut Pcg64) {
        for (index, part) in self.rules.plant.parts.iter().enumerate() {
            let (Kind::Wearing(part), clock) = (&part.kind, &mut self.clocks[index]) else { continue };
            let age = if clock.hours.is_finite() { clock.age(self.now) } else { continue };
            clock.hours_left = match (&clock.phase, part.repair_rate) {
                (Phase::Working, _) => part.life.draw_after(age, random),
                (Phase::InRepair, Some(rate)) => waiting_time(rate, random),
                _ => continue,
            };
            (clock.hours, clock.since) = (age + clock.hours_left, self.now);
            let speed = std::mem::take(&mut clock.speed);
            self.set_speed(index, speed);
        }
    }

    /// The state that a chain is in.
    pub fn state(&self, index: usize) -> Option<usize> {
        if let Phase::InState(state) = self.clocks[index].phase { Some(state) } else { None }
    }

    pub fn holds(&self, watched: usize) -> bool {
        self.rules.circuit.output(watched, &self.signals)
    }

    /// Whether a watched formula would still hold if a failed part's event worked.
    pub fn holds_without(&mut self, watched: usize, index: usize) -> bool {
        let (circuit, var) = (&self.rules.circuit, self.rules.plant.parts[index].var);
        circuit.set(&mut self.signals, var, false, |_| {});
        let holds = self.holds(watched);
        circuit.set(&mut self.signals, var, true, |_| {});
        holds
    }

    fn end_phase(&mut self, index: usize, random: &mut Pcg64) -> Result<(), Error> {
        let (kind, phase) = (&self.rules.plant.parts[index].kind, &self.clocks[index].phase);
        let next = next_phase(kind, phase, self.now - self.began, random)?;
        self.enter(index, next)
    }

    fn enter(&mut self, index: usize, (phase, hours_left): (Phase, f64)) -> Result<(), Error> {
        let (part, clock) = (&self.rules.plant.parts[index], &mut self.clocks[index]);
        let failed = match (&part.kind, &phase) {
            (Kind::Chain(chain, _), Phase::InState(state)) => chain.states[*state].down,
            (Kind::Net(net), Phase::Marked(marked)) => net::is_down(net, &marked.0)?,
            _ => !matches!(phase, Phase::Working),
        };
        let is_a_job = |phase: &Phase| part.takes_crew && matches!(phase, Phase::InRepair);
        let (had_failed, was_a_job, becomes_a_job) = (clock.failed, is_a_job(&clock.phase), is_a_job(&phase));
        let setting = clock.setting.wrapping_add(1);
        *clock = Clock { phase, failed, hours: hours_left, hours_left, since: self.now, speed: 0.0, setting };
        if failed != had_failed {
            self.tell_logic(index);
        }
        if was_a_job {
            self.release_crew(index);
        }
        if becomes_a_job {
            self.call_crew(index)
        } else {
            self.set_speed(index, self.pace(index))
        }
        Ok(())
    }

    fn tell_logic(&mut self, index: usize) {
        let (rules, failed) = (self.rules, self.event_has_failed(index));
        rules.circuit.set(&mut self.signals, rules.plant.parts[index].var, failed, |output| {
            if output < rules.watched { self.touched.push(output) } else { self.stirred.push(output) }
        });
        while let Some(trigger) = self.stirred.pop() {
            let spare = rules.standbys[trigger - rules.watched];
            if !self.has_failed(spare) {
                self.set_speed(spare, self.pace(spare));
            }
        }
    }

    /// The speed of a part that needs no crew.
    fn pace(&self, index: usize) -> f64 {
        match self.rules.triggers[index].zip(self.rules.plant.parts[index].standby) {
            Some((trigger, standby)) if !self.has_failed(index) && !self.holds(trigger) => standby.dormancy,
            _ => 1.0,
        }
    }

    fn call_crew(&mut self, index: usize) {
        let (crews, place) = (self.rules.plant.crews, self.jobs.partition_point(|&job| job < index));
        self.jobs.insert(place, index);
        if place < crews {
            self.set_speed(index, 1.0);
            if let Some(&dropped) = self.jobs.get(crews) {
                self.set_speed(dropped, 0.0);
            }
        }
    }

    fn release_crew(&mut self, index: usize) {
        let (crews, place) = (self.rules.plant.crews, self.jobs.partition_point(|&job| job < index));
        self.jobs.remove(place);
        if place < crews
            && let Some(&next) = self.jobs.get(crews - 1)
        {
            self.set_speed(next, 1.0);
        }
    }

    fn set_speed(&mut self, index: usize, speed: f64) {
        let (clock, now) = (&mut self.clocks[index], self.now);
        if speed == clock.speed {
            return;
        }
        clock.hours_left = (clock.hours_left - (now - clock.since) * clock.speed).max(0.0);
        (clock.since, clock.speed, clock.setting) = (now, speed, clock.setting.wrapping_add(1));
        let due = now + clock.hours_left / speed;
        if due < self.end * JUST_BEFORE {
            self.agenda.push(Reverse((due.to_bits(), index as u32, clock.setting)));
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
        // Its life was drawn with its module's, and has now ended for good.
        Kind::Ordered { .. } => (Phase::Failed, f64::INFINITY),
    })
}

/// `age` is the time since the history began, which the tests go by.
fn next_phase(kind: &Kind, phase: &Phase, age: f64, random: &mut Pcg64) -> Result<(Phase, f64), Error> {
    Ok(match (kind, phase) {
        (Kind::Wearing(Wearing { tests: Some(tests), .. }), Phase::Working) => {
            (Phase::Failed, tests.next_after(age) - age)
        }
        (Kind::Wearing(part), Phase::Working | Phase::Failed) => part
            .repair_rate
            .map_or((Phase::Failed, f64::INFINITY), |rate| (Phase::InRepair, waiting_time(rate, random))),
        (Kind::Chain(_, exits), &Phase::InState(state)) => {
            stay_in_state(choose(exits[state].iter().copied(), random).unwrap_or(state), exits, random)
        }
        (Kind::Net(net), Phase::Marked(marked)) => {
            let (marking, enabled) = &**marked;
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
            return Ok((Phase::Marked(Arc::new((marking, enabled))), hours));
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
