//! Figures against time, against an input, and over the spread of the inputs.

use std::sync::Arc;

use super::{Action, PageQuery, Tab, TabCommand, TabSpec, Views, snippets};
use crate::analyses::Request;
use crate::analyses::curves::{self, CurveKind, CurvesQuestion};
use crate::analyses::safety_function::{self, SafetyFunctionQuestion};
use crate::analyses::sweep::{self, SweepQuestion};
use crate::analyses::tornado::TornadoQuestion;
use crate::analyses::uncertainty::UncertaintyQuestion;
use crate::analyses::watched::Watched;
use crate::document::Block;
use crate::model::{Item, Name};
use crate::system::{Error, sequences};
use crate::workbench::store::panes::{
    Body, Intent, Page, PageContext, Pane, Selection, View, count_of_draws, numbers, status,
};

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Curve(CurveKind),
    Sweep(Of),
    Tornado(Of),
    Uncertainty,
}

#[derive(Clone, Copy, PartialEq)]
enum Of {
    Top,
    Cost,
}

const VIEWS: [(Shown, &str); 9] = [
    (Shown::Curve(CurveKind::Unavailability), "Unavailability"),
    (Shown::Curve(CurveKind::Reliability), "Reliability"),
    (Shown::Curve(CurveKind::Hazard), "Hazard"),
    (Shown::Curve(CurveKind::Failures), "Failures"),
    (Shown::Sweep(Of::Top), "Sweep"),
    (Shown::Tornado(Of::Top), "Tornado"),
    (Shown::Uncertainty, "Uncertainty"),
    // These come last, since only a model with costs has them.
    (Shown::Sweep(Of::Cost), "Cost sweep"),
    (Shown::Tornado(Of::Cost), "Cost tornado"),
];
const DEFAULT_SAMPLES: u64 = 1000;

impl Shown {
    fn is_of_cost(self) -> bool {
        matches!(self, Self::Sweep(Of::Cost) | Self::Tornado(Of::Cost))
    }
}

/// Each is None until the user starts it.
#[derive(Default, PartialEq)]
pub struct CurvesTab {
    /// `NAME` or `NAME=FROM..TO`.
    sweep: Option<String>,
    samples: Option<u64>,
}

impl CurvesTab {
    fn ask_for_input(&mut self, pane: &mut Pane) -> Vec<Intent> {
        let ask = |_: &mut Self, pane: &mut Pane, label: &str| Self::ask_for_range(numbers::chosen(pane.model, label));
        Action::new(ask).pick("Sweep", pane.inputs())
    }

    fn ask_for_range(name: String) -> Vec<Intent> {
        let title = format!("Sweep {name} FROM..TO (empty: a tenth to ten times)");
        let start = move |tab: &mut Self, pane: &mut Pane, range: &str| {
            tab.sweep = Some(if range.trim().is_empty() { name.clone() } else { format!("{name}={}", range.trim()) });
            let in_cost_sweep =
                pane.is_shown() && matches!(VIEWS.get(pane.view.choice), Some((Shown::Sweep(Of::Cost), _)));
            let of_cost = pane.model.cost.is_some() && (in_cost_sweep || pane.shown.spec().compares_designs);
            pane.turn_to(&VIEWS, Shown::Sweep(if of_cost { Of::Cost } else { Of::Top }))
        };
        Action::new(start).prompt(title, String::new())
    }

    fn ask_for_samples(&mut self, _: &mut Pane) -> Vec<Intent> {
        let start = |tab: &mut Self, pane: &mut Pane, text: &str| match count_of_draws(text) {
            Ok(samples) => {
                tab.samples = Some(samples);
                pane.turn_to(&VIEWS, Shown::Uncertainty)
            }
            Err(why) => status(why),
        };
        Action::new(start).prompt("Samples to draw", self.samples.unwrap_or(DEFAULT_SAMPLES).to_string())
    }
}

impl Tab for CurvesTab {
    fn spec() -> TabSpec {
        let log_y = |_: &mut Self, pane: &mut Pane| {
            pane.view.flipped.y ^= true;
            Vec::new()
        };
        let log_x = |_: &mut Self, pane: &mut Pane| {
            pane.view.flipped.x ^= true;
            Vec::new()
        };
        TabSpec {
            title: "Curves",
            command_name: "tab_curves",
            command_title: "Curves tab",
            views: Views::Strip,
            commands: vec![
                TabCommand::new("log_y", "Linear or logarithmic vertical axis", &["Y"], log_y).hint("log"),
                TabCommand::new("log_x", "Linear or logarithmic horizontal axis", &["X"], log_x),
                TabCommand::new("sweep", "Sweep a parameter", &["p"], Self::ask_for_input).anywhere(),
                TabCommand::new("sample", "Sample the uncertain parameters", &["U"], Self::ask_for_samples).anywhere(),
            ],
            ..TabSpec::default()
        }
    }

    /// The tab itself, with only what the chosen view uses.
    fn query(&self, view: &View, _: &Selection) -> Option<Arc<dyn PageQuery>> {
        let shown = VIEWS.get(view.choice).map(|&(shown, _)| shown);
        Some(Arc::new(Self {
            sweep: self.sweep.clone().filter(|_| matches!(shown, Some(Shown::Sweep(_)))),
            samples: self.samples.filter(|_| shown == Some(Shown::Uncertainty)),
        }))
    }
}

