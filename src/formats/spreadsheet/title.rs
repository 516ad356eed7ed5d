//! What the title of a column says: the keys that it may stand for, and its unit.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::grid::Cell;
use super::keys::{self, Declared, Key, Measure, RELEASED};
use super::units::{Dimension, Unit, without_currency};
use crate::model::Span;
use crate::model::draft::SheetContents;

/// What may stand in brackets after a rate, a time or a price without being a unit.
const REMARKS: &str = "λ λp λb λg μ µ η each unit perunit piece perpiece part perpart component percomponent item peritem device \
                       perdevice mean avg average mttf mtbf mttr ti pti typ typical max field predicted assumed estimated";

/// The keys of one kind of table, by their titles.
pub struct Vocabulary {
    pub contents: SheetContents,
    pub declared: Vec<Declared>,
    exact: FxHashMap<String, Vec<Meaning>>,
    patterns: Vec<(String, Meaning)>,
}

#[derive(Clone, Copy)]
pub struct Meaning {
    pub key: Key,
    pub measure: Measure,
    /// The lower is preferred.
    pub rank: usize,
    pub is_weak: bool,
}

impl Vocabulary {
    pub fn of(contents: SheetContents) -> &'static Self {
        static PARTS: LazyLock<Vocabulary> =
            LazyLock::new(|| Vocabulary::new(SheetContents::Parts, keys::OF_PARTS.to_vec()));
        static COMPONENTS: LazyLock<Vocabulary> =
            LazyLock::new(|| Vocabulary::new(SheetContents::Components, keys::of_components()));
        static LIVES: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary::new(SheetContents::Lives, keys::of_lives()));
        match contents {
            SheetContents::Lives => &LIVES,
            SheetContents::Parts => &PARTS,
            SheetContents::Components => &COMPONENTS,
        }
    }

    fn new(contents: SheetContents, declared: Vec<Declared>) -> Self {
        let (mut exact, mut patterns) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for &Declared { key, measure, titles, weak_titles, .. } in &declared {
            let spellings = if let Key::Datum(key) = key
                && keys::is_plain_title(key)
            {
                key.spellings().collect()
            } else {
                Vec::new()
            };
            let own = spellings.into_iter().filter(|_| contents == SheetContents::Components).map(|title| (title, 0));
            let groups = titles.iter().chain([&weak_titles]).zip(1..);
            for (title, rank) in
                own.chain(groups.flat_map(|(group, rank)| group.split(", ").map(move |title| (title, rank))))
            {
                let meaning = Meaning { key, measure, rank, is_weak: rank > titles.len() };
                match title {
                    "" => {}
                    _ if title.contains(['+', '*']) => patterns.push((title.to_owned(), meaning)),
                    _ => exact.entry(squeezed(title)).or_default().push(meaning),
                }
            }
        }
        Self { contents, declared, exact, patterns }
    }

    pub fn declared(&self, key: Key) -> &Declared {
        self.declared.iter().find(|declared| declared.key == key).expect("a table is asked only for its own keys")
    }

    fn meanings(&self, form: &Form) -> Vec<Meaning> {
        let is_a_time = form.unit.as_ref().is_some_and(|unit| unit.dimension == Dimension::Time);
        if self.contents == SheetContents::Lives && is_a_time && keys::AGES_BY_UNIT.contains(&&*form.words) {
            return self.exact["age"].clone();
        }
        let fits = |pattern: &str| match pattern.strip_suffix('*') {
            Some(start) => form.words.starts_with(start),
            None => pattern.split('+').all(|piece| form.words.contains(piece)),
        };
        let by_pattern =
            || self.patterns.iter().filter(|(pattern, _)| fits(pattern)).take(1).map(|(_, meaning)| *meaning).collect();
        let mut meanings: Vec<Meaning> = self.exact.get(&form.words).cloned().unwrap_or_else(by_pattern);
        meanings.retain(|meaning| match form.unit.as_ref().map(|unit| unit.dimension) {
            Some(Dimension::Rate) => meaning.measure == Measure::Rate,
            Some(Dimension::Fraction) => matches!(meaning.key, Key::Class(_)) || meaning.measure == Measure::Fraction,
            Some(Dimension::Time) | None => true,
        });
        meanings
    }
}

/// One way to take a title apart.
#[derive(Clone, Default)]
struct Form {
    words: String,
    unit: Option<Unit>,
    /// What else stands after the words, and may change the unit.
    remarks: Vec<String>,
}

/// The text in one row of a header.
pub struct Piece<'a> {
    pub cell: &'a Cell<'a>,
    /// It stands to the left, over a group of columns.
    pub is_of_group: bool,
}

