//! Which events matter most to a top.

mod question;
pub mod report;

use rustc_hash::FxHashMap;

use super::sets::{self, SetKind};
use crate::model::{Item, Law, Name};
use crate::solver::boolean::{Conditional, Formula, Var};
use crate::solver::{Budget, Probability, Stopped};
use crate::system::constant;
use crate::system::{Dynamics, Error, Snapshot, System, Timeline, Top};

pub use question::{ANALYSIS, ImportanceQuestion};

/// Where the top cannot fail, every ratio is 0/0. Their limits are found by moving each 0 and 1 inwards by this much.
const NUDGE: f64 = 1e-40;
/// A nudged result beyond this, or below its inverse, is on its way to infinity or zero.
const VANISHING: f64 = 1e-25;
/// Dependent events' cut sets are listed to form each union.
const MOST_DEPENDENT_SETS: usize = 2_000;
/// Above this many components, those of probability 0 or 1 are held, since in a plant model they make most of the diagram.
const MOST_WITH_CERTAIN: usize = 200;

#[derive(Clone, Debug)]
pub struct Importance {
    /// The most critical first.
    pub events: Vec<EventImportance>,
    /// Crews or standby tie some events together, so "if failed" means "given that it is found failed".
    pub dependent: bool,
    /// How many components of probability 0 or 1 were held at that, and are not ranked.
    pub held: usize,
    /// Why Fussell-Vesely is missing, if it was asked for.
    pub fussell_vesely_lack: Option<Error>,
}

/// A measure is None only where the top cannot fail whatever its events do.
#[derive(Clone, Debug)]
pub struct EventImportance {
    pub name: Name,
    pub probability: Probability,
    pub birnbaum: f64,
    pub criticality: Option<f64>,
    pub fussell_vesely: Option<f64>,
    pub diagnostic: Option<f64>,
    pub raw: Option<f64>,
    pub rrw: Option<f64>,
}

/// All measures come from one pass over the diagram, except Fussell-Vesely, which takes a diagram for each event.
pub fn importance(system: &System, top: &Top, fussell_vesely: bool, budget: &Budget) -> Result<Importance, Error> {
    let held = certain_components(system, top);
    let top = &Top { formula: system.compile_with(&top.logic, &held, budget)?, ..top.clone() };
    let timeline = Timeline::new(system, &[top.formula], budget)?;
    let actual = timeline.dynamics.snapshot(budget)?;
    let by_var = |snapshot| -> Result<FxHashMap<Var, Conditional>, Error> {
        Ok(timeline.conditionals(0, snapshot, budget)?.into_iter().map(|event| (event.var, event)).collect())
    };
    let slopes = by_var(&actual)?;
    let nudged = (timeline.probabilities(&actual)[0].value() == 0.0).then(|| nudge(&actual));
    let limits = nudged.as_ref().map(by_var).transpose()?;
    let (snapshot, conditionals) = (nudged.as_ref().unwrap_or(&actual), limits.as_ref().unwrap_or(&slopes));
    let whole = timeline.probabilities(snapshot)[0];
    let ratio = |over: f64, under: f64| match over / under {
        ratio if ratio.is_nan() => None,
        ratio if nudged.is_some() && ratio.abs() < VANISHING => Some(0.0),
        ratio if nudged.is_some() && ratio.abs() > 1.0 / VANISHING => Some(ratio * f64::INFINITY),
        ratio => Some(ratio),
    };

    let (unions, fussell_vesely_lack) = match fussell_vesely.then(|| unions(system, top, snapshot, budget)) {
        Some(Err(Error::Stopped(Stopped::Cancelled))) => return Err(Stopped::Cancelled.into()),
        Some(Err(lack)) => (None, Some(lack)),
        unions => (unions.and_then(Result::ok), None),
    };
    let measures = |(var, probability): (Var, Probability)| {
        let (if_failed, if_working, slope) =
            conditionals.get(&var).map_or((whole, whole, 0.0), |event| (event.if_true, event.if_false, event.birnbaum));
        let own = if conditionals.contains_key(&var) { snapshot.marginal(var) } else { probability }.value();
        EventImportance {
            name: system.event(var).name.clone(),
            probability,
            birnbaum: slopes.get(&var).map_or(0.0, |event| event.birnbaum),
            criticality: ratio(slope * own, whole.value()),
            fussell_vesely: unions
                .as_ref()
                .and_then(|unions| ratio(unions.get(&var).copied().unwrap_or(0.0), whole.value())),
            diagnostic: ratio(if_failed.value() * own, whole.value()),
            raw: ratio(if_failed.value(), whole.value()),
            rrw: ratio(whole.value(), if_working.value()),
        }
    };
    let mut events: Vec<EventImportance> =
        own_probabilities(system, top, held.is_empty(), &actual, budget).into_iter().map(measures).collect();
    // Rounded, so that events which differ only by a rounding error stay in the order of definition.
    let rank = |event: &EventImportance| (event.criticality.unwrap_or(0.0) as f32, event.birnbaum as f32);
    events.sort_by(|left, right| rank(right).partial_cmp(&rank(left)).unwrap_or(std::cmp::Ordering::Equal));
    Ok(Importance { events, dependent: !timeline.dynamics.is_independent(), held: held.len(), fussell_vesely_lack })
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
    if leaves.len() > MOST_WITH_CERTAIN { leaves.iter().filter_map(certain).collect() } else { Vec::new() }
}

