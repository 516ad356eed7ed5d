//! What to fix first.

use super::{Body, Context, Detail, Link, Page, Rows, Sort, about};
use crate::analysis::Error;
use crate::analysis::importance::{Importance, importance};
use crate::document::{Block, Tone};
use crate::report::importance::{MEASURES, notes, table};
use crate::solver::Stopped;

/// Up to this many events, Fussell-Vesely is not worth showing the other measures ahead of.
const FEW: usize = 20;
const FIRST_MEASURE_COLUMN: usize = 2;

pub fn views() -> Vec<&'static str> {
    MEASURES
        .iter()
        .map(|measure| measure.meaning.split(':').next().filter(|name| name.len() < 16).unwrap_or(measure.title))
        .collect()
}

pub fn page(context: &Context, view: usize, early: &mut dyn FnMut(Page)) -> Result<Page, Error> {
    let (system, top) = context.top()?;
    let page = |result: &Importance| {
        let names: Vec<_> = result.events.iter().map(|event| event.name.clone()).collect();
        let rows = Rows {
            table: table(result, view),
            links: names.iter().cloned().map(Link::Name).collect(),
            sort: Some(Sort { column: FIRST_MEASURE_COLUMN + view, descending: true }),
            ..Rows::default()
        };
        let (model, format) = (context.model().clone(), context.format());
        Page {
            head: vec![Block::Text(Tone::Muted, MEASURES[view].meaning.into())],
            foot: notes(result),
            detail: Detail::some(1, move |row| vec![about(&model, &names[row..=row], format)]),
            rough: result.fussell_vesely_lack == Some(Error::Stopped(Stopped::Time)),
            ..Page::of(&top.name, Body::Rows(rows))
        }
    };
    let mut unfinished = None;
    let whole = system.memo(&top.name, || {
        if system.support(&[top.formula]).len() > FEW {
            early(page(&importance(&system, &top, false, context.budget)?));
        }
        let result = importance(&system, &top, true, context.budget)?;
        match result.fussell_vesely_lack {
            Some(Error::Stopped(stopped)) => {
                unfinished = Some(page(&result));
                Err(stopped.into())
            }
            _ => Ok(result),
        }
    });
    unfinished.map_or_else(|| Ok(page(&*whole?)), Ok)
}
