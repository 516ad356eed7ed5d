//! The designs side by side.

use super::{Body, Context, Detail, Link, Page, no_top, snippets};
use crate::analysis::Error;
use crate::analysis::cost::compare;
use crate::document::Block;
use crate::report::cost;

pub fn page(context: &Context) -> Result<Page, Error> {
    if context.model().cost.is_none() {
        let why = "To compare designs by cost, say what a failure loses. Components can then carry a `cost`, and \
                   `alternatives` can change any of them.";
        return Ok(context
            .top_name()
            .map_or_else(|| no_top(context.model()), |top| Page::empty(why, snippets::cost(&top))));
    }
    let comparison = compare(&context.loaded.designs, context.cache, context.budget)?;
    let links = comparison.designs.iter().map(|design| Link::Design(design.name.clone()));
    let body = Body::rows(cost::table(&comparison), links);
    Ok(Page {
        head: vec![cost::verdict(&comparison)],
        foot: vec![Block::Bars(cost::bars(&comparison))],
        detail: Detail::some(6, move |row| {
            vec![Block::Table(cost::breakdown(&comparison, &comparison.designs[row])), cost::basis(&comparison)]
        }),
        ..Page::of("", body)
    })
}
