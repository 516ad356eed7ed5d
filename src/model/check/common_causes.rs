//! Common-cause groups.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::evaluation::{Evaluation, Wanted, rounded};
use super::{Checker, Evaluator, evaluator};
use crate::model::draft::{self, FactorModel};
use crate::model::expression::Term;
use crate::model::{
    CommonCause, CommonCauseFactors, Component, Diagnostic, Hours, Item, Law, ProofTested, Rate, SharedList, quoted,
};

/// Every subset of such a group is an event of its own.
const MAX_GROUP_WITH_SUBSETS: usize = 16;

pub(super) type CompiledGroup = Compiled<GroupDefinition, Arc<CommonCause>>;

#[derive(Clone, PartialEq)]
pub(super) struct GroupDefinition {
    keys: draft::CommonCause,
    /// The positions of the members that could be resolved.
    members: Vec<usize>,
}

impl Checker<'_, '_> {
    pub(super) fn common_causes(&mut self) -> Vec<Arc<CompiledGroup>> {
        self.definitions.group_counts.iter().for_each(|count| _ = self.number_of_copies(count));
        let mut grouped = FxHashMap::default();
        let groups = self.definitions.common_causes.iter().enumerate().map(|(at, group)| {
            let mut members = Vec::new();
            for member in &group.members {
                let pick = |item| if let Item::Component(position) = item { Some(position) } else { None };
                let Some(position) = self.item_of_kind(member, "component", pick) else { continue };
                match grouped.insert(position, member.span) {
                    None => members.push(position),
                    Some(_) if members.contains(&position) => {
                        let hint = "name each unit once; for another unit, define a component that is like this one";
                        let message = format!("{} stands twice in this group", quoted(&member.name));
                        self.findings.error_with(member.span, message, hint);
                    }
                    Some(other) => {
                        let message = format!("{} is already a member of a common-cause group", quoted(&member.name));
                        self.findings.repeated(message, other, member.span);
                    }
                }
            }
            let earlier = self.earlier.and_then(|earlier| earlier.common_causes.get(at));
            self.compile(
                &GroupDefinition { keys: draft::CommonCause::clone(group), members },
                earlier,
                Self::common_cause,
            )
        });
        groups.collect()
    }

    fn common_cause(&mut self, definition: &GroupDefinition) -> Evaluator<Arc<CommonCause>> {
        let (written, members) = (&definition.keys, definition.members.clone());
        let (entry, model, size) = (written.entry.clone(), written.model, written.members.len());
        let (key, needed, tolerance) = match model {
            FactorModel::Beta => ("beta", 1, None),
            FactorModel::MultipleGreekLetter => ("mgl", size.saturating_sub(1), None),
            // Published alpha factors are rounded, and the formula does not lean on their sum.
            FactorModel::Alpha => ("alpha", size, Some(0.01)),
            FactorModel::Phi => ("phi", size, Some(1e-4)),
        };
        let factors: Vec<_> = written.factors.iter().map(|factor| self.number(factor, key, Wanted::FRACTION)).collect();
        let readable = factors.iter().all(|factor| factor.term != Term::Invalid);
        if readable && size < 2 {
            let error = Diagnostic::error(entry.span, "a common-cause group needs at least two members");
            let copied = written.members.first().and_then(|member| self.definitions.units.template_of(&member.name));
            let hints =
                copied.map(|name| format!("for a cause that its units share, write members: [copies(n, {name})]"));
            self.findings.push(Diagnostic { hints: hints.into_iter().collect(), ..error });
        } else if readable && factors.len() != needed {
            let message = format!("{key} needs {needed} factors for {size} members, but has {}", factors.len());
            self.findings.error(factors.first().map_or(entry.span, |factor| factor.span), message);
        } else if model != FactorModel::Beta && size > MAX_GROUP_WITH_SUBSETS {
            let message =
                format!("{key} takes at most {MAX_GROUP_WITH_SUBSETS} members, since each subset is an event");
            self.findings.error_with(entry.span, message, "a beta factor takes any number");
        }
        let splits_probability = written.splits_probability;
        evaluator(move |evaluation| {
            let shares = evaluation.all(&factors);
            let sum: f64 = shares.iter().sum();
            if shares.len() == needed
                && !evaluation.is_sample()
                && tolerance.is_some_and(|most| (sum - 1.0).abs() > most)
            {
                // SCRAM takes any alpha factors, so files for it have such groups.
                if splits_probability && model == FactorModel::Alpha && sum > 0.0 {
                    let message = format!("the alpha factors come to {}, and are used as shares of that", rounded(sum));
                    evaluation.found.push(Diagnostic::warning(entry.span, message).hint("they should sum to 1"));
                } else {
                    evaluation
                        .fail(entry.span, format!("the {key} factors must sum to 1, but come to {}", rounded(sum)));
                }
            }
            let factors = match model {
                FactorModel::Beta => CommonCauseFactors::Beta(sum),
                FactorModel::MultipleGreekLetter => CommonCauseFactors::MultipleGreekLetter(shares),
                FactorModel::Alpha => CommonCauseFactors::Alpha(shares),
                FactorModel::Phi => CommonCauseFactors::Phi(shares),
            };
            Arc::new(CommonCause { entry: entry.clone(), members: members.clone(), factors, splits_probability })
        })
    }
}

