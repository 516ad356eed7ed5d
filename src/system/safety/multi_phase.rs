//! The exact PFDavg: a Markov chain for each subsystem, whose states jump at each proof test.

use super::channels::{Channels, stuck_rate};
use super::phases::{MOST_TESTS, OVERHAUL, Settled, cycle_length, too_many_tests};
use crate::model::{Hours, SafetyFunction, Subsystem};
use crate::solver::markov::probability_of;
use crate::solver::{Budget, Probability, integrate};
use crate::system::Error;
use crate::system::markov::{PhasedChain, Rules};

/// Where the subsystems' cycles do not line up sooner, the mean is over this many of the longest.
const MOST_CYCLES: u32 = 60;
const POINTS_PER_TOOTH: u32 = 12;

pub struct Exact {
    /// None where a certificate has no PFD.
    pub whole: Option<f64>,
    pub subsystems: Vec<f64>,
    pub sawtooth: Vec<(f64, f64)>,
}

/// The long-run means, so the repairs that follow a test are counted.
pub fn solve(function: &SafetyFunction, budget: &Budget) -> Result<Exact, Error> {
    let (subsystems, period) = (&function.subsystems, period([function])?);
    let curve = Sawtooth::new(function, budget)?;
    let values = |times: &[f64]| {
        let each = curve.parts_at(times, budget)?.into_iter();
        Ok::<_, Error>(each.map(|parts| parts.into_iter().map(Probability::value).collect()).collect())
    };
    let mut means = integrate(&curve.edges(period), budget, values)?;
    means.iter_mut().for_each(|mean| *mean /= period);
    let whole = means.pop().filter(|_| function.certificates.iter().all(|certificate| certificate.pfd.is_some()));

    let shown = subsystems.iter().map(|it| cycle_length(it).max(3.0 * it.test_interval.0)).reduce(f64::max);
    let across = |tooth: &[f64]| {
        let (from, width) = (tooth[0], tooth[1] - tooth[0]);
        (0..=POINTS_PER_TOOTH)
            .map(move |point| from + width * (f64::from(point) / f64::from(POINTS_PER_TOOTH)).clamp(1e-6, 1.0 - 1e-6))
    };
    let teeth = if whole.is_some() { curve.teeth(shown.unwrap_or(period)) } else { Vec::new() };
    let times: Vec<f64> = teeth.windows(2).flat_map(across).collect();
    let sawtooth = times.iter().copied().zip(curve.at(&times, budget)?.into_iter().map(Probability::value)).collect();
    Ok(Exact { whole, subsystems: means, sawtooth })
}

/// The hours after which all the functions' tests come round again.
pub fn period<'a>(functions: impl IntoIterator<Item = &'a SafetyFunction>) -> Result<f64, Error> {
    let subsystems: Vec<&Subsystem> = functions.into_iter().flat_map(|function| &function.subsystems).collect();
    let cycles = || subsystems.iter().map(|subsystem| cycle_length(subsystem));
    let longest = cycles().reduce(f64::max).unwrap_or(Hours::YEAR.0);
    let lines_up =
        |period: &f64| cycles().map(|cycle| period / cycle).all(|count| (count - count.round()).abs() < 1e-9);
    let period = (1..MOST_CYCLES).map(|count| longest * f64::from(count)).find(lines_up);
    let period = period.unwrap_or(longest * f64::from(MOST_CYCLES));
    match subsystems.iter().any(|subsystem| period / subsystem.test_interval.0 > MOST_TESTS) {
        true => Err(too_many_tests()),
        false => Ok(period),
    }
}

/// A function's PFD against the time from an overhaul of everything, once its cycle has settled.
pub struct Sawtooth {
    cycles: Vec<Cycle>,
    /// A certificate gives only a mean.
    certified: Probability,
    quickest_repair: f64,
}

