//! A report as a list of queries: planned from the list of analyses, and run in turn.

use super::list::ANALYSES;
use super::stand_ins::{Absence, StandIns};
use super::writing::{Output, Position, ReportWriter};
use super::{Engine, Provenance, design, schedule, with_room_for};
use crate::analyses::simulation::StandInQuestion;
use crate::analyses::{
    Analysis, Gap, Missed, Plan, Planning, Priority, Query, Request, Standing, Step, curves, probability, too_many_rows,
};
use crate::document::Format;
use crate::model::{Designs, Name};
use crate::solver::{Budget, Stopped};
use crate::system::{Error, Remedy, System, Top};

pub struct Report {
    /// UTF-8 text, in every format but a workbook.
    pub bytes: Vec<u8>,
    /// What a reader must be told, beyond the model's own warnings: figures that are missing, bounded or in doubt.
    pub shortfalls: Vec<String>,
    pub missed_targets: Vec<Missed>,
    /// Nothing was answered, and a limit was among the causes.
    pub was_stopped_with_nothing: bool,
}

struct Scheduled {
    step: Step,
    position: Position,
}

impl Scheduled {
    fn priority(&self) -> Option<Priority> {
        match self.step {
            Step::Ask(_, priority) => Some(priority),
            Step::Skip(_) => None,
        }
    }
}

impl Engine {
    /// Fails only where the whole report must: on a cancel, a bad model or a bad request.
    pub fn report(
        &self,
        designs: &Designs,
        request: &Request,
        provenance: &Provenance,
        output: Output,
        budget: &Budget,
    ) -> Result<Report, Error> {
        let request = &Request { illustrated: output.format != Format::Json, ..request.clone() };
        let model = design(designs, request.alternative.as_deref())?;
        with_room_for(designs, || {
            let system = self.cache.system(model, budget)?;
            let tops = chosen_tops(&system, request, budget)?;
            let top_topics: Vec<_> = chosen(request)
                .filter(|(_, analysis)| is_about_each_top(analysis))
                .filter_map(|(_, analysis)| analysis.topic)
                .collect();
            let wants_details = top_topics.iter().any(|&topic| Some(topic) != probability::ANALYSIS.topic);
            let planning =
                Planning { request, designs, system: &system, tops: &tops, wants_details, main_figure: None };
            let lists_tops = request.draws_at_random() || !top_topics.is_empty();
            let writer = ReportWriter::new(designs, model, if lists_tops { &tops } else { &[] }, request, output);
            let mut run =
                Run { engine: self, planning, budget, writer, stand_ins: StandIns::default(), absences: Vec::new() };
            run.all()?;
            for absence @ Absence { expected, .. } in run.absences {
                run.writer.leave_out(run.stand_ins.reworded(absence), expected);
            }
            Ok(run.writer.finish(designs, provenance))
        })
    }
}

/// Each analysis that the request allows, with its place in the list.
fn chosen(request: &Request) -> impl Iterator<Item = (usize, &'static Analysis)> {
    let is_chosen = |topic| request.is_open() || request.only.contains(&topic);
    ANALYSES.iter().enumerate().filter(move |(_, analysis)| analysis.topic.is_none_or(is_chosen))
}

fn is_about_each_top(analysis: &Analysis) -> bool {
    match analysis.plan {
        Plan::Headline(_) | Plan::AnyTop(_) | Plan::SolvedTop(_) => true,
        Plan::Model(_) | Plan::Studies(_) => false,
    }
}

