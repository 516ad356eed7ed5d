//! One design: compiled from its definitions, then evaluated to a model.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::common_causes::{CompiledGroup, share_laws};
use super::compiled::{Compiled, Dependencies};
use super::components::CompiledComponent;
use super::contents::{self, BaselineUse};
use super::copies::Units;
use super::definitions::Definitions;
use super::evaluation::{Evaluation, Number, Wanted};
use super::lineage::Lineage;
use super::logic::FixedCount;
use super::numbers::Scope;
use super::parameters::{HeldParameter, Parameters};
use super::{Checker, Evaluator, ModelText, evaluate_all, evaluator, hazards, order, production, usage};
use crate::model::draft::Expression;
use crate::model::expression::Term;
use crate::model::{
    Chain, Change, Cost, Dependency, EventTree, Findings, Gates, Hazard, Hours, Inspection, Item, LifeData, Lifetime,
    Model, Name, Namespace, PartsList, PetriNet, Production, Repair, Replacement, Restriction, SafetyFunction, Search,
    Settings, SharedList, Spares, Substitution,
};

/// A section that alternatives do not change, so that every design has it written alike.
type Section<T> = Arc<Compiled<(), SharedList<T>>>;

/// A design with its names, logic and units resolved. It can be evaluated for any values of its numbers.
pub(super) struct CompiledDesign {
    pub text: Arc<ModelText>,
    /// What makes this design from the text's own entries.
    pub changes: Vec<Change>,
    pub scope: Scope,
    pub names: Arc<Namespace>,
    pub parameters: Arc<Parameters>,
    pub components: Vec<Arc<CompiledComponent>>,
    /// The components after these are basic events that are used and never defined.
    pub defined_components: usize,
    pub common_causes: Vec<Arc<CompiledGroup>>,
    pub gates: Arc<Gates>,
    dependencies: Vec<Evaluator<Dependency>>,
    restrictions: SharedList<Restriction>,
    substitutions: SharedList<Substitution>,
    pub fixed_counts: Vec<FixedCount>,
    pub has_deviates: bool,
    pub units: Arc<Units>,
    /// Worked out when it is first needed.
    lineage: OnceLock<Lineage>,
    uses_mission_time: bool,
    name: Name,
    words: FxHashMap<Name, Expression>,
    mission_time: Option<Number>,
    repair: Option<Evaluator<Repair>>,
    cost: Option<Evaluator<Cost>>,
    parts_lists: Section<PartsList>,
    chains: Section<Chain>,
    nets: Section<PetriNet>,
    event_trees: Section<EventTree>,
    safety_functions: Section<SafetyFunction>,
    hazards: Section<Hazard>,
    spares: Section<Spares>,
    inspections: Section<Inspection>,
    lifetimes: Section<Lifetime>,
    production: Section<Production>,
    replacements: Section<Replacement>,
    life_data: Section<LifeData>,
    search: Option<Evaluator<Search>>,
}

/// What a model was evaluated from.
#[derive(Clone)]
pub struct Origin {
    pub(super) design: Arc<CompiledDesign>,
    pub(super) overrides: Overrides,
    /// The values of the parameters, then the rates of the parts lists, then what is fitted to life data.
    pub(super) slots: Arc<[Term]>,
    pub(super) baseline: Arc<BaselineUse>,
}

/// The numbers that were changed after a design was compiled.
#[derive(Clone, Default)]
pub(super) struct Overrides {
    pub changes: Vec<Change>,
    pub parameters: Vec<HeldParameter>,
    /// By position, in place of the design's own.
    pub components: BTreeMap<usize, Arc<CompiledComponent>>,
}

impl Origin {
    pub(super) fn component(&self, position: usize) -> &Arc<CompiledComponent> {
        self.overrides.components.get(&position).unwrap_or(&self.design.components[position])
    }
}

impl std::fmt::Debug for Origin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Origin").finish_non_exhaustive()
    }
}

