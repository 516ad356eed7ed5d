//! Substitutions, and what they cannot stand beside.

use super::Checker;
use crate::model::draft::{self, Draft};
use crate::model::{Diagnostic, Item, Substitution, quoted};

impl Checker<'_, '_> {
    pub(super) fn substitution(&mut self, written: &draft::Substitution) -> Substitution {
        let pick = |item| if let Item::Component(position) = item { Some(position) } else { None };
        Substitution {
            entry: written.entry.clone(),
            hypothesis: self.logic(&written.hypothesis),
            source: written.source.iter().filter_map(|event| self.item_of_kind(event, "basic event", pick)).collect(),
            target: self.logic(&written.target),
        }
    }
}

/// These sections read gates without going through a top or an event tree, so they would miss the substitutions.
pub(super) fn refuse_other_readers(draft: &Draft) -> Option<Diagnostic> {
    let first = &draft.substitutions.first()?.entry;
    let sections = [
        ("losses", draft.cost.as_ref().is_some_and(|cost| !cost.losses.is_empty())),
        ("hazards", !draft.hazards.is_empty()),
        ("production", !draft.production.is_empty()),
        ("a search", draft.search.is_some()),
        ("an order of failures", draft.has_order()),
    ];
    let (section, _) = sections.into_iter().find(|(_, is_there)| *is_there)?;
    let message =
        format!("{} is a substitution, which cannot be applied in a model with {section}", quoted(&first.name));
    Some(Diagnostic::error(first.span, message).hint("write its effect into the gates, and remove it"))
}

/// No probability includes a substitution that edits cut sets.
pub(super) fn warn_of_edits(draft: &Draft) -> impl Iterator<Item = Diagnostic> {
    draft.substitutions.iter().filter(|it| !it.source.is_empty()).map(|draft::Substitution { entry, .. }| {
        let message =
            format!("{} acts only on the list of cut sets, and every probability is without it", quoted(&entry.name));
        Diagnostic::warning(entry.span, message).hint("for exact figures, write its effect into the gates")
    })
}