pub struct Title {
    /// Its rows, joined.
    pub text: String,
    /// What it has in the header's last row.
    pub last: String,
    pub span: Span,
    pub meanings: Vec<Meaning>,
    form: Form,
    /// That of a row above, which may be for other columns.
    unit_above: Option<Unit>,
}

impl Title {
    /// With `upper_counts`, an upper row alone may say what the column is, and a lower one is then a remark.
    pub fn read(pieces: &[Piece], span: Span, upper_counts: bool, vocabulary: &Vocabulary) -> Self {
        let texts: Vec<&str> = pieces.iter().map(|piece| &*piece.cell.text).collect();
        let in_brackets =
            |text: &&str| if text.starts_with(['(', '[']) { text.to_string() } else { format!("({text})") };
        let is_unit = |text: &&str| Unit::read(text).is_some() && texts.len() > 1;
        let joined = |texts: &[&str]| {
            let each = texts.iter().map(|text| if is_unit(text) { in_brackets(text) } else { text.to_string() });
            each.collect::<Vec<_>>().join(" ")
        };
        let mut wordings = vec![joined(&texts)];
        wordings
            .extend(texts.iter().rposition(|text| !is_unit(text)).filter(|at| *at > 0).map(|at| joined(&texts[at..])));
        if let [upper, _, ..] = pieces
            && upper_counts
            && !upper.is_of_group
        {
            wordings.push(format!("{} {}", texts[0], texts[1..].iter().map(in_brackets).collect::<String>()));
        }
        let forms: Vec<Form> = wordings.iter().flat_map(|wording| forms(wording)).collect();
        let known =
            forms.iter().map(|form| (form, vocabulary.meanings(form))).find(|(_, meanings)| !meanings.is_empty());
        let with_remarks = forms.iter().find(|form| !form.remarks.is_empty()).unwrap_or(&forms[0]);
        let (form, meanings) = known.unwrap_or((with_remarks, Vec::new()));
        let above = texts.iter().rev().skip(1).find_map(|text| self::forms(text).pop()?.unit);
        let last = texts.last().copied().unwrap_or_default().into();
        Self { text: texts.join(" "), last, span, meanings, form: form.clone(), unit_above: above }
    }

    pub fn meaning(&self, key: Key) -> Option<Meaning> {
        self.meanings.iter().copied().find(|meaning| meaning.key == key)
    }

    /// Its words, as the table of titles has them.
    pub fn words(&self) -> String {
        squeezed(&self.text)
    }

    /// Where it stands among the titles of release 1 for this key.
    pub fn released_rank(&self, key: Key) -> Option<usize> {
        let title = self.last.to_lowercase().replace('_', " ");
        let starts = ["(", "[", "/", "%", " per ", " in ", " fit", " fpmh"].iter().filter_map(|mark| title.find(mark));
        let words: String =
            title[..starts.min().unwrap_or(title.len())].chars().filter(|c| c.is_alphanumeric()).collect();
        let (_, titles) = RELEASED.iter().find(|(released, _)| *released == key)?;
        titles.iter().position(|title| *title == words).filter(|_| self.meaning(key).is_some())
    }

    /// The unit of a column of this measure. An error for a title that may hold one which is not known.
    pub fn unit(&self, measure: Measure) -> Result<Option<Unit>, ()> {
        let dimension = match measure {
            Measure::Text | Measure::Number => return Ok(None),
            Measure::Fraction => {
                return Ok(self.form.unit.clone().filter(|unit| unit.dimension == Dimension::Fraction));
            }
            Measure::Rate => Some(Dimension::Rate),
            Measure::Time => Some(Dimension::Time),
            Measure::Money => None,
        };
        let fits = |unit: &Unit| Some(unit.dimension) == dimension;
        let unit = self.form.unit.clone().or(self.unit_above.clone().filter(fits));
        let is_harmless = |remark: &String| {
            let words = squeezed(remark);
            // With a unit at hand, a remark such as "40 °C" or "SN 29500" cannot be another. "x1000" could scale it.
            let is_aside = remark.contains('°')
                || (words.ends_with('c') && !words.contains('e'))
                || (remark.trim().chars().take(2).all(char::is_alphabetic)
                    && !words.contains("illion")
                    && !words.contains("thousand"));
            without_currency(remark).is_empty()
                || REMARKS.split(' ').any(|known| known == words)
                || (unit.is_some() && is_aside)
        };
        if unit.as_ref().is_none_or(fits) && self.form.remarks.iter().all(is_harmless) { Ok(unit) } else { Err(()) }
    }
}

