//! Where each name is defined, for completion and for going to a definition. It is there even when the text has errors.

use crate::model::draft::{Draft, GateKind};
use crate::model::{Entry, Name, Source, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub name: Name,
    pub kind: DefinitionKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Parameter,
    Component,
    Gate,
    Block,
    CommonCause,
    Dependency,
    Restriction,
    Alternative,
    Chain,
    Net,
    EventTree,
    PartsList,
    SafetyFunction,
    Hazard,
    Spares,
    Inspection,
    Lifetime,
    Production,
    LifeData,
    Replacement,
}

/// Each kind with its section and its noun, in the order of the enum.
const KINDS: [(DefinitionKind, &str, &str); 20] = [
    (DefinitionKind::Parameter, "parameters", "parameter"),
    (DefinitionKind::Component, "components", "component"),
    (DefinitionKind::Gate, "gates", "gate"),
    (DefinitionKind::Block, "blocks", "block"),
    (DefinitionKind::CommonCause, "common_cause", "common-cause group"),
    (DefinitionKind::Dependency, "dependencies", "dependency"),
    (DefinitionKind::Restriction, "restrictions", "restriction"),
    (DefinitionKind::Alternative, "alternatives", "alternative"),
    (DefinitionKind::Chain, "markov", "Markov chain"),
    (DefinitionKind::Net, "petri_nets", "Petri net"),
    (DefinitionKind::EventTree, "event_trees", "event tree"),
    (DefinitionKind::PartsList, "parts_lists", "parts list"),
    (DefinitionKind::SafetyFunction, "safety_functions", "safety function"),
    (DefinitionKind::Hazard, "hazards", "hazard"),
    (DefinitionKind::Spares, "spares", "spares study"),
    (DefinitionKind::Inspection, "inspections", "inspection study"),
    (DefinitionKind::Lifetime, "lifetimes", "lifetime study"),
    (DefinitionKind::Production, "production", "production study"),
    (DefinitionKind::LifeData, "life_data", "life data"),
    (DefinitionKind::Replacement, "replacements", "replacement study"),
];

impl DefinitionKind {
    pub fn noun(self) -> &'static str {
        KINDS[self as usize].2
    }
}

/// The unchanged model's definitions come before those of alternatives.
pub(super) fn of_draft(draft: &Draft) -> Vec<Definition> {
    use DefinitionKind as Kind;
    let mut outline = Vec::new();
    let mut add = |kind, entry: &Entry| outline.push(Definition { name: entry.name.clone(), kind, span: entry.span });
    for design in draft.designs() {
        design.components.iter().for_each(|component| add(Kind::Component, &component.entry));
        for gate in &design.gates {
            add(if gate.kind == GateKind::Block { Kind::Block } else { Kind::Gate }, &gate.entry);
        }
        design.parameters.iter().for_each(|parameter| add(Kind::Parameter, &parameter.entry));
        design.common_causes.iter().for_each(|group| add(Kind::CommonCause, &group.entry));
        design.dependencies.iter().for_each(|dependency| add(Kind::Dependency, &dependency.entry));
        design.restrictions.iter().for_each(|restriction| add(Kind::Restriction, &restriction.entry));
    }
    draft.chains.iter().for_each(|chain| add(Kind::Chain, &chain.entry));
    draft.nets.iter().for_each(|net| add(Kind::Net, &net.entry));
    draft.parts_lists.iter().for_each(|list| add(Kind::PartsList, &list.entry));
    draft.safety_functions.iter().for_each(|function| add(Kind::SafetyFunction, &function.entry));
    draft.event_trees.iter().for_each(|tree| add(Kind::EventTree, &tree.entry));
    draft.hazards.iter().for_each(|hazard| add(Kind::Hazard, &hazard.entry));
    draft.spares.iter().for_each(|spares| add(Kind::Spares, &spares.entry));
    draft.inspections.iter().for_each(|inspection| add(Kind::Inspection, &inspection.entry));
    draft.lifetimes.iter().for_each(|lifetime| add(Kind::Lifetime, &lifetime.entry));
    draft.production.iter().for_each(|study| add(Kind::Production, &study.entry));
    draft.life_data.iter().for_each(|data| add(Kind::LifeData, &data.entry));
    draft.replacements.iter().for_each(|study| add(Kind::Replacement, &study.entry));
    draft.alternatives.iter().for_each(|alternative| add(Kind::Alternative, &alternative.entry));
    outline
}

/// Goes by indentation alone, for YAML that does not parse, as it often does not in the middle of a line.
pub(super) fn of_lines(source: &Source, file: u32) -> Vec<Definition> {
    let (mut outline, mut offset) = (Vec::new(), 0);
    let (mut section, mut entry_indent) = (None, None);
    for line in source.text.split_inclusive('\n') {
        let indent = line.len() - line.trim_start().len();
        if let Some((key, _)) = line.trim_start().split_once(':').filter(|(key, _)| !key.starts_with('#')) {
            if indent == 0 {
                section = KINDS.iter().find(|(_, name, _)| *name == key).map(|(kind, ..)| *kind);
                entry_indent = None;
            } else if let Some(kind) = section.filter(|_| *entry_indent.get_or_insert(indent) == indent) {
                let span = Span { file, start: (offset + indent) as u32, end: (offset + indent + key.len()) as u32 };
                outline.push(Definition { name: key.trim_matches(['"', '\'', ' ']).into(), kind, span });
            }
        }
        offset += line.len();
    }
    outline
}
