//! The best design among the choices that the model describes, and the frontier of those that are worth having.
//!
//! Every figure that is reported comes from the whole design, solved as any other (`judge`). To pick which designs to
//! solve, the plant is split into independent parts (`relaxation`), whose figures combine (`points`) into bounds
//! (`bounds`). Where those are exact they name the best design at once, and elsewhere they prune (`explore`).

mod bounds;
mod explore;
mod goal;
mod judge;
mod points;
mod question;
mod relaxation;
pub mod report;

use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigUint;

use self::explore::{Explored, explore};
use self::goal::{Aim, Bound, Goal};
pub use self::judge::Gauge;
use self::judge::{Judge, Trial, Workings};
use super::Context;
use crate::model::{Choice, Item, Measure, Model, Quantity, Search};
use crate::solver::{Budget, Interval};
use crate::system::{Error, unless_cancelled};

pub use question::{ANALYSIS, SearchQuestion};

/// Of the tops that the search does not go by, so many are given for each design.
const MOST_OTHER_TOPS: usize = 20;

#[derive(Clone, Debug)]
pub struct SearchResult {
    pub search: Arc<Search>,
    /// What each design's figures are. The first is what is minimised.
    pub gauges: Vec<Gauge>,
    /// The positions of the two figures that the frontier sets against each other.
    pub axes: Option<[usize; 2]>,
    /// None where no design was found to meet the limits.
    pub best: Option<Design>,
    /// Of the designs that meet the limits, those that no other beats on both axes. The cheapest comes first.
    pub frontier: Vec<Design>,
    /// The model as it stands, which need not be among the choices.
    pub present: Design,
    /// Given where there is no best design.
    pub obstacles: Vec<Obstacle>,
    /// Why it is not proved that there is no better design.
    pub doubt: Option<Doubt>,
    pub is_frontier_whole: bool,
    /// It stopped at the number of designs that it was asked to solve.
    pub has_more_to_try: bool,
    pub designs: BigUint,
    pub solved: usize,
    /// Why the model refuses some of the choices, for the first of them.
    pub refusal: Option<String>,
    /// Why some figures that the search does not go by are missing.
    pub lack: Option<Error>,
}

#[derive(Clone, Debug)]
pub enum Doubt {
    Unfinished,
    /// The bounds on another design's figures leave it a chance.
    Overlap,
    Unsolved(Error),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    /// For each choice, its value and the text of that.
    pub values: Vec<(Quantity, String)>,
    /// For each gauge.
    pub figures: Vec<Option<Interval>>,
}

impl Design {
    pub fn is(&self, other: &Self) -> bool {
        self.values.iter().map(|(value, _)| value).eq(other.values.iter().map(|(value, _)| value))
    }
}

/// A limit that cannot be met, with the design that comes nearest.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub limit: usize,
    pub nearest: Design,
    /// The other limits that that design was held to.
    pub kept: Vec<usize>,
    pub is_proved: bool,
}

/// It stops after solving `most` designs. What it has solved is kept for a later search of the same model.
pub fn search(context: &Context, most: usize) -> Result<SearchResult, Error> {
    let (model, budget) = (context.model, &context.budget.for_refinement());
    let search = model.search.clone().ok_or_else(|| Error::NotApplicable("the model has no search section".into()))?;
    let (mut measures, goal) = goal(model, &search);
    let system = context.system()?;
    let kept = system.kept::<Mutex<Workings>>();
    let workings = &mut *kept.lock().unwrap_or_else(PoisonError::into_inner);
    let gauges = |measures: &[Measure]| measures.iter().map(|measure| Gauge::new(measure, context)).collect::<Vec<_>>();
    workings.was_held_back = false;
    let mut judge = Judge { system: &system, search: &search, gauges: gauges(&measures), workings, most };
    let found = explore(&mut judge, &goal, &budget.before_fallback())?;
    judge.require_a_solution()?;
    let obstacles = if found.best.is_none() { obstacles(&mut judge, &goal, budget)? } else { Vec::new() };

    let others = model.tops.iter().take(MOST_OTHER_TOPS).map(|&top| measure_of(model, top));
    let others: Vec<Measure> = others.filter(|top| !measures.contains(top)).collect();
    let (others, mut lack) = (gauges(&others), None);
    let mut more = |figures: Result<Vec<Interval>, Error>, count: usize| {
        let figures = unless_cancelled(figures)?.map_err(|why| lack = Some(why));
        Ok::<_, Error>(figures.map_or(vec![None; count], |figures| figures.into_iter().map(Some).collect()))
    };
    let mut design = |trial: &Trial| {
        let value = |(choice, &pick): (&Choice, &u32)| (choice.value(pick as usize), choice.text(pick as usize));
        let own = trial.figures.iter().copied().map(Some);
        let figures = own.chain(more(judge.read(&trial.picks, &others, budget), others.len())?).collect();
        Ok::<_, Error>(Design { values: search.choices.iter().zip(&trial.picks).map(value).collect(), figures })
    };
    let best = found.best.as_deref().map(&mut design).transpose()?;
    let obstacles = obstacles.into_iter().filter_map(|(limit, kept, found)| {
        let is_proved = found.doubt.is_none();
        Some(design(&*found.best?).map(|nearest| Obstacle { limit, nearest, kept, is_proved }))
    });
    let obstacles = obstacles.collect::<Result<_, _>>()?;
    let frontier = found.frontier.iter().map(|trial| design(trial)).collect::<Result<_, _>>()?;
    measures.extend(others.iter().map(|gauge| gauge.measure.clone()));
    let gauges = gauges(&measures);
    let figures = gauges.iter().map(|gauge| more(gauge.read(&system, context.budget).map(|figure| vec![figure]), 1));
    let present =
        Design { values: present_values(model, &search), figures: figures.collect::<Result<Vec<_>, _>>()?.concat() };
    Ok(SearchResult {
        gauges,
        axes: goal.axes.map(|axes| axes.map(|aim| aim.gauge)),
        best,
        frontier,
        present,
        obstacles,
        doubt: found.doubt,
        is_frontier_whole: found.is_frontier_whole,
        has_more_to_try: judge.workings.was_held_back,
        designs: search.choices.iter().map(|choice| BigUint::from(choice.count())).product(),
        solved: judge.workings.solved().count(),
        refusal: judge.workings.refusal.clone(),
        lack,
        search: search.clone(),
    })
}