/// In lower case, with a blank wherever a word ends.
fn spaced(text: &str) -> String {
    let mut spaced = String::new();
    for (character, before) in text.chars().zip([' '].into_iter().chain(text.chars())) {
        spaced.extend((character.is_uppercase() && before.is_ascii_lowercase()).then_some(' '));
        spaced.extend(character.to_lowercase().map(|c| if c == '_' { ' ' } else { c }));
    }
    spaced
}

/// Letters and digits alone, with `λ` for every word for a rate.
pub fn squeezed(text: &str) -> String {
    let text = spaced(text).replace('%', " percent ").replace('#', " no ").replace(['×', '*', '·'], " x ");
    let words = text.split(|c: char| !c.is_alphanumeric());
    let words: String = words
        .map(|word| if ["rate", "rates", "fit", "fits", "fpmh", "fr"].contains(&word) { "λ" } else { word })
        .collect();
    let rates = ["lambda", "failurerate", "failureλ", "failuresλ", "failλ", "hazardλ", "λλ", "λλ"];
    rates.iter().fold(words, |words, rate| words.replace(rate, "λ"))
}

/// The ways to take a title apart, the fullest first. There is at least one.
fn forms(title: &str) -> Vec<Form> {
    let title = spaced(title).replace("·10", " 10").replace("×10", " 10").replace("*10", " 10");
    let (mut main, mut asides, mut depth) = (String::new(), Vec::<String>::new(), 0usize);
    for character in title.chars() {
        match (character, asides.last_mut()) {
            ('(' | '[' | '{', _) => {
                asides.extend((depth == 0).then(String::new));
                depth += 1;
                main.push(' ');
            }
            (')' | ']' | '}', _) => depth = depth.saturating_sub(1),
            (_, Some(aside)) if depth > 0 => aside.push(character),
            _ => main.push(character),
        }
    }
    let (mut units, mut remarks) = (Vec::new(), Vec::new());
    for aside in asides {
        // As in "(λp, FIT)".
        let pieces = if Unit::read(&aside).is_some() { vec![&*aside] } else { aside.split([',', ';', '@']).collect() };
        for piece in pieces {
            match Unit::read(piece) {
                Some(unit) => units.push(unit),
                None => remarks.push(piece.to_owned()),
            }
        }
    }
    let main = main.trim();
    let (head, unit) = split_unit(main);
    units.extend(unit);
    units.extend(
        head.split(|c: char| !c.is_alphanumeric())
            .filter(|word| ["fit", "fits", "fpmh"].contains(word))
            .filter_map(Unit::read),
    );
    let unit = units.first().cloned();
    if units.iter().any(|other| Some(other) != unit.as_ref()) {
        remarks.push("?".into());
    }
    let word_for_unit = match &unit {
        Some(Unit { dimension: Dimension::Rate, .. }) => "λ",
        Some(unit) if *unit == Unit::percent() => "%",
        Some(_) | None => "",
    };
    let mut forms = Vec::new();
    let mut add = |words: String, remarks: &[String]| {
        let form = |words: &str| Form { words: squeezed(words), unit: unit.clone(), remarks: remarks.to_vec() };
        forms.extend([form(&format!("{words} {word_for_unit}")), form(&words)]);
    };
    // In "DC (safe)" and "FIT (total)", the remark is part of what the column is.
    if !remarks.is_empty() && remarks.iter().all(|remark| remark.trim().chars().all(char::is_alphabetic)) {
        add(format!("{head} {}", remarks.join(" ")), &[]);
    }
    add(head.into(), &remarks);
    if let Some(at) = ["/", " per ", " in ", " at ", ",", "@", " - ", " x 1", " x1", " 10", " 1e", " e-"]
        .iter()
        .filter_map(|mark| head.find(mark))
        .min()
    {
        let tail = head[at..].trim_start_matches(['/', ',', '@', ' ', '-']).trim_start_matches("at ");
        remarks.push(tail.into());
        add(head[..at].into(), &remarks);
    }
    forms
}

/// `mttr` and the hour from `mttr in h`.
fn split_unit(text: &str) -> (&str, Option<Unit>) {
    let starts = text
        .char_indices()
        .filter(|&(at, character)| at == 0 || "/%".contains(character) || text[..at].ends_with([' ', ',']));
    // A letter such as the `d` of `lambda d` is no day.
    let mut tails = starts
        .map(|(at, _)| text.split_at(at))
        .filter(|(_, tail)| tail.chars().count() > 1 || ["h", "%"].contains(tail));
    let found = tails.find_map(|(head, tail)| Some((head.trim_end_matches([' ', ',']), Some(Unit::read(tail)?))));
    found.unwrap_or((text, None))
}