/// Checks the text's own entries under `changes`, and then `settings`. What is the same in an `earlier` design of this
/// text is shared with it. An alternative is given what its `baseline` uses.
pub(super) fn check_design(
    text: &Arc<ModelText>,
    mut changes: Vec<Change>,
    settings: &Settings,
    earlier: Option<&CompiledDesign>,
    baseline: Option<&Arc<BaselineUse>>,
    findings: &mut Findings,
) -> Model {
    let mut definitions = Definitions::new(&text.draft, &changes, findings);
    if let Some(copied) = &text.copied {
        // The number of units follows from the parameters, and the other settings may name those units.
        let (no_units, mut unreported) = (Units::default(), Findings::new(&[]));
        let lineage = LazyCell::new(|| Lineage::new(&text.draft, &changes, &no_units));
        let set = settings.resolve(&definitions, &lineage, &mut unreported);
        let of_parameters = changes.iter().chain(&set).filter(|change| matches!(change, Change::Parameter { .. }));
        of_parameters.for_each(|change| definitions.apply(change, &mut unreported));
        definitions.make_units(&text.draft, copied, baseline.is_some(), findings);
    }
    let lineage = LazyCell::new(|| Lineage::new(&text.draft, &changes, &definitions.units));
    let set = settings.resolve(&definitions, &lineage, findings);
    drop(lineage);
    changes.extend(set);
    changes.iter().for_each(|change| definitions.apply(change, findings));

    definitions.name_ordered_gates(&text.draft);
    let mut checker = Checker::new(&text.draft, &definitions, earlier, findings);
    let design = Arc::new(checker.design(text, changes));
    let named_tops = checker.named_tops();

    let mut evaluation = Evaluation::default();
    let mut model = design.evaluate(Overrides::default(), &mut evaluation);
    findings.list.append(&mut evaluation.found);
    model.tops = named_tops.unwrap_or_else(|| usage::default_tops(&model, &definitions));
    match baseline {
        Some(baseline) => contents::leave_out_replaced(&mut model, baseline),
        None => model.origin.baseline = Arc::new(BaselineUse::of(&model)),
    }
    if !findings.has_errors() {
        production::refuse_shared_capacities(&model, findings);
        hazards::refuse_misplaced_initiators(&model, findings);
        order::refuse_misfits(&model, findings);
        order::warn_of_idle_dormancy(&model, &definitions, findings);
    }
    contents::warn_of_idle_crews(&model, findings);
    usage::warn_of_missing_data(&model, &definitions, findings);
    findings.list.extend(usage::missing_mission_time(&model));
    model
}

