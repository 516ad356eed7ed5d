//! A list that narrows as the user types.

use std::cmp::Reverse;

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::checked::Location;
use super::command::Command;
use super::document::Origin;
use super::overlay::{Field, Overlay};
use super::panes;
use super::recovery::Found;

#[derive(Clone)]
pub enum Choice {
    Command(Command),
    Open(Origin),
    Folder,
    Theme,
    Snippet(&'static str),
    Location(Location),
    Draft(Found),
    Pane(panes::Asking),
    Nothing,
}

#[derive(Clone)]
pub struct Item {
    pub label: String,
    pub detail: String,
    pub choice: Choice,
}

impl Item {
    pub fn new(label: impl Into<String>, detail: impl Into<String>, choice: Choice) -> Self {
        Self { label: label.into(), detail: detail.into(), choice }
    }
}

pub enum Purpose {
    List,
    /// Each theme is shown as it is reached; Esc goes back to this one.
    Themes {
        before: String,
    },
    /// The query is a path, and the items are those of its folder.
    Files {
        folder: String,
    },
}

pub struct Picker {
    pub title: String,
    pub query: Field,
    pub purpose: Purpose,
    pub items: Vec<Item>,
    /// Indices of `items`, best first.
    pub matches: Vec<usize>,
    /// An item made from the query itself, listed after the matches.
    pub typed: Option<Item>,
    pub selected: usize,
}

impl Picker {
    pub fn new(title: impl Into<String>, items: Vec<Item>) -> Self {
        let matches = (0..items.len()).collect();
        Self {
            title: title.into(),
            query: Field::new(""),
            purpose: Purpose::List,
            items,
            matches,
            typed: None,
            selected: 0,
        }
    }

    pub fn open(self) -> Option<Overlay> {
        Some(Overlay::Picker(self))
    }

    pub fn listed(&self) -> impl Iterator<Item = &Item> {
        self.matches.iter().map(|index| &self.items[*index]).chain(&self.typed)
    }

    pub fn count(&self) -> usize {
        self.matches.len() + usize::from(self.typed.is_some())
    }

    pub fn chosen(&self) -> Option<&Item> {
        self.listed().nth(self.selected)
    }

    /// An exact label comes first, then labels that match loosely, then items whose detail holds every word.
    pub fn filter(&mut self) {
        let query = self.query.text().trim();
        let pattern = |kind| Pattern::new(query, CaseMatching::Ignore, Normalization::Smart, kind);
        let (loose, strict) = (pattern(AtomKind::Fuzzy), pattern(AtomKind::Substring));
        let (mut matcher, mut scratch) = (Matcher::new(Config::DEFAULT), Vec::new());
        let mut score = |pattern: &Pattern, text: &str| pattern.score(Utf32Str::new(text, &mut scratch), &mut matcher);
        let ranks = self.items.iter().enumerate().filter_map(|(index, item)| {
            let by_label = score(&loose, &item.label);
            let found = by_label.is_some() || score(&strict, &format!("{} {}", item.label, item.detail)).is_some();
            found.then(|| (Reverse((item.label == query, item.label.eq_ignore_ascii_case(query), by_label)), index))
        });
        let mut ranks: Vec<_> = ranks.collect();
        ranks.sort();
        self.matches = ranks.into_iter().map(|(_, index)| index).collect();
        self.selected = 0;
    }
}
