//! The choices as stages in series, each with its options, and what the stages after each can add at best.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::goal::Goal;
use super::judge::{Halt, Judge, Picks};
use super::points::{Join, Keep, Points, set_picks};
use crate::analyses::cost;
use crate::model::{Name, Piece, SplitPart};
use crate::solver::{Budget, Stopped};
use crate::system::{Error, System};

/// So few designs are all solved.
const FEW_DESIGNS: usize = 32;
/// The most designs that are solved to read the parts off.
const MOST_PROBES: usize = 20_000;
/// A choice that ties the parts together is held at each of its values in turn. These limit that.
const MOST_SHARED_CHOICES: usize = 4;
const MOST_HELD_VALUES: usize = 500;
/// Of the points that are kept: where they are to name the best designs, with few and with many coordinates, and where
/// they only bound them.
const MOST_POINTS: [usize; 2] = [200_000, 20_000];
const MOST_BOUNDING_POINTS: usize = 400;
const MOST_OPTIONS: usize = 200_000;

enum Stage {
    Piece(Arc<Points>),
    Joined { stages: Vec<Stage>, in_parallel: bool },
}

/// For one value of each held choice.
pub struct Relaxation {
    /// With those values.
    pub picks: Picks,
    pub bounds: Bounds,
    stages: Vec<Stage>,
    /// For each stage, and then for none, the best that it and all after it can be.
    pub completions: Vec<Arc<Points>>,
}

/// One way to split the plant.
struct Plan {
    held: BTreeSet<usize>,
    with_failures: bool,
    parts: Vec<SplitPart>,
    probes: usize,
}

impl Relaxation {
    /// Together they cover every design.
    pub fn all(judge: &mut Judge, goal: &Goal, budget: &Budget) -> Result<Arc<Vec<Self>>, Halt> {
        let key = format!("{goal:?}");
        if let Some(known) = judge.workings.relaxations.get(&key) {
            return Ok(known.clone());
        }
        for plan in plans(judge, goal) {
            // Someone who waits for a first answer gets that before a long reading.
            if plan.probes > judge.most {
                return Err(judge.hold_back());
            }
            match Self::of_plan(judge, goal, &plan, &budget.before_fallback()) {
                Ok(all) => return Ok(judge.workings.relaxations.entry(key).or_insert(Arc::new(all)).clone()),
                Err(Error::Stopped(Stopped::Cancelled)) => return Err(Stopped::Cancelled.into()),
                // Whatever is wrong shows again when a whole design is solved.
                Err(_) => {}
            }
        }
        Ok(Arc::new(vec![Self::plain(judge)]))
    }

    /// A stage for each choice, and no bounds.
    pub fn plain(judge: &Judge) -> Self {
        let stage = |choice: usize| {
            let mut points = Points::of_choices(counted(judge, [choice]), 0);
            (0..judge.count([choice])).for_each(|value| points.push(value, &[]));
            Stage::Piece(Arc::new(points))
        };
        let stages: Vec<Stage> = (0..judge.search.choices.len()).map(stage).collect();
        let completions = std::iter::repeat_n(Arc::new(Points::nothing(0)), stages.len() + 1).collect();
        Self { picks: judge.present(), bounds: Bounds::default(), stages, completions }
    }

    fn of_plan(judge: &mut Judge, goal: &Goal, plan: &Plan, budget: &Budget) -> Result<Vec<Self>, Error> {
        let (held, mut all) = (counted(judge, plan.held.iter().copied()), Vec::new());
        for combination in 0..judge.count(plan.held.iter().copied()) {
            let mut picks = judge.present();
            set_picks(&held, combination, &mut picks);
            let bounds = |system: &System| Ok(Bounds::new(judge, goal, system.model(), plan.with_failures));
            let mut bounds = judge.within(&picks, budget, bounds)?;
            let pieces: Vec<&Piece> = plan.parts.iter().flat_map(SplitPart::pieces).collect();
            let mut options = probe(judge, &pieces, &picks, &mut bounds, budget)?.into_iter();
            let stages = plan.parts.iter().map(|part| Stage::of(part, &mut options)).collect();
            let mut relaxation = Self { picks, bounds, stages, completions: Vec::new() };
            relaxation.completions = relaxation.completions(goal, budget)?;
            all.push(relaxation);
        }
        Ok(all)
    }

