//! What a simulation is made of: parts that each change state by their own law.

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_pcg::Pcg64;
use rustc_hash::FxHashMap;

use super::ordered::Player;
use crate::model::{Chain, Erlang, Hours, Item, Law, PetriNet, ProofTested, Weibull};
use crate::solver::boolean::{Formula, Var};
use crate::system::markov::net;
use crate::system::{Error, EventKind, Lack, Remedy, StandbyTrigger, System};

/// The long run is first read after so many of the slowest part's time scales.
const SETTLING: f64 = 16.0;
/// A net's rates are found by firing it so many times.
const SCOUTING_FIRINGS: usize = 2000;

pub struct Plant<'a> {
    pub system: &'a System,
    /// In the order in which crews attend to them. An event has failed while any of its parts has.
    pub parts: Vec<Part<'a>>,
    pub crews: usize,
    /// One for each dynamic module.
    pub players: Vec<Player<'a>>,
    /// Events that have a probability at each time, but no law of failing and mending.
    without_history: Vec<Var>,
}

pub struct Part<'a> {
    pub var: Var,
    pub kind: Kind<'a>,
    pub standby: Option<StandbyTrigger>,
    /// Whether its repairs wait for the shared crews, and keep one busy.
    pub takes_crew: bool,
}

pub enum Kind<'a> {
    /// Failed throughout a trial, with this probability.
    Fixed(f64),
    Wearing(Wearing<'a>),
    /// With the targets and rates out of each state.
    Chain(&'a Chain, Vec<Vec<(usize, f64)>>),
    Net(&'a PetriNet),
    /// An output of a player. It is never repaired.
    Ordered {
        player: usize,
        output: usize,
        is_sure: bool,
    },
}

pub struct Wearing<'a> {
    pub life: Life<'a>,
    /// Without tests, a failure shows at once.
    pub tests: Option<Tests>,
    /// Infinite for a repair that takes no time.
    pub repair_rate: Option<f64>,
}

pub enum Life<'a> {
    Exponential(f64),
    Erlang(Erlang),
    Weibull { modes: &'a [Weibull], burn_in: Hours },
}

/// One or more schedules with the same interval.
pub struct Tests {
    firsts: Vec<f64>,
    pub interval: f64,
}

impl Tests {
    /// The time after which every schedule has begun.
    pub fn last_start(&self) -> f64 {
        self.firsts.iter().copied().fold(0.0, f64::max)
    }

    pub fn next_after(&self, time: f64) -> f64 {
        let next = |first: &f64| first + ((time - first) / self.interval).ceil().max(0.0) * self.interval;
        self.firsts.iter().map(next).fold(f64::INFINITY, f64::min).max(time)
    }
}

impl<'a> Life<'a> {
    /// None for a law that is no life, or that has tests.
    pub fn of(law: &'a Law) -> Option<Self> {
        match law {
            Law::Exponential { rate, .. } => Some(Self::Exponential(rate.0)),
            Law::Erlang(life) if life.rate.0 == 0.0 => Some(Self::Exponential(0.0)),
            Law::Erlang(life) => Some(Self::Erlang(*life)),
            Law::Weibull { modes, burn_in, .. } => Some(Self::Weibull { modes, burn_in: *burn_in }),
            Law::Unknown | Law::Fixed(_) | Law::Tested(_) | Law::Expression(_) | Law::Initiator(_) => None,
        }
    }

    pub fn ends(&self) -> bool {
        !matches!(self, Self::Exponential(0.0))
    }

    /// The hours in service that are left of a life which would have ended by this age, had its failure been allowed.
    pub fn draw_after_held_back(&self, age: f64, random: &mut Pcg64) -> f64 {
        if let Self::Erlang(life) = self { waiting_time(life.rate.0, random) } else { self.draw_after(age, random) }
    }

    /// The hours in service over which a part that is renewed again and again forgets that it began as new. Each mode
    /// counts as at least `least` lives.
    pub fn memory(&self, least: f64) -> f64 {
        let modes = if let Self::Weibull { modes, .. } = self { *modes } else { &[] };
        // Lives that are nearly alike stay in step for many cycles, and those of a low shape have a long tail.
        let cycles = |mode: &Weibull| (mode.shape * mode.shape / 16.0).max(mode.shape.powi(-3)).max(least);
        let lives = modes.iter().map(|mode| (mode.location.0 + mode.scale.0) * cycles(mode));
        lives.reduce(f64::min).unwrap_or(0.0)
    }

    /// The same, where a time free of failures makes lives more alike than their shape does.
    pub fn time_scale(&self) -> f64 {
        let modes = if let Self::Weibull { modes, .. } = self { *modes } else { &[] };
        let alike = |mode: &Weibull| (mode.shape * (1.0 + mode.location.0 / mode.scale.0)).powi(2) / 16.0;
        let lives = modes.iter().map(|mode| (mode.location.0 + mode.scale.0) * alike(mode));
        lives.reduce(f64::min).unwrap_or(0.0).max(self.memory(0.0))
    }

    /// About how often it fails in each of its first so many hours in service.
    pub fn rough_rate(&self, hours: f64) -> f64 {
        let of_mode = |mode: &Weibull, burn_in: Hours| {
            let hazard = ((hours + burn_in.0 - mode.location.0).max(0.0) / mode.scale.0).powf(mode.shape);
            (hazard / hours).min(1.0 / (mode.location.0 + mode.scale.0))
        };
        match *self {
            Self::Exponential(rate) => rate,
            Self::Erlang(life) => life.rate.0 / f64::from(life.phases),
            Self::Weibull { modes, burn_in } => modes.iter().map(|mode| of_mode(mode, burn_in)).sum(),
        }
    }

    /// Hours in service from new to failure.
    pub fn draw(&self, random: &mut Pcg64) -> f64 {
        self.draw_after(0.0, random)
    }

    /// The failure rate after so many hours in service.
    pub fn hazard(&self, age: f64) -> f64 {
        let of_mode = |mode: &Weibull, burn_in: Hours| match (age + burn_in.0 - mode.location.0) / mode.scale.0 {
            ..=0.0 => 0.0,
            age => mode.shape / mode.scale.0 * age.powf(mode.shape - 1.0),
        };
        match *self {
            Self::Exponential(rate) => rate,
            Self::Erlang(life) => {
                let odds = phase_odds(life, age);
                life.rate.0 * odds[odds.len() - 1] / odds.iter().sum::<f64>()
            }
            Self::Weibull { modes, burn_in } => modes.iter().map(|mode| of_mode(mode, burn_in)).sum(),
        }
    }

    /// The hours in service that are left after so many without a failure.
    pub fn draw_after(&self, age: f64, random: &mut Pcg64) -> f64 {
        match *self {
            Self::Exponential(rate) => waiting_time(rate, random),
            Self::Erlang(life) => {
                let passed = choose(phase_odds(life, age).into_iter().enumerate(), random).unwrap_or(0);
                (passed..life.phases.into()).map(|_| waiting_time(life.rate.0, random)).sum()
            }
            Self::Weibull { modes, burn_in } => {
                let burn_in = Hours(burn_in.0 + age);
                let life = |&Weibull { shape, scale, location }: &Weibull| {
                    let survived = ((burn_in.0 - location.0).max(0.0) / scale.0).powf(shape);
                    location.0 + scale.0 * (survived + waiting_time(1.0, random)).powf(1.0 / shape) - burn_in.0
                };
                modes.iter().map(life).fold(f64::INFINITY, f64::min).max(0.0)
            }
        }
    }
}

/// For each number of phases that may have passed in a life that has lasted so long, a weight.
fn phase_odds(life: Erlang, age: f64) -> Vec<f64> {
    let next = |log: &mut f64, passed: u16| {
        Some(std::mem::replace(log, *log + (life.rate.0 * age / f64::from(passed + 1)).ln()))
    };
    let logs: Vec<f64> = (0..life.phases).scan(0.0, next).collect();
    let greatest = logs.iter().copied().fold(0.0, f64::max);
    logs.into_iter().map(|log| (log - greatest).exp()).collect()
}

pub fn waiting_time(rate: f64, random: &mut Pcg64) -> f64 {
    if rate > 0.0 { random.sample::<f64, _>(Exp1) / rate } else { f64::INFINITY }
}

/// One of the choices, in proportion to its weight; none if no weight is above zero.
pub fn choose(choices: impl Iterator<Item = (usize, f64)> + Clone, random: &mut Pcg64) -> Option<usize> {
    let mut left = random.random::<f64>() * choices.clone().map(|(_, weight)| weight).sum::<f64>();
    let mut chosen = None;
    for (choice, weight) in choices.filter(|&(_, weight)| weight > 0.0) {
        (chosen, left) = (Some(choice), left - weight);
        if left < 0.0 {
            break;
        }
    }
    chosen
}

impl<'a> Plant<'a> {
    pub fn new(system: &'a System, tops: &[Formula]) -> Result<Self, Error> {
        let mut vars = system.support(tops);
        let dependent = system.groups(&vars).concat();
        vars.extend(&dependent);
        vars.sort_unstable();
        vars.dedup();
        let crews = system.model().repair.map_or(0, |repair| repair.crews);
        let (mut plant, mut unknown) =
            (Self { system, crews, players: Vec::new(), parts: Vec::new(), without_history: Vec::new() }, Vec::new());
        let mut ordered = FxHashMap::default();
        for (player, vars) in system.by_module(&vars).into_iter().enumerate() {
            let module = system.module(&vars);
            module.require_data()?;
            plant.players.push(Player::new(module));
            let each = plant.players[player].sure_to_fail().into_iter().enumerate();
            ordered.extend(vars.into_iter().zip(each.map(|(output, is_sure)| Kind::Ordered {
                player,
                output,
                is_sure,
            })));
        }
        for var in vars {
            let (event, model) = (system.event(var), system.model());
            let mut add = |kind| {
                let takes_time = matches!(kind, Kind::Wearing(Wearing { repair_rate: Some(..f64::INFINITY), .. }));
                let takes_crew = takes_time && system.takes_crew(var);
                plant.parts.push(Part { var, kind, standby: event.standby, takes_crew });
            };
            let untested = |life| {
                let repair_rate = event.law.as_ref().and_then(Law::repair_rate).map(|rate| rate.0);
                Kind::Wearing(Wearing { life, tests: None, repair_rate })
            };
            match (&event.law, &event.kind) {
                _ if let Some(kind) = ordered.remove(&var) => add(kind),
                (Some(Law::Fixed(probability)), _) => add(Kind::Fixed(probability.value())),
                (Some(law @ (Law::Exponential { .. } | Law::Erlang(_) | Law::Weibull { .. })), _) => {
                    Life::of(law).map(untested).into_iter().for_each(add)
                }
                (Some(Law::Tested(tested)), _) => tested_parts(tested).map(Kind::Wearing).for_each(add),
                (Some(law @ Law::Expression(_)), _) => {
                    if dependent.contains(&var) {
                        let cause = format!(
                            "{} is given as a probability over time, so no standby can depend on it",
                            event.name
                        );
                        return Err(Error::NotApplicable(cause.into()));
                    }
                    add(Kind::Fixed(law.at(system.horizon()).map_err(|lack| lack.of(&event.name))?.value()));
                    plant.without_history.push(var);
                }
                (None, EventKind::Item(Item::Chain(index))) => add(chain_part(&model.chains[*index])),
                (None, EventKind::Item(Item::Net(index))) => add(Kind::Net(&model.nets[*index])),
                (Some(Law::Initiator(_)), _) => return Err(Lack::State.of(&event.name)),
                (Some(Law::Unknown) | None, _) => unknown.push(event.name.clone()),
            }
        }
        if unknown.is_empty() { Ok(plant) } else { Err(Error::NoData(unknown)) }
    }

    pub fn knows_history_of(&self, top: Formula) -> bool {
        self.system.support(&[top]).iter().all(|var| self.without_history.binary_search(var).is_err())
    }

    /// A safety function is drawn once, by its PFDavg. That gives the right mean, but not the chance of a first failure.
    pub fn holds_safety_function(&self, top: Formula) -> bool {
        let support = self.system.support(&[top]);
        let mut events = self.system.groups(&support).into_iter().flatten().chain(support);
        events.any(|var| self.system.event(var).safety_function().is_some())
    }

    /// A first guess at the hours after which the start no longer matters.
    pub fn settling_time(&self) -> Result<f64, Error> {
        let shares_crews = self.system.model().repair.is_some();
        let (mut slowest, mut all_repairs) = (0.0, 0.0);
        for part in &self.parts {
            let scale = match &part.kind {
                Kind::Fixed(_) | Kind::Wearing(Wearing { life: Life::Exponential(0.0), .. }) => 0.0,
                Kind::Wearing(Wearing { life, tests: None, repair_rate: Some(repair_rate) }) => {
                    all_repairs += 1.0 / repair_rate;
                    life.memory(1.0) + if shares_crews { all_repairs } else { 1.0 / repair_rate }
                }
                Kind::Wearing(_) | Kind::Ordered { .. } => {
                    let name = &self.system.event(part.var).name;
                    return Err(Error::NotApplicable(
                        Remedy::GiveMissionTime
                            .because(format!("{name} has no long run, so the model needs a mission_time")),
                    ));
                }
                Kind::Chain(_, exits) => exits.iter().flatten().map(|(_, rate)| 1.0 / rate).fold(0.0, f64::max),
                Kind::Net(net) => longest_wait(net)?,
            };
            slowest = scale.max(slowest);
        }
        Ok(SETTLING * slowest)
    }
}

/// The failures that tests find and those that wait for an overhaul are two parts.
fn tested_parts<'a>(tested: &ProofTested) -> impl Iterator<Item = Wearing<'a>> {
    let part = |share: f64, firsts: Vec<f64>, interval: Hours| Wearing {
        life: Life::Exponential(share * tested.rate.0),
        tests: Some(Tests { firsts, interval: interval.0 }),
        repair_rate: Some(tested.repair.map_or(f64::INFINITY, |rate| rate.0)),
    };
    let firsts = tested.first_tests().map(|first| first.0).collect();
    let found = part(tested.coverage.map_or(1.0, |coverage| coverage.share), firsts, tested.interval);
    let missed =
        tested.coverage.map(|rest| part(1.0 - rest.share, vec![rest.overhaul_interval.0], rest.overhaul_interval));
    std::iter::once(found).chain(missed)
}

fn chain_part(chain: &Chain) -> Kind<'_> {
    let mut exits = vec![Vec::new(); chain.states.len()];
    for transition in chain.transitions.iter().filter(|transition| transition.rate.0 > 0.0) {
        exits[transition.from].push((transition.to, transition.rate.0));
    }
    Kind::Chain(chain, exits)
}

/// The longest mean wait for any timed transition on a walk that takes rare turns as often as common ones.
pub fn longest_wait(net: &PetriNet) -> Result<f64, Error> {
    let (mut marking, mut random, mut longest) = (net::initial_marking(net), Pcg64::seed_from_u64(0), 0.0);
    for _ in 0..SCOUTING_FIRINGS {
        let enabled = net::enabled(net, &marking)?;
        if !net::are_immediate(net, &enabled) {
            longest = enabled.iter().map(|firing| 1.0 / firing.intensity).fold(longest, f64::max);
        }
        marking = match choose(enabled.iter().map(|firing| (firing.transition, 1.0)), &mut random) {
            Some(transition) => net::fire(net, &marking, transition)?,
            None => net::initial_marking(net),
        };
    }
    Ok(longest)
}
