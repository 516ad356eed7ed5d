//! How far a figure moves when each input in turn is halved and doubled.

mod question;
pub mod report;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::watched::{Watched, scaled};
use crate::model::{Input, Item, Model};
use crate::solver::Budget;
use crate::system::{Error, System, Top};

pub use question::{ANALYSIS, TornadoQuestion};

const FACTOR: f64 = 2.0;
const MOST_INPUTS: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Tornado {
    pub watched: Watched,
    /// With every input as written.
    pub base: f64,
    /// The widest first. Inputs with no effect are left out.
    pub swings: Vec<Swing>,
}

#[derive(Clone, Debug)]
pub struct Swing {
    pub input: Input,
    /// The numbers that move with it, itself included.
    pub moves: Vec<String>,
    /// Half and twice the input, or as near as the model allows.
    pub values: [f64; 2],
    pub figures: [f64; 2],
}

impl Tornado {
    /// The lowest and highest figure of a swing. The base lies outside both ends where it is an optimum.
    pub fn reach(&self, swing: &Swing) -> (f64, f64) {
        let [one, other] = swing.figures;
        (one.min(other).min(self.base), one.max(other).max(self.base))
    }
}

pub fn tornado(system: &System, watched: &Watched, budget: &Budget) -> Result<Tornado, Error> {
    let model = system.model();
    let mut varied = model.inputs();
    if let Watched::Top { name, .. } = watched {
        let top = Top::named(system, name, budget)?;
        if system.groups(&system.support(&[top.formula])).is_empty() {
            let used: FxHashSet<_> = system.leaves(&top.logic).into_iter().collect();
            varied.retain(|input| input.component().is_none_or(|owner| used.contains(&Item::Component(owner))));
        }
    }
    if varied.len() > MOST_INPUTS {
        return Err(Error::TooLarge(
            format!("a tornado takes at most {MOST_INPUTS} inputs; see the importance measures").into(),
        ));
    }
    let base = watched.read(system, budget)?;
    let (count, mut swings) = (varied.len(), Vec::new());
    for (done, input) in varied.into_iter().enumerate() {
        budget.check()?;
        budget.report("varying each input", Some(done as f64 / count as f64));
        let [(half, halved), (twice, doubled)] = [1.0 / FACTOR, FACTOR].map(|factor| scaled(model, &input, factor));
        let read = |model| watched.read(&system.changed(model, budget)?, budget);
        let (values, figures) = ([half, twice], [read(halved)?, read(doubled)?]);
        if figures.iter().any(|figure| (figure - base).abs() > 1e-12 * base.abs()) {
            swings.push(Swing { moves: moves(model, &input), input, values, figures });
        }
    }
    let mut tornado = Tornado { watched: watched.clone(), base, swings: Vec::new() };
    let width = |swing: &Swing| tornado.reach(swing).1 - tornado.reach(swing).0;
    swings.sort_by(|left, right| width(right).total_cmp(&width(left)));
    tornado.swings = swings;
    Ok(tornado)
}

/// The members of a common-cause group share their data, and so move together.
fn moves(model: &Model, input: &Input) -> Vec<String> {
    let group =
        input.component().and_then(|index| model.common_causes.iter().find(|group| group.members.contains(&index)));
    match group.zip(input.name.rsplit_once('.')) {
        Some((group, (_, key))) => {
            group.members.iter().map(|&member| format!("{}.{key}", model.components[member].entry.name)).collect()
        }
        None => vec![input.name.clone()],
    }
}
