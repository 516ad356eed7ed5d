//! Event trees, safety functions, parts lists, spares, inspections, lifetimes and parameters.

use std::sync::Arc;

use super::{Body, Context, Detail, Link, Page, refusal, snippets};
use crate::analysis::event_tree::{self, EventTreeResult};
use crate::analysis::studies::{self, SafetyResult};
use crate::analysis::{Error, time};
use crate::document::{Block, Cell, Section};
use crate::model::{DemandMode, Entry, Model};
use crate::report::{self, inputs, studies as shown};
use crate::solver::Stopped;
use crate::workbench::store::panes::figures::Figure;

const MOST_PARTS: usize = 10_000;
/// Up to here the forks cost nothing to solve, and the tree is drawn with its outcomes.
const FEW_GATES: usize = 100;
/// The Results box has no room for more.
const MOST_SUMMARISED: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Study {
    Outcomes,
    Forks,
    SafetyFunction,
    PartsList,
    Spares,
    Inspection,
    Lifetime,
    Parameters,
}

/// Each study with its index in the model's list of its kind, and its name.
fn list(model: &Model) -> Vec<(Study, usize, String)> {
    fn each<T>(study: Study, all: &[T], entry: fn(&T) -> &Entry) -> impl Iterator<Item = (Study, usize, String)> {
        all.iter().enumerate().map(move |(index, one)| (study, index, entry(one).name.to_string()))
    }
    each(Study::Outcomes, &model.event_trees, |tree| &tree.entry)
        .flat_map(|tree| {
            let forks = (Study::Forks, tree.1, "  as a tree".into());
            [tree, forks]
        })
        .chain(each(Study::SafetyFunction, &model.safety_functions, |function| &function.entry))
        .chain(each(Study::PartsList, &model.parts_lists, |list| &list.entry))
        .chain(each(Study::Spares, &model.spares, |spares| &spares.entry))
        .chain(each(Study::Inspection, &model.inspections, |inspection| &inspection.entry))
        .chain(each(Study::Lifetime, &model.lifetimes, |lifetime| &lifetime.entry))
        .chain((!model.parameters.is_empty()).then(|| (Study::Parameters, 0, "parameters".into())))
        .collect()
}

pub fn page(context: &Context, view: usize, more_time: bool) -> Result<Page, Error> {
    let studies = list(context.model());
    let Some(view) = studies.len().checked_sub(1).map(|last| view.min(last)) else {
        let why = "The model has no event trees, safety functions, parts lists, spares, inspections, lifetimes or \
                   parameters. A safety function is one way to begin.";
        return Ok(Page::empty(why, snippets::study(context.model())));
    };
    let (study, index, name) = &studies[view];
    // The list must stay in reach while one study is slow.
    let page = study_page(context, *study, *index).unwrap_or_else(|error| match error {
        Error::Stopped(Stopped::Time) if more_time => {
            Page { rough: true, ..Page::empty("Working it out. Ctrl+C cancels.", None) }
        }
        error => Page { subject: name.clone(), ..refusal(context, &error) },
    });
    Ok(page.among(&studies.iter().map(|study| &study.2).collect::<Vec<_>>(), view))
}

fn study_page(context: &Context, study: Study, index: usize) -> Result<Page, Error> {
    let model = context.model();
    let section = match study {
        Study::Outcomes | Study::Forks => return event_tree_page(context, index, study == Study::Forks),
        Study::Parameters => {
            let links = model.parameters.iter().map(|parameter| Link::Definition(parameter.entry.span));
            return Ok(Page::of("Parameters", Body::rows(inputs::parameters(model), links)));
        }
        Study::SafetyFunction => shown::safety_section(&*safety(context, index)?),
        Study::PartsList => shown::parts_section(&studies::parts_list(&model.parts_lists[index]), MOST_PARTS),
        Study::Spares => shown::spares_section(&studies::spares(&model.spares[index])?),
        Study::Inspection => shown::inspection_section(&studies::inspection(&model.inspections[index])),
        Study::Lifetime => report::time::lifetime_section(&time::lifetime(
            &*context.system()?,
            &model.lifetimes[index],
            context.budget,
        )?),
    };
    let Section { title, blocks: mut head } = section;
    // A parts list is long enough to want sorting and filtering.
    let place = head.iter().position(|block| matches!(block, Block::Table(_))).filter(|_| study == Study::PartsList);
    let mut rest = head.split_off(place.unwrap_or(head.len())).into_iter();
    Ok(match rest.next() {
        Some(Block::Table(table)) => Page { head, foot: rest.collect(), ..Page::of(&title, Body::rows(table, [])) },
        _ => Page::of(&title, Body::Text(head)),
    })
}

