//! The time that the probabilities of a top's events are for, in words.

use std::fmt;

use super::when;
use crate::document::NumberFormat;
use crate::model::{Item, Law};
use crate::system::{Horizon, System, Top};

/// It reads as the end of a sentence, such as "at 1000 h" or "in the long run".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    /// None where every probability is fixed, so that no time differs from another.
    horizon: Option<Horizon>,
    has_proof_tests: bool,
    has_safety_functions: bool,
    /// An initiator comes at any time, so what it meets is a mean.
    is_mean: bool,
}

impl Timing {
    pub fn of(system: &System, top: &Top) -> Self {
        let leaves = system.free_leaves(&top.logic);
        let is_function = |item: &Item| matches!(item, Item::SafetyFunction(_));
        let is_fixed = |&item: &Item| {
            is_function(&item) || matches!(system.own_law(item), Some(Law::Fixed(_) | Law::Initiator(_) | Law::Unknown))
        };
        Self {
            horizon: (!leaves.iter().all(is_fixed)).then(|| system.horizon()),
            has_proof_tests: leaves.iter().any(|&item| system.law(item).is_some_and(Law::is_proof_tested)),
            has_safety_functions: leaves.iter().any(is_function),
            is_mean: top.is_initiated(system),
        }
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&match self.horizon {
            Some(Horizon::At(end)) if self.is_mean => {
                format!("on average over {}", NumberFormat { digits: 6 }.time(end))
            }
            horizon => horizon.map_or_else(|| "at any one time".into(), when),
        })?;
        if self.has_proof_tests && !self.is_mean && matches!(self.horizon, Some(Horizon::At(_))) {
            formatter.write_str(" (one instant, not the mean over the proof tests)")?;
        }
        if self.has_safety_functions {
            formatter.write_str(", with each safety function at its PFDavg")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::testing::system;

    fn timing(mission: &str, component: &str) -> String {
        let system = system(&format!("{mission}\ncomponents: {{a: {component}, b: 0.1}}\ngates: {{top: a or b}}"));
        Timing::of(&system, &Top::all(&system)[0]).to_string()
    }

    #[test]
    fn the_words_follow_the_laws_and_the_mission() {
        let (mission, repaired) = ("mission_time: 100 h", "{failure_rate: 1e-3/h, mttr: 5 h}");
        assert_eq!(timing("", repaired), "in the long run");
        assert_eq!(timing(mission, repaired), "at 100 h");
        assert_eq!(timing(mission, "0.2"), "at any one time");
        assert!(timing(mission, "{failure_rate: 1e-3/h, test_interval: 30 h}").starts_with("at 100 h (one instant"));
    }
}
