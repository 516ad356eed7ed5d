//! A file for each tab: it puts a question to the analyses, and sets out the report's blocks as a page.

mod cost;
mod curves;
mod diagram;
mod importance;
mod markov;
mod sets;
mod studies;
mod truth_table;
mod working;

use num_bigint::BigUint;

pub use self::curves::{COST_SWEEP, SWEEP, UNCERTAINTY};
pub use self::diagram::{BLOCK_DIAGRAM, Chosen};
pub use self::studies::figures as study_figures;
pub use self::working::SIMULATION;
use super::context::Context;
use super::page::{Body, Detail, Link, Page, Rows, Sort};
use super::{Asking, Tab, snippets};
use crate::analysis::Error;
use crate::analysis::sets::{SetKind, SetQuery};
use crate::document::{Block, Cell, NumberFormat};
use crate::formats::is_xml;
use crate::model::{Item, Model, Name};
use crate::report::inputs;
use crate::solver::Stopped;

/// How many sets or states are listed at first, and at most.
const LISTED: (usize, usize) = (200, 100_000);

/// The command line's default, so that both give the same figures.
const SEED: u64 = 1;

/// What the user has chosen within single tabs.
#[derive(Default)]
pub struct Options {
    /// The truth table's rows are made around this one.
    pub row: BigUint,
    listed: usize,
    pub sets_with: Option<Name>,
    pub sets_of_order: Option<usize>,
    pub lit: Option<Chosen>,
    /// Whether the block diagram is opened beyond what suits the screen.
    pub all_blocks: bool,
    pub fired: Vec<usize>,
    pub sweep: Option<String>,
    pub trials: Option<u64>,
    pub samples: Option<u64>,
    /// Whether the keys go to the chosen study, not to the list.
    pub in_study: bool,
}

impl Options {
    pub fn list_more(&mut self, listed: usize) {
        self.listed = (listed * 4).clamp(self.listed, LISTED.1);
    }

    /// Drops what made sense only for the last top.
    pub fn forget_top(&mut self) {
        let Self { sweep, trials, samples, in_study, .. } = std::mem::take(self);
        *self = Self { sweep, trials, samples, in_study, ..Self::default() };
    }
}

/// All that a page depends on besides the model and the top.
#[derive(Clone, Debug, PartialEq)]
pub struct PageQuery {
    view: usize,
    kind: Kind,
}

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    TruthTable { row: BigUint, width: usize },
    Sets(SetQuery),
    Markov { limit: usize, fired: Vec<usize> },
    Cost,
    Diagram { lit: Option<Chosen>, width: Option<usize> },
    Working { pivot: Option<Name>, trials: Option<u64> },
    Importance,
    Curves { sweep: Option<String>, samples: Option<u64> },
    Studies,
}

impl PageQuery {
    pub fn of(tab: Tab, view: usize, options: &Options, component: Option<&Name>, width: usize) -> Option<Self> {
        let limit = options.listed.max(LISTED.0);
        let kind = match tab {
            Tab::Model => return None,
            Tab::TruthTable => Kind::TruthTable { row: options.row.clone(), width },
            Tab::CutSets => Kind::Sets(SetQuery {
                kind: if view == 0 { SetKind::Cut } else { SetKind::Path },
                limit,
                order: options.sets_of_order,
                containing: options.sets_with.clone(),
                ..SetQuery::default()
            }),
            Tab::Markov => Kind::Markov { limit, fired: options.fired.clone() },
            Tab::Cost => Kind::Cost,
            Tab::Diagram => Kind::Diagram { lit: options.lit.clone(), width: (!options.all_blocks).then_some(width) },
            Tab::Working => Kind::Working {
                pivot: component.cloned(),
                trials: options.trials.filter(|_| (tab, view) == SIMULATION),
            },
            Tab::Importance => Kind::Importance,
            Tab::Curves => Kind::Curves {
                sweep: options.sweep.clone().filter(|_| view == SWEEP.1 || view == COST_SWEEP),
                samples: options.samples.filter(|_| (tab, view) == UNCERTAINTY),
            },
            Tab::Studies => Kind::Studies,
        };
        Some(Self { view, kind })
    }