impl Sawtooth {
    pub fn new(function: &SafetyFunction, budget: &Budget) -> Result<Self, Error> {
        let repairs = function.subsystems.iter().map(|subsystem| subsystem.mttr.0).filter(|&mttr| mttr > 0.0);
        Ok(Self {
            cycles: function.subsystems.iter().map(|it| Cycle::new(it, budget)).collect::<Result<_, _>>()?,
            certified: function.certificates.iter().filter_map(|it| it.pfd).fold(Probability::ZERO, Probability::or),
            quickest_repair: repairs.fold(f64::INFINITY, f64::min),
        })
    }

    /// At each of the ascending `times`.
    pub fn at(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        Ok(self.parts_at(times, budget)?.iter().map(|parts| parts[self.cycles.len()]).collect())
    }

    /// For each time: each voted subsystem's, and then the whole function's.
    fn parts_at(&self, times: &[f64], budget: &Budget) -> Result<Vec<Vec<Probability>>, Error> {
        let parts = self.cycles.iter().map(|cycle| cycle.at(times, budget)).collect::<Result<Vec<_>, _>>()?;
        let at = |point: usize| {
            let each = parts.iter().map(|part| part[point]);
            each.clone().chain([each.fold(self.certified, Probability::or)]).collect()
        };
        Ok((0..times.len()).map(at).collect())
    }

    /// The start, every test, and the end.
    fn teeth(&self, end: f64) -> Vec<f64> {
        let mut tests: Vec<f64> =
            self.cycles.iter().flat_map(|cycle| cycle.tests_before(end)).chain([0.0, end]).collect();
        tests.sort_by(f64::total_cmp);
        tests.dedup_by(|later, earlier| *later - *earlier <= *later * 1e-9);
        tests
    }

    /// Where to split an integral from 0 to `end`. The repairs after a test die away within a few MTTR, which a long
    /// panel would step over.
    pub fn edges(&self, end: f64) -> Vec<f64> {
        let first_step = (3.0 * self.quickest_repair).max(end * 1e-12);
        let graded = |tooth: &[f64]| {
            let (from, to, steps) =
                (tooth[0], tooth[1], std::iter::successors(Some(first_step), |step| Some(step * 4.0)));
            std::iter::once(from).chain(steps.map(move |step| from + step).take_while(move |&edge| edge < to))
        };
        self.teeth(end).windows(2).flat_map(graded).chain([end]).collect()
    }
}

/// One subsystem from overhaul to overhaul, once its cycle has settled.
struct Cycle {
    chain: PhasedChain,
    hours: f64,
    down: Vec<bool>,
    /// For 1oo2D: a detected failure that the pair does not switch away from.
    stuck: Probability,
}

impl Cycle {
    fn new(subsystem: &Subsystem, budget: &Budget) -> Result<Self, Error> {
        let Settled { chain, states, .. } = Settled::new(subsystem, &mut Failures(subsystem), budget)?;
        let stuck = stuck_rate(subsystem) * subsystem.mttr.0;
        Ok(Self {
            chain,
            hours: cycle_length(subsystem),
            down: states.iter().map(|state| state.cannot_act(subsystem)).collect(),
            stuck: Probability::new(stuck / (1.0 + stuck)),
        })
    }

    fn tests_before(&self, end: f64) -> impl Iterator<Item = f64> {
        self.chain.schedule.tests().take_while(move |&time| time < end)
    }

    /// The probability of being down at each of the ascending `times`.
    fn at(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        let within: Vec<f64> = times.iter().map(|time| time % self.hours).collect();
        self.chain.read(&within, budget, |distribution| probability_of(distribution, &self.down).or(self.stuck))
    }
}

struct Failures<'a>(&'a Subsystem);

impl Rules for Failures<'_> {
    type State = Channels;

    fn moves(&mut self, state: &Channels) -> Vec<(Channels, f64)> {
        state.moves(self.0).into_iter().map(|(next, rate)| (next.after_instant_repair(self.0), rate)).collect()
    }

    fn tested(&mut self, state: &Channels, kind: usize) -> Channels {
        state.tested(self.0, kind == OVERHAUL)
    }
}
