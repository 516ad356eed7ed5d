//! A part of a top that fails it, and that is independent of the other parts.

use rustc_hash::FxHashMap;

use super::method::{Method, has_no_rates, is_plain};
use crate::model::{Hours, Law, Rate, Weibull};
use crate::solver::boolean::{Formula, Var};
use crate::solver::{Budget, Probability};
use crate::system::markov::{self, Outline, PhasedLife};
use crate::system::plant::Effort;
use crate::system::{Error, Horizon, Outlook, Snapshot, System, Timeline, Top, weibull};

/// A top whose implied chain has no more states than this is solved as one stage.
const SMALL_TOP: usize = 256;
/// Up to this size a chain gives the mean life of standby systems more cheaply than an integral.
const SMALL_CHAIN: usize = 4096;
/// A Weibull life up to this shape spreads over more than one of the panels that grow fourfold.
const GENTLE_SHAPE: f64 = 5.0;

pub struct Test {
    pub time: f64,
    /// Whether the curve settles again soon after it.
    pub repairs_follow: bool,
}

#[derive(Clone)]
pub struct Stage<'a> {
    system: &'a System,
    /// It has the name and the logic of the whole top, and the formula of the stage.
    top: Top,
    pub(super) method: Method,
}

impl<'a> Stage<'a> {
    /// The top fails with the first of these.
    pub fn all_of(system: &'a System, top: &Top, budget: &Budget) -> Result<Vec<Self>, Error> {
        if let Some(method) = Method::without_chain(system, top.formula, budget)? {
            return Ok(vec![Self { system, top: top.clone(), method }]);
        }
        let support = system.support(&[top.formula]);
        let is_implied = support.iter().all(|&var| !has_no_rates(system.event(var)))
            && (system.groups(&support).iter().flatten().map(|&var| system.event(var)))
                .all(|tied| tied.law.is_some() && !has_no_rates(tied));
        let is_small = is_implied && markov::implied_state_count(system, top) <= SMALL_TOP;
        let formulas = if is_small { vec![top.formula] } else { independent_parts(system, top.formula) };
        // A product of stages is followed until next to nothing survives.
        let effort = if formulas.len() == 1 { Effort::FULL } else { Effort::CURVE };
        let stage = |formula| {
            budget.check()?;
            let top = Top { formula, ..top.clone() };
            let method = match Method::without_chain(system, formula, budget)? {
                Some(method) => method,
                None => Method::with_chain(system, &top, !is_small, effort, budget)?,
            };
            Ok(Self { system, top, method })
        };
        formulas.into_iter().map(stage).collect()
    }

    /// The probability of a failure by each of the ascending `times`, in hours.
    pub fn unreliability(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        self.read(times, |life| life.unreliability(times, budget), budget)
    }

    /// A curve with the same integral, which has corners only at [`Self::tests`].
    pub fn smoothed_unreliability(
        &self,
        times: &[f64],
        outline: &Outline,
        budget: &Budget,
    ) -> Result<Vec<Probability>, Error> {
        self.read(times, |life| life.smoothed_unreliability(times, outline, budget), budget)
    }

    /// The tests that the smoothed curve follows, in no order.
    pub fn tests(&self, outline: &Outline) -> impl Iterator<Item = Test> {
        self.lives()
            .flat_map(|life| life.corners(outline).map(|time| Test { time, repairs_follow: life.has_fast_moves() }))
    }

    /// Where else to split an integral of the curve, in no order.
    pub fn bends(&self) -> Vec<f64> {
        let mut bends = Vec::new();
        for var in self.system.support(&[self.top.formula]) {
            let Some(Law::Weibull { modes, burn_in, .. }) = &self.system.event(var).law else { continue };
            let is_sharp = |mode: &Weibull| mode.shape > GENTLE_SHAPE || mode.location.0 > burn_in.0;
            // Sharp wear-out right beside an edge would fall between the points of the rule, so panels shrink towards it.
            for bend in weibull::bends(modes, *burn_in).filter(|_| modes.iter().any(is_sharp)) {
                let gaps = (1..=8).map(|step| bend / 16f64.powi(step));
                bends.extend(gaps.flat_map(|gap| [bend - gap, bend + gap]).chain([bend]));
            }
        }
        bends
    }

