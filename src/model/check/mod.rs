//! From a draft to checked designs.
//!
//! Checking has two stages. Compiling resolves names, logic and units, and leaves a closure for each entry. Evaluating
//! runs those closures on the values of the parameters, and checks ranges. Every change goes through the same two stages,
//! so it obeys the same rules as the text. An entry that a change does not touch skips both, and is shared.

mod changes;
mod common_causes;
mod compiled;
mod components;
mod contents;
mod copies;
mod cost;
mod datum;
mod definitions;
mod design;
mod evaluation;
mod graph;
mod hazards;
mod laws;
mod lineage;
mod logic;
mod maintenance;
mod names;
mod numbers;
mod order;
mod parameters;
mod parts;
mod production;
mod safety_functions;
mod search;
mod separation;
mod settings;
mod slips;
mod state_models;
mod studies;
mod substitutions;
#[cfg(test)]
mod tests;
mod usage;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use compiled::{Evaluator, evaluate_all, evaluator};
use definitions::Definitions;
pub use design::Origin;
use design::{CompiledDesign, check_design};
use evaluation::{Number, Wanted};
use logic::{ChangedGates, FixedCount};
use names::{Index, index};
use numbers::Scope;
use parameters::Parameters;
pub use separation::{Part, Piece};

use super::draft::{self, Draft};
use super::expression::Term;
use super::{Change, Designs, Diagnostic, Findings, Namespace, Settings, Severity, Source, TimeUnit, arrange, quoted};

const MAX_ALTERNATIVES: usize = 200;

/// All that was read from a model's files. It is kept so that a change never has to read them again.
pub(super) struct ModelText {
    draft: Draft,
    sources: Vec<Source>,
    /// What the readers found, and the slips that show in the text alone.
    diagnostics: Vec<Diagnostic>,
    changed_gates: ChangedGates,
    /// None for a text with no copies.
    copied: Option<copies::Copied>,
}

/// The designs, unless there are errors, and all that was found: by the readers, as given in `read`, and by the checker.
pub fn check(
    mut draft: Draft,
    settings: &Settings,
    sources: &[Source],
    mut read: Vec<Diagnostic>,
) -> (Option<Designs>, Vec<Diagnostic>) {
    if draft.is_priced() {
        draft.cost.get_or_insert_default();
    }
    read.extend(slips::repeats(&draft));
    read.extend(draft.chains.iter().filter_map(slips::starts_down));
    read.extend(substitutions::refuse_other_readers(&draft));
    read.extend(substitutions::warn_of_edits(&draft));
    let copied = copies::Copied::of(&draft);
    let text = ModelText {
        copied,
        draft,
        sources: sources.to_vec(),
        diagnostics: read,
        changed_gates: ChangedGates::default(),
    };
    check_designs(&Arc::new(text), settings, None)
}

impl Designs {
    /// The designs of the same text under these settings, in place of the earlier ones. The result and the diagnostics
    /// are those of loading the text with them.
    pub fn with_settings(&self, settings: &Settings) -> (Option<Self>, Vec<Diagnostic>) {
        let earlier = &self.baseline().origin.design;
        check_designs(&earlier.text, settings, Some(earlier))
    }
}

