//! The designs side by side.

use std::sync::Arc;

use super::{PageQuery, Tab, TabSpec, snippets};
use crate::analyses::cost::CostQuestion;
use crate::analyses::cost::report::{self, Titles};
use crate::document::Block;
use crate::system::Error;
use crate::workbench::store::panes::{Body, Detail, Intent, Link, Page, PageContext, Pane, Selection, View};

#[derive(Default, PartialEq)]
pub struct CostTab;

impl Tab for CostTab {
    fn spec() -> TabSpec {
        TabSpec {
            title: "Cost",
            command_name: "tab_cost",
            command_title: "Cost tab",
            has_tables: true,
            compares_designs: true,
            ..TabSpec::default()
        }
    }

    fn query(&self, _: &View, _: &Selection) -> Option<Arc<dyn PageQuery>> {
        Some(Arc::new(Self))
    }

    fn open(&mut self, pane: &mut Pane) -> Option<Vec<Intent>> {
        let Link::Design(name) = pane.view.link() else { return None };
        Some(pane.selection.choose_design(name.clone()))
    }
}

impl PageQuery for CostTab {
    fn page(&self, context: &PageContext) -> Result<Page, Error> {
        if context.model.cost.is_none() {
            let why = "To compare designs by cost, say what a failure loses. Components can then carry a `cost`, and \
                       `alternatives` can change any of them.";
            return context.with_top(|top| Ok(Page::empty(why, snippets::cost(top))));
        }
        let comparison = context.session.ask(CostQuestion)?;
        let links = comparison.designs.iter().map(|design| Link::Design(design.name.clone()));
        let body = Body::rows(report::table(&comparison, Titles::Short), links);
        Ok(Page {
            head: vec![report::verdict(&comparison), report::basis(&comparison, Titles::Short)],
            foot: vec![Block::Bars(report::bars(&comparison))],
            detail: Detail::some(6, move |row| {
                vec![Block::Table(report::breakdown(&comparison, &comparison.designs[row]))]
            }),
            ..Page::of("", body)
        })
    }
}
