//! Alignments. Events choose the phase by its share of the time, so every figure is the weighted sum over the phases.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Reader;
use super::definitions::Found;
use super::event_tree::Library;
use super::expression::finite;
use super::flavours::{Flavour, Setting, Value, with_names};
use super::instructions::Steps;
use super::paths::Walk;
use super::symbols::Kind;
use super::xml::Element;
use crate::model::draft::{
    Alignment, Component, Expr, Expression, Formula, Gate, GateKind, Instruction, Phase, Reference,
};
use crate::model::{ComponentKey, Diagnostic, Entry, Name, Span, quoted};

/// The shares may miss one by this much, and are then scaled.
const TOLERANCE: f64 = 1e-4;

/// A phase, with the logic for being in it and all that it sets.
struct Stay {
    phase: Phase,
    /// Of the time.
    share: f64,
    when: Formula,
    settings: Vec<Setting>,
}

impl<'a> Reader<'a> {
    pub(super) fn alignments(&mut self, found: &Found<'a>, library: &Library<'a>) {
        let mut setters = IndexMap::<(Kind, Name), &str>::new();
        let on_paths = self.draft.remarks.copied.clone();
        for (name, element) in self.index(found.alignments.iter().copied()) {
            let entry = self.entry(element, name.into());
            let Some(stays) = self.stays(element, name, library) else { continue };
            for Setting { kind, of, .. } in stays.iter().flat_map(|stay| &stay.settings) {
                if on_paths.contains(&of.name) || *kind == Kind::Gate && !on_paths.is_empty() {
                    let error = Diagnostic::error(
                        of.span,
                        format!("{} is set here, beside what a path of an event tree sets", quoted(&of.name)),
                    );
                    self.report(error.hint("let one of the two set a house event, and let the logic use that"));
                }
                let first = *setters.entry((*kind, of.name.clone())).or_insert(name);
                if first != name {
                    let error = Diagnostic::error(
                        of.span,
                        format!("{} is set by the alignment \"{first}\" too", quoted(&of.name)),
                    );
                    self.report(error.hint("make one alignment of the two, with a phase for each combination"));
                }
            }
            self.warn_of_other_readings(&entry);
            self.set_numbers(&stays, entry.span);
            self.set_logic(&stays);
            self.draft.alignments.push(Alignment { entry, phases: stays.into_iter().map(|stay| stay.phase).collect() });
        }
    }

    fn warn_of_other_readings(&mut self, entry: &Entry) {
        let design = &self.draft.design;
        let probabilities = design.components.iter().filter_map(|it| it.number(ComponentKey::Probability));
        let mut numbers = design.parameters.iter().map(|it| &it.value).chain(probabilities);
        if numbers.any(|number| number.tree.parts().any(|part| *part == Expr::MissionTime)) {
            let message = "each phase is read at the whole mission time, where SCRAM takes the phase's share of it";
            self.report(Diagnostic::warning(entry.span, message));
        }
        if !self.draft.alignments.is_empty() {
            let warning = Diagnostic::warning(entry.span, "the alignments are taken as independent of each other");
            self.report(warning.hint("if they are two views of one year, keep one of them"));
        }
    }

    fn stays(&mut self, alignment: Element<'a>, name: &str, library: &Library<'a>) -> Option<Vec<Stay>> {
        alignment
            .content()
            .filter(|it| it.tag() != "define-phase")
            .for_each(|other| self.refuse(other, "<define-phase>"));
        let phases = self.index(alignment.children().filter(|it| it.tag() == "define-phase"));
        let stays: Vec<_> = phases.into_iter().map(|(name, element)| self.stay(name, element, library)).collect();
        let mut stays: Vec<Stay> = stays.into_iter().collect::<Option<_>>()?;
        let sum: f64 = stays.iter().map(|stay| stay.share).sum();
        if (sum - 1.0).abs() > TOLERANCE {
            self.error(alignment.span(), format!("the time fractions must sum to 1, but come to {}", sum as f32));
            return None;
        }
        stays.iter_mut().for_each(|stay| stay.share /= sum);
        // The shortest phase is drawn first, so that each event has nearly its phase's own share.
        let mut turns: Vec<&mut Stay> = stays.iter_mut().collect();
        turns.sort_by(|one, other| one.share.total_cmp(&other.share));
        let (last, mut left, mut passed) = (turns.len() - 1, 1.0, Vec::new());
        for (turn, Stay { phase, share, when, .. }) in turns.into_iter().enumerate() {
            let event = Reference { name: format!("{name}.{}", phase.entry.name).into(), span: phase.entry.span };
            if turn < last {
                let (entry, chosen) =
                    (Entry { name: event.name.clone(), ..phase.entry.clone() }, Formula::Name(event.clone()));
                self.draft
                    .design
                    .components
                    .push(Component::new(entry, Some(Expression::number(*share / left, event.span))));
                *when = all_of(passed.iter().cloned().chain([chosen.clone()]).collect());
                (phase.event, left) = (Some(event.name), left - *share);
                passed.push(Formula::Not(Box::new(chosen)));
            } else {
                *when = all_of(passed.clone());
            }
        }
        Some(stays)
    }