fn present_values(model: &Model, search: &Search) -> Vec<(Quantity, String)> {
    let named = |choice: &Choice| model.parameters.iter().find(|parameter| parameter.entry.name == choice.parameter);
    search.choices.iter().filter_map(named).map(|parameter| (parameter.value, parameter.text.to_string())).collect()
}

fn measure_of(model: &Model, item: Item) -> Measure {
    let name = model.entry(item).name.clone();
    if matches!(item, Item::SafetyFunction(_)) { Measure::SafetyFunction(name) } else { Measure::Top(name) }
}

/// The figures that each design is solved for, and what is wanted of them.
fn goal(model: &Model, search: &Search) -> (Vec<Measure>, Goal) {
    let mut measures = Vec::new();
    let mut aim = |measure: &Measure, is_upper| {
        let known = measures.iter().position(|known| known == measure);
        measures.extend(known.is_none().then(|| measure.clone()));
        Aim { gauge: known.unwrap_or(measures.len() - 1), is_upper }
    };
    let objective = aim(&search.minimise, true);
    let limits =
        search.limits.iter().map(|limit| Bound::new(aim(&limit.measure, limit.is_upper), limit.bound)).collect();
    let named = || std::iter::once(&search.minimise).chain(search.limits.iter().map(|limit| &limit.measure));
    let is_failure = |measure: &&Measure| matches!(measure, Measure::Top(_) | Measure::SafetyFunction(_));
    let across = model.cost.as_ref().map(|_| &Measure::Cost).or(named().find(|it| matches!(it, Measure::Resource(_))));
    let first_top = model.tops.first().map(|&top| measure_of(model, top));
    let up = Some(&search.minimise).filter(is_failure).or(first_top.as_ref()).or(named().find(is_failure));
    let axes = across.zip(up).map(|(across, up)| [aim(across, true), aim(up, true)]);
    let resources = model.components.iter().flat_map(|component| &component.uses);
    let others = resources.map(|(resource, _)| Measure::Resource(resource.clone()));
    others.chain(model.cost.as_ref().map(|_| Measure::Cost)).for_each(|measure| _ = aim(&measure, true));
    (measures, Goal { objective, limits, axes })
}

/// Each limit that alone stands in the way, with the search for its best figure under the other limits. Where no one
/// limit does, each that no design meets even by itself; and failing that, the first that those before it rule out.
fn obstacles(judge: &mut Judge, goal: &Goal, budget: &Budget) -> Result<Vec<(usize, Vec<usize>, Explored)>, Error> {
    let count = goal.limits.len();
    let rounds: [fn(usize, usize) -> bool; 3] = [|other, own| other != own, |_, _| false, |other, own| other < own];
    for is_kept in rounds {
        let mut found = Vec::new();
        for (index, limit) in goal.limits.iter().enumerate() {
            let kept: Vec<usize> = (0..count).filter(|&other| is_kept(other, index)).collect();
            let limits = kept.iter().map(|&other| goal.limits[other]).collect();
            let share =
                budget.time_left().map_or_else(|| budget.clone(), |left| budget.within(left / 2 / count as u32));
            let nearest = explore(judge, &Goal { objective: limit.aim, limits, axes: None }, &share)?;
            if nearest.best.as_ref().is_some_and(|best| !limit.is_met_by(best)) {
                found.push((index, kept, nearest));
            }
        }
        if !found.is_empty() {
            return Ok(found);
        }
    }
    Ok(Vec::new())
}
