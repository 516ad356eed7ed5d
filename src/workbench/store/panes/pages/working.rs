//! How a top's figure is reached, and checked by other methods.

use super::{Asking, Body, Context, Page, SEED, Tab, with_keys};
use crate::analysis::explain::{Derivation, working};
use crate::analysis::markov::simulate;
use crate::analysis::{Error, probability, security};
use crate::document::Block;
use crate::model::Name;
use crate::report::{self, tops};
use crate::solver::{Estimate, Stopped};
use crate::workbench::store::panes::job::PATIENCE;

const DERIVATIONS: [(Derivation, &str); 7] = [
    (Derivation::Methods, "Methods"),
    (Derivation::StructureFunction, "Structure function"),
    (Derivation::FromCutSets, "From cut sets"),
    (Derivation::FromPathSets, "From path sets"),
    (Derivation::Pivot, "Pivoting"),
    (Derivation::CutSets, "MOCUS cuts"),
    (Derivation::PathSets, "MOCUS paths"),
];
pub const SIMULATION: (Tab, usize) = (Tab::Working, DERIVATIONS.len());

pub fn views() -> Vec<&'static str> {
    DERIVATIONS.iter().map(|(_, name)| *name).chain(["Simulation"]).collect()
}

pub fn page(context: &Context, view: usize, pivot: Option<&Name>, trials: Option<u64>) -> Result<Page, Error> {
    let Some(&(derivation, _)) = DERIVATIONS.get(view) else { return simulation(context, trials) };
    let (system, top) = context.top()?;
    let working = working(&system, &top, &[derivation], pivot.map(|name| &**name), context.budget)?;
    let late = |error: Option<&Error>| error == Some(&Error::Stopped(Stopped::Time));
    let rough = working.parts.iter().any(|(_, part)| late(part.as_ref().err()))
        || working
            .methods()
            .is_some_and(|methods| methods.figures.iter().any(|(_, figure)| late(figure.as_ref().err())));
    let mut blocks: Vec<Block> =
        report::explain::working(&working, context.format()).into_iter().flat_map(|section| section.blocks).collect();
    for block in &mut blocks {
        if let Block::Text(_, text) = block {
            *text = with_keys(text);
        }
    }
    if let Some(methods) = working.methods()
        && let Ok(security) = security::security(&system, &top, context.budget)
    {
        let security = tops::security_blocks(&security, methods.exact.map(Estimate::Exact));
        blocks.splice(0..0, security);
    }
    let foot = (derivation == Derivation::Pivot).then(|| Block::note("c chooses the component to pivot on."));
    Ok(Page { rough, foot: foot.into_iter().collect(), ..Page::of(&top.name, Body::Text(blocks)) })
}

fn simulation(context: &Context, trials: Option<u64>) -> Result<Page, Error> {
    let (system, top) = context.top()?;
    let Some(trials) = trials else {
        let what = "Simulation checks the figure with code of its own, and answers what no exact method can.";
        return Ok(Page::of(&top.name, Body::Start(what.into(), Asking::Trials)));
    };
    let results = simulate(&system, std::slice::from_ref(&top), trials, SEED, context.budget)?;
    let mut blocks: Vec<Block> =
        results.iter().flat_map(|result| report::markov::simulation::section(result).blocks).collect();
    if let Ok(solved) = probability::solve(&system, &top, &context.budget.within(PATIENCE[0])) {
        blocks.push(Block::Heading("Solved, for comparison".into()));
        blocks.extend(tops::probability_blocks(&solved));
    }
    Ok(Page { foot: vec![Block::note("m sets another number of trials.")], ..Page::of(&top.name, Body::Text(blocks)) })
}
