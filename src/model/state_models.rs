//! Written Markov chains and Petri nets.

use std::sync::Arc;

use super::{CostRate, Entry, Rate};

#[derive(Clone, Debug)]
pub struct Chain {
    pub entry: Entry,
    pub states: Vec<State>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug)]
pub struct State {
    pub entry: Entry,
    pub down: bool,
    pub loss: Option<CostRate>,
    /// The probability of starting here; these sum to one.
    pub initial: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub rate: Rate,
}

#[derive(Clone, Debug)]
pub struct PetriNet {
    pub entry: Entry,
    pub places: Vec<Place>,
    pub transitions: Vec<NetTransition>,
    /// Not zero in a marking where the net is down.
    pub down: Arc<dyn MarkingFunction>,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub entry: Entry,
    pub tokens: u32,
}

#[derive(Clone, Debug)]
pub struct NetTransition {
    pub entry: Entry,
    /// Places, each listed once, with the tokens taken.
    pub from: Vec<(usize, u32)>,
    pub to: Vec<(usize, u32)>,
    /// Places that must be empty.
    pub unless: Vec<usize>,
    pub immediate: bool,
    /// The rate per hour, or the weight if immediate. It may be negative or NaN, which the caller must refuse.
    pub intensity: Arc<dyn MarkingFunction>,
}

pub trait MarkingFunction: std::fmt::Debug + Send + Sync {
    fn at(&self, marking: &[u32]) -> f64;
}