fn chosen_tops(system: &System, request: &Request, budget: &Budget) -> Result<Vec<Top>, Error> {
    let model = system.model();
    // These have nothing to say without a top, so the chains, the nets and the hazards stand in.
    let needs_a_top = request.draws_at_random()
        || request.tornado
        || curves::ANALYSIS.topic.is_some_and(|curves| request.only.contains(&curves));
    if !request.tops.is_empty() {
        let names: indexmap::IndexSet<&String> = request.tops.iter().collect();
        names.into_iter().map(|name| Top::named(system, name, budget)).collect()
    } else if model.tops.is_empty() && (needs_a_top || request.sweep.is_some()) {
        let chains = model.state_models().filter(|_| needs_a_top).map(|item| Ok(Top::of(system, item)));
        let hazards = model.hazards.iter().filter_map(|hazard| model.hazard_named(&hazard.entry.name));
        chains.chain(hazards.map(|hazard| Top::of_hazard(system, hazard, budget))).collect()
    } else {
        Ok(Top::all(system))
    }
}

/// Where the sections of the analysis at this place in the list stand, for the top with this index.
fn position(analysis: usize, top: usize) -> Position {
    let neighbours = ANALYSES[..=analysis].iter().rev().take_while(|analysis| is_about_each_top(analysis)).count();
    Position { chapter: analysis - neighbours.saturating_sub(1), top, analysis }
}

struct Run<'a> {
    engine: &'a Engine,
    planning: Planning<'a>,
    budget: &'a Budget,
    writer: ReportWriter<'a>,
    stand_ins: StandIns,
    absences: Vec<Absence>,
}

impl Run<'_> {
    /// Every top's main figure comes first, then what concerns the whole model, then each top's details. A
    /// simulation follows the main figures that call for it, or else the details that do.
    fn all(&mut self) -> Result<(), Error> {
        let (planning, mut steps) = (self.planning, self.model_steps()?);
        let more_follow = !steps.is_empty() || planning.wants_details;
        let mut main_figures = vec![None; planning.tops.len()];
        for (place, analysis) in chosen(planning.request) {
            let Plan::Headline(query) = analysis.plan else { continue };
            for (index, top) in planning.tops.iter().enumerate() {
                let is_last = !more_follow && index + 1 == planning.tops.len();
                main_figures[index] =
                    self.ask(&query(&planning, top), Priority::Main, position(place, index), is_last)?;
            }
        }
        self.simulate(!more_follow)?;
        for (index, main_figure) in main_figures.into_iter().enumerate() {
            steps.extend(top_steps(&Planning { main_figure, ..planning }, index));
        }
        let last =
            steps.iter().rposition(|step| step.priority().is_some_and(|priority| priority != Priority::Supplement));
        for (index, Scheduled { step, position }) in steps.into_iter().enumerate() {
            match step {
                Step::Ask(query, priority) => _ = self.ask(&query, priority, position, Some(index) == last)?,
                Step::Skip(gap) => self.absences.push(Absence { gap, expected: false, top: None }),
            }
        }
        self.simulate(true)
    }

    /// Each top that has called for it, unless the user has asked for a simulation of that one.
    fn simulate(&mut self, nothing_follows: bool) -> Result<(), Error> {
        let Planning { request, tops, .. } = self.planning;
        let place_of = |name: &Name| tops.iter().position(|top| top.name == *name);
        let mut names = self.stand_ins.take();
        names.retain(|name| request.simulate.is_none() || place_of(name).is_none());
        for (index, name) in names.iter().enumerate() {
            // It stands just after the top's probability.
            let position = Position { analysis: usize::MAX, ..position(0, place_of(name).unwrap_or(tops.len())) };
            let query = Query::new(StandInQuestion { top: name.clone(), seed: request.seed });
            self.ask(&query, Priority::Main, position, nothing_follows && index + 1 == names.len())?;
        }
        Ok(())
    }

    /// Whether a simulation may have to follow this query.
    fn may_need_stand_in(&self, query: &Query) -> bool {
        let mut tops = self.planning.tops.iter().filter(|top| Some(&top.name) == query.simulated_top());
        self.stand_ins.are_waiting() || tops.any(|top| self.planning.system.is_timed(&[top.formula]))
    }

    fn model_steps(&self) -> Result<Vec<Scheduled>, Error> {
        let (Planning { request, system, .. }, mut scheduled) = (self.planning, Vec::new());
        for (place, analysis) in chosen(request) {
            let steps = match analysis.plan {
                Plan::Model(plan) => plan(&self.planning)?,
                Plan::Studies(studies) => studies(system.model(), request)
                    .into_iter()
                    .map(|study| Step::Ask(study.query, study.priority))
                    .collect(),
                Plan::Headline(_) | Plan::AnyTop(_) | Plan::SolvedTop(_) => continue,
            };
            scheduled.extend(steps.into_iter().map(|step| Scheduled { step, position: position(place, 0) }));
        }
        Ok(in_turn(scheduled))
    }

    /// Gives the outcome's standing, or None if it was left out.
    fn ask(
        &mut self,
        query: &Query,
        priority: Priority,
        position: Position,
        is_last: bool,
    ) -> Result<Option<Standing>, Error> {
        let Planning { request, designs, system, .. } = self.planning;
        let (share, refinement) =
            (schedule::share_of_report(self.budget, priority, request, is_last), schedule::refinement(priority));
        let leaves_time = is_last && self.budget.time_left().is_some() && self.may_need_stand_in(query);
        let share = if leaves_time { schedule::before_stand_in(&share) } else { share };
        let outcome =
            self.engine.attempt(designs, system.model(), query, &share, refinement).outcome.and_then(|outcome| {
                let fits = self.writer.has_room_for(&outcome, || self.budget.for_question(refinement));
                if fits { Ok(outcome) } else { Err(too_many_rows()) }
            });
        // A deadline that the user did not set is told as such.
        let unasked = |gap: Gap| match gap.why {
            Error::Stopped(Stopped::Time) if self.budget.time_left().is_none() && request.is_open() => {
                Gap { why: Error::TooLarge(Remedy::AskByName.because("it takes too long to run unasked")), ..gap }
            }
            _ => gap,
        };
        self.stand_ins.note(query, &outcome);
        let absence = |gap: Gap, expected| {
            let top = query.simulated_top().filter(|_| gap.why.calls_for_simulation()).cloned();
            Absence { gap: unasked(gap), expected, top }
        };
        match outcome {
            Ok(outcome) => {
                self.writer.add(&outcome, position, priority != Priority::Supplement);
                self.absences.extend(outcome.gaps.into_iter().map(|gap| absence(gap, false)));
                Ok(Some(outcome.standing))
            }
            Err(why) if why.is_fatal() => Err(why),
            Err(why) => {
                self.writer.add_unanswered(query);
                self.absences
                    .push(absence(Gap { what: query.subject(), why }, schedule::is_expected(priority, request)));
                Ok(None)
            }
        }
    }
}

