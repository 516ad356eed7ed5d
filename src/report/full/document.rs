//! The report for people: where it came from, the results, then the inputs.

use super::{Provenance, absence};
use crate::analysis::survey::{Survey, TopSurvey};
use crate::document::{Block, Cell, Document, NumberFormat, Section};
use crate::report::{cost, event_tree, explain, importance, inputs, markov, sets, studies, time, tops, truth_table};

pub fn document(survey: &Survey, provenance: &Provenance, format: NumberFormat) -> Document {
    let (model, found, limit) = (&survey.model, &survey.studies, survey.request.limit);
    let mut sections = vec![about(survey, provenance)];
    sections.push(Section::new("Warnings", provenance.warnings(survey).into_iter().map(Block::warning).collect()));
    sections.extend(survey.tops.iter().map(headline));
    sections.extend(survey.cost.iter().map(|comparison| Section::new("Cost", cost::blocks(comparison))));
    sections.extend(survey.sweep.iter().map(time::sweep_section));
    sections.extend(found.safety_functions.iter().map(studies::safety_section));
    sections.extend(found.event_trees.iter().map(event_tree::section));
    sections.extend(found.parts_lists.iter().map(|list| studies::parts_section(list, limit)));
    sections.extend(found.lifetimes.iter().map(time::lifetime_section));
    sections.extend(found.spares.iter().map(studies::spares_section));
    sections.extend(found.inspections.iter().map(studies::inspection_section));
    sections.extend(survey.chains.iter().map(|chain| markov::section(chain, limit)));
    sections.extend(survey.tops.iter().flat_map(|top| details(survey, top, format)));
    if survey.request.only.is_empty() {
        sections.push(inputs::section(model, limit, format));
        sections.push(Section::new("Assumptions", inputs::assumptions(model).into_iter().map(Block::text).collect()));
    }
    let unasked = survey.left_out.iter().filter(|left_out| !left_out.expected);
    sections.push(Section::new("Not in this report", unasked.map(|left_out| Block::note(absence(left_out))).collect()));
    sections.retain(|section| !section.blocks.is_empty());
    let title = model.title.as_deref().or(provenance.sources.first().map(|source| &*source.name));
    Document { title: title.unwrap_or_default().into(), sections }
}

fn about(survey: &Survey, provenance: &Provenance) -> Section {
    let model = &survey.model;
    let names: Vec<&str> = provenance.sources.iter().map(|source| &*source.name).collect();
    let mut facts = vec![
        ("Program", Cell::text(concat!("cutset ", env!("CARGO_PKG_VERSION")))),
        ("Model", Cell::text(names.join(", "))),
        ("SHA-256", Cell::text(provenance.hash())),
        ("Design", Cell::Name(model.design.clone())),
    ];
    facts.extend(model.mission_time.map(|time| ("Mission time", time.into())));
    let mut blocks = vec![Block::facts(facts)];
    let changes: Vec<String> = provenance.changes().iter().map(|(name, value)| format!("{name} = {value}")).collect();
    if !changes.is_empty() {
        blocks.push(Block::warning(format!(
            "What-if: these figures are for {}, not the model as written.",
            changes.join(", ")
        )));
    }
    let description = model.description.iter().filter(|_| survey.request.only.is_empty());
    blocks.extend(description.flat_map(|text| text.lines()).filter(|line| !line.trim().is_empty()).map(Block::text));
    Section::new("About", blocks)
}

fn headline(top: &TopSurvey) -> Section {
    let unavailability = top.probability.as_ref().map(|result| result.unavailability);
    let probability = top.probability.iter().flat_map(tops::probability_blocks);
    let security = top.security.iter().flat_map(|security| tops::security_blocks(security, unavailability));
    Section::new(format!("Top {}", top.top.name), probability.chain(security).collect())
}

fn details(survey: &Survey, top: &TopSurvey, format: NumberFormat) -> Vec<Section> {
    let (name, limit) = (&top.top.name, survey.request.limit);
    let titled = |title: &str, blocks| Section::new(format!("{title} of {name}"), blocks);
    let mut sections: Vec<Section> = top.simulation.iter().map(markov::simulation::section).collect();
    sections.extend(top.uncertainty.iter().map(time::uncertainty_section));
    sections.extend(top.structure.iter().map(|structure| explain::diagram_section(structure, limit, format)));
    sections.extend(top.curves.iter().map(time::curve_section));
    let families = [&top.cut_sets, &top.path_sets].into_iter().flatten();
    sections.extend(families.map(|family| titled(sets::title(family.query.kind), sets::blocks(family))));
    sections.extend(top.importance.iter().map(|result| titled("Importance", importance::blocks(result, limit))));
    sections.extend(top.truth_table.iter().map(|table| titled("Truth table", truth_table::blocks(table, format))));
    let implied = top.markov.iter().filter(|chain| survey.chains.iter().all(|written| written.name != chain.name));
    sections.extend(implied.map(|chain| markov::section(chain, limit)));
    let working = top.working.iter().flat_map(|working| explain::working(working, format));
    sections.extend(working.map(|section| Section::new(format!("{name}: {}", section.title), section.blocks)));
    sections
}
