//! How far a figure moves when each input in turn is halved and doubled.

use rustc_hash::FxHashSet;

use super::input::{Input, Reading, Target, inputs, revalued};
use crate::analysis::{Error, System, Top};
use crate::model::{Name, TimeUnit};
use crate::solver::Budget;

const FACTOR: f64 = 2.0;
const MOST_INPUTS: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Tornado {
    pub target: Target,
    pub reading: Reading,
    /// The currency, and the time that costs are per.
    pub money: Option<(Name, TimeUnit)>,
    /// With every input as written.
    pub base: f64,
    /// The widest first. Inputs with no effect are left out.
    pub swings: Vec<Swing>,
}

#[derive(Clone, Debug)]
pub struct Swing {
    pub input: Input,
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

pub fn tornado(system: &System, target: &Target, budget: &Budget) -> Result<Tornado, Error> {
    let model = system.model();
    let mut varied = inputs(model);
    if let Target::Top(name) = target {
        let top = Top::named(system, name, budget)?;
        if system.groups(&system.support(&[top.formula])).is_empty() {
            let used: FxHashSet<_> = system.leaves(&top.logic).into_iter().collect();
            varied.retain(|input| input.owner().is_none_or(|owner| used.contains(&owner)));
        }
    }
    if varied.len() > MOST_INPUTS {
        return Err(Error::TooLarge(format!(
            "a tornado takes at most {MOST_INPUTS} inputs; see the importance measures"
        )));
    }
    let reading = Reading::of(model);
    let base = target.read(system, reading, budget)?;
    let (count, mut swings) = (varied.len(), Vec::new());
    for (done, input) in varied.into_iter().enumerate() {
        budget.check()?;
        budget.report("varying each input", Some(done as f64 / count as f64));
        let values = [1.0 / FACTOR, FACTOR].map(|factor| input.scaled(model, factor));
        let read = |value| target.read(&*revalued(system, input.set(model, value)?, budget)?, reading, budget);
        let figures = [read(values[0])?, read(values[1])?];
        if figures.iter().any(|figure| (figure - base).abs() > 1e-12 * base.abs()) {
            swings.push(Swing { input, values, figures });
        }
    }
    let money = model.cost.as_ref().map(|cost| (cost.currency.clone(), cost.per));
    let mut tornado = Tornado { target: target.clone(), reading, money, base, swings: Vec::new() };
    let width = |swing: &Swing| tornado.reach(swing).1 - tornado.reach(swing).0;
    swings.sort_by(|left, right| width(right).total_cmp(&width(left)));
    tornado.swings = swings;
    Ok(tornado)
}
