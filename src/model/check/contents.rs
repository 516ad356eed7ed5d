//! What a design contains: which parts an alternative has replaced, and which take a crew for nothing.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::usage::{is_known, reached_from, roots};
use crate::model::{Findings, Item, Model, Name, quoted};

/// What the alternatives are compared with. It is by name, since positions differ between designs.
#[derive(Default)]
pub(super) struct BaselineUse {
    tops: Vec<Name>,
    used: FxHashSet<Name>,
}

impl BaselineUse {
    pub fn of(baseline: &Model) -> Self {
        if baseline.draft().alternatives.is_empty() {
            return Self::default();
        }
        let used = used(baseline, baseline.tops.clone());
        Self {
            tops: baseline.tops.iter().map(|&top| baseline.entry(top).name.clone()).collect(),
            used: baseline.names.iter().filter(|(_, item)| used.contains(item)).map(|(name, _)| name.clone()).collect(),
        }
    }
}

/// All that these tops, the losses and the studies depend on.
fn used(model: &Model, tops: Vec<Item>) -> FxHashSet<Item> {
    let mut roots = roots(model, tops);
    let replaced = model.replacements.iter().map(|study| Item::Component(study.of));
    let subjects = model.lifetimes.iter().map(|lifetime| lifetime.of).chain(replaced);
    roots.extend(subjects.filter(|&subject| is_known(model, subject)));
    reached_from(model, roots)
}

/// Marks the components that are gone from an alternative. A gate that is gone is no top either, though nothing uses it.
pub(super) fn leave_out_replaced(model: &mut Model, baseline: &Arc<BaselineUse>) {
    let used = used(model, baseline.tops.iter().filter_map(|top| model.names.get(top).copied()).collect());
    let is_gone = |item: Item| !used.contains(&item) && baseline.used.contains(&model.entry(item).name);
    let gone = (0..model.components.len()).filter(|&position| is_gone(Item::Component(position))).collect();
    let tops = model.tops.iter().copied().filter(|&top| !is_gone(top)).collect();
    (model.gone, model.tops, model.origin.baseline) = (Arc::new(gone), tops, baseline.clone());
}

/// A component that nothing uses may be real and keep a crew busy, or may be there only to be copied.
pub(super) fn warn_of_idle_crews(model: &Model, findings: &mut Findings) {
    // After an error, such as a misspelt name, it is not known what is used.
    if model.repair.is_none() || findings.has_errors() {
        return;
    }
    let used = used(model, model.tops.clone());
    // With no logic yet, there is no figure for a crew to change.
    if used.is_empty() {
        return;
    }
    for (position, component) in model.components.iter().enumerate() {
        let takes_crew =
            model.contains(position) && component.forced.is_none() && component.law.repair_rate().is_some();
        if takes_crew && !used.contains(&Item::Component(position)) {
            let name = quoted(&component.entry.name);
            let message = format!("no top, loss or study uses {name}, but it still fails and takes a crew");
            let hint = "if it is there only to be copied, add template: true; if it is real, name it under top or in the logic";
            findings.warn_with(component.entry.span, message, hint);
        }
    }
}
