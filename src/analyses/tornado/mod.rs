//! How far a figure moves when each input in turn is halved and doubled.

mod question;
pub mod report;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::watched::{Watched, scaled};
use crate::model::{Input, Item, Model, Movement, Name};
use crate::solver::{Budget, Interval};
use crate::system::{Error, System, Top};

pub use question::{ANALYSIS, TornadoQuestion};

const FACTOR: f64 = 2.0;
const MOST_INPUTS: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Tornado {
    pub watched: Watched,
    /// With every input as written.
    pub base: Interval,
    /// The widest first. Inputs with no effect are left out.
    pub swings: Vec<Swing>,
    /// How many inputs are left out because the bounds cannot tell whether they have an effect.
    pub in_doubt: usize,
}

#[derive(Clone, Debug)]
pub struct Swing {
    pub input: Input,
    /// None for a parameter.
    pub movement: Option<Movement>,
    /// The common-cause group whose members are all that moves.
    pub group: Option<Name>,
    /// Half and twice the input, or as near as the model allows.
    pub values: [f64; 2],
    pub figures: [Interval; 2],
}

impl Tornado {
    /// The lowest and highest figure of a swing. The base lies outside both ends where it is an optimum.
    pub fn reach(&self, swing: &Swing) -> (f64, f64) {
        let [one, other, base] = [swing.figures[0], swing.figures[1], self.base].map(|figure| figure.high);
        (one.min(other).min(base), one.max(other).max(base))
    }

    pub fn is_exact(&self) -> bool {
        self.swings.iter().flat_map(|swing| swing.figures).chain([self.base]).all(Interval::is_exact)
    }
}

pub fn tornado(system: &System, watched: &Watched, budget: &Budget) -> Result<Tornado, Error> {
    let model = system.model();
    let mut varied = model.distinct_inputs();
    if let Some(name) = watched.top_name() {
        let top = Top::named(system, name, budget)?;
        if system.groups(&system.support(&[top.formula])).is_empty() {
            let used: FxHashSet<_> = system.leaves(&top.logic).into_iter().collect();
            let is_used = |datum| model.moved_by(datum).into_iter().any(|unit| used.contains(&Item::Component(unit)));
            varied = varied.iter().filter(|input| input.datum.as_ref().is_none_or(is_used)).cloned().collect();
        }
    }
    if varied.len() > MOST_INPUTS {
        return Err(Error::TooLarge(
            format!("a tornado takes at most {MOST_INPUTS} inputs; see the importance measures").into(),
        ));
    }
    let (base, mut in_doubt) = (watched.read(system, budget)?, 0);
    let (count, mut swings) = (varied.len(), Vec::new());
    for (done, input) in varied.into_iter().enumerate() {
        budget.check()?;
        budget.report("varying each input", Some(done as f64 / count as f64));
        let [(half, halved), (twice, doubled)] = [1.0 / FACTOR, FACTOR].map(|factor| scaled(model, &input, factor));
        let read = |model| watched.read(&system.changed(model, budget)?, budget);
        let (values, figures) = ([half, twice], [read(halved)?, read(doubled)?]);
        let distance = |figure: &Interval| (figure.low - base.high).max(base.low - figure.high);
        if figures.iter().any(|figure| distance(figure) > 1e-12 * base.high.abs()) {
            let (movement, group) = (Movement::of(&[(model, Some(&input))]), group(model, &input));
            swings.push(Swing { input, movement, group, values, figures });
        } else if figures.iter().any(|&figure| figure != base && !(figure.is_exact() && base.is_exact())) {
            in_doubt += 1;
        }
    }
    let mut tornado = Tornado { watched: watched.clone(), base, swings: Vec::new(), in_doubt };
    let width = |swing: &Swing| tornado.reach(swing).1 - tornado.reach(swing).0;
    swings.sort_by(|left, right| width(right).total_cmp(&width(left)));
    tornado.swings = swings;
    Ok(tornado)
}

fn group(model: &Model, input: &Input) -> Option<Name> {
    let mut units = model.moved_by(input.datum.as_ref()?);
    units.retain(|&unit| !model.components[unit].is_template);
    let is_all =
        |members: &[usize]| members.len() == units.len() && members.iter().all(|member| units.contains(member));
    model.common_causes.iter().find(|group| is_all(&group.members)).map(|group| group.entry.name.clone())
}
