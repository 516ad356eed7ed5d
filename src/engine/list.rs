//! The list of analyses.

use crate::analyses::{self, Analysis, Plan, Request, Study};
use crate::model::Model;

/// In the order of a report. Neighbours that are about each top are set out top by top.
pub const ANALYSES: &[Analysis] = &[
    analyses::probability::ANALYSIS,
    analyses::security::ANALYSIS,
    analyses::alignment::WITH_PROBABILITY,
    analyses::alignment::ANALYSIS,
    analyses::cost::ANALYSIS,
    analyses::search::ANALYSIS,
    analyses::sweep::ANALYSIS,
    analyses::tornado::ANALYSIS,
    analyses::importance::GROUPS,
    analyses::production::ANALYSIS,
    analyses::hazard::ANALYSIS,
    analyses::event_tree::ANALYSIS,
    analyses::consequence::ANALYSIS,
    analyses::safety_function::ANALYSIS,
    analyses::parts_list::ANALYSIS,
    analyses::spares::ANALYSIS,
    analyses::inspection::ANALYSIS,
    analyses::lifetime::ANALYSIS,
    analyses::life_data::ANALYSIS,
    analyses::replacement::ANALYSIS,
    analyses::sheet::ANALYSIS,
    analyses::markov::WRITTEN,
    analyses::simulation::ANALYSIS,
    analyses::uncertainty::ANALYSIS,
    analyses::diagram::ANALYSIS,
    analyses::curves::ANALYSIS,
    analyses::sets::CUT_SETS,
    analyses::sets::PATH_SETS,
    analyses::importance::ANALYSIS,
    analyses::truth_table::ANALYSIS,
    analyses::markov::IMPLIED,
    analyses::census::ANALYSIS,
    analyses::working::ANALYSIS,
];

/// The names that a request can choose analyses by.
pub fn topics() -> Vec<&'static str> {
    let topics: indexmap::IndexSet<_> = ANALYSES.iter().filter_map(|analysis| analysis.topic).collect();
    topics.into_iter().collect()
}

/// The model's studies, each with the query for its figures.
pub fn studies(model: &Model) -> Vec<Study> {
    let request = Request { illustrated: false, ..Request::default() };
    let studies = ANALYSES.iter().flat_map(|analysis| match analysis.plan {
        Plan::Studies(studies) => studies(model, &request),
        Plan::Headline(_) | Plan::Model(_) | Plan::AnyTop(_) | Plan::SolvedTop(_) => Vec::new(),
    });
    studies.collect()
}
