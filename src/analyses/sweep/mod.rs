//! One input against each top's probability and the total cost, in every design.

mod question;
pub mod report;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::watched::{Watched, moved, scaled};
use super::{Basis, cost};
use crate::model::{Datum, Designs, Input, Model, Movement, Name, nearest};
use crate::solver::{Budget, Interval, spaced};
use crate::system::{Cache, Error, System};

pub use question::{ANALYSIS, SweepQuestion};

const STEPS: usize = 40;
/// From this ratio between the ends, the points have equal ratios in place of equal gaps.
const WIDE: f64 = 50.0;
const BISECTIONS: usize = 36;
/// The changes of the best design that are looked for between two neighbouring points.
const MOST_CHANGES_PER_STEP: usize = 8;

/// In hours, per hour or bare, as the input is.
#[derive(Clone, Debug)]
pub struct Range {
    pub input: Input,
    pub from: f64,
    pub to: f64,
    /// The model takes only whole numbers for it.
    pub is_whole: bool,
}

impl Range {
    /// Reads `NAME=FROM..TO`, or `NAME` alone. The ends are expressions; a bare time or rate is in the model's `time_unit`.
    pub fn parse(designs: &Designs, text: &str) -> Result<Self, Error> {
        if !text.contains('=') && !text.contains("..") {
            return Self::around(designs, text.trim());
        }
        let parts = text.split_once('=').and_then(|(name, range)| Some((name.trim(), range.split_once("..")?)));
        let Some((name, (from, to))) = parts else {
            return Err(Error::BadRequest(format!("a sweep is written NAME=FROM..TO, not \"{text}\"").into()));
        };
        let (model, input) = find(designs, name)?;
        let end = |text: &str| {
            let refuse =
                |why: &str| Error::BadRequest(format!("cannot sweep {name} to \"{}\": {why}", text.trim()).into());
            let end = model.evaluate(text).map_err(|why| refuse(&why))?;
            match (end.time_power, input.value.time_power) {
                _ if !end.value.is_finite() => Err(refuse("it is not finite")),
                (0, wanted) => Ok(end.value * model.time_unit.length.0.powi(wanted)),
                (given, wanted) if given == wanted => Ok(end.value),
                (_, 0) => Err(refuse(&format!("{name} is a number without a unit"))),
                (_, 1) => Err(refuse(&format!("{name} is a time"))),
                (_, -1) => Err(refuse(&format!("{name} is a rate"))),
                _ => Err(refuse("the units differ")),
            }
        };
        Self::new(end(from)?, end(to)?, model, input)
    }

    /// From a tenth of the input's value to ten times it, as far as the model allows. A count goes to
    /// twice its value, and at least three further.
    fn around(designs: &Designs, name: &str) -> Result<Self, Error> {
        let (model, input) = find(designs, name)?;
        if model.is_whole(&input) {
            let (now, is_valid) = (input.value.value, |count: &f64| moved(model, &input, *count).is_ok());
            let from = (0..STEPS)
                .map(|below| now - below as f64)
                .take_while(|count| *count >= 1.0)
                .take_while(is_valid)
                .last();
            let to = (0..=(now as usize).clamp(3, STEPS)).map(|above| now + above as f64).take_while(is_valid).last();
            return Self::new(from.unwrap_or(now), to.unwrap_or(now), model, input);
        }
        Self::new(scaled(model, &input, 0.1).0, scaled(model, &input, 10.0).0, model, input)
    }

    fn new(one: f64, other: f64, model: &Model, input: Input) -> Result<Self, Error> {
        if one == other {
            return Err(Error::BadRequest(format!("a sweep of {} needs two different ends", input.name).into()));
        }
        Ok(Self { is_whole: model.is_whole(&input), input, from: one.min(other), to: one.max(other) })
    }

    /// An end that is not whole stays as it is, for the model to refuse.
    fn values(&self) -> Vec<f64> {
        let mut values: Vec<f64> = spaced(self.from, self.to, STEPS, self.is_logarithmic()).collect();
        if self.is_whole {
            values[1..STEPS].iter_mut().for_each(|value| *value = value.round());
            values.dedup();
        }
        values
    }

