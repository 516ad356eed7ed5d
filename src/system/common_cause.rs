//! A common-cause group as independent events, one for each set of members that can fail together.

use std::sync::Arc;

use super::laws::ShareOf;
use crate::model::{CommonCause, Law, Model};
use crate::solver::Probability;

/// The law of the event that fails exactly these `members` of the group.
pub fn split(model: &Model, group: &CommonCause, members: &[usize]) -> Law {
    let (share, whole) = (group.share(members.len()), &model.components[members[0]].law);
    match *whole {
        Law::Unknown | Law::Initiator(_) => Law::Unknown,
        Law::Fixed(probability) => Law::Fixed(probability.and(Probability::new(share))),
        Law::Exponential { .. } | Law::Erlang(_) | Law::Tested(_) | Law::Weibull { .. } | Law::Expression(_) => group
            .split_rate(members, model)
            .unwrap_or_else(|| Law::Expression(Arc::new(ShareOf { whole: whole.clone(), share }))),
    }
}
