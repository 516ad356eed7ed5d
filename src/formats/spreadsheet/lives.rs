//! A sheet of life data: a row for each unit, or for several of one age.

use super::grid::{Cell, Row};
use super::header::is_figure;
use super::keys::Key;
use super::table::{Column, Table};
use super::wording::{Wording, truth};
use crate::formats::reader::Reading;
use crate::model::draft::Life;
use crate::model::{Diagnostic, quoted};

const FAILED: [&str; 5] = ["f", "failed", "failure", "fail", "broken"];
const RUNNING: [&str; 11] = [
    "s",
    "c",
    "running",
    "suspended",
    "suspension",
    "censored",
    "right censored",
    "survived",
    "working",
    "in service",
    "ok",
];

pub fn read(mut table: Table, reading: &mut Reading) -> Vec<Life> {
    choose_columns(&mut table);
    let (mut lives, mut read) = (Vec::new(), Vec::new());
    let rows = if table.settle() { table.rows } else { &[] };
    for row in rows {
        let (header, first) = (table.as_header(row), row.first());
        if header == Some(true) {
            table.pass_over(row, "the header again");
        } else if table.ignores(first) {
            table.pass_over(row, "ignored, as the model says");
        } else if Wording::of(&first.text) == Wording::Total || Wording::is_average(&first.text) {
            table.pass_over(row, "a total");
        } else if header.is_some() {
            table.report(table.second_header(row));
            break;
        } else {
            match table.check_shape(row).and_then(|()| life(&table, row)) {
                Ok(life) => {
                    reading.draft.has_units_of_time |= life.age.tree.has_unit_of_time(&|_| false);
                    lives.push(life);
                    read.push(row);
                }
                Err(error) => table.report(error),
            }
        }
    }
    if read.is_empty() && !table.has_errors() {
        table.report(Diagnostic::error(table.titles[0].span, "this table has a header but no ages"));
    }
    table.warn_of_unread(&read);
    reading.findings.list.append(&mut table.diagnostics);
    table.record(read.len(), &mut reading.draft);
    lives
}

fn state(text: &str) -> Option<bool> {
    let text = text.to_lowercase();
    [(&FAILED[..], true), (&RUNNING[..], false)]
        .iter()
        .find(|(words, _)| words.contains(&&*text))
        .map(|(_, failed)| *failed)
}

/// To take survivors for failures would shorten every life, so a column of states is known by its cells too.
fn choose_columns(table: &mut Table) {
    let free: Vec<usize> = (0..table.titles.len()).filter(|&at| table.is_free(at)).collect();
    if let (Some(&Column { at, .. }), true) = (table.column(Key::Censored), table.has(Key::State)) {
        let error = Diagnostic::error(table.titles[at].span, "two columns say whether a unit has failed");
        table.report(error.hint(format!("write {}", table.ignore_line(at))));
    } else if !table.has(Key::State) && !table.has(Key::Censored) {
        if let Some(&at) = free.iter().find(|&&at| table.is_mostly(at, |text| state(text).is_some())) {
            table.assign(Key::State, at);
        } else if let Some(&at) = free.iter().find(|&&at| table.sample(at).next().is_some()) {
            let warning = Diagnostic::warning(
                table.titles[at].span,
                "no column gives a state, so every row is taken as a failure",
            );
            let (named, ignored) = (table.columns_line(Key::State, at), table.ignore_line(at));
            table.report(warning.hint(format!("if this one does, write {named}; else write {ignored}")));
        }
    }
}

fn life<'a>(table: &Table<'a>, row: &Row<'a>) -> Result<Life, Diagnostic> {
    let age = table.number(Key::Age, row)?.ok_or_else(|| {
        let error = row.first().error("this row has no age");
        let is_note = !row.filled().any(is_figure);
        if is_note {
            error.hint(format!("for a note, write {}", table.options.ignore_line(&[&row.first().text])))
        } else {
            error
        }
    })?;
    let unclear = |cell: &Cell, wanted: &str| {
        cell.error(format!("{} does not say whether the unit has failed", quoted(&cell.text)))
            .hint(format!("write {wanted}"))
    };
    let mark = |key| table.cell(key, row).ok_or_else(|| row.first().error("this row has no state"))?.sound();
    let yes_or_no =
        |text: &str| truth(text).or(["0", "1"].iter().position(|digit| *digit == text).map(|digit| digit == 1));
    let has_failed = match (table.column(Key::State), table.has(Key::Censored)) {
        (Some(column), _) => {
            // Under a title such as "Status", some write 1 for a failure and others for a survivor.
            let (cell, asks) = (mark(Key::State)?, table.titles[column.at].words().starts_with("fail"));
            let answer = state(&cell.text).or(yes_or_no(&cell.text).filter(|_| asks));
            answer
                .ok_or_else(|| unclear(cell, "failed or running, or title the column Failed or Censored for 1 and 0"))?
        }
        (None, true) => {
            let cell = mark(Key::Censored)?;
            state(&cell.text)
                .or(yes_or_no(&cell.text).map(|censored| !censored))
                .ok_or_else(|| unclear(cell, "yes or no"))?
        }
        (None, false) => true,
    };
    Ok(Life {
        age: age.expression,
        has_failed,
        quantity: table.number(Key::Quantity, row)?.map(|number| number.expression),
    })
}
