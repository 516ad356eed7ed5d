//! Which column is read as which key, and in which unit.

use super::header::names;
use super::keys::{Class, Declared, Key, Measure};
use super::number::is_numeric;
use super::options::{NO_COLUMN, NamedColumn};
use super::table::{Column, Table};
use super::title::squeezed;
use super::units::{Dimension, Unit};
use super::wording::truth;
use crate::model::draft::SheetContents;
use crate::model::{ComponentKey, Diagnostic, nearest, quoted};

impl Table<'_> {
    /// What the model says comes first, then what the titles say.
    pub(super) fn assign_columns(&mut self) {
        for given in &self.options.ignore {
            let named: Vec<_> =
                (0..self.titles.len()).filter(|at| names(&given.name, &self.titles[*at], *at) == Some(None)).collect();
            self.used_ignores.extend((!named.is_empty()).then_some(given.span));
            self.ignored.extend(named);
        }
        let mut settled: Vec<Key> = self.options.columns.iter().filter_map(|named| self.assign_named(named)).collect();
        if !settled.contains(&Key::Unit) {
            (0..self.titles.len())
                .filter(|at| self.holds_units(*at))
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|at| self.assign(Key::Unit, at));
        }
        settled.push(Key::Unit);
        for declared in self.vocabulary.declared.iter().filter(|declared| !settled.contains(&declared.key)) {
            self.assign_by_title(declared);
        }
    }

    fn assign_named(&mut self, named: &NamedColumn) -> Option<Key> {
        let (name, all) = (&*named.key.name, &self.vocabulary.declared);
        let is_spelt = |declared: &&Declared| {
            declared.name == name
                || matches!(declared.key, Key::Datum(key) if key.spellings().any(|spelling| spelling == name))
        };
        let Some(declared) = all.iter().find(is_spelt) else {
            let keys = || all.iter().map(|declared| declared.name);
            let hint = nearest(name, keys()).map_or_else(
                || format!("the keys are {}; the title stands after the key", keys().collect::<Vec<_>>().join(", ")),
                |near| format!("did you mean {near}?"),
            );
            self.report(
                Diagnostic::error(named.key.span, format!("no column can be read as {}", quoted(name))).hint(hint),
            );
            return None;
        };
        if let Some(extra) = named.titles.get(1).filter(|_| !matches!(declared.key, Key::Factors | Key::Unit)) {
            self.report(Diagnostic::error(extra.span, format!("{name} takes one column")));
        }
        for given in &named.titles {
            let found: Vec<_> = self
                .titles
                .iter()
                .enumerate()
                .filter_map(|(at, title)| Some((at, names(&given.name, title, at)?)))
                .collect();
            let error = |message: String| Diagnostic::error(given.span, message);
            let may_share = |column: &Column| {
                [column.key, declared.key]
                    .iter()
                    .all(|key| matches!(key, Key::Name | Key::Designators | Key::Quantity | Key::Label))
            };
            match &found[..] {
                [] if &*given.name == NO_COLUMN => {}
                [] => {
                    let titles: Vec<_> = (0..self.titles.len())
                        .filter(|at| !self.titles[*at].text.is_empty())
                        .map(|at| quoted(&self.titles[at].text))
                        .collect();
                    self.report(
                        error(format!("no column is titled {}", quoted(&given.name)))
                            .hint(format!("the titles are {}", titles.join(", "))),
                    );
                }
                [(at, _)] if self.ignored.contains(at) => {
                    self.report(error(format!("{} is under ignore too", quoted(&given.name))))
                }
                [(at, _)] if self.columns.iter().any(|column| column.at == *at && !may_share(column)) => {
                    self.report(error(format!("{} is named for two keys", quoted(&given.name))));
                }
                [(at, unit)] => {
                    self.columns.push(Column { is_named: true, unit: unit.clone(), ..Column::new(declared.key, *at) })
                }
                [(first, _), ..] => {
                    let hint = format!("name one by its letter, as in {}", self.columns_line(declared.key, *first));
                    self.report(error(format!("several columns are titled {}", quoted(&given.name))).hint(hint));
                }
            }
        }
        Some(declared.key)
    }

    pub(super) fn assign(&mut self, key: Key, at: usize) {
        self.columns.push(Column::new(key, at));
    }

    pub(super) fn is_free(&self, at: usize) -> bool {
        !self.ignored.contains(&at) && self.columns.iter().all(|column| column.at != at)
    }

    fn assign_by_title(&mut self, declared: &Declared) {
        let key = declared.key;
        let is_open = |at: usize| {
            self.is_free(at) || (key == Key::Designators && self.column(Key::Name).is_some_and(|name| name.at == at))
        };
        let is_parts = self.vocabulary.contents == SheetContents::Parts;
        let ranked = self.titles.iter().enumerate().filter(|(at, _)| is_open(*at)).filter_map(|(at, title)| {
            let meaning = title.meaning(key).filter(|meaning| !meaning.is_weak || self.bears_out(key, at))?;
            let released = title.released_rank(key).filter(|_| is_parts).map_or(2, |rank| rank.min(1));
            // A column of item numbers is the last choice for a name.
            let is_numbering = key == Key::Name && released == 2 && self.is_mostly(at, is_numeric);
            Some(((released, is_numbering, meaning.rank), at))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort();
        let Some(&(best, at)) = ranked.first() else { return };
        if key == Key::Factors {
            return ranked.into_iter().for_each(|(_, at)| self.assign(key, at));
        }
        self.assign(key, at);
        if let Some(&(_, other)) = ranked.get(1).filter(|(rank, _)| *rank == best && declared.measure != Measure::Text)
        {
            let message = format!("both {} and {} could be the {}", self.quoted(at), self.quoted(other), declared.name);
            let hint = format!("write {} or {}", self.columns_line(key, at), self.columns_line(key, other));
            self.contested.push((key, Diagnostic::error(self.titles[other].span, message).hint(hint)));
        }
    }

    /// Whether the cells under a title of several meanings are what this key holds.
    fn bears_out(&self, key: Key, at: usize) -> bool {
        match key {
            Key::Quantity => self.is_mostly(at, |text| text.parse::<u32>().is_ok()) && !self.is_numbering(at),
            Key::Class(Class::SafeDetected) => self.column(Key::Class(Class::DangerousUndetected)).is_some(),
            Key::Class(_) => {
                self.sample(at).next().is_none() || self.is_mostly(at, |text| is_numeric(text) || truth(text).is_some())
            }
            // An FMEA ranks detection from 1 to 10.
            Key::Detected => {
                let is_share = |text: &str| {
                    truth(text).is_some()
                        || text == "1"
                        || is_numeric(text) && (text.ends_with('%') || text.starts_with('0'))
                };
                self.sample(at).all(is_share) && self.sample(at).any(|text| text != "1")
            }
            // A nameplate's "50 m3/h" is no number of ours.
            Key::Datum(ComponentKey::Capacity) => {
                self.titles[at].unit(Measure::Number) == Ok(None)
                    && self
                        .sample(at)
                        .all(|text| text.parse::<f64>().is_ok_and(|amount| (0.0..f64::MAX).contains(&amount)))
            }
            Key::RATE => true,
            _ => self.is_mostly(at, is_numeric),
        }
    }

    fn holds_units(&self, at: usize) -> bool {
        let words = self.titles[at].words();
        self.is_free(at)
            && ["unit", "uom", "einheit", "dimension"].iter().any(|word| words.contains(word))
            && self.unit_dimension(at).is_some()
    }

    /// Of most of the cells, if they are units. A capital letter alone is more likely a plant's unit.
    fn unit_dimension(&self, at: usize) -> Option<Dimension> {
        let of = |text: &str| {
            Unit::read(text)
                .filter(|_| text.len() > 1 || text == text.to_lowercase() || text == "H")
                .map(|unit| unit.dimension)
        };
        let has_rates = self.sample(at).any(|text| of(text) == Some(Dimension::Rate));
        let has_times = self.is_mostly(at, |text| of(text) == Some(Dimension::Time));
        has_rates.then_some(Dimension::Rate).or(has_times.then_some(Dimension::Time))
    }

    /// Gives each column that is read the unit of its title, and its column of units.
    pub(super) fn assign_units(&mut self) {
        for position in 0..self.columns.len() {
            let Column { key, at, .. } = self.columns[position];
            let (title, measure) = (&self.titles[at], self.vocabulary.declared(key).measure);
            let as_fraction = || title.unit(Measure::Fraction).ok().flatten().filter(|_| matches!(key, Key::Class(_)));
            match (self.columns[position].unit.clone().or_else(as_fraction), title.unit(measure)) {
                (Some(unit), _) | (None, Ok(Some(unit))) => self.columns[position].unit = Some(unit),
                (None, Ok(None)) => {}
                (None, Err(())) if matches!(key, Key::Class(_)) && !title.words().contains('λ') => {}
                (None, Err(())) => {
                    let (known, example) = match measure {
                        Measure::Time => ("h, days, months or years", "h"),
                        Measure::Money => ("a currency alone", "fraction"),
                        _ => ("FIT, FPMH, /h, /1e6 h, /1e9 h or /year", "FIT"),
                    };
                    let mut error =
                        Diagnostic::error(title.span, "the title's unit is not known").hint(format!("write {known}"));
                    if measure != Measure::Money {
                        error = error
                            .hint(format!("or give it in the model, as in {}", self.columns_line_in(key, at, example)));
                    }
                    self.report(error);
                }
            }
        }
        let of_units: Vec<usize> =
            self.columns.iter().filter(|column| column.key == Key::Unit).map(|column| column.at).collect();
        for &at in &of_units {
            let measure = if self.unit_dimension(at) == Some(Dimension::Time) { Measure::Time } else { Measure::Rate };
            let subject = squeezed(&self.titles[at].words().replace("units", "").replace("unit", ""));
            let (titles, vocabulary) = (&self.titles, self.vocabulary);
            let mut fitting: Vec<_> = self
                .columns
                .iter_mut()
                .filter(|column| {
                    vocabulary.declared(column.key).measure == measure && column.key != Key::Datum(ComponentKey::Cost)
                })
                .collect();
            let is_titled_for = |column: &Column| !subject.is_empty() && titles[column.at].words() == subject;
            if fitting.iter().any(|column| is_titled_for(column)) {
                fitting.retain(|column| is_titled_for(column));
            } else if of_units.len() > 1 {
                let left = fitting.iter().map(|column| column.at).filter(|left| *left < at).max();
                fitting.retain(|column| Some(column.at) == left);
            } else if fitting.iter().any(|column| column.unit.is_none()) {
                fitting.retain(|column| column.unit.is_none());
            }
            let is_used = !fitting.is_empty();
            fitting.into_iter().for_each(|column| column.units_at = Some(at));
            self.columns.retain(|column| is_used || column.at != at);
        }
    }
}
