//! A common-cause group as independent events, one for each set of members that can fail together.

use std::sync::Arc;

use super::laws::ShareOf;
use crate::model::{CommonCause, Law};
use crate::solver::Probability;

/// The law of the event that fails exactly one given set of `size` members, each of which has the law `whole`.
pub fn split(group: &CommonCause, size: usize, whole: &Law) -> Law {
    let share = group.share(size);
    match *whole {
        Law::Unknown => Law::Unknown,
        Law::Fixed(probability) => Law::Fixed(probability.and(Probability::new(share))),
        Law::Exponential { .. } | Law::Tested(_) | Law::Weibull { .. } | Law::Expression(_) => group
            .split_rate(size, whole)
            .unwrap_or_else(|| Law::Expression(Arc::new(ShareOf { whole: whole.clone(), share }))),
    }
}
