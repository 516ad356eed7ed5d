//! A model as it was written: free of any file's syntax, but with nothing resolved or checked.
//!
//! Readers append to one draft, file after file. A name defined twice, an unknown name, a cycle and a value out of range
//! are left for the checker to find. Where a reader has reported an error it puts `Invalid`, which raises no other.

mod component;
mod decisions;
mod exchange;
mod formula;
mod safety;
mod sheet;
mod state_models;
mod studies;

use std::sync::Arc;

pub use component::*;
pub use decisions::*;
pub use exchange::*;
pub use formula::*;
pub use safety::*;
pub use sheet::*;
pub use state_models::*;
pub use studies::*;

pub use super::expression::{Deviate, Expr, Expression, Operator};
use super::{ComponentKey, Entry, Name, RestrictionKind, Span, TimeUnit};

/// How deep one formula or expression may nest. Readers enforce it, since everything after them recurses.
pub const MAX_NESTING: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub title: Option<Arc<str>>,
    pub description: Option<Arc<str>>,
    pub mission_time: Option<Expression>,
    /// From a file whose format has no mission time. If nothing else gives one, a year is taken, with this warning.
    pub assumed_mission: Option<super::Diagnostic>,
    pub time_unit: Option<TimeUnit>,
    /// Whether the text gives some time a unit, or some rate one that is not the hour. Amounts of money do not count.
    pub has_units_of_time: bool,
    pub tops: Vec<Reference>,
    pub design: Design,
    pub cost: Option<Cost>,
    pub alternatives: Vec<Alternative>,
    pub chains: Vec<Chain>,
    pub nets: Vec<PetriNet>,
    pub event_trees: Vec<EventTree>,
    pub parts_lists: Vec<PartsList>,
    pub safety_functions: Vec<SafetyFunction>,
    pub hazards: Vec<Hazard>,
    pub spares: Vec<Spares>,
    pub inspections: Vec<Inspection>,
    pub lifetimes: Vec<Lifetime>,
    pub production: Vec<Production>,
    pub replacements: Vec<Replacement>,
    pub life_data: Vec<LifeData>,
    pub search: Option<Search>,
    pub sheets: Vec<Arc<SheetReading>>,
    pub cell_maps: Vec<CellMap>,
    pub alignments: Vec<Alignment>,
    pub substitutions: Vec<Substitution>,
    pub consequences: Vec<Consequence>,
    pub remarks: Remarks,
}

impl Draft {
    /// The name of the design that no alternative has changed.
    pub fn baseline_name(&self) -> Name {
        self.cost.as_ref().and_then(|cost| cost.baseline.clone()).unwrap_or_else(|| "baseline".into())
    }

    /// The baseline's entries, then those of each alternative.
    pub fn designs(&self) -> impl Iterator<Item = &Design> + Clone {
        [&self.design].into_iter().chain(self.alternatives.iter().map(|alternative| &alternative.changes))
    }

    /// The gates, components, parameters and common-cause groups of all designs.
    pub fn definition_count(&self) -> usize {
        self.designs()
            .map(|it| it.gates.len() + it.components.len() + it.parameters.len() + it.common_causes.len())
            .sum()
    }

    /// The logic that stands outside the designs.
    pub fn formulas(&self) -> Vec<&Formula> {
        let losses = self.cost.iter().flat_map(|cost| &cost.losses).map(|loss| &loss.when);
        let hazards = self.hazards.iter().map(|hazard| &hazard.when);
        let substitutions = self.substitutions.iter().flat_map(|it| [&it.hypothesis, &it.target]);
        losses
            .chain(self.event_trees.iter().flat_map(EventTree::formulas))
            .chain(hazards)
            .chain(substitutions)
            .collect()
    }

    /// What the tops and the studies name directly.
    pub fn subjects(&self) -> impl Iterator<Item = &Reference> {
        let lifetimes = self.lifetimes.iter().map(|lifetime| &lifetime.of);
        self.tops.iter().chain(lifetimes.chain(self.production.iter().map(|production| &production.of)).flatten())
    }

    /// Whether any design has an ordered gate, a dependency or a restriction.
    pub fn has_order(&self) -> bool {
        let gates = self.designs().flat_map(|design| &design.gates).map(|gate| &gate.formula);
        self.designs().any(|design| !design.dependencies.is_empty() || !design.restrictions.is_empty())
            || gates.chain(self.formulas()).flat_map(Formula::parts).any(|part| matches!(part, Formula::Ordered(_)))
    }

    /// Whether it has amounts of money to add up, so that it needs no cost section to say so.
    pub fn is_priced(&self) -> bool {
        let keys = [ComponentKey::Cost, ComponentKey::Price, ComponentKey::RepairCost];
        let has_costs = |design: &Design| {
            design.components.iter().any(|component| keys.iter().any(|&key| component.get(key).is_some()))
                || design.repair.iter().any(|repair| repair.cost.is_some())
        };
        self.production.iter().any(|production| production.loss.is_some())
            || self.hazards.iter().any(|hazard| hazard.loss.is_some())
            || self.search.is_some() && self.designs().any(has_costs)
    }
}

/// The sections that an alternative may change.
#[derive(Clone, Debug, Default)]
pub struct Design {
    pub parameters: Vec<Parameter>,
    pub components: Vec<Component>,
    pub gates: Vec<Gate>,
    pub common_causes: Vec<CommonCause>,
    pub dependencies: Vec<Dependency>,
    pub restrictions: Vec<Restriction>,
    pub repair: Option<Repair>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub entry: Entry,
    pub changes: Design,
}

/// A name, where it is used.
#[derive(Clone, Debug, PartialEq)]
pub struct Reference {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub entry: Entry,
    pub value: Expression,
}

#[derive(Clone, Debug)]
pub struct Gate {
    pub entry: Entry,
    pub kind: GateKind,
    pub formula: Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GateKind {
    Gate,
    Block,
    /// Its formula is a constant, unless phases set it. It is never a top by default.
    HouseEvent,
    /// Made for a path of an event tree or for a phase, and never a top by default.
    Derived,
}

#[derive(Clone, Debug)]
pub struct Dependency {
    pub entry: Entry,
    pub trigger: Formula,
    /// Names of components, or copies of one.
    pub dependents: Vec<Formula>,
    pub probability: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Restriction {
    pub entry: Entry,
    pub kind: RestrictionKind,
    pub members: Vec<Formula>,
}

/// The members are components, each defined in its own right with the same data.
#[derive(Clone, Debug, PartialEq)]
pub struct CommonCause {
    pub entry: Entry,
    pub members: Vec<Reference>,
    /// Further members: all the components of these units.
    pub copies: Vec<Copies>,
    pub model: FactorModel,
    /// One for beta; from level 2 for multiple Greek letters; from level 1 for alpha and phi.
    pub factors: Vec<Expression>,
    pub splits_probability: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactorModel {
    Beta,
    MultipleGreekLetter,
    Alpha,
    Phi,
}

#[derive(Clone, Debug)]
pub struct Repair {
    pub crews: Expression,
    pub cost: Option<Expression>,
}

#[derive(Clone, Debug, Default)]
pub struct Cost {
    pub currency: Option<Arc<str>>,
    pub per: Option<TimeUnit>,
    pub baseline: Option<Name>,
    pub life: Option<Expression>,
    pub discount_rate: Option<Expression>,
    pub losses: Vec<Loss>,
}

#[derive(Clone, Debug)]
pub struct Loss {
    /// Its name is the logic under `when`, as written.
    pub entry: Entry,
    pub when: Formula,
    pub loss: Expression,
}
