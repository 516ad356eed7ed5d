//! Which events matter most to a top.

mod groups;
mod initiated;
mod inner;
mod likeliest;
mod question;
pub mod report;
mod summed;
mod terms;

use self::terms::{EventTerms, Reader};
use super::Basis;
use crate::model::{Item, Law, Name, Rate};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Interval, Probability};
use crate::system::plant::{Effort, Method};
use crate::system::{Error, EventKind, Outlook, System, Top, constant, unless_cancelled};

pub use groups::{GROUPS, GroupsQuestion};
pub use question::{ANALYSIS, ImportanceQuestion};
pub use summed::{Share, summed};

/// A ratio of nudged terms beyond this, or below its inverse, is on its way to infinity or zero.
const VANISHING: f64 = 1e-25;
/// Above this many components, those of probability 0 or 1 are held, since in a plant model they make most of the diagram.
const MOST_WITH_CERTAIN: usize = 200;

#[derive(Clone, Debug)]
pub struct Importance {
    /// The most critical first.
    pub events: Vec<EventImportance>,
    pub basis: Basis,
    /// Whether the measures change with time.
    pub is_timed: bool,
    /// Crews or standby tie some events together, so "if failed" means "given that it is found failed".
    pub dependent: bool,
    /// How many components of probability 0 or 1 were held at that, and are not ranked.
    pub held: usize,
    /// Why Fussell-Vesely is missing, if it was asked for.
    pub fussell_vesely_lack: Option<Error>,
    /// Given where the chain was too large to build as it stands.
    pub method: Option<Method>,
    /// The top has a frequency, so the Birnbaum measure of anything but an initiator is one too.
    pub of_frequency: bool,
    /// Given where the top has dynamic modules: why the components inside those are missing, if they are.
    pub inside_modules: Option<Result<(), Error>>,
}

impl Importance {
    pub fn is_exact(&self) -> bool {
        self.events.iter().all(|event| event.bounds.is_none() && event.least_fussell_vesely.is_none())
    }

    /// Why some ratios are missing, if they are.
    pub fn ratio_lack(&self) -> Option<Error> {
        let is_missing = |event: &EventImportance| {
            [event.criticality, event.diagnostic, event.rrw].contains(&None)
                || event.raw.is_none() && event.frequency.is_none()
        };
        let cause = match self.method {
            None if self.of_frequency => "the top's frequency is 0, or too small to divide by",
            None => "the top's probability is 0, or too small to divide by",
            Some(_) => "the top, or an event, is never found failed in the likeliest states",
        };
        self.events.iter().any(is_missing).then(|| Error::NotApplicable(cause.into()))
    }
}

/// A measure is None only where the top cannot fail whatever its events do.
#[derive(Clone, Debug)]
pub struct EventImportance {
    pub name: Name,
    pub probability: Probability,
    /// Of an initiator, in place of the probability. It has no RAW, since it cannot stay failed.
    pub frequency: Option<Rate>,
    pub birnbaum: f64,
    pub criticality: Option<f64>,
    pub fussell_vesely: Option<f64>,
    /// Given where that is only an upper bound.
    pub least_fussell_vesely: Option<f64>,
    pub diagnostic: Option<f64>,
    pub raw: Option<f64>,
    pub rrw: Option<f64>,
    /// Guaranteed bounds where the measures are only those of the likeliest states, in the order of `report::MEASURES`.
    pub bounds: Option<Box<[Option<Interval>; 6]>>,
    /// The measures are those of a unit that is drawn at random from this one's family.
    pub is_family_mean: bool,
}

pub fn importance(
    system: &System,
    top: &Top,
    basis: Basis,
    fussell_vesely: bool,
    budget: &Budget,
) -> Result<Importance, Error> {
    let measures = |system: &System| {
        Outlook::new(system, &[top.formula], Effort::FULL).whole_or_likeliest(
            budget,
            |budget| exactly(system, top, basis, fussell_vesely, budget),
            || likeliest::importance(system, top, basis, fussell_vesely, budget),
        )
    };
    if top.is_initiated(system) { initiated::importance(system, measures) } else { measures(system) }.map(ranked)
}