impl Checker<'_, '_> {
    fn design(&mut self, text: &Arc<ModelText>, changes: Vec<Change>) -> CompiledDesign {
        let (draft, definitions, earlier) = (self.draft, self.definitions, self.earlier);
        let implied = self.define_names();
        self.parameters = Arc::new(self.compile_parameters());
        let mission_time = self.optional(definitions.mission_time.as_deref(), "mission_time", Wanted::POSITIVE_TIME);

        // A new parameter may hide a net's place or a handbook's word, which the record of dependencies does not show.
        let same_words = earlier.filter(|earlier| {
            Arc::ptr_eq(&earlier.scope.parameters, &self.scope.parameters) && earlier.words == definitions.words
        });
        let parts_lists = self.compile(&(), same_words.map(|earlier| &earlier.parts_lists), |checker, ()| {
            let lists = checker.parts_lists(&draft.parts_lists);
            evaluator(move |evaluation| lists(evaluation).into())
        });
        let life_data = self.section(&draft.life_data, same_words.map(|earlier| &earlier.life_data), Self::life_data);
        self.scope.add_derived(&draft.parts_lists, &draft.life_data);
        self.nominal = nominal_slots(&self.parameters, &parts_lists, &life_data, &[]);

        let gates = self.gates();
        self.check_template_gates();
        let components = self.components(implied, &changes);
        let common_causes = self.common_causes();
        let dependencies = definitions.dependencies.iter().map(|written| self.dependency(written)).collect();
        let restrictions = definitions.restrictions.iter().map(|written| Arc::new(self.restriction(written))).collect();
        let substitutions = draft.substitutions.iter().map(|written| Arc::new(self.substitution(written))).collect();
        let repair = definitions.repair.map(|repair| self.repair(repair));
        let cost = draft.cost.as_ref().map(|cost| self.cost(cost));
        let chains = self.section(&draft.chains, earlier.map(|earlier| &earlier.chains), Self::chain);
        let nets = self.section(&draft.nets, same_words.map(|earlier| &earlier.nets), Self::net);
        let event_trees =
            self.section(&draft.event_trees, earlier.map(|earlier| &earlier.event_trees), Self::event_tree);
        let safety_functions = self.section(
            &draft.safety_functions,
            earlier.map(|earlier| &earlier.safety_functions),
            Self::safety_function,
        );
        let hazards = self.section(&draft.hazards, earlier.map(|earlier| &earlier.hazards), Self::hazard);
        let spares = self.section(&draft.spares, earlier.map(|earlier| &earlier.spares), Self::spares);
        let inspections =
            self.section(&draft.inspections, earlier.map(|earlier| &earlier.inspections), Self::inspection);
        let lifetimes = self.section(&draft.lifetimes, earlier.map(|earlier| &earlier.lifetimes), Self::lifetime);
        let production = self.section(&draft.production, earlier.map(|earlier| &earlier.production), Self::production);
        let replacements =
            self.section(&draft.replacements, earlier.map(|earlier| &earlier.replacements), Self::replacement);
        let search = draft.search.as_ref().map(|search| self.search(search, &gates));

        if let Some(span) = self.scope.dependencies.mission_time.filter(|_| mission_time.is_none()) {
            let hint = "give another with --mission-time";
            self.findings.warn_with(span, "no mission time is given, so 8760 h is taken", hint);
        } else {
            self.findings.list.extend(draft.assumed_mission.clone().filter(|_| mission_time.is_none()));
        }
        CompiledDesign {
            text: text.clone(),
            changes,
            scope: self.scope.same_names(),
            uses_mission_time: self.scope.dependencies.mission_time.is_some() || draft.assumed_mission.is_some(),
            has_deviates: self.scope.dependencies.has_deviates,
            lineage: OnceLock::new(),
            units: definitions.units.clone(),
            names: self.names.clone(),
            parameters: self.parameters.clone(),
            components,
            defined_components: definitions.components.len(),
            common_causes,
            gates,
            dependencies,
            restrictions,
            substitutions,
            fixed_counts: std::mem::take(&mut self.fixed_counts),
            name: definitions.name.clone(),
            words: definitions.words.clone(),
            mission_time,
            repair,
            cost,
            parts_lists,
            chains,
            nets,
            event_trees,
            safety_functions,
            hazards,
            spares,
            inspections,
            lifetimes,
            production,
            replacements,
            life_data,
            search,
        }
    }

    fn section<W, T: 'static>(
        &mut self,
        written: &[W],
        earlier: Option<&Section<T>>,
        compile: fn(&mut Self, &W) -> Evaluator<T>,
    ) -> Section<T> {
        self.compile(&(), earlier, |checker, ()| {
            let entries = checker.each(written, compile);
            evaluator(move |evaluation| evaluate_all(&entries, evaluation).into())
        })
    }
}

/// The slots before any sample is drawn. Errors are left for the design's own evaluation to report.
fn nominal_slots(
    parameters: &Parameters,
    parts_lists: &Section<PartsList>,
    life_data: &Section<LifeData>,
    held: &[HeldParameter],
) -> Arc<[Term]> {
    let mut evaluation = Evaluation::default();
    parameters.bind(held, &mut evaluation);
    let parts_lists = parts_lists.value(&mut evaluation);
    evaluation.add_parts_lists(&parts_lists);
    let life_data = life_data.value(&mut evaluation);
    evaluation.add_life_data(&life_data);
    evaluation.slots.into()
}

impl CompiledDesign {
    pub fn nominal_slots(&self, held: &[HeldParameter]) -> Arc<[Term]> {
        nominal_slots(&self.parameters, &self.parts_lists, &self.life_data, held)
    }