    /// Whether a time however late costs little more than an early one.
    pub fn is_cheap_at_any_time(&self) -> bool {
        match &self.method {
            Method::StaysFailed => self.system.groups(&self.system.support(&[self.top.formula])).is_empty(),
            Method::FirstFailures { .. } => true,
            Method::Chain | Method::Large(..) => false,
            Method::Phased(life) => life.is_endless(),
        }
    }

    /// The probability that a failure ever comes, or an upper bound where its tests never repeat.
    pub fn ever_fails(&self, budget: &Budget) -> Result<Probability, Error> {
        match &self.method {
            Method::Chain => markov::ever_fails(self.system, &self.top, budget),
            Method::Phased(life) => life.ever_fails(budget),
            Method::Large(life, end) => life.ever_fails(self.system, *end, budget),
            Method::StaysFailed | Method::FirstFailures { .. } => {
                let timeline = self.timeline(budget)?;
                let mut limit = timeline.dynamics.limit(budget)?;
                for (var, function) in self.method.functions() {
                    limit.marginals[var.index()] = function.of_any(1, |life| Ok(vec![life.ever_fails(budget)?]))?[0];
                }
                Ok(timeline.probabilities(&limit)[0])
            }
        }
    }

    /// The mean life, where a chain gives it without an integral.
    pub fn mean_by_chain(&self, budget: &Budget) -> Result<Option<Hours>, Error> {
        let by_chain = || markov::mean_time_to_failure(self.system, &self.top, budget).map(Some);
        match &self.method {
            Method::Chain => by_chain(),
            Method::Phased(life) => life.mean(budget).map(Some),
            Method::StaysFailed
                if let [var] = self.system.support(&[self.top.formula])[..]
                    && self.system.event(var).module.is_some() =>
            {
                Ok(Some(Hours(self.system.lone_event(var, budget)?.mean_life())))
            }
            Method::StaysFailed
                if !self.is_cheap_at_any_time()
                    && markov::implied_state_count(self.system, &self.top) <= SMALL_CHAIN =>
            {
                by_chain().or_else(|error| if matches!(error, Error::NotApplicable(_)) { Ok(None) } else { Err(error) })
            }
            Method::StaysFailed | Method::FirstFailures { .. } | Method::Large(..) => Ok(None),
        }
    }

    /// At the start every failure is a first one. None where some event's own rate starts infinite, since the stage's
    /// then depends on how fast that falls.
    pub fn hazard_at_start(&self, budget: &Budget) -> Result<Option<Rate>, Error> {
        if let Method::Phased(life) = &self.method {
            return Ok(Some(life.initial_rate()).filter(|rate| rate.0.is_finite()));
        }
        if let Method::Large(..) = self.method {
            let formulas = [self.top.formula];
            let rate = Outlook::new(self.system, &formulas, Effort::LIGHT)
                .intensity(Horizon::At(Hours(0.0)), budget)?
                .figures[0];
            let rate = rate.times(1.0 / self.unreliability(&[0.0], budget)?[0].complement());
            return Ok((rate.is_exact() && rate.low.is_finite()).then_some(Rate(rate.low)));
        }
        let (timeline, start) = (self.timeline(budget)?, Horizon::At(Hours(0.0)));
        let snapshot = timeline.dynamics.snapshot_at(start, budget)?;
        if timeline.dynamics.flows(&snapshot, &[], budget)?.iter().any(|(_, flow)| !flow.to_true.is_finite()) {
            return Ok(None);
        }
        let rate = timeline.intensity_at(&[start], budget)?[0][0] / timeline.probabilities(&snapshot)[0].complement();
        Ok(rate.is_finite().then_some(Rate(rate)))
    }

