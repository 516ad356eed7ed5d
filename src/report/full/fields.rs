//! The JSON report, whose fields are a fixed interface.

use super::Provenance;
use crate::analysis::survey::{Survey, TopSurvey, Topic};
use crate::document::json::{self, Json, json};
use crate::report::{cost, event_tree, explain, importance, inputs, markov, sets, studies, time, tops, truth_table};

/// Of the report's fields; it rises only if one changes its meaning.
const VERSION: u32 = 1;

pub fn json(survey: &Survey, provenance: &Provenance) -> Json {
    let (model, found, limit) = (&survey.model, &survey.studies, survey.request.limit);
    let left_out =
        survey.left_out.iter().map(|left_out| json!({ "what": left_out.what, "why": left_out.why.to_string() }));
    let mut report = json!({
        "version": VERSION,
        "program": concat!("cutset ", env!("CARGO_PKG_VERSION")),
        "model_sha256": provenance.hash(),
        "title": model.title,
        "alternative": model.design,
        "set": json::object(provenance.changes().into_iter().map(|(name, value)| (name, value.into()))),
        "mission_time": json::number(model.mission_time.map(|time| time.0)),
        "warnings": provenance.warnings(survey),
        "left_out": left_out.collect::<Vec<_>>(),
        "parameters": inputs::parameters_json(model),
        "tops": json::object(survey.tops.iter().map(|found| (&found.top.name, top(survey, found)))),
    });
    let sections = [
        ("markov", json::object(survey.chains.iter().map(|chain| (&chain.name, markov::json(chain, limit))))),
        ("cost", survey.cost.as_ref().map(cost::json).into()),
        ("sweep", survey.sweep.as_ref().map(time::sweep_json).into()),
        ("event_trees", json::object(found.event_trees.iter().map(|tree| (&tree.name, event_tree::json(tree))))),
        (
            "parts_lists",
            json::object(found.parts_lists.iter().map(|list| (&list.name, studies::parts_json(list, limit)))),
        ),
        (
            "safety_functions",
            json::object(
                found.safety_functions.iter().map(|function| (&function.name, studies::safety_json(function))),
            ),
        ),
        ("spares", json::object(found.spares.iter().map(|spares| (&spares.name, studies::spares_json(spares))))),
        (
            "inspections",
            json::object(found.inspections.iter().map(|study| (&study.name, studies::inspection_json(study)))),
        ),
        ("lifetimes", json::object(found.lifetimes.iter().map(|life| (&life.name, time::lifetime_json(life))))),
    ];
    let held = sections.into_iter().filter(|(_, section)| section.as_object().is_some_and(|fields| !fields.is_empty()));
    json::merge(&mut report, json::object(held));
    report
}

fn top(survey: &Survey, top: &TopSurvey) -> Json {
    let mut fields = json!({});
    if survey.request.wants(Topic::Probability) {
        fields = tops::probability_json(top.probability.as_ref());
        json::merge(&mut fields, top.security.as_ref().map(tops::security_json).into());
    }
    let working = top.working.as_ref();
    let parts = [
        ("cut_sets", top.cut_sets.as_ref().map(sets::json)),
        ("path_sets", top.path_sets.as_ref().map(sets::json)),
        ("truth_table", top.truth_table.as_ref().map(truth_table::json)),
        ("structure_function", working.map(|working| explain::structure_function_json(working.structure_function()))),
        ("methods", working.map(|working| explain::methods_json(working.methods()))),
        ("importance", top.importance.as_ref().map(importance::json)),
        ("markov", top.markov.as_ref().map(|chain| markov::json(chain, survey.request.limit))),
        ("simulation", top.simulation.as_ref().map(markov::simulation::json)),
        ("uncertainty", top.uncertainty.as_ref().map(time::uncertainty_json)),
    ];
    json::merge(&mut fields, json::object(parts.into_iter().filter_map(|(key, part)| Some((key, part?)))));
    fields
}
