//! A top against time, in every design.

mod question;
pub mod report;
#[cfg(test)]
mod tests;

use super::simulation;
use crate::model::{Designs, Hours, Law, Name};
use crate::solver::{Budget, Estimate, Interval, Probability, Stopped, integrate, spaced};
use crate::system::plant::Effort;
use crate::system::{
    Cache, Causes, Dynamics, Error, Horizon, Outlook, Remedy, Survival, System, Timeline, Top, unless_cancelled,
};

pub use question::{ANALYSIS, CurvesQuestion};

const EVEN_STEPS: usize = 160;
/// Points before the first even step, for fast transients and logarithmic axes.
const EARLY_STEPS: usize = 24;
/// An integral is smooth and costs more, so it takes one point in this many. Both counts of steps are multiples of it.
const INTEGRAL_STRIDE: usize = 4;
const SIMULATED_STEPS: usize = 80;
const MOST_TEETH: usize = 10_000;
/// How far after a test, as a share of the time, its effect is read.
const JUST_AFTER: f64 = 1e-9;
/// Without a mission, curves run until this reliability is left, or for this many of the slowest time constant.
const RELIABILITY_AT_END: f64 = 0.05;
const TIME_CONSTANTS: f64 = 6.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CurveKind {
    #[default]
    Unavailability,
    Reliability,
    Hazard,
    Failures,
    /// What a top that holds initiators has in place of an unavailability. Per hour.
    Frequency,
}

impl CurveKind {
    /// Those of a top that has a state.
    pub const ALL: [Self; 4] = [Self::Unavailability, Self::Reliability, Self::Hazard, Self::Failures];