    fn timeline(&self, budget: &Budget) -> Result<Timeline<'_>, Error> {
        Timeline::new(self.method.system().unwrap_or(self.system), &[self.top.formula], budget)
    }

    /// The multi-phase chains that it is made of.
    fn lives(&self) -> impl Iterator<Item = &PhasedLife> {
        let own = if let Method::Phased(life) = &self.method { Some(&**life) } else { None };
        own.into_iter().chain(self.method.functions().iter().flat_map(|(_, function)| &function.subsystems))
    }

    /// `curve` reads each of the [`Self::lives`] at the `times`.
    fn read(
        &self,
        times: &[f64],
        curve: impl Fn(&PhasedLife) -> Result<Vec<Probability>, Error>,
        budget: &Budget,
    ) -> Result<Vec<Probability>, Error> {
        match &self.method {
            Method::Phased(life) => curve(life),
            Method::Chain | Method::Large(..) if times.is_empty() => Ok(Vec::new()),
            Method::Large(life, end) => life.unreliability(self.system, *end, times, budget),
            Method::Chain => {
                let times: Vec<Hours> = times.iter().copied().map(Hours).collect();
                markov::unreliability_at(self.system, &self.top, &times, budget)
            }
            Method::StaysFailed | Method::FirstFailures { .. } => {
                let (timeline, horizons) = (self.timeline(budget)?, Horizon::each(times));
                let mut curves = Vec::new();
                for (var, function) in self.method.functions() {
                    curves.push((*var, function.of_any(times.len(), &curve)?.into_iter()));
                }
                if curves.is_empty() {
                    return Ok(timeline.at(&horizons, budget)?.concat());
                }
                timeline.dynamics.read(&horizons, budget, |snapshot: &Snapshot| {
                    let mut snapshot = snapshot.clone();
                    for (var, curve) in &mut curves {
                        snapshot.marginals[var.index()] = curve.next().expect("a curve has a point for each time");
                    }
                    Ok(timeline.probabilities(&snapshot)[0])
                })
            }
        }
    }
}

/// Formulas whose `or` is `formula`, and that share no event, crew or standby. Those that need no chain are one.
fn independent_parts(system: &System, formula: Formula) -> Vec<Formula> {
    let graph = system.graph();
    let branches = graph.branches(formula);
    let groups = system.groups(&graph.support(formula));
    let first_in_group: FxHashMap<Var, Var> =
        groups.iter().flat_map(|group| group.iter().map(|&var| (var, group[0]))).collect();
    // Each branch points to an earlier one of its part, or to itself if it is the first.
    let mut earlier: Vec<usize> = (0..branches.len()).collect();
    let first_of = |earlier: &[usize], mut branch: usize| {
        while earlier[branch] != branch {
            branch = earlier[branch];
        }
        branch
    };
    let mut first_user = FxHashMap::default();
    for (index, &branch) in branches.iter().enumerate() {
        for var in graph.support(branch) {
            let user = *first_user.entry(first_in_group.get(&var).copied().unwrap_or(var)).or_insert(index);
            let (one, other) = (first_of(&earlier, user), first_of(&earlier, index));
            earlier[one.max(other)] = one.min(other);
        }
    }
    let mut parts = vec![Vec::new(); branches.len()];
    branches.iter().enumerate().for_each(|(index, &branch)| parts[first_of(&earlier, index)].push(branch));
    parts.retain(|part| !part.is_empty());
    if parts.len() == 1 {
        return vec![formula];
    }
    drop(graph);
    let parts: Vec<Formula> = system.extend(|graph| parts.into_iter().map(|part| graph.or(part)).collect());
    let (plain, mut parts): (Vec<_>, Vec<_>) = parts.into_iter().partition(|&part| is_plain(system, part));
    if !plain.is_empty() {
        parts.push(system.extend(|graph| graph.or(plain)));
    }
    parts
}
