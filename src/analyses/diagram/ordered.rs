//! What the order of failures adds to a structure: which nodes a sequence lights, and each node's probability.

use super::structure::Structure;
use crate::model::Name;
use crate::solver::boolean::{Formula, Var};
use crate::solver::ordered::{Data, Tree, failed_after};
use crate::solver::{Budget, Stopped};
use crate::system::plant::Effort;
use crate::system::{Error, Outlook, System, unless_cancelled};

/// A dynamic module, kept so that failures can be played through it.
#[derive(Clone, Debug)]
pub struct Playable {
    vars: Vec<Var>,
    tree: Tree,
    data: Vec<Data>,
    /// By node.
    names: Vec<Option<Name>>,
}

impl Playable {
    pub fn all_of(system: &System, formulas: &[Formula]) -> Vec<Self> {
        let playable = |vars: Vec<Var>| {
            let module = system.module(&vars);
            let names = module.lives.iter().map(|life| life.name.cloned()).collect();
            Self { vars, data: module.rough_data(), names, tree: module.tree }
        };
        system.by_module(&system.support(formulas)).into_iter().map(playable).collect()
    }

    /// Its events that have failed once these have, in this order.
    pub fn failed_after(&self, events: &[Name]) -> impl Iterator<Item = Var> {
        let nodes = events.iter().filter_map(|event| self.names.iter().position(|name| name.as_ref() == Some(event)));
        let failed = failed_after(&self.tree, &self.data, &nodes.collect::<Vec<_>>());
        self.vars.iter().zip(failed).filter(|(_, failed)| *failed).map(|(var, _)| *var)
    }
}

/// Solves these nodes one by one, since a module's chain is smallest for one event at a time.
pub fn weigh(structure: &mut Structure, nodes: &[usize], system: &System, budget: &Budget) -> Result<(), Error> {
    let budget = budget.for_refinement();
    for &index in nodes {
        match unless_cancelled(Outlook::new(system, &structure.formulas[index..=index], Effort::LIGHT).now(&budget))? {
            Ok(found) => structure.nodes[index].probability = Some(found.figures[0]),
            Err(lack @ Error::Stopped(Stopped::Time)) => return Err(lack),
            Err(lack) => _ = structure.lack.get_or_insert(lack),
        }
    }
    Ok(())
}
