//! A design, and the designs that a model compares.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{
    Chain, Component, CostRate, Dependency, EventTree, Gates, Hazard, Hours, Inspection, Item, LifeData, Lifetime,
    Logic, Namespace, PartsList, PetriNet, Production, Quantity, Replacement, Restriction, SafetyFunction, Search,
    SharedList, Span, Spares, Substitution, TimeUnit,
};

pub type Name = Arc<str>;

/// What every named thing carries.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    pub name: Name,
    pub label: Option<Arc<str>>,
    pub source: Option<Arc<str>>,
    /// Where the name stands in its definition.
    pub span: Span,
}

/// The unchanged model, then each alternative.
#[derive(Clone, Debug)]
pub struct Designs {
    pub list: Vec<Arc<Model>>,
}

impl Designs {
    pub fn baseline(&self) -> &Arc<Model> {
        &self.list[0]
    }

    pub fn named(&self, name: &str) -> Option<&Arc<Model>> {
        self.list.iter().find(|model| &*model.design == name)
    }
}

/// One design, checked. A clone shares its entries.
#[derive(Clone, Debug)]
pub struct Model {
    /// The name of the baseline or the alternative.
    pub design: Name,
    pub title: Option<Arc<str>>,
    pub description: Option<Arc<str>>,
    pub mission_time: Option<Hours>,
    pub time_unit: TimeUnit,
    pub names: Arc<Namespace>,
    pub parameters: SharedList<Parameter>,
    pub components: SharedList<Component>,
    /// The positions of the components that the baseline uses and this design does not.
    pub gone: Arc<BTreeSet<usize>>,
    pub gates: Arc<Gates>,
    /// The items named under `top`, else those in the losses, else the gates and blocks that nothing uses. The last rule
    /// does not apply to a model with event trees and hundreds of gates, nor to a gate that an alternative has replaced.
    pub tops: Vec<Item>,
    pub common_causes: SharedList<CommonCause>,
    pub dependencies: SharedList<Dependency>,
    pub restrictions: SharedList<Restriction>,
    pub substitutions: SharedList<Substitution>,
    pub repair: Option<Repair>,
    pub cost: Option<Cost>,
    pub chains: SharedList<Chain>,
    pub nets: SharedList<PetriNet>,
    pub event_trees: SharedList<EventTree>,
    pub parts_lists: SharedList<PartsList>,
    pub safety_functions: SharedList<SafetyFunction>,
    pub hazards: SharedList<Hazard>,
    pub spares: SharedList<Spares>,
    pub inspections: SharedList<Inspection>,
    pub lifetimes: SharedList<Lifetime>,
    pub production: SharedList<Production>,
    pub replacements: SharedList<Replacement>,
    pub life_data: SharedList<LifeData>,
    pub search: Option<Arc<Search>>,
    pub origin: super::Origin,
}

impl Model {
    /// The written chains, then the nets.
    pub fn state_models(&self) -> impl Iterator<Item = Item> + use<> {
        (0..self.chains.len()).map(Item::Chain).chain((0..self.nets.len()).map(Item::Net))
    }

    /// Whether the component at this position is part of the design: it is no template, and has not been replaced.
    pub fn contains(&self, component: usize) -> bool {
        !self.components[component].is_template && !self.gone.contains(&component)
    }

    pub fn is_template(&self, item: Item) -> bool {
        matches!(item, Item::Component(position) if self.components[position].is_template)
    }

    pub fn entry(&self, item: Item) -> &Entry {
        match item {
            Item::Component(index) => &self.components[index].entry,
            Item::Gate(index) => &self.gates.list[index].entry,
            Item::Chain(index) => &self.chains[index].entry,
            Item::Net(index) => &self.nets[index].entry,
            Item::PartsList(index) => &self.parts_lists[index].entry,
            Item::SafetyFunction(index) => &self.safety_functions[index].entry,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub entry: Entry,
    pub value: Quantity,
    /// The expression as written.
    pub text: Arc<str>,
}

/// No component is in two groups.
#[derive(Clone, Debug)]
pub struct CommonCause {
    pub entry: Entry,
    /// At least two components, all with the same law.
    pub members: Vec<usize>,
    pub factors: CommonCauseFactors,
    /// Open-PSA splits the probability at each instant; a YAML model splits the rate where there is one.
    pub splits_probability: bool,
}

#[derive(Clone, Debug)]
pub enum CommonCauseFactors {
    Beta(f64),
    /// β, γ, …: one fewer than the members.
    MultipleGreekLetter(Vec<f64>),
    /// One for each number of members, from 1.
    Alpha(Vec<f64>),
    Phi(Vec<f64>),
}

#[derive(Clone, Copy, Debug)]
pub struct Repair {
    pub crews: usize,
    /// The cost of one crew.
    pub cost: CostRate,
}

#[derive(Clone, Debug)]
pub struct Cost {
    pub currency: Arc<str>,
    pub per: TimeUnit,
    /// The time that prices are spread over. It is given wherever a component has a price.
    pub life: Option<Hours>,
    /// The interest on prices, per year.
    pub discount_rate: f64,
    /// The first loss whose logic holds applies.
    pub losses: Vec<Loss>,
}

#[derive(Clone, Debug)]
pub struct Loss {
    /// Its name is the logic under `when`, as written.
    pub entry: Entry,
    pub when: Logic,
    pub loss: CostRate,
}