fn ranked(mut importance: Importance) -> Importance {
    // Rounded, so that events which differ only by a rounding error stay in the order of definition.
    let rank = |event: &EventImportance| {
        [event.criticality.unwrap_or(0.0), event.birnbaum].map(|measure| measure as f32 + 0.0)
    };
    importance.events.sort_by(|left, right| {
        let (left, right) = (rank(left), rank(right));
        right[0].total_cmp(&left[0]).then(right[1].total_cmp(&left[1]))
    });
    importance
}

/// All measures come from one pass over the diagram for each time, except Fussell-Vesely, which takes a diagram for each
/// event. For a mission mean, each probability and each product in a measure is replaced by its mean.
fn exactly(
    system: &System,
    top: &Top,
    basis: Basis,
    fussell_vesely: bool,
    budget: &Budget,
) -> Result<Importance, Error> {
    let held = certain_components(system, top);
    let top = &Top { formula: system.compile_with(&top.logic, &held, budget)?, ..top.clone() };
    let reader = Reader::new(system, top, basis, held.is_empty(), budget)?;
    let actual = reader.terms(false, budget)?;
    let nudged = actual.top == 0.0;
    let limits = nudged.then(|| reader.terms(true, budget)).transpose()?;
    let terms = limits.as_ref().unwrap_or(&actual);
    let ratio = |over: f64, under: f64| match over / under {
        ratio if ratio.is_nan() => None,
        ratio if nudged && ratio.abs() < VANISHING => Some(0.0),
        ratio if nudged && ratio.abs() > 1.0 / VANISHING => Some(ratio * f64::INFINITY),
        ratio => Some(ratio),
    };

    let (unions, fussell_vesely_lack) = match fussell_vesely.then(|| reader.unions(nudged, budget)) {
        Some(unions) => match unless_cancelled(unions)? {
            Ok(unions) => (Some(unions), None),
            Err(lack) => (None, Some(lack)),
        },
        None => (None, None),
    };
    let union = |event: &EventTerms| {
        let unions = unions.as_ref().filter(|_| !event.is_inner)?;
        Some(unions.get(&event.var).copied().unwrap_or(Interval::exact(0.0)))
    };
    let measures = |(actual, event): (&EventTerms, &EventTerms)| EventImportance {
        name: system.event(event.var).name.clone(),
        probability: actual.probability,
        frequency: None,
        birnbaum: actual.birnbaum,
        criticality: ratio(event.failed_and_critical, terms.top),
        fussell_vesely: union(event).and_then(|union| ratio(union.high, terms.top)),
        least_fussell_vesely: union(event)
            .filter(|union| !union.is_exact())
            .and_then(|union| ratio(union.low, terms.top)),
        diagnostic: ratio(event.failed_with_top, terms.top),
        raw: ratio(event.top_if_failed, terms.top),
        rrw: ratio(terms.top, event.top_if_working),
        bounds: None,
        is_family_mean: false,
    };
    // A module that is the whole top would only be ranked against itself.
    let own_count = actual.events.iter().filter(|event| !event.is_inner).count();
    let is_top = |event: &EventTerms| {
        own_count == 1 && actual.events.len() > 1 && matches!(system.event(event.var).kind, EventKind::Module)
    };
    Ok(Importance {
        events: actual.events.iter().zip(&terms.events).filter(|(event, _)| !is_top(event)).map(measures).collect(),
        method: None,
        of_frequency: false,
        basis,
        is_timed: system.is_timed(&[top.formula]),
        dependent: reader.is_dependent() && !system.has_modules(&[top.formula]),
        inside_modules: system.has_modules(&[top.formula]).then(|| reader.inner_lack().map_or(Ok(()), Err)),
        held: held.len(),
        fussell_vesely_lack,
    })
}

fn certain_components(system: &System, top: &Top) -> Vec<(Item, Formula)> {
    let leaves = system.free_leaves(&top.logic);
    let certain = |&item: &Item| {
        let Item::Component(index) = item else { return None };
        let Law::Fixed(probability) = system.model().components[index].law else { return None };
        let shared = system.model().common_causes.iter().any(|group| group.members.contains(&index));
        let state = [true, false].into_iter().find(|&failed| probability.of(!failed) == 0.0);
        state.filter(|_| !shared).map(|failed| (item, constant(failed)))
    };
    if leaves.len() > MOST_WITH_CERTAIN && !system.model().has_order() {
        leaves.iter().filter_map(certain).collect()
    } else {
        Vec::new()
    }
}
