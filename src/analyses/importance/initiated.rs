//! The measures of a top that has a frequency: those of its probability within a moment.

use super::Importance;
use crate::model::{Hours, Item};
use crate::system::{Error, System};

/// So short that two initiators within it are lost in rounding, and a power of two, so that scaling by it is exact.
const MOMENT: Hours = Hours(1.0 / (1u128 << 70) as f64);

/// Every cut set holds one initiator, so the top's probability is its frequency times the moment.
pub fn importance(
    system: &System,
    measures: impl FnOnce(&System) -> Result<Importance, Error>,
) -> Result<Importance, Error> {
    let mut importance =
        Importance { of_frequency: true, ..measures(&system.exposed_for(MOMENT)).map_err(Error::without_simulation)? };
    for event in &mut importance.events {
        let item = system.model().names.get(&event.name).filter(|item| matches!(item, Item::Component(_)));
        event.frequency = item.and_then(|&item| system.law(item)?.frequency());
        let bounds = event.bounds.as_deref_mut();
        if event.frequency.is_some() {
            event.raw = None;
            bounds.into_iter().for_each(|[.., raw, _]| *raw = None);
        } else {
            event.birnbaum /= MOMENT.0;
            bounds.into_iter().for_each(|[_, birnbaum, ..]| *birnbaum = birnbaum.map(|it| it.times(1.0 / MOMENT.0)));
        }
    }
    Ok(importance)
}
