//! Common-cause groups.

use super::Writer;
use super::formula::join;
use super::xml::Xml;
use crate::formats::open_psa::vocabulary::{FACTOR_MODELS, word};
use crate::model::draft::FactorModel;
use crate::model::{CommonCause, CommonCauseFactors, Diagnostic, Item, Law, Model};

/// A group of the format splits a probability. One that splits a rate is written out, with each member as a gate.
pub fn splits_rate(model: &Model, group: &CommonCause) -> bool {
    group.split_rate(&group.members[..1], model).is_some()
}

impl Writer<'_> {
    /// Defines the members too, unless they have no data to split.
    pub(super) fn common_cause(&mut self, group: &CommonCause, name: &str) -> Result<bool, Diagnostic> {
        let first = &self.model.components[group.members[0]];
        if splits_rate(self.model, group) {
            return self.split_rate(group).map(|()| true);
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

    fn split_rate(&mut self, group: &CommonCause) -> Result<(), Diagnostic> {
        let subsets = group.subsets();
        let (model, components) = (self.model, &self.model.components);
        if let Some(Law::Tested(shared)) = group.split_rate(&group.members, model)
            && !shared.staggered.is_empty()
            && shared.repair.is_some()
        {
            let message = format!(
                "the members of \"{}\" are tested in turn and take time to repair, which Open-PSA cannot express",
                group.entry.name
            );
            let hint = "give them one first_test, or no mttr, to convert the model; its figures will change";
            return Err(Diagnostic::error(group.entry.span, message).hint(hint));
        }
        let mut event = |name: String, members: &[usize]| {
            let data = group.split_rate(members, model).and_then(|law| self.law(&law, &group.entry));
            let name = self.events.fresh(&name);
            self.data.push(Xml::named("define-basic-event", &name).with(data));
            Xml::named("basic-event", &name)
        };
        let shared: Vec<Xml> = subsets.iter().map(|subset| event(group.entry.name.to_string(), subset)).collect();
        let alone: Vec<Xml> = group
            .members
            .iter()
            .map(|member| event(format!("{}-alone", components[*member].entry.name), &[*member]))
            .collect();
        for (member, alone) in group.members.iter().zip(alone) {
            let causes = subsets.iter().zip(&shared).filter(|(subset, _)| subset.contains(member));
            let formula = join("or", [alone].into_iter().chain(causes.map(|(_, cause)| cause.clone())));
            let definition = self.definition(Item::Component(*member)).with([formula]);
            self.gates.push(definition);
        }
        Ok(())
    }
}
