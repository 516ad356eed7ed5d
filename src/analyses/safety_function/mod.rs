//! A safety function against its safety integrity level.

mod inputs;
mod question;
pub mod report;
#[cfg(test)]
mod tests;

use super::hazard::BEYOND_SIL_4;
use crate::model::{
    Certificate, ClassedRates, DemandMode, Entry, Hours, Name, Rate, SafetyFunction, Subsystem, Voting,
};
use crate::solver::{Budget, bisect};
use crate::system::safety::iec61508::{Equations, hidden_time, highest_sil, sil_by_architecture, sil_by_probability};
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
    /// In the order in which they are written.
    pub subsystems: Vec<(Part, Assessment)>,
    pub target_sil: Option<u8>,
    /// The hazard that sets the target, where the model states none.
    pub target_from: Option<Name>,
    /// The hazards that count on it.
    pub protects: Vec<Name>,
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

#[derive(Clone, Debug)]
pub enum Part {
    Voted(Subsystem),
    Certified(Certificate),
}

impl Part {
    pub fn entry(&self) -> &Entry {
        match self {
            Self::Voted(subsystem) => &subsystem.entry,
            Self::Certified(certificate) => &certificate.entry,
        }
    }

    pub fn voted(&self) -> Option<&Subsystem> {
        if let Self::Voted(subsystem) = self { Some(subsystem) } else { None }
    }
}

/// What a hazard asks of the function that protects it.
pub struct Requirement {
    pub hazard: Name,
    /// None where no function would do.
    pub sil: Result<Option<u8>, Error>,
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

    pub fn risk_reduction_factor(&self) -> Option<f64> {
        self.equations.pfd_avg.map(f64::recip)
    }
}

impl SafetyResult {
    pub fn target_missed(&self) -> bool {
        self.target_sil.is_some_and(|target| self.whole.sil() < target)
    }
}

pub fn safety_function(
    function: &SafetyFunction,
    requirements: &[Requirement],
    budget: &Budget,
) -> Result<SafetyResult, Error> {
    let mut warnings: Vec<String> = function.subsystems.iter().flat_map(doubts).collect();
    let solved = unless_cancelled(multi_phase::solve(function, budget))?;
    let exact_lack = solved.as_ref().err().cloned();
    warnings.extend(exact_lack.iter().map(|lack| format!("there is no exact PFDavg: {lack}")));
    let exact = solved.ok();
    let trips = function.subsystems.iter().map(|subsystem| spurious_trip_rate(subsystem, budget));
    let trips = unless_cancelled(trips.collect::<Result<Vec<Rate>, _>>())?;
    let assess = |equations: Equations, sil_architectural, pfd_avg_exact, spurious_trip_rate_exact| Assessment {
        equations,
        pfd_avg_exact,
        spurious_trip_rate_exact,
        sil_probabilistic: sil_by_probability(function.mode, equations.measure(function.mode)),
        sil_architectural,
    };
    let voted = function.subsystems.iter().enumerate().map(|(index, subsystem)| {
        let pfd = exact.as_ref().map(|exact| exact.subsystems[index]);
        let trips = trips.as_ref().ok().map(|rates| rates[index]);
        (Part::Voted(subsystem.clone()), assess(Equations::of(subsystem), sil_by_architecture(subsystem), pfd, trips))
    });
    let certified = function.certificates.iter().map(|certificate| {
        let given = Equations::certified(certificate);
        (Part::Certified(certificate.clone()), assess(given, certificate.sil, given.pfd_avg, given.spurious_trip_rate))
    });
    let mut subsystems: Vec<(Part, Assessment)> = voted.chain(certified).collect();
    subsystems.sort_by_key(|(part, _)| part.entry().span);
    let all_trips: Option<f64> = subsystems.iter().map(|(_, part)| Some(part.spurious_trip_rate_exact?.0)).sum();
    let exact_pfd = exact.as_ref().and_then(|exact| exact.whole);
    let whole = assess(Equations::of_function(function), highest_sil(function), exact_pfd, all_trips.map(Rate));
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
    let claimable = requirements
        .iter()
        .filter_map(|it| Some((it.sil.clone().ok()??, &it.hazard)))
        .filter(|(sil, _)| (1..=4).contains(sil));
    let strictest = claimable.rev().max_by_key(|(sil, _)| *sil).filter(|_| function.target_sil.is_none());
    let target_sil = function.target_sil.or(strictest.map(|(sil, _)| sil));
    warnings.extend(requirements.iter().filter_map(|requirement| unmet(requirement, target_sil)));
    let meets = |target| {
        move |tested: &SafetyFunction| {
            sil_by_probability(tested.mode, Equations::of_function(tested).measure(tested.mode)) >= target
        }
    };
    let reachable = target_sil.filter(|&target| whole.sil_architectural >= target);
    Ok(SafetyResult {
        name: function.entry.name.clone(),
        mode: function.mode,
        whole,
        subsystems,
        target_sil,
        protects: requirements.iter().map(|requirement| requirement.hazard.clone()).collect(),
        target_from: strictest.map(|(_, hazard)| hazard.clone()),
        longest_test_interval: reachable.and_then(|target| longest_test_interval(function, meets(target))),
        sawtooth: exact.map(|Exact { sawtooth, .. }| sawtooth).unwrap_or_default(),
        exact_lack,
        trips_lack: trips.err(),
        warnings,
    })
}

