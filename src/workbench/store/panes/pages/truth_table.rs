//! The truth table, a window of rows at a time.

use num_bigint::BigUint;
use num_traits::One;
use unicode_width::UnicodeWidthStr;

use super::{Body, Context, Detail, Link, Page, Rows};
use crate::analysis::truth_table::{RowFilter, RowQuery, TruthTable, truth_table};
use crate::analysis::{Error, Top};
use crate::document::{Block, NumberFormat, render};
use crate::model::Name;
use crate::report;
use crate::workbench::store::panes::GUTTER;

pub const VIEWS: [&str; 3] = ["All rows", "Top failed", "Top working"];
/// The rows made on each side of the cursor.
const WINDOW: usize = 256;
const MOST_OTHER_TOPS: usize = 8;

pub fn page(context: &Context, view: usize, anchor: &BigUint, width: usize) -> Result<Page, Error> {
    let (system, top) = context.top()?;
    let own = system.leaves(&top.logic);
    let related = |other: &Top| system.leaves(&other.logic).iter().any(|leaf| own.binary_search(leaf).is_ok());
    let others: Vec<Top> = Top::all(&system).into_iter().take(MOST_OTHER_TOPS).filter(related).collect();
    let filter = [RowFilter::All, RowFilter::Failed, RowFilter::Working][view];
    let query = RowQuery { filter, anchor: anchor.max(&BigUint::one()).clone(), before: WINDOW, after: WINDOW };
    let result = truth_table(&system, &top, &others, &query, context.budget)?;
    let earlier = result.rows.partition_point(|row| row.number < query.anchor);
    let whole = result.matching == result.rows.len().into();
    let compact = !fits(&result, 1, width, context.format());
    let rows = Rows {
        table: report::truth_table::table(&result, compact),
        links: result.rows.iter().map(|row| Link::Row(row.number.clone(), result.failed_names(row))).collect(),
        start: earlier.min(result.rows.len().saturating_sub(1)),
        more: (!whole && earlier == WINDOW, !whole && result.rows.len() - earlier == WINDOW),
        sort: None,
    };
    let head = report::truth_table::summary(&result, context.format());
    let listed = rows.table.columns.len() < result.columns.len() + result.tops.len() + 2;
    let cramped = !fits(&result, result.tops.len(), width, context.format()) && result.tops.len() > 1;
    let detail = move |index: usize| {
        let (row, names) = (&result.rows[index], result.failed_names(&result.rows[index]));
        let state = |(top, failed): (&Name, &Option<bool>)| {
            Some(format!("{top} {}", if (*failed)? { "FAILED" } else { "works" }))
        };
        let tops: Vec<String> = result.tops.iter().zip(&row.tops_failed).filter_map(state).collect();
        let failed = if names.is_empty() { "nothing".into() } else { names.join(", ") };
        let failed = listed.then(|| Block::text(format!("Failed: {failed}")));
        std::iter::once(Block::text(tops.join(", "))).chain(failed).collect()
    };
    let detail = Detail::some(if listed { 3 } else { 1 }, detail).filter(|_| listed || cramped);
    Ok(Page { head, detail, ..Page::of(&top.name, Body::Rows(rows)) })
}

/// Whether each component, and so many of the tops, can have a column under its full name.
fn fits(table: &TruthTable, tops: usize, width: usize, format: NumberFormat) -> bool {
    let tops = table.tops[..tops].iter().map(|name| name.width().max("FAILED".len()));
    let figures = table.rows.iter().filter_map(|row| row.probability).map(|figure| format.probability(figure).len());
    let ends = [format.count(&table.row_count).len().max("Row".len()), figures.fold("Prob.".len(), usize::max)];
    let columns = table.columns.iter().map(|name| name.width()).chain(tops).chain(ends);
    // The border takes as much as the gap that the last column does without.
    columns.map(|column| column + render::COLUMN_GAP).sum::<usize>() + GUTTER <= width
}
