//! Which units a design has, and which of its definitions are only templates for them.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Copied, MAX_UNITS, Structure, Units};
use crate::model::check::definitions::Definitions;
use crate::model::draft::{
    CommonCause, Component, Copies, Draft, Expression, Formula, Gate, KeyValue, Reference, Standby, unit_name,
};
use crate::model::{ComponentKey, Entry, Findings, Name, in_yaml, quoted};

/// How deep copies may stand inside copies.
const MAX_DEPTH: usize = 8;

/// The definitions of the units, each list under its template's name.
pub struct Made {
    pub units: Units,
    pub components: FxHashMap<Name, Vec<Component>>,
    pub gates: FxHashMap<Name, Vec<Gate>>,
    pub groups: Vec<CommonCause>,
}

/// One unit of a copied component or block, or else the plant as a whole.
#[derive(Clone, Default)]
pub struct Scope {
    /// What is copied on the way here, the outermost first.
    pub route: Vec<Name>,
    pub numbers: Vec<usize>,
}

pub struct Expansion<'a, 'f, 's> {
    draft: &'a Draft,
    pub definitions: &'a Definitions<'a>,
    pub structure: Structure<'a>,
    pub count: &'a dyn Fn(&Expression) -> usize,
    findings: &'f mut Findings<'s>,
    under: FxHashMap<Name, Rc<IndexSet<Name>>>,
    /// For each component and gate, its units by their numbers, each with what was copied to make it.
    pub units: FxHashMap<Name, BTreeMap<Vec<usize>, Name>>,
    pub scopes: Vec<Scope>,
    seen: FxHashSet<(Vec<Name>, Vec<usize>)>,
    /// The ways in which each component and gate is copied.
    routes: FxHashMap<Name, Vec<Vec<Name>>>,
    total: usize,
    pub templates: FxHashSet<Name>,
}

impl<'a, 'f, 's> Expansion<'a, 'f, 's> {
    pub fn new(
        draft: &'a Draft,
        definitions: &'a Definitions<'a>,
        count: &'a dyn Fn(&Expression) -> usize,
        findings: &'f mut Findings<'s>,
    ) -> Self {
        let components = definitions.components.iter().map(|component| &**component);
        let structure = Structure::new(components, definitions.gates.iter().map(|gate| &**gate));
        let (under, units, scopes, seen, routes, templates) = Default::default();
        Self { draft, definitions, structure, count, findings, under, units, scopes, seen, routes, total: 0, templates }
    }

    pub fn run(mut self, copied: &Copied, is_alternative: bool) -> Made {
        let (draft, definitions) = (self.draft, self.definitions);
        let own = self.structure.copied(draft, definitions.common_causes.iter().map(|group| &**group));
        // Where the tops are not stated, a block that only another alternative copies may be this design's top.
        let states_tops = !draft.tops.is_empty() || draft.cost.iter().any(|cost| !cost.losses.is_empty());
        let elsewhere = copied.anywhere.iter().filter(|&name| {
            states_tops || self.structure.is_component(name) || is_alternative && copied.in_baseline.contains(name)
        });
        let mut templates: FxHashSet<Name> = own.iter().chain(elsewhere).cloned().collect();
        let entries = definitions.components.iter().filter(|one| !one.is_template()).map(|one| &one.entry);
        let entries: Vec<&Entry> = entries.chain(definitions.gates.iter().map(|gate| &gate.entry)).collect();
        let (real, named_directly) = self.real(&entries, &mut templates);
        self.templates = templates;
        let in_designs = self.structure.copies_in(&real);
        for copies in in_designs.into_iter().chain(draft.formulas().into_iter().flat_map(Formula::copies)) {
            self.copy(copies, &Scope::default());
        }
        // A block of which there are no units may still copy what cannot be.
        let templates = entries.iter().map(|entry| entry.name.clone()).filter(|name| !real.contains(name)).collect();
        self.structure.copies_in(&templates).into_iter().for_each(|copies| _ = self.is_copyable(&copies.of));
        let groups = self.groups(&own);
        named_directly.iter().for_each(|name| self.warn_of_extra_unit(name));
        self.define(own, groups)
    }

