//! Hazards, and the places where an initiator may stand.

use super::evaluation::{Range, Wanted};
use super::{Checker, Evaluator, evaluator, usage};
use crate::model::{Entry, Findings, Hazard, Item, Logic, Model, Money, Rate, draft, quoted};

impl Checker<'_, '_> {
    pub(super) fn hazard(&mut self, written: &draft::Hazard) -> Evaluator<Hazard> {
        let (entry, when) = (written.entry.clone(), self.logic(&written.when));
        let pick = |item| if let Item::SafetyFunction(position) = item { Some(position) } else { None };
        let protected_by = written.protected_by.as_ref().and_then(|by| self.item_of_kind(by, "safety function", pick));
        let tolerable = self.number(&written.tolerable, "tolerable", Wanted::RATE.within(Range::Positive));
        let loss = self.optional(written.loss.as_ref(), "loss", Wanted::AMOUNT);
        evaluator(move |evaluation| Hazard {
            entry: entry.clone(),
            when: when.clone(),
            tolerable: Rate(evaluation.get(&tolerable)),
            protected_by,
            loss: evaluation.maybe(&loss).map(Money),
        })
    }
}

/// Reports logic that has a frequency where a state is needed, and the other way round. The model is otherwise sound.
pub(super) fn refuse_misplaced_initiators(model: &Model, findings: &mut Findings) {
    let trees = model.event_trees.iter().filter_map(|tree| Some((&tree.entry, tree.initiator.as_ref()?)));
    for (entry, logic) in model.hazards.iter().map(|hazard| (&hazard.entry, &hazard.when)).chain(trees) {
        if !model.is_initiated(logic) {
            let message = format!("the logic of {} holds no initiator, so it has no frequency", quoted(&entry.name));
            findings.error_with(entry.span, message, "give each cause a frequency, as in surge: {frequency: 0.1/year}");
        }
    }
    for (hazard, function) in
        model.hazards.iter().filter_map(|it| Some((it, &model.safety_functions[it.protected_by?])))
    {
        if let Some(part) = function.certificates.iter().find(|certificate| certificate.pfd.is_none()) {
            let [function, part] = [&function.entry, &part.entry].map(|entry| quoted(&entry.name));
            findings.error(
                hazard.entry.span,
                format!("{function} has no PFDavg to protect it with, since {part} has no pfd"),
            );
        }
    }
    if !model.has_initiators() {
        return;
    }
    let mut refuse = |entry: &Entry, logic: &Logic, what: &str, hint: &str| {
        if let Some(&(initiator, _)) = model.initiators(logic).first() {
            let name = quoted(&model.entry(initiator).name);
            findings.error_with(entry.span, format!("{name} is an initiator and has no state, so {what}"), hint);
        }
    };
    let as_a_part = "for something that fails and stays down, give a failure_rate and an mttr";
    for loss in model.cost.iter().flat_map(|cost| &cost.losses) {
        refuse(&loss.entry, &loss.when, "no loss per time can follow it", "write a hazard with a loss for each time");
    }
    for tree in model.event_trees.iter().filter(|tree| tree.initiator.is_none()) {
        let all = Logic::Or(tree.conditions().into_iter().cloned().collect());
        refuse(&tree.entry, &all, "this tree cannot ask about it", "name it as the tree's frequency");
    }
    for (group, &member) in model.common_causes.iter().flat_map(|group| group.members.first().map(|it| (group, it))) {
        let hint = "write what the causes have in common as an initiator of its own";
        refuse(&group.entry, &Logic::Item(Item::Component(member)), "it cannot share a common cause", hint);
    }
    for (entry, standby) in model.components.iter().filter_map(|it| Some((&it.entry, it.standby.as_ref()?))) {
        refuse(entry, &standby.until, "nothing can stand by for it", as_a_part);
    }
    let production = model.production.iter().map(|study| (&study.entry, study.of));
    let studies = production.chain(model.lifetimes.iter().map(|study| (&study.entry, study.of)));
    for (entry, subject) in studies.filter(|&(_, subject)| usage::is_known(model, subject)) {
        refuse(entry, &Logic::Item(subject), "this study cannot depend on it", as_a_part);
    }
}
