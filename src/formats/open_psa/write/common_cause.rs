//! Common-cause groups.

use statrs::function::factorial::binomial;

use super::Writer;
use super::formula::join;
use super::xml::Xml;
use crate::formats::open_psa::vocabulary::{FACTOR_MODELS, word};
use crate::model::draft::FactorModel;
use crate::model::{CommonCause, CommonCauseFactors, Diagnostic, Item, Law, Model, ProofTested, Rate};

/// A group of the format splits a probability. One that splits a rate is written out, with each member as a gate.
pub fn splits_rate(model: &Model, group: &CommonCause) -> bool {
    let law = &model.components[group.members[0]].law;
    !group.splits_probability && matches!(law, Law::Exponential { .. } | Law::Tested(_))
}

impl Writer<'_> {
    /// Defines the members too, unless they have no data to split.
    pub(super) fn common_cause(&mut self, group: &CommonCause, name: &str) -> Result<bool, Diagnostic> {
        let first = &self.model.components[group.members[0]];
        if splits_rate(self.model, group) {
            return self.split_rate(group, &first.law).map(|()| true);
        }
        let Some(distribution) = self.law(&first.law, &first.entry) else {
            self.warn(
                group.entry.span,
                format!("common cause \"{}\" is left out: its members have no data", group.entry.name),
            );
            return Ok(false);
        };
        let (model, lowest, factors) = match &group.factors {
            CommonCauseFactors::Beta(beta) => (FactorModel::Beta, group.members.len(), std::slice::from_ref(beta)),
            CommonCauseFactors::MultipleGreekLetter(letters) => (FactorModel::MultipleGreekLetter, 2, &letters[..]),
            CommonCauseFactors::Alpha(alphas) => (FactorModel::Alpha, 1, &alphas[..]),
            CommonCauseFactors::Phi(phis) => (FactorModel::Phi, 1, &phis[..]),
        };
        let members = Xml::new("members", group.members.iter().map(|member| self.reference(Item::Component(*member))));
        let factor = |(factor, level): (&f64, usize)| Xml::new("factor", [Xml::float(*factor)]).set("level", level);
        let factors = Xml::new("factors", factors.iter().zip(lowest..).map(factor));
        let definition = Xml::definition("define-CCF-group", name, &group.entry);
        let definition = definition.set("model", word(&FACTOR_MODELS, model).unwrap_or_default());
        self.groups.push(definition.with([members, Xml::new("distribution", [distribution]), factors]));
        let mut entries = group.members.iter().map(|member| &self.model.components[*member].entry);
        if entries.any(|entry| entry.label.is_some() || entry.source.is_some()) {
            let message = format!("the labels and sources of the members of \"{}\" are left out", group.entry.name);
            self.warn(group.entry.span, message);
        }
        Ok(true)
    }

    fn split_rate(&mut self, group: &CommonCause, whole: &Law) -> Result<(), Diagnostic> {
        let too_large = || {
            Diagnostic::error(
                group.entry.span,
                format!("\"{}\" has too many members to be written out", group.entry.name),
            )
        };
        let subsets = subsets(group).ok_or_else(too_large)?;
        let components = &self.model.components;
        let mut event = |name: String, size: usize| {
            let scaled = |rate: Rate| Rate(rate.0 * share(group, size));
            let law = match *whole {
                Law::Exponential { rate, repair } => Law::Exponential { rate: scaled(rate), repair },
                Law::Tested(tested) => Law::Tested(ProofTested { rate: scaled(tested.rate), ..tested }),
                _ => Law::Unknown,
            };
            let (name, data) = (self.events.fresh(&name), self.law(&law, &group.entry));
            self.data.push(Xml::named("define-basic-event", &name).with(data));
            Xml::named("basic-event", &name)
        };
        let shared: Vec<Xml> = subsets.iter().map(|subset| event(group.entry.name.to_string(), subset.len())).collect();
        let alone: Vec<Xml> =
            group.members.iter().map(|member| event(format!("{}-alone", components[*member].entry.name), 1)).collect();
        for (member, alone) in group.members.iter().zip(alone) {
            let causes = subsets.iter().zip(&shared).filter(|(subset, _)| subset.contains(member));
            let formula = join("or", [alone].into_iter().chain(causes.map(|(_, cause)| cause.clone())));
            let definition = self.definition(Item::Component(*member)).with([formula]);
            self.gates.push(definition);
        }
        Ok(())
    }
}

fn subsets(group: &CommonCause) -> Option<Vec<Vec<usize>>> {
    let members = &group.members;
    if matches!(group.factors, CommonCauseFactors::Beta(_)) {
        return Some(vec![members.clone()]);
    }
    let subset = |mask: usize| (0..members.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| members[bit]).collect();
    let subsets = (members.len() <= 12).then(|| (0..1 << members.len()).map(subset))?;
    Some(subsets.filter(|subset: &Vec<usize>| subset.len() > 1 && share(group, subset.len()) > 0.0).collect())
}

fn share(group: &CommonCause, size: usize) -> f64 {
    let sets = binomial(group.members.len() as u64 - 1, size as u64 - 1);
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
