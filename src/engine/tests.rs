//! What the engine remembers and how it shares time, with questions that act a part.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::analyses::{Presentation, Question};
use crate::document::Section;
use crate::document::json::{Json, json};
use crate::solver::{Estimate, Probability};
use crate::system::testing::designs;

const MODEL: &str = "components: {a: 0.1}\ngates: {top: a}";

type Bounds = (f64, f64);

/// Gives the next of its `tries` each time that it is solved. Anything but an exact one uses up all its time.
#[derive(Clone)]
struct Scripted {
    name: &'static str,
    tries: Vec<Option<Bounds>>,
    solved: Arc<AtomicUsize>,
}

impl Scripted {
    fn new(name: &'static str, tries: &[Option<Bounds>]) -> Self {
        Self { name, tries: tries.into(), solved: Arc::default() }
    }

    fn times_solved(&self) -> usize {
        self.solved.load(Ordering::Relaxed)
    }
}

impl std::fmt::Debug for Scripted {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}

impl Question for Scripted {
    type Answer = Estimate;

    fn subject(&self) -> String {
        self.name.into()
    }

    fn answer(&self, context: &Context) -> Result<Estimate, Error> {
        let next = self.tries[self.solved.fetch_add(1, Ordering::Relaxed)];
        if let Some((low, _)) = next.filter(|(low, high)| low == high) {
            return Ok(Estimate::Exact(Probability::new(low)));
        }
        let stopped = context.budget.within(Duration::ZERO).check().unwrap_err();
        let (low, high) = next.ok_or(stopped)?;
        Ok(Estimate::Bounds { low: Probability::new(low), high: Probability::new(high) })
    }

    fn standing(&self, answer: &Estimate) -> Standing {
        Standing::of([*answer])
    }

    fn narrowed(&self, answer: Estimate, earlier: &Estimate) -> Estimate {
        answer.narrowed_by(*earlier)
    }

    fn sections(&self, _: &Estimate, _: &Presentation) -> Vec<Section> {
        Vec::new()
    }

    fn fields(&self, _: &Estimate, _: &Presentation) -> Json {
        json!({})
    }
}

/// What one screen with these questions is shown, in order.
fn screen(
    engine: &Engine,
    designs: &Designs,
    questions: &[&Scripted],
) -> Vec<(&'static str, Option<Bounds>, Finality)> {
    let (budget, shown) = (Budget::default(), RefCell::new(Vec::new()));
    let session = Session::new(engine, designs, designs.baseline(), Allowance::default(), &budget);
    let ask = |question: &&Scripted| session.ask(Scripted::clone(question)).ok().map(|estimate| estimate.bounds());
    session.run(questions.into(), ask, |question, bounds, finality| {
        shown.borrow_mut().push((question.name, bounds.map(|(low, high)| (low.value(), high.value())), finality));
    });
    shown.into_inner()
}

#[test]
fn a_slow_question_hides_no_other_and_its_bounds_only_narrow() {
    let (engine, designs) = (Engine::default(), designs(MODEL));
    let slow = Scripted::new("slow", &[Some((0.2, 0.6)), Some((0.3, 1.0)), None, Some((0.4, 0.4))]);
    let quick = Scripted::new("quick", &[Some((0.5, 0.5))]);
    assert_eq!(
        screen(&engine, &designs, &[&slow, &quick]),
        [
            ("slow", Some((0.2, 0.6)), Finality::Refining),
            ("quick", Some((0.5, 0.5)), Finality::Final),
            ("slow", Some((0.3, 0.6)), Finality::Paused),
        ]
    );
    // A try that gives nothing leaves the bounds as they were.
    assert_eq!(
        screen(&engine, &designs, &[&slow]),
        [("slow", Some((0.3, 0.6)), Finality::Refining), ("slow", Some((0.3, 0.6)), Finality::Paused)]
    );
    assert_eq!(screen(&engine, &designs, &[&slow]).pop(), Some(("slow", Some((0.4, 0.4)), Finality::Final)));
}

#[test]
fn an_outcome_is_kept_for_its_own_designs_alone() {
    let (engine, first, second) = (Engine::default(), designs(MODEL), designs(MODEL));
    let question = Scripted::new("exact", &[Some((0.1, 0.1)), Some((0.2, 0.2))]);
    let ask = |designs: &Designs| screen(&engine, designs, &[&question])[0].1;
    assert_eq!([ask(&first), ask(&first)], [Some((0.1, 0.1)); 2]);
    assert_eq!(question.times_solved(), 1);
    assert_eq!(ask(&second), Some((0.2, 0.2)));
}

#[test]
fn what_a_cancel_cuts_short_is_not_kept() {
    let (engine, designs) = (Engine::default(), designs(MODEL));
    let question = Scripted::new("cancelled", &[Some((0.0, 1.0)), Some((0.3, 0.3))]);
    let cancelled = Budget::default();
    cancelled.cancel();
    assert!(engine.ask(&designs, designs.baseline(), &Query::new(question.clone()), &cancelled).is_ok());
    assert_eq!(screen(&engine, &designs, &[&question]), [("cancelled", Some((0.3, 0.3)), Finality::Final)]);
}

#[test]
fn the_workbench_stops_after_half_a_minute_unless_told_otherwise() {
    let seconds = |time_limit: Option<u64>, extensions| {
        Allowance { time_limit: time_limit.map(Duration::from_secs), extensions }.unasked().as_secs()
    };
    assert_eq!([seconds(None, 0), seconds(None, 1), seconds(Some(15), 0), seconds(Some(15), 2)], [30, 120, 15, 240]);
}
