//! Which members of a common-cause group fail together, and how often.

use statrs::function::factorial::binomial;

use super::{CommonCause, CommonCauseFactors, Hours, Law, Model, ProofTested, Rate, Weibull};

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

    /// The law of the event that fails exactly these `members`, if the group splits their rate or their hazard.
    pub fn split_rate(&self, members: &[usize], model: &Model) -> Option<Law> {
        let share = self.share(members.len());
        let part = |rate: Rate| Rate(rate.0 * share);
        match &model.components[members[0]].law {
            _ if self.splits_probability => None,
            &Law::Exponential { rate, repair } => Some(Law::Exponential { rate: part(rate), repair }),
            Law::Tested(tested) => {
                // The test of any one member finds a failure that they share, but a member that is gone is not tested.
                let any_is_left = members.iter().any(|&member| model.contains(member));
                let left = members.iter().filter(|&&member| model.contains(member) || !any_is_left);
                let tests = left.filter_map(|&member| model.components[member].law.tests());
                let mut staggered: Vec<Hours> = tests.map(|tests| tests.first_test).collect();
                staggered.sort_by(|left, right| left.0.total_cmp(&right.0));
                staggered.dedup();
                let first_test = staggered.remove(0);
                Some(Law::Tested(ProofTested { rate: part(tested.rate), first_test, staggered, ..*tested }))
            }
            &Law::Weibull { repair, .. } if share == 0.0 => Some(Law::Exponential { rate: Rate(0.0), repair }),
            Law::Weibull { modes, burn_in, repair } => {
                // A share of the hazard (t/η)^k is the hazard of a longer scale.
                let longer = |mode: &Weibull| Hours((mode.scale.0 * share.powf(-1.0 / mode.shape)).min(f64::MAX));
                let modes = modes.iter().map(|mode| Weibull { scale: longer(mode), ..*mode }).collect();
                Some(Law::Weibull { modes, burn_in: *burn_in, repair: *repair })
            }
            Law::Unknown | Law::Initiator(_) | Law::Fixed(_) | Law::Erlang(_) | Law::Expression(_) => None,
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
