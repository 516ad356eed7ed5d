//! A Markov chain, as the engine asks for it.

use std::sync::Arc;

use super::figures::Entry;
use super::{LargeChain, Markov, report};
use crate::analyses::{
    Analysis, Basis, Context, Gap, Plan, Planning, Presentation, Priority, Question, Standing, Step, are_far_apart,
    under_top,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Item, Law, Logic, Model, Name};
use crate::system::markov::implied_state_count;
use crate::system::plant::Method;
use crate::system::{Error, Remedy, System, Top, has_whole_chain, is_worth_building, unless_cancelled};

/// An implied chain of up to this many states is built whole.
const MOST_STATES: usize = 1 << 18;
/// The same with a fixed probability, which splits the chain into parts that are solved one by one.
const MOST_STATES_WHEN_DRAWN: usize = 1 << 10;
/// An open report has these figures for a top with proof tests only up to this many events.
const MOST_TESTED_EVENTS: usize = 24;

pub const WRITTEN: Analysis = Analysis::named(
    "markov",
    Plan::Model(|planning| {
        let model = planning.system.model();
        let question = |item| MarkovQuestion::of(model, &model.entry(item).name, 0);
        Ok(model.state_models().map(|item| Step::ask(question(item), Priority::Main)).collect())
    }),
);

pub const IMPLIED: Analysis = Analysis::named("markov", Plan::SolvedTop(plan_implied));

fn plan_implied(planning: &Planning, top: &Top) -> Vec<Step> {
    let Planning { request, system, .. } = *planning;
    // Such a block is there for its levels of output, and its chain tells only of the lowest.
    let is_produced = system.model().production.iter().any(|study| top.logic == Logic::Item(study.of));
    if is_produced && request.tops.is_empty() && implied_state_count(system, top) > MOST_STATES {
        let size = format!("it has more than {MOST_STATES} states");
        if let Some(skip) = planning.passed_over(format!("the Markov chain of {}", top.name), size) {
            return vec![skip];
        }
    }
    let question =
        MarkovQuestion { name: top.name.clone(), as_top: true, limit: request.limit, insists: !request.is_open() };
    let priority = if request.is_open() && !has_only_rates(system, top) { Priority::Extra } else { Priority::Main };
    (!request.is_open() || has_figures(system, top)).then(|| Step::ask(question, priority)).into_iter().collect()
}

/// Whether an open report has a top's figures of failure and repair.
pub fn has_figures(system: &System, top: &Top) -> bool {
    let laws = || system.free_leaves(&top.logic).into_iter().map(|item| (item, system.law(item)));
    let applies = |(item, law)| {
        !matches!((item, law), (Item::SafetyFunction(_), _) | (_, Some(&Law::Unknown | &Law::Expression(_))))
    };
    let is_tested = laws().any(|(_, law)| law.is_some_and(Law::is_proof_tested));
    has_only_rates(system, top)
        || laws().all(applies)
            && system.is_timed(&[top.formula])
            && (!is_tested || laws().count() <= MOST_TESTED_EVENTS)
}

fn has_only_rates(system: &System, top: &Top) -> bool {
    system
        .free_leaves(&top.logic)
        .into_iter()
        .all(|item| matches!(system.law(item), None | Some(Law::Exponential { .. })))
}

#[derive(Clone, Debug)]
pub struct MarkovQuestion {
    /// A written chain or net, or any top.
    pub name: Name,
    /// Whether a report holds it among a top's figures, and not among the written chains.
    pub as_top: bool,
    /// The most states that are found of a chain that is not built.
    pub limit: usize,
    /// Where the figures would be only bounded, a chain that can be built is, however long that takes.
    pub insists: bool,
}

impl MarkovQuestion {
    pub fn of(model: &Model, name: &Name, limit: usize) -> Self {
        let as_top = !matches!(model.names.get(name), Some(Item::Chain(_) | Item::Net(_)));
        Self { name: name.clone(), as_top, limit: if as_top { limit } else { 0 }, insists: false }
    }
}

impl Question for MarkovQuestion {
    type Answer = Markov;

    fn subject(&self) -> String {
        if self.as_top { format!("the Markov chain of {}", self.name) } else { format!("the chain {}", self.name) }
    }