    pub fn was_started(&self) -> bool {
        matches!(
            self.kind,
            Kind::Working { trials: Some(_), .. }
                | Kind::Curves { samples: Some(_), .. }
                | Kind::Curves { sweep: Some(_), .. }
        )
    }

    /// The views of a tab where its page does not list them itself.
    fn views(&self, context: &Context) -> Vec<&'static str> {
        match self.kind {
            Kind::TruthTable { .. } => truth_table::VIEWS.into(),
            Kind::Sets(_) => sets::VIEWS.into(),
            Kind::Diagram { .. } => diagram::VIEWS.into(),
            Kind::Working { .. } => working::views(),
            Kind::Importance => importance::views(),
            Kind::Curves { .. } => curves::views(context),
            Kind::Markov { .. } | Kind::Cost | Kind::Studies => Vec::new(),
        }
    }
}

/// None if the time ran out and there is `more_time` to come. `early` gets a page that is not yet complete.
pub fn page(context: &Context, query: &PageQuery, more_time: bool, early: &mut dyn FnMut(Page)) -> Option<Page> {
    let views = query.views(context);
    let view = if views.is_empty() { query.view } else { query.view.min(views.len() - 1) };
    let framed = |mut page: Page| {
        if let Body::Empty { why, snippet: snippet @ Some(_) } = &mut page.body
            && context.loaded.sources.iter().any(|source| is_xml(&source.text))
        {
            *why += " That takes a YAML model, which `cutset convert --to yaml` writes.";
            *snippet = None;
        }
        if page.views.is_empty() { page.among(&views, view) } else { page }
    };
    let page = match &query.kind {
        Kind::Cost => cost::page(context),
        Kind::Studies => studies::page(context, view, more_time),
        Kind::Curves { sweep, samples } => curves::page(context, view, sweep.as_deref(), *samples),
        _ if context.top_name().is_none() => return Some(no_top(context.model())),
        Kind::TruthTable { row, width } => truth_table::page(context, view, row, *width),
        Kind::Sets(query) => sets::page(context, query),
        Kind::Markov { limit, fired } => markov::page(context, view, *limit, fired),
        Kind::Diagram { lit, width } => diagram::page(context, view, lit.as_ref(), *width),
        Kind::Working { pivot, trials } => working::page(context, view, pivot.as_ref(), *trials),
        Kind::Importance => importance::page(context, view, &mut |page| early(framed(page))),
    };
    match page {
        Err(Error::Stopped(Stopped::Time)) if more_time => None,
        page => Some(framed(page.unwrap_or_else(|error| refusal(context, &error)))),
    }
}

/// The analyses name the command line's options.
fn with_keys(text: &str) -> String {
    text.replace("use --simulate", "m simulates it").replace("--simulate", "simulation (key m)")
}

fn refusal(context: &Context, error: &Error) -> Page {
    let cause = with_keys(&error.to_string());
    let snippet = cause.contains("mission").then(|| snippets::mission(context.model())).flatten();
    let why = match error {
        Error::NoData(_) => format!("No figures: {cause}. Give each a probability or a failure_rate."),
        Error::Stopped(_) => format!("No result: {cause}. `cutset analyze` takes --time-limit and --memory-limit."),
        _ => format!("No result: {cause}."),
    };
    Page { subject: context.top_name().as_deref().unwrap_or_default().into(), ..Page::empty(why, snippet) }
}

fn no_top(model: &Model) -> Page {
    if model.event_trees.is_empty() {
        Page::empty(
            "This pane explains a top, and the model has none. A block says what must work.",
            snippets::system(model),
        )
    } else {
        Page::empty(
            "No top is chosen. Press Enter on an outcome in the Studies tab (0), or t for any sequence or gate.",
            None,
        )
    }
}

/// Each event's data and label.
fn about(model: &Model, events: &[Name], format: NumberFormat) -> Block {
    Block::facts(events.iter().map(|name| {
        let item = model.names.get(name).copied();
        let data = match item {
            Some(Item::Component(index)) => Some(inputs::data(&model.components[index], format)),
            Some(_) => None,
            None => Some("a common cause".into()),
        };
        let label = item.and_then(|item| model.entry(item).label.as_deref().map(String::from));
        (&**name, Cell::Text(data.into_iter().chain(label).collect::<Vec<_>>().join("; ")))
    }))
}