    pub fn is_logarithmic(&self) -> bool {
        self.from > 0.0 && self.to >= WIDE * self.from
    }
}

fn find<'a>(designs: &'a Designs, name: &str) -> Result<(&'a Model, Input), Error> {
    let named = |name: &str| designs.list.iter().find_map(|model| Some((&**model, model.input(name)?)));
    named(name)
        .or_else(|| ["probability", "frequency"].iter().find_map(|key| named(&format!("{name}.{key}"))))
        .ok_or_else(|| {
            let all: indexmap::IndexSet<String> =
                designs.list.iter().flat_map(|model| model.inputs()).map(|input| input.name).collect();
            let (prefix, name) = name.strip_prefix(Datum::ALL).map_or(("", name), |name| (Datum::ALL, name.trim()));
            if let Some((_, input)) = named(name).filter(|_| !prefix.is_empty()) {
                let why = match input.datum {
                    None => format!("all: goes with a component's datum; sweep the parameter as {name}"),
                    Some(_) => format!("all:{name} moves nothing, since each unit is set by itself; sweep {name}"),
                };
                return Error::BadRequest(why.into());
            }
            let names = || all.iter().map(String::as_str);
            let of_component = names().find(|other| other.rsplit_once('.').is_some_and(|(owner, _)| owner == name));
            let hint = of_component.map(String::from).or_else(|| nearest(name, names()).map(String::from));
            let hint = hint.map_or_else(String::new, |other| format!("; did you mean \"{prefix}{other}\"?"));
            Error::BadRequest(format!("no parameter or component datum \"{name}\" to sweep{hint}").into())
        })
}

#[derive(Clone, Debug)]
pub struct Sweep {
    pub range: Range,
    /// None for a parameter.
    pub movement: Option<Movement>,
    pub values: Vec<f64>,
    /// Of the tops' figures.
    pub basis: Basis,
    pub designs: Vec<Name>,
    /// The tops, then the cost where the model has one.
    pub targets: Vec<Swept>,
}

#[derive(Clone, Debug)]
pub struct Swept {
    pub watched: Watched,
    /// By design, then by value; None for a design without this top.
    pub figures: Vec<Option<Vec<Interval>>>,
    pub changes: Vec<Crossover>,
    /// The number of values at which bounds overlap, so that the best design is not known.
    pub undecided: usize,
}

impl Swept {
    pub fn is_exact(&self) -> bool {
        self.figures.iter().flatten().flatten().all(|figure| figure.is_exact())
    }
}

/// Where another design becomes the one with the lowest figure.
#[derive(Clone, Copy, Debug)]
pub struct Crossover {
    /// Where the figures are bounded or the input is whole, the nearest values at which the best design is known.
    pub at: Interval,
    pub from: usize,
    pub to: usize,
}