    fn completions(&self, goal: &Goal, budget: &Budget) -> Result<Vec<Arc<Points>>, Stopped> {
        let Self { bounds, stages, .. } = self;
        let is_exact = goal.deciding().all(|aim| bounds.is_exact(aim));
        let keep =
            Keep::Best(if is_exact { MOST_POINTS[usize::from(bounds.width() > 3)] } else { MOST_BOUNDING_POINTS });
        let options =
            stages.iter().map(|stage| stage.options(bounds, goal, keep, budget)).collect::<Result<Vec<_>, _>>()?;
        // Each stage leaves the later ones only what the limits allow beside its own least.
        let (joins, mut ceilings) = (bounds.joins(false), vec![bounds.ceilings(goal, false)]);
        for options in &options {
            let each = ceilings[ceilings.len() - 1].iter().zip(options.ideal()).zip(&joins);
            ceilings.push(
                each.map(|((&ceiling, least), join)| if *join == Join::Sum { ceiling - least } else { ceiling })
                    .collect(),
            );
        }
        let mut completions = vec![Arc::new(Points::nothing(bounds.width()))];
        for (done, (options, ceilings)) in options.iter().zip(&ceilings).rev().enumerate() {
            budget.report("combining the parts", Some(done as f64 / stages.len() as f64));
            completions.insert(0, Arc::new(Points::combine(options, &completions[0], &joins, ceilings, keep, budget)?));
        }
        Ok(completions)
    }

    /// Every option of each stage, beaten or not.
    pub fn options(&self, goal: &Goal, budget: &Budget) -> Result<Vec<Arc<Points>>, Stopped> {
        self.stages.iter().map(|stage| stage.options(&self.bounds, goal, Keep::All(MOST_OPTIONS), budget)).collect()
    }
}

impl Stage {
    fn of(part: &SplitPart, options: &mut impl Iterator<Item = Points>) -> Self {
        let (parts, in_parallel) = match part {
            SplitPart::Whole(_) => return Self::Piece(Arc::new(options.next().expect("each piece has been read"))),
            SplitPart::Series(parts) => (parts, false),
            SplitPart::Parallel(parts) => (parts, true),
        };
        Self::Joined { stages: parts.iter().map(|part| Self::of(part, options)).collect(), in_parallel }
    }

    fn options(&self, bounds: &Bounds, goal: &Goal, keep: Keep, budget: &Budget) -> Result<Arc<Points>, Stopped> {
        match self {
            Self::Piece(all) => {
                let mut kept = Points::clone(all);
                kept.sift(keep, budget)?;
                Ok(Arc::new(kept))
            }
            Self::Joined { stages, in_parallel } => {
                let (joins, ceilings) = (bounds.joins(*in_parallel), bounds.ceilings(goal, true));
                stages[1..].iter().try_fold(stages[0].options(bounds, goal, keep, budget)?, |so_far, stage| {
                    let next = stage.options(bounds, goal, keep, budget)?;
                    Points::combine(&so_far, &next, &joins, &ceilings, keep, budget).map(Arc::new)
                })
            }
        }
    }
}

fn counted(judge: &Judge, choices: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    choices.into_iter().map(|choice| (choice, judge.count([choice]))).collect()
}

