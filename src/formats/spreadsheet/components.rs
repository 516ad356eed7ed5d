//! A table of components: a row for each, with a component's keys as titles.

use super::grid::Row;
use super::header::is_figure;
use super::keys::{Key, Measure};
use super::number::Number;
use super::table::{Column, Table};
use super::wording::{Wording, truth};
use crate::formats::reader::Reading;
use crate::formats::yaml;
use crate::model::draft::{Component, KeyValue, Reference, Standby, Weibull};
use crate::model::{ComponentKey, Diagnostic, Entry, quoted};

/// Two columns that say the same may differ by this much, through rounding.
const AGREEMENT: f64 = 0.01;

/// Adds the components to the draft. False if some of their names could not be read.
pub fn read(mut table: Table, reading: &mut Reading) -> bool {
    if table.settle() {
        doubt_columns(&mut table);
    }
    if table.has_errors() {
        reading.findings.list.append(&mut table.diagnostics);
        return false;
    }
    let (mut read, mut is_past_the_table) = (Vec::new(), false);
    for row in table.rows {
        let header = table.as_header(row);
        is_past_the_table |= header == Some(false) && table.ignores(row.first());
        let kind =
            if is_past_the_table { Some("ignored, as the model says") } else { other_kind(&mut table, row, header) };
        match (kind, header) {
            (Some(kind), _) => table.pass_over(row, kind),
            (None, Some(_)) => {
                table.report(table.second_header(row));
                break;
            }
            (None, None) => match table.check_shape(row).and_then(|()| component(&table, row)) {
                Ok(component) => {
                    let has_time = |value: &KeyValue| matches!(value, KeyValue::Number(number) if number.tree.has_unit_of_time(&|_| false));
                    reading.draft.has_units_of_time |=
                        component.keys().any(|(key, value)| key != ComponentKey::Cost && has_time(value));
                    reading.draft.design.components.push(component);
                    read.push(row);
                }
                Err(error) => table.report(error),
            },
        }
    }
    let is_whole = !table.has_errors();
    if read.is_empty() && is_whole {
        table.report(Diagnostic::error(table.titles[0].span, "this table has a header but no components"));
    }
    table.warn_of_unread(&read);
    reading.findings.list.append(&mut table.diagnostics);
    table.record(read.len(), &mut reading.draft);
    is_whole && !read.is_empty()
}

fn doubt_columns(table: &mut Table) {
    if let Some(Column { at, .. }) = table.column(Key::MTTF)
        && ["mtbf", "between"].iter().any(|word| table.titles[*at].words().contains(word))
    {
        table.note(Key::MTTF, "the MTBF is taken for the MTTF");
    }
    let cost = Key::Datum(ComponentKey::Cost);
    if let Some(&Column { at, is_named: false, unit: None, .. }) = table.column(cost)
        && table.sample(at).any(|text| !text.contains('/') && !text.contains("per"))
    {
        let error = Diagnostic::error(
            table.titles[at].span,
            format!("{} could be a price or a running cost", table.quoted(at)),
        );
        let price = table.columns_line(Key::Datum(ComponentKey::Price), at);
        table.report(error.hint(format!(
            "write {price}, {} or {}",
            table.columns_line_in(cost, at, "/year"),
            table.ignore_line(at)
        )));
    }
    // A column such as "Standby" may only say yes or no, which does not tell for what.
    let standby = Key::Datum(ComponentKey::Standby);
    if let Some(&Column { at, .. }) = table.column(standby)
        && table.sample(at).any(|text| truth(text).is_some())
    {
        let error = Diagnostic::error(
            table.titles[at].span,
            format!("{} must name what each standby takes over from", table.quoted(at)),
        );
        table.report(error.hint(format!("else write {}", table.ignore_line(at))));
    }
    let has_bare = |at: usize| table.sample(at).any(|text| !text.ends_with(char::is_alphabetic));
    let unitless =
        table.columns.iter().filter(|column| column.unit.is_none() && column.units_at.is_none() && has_bare(column.at));
    let unitless = unitless
        .filter(|column| matches!(table.vocabulary.declared(column.key).measure, Measure::Rate | Measure::Time));
    for key in unitless.map(|column| column.key).collect::<Vec<_>>() {
        table.note(key, "a bare number is in the model's time unit");
    }
}

