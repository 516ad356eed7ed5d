//! Which members of a common-cause group fail together, and how often.

use statrs::function::factorial::binomial;

use super::{CommonCause, CommonCauseFactors, Law, ProofTested, Rate};

impl CommonCause {
    /// Every set of two or more members that can fail together, smallest first. The checker limits their number.
    pub fn subsets(&self) -> Vec<Vec<usize>> {
        let members = &self.members;
        if matches!(self.factors, CommonCauseFactors::Beta(_)) {
            return vec![members.clone()];
        }
        let subset =
            |mask: usize| (0..members.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| members[bit]).collect();
        let mut subsets: Vec<Vec<usize>> = (0..1 << members.len()).map(subset).collect();
        subsets.retain(|subset| subset.len() > 1 && self.share(subset.len()) > 0.0);
        subsets.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
        subsets
    }

    /// The law of the event that fails exactly one given set of `size` members, if the group splits a rate of `whole`.
    pub fn split_rate(&self, size: usize, whole: &Law) -> Option<Law> {
        let part = |rate: Rate| Rate(rate.0 * self.share(size));
        match *whole {
            _ if self.splits_probability => None,
            Law::Exponential { rate, repair } => Some(Law::Exponential { rate: part(rate), repair }),
            Law::Tested(tested) => Some(Law::Tested(ProofTested { rate: part(tested.rate), ..tested })),
            Law::Unknown | Law::Fixed(_) | Law::Weibull { .. } | Law::Expression(_) => None,
        }
    }

    /// Qk/Q, after NUREG/CR-5485; the alpha factors are for non-staggered testing.
    pub fn share(&self, size: usize) -> f64 {
        let count = self.members.len();
        let sets = binomial(count as u64 - 1, size as u64 - 1);
        let factor = |factors: &[f64]| factors.get(size - 1).copied().unwrap_or(0.0);
        match &self.factors {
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
}
