//! One input against each top's probability and the total cost, in every design.

use std::sync::Arc;

use super::input::{Input, Reading, Target, inputs, revalued};
use super::spaced;
use crate::analysis::{Cache, Error, System};
use crate::model::{Designs, Model, Name, TimeUnit, nearest};
use crate::solver::Budget;

const STEPS: usize = 40;
/// From this ratio between the ends, the points have equal ratios in place of equal gaps.
const WIDE: f64 = 50.0;
const BISECTIONS: usize = 36;
/// The changes of the best design that are looked for between two neighbouring points.
const MOST_CHANGES_PER_STEP: usize = 8;

/// In hours, per hour or bare, as the input is.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub input: Input,
    pub from: f64,
    pub to: f64,
}

impl Range {
    /// Reads `NAME=FROM..TO`. The ends are expressions; a bare time or rate is in the model's `time_unit`.
    pub fn parse(designs: &Designs, text: &str) -> Result<Self, Error> {
        let parts = text.split_once('=').and_then(|(name, range)| Some((name.trim(), range.split_once("..")?)));
        let Some((name, (from, to))) = parts else {
            return Err(Error::BadRequest(format!("a sweep is written NAME=FROM..TO, not \"{text}\"")));
        };
        let (model, input) = find(designs, name)?;
        let end = |text: &str| {
            let refuse = |why: &str| Error::BadRequest(format!("cannot sweep {name} to \"{}\": {why}", text.trim()));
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
        Self::new(end(from)?, end(to)?, input)
    }

    /// From a tenth of the input's value to ten times it, as far as the model allows.
    pub fn around(designs: &Designs, name: &str) -> Result<Self, Error> {
        let (model, input) = find(designs, name)?;
        Self::new(input.scaled(model, 0.1), input.scaled(model, 10.0), input)
    }

    fn new(one: f64, other: f64, input: Input) -> Result<Self, Error> {
        if one == other {
            return Err(Error::BadRequest(format!("a sweep of {} needs two different ends", input.name)));
        }
        Ok(Self { input, from: one.min(other), to: one.max(other) })
    }

    pub fn is_logarithmic(&self) -> bool {
        self.from > 0.0 && self.to >= WIDE * self.from
    }
}

fn find<'a>(designs: &'a Designs, name: &str) -> Result<(&'a Model, Input), Error> {
    let all = designs.list.iter().flat_map(|model| inputs(model).into_iter().map(move |input| (&**model, input)));
    let all: Vec<_> = all.collect();
    let alone = format!("{name}.probability");
    let named = |name| designs.list.iter().find_map(|model| Some((&**model, model.input(name)?)));
    [name, &alone].into_iter().find_map(named).ok_or_else(|| {
        let names = || all.iter().map(|(_, input)| input.name.as_str());
        let of_component = names().find(|other| other.rsplit_once('.').is_some_and(|(owner, _)| owner == name));
        let hint = of_component.map(String::from).or_else(|| nearest(name, names()).map(String::from));
        let hint = hint.map_or_else(String::new, |other| format!("; did you mean \"{other}\"?"));
        Error::BadRequest(format!("no parameter or component datum \"{name}\" to sweep{hint}"))
    })
}

#[derive(Clone, Debug)]
pub struct Sweep {
    pub range: Range,
    pub values: Vec<f64>,
    pub reading: Reading,
    pub designs: Vec<Name>,
    /// The tops, then the cost where the model has one.
    pub targets: Vec<Swept>,
    /// The currency, and the time that costs are per.
    pub money: Option<(Arc<str>, TimeUnit)>,
}

#[derive(Clone, Debug)]
pub struct Swept {
    pub target: Target,
    /// By design, then by value; None for a design without this top.
    pub figures: Vec<Option<Vec<f64>>>,
    pub changes: Vec<Change>,
}

/// Where another design becomes the one with the lowest figure.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub at: f64,
    pub from: usize,
    pub to: usize,
}

/// The input takes each value in every design that has it.
pub fn sweep(designs: &Designs, cache: &Cache, range: &Range, tops: &[Name], budget: &Budget) -> Result<Sweep, Error> {
    let subject = |model: &Arc<Model>| Ok((cache.system(model, budget)?, model.input(&range.input.name)));
    let subjects = designs.list.iter().map(subject).collect::<Result<_, Error>>()?;
    let bench = Bench { subjects, reading: Reading::of(designs.baseline()), budget };
    let money = designs.baseline().cost.as_ref().map(|cost| (cost.currency.clone(), cost.per));
    let targets: Vec<Target> =
        tops.iter().cloned().map(Target::Top).chain(money.is_some().then_some(Target::Cost)).collect();
    if targets.is_empty() {
        return Err(Error::NotApplicable("a sweep needs a top or a cost section to watch".into()));
    }
    let values: Vec<f64> = spaced(range.from, range.to, STEPS, range.is_logarithmic()).collect();
    let mut swept = Vec::new();
    for (done, target) in targets.iter().enumerate() {
        let mut points = Vec::new();
        for &value in &values {
            let share = (done as f64 + points.len() as f64 / values.len() as f64) / targets.len() as f64;
            budget.report(format!("sweeping {}", range.input.name), Some(share));
            points.push(bench.read(target, value)?);
        }
        let mut changes = Vec::new();
        for (span, figures) in values.windows(2).zip(points.windows(2)) {
            changes.extend(bench.changes(target, (span[0], &figures[0]), (span[1], &figures[1]))?);
        }
        // Designs that tie at an end, as at a probability of 0 or 1, do not change places.
        let inside = |end: f64, next: f64| end + 1e-6 * (next - end);
        let within = inside(range.from, values[1])..inside(range.to, values[STEPS - 1]);
        changes.retain(|change| within.contains(&change.at));
        let figures =
            (0..designs.list.len()).map(|design| points.iter().map(|point| point[design]).collect()).collect();
        swept.push(Swept { target: target.clone(), figures, changes });
    }
    let names = designs.list.iter().map(|model| model.design.clone()).collect();
    Ok(Sweep { range: range.clone(), values, reading: bench.reading, designs: names, targets: swept, money })
}

struct Bench<'a> {
    subjects: Vec<(Arc<System>, Option<Input>)>,
    reading: Reading,
    budget: &'a Budget,
}

impl Bench<'_> {
    /// The figure in each design that has the target.
    fn read(&self, target: &Target, value: f64) -> Result<Vec<Option<f64>>, Error> {
        let (mut figures, mut unknown) = (Vec::new(), None);
        for (system, input) in &self.subjects {
            self.budget.check()?;
            let system = match input {
                Some(input) => revalued(system, input.set(system.model(), value)?, self.budget)?,
                None => system.clone(),
            };
            figures.push(match target.read(&system, self.reading, self.budget) {
                Err(error @ Error::BadRequest(_)) => {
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
        target: &Target,
        low: (f64, &[Option<f64>]),
        high: (f64, &[Option<f64>]),
    ) -> Result<Vec<Change>, Error> {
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
            changes.push(Change { at: start.midpoint(end), from, to });
            (start, from) = (end, to);
        }
        Ok(changes)
    }
}

/// The design with the lowest figure; of equals within rounding, the first.
fn best(figures: &[Option<f64>]) -> usize {
    let known = figures.iter().enumerate().filter_map(|(design, figure)| Some((design, (*figure)?)));
    known.reduce(|best, next| if next.1 < best.1 - 1e-10 * best.1.abs() { next } else { best }).map_or(0, |best| best.0)
}