/// What a row is, if it is no component.
fn other_kind(table: &mut Table, row: &Row, header: Option<bool>) -> Option<&'static str> {
    let name = table.column(Key::Name).and_then(|column| row.cells.get(column.at)).filter(|cell| cell.has_value());
    let is_data = |column: &&Column| !matches!(column.key, Key::Name | Key::Label | Key::Source | Key::Unit);
    let has_data = table
        .columns
        .iter()
        .filter(is_data)
        .any(|column| row.cells.get(column.at).is_some_and(|cell| cell.has_value()));
    let label = name.unwrap_or(row.first());
    match header {
        Some(true) => Some("the header again"),
        Some(false) => None,
        None if table.ignores(label) => Some("ignored, as the model says"),
        None if Wording::of(&label.text) == Wording::Total || Wording::is_average(&label.text) => Some("a total"),
        None if has_data => None,
        None if name.is_none() && !row.filled().any(is_figure) => Some("a heading or a note"),
        // A lone tag is a component with no data, which gets its own warning.
        None => (row.filled().count() == 1
            && (label.text.contains(' ') || !label.text.contains(char::is_alphanumeric)))
        .then_some("a heading or a note"),
    }
}

fn component<'a>(table: &Table<'a>, row: &Row<'a>) -> Result<Component, Diagnostic> {
    let name = table.cell(Key::Name, row).ok_or_else(|| row.first().error("this row has no name"))?.sound()?;
    let (label, source) = (table.text(Key::Label, row)?, table.text(Key::Source, row)?);
    let mut component = Component::new(Entry { name: name.text.as_ref().into(), label, source, span: name.span }, None);
    if let Some(quantity) = table.number(Key::Quantity, row)?.filter(|quantity| quantity.value() != Some(1.0)) {
        let at = table.column(Key::Quantity).map_or(0, |column| column.at);
        let error = Diagnostic::error(
            quantity.expression.span,
            format!("{} stands for several, but a row is one component", quoted(&name.text)),
        );
        return Err(error
            .hint(format!("give each its own row; for a count that has no bearing, write {}", table.ignore_line(at))));
    }
    let mut given: Vec<(ComponentKey, &Column, Option<f64>)> = Vec::new();
    for column in &table.columns {
        let (Key::Datum(key), Some(cell)) = (column.key, table.cell(column.key, row)) else { continue };
        let (value, size) = match key {
            ComponentKey::Like => {
                component.like = Some(Reference { name: cell.sound()?.text.as_ref().into(), span: cell.span });
                continue;
            }
            ComponentKey::Template => {
                component.template = Some(truth(&cell.text).ok_or_else(|| cell.error("template needs yes or no"))?);
                continue;
            }
            ComponentKey::Standby => {
                let dormancy = table.number(Key::Datum(ComponentKey::Dormancy), row)?.map(|number| number.expression);
                (
                    KeyValue::Standby(Standby {
                        until: yaml::gate_logic(&cell.sound()?.text, cell.span)?,
                        dormancy,
                        span: cell.span,
                    }),
                    None,
                )
            }
            // Beside a standby, the dormancy is that of the standby.
            ComponentKey::Dormancy if table.cell(Key::Datum(ComponentKey::Standby), row).is_some() => continue,
            ComponentKey::Scale => (KeyValue::Weibull(vec![weibull(table, row)?]), None),
            _ => {
                let Some(number) = table.number_in(column, row)? else { continue };
                let size = number.amount.filter(|amount| amount.unit.is_some()).map(|amount| amount.value());
                (KeyValue::Number(number.expression), size)
            }
        };
        let key = if key == ComponentKey::Scale { ComponentKey::Weibull } else { key };
        match given.iter().find(|(other, ..)| key.replaces(*other)) {
            // A rate and its mean time, which one sheet often has both of.
            Some((_, _, Some(other))) if size.is_some_and(|size| (size * other - 1.0).abs() <= AGREEMENT) => {}
            Some((_, rival, _)) => {
                let error = cell.error(format!(
                    "{} and {} both say how {} fails or is repaired",
                    table.quoted(rival.at),
                    table.quoted(column.at),
                    quoted(&name.text)
                ));
                return Err(error.hint(format!(
                    "empty one cell, or write {} or {}",
                    table.ignore_line(rival.at),
                    table.ignore_line(column.at)
                )));
            }
            None => {
                given.push((key, column, size));
                component.set(key, value);
            }
        }
    }
    for key in [Key::Shape, Key::Location] {
        if let Some(cell) = table.cell(key, row).filter(|_| component.get(ComponentKey::Weibull).is_none()) {
            return Err(cell.error(format!(
                "{} goes with a scale, which {} lacks",
                table.vocabulary.declared(key).name,
                quoted(&name.text)
            )));
        }
    }
    Ok(component)
}

fn weibull<'a>(table: &Table<'a>, row: &Row<'a>) -> Result<Weibull, Diagnostic> {
    let expression = |key| Ok::<_, Diagnostic>(table.number(key, row)?.map(|number: Number| number.expression));
    match (expression(Key::Shape)?, expression(Key::Datum(ComponentKey::Scale))?) {
        (Some(shape), Some(scale)) => Ok(Weibull { shape, scale, location: expression(Key::Location)? }),
        _ => Err(row
            .first()
            .error("a Weibull law needs a shape and a scale")
            .hint(format!("name its column, as in {}", table.options.columns_line(&[("shape", "TITLE")])))),
    }
}