/// Where meeting the target would not do for a hazard.
fn unmet(Requirement { hazard, sil }: &Requirement, target: Option<u8>) -> Option<String> {
    Some(match sil {
        Ok(Some(BEYOND_SIL_4) | None) => format!("no SIL is enough for {hazard}, so no target covers it"),
        Ok(Some(sil)) if *sil > target.unwrap_or(0) => format!("{hazard} needs SIL {sil}, which is above target_sil"),
        Ok(Some(_)) => return None,
        Err(why) => format!("what {hazard} needs is not known: {why}"),
    })
}

/// Where a subsystem leaves the equations' assumptions.
fn doubts(subsystem: &Subsystem) -> impl Iterator<Item = String> {
    let exposure = |rates: ClassedRates| {
        rates.dangerous_undetected.0 * hidden_time(subsystem, 1) + rates.dangerous_detected.0 * subsystem.mttr.0
    };
    let exposure = subsystem.kinds.iter().map(|kind| exposure(kind.rates)).fold(0.0, f64::max);
    let doubts = [
        (
            exposure > LINEAR_UP_TO,
            format!("λDU times the test interval is {exposure:.2}; the equations assume less than {LINEAR_UP_TO}"),
        ),
        (
            subsystem.mttr.0 * 10.0 > subsystem.test_interval.0,
            "the equations assume a test interval of at least ten times the MTTR".into(),
        ),
        (
            subsystem.kinds.iter().any(|kind| kind.element_type.is_none()),
            "no type is given, so it is taken as type B".into(),
        ),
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

/// The function with every voted subsystem tested at this interval.
pub fn tested_every(function: &SafetyFunction, Hours(interval): Hours) -> SafetyFunction {
    // An overhaul is a test too, so no test comes later than it.
    let tested = |subsystem: &Subsystem| Subsystem {
        test_interval: Hours(interval.min(subsystem.coverage.map_or(LONGEST_INTERVAL.0, |it| it.overhaul_interval.0))),
        ..subsystem.clone()
    };
    SafetyFunction { subsystems: function.subsystems.iter().map(tested).collect(), ..function.clone() }
}

/// Infinite if any will do, and None if none will.
pub fn longest_test_interval(function: &SafetyFunction, is_enough: impl Fn(&SafetyFunction) -> bool) -> Option<Hours> {
    let meets = |interval: f64| is_enough(&tested_every(function, Hours(interval)));
    if meets(LONGEST_INTERVAL.0) {
        return Some(Hours(f64::INFINITY));
    }
    let longest = bisect(0.0, LONGEST_INTERVAL.0, meets).low;
    (longest > 0.0).then_some(Hours(longest))
}