/// The input takes each value in every design that has it.
pub fn sweep(designs: &Designs, cache: &Cache, range: &Range, tops: &[Name], budget: &Budget) -> Result<Sweep, Error> {
    let design = |model: &Arc<Model>| {
        Ok(SweptDesign { system: cache.system(model, budget)?, input: model.input(&range.input.name) })
    };
    let sweeper = Sweeper { designs: designs.list.iter().map(design).collect::<Result<_, Error>>()?, budget };
    let baseline = designs.baseline();
    let targets: Vec<Watched> =
        tops.iter().map(|top| Watched::top(top, designs, baseline)).chain(Watched::cost(baseline)).collect();
    if targets.is_empty() {
        return Err(Error::NotApplicable("a sweep needs a top or a cost section to watch".into()));
    }
    let values = range.values();
    let mut swept = Vec::new();
    for (done, target) in targets.iter().enumerate() {
        let mut points = Vec::new();
        for &value in &values {
            let share = (done as f64 + points.len() as f64 / values.len() as f64) / targets.len() as f64;
            budget.report(format!("sweeping {}", range.input.name), Some(share));
            points.push(sweeper.read(target, value)?);
        }
        let mut changes = Vec::new();
        let decided: Vec<(f64, &[Option<Interval>])> = values
            .iter()
            .zip(&points)
            .filter(|(_, point)| is_decided(point))
            .map(|(&value, point)| (value, &point[..]))
            .collect();
        for pair in decided.windows(2) {
            let (from, to) = (best(pair[0].1), best(pair[1].1));
            if !range.is_whole && pair.iter().all(|(_, point)| point.iter().flatten().all(|figure| figure.is_exact())) {
                changes.extend(sweeper.changes(target, pair[0], pair[1])?);
            } else if from != to {
                changes.push(Crossover { at: Interval { low: pair[0].0, high: pair[1].0 }, from, to });
            }
        }
        // Designs that tie at an end, as at a probability of 0 or 1, do not change places.
        let inside = |end: f64, next: f64| end + 1e-6 * (next - end);
        let within = inside(range.from, values[1])..inside(range.to, values[values.len() - 2]);
        changes.retain(|change| within.contains(&change.at.low.midpoint(change.at.high)));
        let figures =
            (0..designs.list.len()).map(|design| points.iter().map(|point| point[design]).collect()).collect();
        swept.push(Swept { watched: target.clone(), figures, changes, undecided: values.len() - decided.len() });
    }
    let names = designs.list.iter().map(|model| model.design.clone()).collect();
    let inputs: Vec<_> =
        sweeper.designs.iter().map(|design| (&**design.system.model(), design.input.as_ref())).collect();
    let (movement, basis) = (Movement::of(&inputs), Watched::basis(designs, baseline));
    Ok(Sweep { range: range.clone(), movement, values, basis, designs: names, targets: swept })
}

struct SweptDesign {
    system: Arc<System>,
    /// None in a design that lacks the input.
    input: Option<Input>,
}

struct Sweeper<'a> {
    designs: Vec<SweptDesign>,
    budget: &'a Budget,
}

impl Sweeper<'_> {
    /// The figure in each design that has the target.
    fn read(&self, target: &Watched, value: f64) -> Result<Vec<Option<Interval>>, Error> {
        let (mut figures, mut unknown) = (Vec::new(), None);
        for SweptDesign { system, input } in &self.designs {
            self.budget.check()?;
            let system = match input {
                Some(input) => Arc::new(system.changed(moved(system.model(), input, value)?, self.budget)?),
                None => system.clone(),
            };
            figures.push(match target.read(&system, self.budget) {
                Err(error @ Error::UnknownTop { .. }) => {
                    unknown = Some(error);
                    None
                }
                figure => Some(figure?),
            });
        }
        unknown.filter(|_| figures.iter().all(Option::is_none)).map_or(Ok(figures), Err)
    }

    fn changes(
        &self,
        target: &Watched,
        low: (f64, &[Option<Interval>]),
        high: (f64, &[Option<Interval>]),
    ) -> Result<Vec<Crossover>, Error> {
        let (mut start, mut from, last) = (low.0, best(low.1), best(high.1));
        let mut changes = Vec::new();
        while from != last && changes.len() < MOST_CHANGES_PER_STEP {
            let (mut end, mut to) = (high.0, last);
            for _ in 0..BISECTIONS {
                let middle = start.midpoint(end);
                match best(&self.read(target, middle)?) {
                    same if same == from => start = middle,
                    other => (end, to) = (middle, other),
                }
            }
            changes.push(Crossover { at: Interval::exact(start.midpoint(end)), from, to });
            (start, from) = (end, to);
        }
        Ok(changes)
    }
}

fn is_decided(figures: &[Option<Interval>]) -> bool {
    let all: Vec<Interval> = figures.iter().map(|figure| figure.unwrap_or(Interval::exact(f64::INFINITY))).collect();
    cost::contenders(&all, best(figures)).len() == 1
}

/// The design with the lowest figure at its worst; of equals within rounding, the first.
fn best(figures: &[Option<Interval>]) -> usize {
    let known = figures.iter().enumerate().filter_map(|(design, figure)| Some((design, (*figure)?.high)));
    known.reduce(|best, next| if next.1 < best.1 - 1e-10 * best.1.abs() { next } else { best }).map_or(0, |best| best.0)
}