    fn answer(&self, context: &Context) -> Result<Markov, Error> {
        let ((system, top), budget) = (context.top(&self.name)?, context.budget);
        if let Logic::Item(item @ (Item::Chain(_) | Item::Net(_))) = top.logic {
            return Ok(Markov::Whole(Arc::new(super::written(&system, item, budget)?)));
        }
        if system.has_modules(&[top.formula]) {
            return Ok(Markov::Large(Box::new(LargeChain::new(&system, &top, 0, budget)?)));
        }
        let whole = || Ok(Markov::Whole(Arc::new(super::implied(&system, &top, budget)?)));
        let states = implied_state_count(&system, &top);
        let is_small = states <= if has_only_rates(&system, &top) { MOST_STATES } else { MOST_STATES_WHEN_DRAWN };
        if is_small
            || self.insists && has_only_rates(&system, &top) && has_whole_chain(&system, states.ilog2() as usize)
        {
            match whole() {
                Err::<_, Error>(error) if error.remedy() == Some(Remedy::Simulate) => {}
                answer => return answer,
            }
        }
        let large = LargeChain::new(&system, &top, self.limit, budget)?;
        let is_partial = large.figures.entries().iter().any(|entry| entry.figure.is_err());
        let gap = if is_partial { f64::INFINITY } else { large.figures.gap() };
        if self.insists
            && is_worth_building(states.ilog2() as usize, gap)
            && let Ok(whole) = unless_cancelled(whole())?
        {
            return Ok(whole);
        }
        Ok(Markov::Large(Box::new(large)))
    }

    fn basis(&self, _: &Markov, _: &Model) -> Option<Basis> {
        Some(Basis::LongRun)
    }

    fn standing(&self, answer: &Markov) -> Standing {
        if answer.figures().gap() > 0.0 { Standing::Bounded } else { Standing::Exact }
    }

    fn gaps(&self, answer: &Markov) -> Vec<Gap> {
        let Markov::Large(chain) = answer else { return Vec::new() };
        let gap = |Entry { title, figure, .. }| Gap::unless(&figure, || format!("the {title} of {}", self.name));
        let states = Gap::unless(&chain.states, || format!("the likeliest states of {}", self.name));
        chain.figures.entries().into_iter().filter_map(gap).chain(states).collect()
    }

    fn simulated_top(&self) -> Option<&Name> {
        Some(&self.name)
    }

    fn calls_for_simulation(&self, answer: &Markov) -> bool {
        answer.figures().entries().into_iter().any(|entry| match entry.figure {
            Ok(found) => found.method != Method::OpenOrder && are_far_apart(found.figures.low, found.figures.high),
            Err(lack) => lack.is_a_limit(),
        })
    }

    fn narrowed(&self, mut answer: Markov, earlier: &Markov) -> Markov {
        if let (Markov::Large(chain), Markov::Large(earlier)) = (&mut answer, earlier) {
            chain.figures.narrow_by(&earlier.figures);
        }
        answer
    }

    fn sections(&self, answer: &Markov, presentation: &Presentation) -> Vec<Section> {
        match answer {
            // A top that is itself a written chain has its section among those.
            Markov::Whole(chain) if self.as_top && chain.is_written => Vec::new(),
            Markov::Whole(chain) => vec![report::section(chain, presentation)],
            Markov::Large(chain) => vec![report::large_section(chain, presentation)],
        }
    }

    fn fields(&self, answer: &Markov, presentation: &Presentation) -> Json {
        let fields = match answer {
            Markov::Whole(chain) => report::json(chain, presentation.limit),
            Markov::Large(chain) => report::large_json(chain),
        };
        if self.as_top {
            under_top(&self.name, json::object([("markov", fields)]))
        } else {
            json::at(&["markov", &self.name], fields)
        }
    }

    fn warnings(&self, answer: &Markov, _: &Presentation) -> Vec<String> {
        let bounded = answer.figures().gap() > 0.0;
        bounded.then(|| format!("some figures of {} are not exact, only bounded", self.subject())).into_iter().collect()
    }

    fn cells(&self, answer: &Markov, limit: usize) -> usize {
        4 * match answer {
            Markov::Whole(chain) => chain.state_count.min(limit),
            Markov::Large(chain) => chain.states.as_ref().map_or(0, Vec::len),
        }
    }
}