    fn stay(&mut self, name: &str, element: Element<'a>, library: &Library<'a>) -> Option<Stay> {
        self.check_form(element);
        let is_share = |text: &str| finite(text).filter(|share| (0.0..=1.0).contains(share));
        let (entry, share) =
            (self.entry(element, name.into()), self.parsed(element, "time-fraction", "a share from 0 to 1", is_share));
        let (mut used, mut steps) = (FxHashSet::default(), Steps::default());
        let mut walk = Walk::new(self, library, &mut used);
        walk.instructions_of(element, element, &mut steps, 0);
        let (mut settings, mut is_plain) = (walk.settings, steps.link.is_none());
        for instruction in steps.instructions {
            match instruction {
                Instruction::SetHouseEvent { event, value } => {
                    settings.push(Setting {
                        kind: Kind::HouseEvent,
                        of: event,
                        value: Value::Logic(Formula::Constant(value)),
                    });
                }
                Instruction::Require(_) | Instruction::Multiply(_) | Instruction::If { .. } => is_plain = false,
            }
        }
        if !is_plain {
            let error = Diagnostic::error(
                element.span(),
                "a phase can only set house events, gates, basic events and parameters",
            );
            self.report(error.hint("set a house event here, outside any <if>, and let the logic use that"));
        }
        Some(Stay { phase: Phase { entry, event: None }, share: share?, when: Formula::Invalid, settings })
    }

    /// A basic event whose data differ in any phase becomes a gate, over one event for each phase.
    fn set_numbers(&mut self, stays: &[Stay], span: Span) {
        let of_numbers =
            |stay: &Stay| stay.settings.iter().filter(|it| matches!(it.value, Value::Number(_))).cloned().collect();
        let settings: Vec<Vec<Setting>> = stays.iter().map(of_numbers).collect();
        let entries: Vec<Entry> = self.draft.design.components.iter().map(|it| it.entry.clone()).collect();
        let factors: Vec<Expression> =
            self.draft.event_trees.iter().flat_map(|tree| tree.expressions()).cloned().collect();
        let mut changed = FxHashSet::default();
        for settings in settings.iter().filter(|settings| !settings.is_empty()) {
            // This only looks, so its copies are thrown away.
            let (mut draft, mut copies) = (self.draft.clone(), Default::default());
            let mut flavour = Flavour::new(&mut draft, &mut copies, settings, None);
            flavour.is_phase = true;
            changed.extend(entries.iter().map(|it| &it.name).filter(|name| flavour.event(name) != **name));
            let moved = factors.iter().find(|factor| flavour.expression(factor) != **factor);
            if let Some(factor) = moved {
                let error = Diagnostic::error(
                    factor.span,
                    "this depends on a parameter that a phase sets, and only basic events can",
                );
                self.report(error.hint("give a basic event this probability, and collect that as a formula"));
            }
            if let Some(name) = flavour.cycle {
                self.error(span, format!("in one of these phases, {} depends on itself", quoted(&name)));
            }
        }
        let entries: Vec<&Entry> = entries.iter().filter(|entry| changed.contains(&entry.name)).collect();
        let mut cases = vec![Vec::new(); entries.len()];
        for (stay, settings) in stays.iter().zip(&settings) {
            let ending = format!("@{}", stay.phase.entry.name);
            let mut flavour = Flavour::new(self.draft, &mut self.copies, settings, Some(&ending));
            flavour.is_phase = true;
            for (entry, cases) in entries.iter().zip(&mut cases) {
                let event = Formula::Name(Reference { name: flavour.event(&entry.name), span: entry.span });
                cases.push(Formula::And(vec![stay.when.clone(), event]));
            }
        }
        let design = &mut self.draft.design;
        design.components.retain(|component| !changed.contains(&component.entry.name));
        design.common_causes.retain(|group| !group.members.iter().any(|member| changed.contains(&member.name)));
        let gate = |(entry, cases): (&Entry, _)| Gate {
            entry: entry.clone(),
            kind: GateKind::Derived,
            formula: Formula::Or(cases),
        };
        design.gates.extend(entries.into_iter().zip(cases).map(gate));
        self.copies.forget_positions();
    }

    /// A gate or a house event that a phase sets gets a case for each phase.
    fn set_logic(&mut self, stays: &[Stay]) {
        let is_logic = |setting: &&Setting| matches!(setting.value, Value::Logic(_));
        let subjects = stays.iter().flat_map(|stay| stay.settings.iter().filter(is_logic));
        for (name, span) in subjects.map(|it| (&it.of.name, it.of.span)).collect::<IndexMap<_, _>>() {
            let Some(gate) = self.draft.design.gates.iter_mut().find(|gate| gate.entry.name == *name) else {
                self.error(span, format!("no house event {}", quoted(name)));
                continue;
            };
            let case = |stay: &Stay| {
                let own = stay.settings.iter().filter(|setting| setting.of.name == *name);
                match own.fold(gate.formula.clone(), |old, new| after_setting(&new.value, name, old)) {
                    Formula::Constant(value) => value.then(|| stay.when.clone()),
                    formula => Some(Formula::And(vec![stay.when.clone(), formula])),
                }
            };
            let mut cases: Vec<Formula> = stays.iter().filter_map(case).collect();
            gate.formula = match cases.len() {
                0 => Formula::Constant(false),
                1 => cases.remove(0),
                _ => Formula::Or(cases),
            };
        }
    }
}

fn all_of(mut formulas: Vec<Formula>) -> Formula {
    match formulas.len() {
        0 => Formula::Constant(true),
        1 => formulas.remove(0),
        _ => Formula::And(formulas),
    }
}

/// A gate's own name in its new formula stands for the old one.
fn after_setting(new: &Value, name: &Name, old: Formula) -> Formula {
    match new {
        Value::Logic(formula) => {
            with_names(formula, &mut |it| if it.name == *name { old.clone() } else { Formula::Name(it.clone()) })
        }
        Value::Number(_) | Value::Numbers(_) => old,
    }
}
