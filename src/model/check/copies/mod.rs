//! `copies(n, X)`: the units that it stands for, as definitions of their own.
//!
//! A unit's logic is its template's, with the unit's numbers after each name. So the rest of the checker, and all that
//! comes after it, sees only ordinary components and gates.

mod expansion;
mod groups;
mod structure;

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::expansion::Expansion;
pub(super) use self::structure::Structure;
use super::Checker;
use super::definitions::Definitions;
use super::evaluation::{Evaluation, Range, Wanted};
use crate::model::draft::{self, Copies, Draft, Expression, Formula, without_number};
use crate::model::{Findings, Logic, Model, Name, quoted};

/// Of components and blocks together, in one design.
pub const MAX_UNITS: usize = 10_000;
const COUNT: &str = "the number of copies";
const COUNT_RANGE: Range = Range::Whole(0, MAX_UNITS as u32);

/// What is under any `copies` of a text. A design that does not copy such a thing does not make it real by that.
pub(in crate::model) struct Copied {
    in_baseline: FxHashSet<Name>,
    anywhere: FxHashSet<Name>,
}

impl Copied {
    /// None for a text with no copies.
    pub(super) fn of(draft: &Draft) -> Option<Self> {
        let under_copies = |designs: usize| {
            let designs = || draft.designs().take(designs);
            let structure = Structure::new(
                designs().flat_map(|design| &design.components),
                designs().flat_map(|design| &design.gates),
            );
            structure.copied(draft, designs().flat_map(|design| &design.common_causes))
        };
        let standbys = draft.designs().flat_map(|design| &design.components).filter_map(draft::Component::standby);
        let gates = draft.designs().flat_map(|design| &design.gates).map(|gate| &gate.formula);
        let mut formulas = gates.chain(standbys.map(|standby| &standby.until)).chain(draft.formulas());
        let mut groups = draft.designs().flat_map(|design| &design.common_causes);
        (formulas.any(|formula| formula.copies().next().is_some()) || groups.any(|group| !group.copies.is_empty()))
            .then(|| Self { in_baseline: under_copies(1), anywhere: under_copies(usize::MAX) })
    }
}

/// What copies have made of one design.
#[derive(Default)]
pub(super) struct Units {
    /// The components and blocks that have units, or would have if there were any.
    copied: FxHashSet<Name>,
    /// Those that are used in no other way.
    pub templates: FxHashSet<Name>,
    /// The units that the text does not define itself, by their template, in the order of their numbers.
    pub made: FxHashMap<Name, Vec<Name>>,
    /// The members of each common-cause group; None for a text with no copies.
    pub groups: Option<Vec<Vec<Name>>>,
}

impl Units {
    /// What a name such as `pump[2]` is a unit of, whether or not there are that many.
    pub fn template_of(&self, name: &str) -> Option<&Name> {
        std::iter::successors(without_number(name), |stem| without_number(stem)).find_map(|stem| self.copied.get(stem))
    }
}

impl Model {
    /// The component or block that this is a unit of.
    pub fn template_of(&self, unit: &str) -> Option<&Name> {
        self.origin.design.units.template_of(unit)
    }

    /// Whether the component is used only through copies, however many there are of them now.
    pub fn is_copied(&self, component: usize) -> bool {
        self.origin.design.units.templates.contains(&self.components[component].entry.name)
    }
}

impl<'a> Definitions<'a> {
    /// Adds the units, and takes out the blocks that are only copied. The parameters must have their changes already.
    pub fn make_units(&mut self, draft: &'a Draft, copied: &Copied, is_alternative: bool, findings: &mut Findings) {
        // Whatever is wrong with a number is reported when the design is compiled.
        let mut unreported = Findings::new(&[]);
        let mut checker = Checker::new(draft, self, None, &mut unreported);
        let (parameters, mut evaluation) = (checker.compile_parameters(), Evaluation::default());
        parameters.bind(&[], &mut evaluation);
        let count = |count: &Expression| {
            let wanted = Wanted::NUMBER.within(COUNT_RANGE);
            let number = checker.scope.same_names().number(count, COUNT, wanted, &mut Findings::new(&[]));
            Evaluation::of(&evaluation.slots).get(&number) as usize
        };
        let made = Expansion::new(draft, self, &count, findings).run(copied, is_alternative);
        self.group_counts =
            self.common_causes.iter().flat_map(|group| &group.copies).map(|copies| copies.count.clone()).collect();
        self.common_causes = made.groups.into_iter().map(Cow::Owned).collect();
        let (units, mut components, mut gates) = (made.units, made.components, made.gates);
        for mut component in std::mem::take(&mut self.components) {
            let own = components.remove(&component.entry.name);
            if units.templates.contains(&component.entry.name) {
                // What it stands by for is a template too.
                component.to_mut().remove(crate::model::ComponentKey::Standby);
                component.to_mut().template = Some(true);
            }
            self.components.push(component);
            self.components.extend(own.into_iter().flatten().map(Cow::Owned));
        }
        let mut seen = FxHashSet::default();
        for gate in std::mem::take(&mut self.gates) {
            let own = gates.remove(&gate.entry.name);
            if !units.templates.contains(&gate.entry.name) {
                self.gates.push(gate);
            } else if !seen.insert(gate.entry.name.clone()) {
                findings.error(gate.entry.span, format!("{} is defined twice", quoted(&gate.entry.name)));
            } else {
                self.template_gates.push(gate);
            }
            self.gates.extend(own.into_iter().flatten().map(Cow::Owned));
        }
        self.units = Arc::new(units);
    }
}

impl Checker<'_, '_> {
    /// A list of inputs, with the units in place of each `copies`.
    pub(super) fn inputs(&mut self, written: &[Formula]) -> Vec<Logic> {
        let mut inputs = Vec::with_capacity(written.len());
        for input in written {
            match input {
                Formula::Copies(copies) => inputs.extend(self.units(copies)),
                input => inputs.push(self.logic(input)),
            }
        }
        inputs
    }

    pub(super) fn units(&mut self, copies: &Copies) -> Vec<Logic> {
        let count = self.number_of_copies(&copies.count);
        // Units that could not be made have had their error.
        if copies.units(count).any(|unit| !self.names.contains_key(&unit.name)) && self.findings.has_errors() {
            self.scope.dependencies.is_private = true;
            return Vec::new();
        }
        copies.units(count).filter_map(|unit| self.item(&unit)).map(Logic::Item).collect()
    }

    pub(super) fn number_of_copies(&mut self, count: &Expression) -> usize {
        self.fixed_count(count, COUNT, COUNT_RANGE).unwrap_or(0)
    }

    /// A block of which there are no units is compiled nowhere, and would hide a misspelt name until there are some.
    pub(super) fn check_template_gates(&mut self) {
        let definitions = self.definitions;
        for gate in &definitions.template_gates {
            if self.names.contains_key(&gate.entry.name) {
                self.findings.error(gate.entry.span, format!("{} is defined twice", quoted(&gate.entry.name)));
            }
            for part in gate.formula.parts() {
                if let Formula::Name(name) = part
                    && !definitions.units.templates.contains(&name.name)
                    && !self.names.contains_key(&name.name)
                {
                    self.item(name);
                }
            }
        }
    }
}
