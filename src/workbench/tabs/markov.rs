//! A chain's states, its picture, and a net fired by hand.

use std::sync::Arc;

use super::{PageQuery, Tab, TabCommand, TabSpec, Views, snippets};
use crate::analyses::census::{self, Census, CensusQuestion};
use crate::analyses::markov::diagram::{MOST_STATES, diagram};
use crate::analyses::markov::{LargeChain, Markov, MarkovQuestion, MarkovResult, modules, report};
use crate::analyses::{Presentation, when};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Table, Tone};
use crate::model::{Item, Model, Name, PetriNet, Rate};
use crate::system::Error;
use crate::system::markov::net;
use crate::workbench::store::panes::{Body, Detail, Intent, Link, Page, PageContext, Pane, Rows, Selection, View};

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    States,
    Picture,
    TokenGame,
    Failures,
    Causes,
}

const OF_CHAIN: &[(Shown, &str)] = &[(Shown::States, "States"), (Shown::Picture, "State diagram")];
const OF_NET: &[(Shown, &str)] = &[OF_CHAIN[0], OF_CHAIN[1], (Shown::TokenGame, "Fire by hand")];
const OF_TOP: &[(Shown, &str)] =
    &[OF_CHAIN[0], OF_CHAIN[1], (Shown::Failures, "Failures and crews"), (Shown::Causes, "What brings it down")];
/// How many of the transitions fired so far are named.
const TRAIL: usize = 8;
/// A larger chain is drawn only in a view of its own.
const MOST_STATES_BESIDE: usize = 8;

#[derive(Default)]
pub struct MarkovTab {
    /// The transitions of a net that were fired by hand.
    fired: Vec<usize>,
}

impl Tab for MarkovTab {
    fn spec() -> TabSpec {
        let unfire = |tab: &mut Self, _: &mut Pane| {
            tab.fired.pop();
            Vec::new()
        };
        TabSpec {
            title: "Markov",
            command_name: "tab_markov",
            command_title: "Markov tab",
            views: Views::Strip,
            has_tables: true,
            commands: vec![TabCommand::new(
                "unfire",
                "Take back the last transition fired",
                &["u", "backspace"],
                unfire,
            )],
            ..TabSpec::default()
        }
    }

    fn query(&self, view: &View, _: &Selection) -> Option<Arc<dyn PageQuery>> {
        Some(Arc::new(ChainQuery { limit: view.listed(), fired: self.fired.clone() }))
    }

    fn open(&mut self, pane: &mut Pane) -> Option<Vec<Intent>> {
        let &Link::Fire(transition) = pane.view.link() else { return None };
        // The list on the screen must be that of the marking reached so far.
        self.fired.extend(pane.is_current.then_some(transition));
        Some(Vec::new())
    }

    fn forget_top(&mut self) {
        self.fired.clear();
    }
}

#[derive(PartialEq)]
struct ChainQuery {
    limit: usize,
    fired: Vec<usize>,
}

impl PageQuery for ChainQuery {
    fn page(&self, context: &PageContext) -> Result<Page, Error> {
        context.with_top(|top| self.chain(context, top))
    }
}