/// The factors describe like units, so members must have one law, though each may have its own first test. In a sample
/// they share the first one's draw.
pub(super) fn share_laws(group: &CommonCause, components: &mut SharedList<Component>, evaluation: &mut Evaluation) {
    let Some((&first, others)) = group.members.split_first() else { return };
    if let Law::Erlang(_) = components[first].law {
        let message = format!(
            "the members of {} have lives in phases, which a common cause cannot split",
            quoted(&group.entry.name)
        );
        let hint = "give them a weibull, or write the cause as the trigger of a dependency";
        return evaluation.found.push(Diagnostic::error(group.entry.span, message).hint(hint));
    }
    for &other in others {
        if components[other].law == components[first].law {
            continue;
        }
        if !evaluation.is_sample() && differ(&components[first].law, &components[other].law) {
            let [one, other] = [first, other].map(|member| quoted(&components[member].entry.name));
            let name = quoted(&group.entry.name);
            let message = format!("the members of {name} must have the same data, but {one} and {other} differ");
            let hint = "define one as like the other, and vary them together through a parameter";
            return evaluation.found.push(Diagnostic::error(group.entry.span, message).hint(hint));
        }
        let mut shared = components[first].law.clone();
        if let (Law::Tested(shared), Some(own)) = (&mut shared, components[other].law.tests()) {
            shared.first_test = if own.first_test == own.interval { shared.interval } else { own.first_test };
        }
        components[other].law = shared;
    }
}

/// Whether two laws differ by more than rounding, which is allowed so that an mttf may match a failure rate.
fn differ(one: &Law, other: &Law) -> bool {
    let figures = |law: &Law| -> Vec<f64> {
        let repair = |repair: &Option<Rate>| repair.map_or(0.0, |rate| rate.0);
        match law {
            Law::Unknown => vec![],
            Law::Initiator(frequency) => vec![frequency.0],
            Law::Fixed(probability) => vec![probability.value(), probability.complement()],
            Law::Exponential { rate, repair: mending } => vec![rate.0, repair(mending)],
            Law::Erlang(life) => vec![life.rate.0, life.phases.into()],
            Law::Tested(ProofTested { rate, interval, repair: mending, coverage, first_test: _, staggered: _ }) => {
                let (share, overhaul) =
                    coverage.map_or((1.0, 0.0), |partial| (partial.share, partial.overhaul_interval.0));
                vec![rate.0, interval.0, repair(mending), share, overhaul]
            }
            Law::Weibull { modes, burn_in, repair: mending } => {
                let modes = modes.iter().flat_map(|mode| [mode.shape, mode.scale.0, mode.location.0]);
                modes.chain([burn_in.0, repair(mending)]).collect()
            }
            Law::Expression(function) => [1.0, 1e2, 1e4, 1e6].map(|time| function.at(Hours(time))).into(),
        }
    };
    let (ours, theirs) = (figures(one), figures(other));
    let same_kind = std::mem::discriminant(one) == std::mem::discriminant(other) && ours.len() == theirs.len();
    let readable = ours.iter().chain(&theirs).all(|figure| !figure.is_nan());
    readable && !(same_kind && ours.iter().zip(&theirs).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs()))
}
