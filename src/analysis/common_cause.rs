//! A common-cause group as independent events, one for each set of members that can fail together.

use std::sync::Arc;

use statrs::function::factorial::binomial;

use super::Error;
use super::laws::ShareOf;
use crate::model::{CommonCause, CommonCauseFactors, Law, ProofTested, Rate};
use crate::solver::Probability;

/// A group of n has up to 2^n events.
const MOST_MEMBERS: usize = 12;

/// Every set of two or more members that the group's model lets fail together, smallest first.
pub fn subsets(group: &CommonCause) -> Result<Vec<Vec<usize>>, Error> {
    let members = &group.members;
    if matches!(group.factors, CommonCauseFactors::Beta(_)) {
        return Ok(vec![members.clone()]);
    }
    if members.len() > MOST_MEMBERS {
        let name = &group.entry.name;
        let limit = format!("only a beta factor allows more than {MOST_MEMBERS}");
        return Err(Error::BadModel(format!("common-cause group \"{name}\" has {} members; {limit}", members.len())));
    }
    let subset = |mask: usize| (0..members.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| members[bit]).collect();
    let mut subsets: Vec<Vec<usize>> = (0..1 << members.len()).map(subset).collect();
    subsets.retain(|subset| subset.len() > 1 && share(group, subset.len()) > 0.0);
    subsets.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    Ok(subsets)
}

/// The law of the event that fails exactly one given set of `size` members, each of which has the law `whole`.
pub fn split(group: &CommonCause, size: usize, whole: &Law) -> Law {
    let share = share(group, size);
    match *whole {
        Law::Unknown => Law::Unknown,
        Law::Fixed(probability) => Law::Fixed(probability.and(Probability::new(share))),
        Law::Exponential { rate, repair } if !group.splits_probability => {
            Law::Exponential { rate: Rate(rate.0 * share), repair }
        }
        Law::Tested(tested) if !group.splits_probability => {
            Law::Tested(ProofTested { rate: Rate(tested.rate.0 * share), ..tested })
        }
        _ => Law::Expression(Arc::new(ShareOf(whole.clone(), share))),
    }
}

/// Qk/Q, after NUREG/CR-5485; the alpha factors are for non-staggered testing.
fn share(group: &CommonCause, size: usize) -> f64 {
    let count = group.members.len();
    let sets = binomial(count as u64 - 1, size as u64 - 1);
    let factor = |factors: &[f64]| factors.get(size - 1).copied().unwrap_or(0.0);
    match &group.factors {
        CommonCauseFactors::Beta(beta) if size == 1 => 1.0 - beta,
        CommonCauseFactors::Beta(beta) => *beta,
        CommonCauseFactors::MultipleGreekLetter(letters) if size - 1 > letters.len() => 0.0,
        CommonCauseFactors::MultipleGreekLetter(letters) => {
            letters[..size - 1].iter().product::<f64>() * (1.0 - factor(letters)) / sets
        }
        CommonCauseFactors::Alpha(alphas) => {
            let weighted: f64 = alphas.iter().zip(1..).map(|(alpha, size)| f64::from(size) * alpha).sum();
            size as f64 * factor(alphas) / (sets * weighted)
        }
        CommonCauseFactors::Phi(phis) => factor(phis),
    }
}
