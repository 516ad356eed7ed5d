//! A simulation's estimates, each with its interval.

use super::simulator::Runs;
use super::top::Method;
use super::{MeanLife, Sampled, SimulatedTop};
use crate::analyses::{Gap, Presentation, when};
use crate::document::json::{self, Json, number, object};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Scale, Section, Table};
use crate::solver::{Estimate, Interval, Probability};
use crate::system::{Error, Horizon};

/// A wider interval is lopsided, so that no one margin stands for it.
const WIDEST_MARGIN: f64 = 0.25;

impl Sampled {
    pub fn interval(self) -> Interval {
        Interval { low: self.low, high: self.high }
    }

    /// The interval of a probability. Whoever shows it must say that it is no guarantee.
    pub fn as_bounds(self) -> Estimate {
        let [low, high] = [self.low, self.high].map(Probability::new);
        if low == high { Estimate::Exact(low) } else { Estimate::Bounds { low, high } }
    }

    /// For a place with room for one cell: `≈0.0499 ±0.9%`. It never looks exact.
    pub fn brief(self, scale: &Scale) -> Cell {
        let format = NumberFormat { digits: 3 };
        Cell::Text(match self.margin() {
            0.0 => format!("≈{}", scale.cell(self.value).show(format)),
            ..WIDEST_MARGIN => format!("≈{} {}", scale.cell(self.value).show(format), self.plus_or_minus()),
            _ => format!("≈{}", Cell::Between(self.interval(), scale.clone()).show(NumberFormat { digits: 2 })),
        })
    }

    /// To follow a colon.
    pub fn precision_in_words(self) -> String {
        match self.margin() {
            _ if self.value == 0.0 => "no failure was seen, so there is only an upper limit".into(),
            ..WIDEST_MARGIN => format!("{} at 95% confidence", self.plus_or_minus()),
            _ => "its interval is wide, since few failures were seen".into(),
        }
    }

    /// Rounded up.
    fn plus_or_minus(self) -> String {
        let percent = 100.0 * self.margin();
        format!("±{}%", if percent < 3.0 { (10.0 * percent).ceil() / 10.0 } else { percent.ceil() })
    }
}

impl MeanLife {
    /// None where no failure was seen.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Infinite => Some(f64::INFINITY),
            Self::AtLeast(_) => None,
            Self::Sampled(life) | Self::SampledIfFinite(life) => Some(life.value),
        }
    }

    pub fn interval(self) -> Interval {
        match self {
            Self::Infinite => Sampled::certain(f64::INFINITY).interval(),
            Self::AtLeast(low) => Interval { low: low.0, high: f64::INFINITY },
            Self::Sampled(life) | Self::SampledIfFinite(life) => life.interval(),
        }
    }

    /// What a reader must know beside the figure.
    pub fn caveat(self, top: &str) -> Option<String> {
        match self {
            Self::Infinite => Some(format!("{top} may never fail, so its MTTF is infinite")),
            Self::AtLeast(_) => {
                Some(format!("no failure of {top} was seen, so its MTTF has only a lower limit, and may be infinite"))
            }
            Self::Sampled(_) => None,
            Self::SampledIfFinite(_) => {
                Some(format!("every simulated life of {top} ended, but its MTTF is infinite if a rare one never does"))
            }
        }
    }
}

/// Each figure that is missing.
pub fn gaps(result: &SimulatedTop) -> Vec<Gap> {
    let unseen = result.mttf.iter().flatten().filter(|life| life.value().is_none());
    let unseen = unseen.filter_map(|life| Some(("MTTF", Error::TooLarge(life.caveat(&result.name)?.into()))));
    let missing = lacks(result).map(|(name, why)| (name, why.clone())).chain(unseen);
    missing.map(|(name, why)| Gap { what: format!("the simulated {name} of {}", result.name), why }).collect()
}

fn lacks(result: &SimulatedTop) -> impl Iterator<Item = (&'static str, &Error)> {
    fn lack<T>(figure: &Option<Result<T, Error>>) -> Option<&Error> {
        figure.as_ref()?.as_ref().err()
    }
    let lacks = [
        ("mean unavailability", lack(&result.mean_unavailability)),
        ("unreliability", lack(&result.unreliability)),
        ("number of failures", lack(&result.expected_failures)),
        ("failure frequency", lack(&result.failure_frequency)),
        ("MTTF", lack(&result.mttf)),
    ];
    lacks.into_iter().filter_map(|(name, why)| Some((name, why?)))
}

fn given<T: Copy>(figure: &Option<Result<T, Error>>) -> Option<T> {
    figure.as_ref()?.as_ref().ok().copied()
}