impl ChainQuery {
    fn chain(&self, context: &PageContext, top: &Name) -> Result<Page, Error> {
        let (model, presentation) = (context.model, context.presentation(self.limit));
        let written =
            |name: &Name| model.names.get(name).copied().filter(|item| matches!(item, Item::Chain(_) | Item::Net(_)));
        let solve = |name: &Name| context.session.ask(MarkovQuestion::of(model, name, self.limit));
        let (mut name, mut passed_over) = (top, None);
        if let Some(first) = model.state_models().next().filter(|_| written(top).is_none())
            && let Err(why @ Error::NotApplicable(_)) = solve(top)
        {
            passed_over = Some(Block::note(format!("No chain for {top}: {}.", presentation.explain(&why))));
            name = &model.entry(first).name;
        }
        let own = written(name);
        // A net that cannot be solved can still be fired, which is how one finds out why.
        let net = if let Some(Item::Net(index)) = own { Some(&model.nets[index]) } else { None };
        let views = if net.is_some() {
            OF_NET
        } else if own.is_some() {
            OF_CHAIN
        } else {
            OF_TOP
        };
        let view = context.view.min(views.len() - 1);
        let (shown, _) = views[view];
        let census = || context.session.ask(CensusQuestion { top: name.clone() });
        let page = match (shown, net) {
            (Shown::TokenGame, Some(net)) => Ok(token_game(net, &self.fired)?),
            (Shown::Failures, _) => census().map(|census| failures(&census)),
            (Shown::Causes, _) => census().map(|census| causes(&census, &presentation)),
            (Shown::Picture, _) => solve(name).map(|chain| picture(&chain, context.format())),
            (Shown::States | Shown::TokenGame, _) => solve(name).map(|chain| match &*chain {
                Markov::Whole(chain) => states(chain.clone(), model, own, self.limit, context.format()),
                Markov::Large(chain) => likely_states(chain, &presentation),
            }),
        };
        let mut page = match page {
            Ok(page) => page,
            Err(why @ Error::NotApplicable(_)) if model.has_order() => context.refusal(&why),
            Err(why @ Error::NotApplicable(_)) => {
                let why = format!(
                    "No chain for {name}: {}. A chain can also be written state by state.",
                    presentation.explain(&why)
                );
                Page::empty(why, model.state_models().next().is_none().then(|| snippets::chain(model)))
            }
            Err(error) => context.refusal(&error),
        };
        let others: Vec<&str> =
            model.state_models().filter(|&item| Some(item) != own).map(|item| &*model.entry(item).name).collect();
        if !others.is_empty() {
            page.foot.push(Block::note(format!("t chooses another chain or net: {}", others.join(", "))));
        }
        page.foot.extend(passed_over);
        if shown == Shown::States && context.calls_for_simulation(MarkovQuestion::of(model, name, self.limit)) {
            page.foot.push(Block::note("The Simulation view of the Working tab (7) has simulated figures."));
        }
        Ok(Page {
            subject: name.to_string(),
            views: views.iter().map(|&(_, title)| title.into()).collect(),
            view,
            ..page
        })
    }
}

fn states(result: Arc<MarkovResult>, model: &Model, own: Option<Item>, limit: usize, format: NumberFormat) -> Page {
    let listed = result.listed_states(limit);
    let place = |&state: &usize| match own {
        Some(Item::Chain(index)) => Link::Definition(model.chains[index].states[state].entry.span),
        _ => Link::None,
    };
    let more = listed.len() < result.state_count;
    let rows = Rows {
        table: Table::new(
            report::state_columns(&result),
            listed.iter().map(|&state| report::state_row(&result, state)),
        ),
        links: listed.iter().map(place).collect(),
        more_after: more,
        ..Rows::default()
    };
    let [count, all] = [listed.len(), result.state_count].map(|count| format.count(&count.into()));
    let note =
        more.then(|| Block::note(format!("The {count} most probable of {all} states {}.", when(result.horizon()))));
    Page {
        head: report::summary(&result).into_iter().chain(note).collect(),
        detail: Detail::some(9, move |row| {
            let small = result.state_count <= MOST_STATES_BESIDE;
            let picture = small.then(|| diagram(&result, Some(listed[row]), format)).flatten().map(Block::Drawing);
            // The ways to and from one state stand together, so that a short pane shows both kinds.
            let mut transitions = report::transitions(&result, listed[row]);
            transitions.rows.sort_by_cached_key(|row| row.cells[1].show(format));
            std::iter::once(Block::Table(transitions)).chain(picture).collect()
        }),
        ..Page::of("", Body::Rows(rows))
    }
}

