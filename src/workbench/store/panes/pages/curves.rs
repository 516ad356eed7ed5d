//! Figures against time, against an input, and over the spread of the inputs.

use super::{Asking, Body, Context, Page, SEED, Tab, no_top, snippets, studies};
use crate::analysis::time::{self, CurveKind, Range, Target};
use crate::analysis::{Error, Top};
use crate::document::{Block, Section};
use crate::model::{Item, Law};
use crate::report;

const VIEWS: [&str; 7] = ["Unavailability", "Reliability", "Hazard", "Failures", "Sweep", "Tornado", "Uncertainty"];
/// For a model that has costs.
const COST_VIEWS: [&str; 2] = ["Cost sweep", "Cost tornado"];
pub const SWEEP: (Tab, usize) = (Tab::Curves, 4);
pub const UNCERTAINTY: (Tab, usize) = (Tab::Curves, 6);
pub const COST_SWEEP: usize = VIEWS.len();
const MOST_SWINGS: usize = 100;

pub fn views(context: &Context) -> Vec<&'static str> {
    VIEWS.into_iter().chain(COST_VIEWS.into_iter().filter(|_| context.model().cost.is_some())).collect()
}

/// `sweep` is `NAME` or `NAME=FROM..TO`.
pub fn page(context: &Context, view: usize, sweep: Option<&str>, samples: Option<u64>) -> Result<Page, Error> {
    let (model, designs) = (context.model(), &context.loaded.designs);
    let function = model.safety_functions.first().map(|function| function.entry.name.clone());
    let Some(top) = context.top_name().or(function) else { return Ok(no_top(model)) };
    let target = if view >= COST_SWEEP { Target::Cost } else { Target::Top(top.clone()) };
    let page = match (view, model.names.get(&top)) {
        (0, Some(&Item::SafetyFunction(index))) => studies::sawtooth(context, index)?,
        (0..4, _) if model.chains.is_empty() && model.nets.is_empty() && is_timeless(context) => Page::empty(
            "Nothing here changes with time, since every probability is fixed. A component with a rate has a curve; the \
             Sweep and Tornado views (v) need none.",
            snippets::timed_component(model),
        ),
        (0..4, _) => {
            let curves = time::curves(designs, context.cache, &top, CurveKind::ALL[view], None, context.budget)?;
            charted(report::time::curve_section(&curves))
        }
        (4 | COST_SWEEP, _) => {
            let Some(sweep) = sweep.map(String::from).or_else(|| Some(time::inputs(model).into_iter().next()?.name))
            else {
                return Ok(Page::empty(
                    "A sweep varies a parameter. Define one, and use it in place of a number.",
                    snippets::parameter(model, "1e-4/h"),
                ));
            };
            let range =
                if sweep.contains('=') { Range::parse(designs, &sweep) } else { Range::around(designs, &sweep) };
            let sweep = time::sweep(designs, context.cache, &range?, std::slice::from_ref(&top), context.budget)?;
            let chart = report::time::sweep_chart(&sweep, &target)
                .ok_or_else(|| Error::NotApplicable("no design has this figure".into()))?;
            Page { foot: vec![Block::note("p sweeps another number or range.")], ..Page::of("", Body::Chart(chart)) }
        }
        (6, _) => match samples {
            _ if !model.is_uncertain() => Page::empty(
                "No input is uncertain. Give a parameter a distribution, and use it in place of a number.",
                snippets::parameter(model, "lognormal(1e-4/h, 3)"),
            ),
            None => Page::of(
                "",
                Body::Start("Sampling carries the uncertain inputs through to the top.".into(), Asking::Samples),
            ),
            Some(samples) => {
                let system = context.system()?;
                let top = Top::named(&system, &top, context.budget)?;
                let results = time::uncertainty(&system, &[top], samples, SEED, context.budget)?;
                Page::of(
                    "",
                    Body::Text(
                        results.iter().flat_map(|result| report::time::uncertainty_section(result).blocks).collect(),
                    ),
                )
            }
        },
        _ => {
            let tornado = time::tornado(&*context.system()?, &target, context.budget)?;
            Page::of("", Body::Text(report::time::tornado_section(&tornado, MOST_SWINGS).blocks))
        }
    };
    Ok(Page { subject: if target == Target::Cost { "total cost".into() } else { top.to_string() }, ..page })
}

fn is_timeless(context: &Context) -> bool {
    let mut components = context.loaded.designs.list.iter().flat_map(|model| &model.components);
    context.model().parts_lists.is_empty() && components.all(|component| matches!(component.law, Law::Fixed(_)))
}

/// The section's chart takes the room and the cursor, with the other blocks below it.
fn charted(section: Section) -> Page {
    let mut foot = section.blocks;
    let chart = foot.iter().position(|block| matches!(block, Block::Chart(_))).map(|index| foot.remove(index));
    match chart {
        Some(Block::Chart(chart)) => Page { foot, ..Page::of("", Body::Chart(chart)) },
        _ => Page::of("", Body::Text(foot)),
    }
}
