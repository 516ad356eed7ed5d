//! The structure function ψ, which is 1 when the top has failed: from the gates, from the minimal sets, and by pivoting.

use num_bigint::BigUint;

use super::polynomial::{Algebra, Polynomial};
use crate::analyses::diagram::structure::Structure;
use crate::analyses::diagram::weights::either;
use crate::analyses::diagram::weights::numbers;
use crate::analyses::sets::{self, SetKind};
use crate::model::Name;
use crate::solver::boolean::Var;
use crate::solver::{Budget, Probability, Stopped};
use crate::system::{Error, Snapshot, System, Timeline, Top, too_long, unless_cancelled};

const MOST_SETS_ON_BOARD: usize = 40;

/// ψ multiplied out with Y² = Y.
#[derive(Clone, Debug)]
pub struct Expansion {
    pub polynomial: Polynomial,
    /// The expectation of each term, or why there are no numbers.
    pub terms: Result<Vec<f64>, Error>,
}

impl Expansion {
    fn new(polynomial: Polynomial, numbers: &Result<Snapshot, Error>) -> Self {
        let terms = numbers.as_ref().map(|snapshot| polynomial.expectations(snapshot)).map_err(Error::clone);
        Self { polynomial, terms }
    }

    /// The top's unavailability. The smallest terms are added first.
    pub fn expectation(&self) -> Result<f64, Error> {
        self.terms.as_ref().map(|terms| terms.iter().rfold(0.0, |sum, term| sum + term)).map_err(Error::clone)
    }
}

#[derive(Clone, Debug)]
pub struct StructureFunction {
    pub structure: Structure,
    /// The algebraic form multiplied out, where that is short and has a power in it.
    pub with_powers: Option<Polynomial>,
    pub expansion: Result<Expansion, Error>,
    /// By `Var`. None without data, and where the events depend on each other.
    pub independent: Option<Vec<Probability>>,
}

pub fn structure_function(system: &System, top: &Top, budget: &Budget) -> Result<StructureFunction, Error> {
    let structure = Structure::for_board(system, top, budget)?;
    let numbers = numbers(system, &structure, budget)?;
    let has_power = |polynomial: &Polynomial| {
        polynomial.terms.iter().any(|term| term.events.windows(2).any(|pair| pair[0] == pair[1]))
    };
    let with_powers = of_top(Algebra::keeping_powers(budget), &structure, None)?.ok().filter(has_power);
    let expansion = of_top(Algebra::idempotent(budget), &structure, None)?;
    Ok(StructureFunction {
        with_powers,
        expansion: expansion.map(|polynomial| Expansion::new(polynomial, &numbers)),
        independent: numbers.ok().filter(|snapshot| snapshot.joints.is_empty()).map(|snapshot| snapshot.marginals),
        structure,
    })
}

fn of_top(
    mut algebra: Algebra,
    structure: &Structure,
    held: Option<(Var, bool)>,
) -> Result<Result<Polynomial, Error>, Stopped> {
    unless_cancelled(algebra.expand(structure, held).map(|mut all| all.swap_remove(structure.root())))
}

/// ψ as a parallel-series or series-parallel arrangement of the minimal sets.
#[derive(Clone, Debug)]
pub struct SetForm {
    pub structure: Structure,
    pub kind: SetKind,
    pub sets: Vec<Vec<Var>>,
    pub expansion: Result<Expansion, Error>,
}

