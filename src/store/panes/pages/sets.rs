//! Minimal cut and path sets.

use super::{Body, Context, Link, Page, Rows, about};
use crate::analysis::Error;
use crate::analysis::sets::{Caveat, SetQuery, minimal_sets};
use crate::report::{self, Block};

pub const VIEWS: [&str; 2] = ["Cut sets", "Path sets"];

pub fn page(context: &Context, query: &SetQuery) -> Result<Page, Error> {
    let (system, top) = context.top()?;
    let sets = minimal_sets(&system, &top, query, context.budget)?;
    let rows = Rows {
        table: report::sets::table(&sets),
        links: sets.list.iter().map(|set| Link::Set(set.events.clone())).collect(),
        more: (false, sets.count().is_none_or(|count| count > sets.list.len().into())),
        ..Rows::default()
    };
    let narrowed = query.containing.is_some() || query.order.is_some();
    let (model, format) = (context.model().clone(), context.format());
    Ok(Page {
        head: report::sets::summary(&sets),
        foot: narrowed.then(|| Block::note("Esc shows all the sets again.")).into_iter().collect(),
        rough: matches!(sets.caveat, Some(Caveat::CompleteAbove(_))),
        detail: Some(Box::new(move |row| vec![about(&model, &sets.list[row].events, format)])),
        ..Page::of(&top.name, Body::Rows(rows))
    })
}
