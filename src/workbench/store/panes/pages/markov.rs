//! A chain's states, its picture, and a net fired by hand.

use std::sync::Arc;

use super::{Body, Context, Detail, Link, Page, Rows, snippets, with_keys};
use crate::analysis::markov::{MarkovResult, implied, net, written};
use crate::analysis::{Error, Top};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Table, Tone};
use crate::model::{Item, Model, PetriNet, Rate};
use crate::report::markov;

const VIEWS: [&str; 3] = ["States", "State diagram", "Fire by hand"];
/// How many of the transitions fired so far are named.
const TRAIL: usize = 8;
/// A larger chain is drawn only in a view of its own.
const MOST_STATES_BESIDE: usize = 8;

pub fn page(context: &Context, view: usize, limit: usize, fired: &[usize]) -> Result<Page, Error> {
    let (system, mut top) = context.top()?;
    let model = context.model();
    let is_written = |top: &Top| matches!(model.names.get(&top.name), Some(Item::Chain(_) | Item::Net(_)));
    let mut passed_over = None;
    if let Some(first) = model.state_models().next().filter(|_| !is_written(&top))
        && let Err(Error::NotApplicable(why)) = system.memo(&top.name, || implied(&system, &top, context.budget))
    {
        passed_over = Some(Block::note(format!("No chain for {}: {}.", top.name, with_keys(&why))));
        top = Top::of(&system, first);
    }
    let own = model.names.get(&top.name).copied().filter(|_| is_written(&top));
    // A net that cannot be solved can still be fired, which is how one finds out why.
    let net = if let Some(Item::Net(index)) = own { Some(&model.nets[index]) } else { None };
    let views = &VIEWS[..2 + usize::from(net.is_some())];
    let view = view.min(views.len() - 1);
    let solve = |top: &Top| match own {
        Some(item) => written(&system, item, context.budget),
        None => implied(&system, top, context.budget),
    };
    let mut page = match (net.filter(|_| view == 2), view) {
        (Some(net), _) => token_game(net, fired)?,
        (None, view) => match system.memo(&top.name, || solve(&top)) {
            Ok(result) if view == 0 => states(result, model, own, limit, context.format()),
            Ok(result) => picture(&result, context.format()),
            Err(Error::NotApplicable(why)) => {
                let why = with_keys(&why);
                let why = format!("No chain for {}: {why}. A chain can also be written state by state.", top.name);
                Page::empty(why, model.state_models().next().is_none().then(|| snippets::chain(model)))
            }
            Err(error @ Error::Stopped(_)) => return Err(error),
            Err(error) => super::refusal(context, &error),
        },
    };
    let others: Vec<&str> =
        model.state_models().filter(|&item| Some(item) != own).map(|item| &*model.entry(item).name).collect();
    if !others.is_empty() {
        page.foot.push(Block::note(format!("t chooses another chain or net: {}", others.join(", "))));
    }
    page.foot.extend(passed_over);
    page.subject = top.name.to_string();
    Ok(page.among(views, view))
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
            markov::state_columns(&result),
            listed.iter().map(|&state| markov::state_row(&result, state)),
        ),
        links: listed.iter().map(place).collect(),
        more: (false, more),
        ..Rows::default()
    };
    let note = more
        .then(|| Block::note(format!("The {} most probable states are listed.", format.count(&listed.len().into()))));
    Page {
        head: std::iter::once(markov::facts(&result)).chain(note).collect(),
        detail: Detail::some(9, move |row| {
            let small = result.state_count <= MOST_STATES_BESIDE;
            let picture =
                small.then(|| markov::diagram(&result, Some(listed[row]), format)).flatten().map(Block::Drawing);
            // The ways to and from one state stand together, so that a short pane shows both kinds.
            let mut transitions = markov::transitions(&result, listed[row]);
            transitions.rows.sort_by_cached_key(|row| row.cells[1].show(format));
            std::iter::once(Block::Table(transitions)).chain(picture).collect()
        }),
        ..Page::of("", Body::Rows(rows))
    }
}

fn picture(result: &MarkovResult, format: NumberFormat) -> Page {
    match markov::diagram(result, None, format) {
        Some(drawing) => Page::of("", Body::Text(vec![Block::Drawing(drawing)])),
        None => Page::empty(format!("{} states are too many to draw.", format.count(&result.state_count.into())), None),
    }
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
        Column::number("Chance").expendable(1),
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