    /// What is used other than through copies, and the places where that reaches something that is copied. It takes
    /// those out of `templates`.
    fn real(&self, entries: &[&Entry], templates: &mut FxHashSet<Name>) -> (IndexSet<Name>, Vec<Reference>) {
        let mut real: IndexSet<Name> =
            entries.iter().map(|entry| entry.name.clone()).filter(|name| !templates.contains(name)).collect();
        let formulas = real.iter().flat_map(|name| self.structure.formulas(name)).chain(self.draft.formulas());
        let named = formulas.flat_map(Formula::names).chain(self.draft.subjects());
        let named_directly: Vec<Reference> = named.filter(|name| templates.contains(&name.name)).cloned().collect();
        let mut waiting: Vec<&Name> = named_directly.iter().map(|name| &name.name).collect();
        while let Some(name) = waiting.pop() {
            if templates.remove(name) {
                real.insert(name.clone());
                waiting.extend(self.structure.formulas(name).flat_map(Formula::names).map(|name| &name.name));
            }
        }
        (real, named_directly)
    }

    pub fn under(&mut self, subject: &Name) -> Rc<IndexSet<Name>> {
        self.under.entry(subject.clone()).or_insert_with(|| Rc::new(self.structure.under(subject))).clone()
    }

    /// Makes the units of `copies`, which stands in `outer`. False if they cannot be made.
    pub fn copy(&mut self, copies: &Copies, outer: &Scope) -> bool {
        let subject = &copies.of.name;
        if self.total > MAX_UNITS || !self.is_copyable(&copies.of) {
            return false;
        }
        if outer.route.contains(subject) || outer.route.len() == MAX_DEPTH {
            let fault = match outer.route.contains(subject) {
                true => "is copied inside itself".into(),
                false => format!("is copied deeper inside other copies than the limit of {MAX_DEPTH}"),
            };
            self.findings.error(copies.of.span, format!("{} {fault}", quoted(subject)));
            return false;
        }
        let (parts, route) = (self.under(subject), [&outer.route[..], std::slice::from_ref(subject)].concat());
        if !parts.iter().all(|part| self.has_one_route(part, &route, copies)) {
            return false;
        }
        let inner = self.structure.copies_in(&parts);
        for number in 1..=(self.count)(&copies.count) {
            let scope = Scope { route: route.clone(), numbers: [&outer.numbers[..], &[number]].concat() };
            if !self.seen.insert((scope.route.clone(), scope.numbers.clone())) {
                continue;
            }
            for part in parts.iter() {
                let units = self.units.entry(part.clone()).or_default();
                self.total += usize::from(!units.contains_key(&scope.numbers));
                // A component that is copied by itself and in a block stands by for its partners in the block.
                if part != subject || !units.contains_key(&scope.numbers) {
                    units.insert(scope.numbers.clone(), subject.clone());
                }
            }
            if self.total > MAX_UNITS {
                let message = format!("these copies take the design past the limit of {MAX_UNITS} units");
                self.findings.error_with(copies.count.span, message, "each component and block of each copy counts");
                return false;
            }
            if !inner.iter().all(|copies| self.copy(copies, &scope)) {
                return false;
            }
            self.scopes.push(scope);
        }
        true
    }

    /// Reports a subject that is unknown, or that is or holds something of which there can be only one.
    fn is_copyable(&mut self, subject: &Reference) -> bool {
        let draft = self.draft;
        let others = (draft.chains.iter().map(|chain| (&chain.entry, "a Markov chain")))
            .chain(draft.nets.iter().map(|net| (&net.entry, "a Petri net")))
            .chain(draft.parts_lists.iter().map(|list| (&list.entry, "a parts list")))
            .chain(draft.safety_functions.iter().map(|function| (&function.entry, "a safety function")));
        let parts = self.under(&subject.name);
        for (entry, kind) in others {
            let mut names = parts.iter().flat_map(|part| self.structure.logic(part)).flat_map(Formula::names);
            if let Some(name) =
                names.find(|name| name.name == entry.name).or(Some(subject).filter(|_| subject.name == entry.name))
            {
                let hint = match kind {
                    "a parts list" => {
                        format!("copy a component such as unit: {{failure_rate: {}}}", in_yaml(&name.name))
                    }
                    _ => "if the units share it, name it outside what is copied; else define one for each".into(),
                };
                self.findings.error_with(
                    name.span,
                    format!("{} is {kind}, which cannot be copied", quoted(&name.name)),
                    hint,
                );
                return false;
            }
        }
        if parts.is_empty() && self.definitions.gate(&subject.name).is_some() {
            self.findings
                .error(subject.span, format!("{} is a house event, which cannot be copied", quoted(&subject.name)));
        } else if parts.is_empty() {
            self.findings.unknown("component or block", &subject.name, subject.span, self.structure.names());
        }
        !parts.is_empty()
    }