    /// What was looked up for the item. Items that are no components share the record of their section.
    pub fn dependencies_of(&self, item: Item) -> Vec<&Dependencies> {
        match item {
            Item::Component(position) => vec![&self.components[position].dependencies],
            Item::Gate(_) => Vec::new(),
            Item::Chain(_) => vec![&self.chains.dependencies],
            Item::Net(_) => vec![&self.nets.dependencies],
            Item::PartsList(_) => vec![&self.parts_lists.dependencies],
            Item::SafetyFunction(_) => vec![&self.safety_functions.dependencies, &self.parts_lists.dependencies],
        }
    }

    /// The sections whose numbers other expressions can name.
    pub fn dependencies_of_derived(&self) -> [&Dependencies; 2] {
        [&self.parts_lists.dependencies, &self.life_data.dependencies]
    }

    pub fn dependencies_of_studies(&self) -> Vec<&Dependencies> {
        vec![
            &self.event_trees.dependencies,
            &self.hazards.dependencies,
            &self.spares.dependencies,
            &self.inspections.dependencies,
            &self.lifetimes.dependencies,
            &self.production.dependencies,
            &self.replacements.dependencies,
        ]
    }

    /// Whether these parameters would give another logic.
    pub fn has_other_counts(&self, held: &[HeldParameter]) -> bool {
        let slots = LazyCell::new(|| self.nominal_slots(held));
        self.fixed_counts.iter().any(|fixed| Evaluation::of(&slots).get(&fixed.number) != fixed.value)
    }

    pub fn lineage(&self) -> &Lineage {
        self.lineage.get_or_init(|| Lineage::new(&self.text.draft, &self.changes, &self.units))
    }

    /// The model, but for its tops and what it contains. A sample draws its deviates in this order, so the order fixes what a seed gives.
    pub fn evaluate(self: &Arc<Self>, overrides: Overrides, evaluation: &mut Evaluation) -> Model {
        self.parameters.bind(&overrides.parameters, evaluation);
        let assumed_mission = self.uses_mission_time.then_some(Hours::YEAR);
        evaluation.mission_time = evaluation.maybe(&self.mission_time).map(Hours).or(assumed_mission);
        let parameters = self.parameters.values(&overrides.parameters, evaluation);
        let parts_lists = self.parts_lists.value(evaluation);
        evaluation.add_parts_lists(&parts_lists);
        let life_data = self.life_data.value(evaluation);
        evaluation.add_life_data(&life_data);
        let origin =
            Origin { design: self.clone(), overrides, slots: evaluation.slots[..].into(), baseline: Arc::default() };
        let mut components = (0..self.components.len()).map(|at| origin.component(at).value(evaluation)).collect();
        let common_causes: SharedList<_> = self.common_causes.iter().map(|group| group.value(evaluation)).collect();
        common_causes.iter().for_each(|group| share_laws(group, &mut components, evaluation));
        Model {
            design: self.name.clone(),
            title: self.text.draft.title.clone(),
            description: self.text.draft.description.clone(),
            mission_time: evaluation.mission_time,
            time_unit: self.scope.time_unit,
            names: self.names.clone(),
            parameters,
            components,
            gone: Arc::default(),
            gates: self.gates.clone(),
            tops: Vec::new(),
            common_causes,
            repair: self.repair.as_ref().map(|repair| repair(evaluation)),
            cost: self.cost.as_ref().map(|cost| cost(evaluation)),
            chains: self.chains.value(evaluation),
            nets: self.nets.value(evaluation),
            event_trees: self.event_trees.value(evaluation),
            parts_lists,
            safety_functions: self.safety_functions.value(evaluation),
            hazards: self.hazards.value(evaluation),
            spares: self.spares.value(evaluation),
            inspections: self.inspections.value(evaluation),
            lifetimes: self.lifetimes.value(evaluation),
            production: self.production.value(evaluation),
            replacements: self.replacements.value(evaluation),
            life_data,
            search: self.search.as_ref().map(|search| Arc::new(search(evaluation))),
            dependencies: evaluate_all(&self.dependencies, evaluation).into(),
            restrictions: self.restrictions.clone(),
            substitutions: self.substitutions.clone(),
            origin,
        }
    }
}