fn event_tree_page(context: &Context, index: usize, forks: bool) -> Result<Page, Error> {
    let small = context.model().gates.list.len() <= FEW_GATES;
    let result = solve_tree(context, index, forks || small)?;
    let body = if forks {
        let sequence = |path: &event_tree::ForkPath| {
            path.sequence.map_or(Link::None, |index| Link::Top(result.sequences[index].top.clone()))
        };
        Body::Tree(
            report::event_tree::tree(&result),
            std::iter::once(Link::None).chain(result.paths.iter().map(sequence)).collect(),
        )
    } else {
        Body::rows(
            report::event_tree::outcomes(&result),
            result.outcomes.iter().map(|outcome| Link::Top(outcome.top.clone())),
        )
    };
    let hint = format!("Enter on {} shows its cut sets.", if forks { "a sequence's end" } else { "an outcome" });
    let page = Page {
        head: report::event_tree::summary(&result),
        foot: vec![Block::note(hint)],
        rough: !is_exact(&result),
        ..Page::of(&format!("Event tree {}", result.name), body)
    };
    let ways = move |row: usize| {
        let outcome = &result.outcomes[row].name;
        let sequences = result.sequences.iter().filter(|sequence| sequence.outcome == *outcome);
        let way = |sequence: &event_tree::Sequence| {
            let forks: Vec<String> =
                sequence.path.iter().map(|(question, state)| format!("{question}:\u{a0}{state}")).collect();
            (sequence.top.to_string(), Cell::Text(forks.join(", ")))
        };
        let tree = small.then(|| Block::Tree(report::event_tree::tree(&result)));
        std::iter::once(Block::Facts(sequences.map(way).collect())).chain(tree).collect()
    };
    Ok(Page { detail: Detail::some(3, ways).filter(|_| !forks), ..page })
}

fn is_exact(result: &EventTreeResult) -> bool {
    let mut estimates = result.sequences.iter().filter_map(|sequence| sequence.probability);
    !matches!(result.lack, Some(Error::Stopped(_))) && estimates.all(|estimate| estimate.exact().is_some())
}

/// Bounds are not kept, since more time narrows them.
fn solve_tree(context: &Context, index: usize, forks: bool) -> Result<Arc<EventTreeResult>, Error> {
    let system = context.system()?;
    let mut rough = None;
    let exact = system.memo(&format!("{index} {forks}"), || {
        let result = event_tree::solve(&system, &context.model().event_trees[index], forks, context.budget)?;
        if is_exact(&result) {
            return Ok(result);
        }
        rough = Some(Arc::new(result));
        Err(Stopped::Time.into())
    });
    rough.map_or(exact, Ok)
}

fn safety(context: &Context, index: usize) -> Result<Arc<SafetyResult>, Error> {
    let function = &context.model().safety_functions[index];
    context.system()?.memo(&function.entry.name, || studies::safety_function(function, context.budget))
}

pub fn sawtooth(context: &Context, index: usize) -> Result<Page, Error> {
    Ok(Page::of("", Body::Chart(shown::sawtooth(&*safety(context, index)?))))
}

/// The main figures of each study, for the Results box.
pub fn figures(context: &Context) -> impl Iterator<Item = (String, Result<Vec<Figure>, Error>)> {
    let alone = context.top_name().is_none();
    let studies = list(context.model()).into_iter();
    let studies = studies.filter(move |study| study.0 != Study::Forks && (alone || study.0 != Study::Parameters));
    studies
        .take(MOST_SUMMARISED)
        .map(|(study, index, name)| (name, context.afresh(|context| study_figures(context, study, index))))
}

fn study_figures(context: &Context, study: Study, index: usize) -> Result<Vec<Figure>, Error> {
    let model = context.model();
    let named = |name: &str, value: Cell| (name.to_owned(), value);
    Ok(match study {
        Study::Outcomes | Study::Forks => {
            let result = solve_tree(context, index, false)?;
            let period = if result.frequency.is_some() { "loss a year" } else { "loss an event" };
            let loss = result.expected_loss().map(|_| named(period, report::event_tree::headline(&result)));
            let outcomes = result.outcomes.iter().take(MOST_SUMMARISED / 2);
            loss.into_iter().chain(outcomes.map(|outcome| named(&outcome.name, outcome.probability.into()))).collect()
        }
        Study::SafetyFunction => {
            let result = safety(context, index)?;
            let equations = &result.whole.equations;
            let measure = match result.mode {
                DemandMode::Low => named("PFDavg", equations.pfd_avg.into()),
                DemandMode::High => named("PFH", equations.pfh.into()),
            };
            vec![measure, named("verdict", shown::safety_headline(&result))]
        }
        Study::PartsList => {
            let result = studies::parts_list(&model.parts_lists[index]);
            let fraction = result.classed.and_then(|rates| rates.safe_failure_fraction());
            let figures = [named("failure rate", shown::parts_headline(&result)), named("MTTF", result.mttf().into())];
            figures.into_iter().chain(fraction.map(|fraction| named("SFF", Cell::Share(fraction)))).collect()
        }
        Study::Spares => {
            let result = studies::spares(&model.spares[index])?;
            let what = match (result.central, result.adequacy) {
                (Some(_), _) => "one store needs",
                (None, Some(_)) => "the stock lasts",
                (None, None) => "expected",
            };
            vec![named(what, shown::spares_headline(&result))]
        }
        Study::Inspection => {
            let result = studies::inspection(&model.inspections[index]);
            vec![
                named("best interval", shown::inspection_headline(&result)),
                named("availability", result.best.1.into()),
            ]
        }
        Study::Lifetime => {
            let life = time::lifetime(&*context.system()?, &model.lifetimes[index], context.budget)?;
            let design_life = life.design_life.map(|(_, time)| named("design life", time.ok().into()));
            design_life.into_iter().chain([named("MTTF", life.mttf.ok().into())]).collect()
        }
        Study::Parameters => model
            .parameters
            .iter()
            .take(100)
            .map(|parameter| named(&parameter.entry.name, inputs::quantity(parameter.value)))
            .collect(),
    })
}