impl PageQuery for CurvesTab {
    fn views(&self, context: &PageContext) -> Vec<String> {
        let views = VIEWS.iter().filter(|(shown, _)| !shown.is_of_cost() || context.model.cost.is_some());
        let title = |&(shown, title): &(Shown, &str)| match shown {
            Shown::Curve(CurveKind::Unavailability) if context.has_frequency() => CurveKind::Frequency.title().into(),
            _ => title.into(),
        };
        views.map(title).collect()
    }

    fn page(&self, context: &PageContext) -> Result<Page, Error> {
        let model = context.model;
        let function = model.safety_functions.first().map(|function| &function.entry.name);
        let Some(top) = context.top.as_ref().or(function) else { return Ok(context.no_top()) };
        let (shown, _) = VIEWS[context.view];
        let page = match shown {
            Shown::Curve(kind) => curve(context, top, kind),
            Shown::Sweep(of) => self.sweep(context, top, of),
            Shown::Tornado(of) => {
                let watched = Watched::cost(model)
                    .filter(|_| of == Of::Cost)
                    .unwrap_or_else(|| Watched::top(top, &context.loaded.designs, model));
                Ok(Page::of("", Body::Text(context.blocks(TornadoQuestion { watched })?)))
            }
            Shown::Uncertainty => self.uncertainty(context, top),
        };
        Ok(Page { subject: if shown.is_of_cost() { "total cost".into() } else { top.to_string() }, ..page? })
    }

    fn was_started(&self) -> bool {
        *self != Self::default()
    }
}

impl CurvesTab {
    fn sweep(&self, context: &PageContext, top: &Name, of: Of) -> Result<Page, Error> {
        let question =
            |range| SweepQuestion { range, tops: if of == Of::Top { vec![top.clone()] } else { Vec::new() } };
        let sweep = match self.sweep.clone() {
            Some(range) => context.session.ask_to_the_end(question(range))?,
            None => match numbers::main(&context.loaded.designs, context.model, None) {
                Some(first) => context.session.ask(question(first))?,
                None => {
                    let why = "A sweep varies a parameter. Define one, and use it in place of a number.";
                    return Ok(Page::empty(why, snippets::parameter(context.model, "1e-4/h")));
                }
            },
        };
        let chart = sweep::report::chart(&sweep, &sweep.targets[0]);
        let mut foot = sweep::report::movement(&sweep);
        foot.extend(sweep::report::doubts(&sweep.targets[0]));
        foot.push(Block::note("p sweeps another number or range."));
        Ok(Page { foot, ..Page::of("", Body::Chart(chart)) })
    }

    fn uncertainty(&self, context: &PageContext, top: &Name) -> Result<Page, Error> {
        if !context.model.is_uncertain() {
            let why = "No input is uncertain. Give a parameter a distribution, and use it in place of a number.";
            return Ok(Page::empty(why, snippets::parameter(context.model, "lognormal(1e-4/h, 3)")));
        }
        let Some(samples) = self.samples else {
            let what = "Sampling carries the uncertain inputs through to the top.";
            return Ok(Page::of(
                "",
                Body::Start(what.into(), Action::new(|tab, pane, _| Self::ask_for_samples(tab, pane))),
            ));
        };
        let blocks = |as_mean| {
            let seed = Request::DEFAULT_SEED;
            context.blocks_at_the_end(UncertaintyQuestion { tops: vec![top.clone()], as_mean, samples, seed })
        };
        let means = if sequences::depends_on_proof_tests(context.model, top) && !context.has_frequency() {
            blocks(true)?
        } else {
            Vec::new()
        };
        Ok(Page::of("", Body::Text([means, blocks(false)?].concat())))
    }
}

fn curve(context: &PageContext, top: &Name, kind: CurveKind) -> Result<Page, Error> {
    if let (CurveKind::Unavailability, Some(&Item::SafetyFunction(index))) = (kind, context.model.names.get(top)) {
        let function = context.session.ask(SafetyFunctionQuestion { index, name: top.clone() })?;
        return Ok(Page::of("", Body::Chart(safety_function::report::sawtooth(&function))));
    }
    if is_timeless(context) {
        let why = "Nothing here changes with time, since every probability is fixed. A component with a rate has a curve; \
                   the Sweep and Tornado views (v) need none.";
        return Ok(Page::empty(why, snippets::timed_component(context.model)));
    }
    let curves = context.session.ask(CurvesQuestion { top: top.clone(), kind })?;
    let foot = curves::report::missing(&curves, &context.presentation(0));
    Ok(Page { foot, ..Page::of("", Body::Chart(curves::report::chart(&curves))) })
}

fn is_timeless(context: &PageContext) -> bool {
    let mut components = context.loaded.designs.list.iter().flat_map(|model| model.components.iter());
    context.model.state_models().next().is_none()
        && context.model.parts_lists.is_empty()
        && context.model.safety_functions.is_empty()
        && components.all(|component| component.law.is_steady())
}
