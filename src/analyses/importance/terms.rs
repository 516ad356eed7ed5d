//! The probabilities that the measures are ratios of, at one time or as means over the mission.

use rustc_hash::FxHashMap;

use super::inner::{InnerEvent, inner_events};
use crate::analyses::Basis;
use crate::analyses::sets::{self, SetKind};
use crate::solver::boolean::{Formula, Precision, Var};
use crate::solver::{Budget, Interval, Probability, integrate_led_by};
use crate::system::{Dynamics, Error, Horizon, Snapshot, System, Timeline, Top, unless_cancelled};

/// Where the top cannot fail, every ratio is 0/0. Their limits are found by moving each 0 and 1 inwards by this much.
const NUDGE: f64 = 1e-40;
/// Up to this many cut sets are listed, to give each union a diagram of its own.
pub const MOST_LISTED_SETS: usize = 2_000;
/// With more sets than that, a mean builds a diagram for each event at each time. Where there is a deadline, this
/// limits events × proof tests.
const MOST_REBUILDS: usize = 20_000;

pub struct Terms {
    /// Q.
    pub top: f64,
    pub events: Vec<EventTerms>,
}

pub struct EventTerms {
    pub var: Var,
    /// q.
    pub probability: Probability,
    /// Q₁.
    pub top_if_failed: f64,
    /// Q₀.
    pub top_if_working: f64,
    /// Q₁ q.
    pub failed_with_top: f64,
    /// Q₁ − Q₀.
    pub birnbaum: f64,
    /// (Q₁ − Q₀) q.
    pub failed_and_critical: f64,
    /// It lies inside a dynamic module, and so in no cut set.
    pub is_inner: bool,
}

pub struct Reader<'a> {
    system: &'a System,
    top: &'a Top,
    basis: Basis,
    timeline: Timeline<'a>,
    support: Vec<Var>,
    /// The events that are written under the top but cancel out of its logic.
    idle: Option<(Vec<Var>, Dynamics<'a>)>,
    inner: Result<Vec<InnerEvent>, Error>,
}

impl<'a> Reader<'a> {
    /// `with_idle` adds the events that cancel out of the top's logic, if they have data.
    pub fn new(
        system: &'a System,
        top: &'a Top,
        basis: Basis,
        with_idle: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let timeline = Timeline::new(system, &[top.formula], budget)?;
        let support = system.support(&[top.formula]);
        let written = system.free_leaves(&top.logic).into_iter().map(|item| system.formula(item));
        let mut idle = system.support(&written.collect::<Vec<_>>());
        idle.retain(|&var| with_idle && support.binary_search(&var).is_err() && system.event(var).module.is_none());
        let inner = unless_cancelled(inner_events(system, &support, &budget.before_fallback()))?;
        let dynamics = Dynamics::new(system, &idle, budget).ok();
        let dynamics = dynamics.filter(|dynamics| !idle.is_empty() && dynamics.snapshot(budget).is_ok());
        Ok(Self { system, top, basis, timeline, support, inner, idle: dynamics.map(|dynamics| (idle, dynamics)) })
    }

    pub fn inner_lack(&self) -> Option<Error> {
        self.inner.as_ref().err().cloned()
    }

    pub fn is_dependent(&self) -> bool {
        !self.timeline.dynamics.is_independent()
    }

    pub fn terms(&self, nudged: bool, budget: &Budget) -> Result<Terms, Error> {
        const SUMS: usize = 5;
        const DIFFERENCES: usize = 2;
        let idle = self.idle.iter().flat_map(|(vars, _)| vars);
        let (inner, mut vars) =
            (self.inner.as_deref().unwrap_or_default(), Vec::from_iter(self.support.iter().chain(idle).copied()));
        let outside = vars.len();
        vars.extend(inner.iter().map(|event| event.var));
        // The curves are the top's, then each event's sums, then each event's differences.
        let leading = 1 + SUMS * vars.len();
        let curves = self.read(nudged, leading, budget, |snapshot| {
            let top = self.timeline.probabilities(snapshot)[0].value();
            let conditionals = self.timeline.conditionals(0, snapshot, budget)?;
            let idle = self.idle_probabilities(snapshot, budget)?;
            let own = self.support.iter().map(|&var| snapshot.marginal(var)).chain(idle);
            let (mut sums, mut differences) = (vec![top], Vec::new());
            let mut add = |own: Probability, (if_failed, if_working, birnbaum): (f64, f64, f64)| {
                sums.extend([own.value(), own.complement(), if_failed, if_working, if_failed * own.value()]);
                differences.extend([birnbaum, birnbaum * own.value()]);
            };
            for (var, own) in vars.iter().zip(own) {
                let given = conditionals.binary_search_by_key(var, |event| event.var).map(|at| conditionals[at]);
                add(
                    own,
                    given.map_or((top, top, 0.0), |event| {
                        (event.if_true.value(), event.if_false.value(), event.birnbaum)
                    }),
                );
            }
            for event in inner {
                let (own, given) = event.read(snapshot, budget)?;
                let [if_failed, if_working] = given.map(|given| self.timeline.probabilities(&given)[0]);
                add(own, (if_failed.value(), if_working.value(), if_failed.gain_over(if_working)));
            }
            Ok([sums, differences].concat())
        })?;
        let each = curves[1..leading].chunks(SUMS).zip(curves[leading..].chunks(DIFFERENCES));
        let events = vars.iter().zip(each).enumerate().map(|(position, (&var, (sums, differences)))| EventTerms {
            var,
            is_inner: position >= outside,
            probability: Probability::with_complement(sums[0], sums[1]),
            top_if_failed: sums[2],
            top_if_working: sums[3],
            failed_with_top: sums[4],
            birnbaum: differences[0],
            failed_and_critical: differences[1],
        });
        Ok(Terms { top: curves[0], events: events.collect() })
    }