/// The top's events; `with_idle`, also those that are written under it but cancel out of its logic, if they have data.
fn own_probabilities(
    system: &System,
    top: &Top,
    with_idle: bool,
    snapshot: &Snapshot,
    budget: &Budget,
) -> Vec<(Var, Probability)> {
    let support = system.support(&[top.formula]);
    let written = system.free_leaves(&top.logic).into_iter().map(|item| system.formula(item));
    let mut idle = system.support(&written.collect::<Vec<_>>());
    idle.retain(|var| with_idle && support.binary_search(var).is_err());
    let mut events: Vec<_> = support.iter().map(|&var| (var, snapshot.marginal(var))).collect();
    if let Ok(snapshot) = Dynamics::new(system, &idle, budget).and_then(|dynamics| dynamics.snapshot(budget)) {
        events.extend(idle.iter().map(|&var| (var, snapshot.marginal(var))));
    }
    events
}

fn nudge(snapshot: &Snapshot) -> Snapshot {
    let inwards = |marginal: &Probability| {
        Probability::with_complement(marginal.value().max(NUDGE), marginal.complement().max(NUDGE))
    };
    Snapshot { marginals: snapshot.marginals.iter().map(inwards).collect(), ..snapshot.clone() }
}

/// For each event, the probability of the union of the minimal cut sets that hold it.
fn unions(system: &System, top: &Top, snapshot: &Snapshot, budget: &Budget) -> Result<FxHashMap<Var, f64>, Error> {
    let family = sets::family(system, top, SetKind::Cut, budget)?;
    if snapshot.joints.is_empty() {
        return Ok(family.fussell_vesely(&snapshot.marginals, budget)?.into_iter().collect());
    }
    if family.count() > MOST_DEPENDENT_SETS.into() {
        return Err(Error::TooLarge(format!("more than {MOST_DEPENDENT_SETS} cut sets of dependent events").into()));
    }
    let sets = family.heaviest(&vec![0.5; snapshot.marginals.len()], MOST_DEPENDENT_SETS, budget)?;
    let vars = system.support(&[top.formula]);
    let mut formulas: Vec<_> = system.extend(|graph| {
        let mut union = |var: &Var| {
            let holding = sets.iter().filter(|set| set.contains(var)).map(|set| {
                let events: Vec<_> = set.iter().map(|&var| graph.var(var)).collect();
                graph.and(events)
            });
            let holding: Vec<_> = holding.collect();
            graph.or(holding)
        };
        vars.iter().map(&mut union).collect()
    });
    // With the top among them, the groups are those of the snapshot.
    formulas.push(top.formula);
    let unions = Timeline::new(system, &formulas, budget)?.probabilities(snapshot);
    Ok(vars.into_iter().zip(unions.into_iter().map(Probability::value)).collect())
}