fn likely_states(chain: &LargeChain, presentation: &Presentation) -> Page {
    let table = if chain.modules.is_empty() { report::likely_states(chain) } else { modules::table(&chain.modules) };
    let rows = Rows {
        more_after: chain.modules.is_empty() && table.rows.len() >= presentation.limit,
        links: vec![Link::None; table.rows.len()],
        table,
        ..Rows::default()
    };
    Page { head: report::large_summary(chain, presentation), ..Page::of("", Body::Rows(rows)) }
}

fn failures(census: &Census) -> Page {
    let body = Body::rows(census::report::failures(census), census.failures.iter().map(|_| Link::None));
    Page { head: census::report::head(census), ..Page::of("", body) }
}

fn causes(census: &Census, presentation: &Presentation) -> Page {
    let links = census.causes.iter().flatten().map(|cause| Link::Name(cause.event.clone()));
    let head = vec![census::report::about_causes(census, presentation)];
    Page { head, ..Page::of("", Body::rows(census::report::causes(census), links)) }
}

fn picture(chain: &Markov, format: NumberFormat) -> Page {
    let count = match chain {
        Markov::Whole(chain) => match diagram(chain, None, format) {
            Some(drawing) => return Page::of("", Body::Text(vec![Block::Drawing(drawing)])),
            None => chain.state_count.into(),
        },
        Markov::Large(chain) if !chain.modules.is_empty() => {
            return Page::empty("Each dynamic module has a chain of its own, so there is no one state diagram.", None);
        }
        Markov::Large(chain) if chain.state_count <= MOST_STATES.into() => {
            return Page::empty("Events without constant rates have no state diagram.", None);
        }
        Markov::Large(chain) => chain.state_count.clone(),
    };
    Page::empty(format!("{} states are too many to draw.", format.count(&count)), None)
}

/// An edit may leave the later firings impossible; they are then taken back.
fn token_game(net: &PetriNet, fired: &[usize]) -> Result<Page, Error> {
    let (mut marking, mut trail) = (net::initial_marking(net), Vec::new());
    for &transition in fired {
        if net::enabled(net, &marking)?.iter().any(|enabled| enabled.transition == transition) {
            marking = net::fire(net, &marking, transition)?;
            trail.push(&*net.transitions[transition].entry.name);
        }
    }
    let enabled = net::enabled(net, &marking)?;
    let total: f64 = enabled.iter().map(|enabled| enabled.intensity).sum();
    let row = |enabled: &net::Enabled| {
        let transition = &net.transitions[enabled.transition];
        let rate = if transition.immediate { Cell::text("at once") } else { Rate(enabled.intensity).into() };
        let next = net::describe(net, &net::fire(net, &marking, enabled.transition)?);
        Ok(Row::new([
            Cell::Name(transition.entry.name.clone()),
            rate,
            Cell::Share(enabled.intensity / total),
            Cell::Text(next),
        ]))
    };
    let columns = [
        Column::text("Can fire"),
        Column::number("Rate"),
        Column::number("Chance to be next").expendable(1),
        Column::text("Leads to"),
    ];
    let table = Table::new(columns, enabled.iter().map(row).collect::<Result<Vec<_>, Error>>()?);
    let (tone, state) = if net::is_down(net, &marking)? { (Tone::Bad, "down") } else { (Tone::Good, "up") };
    let trail = match trail.len() {
        0 => "The initial marking.".into(),
        count if count <= TRAIL => format!("Fired: {}", trail.join(", ")),
        count => format!("Fired {count}, lately: {}", trail[count - TRAIL..].join(", ")),
    };
    Ok(Page {
        head: vec![Block::Text(tone, format!("{} ({state})", net::describe(net, &marking))), Block::note(trail)],
        foot: vec![Block::note("Enter fires the transition; u takes the last one back.")],
        ..Page::of("", Body::rows(table, enabled.iter().map(|enabled| Link::Fire(enabled.transition))))
    })
}
