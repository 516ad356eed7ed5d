//! A hazard's frequency with each safety function's PFD followed from test to test. Layers that are tested together are
//! all at their worst together, which a product of means leaves out.

use super::Exposure;
use crate::analyses::probability;
use crate::model::SafetyFunction;
use crate::solver::boolean::{Formula, Var};
use crate::solver::{Budget, Estimate, Interval, Probability, integrate};
use crate::system::safety::MOST_TESTS;
use crate::system::safety::multi_phase::{self, Sawtooth};
use crate::system::{Causes, Error, Horizon, Snapshot, System, Timeline, only_bounded};

/// The mean over the mission, or else over the functions' cycle of tests. `protector` stands in for the model's function
/// at that position, and `exposure` is the formula's with that failed and working.
pub fn frequency(
    system: &System,
    formula: Formula,
    protector: Option<(usize, &SafetyFunction)>,
    exposure: Exposure,
    budget: &Budget,
) -> Result<Interval, Error> {
    let vars = system.support(&[formula]);
    let function = |&var: &Var| {
        let position = system.event(var).safety_function()?;
        let own = protector.filter(|(at, _)| *at == position).map(|(_, function)| function);
        Some((var, own.unwrap_or(&system.model().safety_functions[position]), own.is_some()))
    };
    let functions: Vec<(Var, &SafetyFunction, bool)> = vars.iter().filter_map(function).collect();
    let mission = system.model().mission_time.filter(|end| end.0 > 0.0);
    match functions[..] {
        [] => return Ok(exposure.if_failed),
        [(_, only, true)] if mission.is_none() => {
            let mean = multi_phase::solve(only, budget)?.whole;
            return Ok(exposure.with_pfd(mean.map_or(Probability::ONE, Probability::new)));
        }
        _ if probability::is_large(system, &[formula]) => return Err(only_bounded()),
        _ => {}
    }
    if system.groups(&vars).iter().flatten().any(|&var| system.event(var).safety_function().is_some()) {
        return Err(Error::NotApplicable("a standby waits on a safety function, which it takes at its PFDavg".into()));
    }
    let end = mission.map_or_else(|| multi_phase::period(functions.iter().map(|it| it.1)), |end| Ok(end.0))?;
    if functions.iter().flat_map(|it| &it.1.subsystems).any(|subsystem| end / subsystem.test_interval.0 > MOST_TESTS) {
        return Err(Error::TooLarge(
            format!("the mission holds more than {MOST_TESTS} proof tests of a subsystem").into(),
        ));
    }
    let causes = Causes::new(system, &[formula], budget)?;
    let timeline = Timeline::new(system, &causes.conditions, budget)?;
    let curves = functions.iter().map(|it| Sawtooth::new(it.1, budget)).collect::<Result<Vec<_>, _>>()?;
    let mut edges = mission.map(|end| timeline.dynamics.edges(end)).transpose()?.unwrap_or_default();
    edges.extend(curves.iter().flat_map(|curve| curve.edges(end)));
    edges.sort_by(f64::total_cmp);
    edges.dedup_by(|later, earlier| *later - *earlier <= *later * 1e-9);
    let steady = mission.is_none().then(|| timeline.dynamics.snapshot(budget)).transpose()?;
    let total = integrate(&edges, budget, |times| {
        let pfds = curves.iter().map(|curve| curve.at(times, budget)).collect::<Result<Vec<_>, _>>()?;
        let mut points = 0..;
        let mut read = |snapshot: &Snapshot| {
            let (mut snapshot, point) = (snapshot.clone(), points.next().unwrap_or_default());
            functions.iter().zip(&pfds).for_each(|((var, ..), pfds)| snapshot.marginals[var.index()] = pfds[point]);
            let conditions: Vec<Estimate> =
                timeline.probabilities(&snapshot).into_iter().map(Estimate::Exact).collect();
            Ok::<_, Error>(vec![causes.frequencies(system, &conditions)[0].high])
        };
        match &steady {
            Some(snapshot) => times.iter().map(|_| read(snapshot)).collect(),
            None => timeline.dynamics.read(&Horizon::each(times), budget, read),
        }
    })?;
    Ok(Interval::exact(total[0] / end))
}