fn check_designs(
    text: &Arc<ModelText>,
    settings: &Settings,
    earlier: Option<&CompiledDesign>,
) -> (Option<Designs>, Vec<Diagnostic>) {
    let (draft, mut findings) = (&text.draft, Findings::new(&text.sources));
    findings.list.clone_from(&text.diagnostics);
    let settings = &settings.spelt_as_in(draft);
    let baseline_name = draft.baseline_name();
    index(draft.alternatives.iter().map(|alternative| &alternative.entry), &mut findings);
    if let Some(twin) = draft.alternatives.iter().find(|alternative| alternative.entry.name == baseline_name) {
        let message = format!("{} is already the name of the unchanged model", quoted(&baseline_name));
        findings.error_with(twin.entry.span, message, "rename the alternative, or set cost.baseline");
    }
    if let Some(extra) = draft.alternatives.get(MAX_ALTERNATIVES) {
        findings.error(extra.entry.span, format!("there are more alternatives than the limit of {MAX_ALTERNATIVES}"));
        return (None, arrange(findings.list));
    }

    let baseline = Arc::new(check_design(text, Vec::new(), settings, earlier, None, &mut findings));
    let mut seen: FxHashSet<_> = findings.list.iter().map(|found| (found.span, found.message.clone())).collect();
    let mut list = vec![baseline.clone()];
    for position in 0..draft.alternatives.len() {
        let (changes, reported) = (vec![Change::Alternative(position)], findings.list.len());
        let Origin { design, baseline, .. } = &baseline.origin;
        let model = check_design(text, changes, settings, Some(design), Some(baseline), &mut findings);
        for found in findings.list.split_off(reported) {
            if seen.insert((found.span, found.message.clone())) {
                findings.push(found.hint(format!("in the alternative {}", quoted(&model.design))));
            }
        }
        list.push(Arc::new(model));
    }
    settings.refuse_unknown_names(draft, &list, &mut findings);
    let sound = findings.list.iter().all(|found| found.severity == Severity::Warning);
    if sound {
        findings.list.extend(slips::hidden_losses(&list, &text.sources));
        findings.list.extend(slips::deviates(&baseline));
        findings.list.extend(settings.misses_of_copies(draft));
    }
    let designs = sound.then_some(Designs { list });
    let left_behind = designs.iter().flat_map(Designs::movements).filter_map(|movement| movement.warning());
    findings.list.extend(left_behind.map(|warning| Diagnostic::warning(None, warning)));
    (designs, draft::name_cells(&draft.cell_maps, arrange(findings.list)))
}

/// Compiles one design.
struct Checker<'a, 's> {
    draft: &'a Draft,
    definitions: &'a Definitions<'a>,
    /// Another design of the same text, whose entries are shared where they are the same.
    earlier: Option<&'a CompiledDesign>,
    findings: &'a mut Findings<'s>,
    names: Arc<Namespace>,
    scope: Scope,
    parameters: Arc<Parameters>,
    /// The value of each parameter and the rate of each parts list, with every deviate at its mean.
    nominal: Arc<[Term]>,
    fixed_counts: Vec<FixedCount>,
}

impl<'a, 's> Checker<'a, 's> {
    fn new(
        draft: &'a Draft,
        definitions: &'a Definitions<'a>,
        earlier: Option<&'a CompiledDesign>,
        findings: &'a mut Findings<'s>,
    ) -> Self {
        let scope = Scope::new(draft.time_unit.unwrap_or(TimeUnit::HOUR));
        let (names, parameters, nominal, fixed_counts) = Default::default();
        Self { draft, definitions, earlier, findings, names, scope, parameters, nominal, fixed_counts }
    }

    /// A checker that knows the names of a finished design, to compile some of its components again.
    fn resuming(
        design: &'a CompiledDesign,
        definitions: &'a Definitions<'a>,
        nominal: Arc<[Term]>,
        findings: &'a mut Findings<'s>,
    ) -> Self {
        Self {
            draft: &design.text.draft,
            definitions,
            earlier: None,
            findings,
            names: design.names.clone(),
            scope: design.scope.same_names(),
            parameters: design.parameters.clone(),
            nominal,
            fixed_counts: Vec::new(),
        }
    }

    fn each<W, T>(&mut self, written: &[W], check: fn(&mut Self, &W) -> T) -> Vec<T> {
        written.iter().map(|entry| check(self, entry)).collect()
    }

    fn number(&mut self, expression: &draft::Expression, key: &'static str, wanted: Wanted) -> Number {
        let mut number = self.scope.number(expression, key, wanted, self.findings);
        if number.bare {
            number.doubt = self.bare_number(expression, key, wanted);
        }
        number
    }

    fn optional(
        &mut self,
        expression: Option<&draft::Expression>,
        key: &'static str,
        wanted: Wanted,
    ) -> Option<Number> {
        expression.map(|expression| self.number(expression, key, wanted))
    }
}