    /// For each event, the probability of the union of the minimal cut sets that hold it.
    pub fn unions(&self, nudged: bool, budget: &Budget) -> Result<FxHashMap<Var, Interval>, Error> {
        let family = sets::family(self.system, self.top, SetKind::Cut, budget)?;
        let can_be_listed = family.count() <= MOST_LISTED_SETS.into();
        if let (Basis::MissionMean(end), false) = (self.basis, can_be_listed || self.is_dependent()) {
            let tests = self.timeline.instants(end)?.len();
            if tests * self.support.len() > MOST_REBUILDS && budget.time_left().is_some() {
                let size = format!("more than {MOST_LISTED_SETS} cut sets, to be read across {tests} proof tests");
                return Err(Error::TooLarge(size.into()));
            }
        }
        if !self.is_dependent() && !self.basis.is_mission_mean() {
            let snapshot = self.timeline.dynamics.snapshot(budget)?;
            let marginals = if nudged { nudge(&snapshot) } else { snapshot }.marginals;
            return Ok(family.fussell_vesely(&marginals, Precision::MayBound, budget)?.into_iter().collect());
        }
        // Diagrams that are kept pay for themselves where they are read at many times.
        let unions = if self.is_dependent() || can_be_listed {
            // With the top among them, the groups are those of the snapshot.
            let formulas = [union_formulas(self.system, self.top, budget)?, vec![self.top.formula]].concat();
            let timeline = Timeline::new(self.system, &formulas, budget)?;
            self.read(nudged, usize::MAX, budget, |snapshot| {
                Ok(timeline.probabilities(snapshot).into_iter().map(Probability::value).collect())
            })?
        } else {
            self.read(nudged, usize::MAX, budget, |snapshot| {
                let unions: FxHashMap<_, _> =
                    family.fussell_vesely(&snapshot.marginals, Precision::Exact, budget)?.into_iter().collect();
                Ok(self.support.iter().map(|var| unions.get(var).map_or(0.0, |union| union.high)).collect())
            })?
        };
        Ok(self.support.iter().copied().zip(unions.into_iter().map(Interval::exact)).collect())
    }

    fn idle_probabilities(&self, snapshot: &Snapshot, budget: &Budget) -> Result<Vec<Probability>, Error> {
        let Some((vars, dynamics)) = &self.idle else { return Ok(Vec::new()) };
        let each = |idle: &Snapshot| Ok(vars.iter().map(|&var| idle.marginal(var)).collect());
        Ok(dynamics.read(&[snapshot.horizon], budget, each)?.remove(0))
    }

    /// The curves at the basis's one time, or their means, of which the first `leading` set the precision.
    fn read(
        &self,
        nudged: bool,
        leading: usize,
        budget: &Budget,
        curves: impl Fn(&Snapshot) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<f64>, Error> {
        let dynamics = &self.timeline.dynamics;
        let curves = |snapshot: &Snapshot| if nudged { curves(&nudge(snapshot)) } else { curves(snapshot) };
        let end = match self.basis {
            Basis::MissionMean(end) if end.0 > 0.0 => end,
            Basis::MissionMean(_) | Basis::Instant(_) | Basis::LongRun => return curves(&dynamics.snapshot(budget)?),
        };
        let Some((_, idle)) = &self.idle else { return dynamics.mean_led_by(leading, end, budget, curves) };
        let mut edges = [dynamics.edges(end)?, idle.edges(end)?].concat();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let totals =
            integrate_led_by(leading, &edges, budget, |times| dynamics.read(&Horizon::each(times), budget, curves))?;
        Ok(totals.into_iter().map(|total| total / end.0).collect())
    }
}

/// For each event of the top, the union of the minimal cut sets that hold it.
pub fn union_formulas(system: &System, top: &Top, budget: &Budget) -> Result<Vec<Formula>, Error> {
    let support = system.support(&[top.formula]);
    unions_holding(system, top, support.iter().map(std::slice::from_ref), budget)
}

/// For each list of events, the union of the minimal cut sets that hold any of them.
pub fn unions_holding<'v>(
    system: &System,
    top: &Top,
    lists: impl Iterator<Item = &'v [Var]>,
    budget: &Budget,
) -> Result<Vec<Formula>, Error> {
    let family = sets::family(system, top, SetKind::Cut, budget)?;
    if family.count() > MOST_LISTED_SETS.into() {
        return Err(Error::TooLarge(format!("more than {MOST_LISTED_SETS} cut sets of dependent events").into()));
    }
    let sets = family.heaviest(&vec![0.5; system.events().len()], MOST_LISTED_SETS, budget)?;
    Ok(system.extend(|graph| {
        let union = |vars: &[Var]| {
            let holding = sets.iter().filter(|set| set.iter().any(|var| vars.contains(var))).map(|set| {
                let events: Vec<_> = set.iter().map(|&var| graph.var(var)).collect();
                graph.and(events)
            });
            let holding: Vec<_> = holding.collect();
            graph.or(holding)
        };
        lists.map(union).collect()
    }))
}

fn nudge(snapshot: &Snapshot) -> Snapshot {
    let inwards = |marginal: &Probability| {
        Probability::with_complement(marginal.value().max(NUDGE), marginal.complement().max(NUDGE))
    };
    Snapshot { marginals: snapshot.marginals.iter().map(inwards).collect(), ..snapshot.clone() }
}
