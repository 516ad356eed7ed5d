//! What the rates alone tell of a plant: how much of the time each part is down, and how long the start is felt.

use super::measure::Fan;
use super::parts::{Kind, Life, Part, Plant, Wearing, longest_wait};
use super::rough::Rough;
use crate::system::Error;

/// The start is taken to be forgotten after so many of the slowest time scales, which leaves e^-12 of it.
const TIME_SCALES: f64 = 12.0;
/// Nothing is known of a net or a dynamic module without exploring it.
const SHARE_OF_A_NET: f64 = 0.01;
/// A part is not taken to wait longer than this many times its repair.
const LONGEST_WAIT: f64 = 10.0;

const OUTAGES_IN_A_FAN: f64 = 4.0;
const STEPS_PER_FAILURE: f64 = 3.0;
const MOST_COPIES: usize = 256;

/// Rough figures for one part.
#[derive(Clone, Copy)]
pub struct Habit {
    /// Failures for each hour in service.
    pub rate: f64,
    /// The hours that a failure lasts.
    pub outage: f64,
    /// The share of the time that it would be down without standby.
    pub share: f64,
    /// The share of its rate that standby leaves it.
    pub exposure: f64,
    /// The share of the crews' time that it and the parts before it take.
    load: f64,
}

impl Habit {
    /// The share of the time that it is down if each failure lasts so many hours longer.
    pub fn share_if_delayed(&self, hours: f64) -> f64 {
        share_down(self.rate * (self.outage + hours))
    }
}

fn share_down(down_per_up: f64) -> f64 {
    if down_per_up > 0.0 { 1.0 / (1.0 + 1.0 / down_per_up) } else { 0.0 }
}

impl Plant<'_> {
    /// By part, for a history of this length.
    pub fn habits(&self, horizon: f64) -> Vec<Habit> {
        let mut load = 0.0;
        let habit = |part: &Part| {
            let (rate, outage, share) = match &part.kind {
                Kind::Fixed(chance) => (0.0, horizon, Some(*chance)),
                Kind::Wearing(Wearing { life, tests, repair_rate }) => {
                    let (rate, mut repair) = (life.rough_rate(horizon), repair_rate.map_or(horizon, f64::recip));
                    if part.takes_crew {
                        let wait = (1.0 - f64::min(load, 1.0).powf(self.crews as f64)).recip().min(LONGEST_WAIT);
                        load += rate * repair / self.crews as f64;
                        repair *= wait;
                    }
                    (rate, (repair + tests.as_ref().map_or(0.0, |tests| tests.interval / 2.0)).min(horizon), None)
                }
                Kind::Chain(chain, _) => {
                    let fastest = |down: bool| {
                        let crossing = chain.transitions.iter().filter(|transition| {
                            chain.states[transition.to].down == down && chain.states[transition.from].down != down
                        });
                        crossing.map(|transition| transition.rate.0).fold(0.0, f64::max)
                    };
                    (fastest(true), fastest(false).recip().min(horizon), None)
                }
                Kind::Net(_) | Kind::Ordered { .. } => (0.0, horizon, Some(SHARE_OF_A_NET)),
            };
            Habit { rate, outage, share: share.unwrap_or(share_down(rate * outage)), exposure: 1.0, load }
        };
        let mut habits: Vec<Habit> = self.parts.iter().map(habit).collect();
        let shares = self.by_event(|index| habits[index].share);
        for (part, habit) in self.parts.iter().zip(&mut habits) {
            if let Some(standby) = part.standby {
                let duty = Rough::new(self.system, standby.until).evaluate(|var| shares[var.index()]).chance();
                habit.exposure = standby.dormancy + (1.0 - standby.dormancy) * duty;
            }
        }
        habits
    }

    /// The chance that each event has failed, from that of each part.
    pub fn by_event(&self, chance: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut chances = vec![0.0; self.system.events().len()];
        for (index, part) in self.parts.iter().enumerate() {
            chances[part.var.index()] += (1.0 - chances[part.var.index()]) * chance(index);
        }
        chances
    }

    /// About how many hours pass between two failures of any parts that are repaired.
    pub fn hours_between_failures(&self) -> f64 {
        let recurring = self.parts.iter().zip(self.habits(f64::INFINITY));
        let rates = recurring.map(|(_, habit)| habit.rate * habit.exposure * (1.0 - habit.share));
        rates.sum::<f64>().recip()
    }

    /// A first guess at the hours after which the parts that recover no longer show how they began.
    pub fn warm_up(&self) -> Result<f64, Error> {
        let (mut slowest, mut longest_job, mut last_start) = (0.0, 0.0, 0.0);
        for (part, habit) in self.parts.iter().zip(self.habits(f64::INFINITY)) {
            let scale = match &part.kind {
                Kind::Fixed(_) | Kind::Ordered { .. } | Kind::Wearing(Wearing { repair_rate: None, .. }) => 0.0,
                Kind::Wearing(Wearing { life: Life::Exponential(0.0), .. }) => 0.0,
                Kind::Wearing(Wearing { life, tests, repair_rate: Some(repair_rate) }) => {
                    let mut repair = repair_rate.recip();
                    if part.takes_crew {
                        longest_job = repair.max(longest_job);
                        // The relaxation time of a queue with this load.
                        repair = longest_job / (1.0 - habit.load.min(1.0).sqrt()).powi(2);
                    }
                    let in_service = |hours: f64| if habit.exposure > 0.0 { hours / habit.exposure } else { 0.0 };
                    last_start = tests.iter().map(|tests| tests.last_start()).fold(last_start, f64::max);
                    // However long the queue, a part forgets its start by failing.
                    let settles = repair.min(in_service(habit.rate.recip()));
                    settles + in_service(life.time_scale()) + tests.as_ref().map_or(0.0, |tests| tests.interval / 4.0)
                }
                Kind::Chain(_, exits) => exits.iter().flatten().map(|(_, rate)| 1.0 / rate).fold(0.0, f64::max),
                Kind::Net(net) => longest_wait(net)?,
            };
            slowest = scale.max(slowest);
        }
        Ok(last_start + TIME_SCALES * slowest)
    }

    /// Copies for the last few outages of a mission, as many as take about the work of the rest of it.
    pub fn fan(&self, end: f64) -> Option<Fan> {
        let outages = self.parts.iter().zip(self.habits(end)).filter(|(part, _)| part.recurs());
        let span = OUTAGES_IN_A_FAN * outages.map(|(_, habit)| habit.outage).reduce(f64::max)?;
        let steps_per_hour = STEPS_PER_FAILURE / self.hours_between_failures();
        let copies = end * steps_per_hour / (span * steps_per_hour + 3.0 + self.parts.len() as f64 / 2.0);
        (copies >= 2.0).then_some(Fan { time: end - span, copies: (copies as usize).min(MOST_COPIES) })
    }

    /// Zero without proof tests.
    pub fn longest_test_interval(&self) -> f64 {
        let intervals = self.parts.iter().filter_map(|part| match &part.kind {
            Kind::Wearing(wearing) => Some(wearing.tests.as_ref()?.interval),
            Kind::Fixed(_) | Kind::Chain(..) | Kind::Net(_) | Kind::Ordered { .. } => None,
        });
        intervals.fold(0.0, f64::max)
    }
}
