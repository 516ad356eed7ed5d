//! Markov chains and Petri nets as written.

use super::{Expression, Reference};
use crate::model::Entry;

#[derive(Clone, Debug)]
pub struct Chain {
    pub entry: Entry,
    pub states: Vec<State>,
    /// States with the probability of starting in each. If it is empty, the chain starts in its first state.
    pub initial: Vec<(Reference, Expression)>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug)]
pub struct State {
    pub entry: Entry,
    pub down: bool,
    pub loss: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub from: Reference,
    pub to: Reference,
    pub rate: Expression,
}

#[derive(Clone, Debug)]
pub struct PetriNet {
    pub entry: Entry,
    pub places: Vec<Place>,
    pub transitions: Vec<NetTransition>,
    pub down: Expression,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub entry: Entry,
    pub tokens: Expression,
}

#[derive(Clone, Debug)]
pub struct NetTransition {
    pub entry: Entry,
    /// A place is listed once for each token that is taken from it.
    pub from: Vec<Reference>,
    pub to: Vec<Reference>,
    pub unless: Vec<Reference>,
    pub immediate: bool,
    /// The rate, or the weight if immediate.
    pub intensity: Expression,
}
