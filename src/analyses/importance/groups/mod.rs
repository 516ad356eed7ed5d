//! The measures of several events together: the top with all of them failed, and with all of them working.

mod members;
mod question;

use members::Group;
pub use question::{GROUPS, GroupsQuestion};

use super::terms::{MOST_LISTED_SETS, unions_holding};
use super::{EventImportance, Importance, ranked};
use crate::analyses::Basis;
use crate::analyses::sets::{self, SetKind};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Interval, Probability};
use crate::system::{Dynamics, Error, System, Timeline, Top, unless_cancelled};

fn importance(
    system: &System,
    top: &Top,
    groups: &[Group],
    basis: Basis,
    budget: &Budget,
) -> Result<Importance, Error> {
    let mut vars =
        [system.support(&[top.formula]), groups.iter().flat_map(|group| group.vars.clone()).collect()].concat();
    vars.sort_unstable();
    vars.dedup();
    let dependent = !Dynamics::new(system, &vars, budget)?.is_independent();
    let read = |formulas: &[Formula]| -> Result<Vec<Probability>, Error> {
        let timeline = Timeline::new(system, formulas, budget)?;
        if basis.is_mission_mean() { timeline.mean(system.horizon(), budget) } else { timeline.now(budget) }
    };
    let (whole, mut events) = (read(&[top.formula])?[0].value(), Vec::new());
    let ratio = |over: f64, under: f64| Some(over / under).filter(|ratio| !ratio.is_nan());
    let unions = unless_cancelled(unions(
        system,
        top,
        groups,
        !dependent && !basis.is_mission_mean(),
        read,
        &budget.before_fallback(),
    ))?;
    for (place, group) in groups.iter().enumerate() {
        let found = read(&formulas(system, top.formula, group, dependent))?;
        let [any, all, with_any, failed, working] = std::array::from_fn(|at| found[at].value());
        let (failed, working) =
            if dependent { (failed / all, working / found[0].complement()) } else { (failed, working) };
        let union = unions.as_ref().ok().map(|unions| unions[place]);
        events.push(EventImportance {
            name: group.name.clone(),
            probability: Probability::with_complement(any, found[0].complement()),
            frequency: None,
            birnbaum: failed - working,
            criticality: ratio(whole - working, whole),
            fussell_vesely: union.and_then(|union| ratio(union.high, whole)),
            least_fussell_vesely: union.filter(|union| !union.is_exact()).and_then(|union| ratio(union.low, whole)),
            diagnostic: ratio(with_any, whole),
            raw: ratio(failed, whole),
            rrw: ratio(whole, working),
            bounds: None,
            is_family_mean: false,
        });
    }
    if let Some(never) = events.iter().find(|event| event.birnbaum.is_nan()) {
        return Err(Error::NotApplicable(
            format!("the events of {} are never found all failed, or all working", never.name).into(),
        ));
    }
    Ok(ranked(Importance {
        events,
        basis,
        is_timed: system.is_timed(&[top.formula]),
        dependent,
        held: 0,
        fussell_vesely_lack: unions.err(),
        method: None,
        of_frequency: false,
        inside_modules: None,
    }))
}

/// That any has failed; that all have; the top and any; the top with all failed; the top with all working. Where the
/// events are `dependent` the last two are joint, to be divided by the chance of finding them so.
fn formulas(system: &System, top: Formula, group: &Group, dependent: bool) -> [Formula; 5] {
    system.extend(|graph| {
        let events: Vec<Formula> = group.vars.iter().map(|&var| graph.var(var)).collect();
        let (any, all) = (graph.or(events.iter().copied()), graph.and(events));
        let [failed, working] = [(true, all), (false, !any)].map(|(value, state)| match dependent {
            true => graph.and([top, state]),
            false => graph.given(top, |var| group.vars.binary_search(&var).ok().map(|_| value)),
        });
        [any, all, graph.and([top, any]), failed, working]
    })
}

/// For each group, that some minimal cut set which holds one of its events has failed.
fn unions(
    system: &System,
    top: &Top,
    groups: &[Group],
    is_plain: bool,
    read: impl Fn(&[Formula]) -> Result<Vec<Probability>, Error>,
    budget: &Budget,
) -> Result<Vec<Interval>, Error> {
    if system.has_modules(&[top.formula]) {
        return Err(Error::NotApplicable("the components of a dynamic module are in no cut set".into()));
    }
    let family = sets::family(system, top, SetKind::Cut, budget)?;
    if !is_plain || family.count() <= MOST_LISTED_SETS.into() {
        let formulas = unions_holding(system, top, groups.iter().map(|group| &group.vars[..]), budget)?;
        return Ok(read(&formulas)?.into_iter().map(|union| Interval::exact(union.value())).collect());
    }
    let marginals = Dynamics::new(system, &system.support(&[top.formula]), budget)?.snapshot(budget)?.marginals;
    let union = |group: &Group| family.containing_any(&group.vars, budget)?.union(&marginals, budget);
    Ok(groups.iter().map(union).collect::<Result<_, _>>()?)
}
