//! The model's studies, whichever analyses the engine has for them, and its parameters.

use std::sync::Arc;

use super::sets::SetsTab;
use super::{PageQuery, Tab, TabId, TabSpec, Views, snippets};
use crate::analyses::event_tree::{self, EventTreeQuestion, report};
use crate::analyses::parts_list::PartsListQuestion;
use crate::analyses::{Query, Study, inputs};
use crate::document::{Block, Cell};
use crate::engine;
use crate::model::Model;
use crate::system::Error;
use crate::workbench::store::panes::{Body, Detail, Intent, Link, Page, PageContext, Pane, Selection, View};

const MOST_ROWS: usize = 10_000;
/// Up to here the forks cost nothing to solve, and the tree is drawn with its outcomes.
const FEW_GATES: usize = 100;

enum Shown {
    /// As a report has it.
    Sections(Query),
    Outcomes(EventTreeQuestion),
    Forks(EventTreeQuestion),
    Parameters,
}

fn views(model: &Model) -> Vec<(Shown, String)> {
    let views = engine::studies(model).into_iter().flat_map(|Study { name, query, .. }| {
        match query.question::<EventTreeQuestion>() {
            Some(tree) => vec![
                (Shown::Outcomes(tree.clone()), name.to_string()),
                (Shown::Forks(tree.clone()), "  as a tree".into()),
            ],
            None => vec![(Shown::Sections(query), name.to_string())],
        }
    });
    views.chain((!model.parameters.is_empty()).then(|| (Shown::Parameters, "parameters".into()))).collect()
}

#[derive(Default, PartialEq)]
pub struct StudiesTab;

impl Tab for StudiesTab {
    fn spec() -> TabSpec {
        TabSpec {
            title: "Studies",
            command_name: "tab_studies",
            command_title: "Studies tab",
            views: Views::List,
            has_tables: true,
            has_trees: true,
            ..TabSpec::default()
        }
    }

    fn query(&self, _: &View, _: &Selection) -> Option<Arc<dyn PageQuery>> {
        Some(Arc::new(Self))
    }

    fn open(&mut self, pane: &mut Pane) -> Option<Vec<Intent>> {
        let Link::Top(name) = pane.view.link() else { return None };
        *pane.shown = TabId::of::<SetsTab>();
        Some(pane.selection.choose_top(name.clone()))
    }
}

impl PageQuery for StudiesTab {
    fn views(&self, context: &PageContext) -> Vec<String> {
        views(context.model).into_iter().map(|(_, title)| title).collect()
    }

    fn page(&self, context: &PageContext) -> Result<Page, Error> {
        let model = context.model;
        let Some((shown, title)) = views(model).into_iter().nth(context.view) else {
            let why = "The model has no studies, such as production, hazards, event trees, safety functions, parts lists \
                       or life data, and no parameters. A safety function is one way to begin.";
            return Ok(Page::empty(why, snippets::study(model)));
        };
        let page = match shown {
            Shown::Sections(query) => sections(context, &query),
            Shown::Outcomes(tree) => event_tree(context, &tree, false),
            Shown::Forks(tree) => event_tree(context, &tree, true),
            Shown::Parameters => {
                let links = model.parameters.iter().map(|parameter| Link::Definition(parameter.entry.span));
                Ok(Page::of("Parameters", Body::rows(inputs::parameters(model), links)))
            }
        };
        Ok(page.unwrap_or_else(|error| Page { subject: title, ..context.refusal(&error) }))
    }
}

fn sections(context: &PageContext, query: &Query) -> Result<Page, Error> {
    let sections = context.session.outcome(query)?.sections(&context.presentation(MOST_ROWS));
    let title = sections.first().map(|section| section.title.clone()).unwrap_or_default();
    let mut head: Vec<Block> = sections.into_iter().flat_map(|section| section.blocks).collect();
    // A parts list is long enough to want sorting and filtering.
    let is_long = query.question::<PartsListQuestion>().is_some();
    let place = head.iter().position(|block| matches!(block, Block::Table(_))).filter(|_| is_long);
    let mut rest = head.split_off(place.unwrap_or(head.len())).into_iter();
    Ok(match rest.next() {
        Some(Block::Table(table)) => Page { head, foot: rest.collect(), ..Page::of(&title, Body::rows(table, [])) },
        _ => Page::of(&title, Body::Text(head)),
    })
}

fn event_tree(context: &PageContext, tree: &EventTreeQuestion, forks: bool) -> Result<Page, Error> {
    let small = context.model.gates.list.len() <= FEW_GATES;
    let result = context.session.ask(tree.with_forks(forks || small))?;
    let body = if forks {
        let sequence = |path: &event_tree::ForkPath| {
            path.sequence.map_or(Link::None, |index| Link::Top(result.sequences[index].top.clone()))
        };
        Body::Tree(
            report::tree(&result),
            std::iter::once(Link::None).chain(result.paths.iter().map(sequence)).collect(),
        )
    } else {
        Body::rows(report::outcomes(&result), result.outcomes.iter().map(|outcome| Link::Top(outcome.top.clone())))
    };
    let hint = format!("Enter on {} shows its cut sets.", if forks { "a sequence's end" } else { "an outcome" });
    let page = Page {
        head: [
            report::summary(&result, &context.presentation(0)),
            Vec::from_iter(forks.then(|| report::tree_key(&result))),
        ]
        .concat(),
        foot: vec![Block::note(hint)],
        ..Page::of(&format!("Event tree {}", result.name), body)
    };
    let ways = move |row: usize| {
        let outcome = &result.outcomes[row].name;
        let (mut taken, mut ways) = (Vec::new(), Vec::new());
        for path in &result.paths {
            taken.truncate(path.depth - 1);
            taken.push(format!("{}:\u{a0}{}", path.words.question, path.words.answer));
            let end = path.sequence.map(|index| &result.sequences[index]).filter(|end| end.outcome == *outcome);
            ways.extend(end.map(|end| (end.top.to_string(), Cell::Text(taken.join(", ")))));
        }
        let tree = small.then(|| [report::tree_key(&result), Block::Tree(report::tree(&result))]).into_iter().flatten();
        std::iter::once(Block::Facts(ways)).chain(tree).collect()
    };
    Ok(Page { detail: Detail::some(3, ways).filter(|_| !forks), ..page })
}