    pub fn title(self) -> &'static str {
        match self {
            Self::Unavailability => "Unavailability",
            Self::Reliability => "Reliability",
            Self::Hazard => "Hazard rate",
            Self::Failures => "Expected number of failures",
            Self::Frequency => "Frequency",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Curves {
    pub top: Name,
    pub kind: CurveKind,
    pub end: Hours,
    /// Each design that has the top, with its curve or the reason for having none.
    pub designs: Vec<(Name, Result<Curve, Error>)>,
}

#[derive(Clone, Debug)]
pub struct Curve {
    /// Against hours. A jump is two points at one time.
    pub points: Vec<(f64, Interval)>,
    /// Of a sawtooth, up to the end.
    pub mean: Option<Interval>,
    /// Each point is then the 95% interval of the mean over one step of time.
    pub is_simulated: bool,
}

impl Curves {
    pub fn is_simulated(&self) -> bool {
        self.designs.iter().flat_map(|(_, curve)| curve).any(|curve| curve.is_simulated)
    }

    pub fn is_exact(&self) -> bool {
        self.designs.iter().flat_map(|(_, curve)| curve).flat_map(|curve| &curve.points).all(|point| point.1.is_exact())
    }
}

/// Over the mission, or for as long as something happens.
pub fn curves(designs: &Designs, cache: &Cache, top: &str, kind: CurveKind, budget: &Budget) -> Result<Curves, Error> {
    let (mut subjects, mut unknown) = (Vec::new(), None);
    for model in &designs.list {
        let system = cache.system(model, budget)?;
        match unless_cancelled(Top::named(&system, top, budget))? {
            Ok(top) => subjects.push((system, top)),
            Err(error) => unknown = unknown.or(Some(error)),
        }
    }
    if let (Some(error), []) = (unknown, &subjects[..]) {
        return Err(error);
    }
    let is_frequency = kind == CurveKind::Unavailability && subjects[0].1.is_initiated(&subjects[0].0);
    let kind = if is_frequency { CurveKind::Frequency } else { kind };
    let end = match designs.baseline().mission_time.filter(|end| end.0 > 0.0) {
        Some(end) => end,
        None => natural_end(&subjects[0].0, &subjects[0].1, kind, budget)?,
    };
    let mut drawn = Vec::new();
    for (system, top) in &subjects {
        drawn.push((system.model().design.clone(), unless_cancelled(curve(system, top, kind, end, budget))?));
    }
    match &drawn[0].1 {
        Err(error) if drawn.iter().all(|(_, curve)| curve.is_err()) => Err(error.clone()),
        _ => Ok(Curves { top: top.into(), kind, end, designs: drawn }),
    }
}

fn natural_end(system: &System, top: &Top, kind: CurveKind, budget: &Budget) -> Result<Hours, Error> {
    let settles = |var| match &system.event(var).law {
        Some(Law::Initiator(_)) => Some(0.0),
        _ if system.event(var).drawn_once().is_some() => Some(0.0),
        Some(law @ Law::Exponential { repair: Some(_), .. }) => Some(TIME_CONSTANTS / law.pace().0),
        _ => None,
    };
    let settled =
        system.support(&[top.formula]).into_iter().try_fold(0.0, |latest: f64, var| Some(latest.max(settles(var)?)));
    let hours = match settled {
        _ if kind == CurveKind::Frequency => settled.unwrap_or(0.0),
        Some(hours) if kind == CurveKind::Unavailability || hours == 0.0 => hours,
        _ => {
            let life = Survival::new(system, top, budget)
                .and_then(|survival| survival.life_within(RELIABILITY_AT_END, budget));
            unless_cancelled(life)?.map_or(0.0, |life| life.low)
        }
    };
    if !hours.is_normal() {
        return Ok(Hours::YEAR);
    }
    let unit = if hours > Hours::YEAR.0 { Hours::YEAR.0 } else { 1.0 };
    let decade = unit * 10f64.powf((hours / unit).log10().floor());
    Ok(Hours(decade * (hours / decade).ceil()))
}

/// Every kind of curve of one design, read at the same times.
#[derive(Clone, Debug)]
pub struct CurveTable {
    /// In hours. A jump is two entries at one time.
    pub times: Vec<f64>,
    pub curves: Vec<(CurveKind, Result<Readings, Error>)>,
}

/// One for each time; None where the curve is not defined.
type Readings = Vec<Option<Interval>>;

fn are_exact(readings: &Readings) -> bool {
    readings.iter().flatten().all(|reading| reading.is_exact())
}

pub fn table(system: &System, top: &Top, budget: &Budget) -> Result<CurveTable, Error> {
    let is_initiated = top.is_initiated(system);
    let end = match system.model().mission_time.filter(|end| end.0 > 0.0) {
        Some(end) => end,
        None => {
            natural_end(system, top, if is_initiated { CurveKind::Frequency } else { CurveKind::Reliability }, budget)?
        }
    };
    let (times, failed): (Vec<f64>, _) = match unless_cancelled(course(system, top, &grid(end), end, budget))? {
        Ok(curve) => (
            curve.points.iter().map(|point| point.0).collect(),
            Ok(curve.points.iter().map(|point| Some(point.1)).collect()),
        ),
        Err(lack) => (grid(end), Err(if is_initiated { lack.without_simulation() } else { lack })),
    };
    let mut curves = vec![(if is_initiated { CurveKind::Frequency } else { CurveKind::Unavailability }, failed)];
    for kind in [CurveKind::Reliability, CurveKind::Hazard, CurveKind::Failures].into_iter().filter(|_| !is_initiated) {
        curves.push((kind, unless_cancelled(values(system, top, kind, &times, budget))?));
    }
    match &curves[0].1 {
        Err(lack) if curves.iter().all(|(_, curve)| curve.is_err()) => Err(lack.clone()),
        _ => Ok(CurveTable { times, curves }),
    }
}

fn grid(end: Hours) -> Vec<f64> {
    let step = end.0 / EVEN_STEPS as f64;
    let early = spaced(step * 1e-3, step, EARLY_STEPS, true).take(EARLY_STEPS);
    [0.0].into_iter().chain(early).chain(spaced(0.0, end.0, EVEN_STEPS, false).skip(1)).collect()
}

fn curve(system: &System, top: &Top, kind: CurveKind, end: Hours, budget: &Budget) -> Result<Curve, Error> {
    match (top.lack_of_state(system), kind) {
        (Some(_), CurveKind::Frequency) => {
            return course(system, top, &grid(end), end, budget).map_err(Error::without_simulation);
        }
        (None, CurveKind::Frequency) => return Err(Error::NotApplicable("it holds no initiator there".into())),
        (lack, _) => lack.map_or(Ok(()), Err)?,
    }
    let stride = match kind {
        CurveKind::Unavailability => {
            return course(system, top, &grid(end), end, budget).or_else(|why| match why.remedy() {
                Some(Remedy::Simulate) => simulated(system, top, end, budget),
                _ => Err(why),
            });
        }
        CurveKind::Failures if staying_failed(system, top, budget)?.is_none() => INTEGRAL_STRIDE,
        _ => 1,
    };
    let times: Vec<f64> = grid(end).into_iter().step_by(stride).collect();
    let values = values(system, top, kind, &times, budget)?;
    Ok(Curve {
        points: times.into_iter().zip(values).filter_map(|(time, value)| Some((time, value?))).collect(),
        mean: None,
        is_simulated: false,
    })
}

fn simulated(system: &System, top: &Top, end: Hours, budget: &Budget) -> Result<Curve, Error> {
    let means = simulation::curve(system, top.formula, end, SIMULATED_STEPS, budget)?;
    let middle = |step: usize| end.0 * (step as f64 + 0.5) / SIMULATED_STEPS as f64;
    let points = means.iter().enumerate().map(|(step, mean)| (middle(step), mean.interval())).collect();
    Ok(Curve { points, mean: None, is_simulated: true })
}

/// A curve at each of the `times`, which ascend from zero.
fn values(system: &System, top: &Top, kind: CurveKind, times: &[f64], budget: &Budget) -> Result<Readings, Error> {
    let (survival, formulas) = (|| Survival::new(system, top, budget), [top.formula]);
    let outlook = Outlook::new(system, &formulas, Effort::CURVE);
    let exact = |value: f64| Some(Interval::exact(value));
    Ok(match kind {
        CurveKind::Unavailability | CurveKind::Frequency => {
            course(system, top, times, Hours(0.0), budget)?.points.into_iter().map(|point| Some(point.1)).collect()
        }
        CurveKind::Reliability => survival()?
            .unreliability_within(times, budget)?
            .figures
            .into_iter()
            .map(|failed| Some((!failed).into()))
            .collect(),
        CurveKind::Hazard => survival()?.hazard(times, budget)?.into_iter().map(|rate| exact(rate?.0)).collect(),
        CurveKind::Failures => match staying_failed(system, top, budget)? {
            Some(survival) => {
                let failed = survival.unreliability_within(times, budget)?.figures;
                let (first_low, first_high) = failed[0].bounds();
                let gain = |(low, high): (Probability, Probability)| Interval {
                    low: low.gain_over(first_high).max(0.0),
                    high: high.gain_over(first_low),
                };
                failed.iter().map(|later| Some(gain(later.bounds()))).collect()
            }
            None => outlook.whole_or_likeliest(
                budget,
                |budget| Ok(failures(system, top, times, budget)?.into_iter().map(exact).collect()),
                || Ok(outlook.failures_from_likeliest(times, budget)?.into_iter().map(Some).collect()),
            )?,
        },
    })
}

/// A top that stays failed fails at most once, so its failures need no integral.
fn staying_failed<'a>(system: &'a System, top: &'a Top, budget: &Budget) -> Result<Option<Survival<'a>>, Stopped> {
    Ok(unless_cancelled(Survival::new(system, top, budget))?.ok().filter(Survival::stays_failed))
}

/// The top's unavailability, or its frequency, with the teeth of any proof tests.
fn course(system: &System, top: &Top, times: &[f64], end: Hours, budget: &Budget) -> Result<Curve, Error> {
    let causes = top.is_initiated(system).then(|| Causes::new(system, &[top.formula], budget)).transpose()?;
    let formulas = causes.as_ref().map_or(vec![top.formula], |causes| causes.conditions.clone());
    let figure =
        |each: &[Estimate]| causes.as_ref().map_or_else(|| each[0].into(), |it| it.frequencies(system, each)[0]);
    let outlook = Outlook::new(system, &formulas, Effort::CURVE);
    let dynamics = outlook.dynamics(budget)?;
    let instants = teeth(&dynamics, end)?;
    // Where each point is read, and where it is drawn.
    let mut places: Vec<(f64, f64)> = times.iter().chain(&instants).map(|&time| (time, time)).collect();
    places.extend(instants.iter().map(|&instant| (instant * (1.0 + JUST_AFTER), instant)));
    // A repair after a test is quick beside the interval, and would otherwise be drawn as a slow decline.
    if !instants.is_empty() {
        places.extend(dynamics.edges(end)?.into_iter().map(|edge| (edge, edge)));
    }
    places.sort_by(|left, right| left.1.total_cmp(&right.1).then(left.0.total_cmp(&right.0)));
    let mut latest = -1.0;
    places.retain(|place| place.0 > latest && std::mem::replace(&mut latest, place.0) < place.0);
    let read_at: Vec<f64> = places.iter().map(|place| place.0).collect();
    let values = outlook.at(&read_at, budget)?.figures;
    let is_sawtooth = !instants.is_empty() && system.model().depends_on_proof_tests([&top.logic]);
    Ok(Curve {
        points: places.iter().zip(values).map(|(place, value)| (place.1, figure(&value))).collect(),
        mean: if is_sawtooth { Some(figure(&outlook.mean(Horizon::At(end), budget)?.figures)) } else { None },
        is_simulated: false,
    })
}

/// The integral of the failure intensity up to each time.
fn failures(system: &System, top: &Top, times: &[f64], budget: &Budget) -> Result<Vec<f64>, Error> {
    let end = Hours(times.last().copied().unwrap_or_default());
    let timeline = Timeline::new(system, &[top.formula], budget)?;
    teeth(&timeline.dynamics, end)?;
    let edges = timeline.dynamics.edges(end)?;
    let mut at_tests = timeline.passages_at_tests(end, budget)?.into_iter().peekable();
    let mut totals = vec![0.0];
    for span in times.windows(2) {
        if span[0] == span[1] {
            totals.push(totals[totals.len() - 1]);
            continue;
        }
        let within = edges.iter().copied().filter(|&edge| span[0] < edge && edge < span[1]);
        let edges: Vec<f64> = [span[0]].into_iter().chain(within).chain([span[1]]).collect();
        let added = integrate(&edges, budget, |times| timeline.intensity_at(&Horizon::each(times), budget))?;
        let tests = std::iter::from_fn(|| at_tests.next_if(|(instant, _)| instant.0 < span[1]));
        totals.push(tests.fold(totals[totals.len() - 1] + added[0], |total, (_, chances)| total + chances[0]));
    }
    Ok(totals)
}

fn teeth(dynamics: &Dynamics, end: Hours) -> Result<Vec<f64>, Error> {
    let instants = dynamics.instants(end)?;
    if instants.len() > MOST_TEETH {
        return Err(Error::TooLarge(
            format!("more than {MOST_TEETH} proof tests are too many to draw; shorten the mission").into(),
        ));
    }
    Ok(instants)
}
