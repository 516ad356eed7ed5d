//! A safety function against its safety integrity level.

mod question;
pub mod report;
#[cfg(test)]
mod tests;

use crate::model::{DemandMode, Hours, Name, Rate, SafetyFunction, Subsystem, Voting};
use crate::solver::Budget;
use crate::system::safety::iec61508::{Equations, hidden_time, sil_by_architecture, sil_by_probability};
use crate::system::safety::multi_phase::{self, Exact};
use crate::system::safety::spurious_trip_rate;
use crate::system::{Error, unless_cancelled};

pub use question::{ANALYSIS, SafetyFunctionQuestion};

/// The equations take 1 − exp(−λt) as λt, which the standard accepts below this.
const LINEAR_UP_TO: f64 = 0.1;
/// The search for the longest test interval ends here.
const LONGEST_INTERVAL: Hours = Hours(100.0 * Hours::YEAR.0);

#[derive(Clone, Debug)]
pub struct SafetyResult {
    pub name: Name,
    pub mode: DemandMode,
    pub whole: Assessment,
    pub subsystems: Vec<(Subsystem, Assessment)>,
    pub target_sil: Option<u8>,
    /// The longest interval which meets the target if every subsystem is tested at it; infinite if any does.
    pub longest_test_interval: Option<Hours>,
    /// PFD against time, once the cycle of tests has settled.
    pub sawtooth: Vec<(f64, f64)>,
    /// Why there is no exact PFDavg.
    pub exact_lack: Option<Error>,
    /// Why there is no exact spurious trip rate.
    pub trips_lack: Option<Error>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Assessment {
    pub equations: Equations,
    pub pfd_avg_exact: Option<f64>,
    pub spurious_trip_rate_exact: Option<Rate>,
    pub sil_probabilistic: u8,
    pub sil_architectural: u8,
}

impl Assessment {
    pub fn sil(&self) -> u8 {
        self.sil_probabilistic.min(self.sil_architectural)
    }

    pub fn risk_reduction_factor(&self) -> f64 {
        1.0 / self.equations.pfd_avg
    }
}

impl SafetyResult {
    pub fn target_missed(&self) -> bool {
        self.target_sil.is_some_and(|target| self.whole.sil() < target)
    }
}

pub fn safety_function(function: &SafetyFunction, budget: &Budget) -> Result<SafetyResult, Error> {
    let mut warnings: Vec<String> = function.subsystems.iter().flat_map(doubts).collect();
    let solved = unless_cancelled(multi_phase::solve(&function.subsystems, budget))?;
    let exact_lack = solved.as_ref().err().cloned();
    warnings.extend(exact_lack.iter().map(|lack| format!("there is no exact PFDavg: {lack}")));
    let exact = solved.ok();
    let trips = function.subsystems.iter().map(|subsystem| spurious_trip_rate(subsystem, budget));
    let trips = unless_cancelled(trips.collect::<Result<Vec<Rate>, _>>())?;
    let assess = |subsystems: &[Subsystem], pfd_avg_exact: Option<f64>, spurious_trip_rate_exact: Option<Rate>| {
        let equations = Equations::of_all(subsystems);
        Assessment {
            equations,
            pfd_avg_exact,
            spurious_trip_rate_exact,
            sil_probabilistic: sil_by_probability(function.mode, equations.measure(function.mode)),
            sil_architectural: subsystems.iter().map(sil_by_architecture).min().unwrap_or(0),
        }
    };
    let all_trips = trips.as_ref().ok().map(|rates| Rate(rates.iter().map(|rate| rate.0).sum()));
    let whole = assess(&function.subsystems, exact.as_ref().map(|exact| exact.whole), all_trips);
    let subsystems = function.subsystems.iter().enumerate().map(|(index, subsystem)| {
        let pfd = exact.as_ref().map(|exact| exact.subsystems[index]);
        let trips = trips.as_ref().ok().map(|rates| rates[index]);
        (subsystem.clone(), assess(std::slice::from_ref(subsystem), pfd, trips))
    });
    let exact_sil = whole
        .pfd_avg_exact
        .filter(|_| function.mode == DemandMode::Low)
        .map(|pfd| sil_by_probability(function.mode, pfd));
    if let Some(sil) = exact_sil.filter(|&sil| sil != whole.sil_probabilistic) {
        warnings.push(format!(
            "the equations give SIL {} by probability, but the exact PFDavg gives SIL {sil}",
            whole.sil_probabilistic
        ));
    }
    let reachable = function.target_sil.filter(|&target| whole.sil_architectural >= target);
    Ok(SafetyResult {
        name: function.entry.name.clone(),
        mode: function.mode,
        whole,
        subsystems: subsystems.collect(),
        target_sil: function.target_sil,
        longest_test_interval: reachable.and_then(|target| longest_test_interval(function, target)),
        sawtooth: exact.map(|Exact { sawtooth, .. }| sawtooth).unwrap_or_default(),
        exact_lack,
        trips_lack: trips.err(),
        warnings,
    })
}

/// Where a subsystem leaves the equations' assumptions.
fn doubts(subsystem: &Subsystem) -> impl Iterator<Item = String> {
    let exposure = subsystem.rates.dangerous_undetected.0 * hidden_time(subsystem, 1)
        + subsystem.rates.dangerous_detected.0 * subsystem.mttr.0;
    let doubts = [
        (
            exposure > LINEAR_UP_TO,
            format!("λDU times the test interval is {exposure:.2}; the equations assume less than {LINEAR_UP_TO}"),
        ),
        (
            subsystem.mttr.0 * 10.0 > subsystem.test_interval.0,
            "the equations assume a test interval of at least ten times the MTTR".into(),
        ),
        (subsystem.element_type.is_none(), "no type is given, so it is taken as type B".into()),
        (
            subsystem.voting.fault_tolerance() > 0 && subsystem.beta == 0.0,
            "β is zero, so no common cause is counted".into(),
        ),
        (
            subsystem.voting == Voting::OneOutOfTwoD,
            "the 1oo2D equations have not been checked against published figures".into(),
        ),
    ];
    doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| format!("{}: {}", subsystem.entry.name, doubt.1))
}

fn longest_test_interval(function: &SafetyFunction, target: u8) -> Option<Hours> {
    let meets = |interval: f64| {
        // An overhaul is a test too, so no test comes later than it.
        let tested = |subsystem: &Subsystem| Subsystem {
            test_interval: Hours(
                subsystem.coverage.map_or(interval, |coverage| interval.min(coverage.overhaul_interval.0)),
            ),
            ..subsystem.clone()
        };
        let subsystems: Vec<Subsystem> = function.subsystems.iter().map(tested).collect();
        sil_by_probability(function.mode, Equations::of_all(&subsystems).measure(function.mode)) >= target
    };
    if meets(LONGEST_INTERVAL.0) {
        return Some(Hours(f64::INFINITY));
    }
    let (mut low, mut high) = (0.0, LONGEST_INTERVAL.0);
    for _ in 0..64 {
        let middle = f64::midpoint(low, high);
        *(if meets(middle) { &mut low } else { &mut high }) = middle;
    }
    (low > 0.0).then_some(Hours(low))
}
