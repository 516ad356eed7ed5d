//! The measures of a sum of outcomes, from those of each.

use indexmap::IndexMap;

use super::{EventImportance, Importance, ranked};
use crate::model::Name;
use crate::system::Error;

/// One outcome's part in a sum.
pub struct Share {
    pub importance: Importance,
    /// What the outcome's own figure is multiplied by, and the product.
    pub factor: f64,
    pub amount: f64,
}

/// Every measure is a sum over the parts, divided by their total. An event that a part lacks does not move it.
pub fn summed(parts: &[Share], of_frequency: bool) -> Result<Importance, Error> {
    let total: f64 = parts.iter().map(|part| part.amount).sum();
    let first = parts.first().filter(|_| total > 0.0).ok_or_else(|| Error::NotApplicable("it never happens".into()))?;
    if parts.iter().any(|part| {
        part.importance.method.is_some() || part.importance.dependent || part.importance.inside_modules.is_some()
    }) {
        return Err(Error::NotApplicable(
            "the measures of events that depend on each other are not summed; take each outcome as the top".into(),
        ));
    }
    if parts.iter().any(|part| part.importance.is_timed && part.importance.basis != first.importance.basis) {
        return Err(Error::NotApplicable(
            "some outcomes are means over the mission, and others are for its end".into(),
        ));
    }
    let mut by_name = IndexMap::<&Name, Vec<Option<&EventImportance>>>::new();
    for (place, part) in parts.iter().enumerate() {
        for event in part.importance.events.iter().filter(|event| event.frequency.is_none()) {
            by_name.entry(&event.name).or_insert_with(|| vec![None; parts.len()])[place] = Some(event);
        }
    }
    let measures = |each: Vec<Option<&EventImportance>>| {
        let own = each.iter().flatten().next().copied()?;
        let sum = |absent: f64, term: &dyn Fn(&EventImportance, &Share) -> Option<f64>| {
            let terms = each
                .iter()
                .zip(parts)
                .map(|(event, part)| event.map_or(Some(absent * part.amount), |it| term(it, part)));
            Some(terms.sum::<Option<f64>>()? / total)
        };
        // The ratios of a part that never happens may be infinite, or missing.
        let weighted = |absent: f64, measure: fn(&EventImportance) -> Option<f64>| {
            sum(absent, &|event, part| if part.amount == 0.0 { Some(0.0) } else { Some(measure(event)? * part.amount) })
        };
        let raised = |event: &EventImportance, part: &Share| match part.amount {
            0.0 => Some(event.birnbaum.max(0.0) * part.factor),
            amount => Some(event.raw? * amount),
        };
        let is_bounded = each.iter().flatten().any(|event| event.least_fussell_vesely.is_some());
        Some(EventImportance {
            birnbaum: total * sum(0.0, &|event, part| Some(event.birnbaum * part.factor))?,
            criticality: weighted(0.0, |event| event.criticality),
            fussell_vesely: weighted(0.0, |event| event.fussell_vesely),
            least_fussell_vesely: weighted(0.0, |it| it.least_fussell_vesely.or(it.fussell_vesely))
                .filter(|_| is_bounded),
            diagnostic: weighted(own.probability.value(), |event| event.diagnostic),
            raw: sum(1.0, &raised),
            rrw: weighted(1.0, |event| Some(event.rrw?.recip())).map(f64::recip),
            ..own.clone()
        })
    };
    Ok(ranked(Importance {
        events: by_name.into_values().filter_map(measures).collect(),
        is_timed: parts.iter().any(|part| part.importance.is_timed),
        held: parts.iter().map(|part| part.importance.held).max().unwrap_or(0),
        fussell_vesely_lack: parts.iter().find_map(|part| part.importance.fussell_vesely_lack.clone()),
        of_frequency,
        ..first.importance.clone()
    }))
}