pub fn section(result: &SimulatedTop, presentation: &Presentation) -> Section {
    let probability = |name: String, figure: Option<Sampled>| {
        let Sampled { value, low, high } = figure?;
        Some(Row::new([
            Cell::Text(name),
            Cell::probability(value),
            Cell::Bounds(Probability::new(low), Probability::new(high)),
        ]))
    };
    let amount = |name: &str, value: Option<f64>, interval: Interval, scale: Scale| {
        Row::new([Cell::text(name), value.map(|value| scale.cell(value)).into(), Cell::within(interval, scale)])
    };
    let sampled = |name, figure: Option<Sampled>, scale| {
        figure.map(|figure| amount(name, Some(figure.value), figure.interval(), scale))
    };
    let (at_end, life) = (when(result.horizon), given(&result.mttf));
    let unavailability = match result.horizon {
        Horizon::At(_) => format!("unavailability {at_end}"),
        Horizon::LongRun => "long-run unavailability".into(),
    };
    let rows = [
        probability(unavailability, Some(result.unavailability)),
        probability("mean unavailability".into(), given(&result.mean_unavailability)),
        probability(format!("unreliability {at_end}"), given(&result.unreliability)),
        sampled("expected failures", given(&result.expected_failures), Scale::Number),
        sampled("long-run failure frequency", given(&result.failure_frequency), Scale::Rate),
        life.map(|life| amount("MTTF (to first failure)", life.value(), life.interval(), Scale::Time)),
    ];
    let columns = [Column::text("Figure"), Column::number("Estimate"), Column::number("95% interval")];
    let mut blocks = vec![Block::Table(Table::new(columns, rows.into_iter().flatten()))];
    blocks.extend(method(result));
    blocks
        .extend(life.and_then(|life| life.caveat(&result.name)).map(|caveat| Block::note(format!("MTTF: {caveat}."))));
    blocks.extend(lacks(result).map(|(name, why)| presentation.refusal(&format!("No {name}"), why)));
    blocks.extend(result.cut_short.then(cut_short));
    blocks.extend(result.may_race.then(|| Block::warning(format!("The figures are for one order: {RANDOM_ORDER}."))));
    Section::new(format!("Simulation of {}", result.name), blocks)
}

pub const RANDOM_ORDER: &str =
    "failures at one instant were taken in a random order, and a worse one may give a higher risk";

pub fn cut_short() -> Block {
    Block::warning("The time limit cut the simulation short, so its intervals are wider and another run may differ.")
}

fn method(result: &SimulatedTop) -> Vec<Block> {
    let (format, seed) = (NumberFormat::default(), result.seed);
    let count = |count: u64| format.count(&count.into());
    let blocks = match result.method {
        Method::Trials { count: trials, failures, length } => [
            Some(Block::note(format!("{} of {} trials ended down; seed {seed}.", count(failures), count(trials)))),
            (result.horizon == Horizon::LongRun && length.0 > 0.0).then(|| {
                Block::note(format!(
                    "The long run is read at {}, and was no different at half that time.",
                    format.time(length)
                ))
            }),
            (failures == 0)
                .then(|| Block::warning("No trial ended down: only the interval's upper end means anything.")),
        ],
        Method::Runs(Runs { count: runs, with_failures, length, warm_up, have_branches, .. }) => {
            let (runs, length) = (count(runs), format.time(length));
            let start = if warm_up.0 > 0.0 {
                format!(", less the first {} of each", format.time(warm_up))
            } else {
                String::new()
            };
            [
                Some(Block::note(format!("Simulated, not exact: {runs} runs of {length}{start}; seed {seed}."))),
                have_branches
                    .then(|| Block::note("Rare failures were reached by branches of the runs, weighted to match.")),
                (with_failures == 0)
                    .then(|| Block::warning("No failure was seen: only an interval's upper end means anything.")),
            ]
        }
    };
    blocks.into_iter().flatten().collect()
}

/// The fields that a simulation adds to its top.
pub fn json(result: &SimulatedTop) -> Json {
    let (trials, failures, length) = match result.method {
        Method::Trials { count, failures, length } => (count, failures, length),
        Method::Runs(runs) => (runs.count, runs.with_failures, runs.length),
    };
    let mut fields = vec![
        ("unavailability".to_owned(), number(result.unavailability.value)),
        ("interval".to_owned(), json::ends(result.unavailability.interval())),
    ];
    let mut add = |name: &str, value: Option<f64>, interval: Option<Interval>| {
        fields.extend([
            (name.into(), number(value)),
            (format!("{name}_interval"), interval.map_or(Json::Null, json::ends)),
        ]);
    };
    let counted = result.expected_failures.as_ref().map(|_| ("expected_failures", &result.expected_failures));
    let figures = [("mean_unavailability", &result.mean_unavailability), ("unreliability", &result.unreliability)];
    for (name, figure) in figures.into_iter().chain(counted).chain([("failure_frequency", &result.failure_frequency)]) {
        add(name, given(figure).map(|figure| figure.value), given(figure).map(Sampled::interval));
    }
    add("mttf", given(&result.mttf).and_then(MeanLife::value), given(&result.mttf).map(MeanLife::interval));
    let how = [
        ("mttf_note", given(&result.mttf).and_then(|life| life.caveat(&result.name)).into()),
        ("trials", trials.into()),
        ("failures", failures.into()),
        ("seed", result.seed.into()),
        ("time", number(length.0)),
        ("automatic", matches!(result.method, Method::Runs(_)).into()),
        ("cut_short", result.cut_short.into()),
        ("random_order", result.may_race.into()),
    ];
    fields.extend(how.map(|(name, value): (&str, Json)| (name.to_owned(), value)));
    object([("simulation", object(fields))])
}
