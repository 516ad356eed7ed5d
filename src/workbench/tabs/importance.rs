//! What to fix first.

use std::sync::Arc;

use super::{PageQuery, Tab, TabSpec, Views};
use crate::analyses::importance::report::{self, MEASURES};
use crate::analyses::importance::{GroupsQuestion, Importance, ImportanceQuestion};
use crate::analyses::inputs;
use crate::document::Block;
use crate::system::{Error, sequences};
use crate::workbench::store::panes::{Body, Detail, Link, Page, PageContext, Rows, Selection, Sort, View};

/// Up to this many components, Fussell-Vesely is not worth showing the other measures ahead of.
const FEW: usize = 20;
const FIRST_MEASURE_COLUMN: usize = 2;

#[derive(Default, PartialEq)]
pub struct ImportanceTab;

impl Tab for ImportanceTab {
    fn spec() -> TabSpec {
        TabSpec {
            title: "Importance",
            command_name: "tab_importance",
            command_title: "Importance tab",
            views: Views::Strip,
            has_tables: true,
            follows_component: true,
            ..TabSpec::default()
        }
    }

    fn query(&self, _: &View, _: &Selection) -> Option<Arc<dyn PageQuery>> {
        Some(Arc::new(Self))
    }
}

impl PageQuery for ImportanceTab {
    fn views(&self, context: &PageContext) -> Vec<String> {
        let full_name = |meaning: &'static str| meaning.split(':').next().filter(|name| name.len() < 16);
        let measures = MEASURES.iter().map(|measure| full_name(measure.meaning).unwrap_or(measure.title));
        measures.chain(is_tested(context).then_some("At the end")).chain(["Groups"]).map(String::from).collect()
    }

    fn page(&self, context: &PageContext) -> Result<Page, Error> {
        context.with_top(|top| {
            if context.view == MEASURES.len() + usize::from(is_tested(context)) {
                return groups(context, top);
            }
            let as_mean = is_tested(context) && context.view < MEASURES.len();
            let question = |with_fussell_vesely| ImportanceQuestion { top: top.clone(), as_mean, with_fussell_vesely };
            if context.model.components.len() > FEW && !context.session.knows(question(true)) {
                context.show_early(ranking(context, top, context.session.ask(question(false))?));
            }
            Ok(ranking(context, top, context.session.ask(question(true))?))
        })
    }
}

/// Under proof tests each measure's view shows means, and one more view shows the end of the mission.
fn is_tested(context: &PageContext) -> bool {
    !context.has_frequency()
        && context.top.as_ref().is_some_and(|top| sequences::depends_on_proof_tests(context.model, top))
}

fn groups(context: &PageContext, top: &str) -> Result<Page, Error> {
    let importance = context.session.ask(GroupsQuestion { top: top.into(), groups: Vec::new() })?;
    Ok(Page {
        head: vec![report::of_groups()],
        foot: report::notes(&importance, &context.presentation(usize::MAX)),
        ..Page::of(top, Body::rows(report::table(&importance, 0), []))
    })
}

fn ranking(context: &PageContext, top: &str, importance: Arc<Importance>) -> Page {
    let measure = context.view % MEASURES.len();
    let rows = Rows {
        table: report::table(&importance, measure),
        links: importance.events.iter().map(|event| Link::Name(event.name.clone())).collect(),
        sort: Some(Sort { column: FIRST_MEASURE_COLUMN + measure, descending: true }),
        ..Rows::default()
    };
    let (model, format) = (context.model.clone(), context.format());
    Page {
        head: vec![Block::note(MEASURES[measure].meaning)],
        foot: report::notes(&importance, &context.presentation(usize::MAX)),
        detail: Detail::some(1, move |row| {
            vec![inputs::about(&model, std::slice::from_ref(&importance.events[row].name), format)]
        }),
        ..Page::of(top, Body::Rows(rows))
    }
}
