//! A protective layout judged twice: for acting when told to (dependability), and for not acting otherwise (security).

mod question;
mod report;

use num_traits::Zero;

use super::sets::{self, SetKind};
use super::{Timing, probability};
use crate::model::Item;
use crate::solver::{Budget, Probability};
use crate::system::{Error, System, Top, unless_cancelled};

pub use question::{ANALYSIS, SecurityQuestion};

/// A larger top is rated only if it has data on spurious action, since that takes its cut and path sets.
const MOST_RATED: usize = 24;

#[derive(Clone, Debug)]
pub struct Security {
    /// The probability of acting needlessly; None if no component has data for it.
    pub spurious: Option<Result<Probability, Error>>,
    /// The probability of failing to act, where there is `spurious` to set it against.
    pub on_demand: Option<Probability>,
    /// When that demand comes.
    pub timing: Timing,
    /// None for a top that is constant.
    pub rating: Result<Option<Rating>, Error>,
}

/// How many of the components must be sound, whichever they are, to guarantee each quality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rating {
    pub dependability: usize,
    pub security: usize,
    pub components: usize,
}

pub fn security(system: &System, top: &Top, budget: &Budget) -> Result<Security, Error> {
    let model = system.model();
    let timing = Timing::of(system, top);
    let items = system.free_leaves(&top.logic);
    let spurious = |item: Item| if let Item::Component(index) = item { model.components[index].spurious } else { None };
    let has_data = items.iter().any(|&item| spurious(item).is_some());
    if !has_data && items.len() > MOST_RATED {
        let size = format!("it has more than {MOST_RATED} components, and none has data on spurious action");
        return Ok(Security { spurious: None, on_demand: None, timing, rating: Err(Error::TooLarge(size.into())) });
    }
    let layout = Top { formula: system.compile_without_common_causes(&top.logic, budget)?, ..top.clone() };
    let acts = || {
        let (mut idle, mut unknown) = (vec![Probability::ONE; system.events().len()], Vec::new());
        for &item in &items {
            match (system.var(item), spurious(item)) {
                (Some(var), Some(acts)) => idle[var.0 as usize] = !acts,
                _ => unknown.push(model.entry(item).name.clone()),
            }
        }
        if !unknown.is_empty() {
            return Err(Error::NoData(unknown));
        }
        Ok(!system.diagram(layout.formula, budget)?.probability(&idle))
    };
    // One fault fewer than the smallest set can always be borne.
    let needed = |kind| -> Result<_, Error> {
        let smallest =
            sets::family(system, &layout, kind, budget)?.by_order().iter().position(|count| !count.is_zero());
        Ok(smallest.filter(|&order| order > 0).map(|order| items.len() + 1 - order))
    };
    let rating = needed(SetKind::Cut)?.zip(needed(SetKind::Path)?);
    let rating = rating.map(|(dependability, security)| Rating { dependability, security, components: items.len() });
    let on_demand = has_data.then(|| unless_cancelled(probability::exact(system, top.formula, budget))).transpose()?;
    Ok(Security {
        spurious: has_data.then(acts),
        on_demand: on_demand.and_then(Result::ok),
        timing,
        rating: Ok(rating),
    })
}