pub fn set_form(system: &System, top: &Top, kind: SetKind, budget: &Budget) -> Result<SetForm, Error> {
    let structure = Structure::for_board(system, top, budget)?;
    if !system.graph().is_monotone(top.formula) {
        return Err(Error::NotApplicable("under not or xor the minimal sets do not determine ψ".into()));
    }
    let sets = listed_sets(system, top, kind, MOST_SETS_ON_BOARD, budget)?;
    let mut algebra = Algebra::idempotent(budget);
    let mut join = |parts: &[Polynomial], all: bool| if all { algebra.and(parts) } else { algebra.or(parts) };
    let events = |set: &[Var]| set.iter().map(|&var| Polynomial::event(var)).collect::<Vec<_>>();
    let each = sets.iter().map(|set| join(&events(set), kind == SetKind::Cut)).collect::<Result<Vec<_>, _>>();
    let polynomial = unless_cancelled(each.and_then(|each| join(&each, kind == SetKind::Path)))?;
    let numbers = numbers(system, &structure, budget)?;
    Ok(SetForm { structure, kind, sets, expansion: polynomial.map(|polynomial| Expansion::new(polynomial, &numbers)) })
}

/// All the minimal sets, the shortest first.
pub(super) fn listed_sets(
    system: &System,
    top: &Top,
    kind: SetKind,
    most: usize,
    budget: &Budget,
) -> Result<Vec<Vec<Var>>, Error> {
    let family = sets::family(system, top, kind, budget)?;
    if family.count() > BigUint::from(most) {
        return Err(too_long(most, if kind == SetKind::Cut { "minimal cut sets" } else { "minimal path sets" }));
    }
    let mut sets = family.heaviest(&vec![0.5; system.events().len()], most, budget)?;
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets.sort_unstable_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    Ok(sets)
}

/// ψ = Y ψ(Y = 1) + (1 − Y) ψ(Y = 0).
#[derive(Clone, Debug)]
pub struct Pivot {
    pub structure: Structure,
    pub event: Var,
    /// What was asked for, if that is not an event of this top.
    pub passed_over: Option<Name>,
    /// ψ with the event failed, then with it working.
    pub branches: [Result<Polynomial, Error>; 2],
    pub numbers: Result<PivotNumbers, Error>,
}

#[derive(Clone, Copy, Debug)]
pub struct PivotNumbers {
    pub event: Probability,
    /// The top's probability given the event failed, then given it working.
    pub given: [Probability; 2],
}

impl PivotNumbers {
    pub fn total(self) -> Probability {
        either(self.event, self.given[0], self.given[1])
    }
}

/// On the `chosen` event; by default on the one that most gates name.
pub fn pivot(system: &System, top: &Top, chosen: Option<&str>, budget: &Budget) -> Result<Pivot, Error> {
    let structure = Structure::for_board(system, top, budget)?;
    let events = structure.events();
    let named = events.iter().find(|(_, node)| Some(&*node.name) == chosen);
    let inputs = || structure.nodes.iter().flat_map(|node| &node.inputs).map(|&input| &structure.nodes[input]);
    let uses =
        |event: &&(Var, &crate::analyses::diagram::Node)| inputs().filter(|input| input.kind == event.1.kind).count();
    let Some(&(event, _)) = named.or_else(|| events.iter().rev().max_by_key(uses)) else {
        return Err(Error::NotApplicable(format!("{} has no event to pivot on", top.name).into()));
    };
    let passed_over = chosen.filter(|_| named.is_none()).map(Name::from);
    let branch = |failed| of_top(Algebra::idempotent(budget), &structure, Some((event, failed)));
    let branches = [branch(true)?, branch(false)?];
    let numbers = unless_cancelled(pivot_numbers(system, top, event, budget))?;
    Ok(Pivot { structure, event, passed_over, branches, numbers })
}

fn pivot_numbers(system: &System, top: &Top, event: Var, budget: &Budget) -> Result<PivotNumbers, Error> {
    // The event is asked for too, since the top may have lost it to a constant.
    let timeline = Timeline::new(system, &[top.formula, system.extend(|graph| graph.var(event))], budget)?;
    let snapshot = timeline.dynamics.snapshot(budget)?;
    let given = |failed| match snapshot.given(event, failed) {
        Some(given) => Ok(timeline.probabilities(&given)[0]),
        None => Err(Error::NotApplicable(format!("{} is only ever in one state", system.event(event).name).into())),
    };
    Ok(PivotNumbers { event: snapshot.marginal(event), given: [given(true)?, given(false)?] })
}