fn top_steps(planning: &Planning, index: usize) -> Vec<Scheduled> {
    let top = &planning.tops[index];
    let unsolved = planning
        .passed_over(format!("the other analyses of {}", top.name), "there is no exact solution to build on".into());
    let unsolved = unsolved.filter(|_| planning.is_out_of_reach(top));
    let mut scheduled = Vec::new();
    let is_passed_over = planning.request.is_open() && top.is_initiated(planning.system);
    for (place, analysis) in
        chosen(planning.request).filter(|(_, analysis)| analysis.takes_frequencies || !is_passed_over)
    {
        let steps = match analysis.plan {
            Plan::AnyTop(plan) => plan(planning, top),
            Plan::SolvedTop(plan) if unsolved.is_none() => plan(planning, top),
            Plan::SolvedTop(_) | Plan::Headline(_) | Plan::Model(_) | Plan::Studies(_) => continue,
        };
        scheduled.extend(steps.into_iter().map(|step| Scheduled { step, position: position(place, index) }));
    }
    scheduled.extend(unsolved.map(|step| Scheduled { step, position: position(0, index) }));
    in_turn(scheduled)
}

fn in_turn(mut steps: Vec<Scheduled>) -> Vec<Scheduled> {
    steps.sort_by_key(|step| step.priority().map_or(u8::MAX, schedule::turn));
    steps
}
