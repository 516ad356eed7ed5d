//! The measures in a plant whose chain is too large to build: those of its likeliest states, with guaranteed bounds.

use super::terms::union_formulas;
use super::{EventImportance, Importance};
use crate::analyses::Basis;
use crate::solver::{Budget, Interval, Probability};
use crate::system::plant::{Approximation, Effort, Found, Influence, influences};
use crate::system::{Error, Outlook, System, Top, unless_cancelled};

/// Where the top's own bounds are more than so many times apart, no measure says anything.
const MOST_DOUBT: f64 = 10.0;

pub fn importance(
    system: &System,
    top: &Top,
    basis: Basis,
    fussell_vesely: bool,
    budget: &Budget,
) -> Result<Importance, Error> {
    let Found { figures, method } = influences(system, top.formula, basis.is_mission_mean(), budget)?;
    if figures.top.bounds.gap() > MOST_DOUBT {
        return Err(Error::TooLarge(
            "the likeliest states of this plant hold too little of the top's probability".into(),
        ));
    }
    let shares = fussell_vesely.then(|| unless_cancelled(shares_of_unions(system, top, basis, budget))).transpose()?;
    let measures = |(place, event)| {
        let share = shares.iter().flatten().next().map(|shares: &Vec<Approximation>| shares[place]);
        measures(system, event, figures.top, share)
    };
    Ok(Importance {
        events: figures.events.iter().enumerate().map(measures).collect(),
        basis,
        is_timed: true,
        dependent: true,
        held: 0,
        fussell_vesely_lack: shares.and_then(Result::err),
        method: Some(method),
        of_frequency: false,
        inside_modules: system.has_modules(&[top.formula]).then(|| Err(crate::system::only_bounded())),
    })
}

/// Fussell-Vesely, for each event of the top.
fn shares_of_unions(system: &System, top: &Top, basis: Basis, budget: &Budget) -> Result<Vec<Approximation>, Error> {
    let formulas = [vec![top.formula], union_formulas(system, top, budget)?].concat();
    let outlook = Outlook::new(system, &formulas, Effort::FULL).led_by(1);
    let found =
        if basis.is_mission_mean() { outlook.mean(system.horizon(), budget) } else { outlook.now(budget) }?.figures;
    let whole = Interval::from(found[0]);
    let share = |part: Interval| Approximation {
        value: (part.low / whole.low).min(1.0),
        bounds: at_most_one(part.over(whole)),
    };
    Ok(found[1..].iter().map(|&part| share(part.into())).collect())
}

fn measures(
    system: &System,
    event: &Influence,
    top: Approximation,
    fussell_vesely: Option<Approximation>,
) -> EventImportance {
    let Influence { failed, if_failed, if_working, failed_with_top, failed_in_vain, birnbaum, .. } = *event;
    let known = |value: f64| Some(value).filter(|value| !value.is_nan());
    // (Q₁ − Q₀) q is Q₁ q − Q₀ q, whose first term is known far more closely than Q₁ is.
    let critical = failed_with_top.bounds - failed_in_vain.bounds;
    let criticality = Interval {
        low: critical.low / if critical.low < 0.0 { top.bounds.low } else { top.bounds.high },
        high: critical.high / if critical.high < 0.0 { top.bounds.high } else { top.bounds.low },
    };
    let bounds = [
        Some(at_most_one(criticality)),
        Some(if_failed.bounds - if_working.bounds),
        fussell_vesely.map(|share| share.bounds),
        Some(at_most_one(failed_with_top.bounds.over(top.bounds))),
        Some(if_failed.bounds.over(top.bounds)),
        Some(top.bounds.over(if_working.bounds)),
    ];
    let terms = [failed, if_failed, if_working, top].into_iter().chain(fussell_vesely);
    EventImportance {
        least_fussell_vesely: None,
        name: system.event(event.var).name.clone(),
        probability: Probability::new(failed.value),
        frequency: None,
        birnbaum,
        criticality: known(event.failed_and_critical / top.value),
        fussell_vesely: fussell_vesely.and_then(|share| known(share.value)),
        diagnostic: known(failed_with_top.value / top.value),
        raw: known(if_failed.value / top.value),
        rrw: known(top.value / if_working.value),
        bounds: terms.into_iter().any(|term| !term.bounds.is_exact()).then(|| Box::new(bounds)),
        is_family_mean: event.is_family_mean,
    }
}

fn at_most_one(share: Interval) -> Interval {
    Interval { low: share.low.min(1.0), high: share.high.min(1.0) }
}
