//! Minimal cut and path sets.

use super::{Body, Context, Detail, Link, Page, Rows, about};
use crate::analysis::Error;
use crate::analysis::sets::{Caveat, SetQuery, minimal_sets};
use crate::document::Block;
use crate::report;

pub const VIEWS: [&str; 2] = ["Cut sets", "Path sets"];

pub fn page(context: &Context, query: &SetQuery) -> Result<Page, Error> {
    let (system, top) = context.top()?;
    let sets = minimal_sets(&system, &top, query, context.budget)?;
    let whole = match sets.count() {
        Some(count) => count <= sets.list.len().into(),
        None => sets.caveat == Some(Caveat::CompleteAbove(0.0)),
    };
    let rows = Rows {
        table: report::sets::table(&sets),
        links: sets.list.iter().map(|set| Link::Set(set.events.clone())).collect(),
        more: (false, !whole),
        ..Rows::default()
    };
    let lines = sets.list.iter().map(|set| set.events.len()).max().unwrap_or(0).clamp(2, 4);
    let narrowed = query.containing.is_some() || query.order.is_some();
    let (model, format) = (context.model().clone(), context.format());
    Ok(Page {
        head: report::sets::summary(&sets),
        foot: narrowed.then(|| Block::note("Esc shows all the sets again.")).into_iter().collect(),
        rough: !whole && matches!(sets.caveat, Some(Caveat::CompleteAbove(_))),
        detail: Detail::some(lines, move |row| vec![about(&model, &sets.list[row].events, format)]),
        ..Page::of(&top.name, Body::Rows(rows))
    })
}