/// The ways to split the plant that spare work, the most telling first.
fn plans(judge: &Judge, goal: &Goal) -> Vec<Plan> {
    let (model, search) = (judge.system.model(), judge.search);
    let designs = judge.count(0..search.choices.len());
    // The order of failures may tie together parts that the logic keeps apart.
    if designs <= FEW_DESIGNS || model.draft().has_order() {
        return Vec::new();
    }
    let (global, reach) = (model.global_choices(search), model.reach_of_choices(search));
    let mut shared: Vec<usize> =
        (0..reach.len()).filter(|choice| reach[*choice] > 1 && !global.contains(choice)).collect();
    shared.sort_by_key(|&choice| std::cmp::Reverse(reach[choice]));
    let cheapest = |with_failures: bool| {
        let bounds = Bounds::new(judge, goal, model, with_failures);
        let plan = |count: usize| {
            let held: BTreeSet<usize> = global.iter().chain(&shared[..count]).copied().collect();
            let values = Some(judge.count(held.iter().copied())).filter(|&values| values <= MOST_HELD_VALUES)?;
            let parts = model.split(search, &bounds.formulas, &held, bounds.joins_in_parallel());
            let largest = parts
                .iter()
                .flat_map(SplitPart::pieces)
                .map(|piece| judge.count(piece.choices.iter().copied()))
                .max()?;
            Some(Plan { held, with_failures, parts, probes: largest.saturating_mul(values) })
        };
        let plans = (0..=shared.len().min(MOST_SHARED_CHOICES)).filter_map(plan);
        plans
            .min_by_key(|plan| plan.probes)
            .filter(|plan| plan.probes <= MOST_PROBES.min(designs / 2) && bounds.width() > 0)
    };
    [true, false].into_iter().filter_map(cheapest).collect()
}

/// The options of each piece. The pieces do not touch each other, so one design serves to read one option of each.
fn probe(
    judge: &mut Judge,
    pieces: &[&Piece],
    held: &[u32],
    bounds: &mut Bounds,
    budget: &Budget,
) -> Result<Vec<Points>, Error> {
    let choices: Vec<_> = pieces.iter().map(|piece| counted(judge, piece.choices.iter().copied())).collect();
    let counts: Vec<usize> = pieces.iter().map(|piece| judge.count(piece.choices.iter().copied())).collect();
    let mut options: Vec<Points> =
        choices.iter().map(|choices| Points::of_choices(choices.clone(), bounds.width())).collect();
    let owners: FxHashMap<&Name, usize> = pieces
        .iter()
        .enumerate()
        .flat_map(|(index, piece)| piece.components.iter().map(move |name| (name, index)))
        .collect();
    let rounds = counts.iter().copied().max().unwrap_or(0);
    for round in 0..rounds {
        budget.report("reading the parts", Some(round as f64 / rounds as f64));
        let mut batches = vec![Vec::from_iter((0..pieces.len()).filter(|&piece| round < counts[piece]))];
        while let Some(batch) = batches.pop() {
            budget.check()?;
            let mut picks = held.to_vec();
            batch.iter().for_each(|&piece| set_picks(&choices[piece], round, &mut picks));
            let points = judge.within(&picks, budget, |system| {
                let (model, system) = (system.model(), &system.with_unlimited_crews());
                let (mut components, equipment) = (vec![Vec::new(); pieces.len()], cost::equipment(model));
                for (position, name) in model.components.iter().map(|component| &component.entry.name).enumerate() {
                    let owner = owners.get(model.template_of(name).unwrap_or(name));
                    components[*owner.ok_or_else(|| Error::NotApplicable(format!("{name} is in no part").into()))?]
                        .push(position);
                }
                let read = |&piece: &usize| bounds.read(system, pieces[piece], &components[piece], &equipment, budget);
                batch.iter().map(read).collect::<Result<Vec<_>, _>>()
            });
            match points {
                Ok(points) => batch.iter().zip(points).for_each(|(&piece, point)| options[piece].push(round, &point)),
                Err(Error::BadModel(_)) if batch.len() > 1 => {
                    batches.extend(batch.into_iter().map(|piece| vec![piece]))
                }
                Err(Error::BadModel(why)) => _ = judge.workings.refusal.get_or_insert(why),
                Err(why) => return Err(why),
            }
        }
    }
    Ok(options)
}
