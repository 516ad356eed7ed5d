//! The designs side by side, and the search for the best.

use std::sync::Arc;

use super::{PageQuery, Tab, TabCommand, TabSpec, Views, snippets};
use crate::analyses::cost::CostQuestion;
use crate::analyses::cost::report::{self, Titles};
use crate::analyses::search::{self, Design, SearchQuestion, SearchResult};
use crate::document::Block;
use crate::system::Error;
use crate::workbench::store::panes::{Body, Detail, Intent, Link, Page, PageContext, Pane, Selection, View, status};

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Designs,
    Search,
    Frontier,
}

/// Only a model with a search has more than the first.
const VIEWS: [(Shown, &str); 3] =
    [(Shown::Designs, "Alternatives"), (Shown::Search, "Search"), (Shown::Frontier, "Frontier")];

#[derive(Default)]
pub struct CostTab;

impl CostTab {
    fn write_design(&mut self, pane: &mut Pane) -> Vec<Intent> {
        let Link::Choices(values) = pane.view.link() else {
            return status("W writes the design under the cursor, in the Search view");
        };
        let places = values.iter().filter_map(|(name, text)| Some((pane.model.place_of_value(name)?, text.clone())));
        // A what-if would stand over the new text.
        let released = values.iter().map(|(name, _)| (name.clone(), String::new()));
        vec![Intent::Replace(places.collect()), Intent::Try(released.collect())]
    }
}

impl Tab for CostTab {
    fn spec() -> TabSpec {
        TabSpec {
            title: "Cost",
            command_name: "tab_cost",
            command_title: "Cost tab",
            views: Views::Strip,
            has_tables: true,
            compares_designs: true,
            commands: vec![TabCommand::new(
                "write_design",
                "Write this design of the search into the text",
                &["W"],
                Self::write_design,
            )],
            ..TabSpec::default()
        }
    }

    fn query(&self, view: &View, _: &Selection) -> Option<Arc<dyn PageQuery>> {
        Some(Arc::new(CostQuery { is_search: view.choice > 0 }))
    }

    fn open(&mut self, pane: &mut Pane) -> Option<Vec<Intent>> {
        match pane.view.link() {
            Link::Design(name) => Some(pane.selection.choose_design(name.clone())),
            Link::Choices(values) => Some(vec![Intent::Try(values.clone())]),
            _ => None,
        }
    }
}

#[derive(PartialEq)]
struct CostQuery {
    is_search: bool,
}

/// Shows what the search has each time that the number of solved designs has doubled, until it ends or is cancelled.
fn search(context: &PageContext, shown: Shown) -> Result<Page, Error> {
    let mut most_designs = 1;
    loop {
        let result = context.session.ask_to_the_end(SearchQuestion { most_designs })?;
        if !result.has_more_to_try {
            return Ok(search_page(context, result, shown));
        }
        context.show_early(search_page(context, result, shown));
        most_designs *= 2;
    }
}

fn search_page(context: &PageContext, result: Arc<SearchResult>, shown: Shown) -> Page {
    let head = search::report::verdict(&result, &context.presentation(0));
    // The other view compares all designs, and this one starts from the chosen one.
    let subject = if context.loaded.designs.list.len() > 1 { &*context.model.design } else { "" };
    if shown == Shown::Frontier {
        let why = "A frontier takes a cost or a limited resource, and a top to set it against.";
        let body = search::report::chart(&result).map_or(Body::Empty { why: why.into(), snippet: None }, Body::Chart);
        return Page { head, ..Page::of(subject, body) };
    }
    let link = |design: &Design| {
        let names = result.search.choices.iter().map(|choice| choice.parameter.clone());
        Link::Choices(names.zip(design.values.iter().map(|(_, text)| text.clone())).collect())
    };
    let body =
        Body::rows(search::report::table(&result, false), search::report::designs(&result).into_iter().map(link));
    let mut foot = search::report::key(&result, context.format());
    foot.push(Block::note("Enter tries this design as a what-if; W writes it into the text."));
    let detail = Detail::some(3, move |row| search::report::about(&result, search::report::designs(&result)[row]));
    Page { head, foot, detail, ..Page::of(subject, body) }
}

impl PageQuery for CostQuery {
    fn views(&self, context: &PageContext) -> Vec<String> {
        VIEWS.iter().filter(|_| context.model.search.is_some()).map(|&(_, title)| title.into()).collect()
    }

    fn was_started(&self) -> bool {
        self.is_search
    }

    fn page(&self, context: &PageContext) -> Result<Page, Error> {
        if context.model.search.is_some() && self.is_search {
            return search(context, VIEWS[context.view].0);
        }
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