    /// Reports a part whose numbers would count the units of two different blocks. Copies of a component by itself
    /// name the units that a block makes of it.
    fn has_one_route(&mut self, part: &Name, route: &[Name], copies: &Copies) -> bool {
        let is_component = self.structure.is_component(part);
        let differ =
            |(one, other): &(&Name, &Name)| one != other && !(is_component && (*one == part || *other == part));
        let known = self.routes.entry(part.clone()).or_default();
        if known.iter().any(|other| other == route) {
            return true;
        }
        // The shorter of two routes may be the start of the longer, or its end.
        let mut rivals =
            known.iter().filter(|other| other.iter().rev().zip(route.iter().rev()).any(|pair| differ(&pair)));
        let Some((one, other)) = rivals.find_map(|other| other.iter().zip(route).find(differ)) else {
            known.push(route.to_vec());
            return true;
        };
        let message = format!("{} is copied through both {} and {}", quoted(part), quoted(one), quoted(other));
        let hint = "if the units share it, name it outside what is copied; else give each block components of its own, with like";
        self.findings.error_with(copies.of.span, message, hint);
        false
    }

    fn warn_of_extra_unit(&mut self, Reference { name, span }: &Reference) {
        let Some((numbers, _)) = self.units.get(name).and_then(BTreeMap::first_key_value) else { return };
        let first = unit_name(name, numbers);
        let message = format!("{} is copied, so here it is one more unit beside {first} and the others", quoted(name));
        let hint = format!(
            "for one of the copies, name {first}; for something that they share, take it out of what is copied; for a \
             further unit, define one with a name of its own"
        );
        self.findings.warn_with(*span, message, hint);
    }

    fn define(mut self, copied: FxHashSet<Name>, groups: Vec<CommonCause>) -> Made {
        let (definitions, all) = (self.definitions, std::mem::take(&mut self.units));
        let entries = definitions.components.iter().map(|component| &component.entry);
        let written: FxHashSet<&Name> =
            entries.chain(definitions.gates.iter().map(|gate| &gate.entry)).map(|entry| &entry.name).collect();
        // A name that the text defines itself is that unit.
        let units_of = |template: &Entry| {
            let units = all.get(&template.name).into_iter().flatten().filter(|_| self.total <= MAX_UNITS);
            let unit = |(numbers, subject): (&Vec<usize>, &Name)| {
                let (parts, numbers) = (self.under[subject].clone(), numbers.clone());
                let entry = Entry { name: unit_name(&template.name, &numbers), ..template.clone() };
                (entry, move |formula: &Formula| formula.numbered(&numbers, &|name| parts.contains(name)))
            };
            units.map(unit).filter(|(entry, _)| !written.contains(&entry.name)).collect::<Vec<_>>()
        };
        let (mut components, mut gates) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        let mut made = FxHashMap::<_, Vec<_>>::default();
        for template in &definitions.components {
            for (entry, numbered) in units_of(&template.entry) {
                let mut unit = Component::clone(template);
                let like = Reference { name: template.entry.name.clone(), span: template.entry.span };
                (unit.entry, unit.like, unit.template) = (entry, Some(like), None);
                if let Some(standby) = template.standby() {
                    let standby = Standby { until: numbered(&standby.until), ..standby.clone() };
                    unit.set(ComponentKey::Standby, KeyValue::Standby(standby));
                }
                made.entry(template.entry.name.clone()).or_default().push(unit.entry.name.clone());
                components.entry(template.entry.name.clone()).or_default().push(unit);
            }
        }
        for template in &definitions.gates {
            for (entry, numbered) in units_of(&template.entry) {
                let unit = Gate { entry, kind: template.kind, formula: numbered(&template.formula) };
                gates.entry(template.entry.name.clone()).or_default().push(unit);
            }
        }
        let members = |group: &CommonCause| group.members.iter().map(|member| member.name.clone()).collect();
        let members = Some(groups.iter().map(members).collect());
        Made { units: Units { copied, templates: self.templates, made, groups: members }, components, gates, groups }
    }
}
