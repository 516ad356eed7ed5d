//! The few figures beside the editor and in the header, and how they moved since the last save.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::context::Context;
use super::{Panes, pages};
use crate::analysis::probability::{self, TopProbability};
use crate::analysis::{Error, Horizon, Top, cost, security};
use crate::document::{Block, Cell, NumberFormat, TextLine, Tone, render};
use crate::model::{Name, Source};
use crate::report;
use crate::solver::{Estimate, Stopped};

/// A model may have hundreds of tops; the rest are solved when they are chosen.
const MOST_TOPS: usize = 8;
const NOTICEABLE: Duration = Duration::from_millis(300);

#[derive(Clone, Default)]
pub struct Figures {
    design: Name,
    /// The chosen top and its unavailability, or else the first figure of a study.
    headline: Option<(String, Figure)>,
    groups: Vec<Group>,
    pub rough: bool,
    /// The rest may follow at once, so these are worth showing only in an empty box.
    pub hasty: bool,
}

#[derive(Clone)]
pub struct Group {
    pub title: String,
    pub figures: Vec<Figure>,
    pub note: Option<String>,
}

pub type Figure = (String, Cell);

/// The figures of the text as it was last saved.
#[derive(Default)]
pub struct Saved {
    /// None until that text has been loaded.
    sources: Option<Arc<[Source]>>,
    /// By design, group and figure.
    values: FxHashMap<(Name, String, String), Cell>,
}

impl Saved {
    pub fn of(sources: Option<&Arc<[Source]>>) -> Self {
        Self { sources: sources.cloned(), ..Self::default() }
    }

    pub fn loaded(&mut self, sources: &Arc<[Source]>) {
        self.sources.get_or_insert_with(|| sources.clone());
    }

    fn is(&self, sources: &[Source]) -> bool {
        self.sources
            .as_ref()
            .is_some_and(|saved| saved.iter().map(|source| &source.text).eq(sources.iter().map(|source| &source.text)))
    }
}

impl Figures {
    fn add(&mut self, title: &str, figures: Result<Vec<Figure>, Error>) {
        let inexact = |figure: &Figure| matches!(figure.1, Cell::Bounds(..));
        let (figures, note) = match figures {
            Ok(figures) if figures.iter().any(inexact) => {
                self.rough = true;
                (figures, Some("not exact: guaranteed bounds".into()))
            }
            Ok(figures) => (figures, None),
            Err(error) => {
                self.rough |= error == Error::Stopped(Stopped::Time);
                (Vec::new(), Some(error.to_string()))
            }
        };
        self.groups.push(Group { title: title.into(), figures, note });
    }
}

/// `early` gets the figures so far after each top, the chosen one first.
pub fn figures(context: &Context, early: &mut dyn FnMut(Figures)) -> Figures {
    let model = context.model();
    let mut figures = Figures { design: model.design.clone(), ..Figures::default() };
    let chosen = context.top_name();
    let all = model.tops.iter().copied().chain(model.state_models().filter(|item| !model.tops.contains(item)));
    let others: Vec<Name> =
        all.map(|item| model.entry(item).name.clone()).filter(|name| Some(name) != chosen.as_ref()).collect();
    let start = Instant::now();
    for name in chosen.iter().chain(&others).take(MOST_TOPS) {
        let result = context.afresh(|context| top_figures(context, name));
        if let (Ok(top), true) = (&result, figures.groups.is_empty()) {
            figures.headline = Some((name.to_string(), ("Q".into(), top[0].1.clone())));
        }
        figures.add(name, result);
        early(Figures { hasty: start.elapsed() < NOTICEABLE, ..figures.clone() });
    }
    if let Some(count) = (others.len() + 1).checked_sub(MOST_TOPS).filter(|&count| count > 0) {
        figures.groups.push(Group {
            title: format!("{count} more tops"),
            figures: Vec::new(),
            note: Some("t chooses one".into()),
        });
    }
    if let Some(cost) = &model.cost {
        let place = figures.groups.len().min(2);
        figures.add(&format!("Cost per {}", cost.per.name), context.afresh(cost_figures));
        figures.groups[place..].rotate_right(1);
    }
    for (title, study) in pages::study_figures(context) {
        if let (Ok([first, ..]), None, None) = (study.as_deref(), &figures.headline, &chosen) {
            figures.headline = Some((title.clone(), first.clone()));
        }
        figures.add(&title, study);
    }
    figures
}

fn solve(context: &Context, name: &str) -> Result<TopProbability, Error> {
    let system = context.system()?;
    probability::solve(&system, &Top::named(&system, name, context.budget)?, context.budget)
}

pub fn probability_of(context: &Context, name: &str) -> Result<Cell, Error> {
    let system = context.system()?;
    let top = Top::named(&system, name, context.budget)?;
    Ok(probability::estimates(&system, &[top.formula], context.budget)?[0].into())
}

fn top_figures(context: &Context, name: &str) -> Result<Vec<Figure>, Error> {
    let model = context.model();
    if !model.names.contains_key(name) {
        return Ok(vec![("logic holds".into(), probability_of(context, name)?)]);
    }
    let result = solve(context, name)?;
    let mut figures: Vec<Figure> = vec![
        ("unavailability".into(), result.unavailability.into()),
        ("availability".into(), (!result.unavailability).into()),
    ];
    if let (Horizon::At(_), Ok(mean)) = (result.horizon, result.mean)
        && mean != result.unavailability
    {
        figures.push(("mission mean".into(), mean.into()));
    }
    if model.components.iter().any(|component| component.spurious.is_some()) {
        let system = context.system()?;
        let security = security::security(&system, &Top::named(&system, name, context.budget)?, context.budget);
        let spurious = security.ok().and_then(|security| security.spurious?.ok());
        figures.extend(spurious.map(|spurious| ("acts needlessly".into(), Estimate::Exact(spurious).into())));
    }
    Ok(figures)
}

fn cost_figures(context: &Context) -> Result<Vec<Figure>, Error> {
    let comparison = cost::compare(&context.loaded.designs, context.cache, context.budget)?;
    let total = |design: &cost::DesignCost| (design.name.to_string(), report::cost::money(&comparison, design.total()));
    let best = (comparison.designs.len() > 1)
        .then(|| ("cheapest".into(), Cell::text(&*comparison.designs[comparison.best].name)));
    Ok(comparison.designs.iter().map(total).chain(best).collect())
}

/// By how much a figure moved, with its sign. Near one the complement holds the digits.
fn change(was: &Cell, now: &Cell, format: NumberFormat) -> Option<String> {
    let by = match (was, now) {
        (Cell::Probability(was), Cell::Probability(now)) if now.value() > 0.5 => was.complement() - now.complement(),
        (Cell::Bounds(..) | Cell::Count(_), _) | (_, Cell::Bounds(..)) => return None,
        _ => now.magnitude()? - was.magnitude()?,
    };
    let brief = NumberFormat { digits: format.digits.min(3) };
    let size = match now {
        Cell::Money(_, currency) => format.money(by.abs(), currency),
        Cell::Probability(_) | Cell::Number(_) => brief.number(by.abs()),
        _ => brief.share(Some((by / was.magnitude()?).abs()).filter(|share| share.is_finite())?),
    };
    Some(format!("{}{size}", if by < 0.0 { '-' } else { '+' }))
}

impl Panes {
    pub(super) fn remember_figures(&mut self) {
        let (Some((answered, figures)), Some(loaded)) = (&self.figures, &self.loaded) else { return };
        if answered.question.revision == loaded.revision && loaded.what_if.is_none() && self.saved.is(&loaded.sources) {
            for group in &figures.groups {
                let entry = |(name, value): &Figure| {
                    ((figures.design.clone(), group.title.clone(), name.clone()), value.clone())
                };
                self.saved.values.extend(group.figures.iter().map(entry));
            }
        }
    }

    /// What the header shows: a subject, the name of a figure and its value.
    pub fn headline(&self) -> Option<(&str, &str, String)> {
        let (subject, (name, value)) = self.figures.as_ref()?.1.headline.as_ref()?;
        Some((subject, name, value.show(self.style.format)))
    }

    /// The Results box; None before the first answer.
    pub fn results(&self, width: usize) -> Option<Vec<TextLine>> {
        let (_, figures) = self.figures.as_ref()?;
        let text = |tone, text: &str| render::lines(&[Block::Text(tone, text.into())], width, self.style);
        let show = |value: &Cell| self.style.charset.spell(&value.show(self.style.format)).into_owned();
        let mut lines = Vec::new();
        for group in &figures.groups {
            lines.extend(text(Tone::Heading, &group.title));
            for (name, value) in &group.figures {
                lines.extend(apart(
                    (Tone::Plain, self.style.charset.spell(name).into()),
                    (Tone::Plain, show(value)),
                    1,
                    width,
                ));
                let was = self.saved.values.get(&(figures.design.clone(), group.title.clone(), name.clone()));
                if let Some(was) = was.filter(|was| show(was) != show(value)) {
                    let by = change(was, value, self.style.format).unwrap_or_default();
                    let by = self.style.charset.spell(&by).into();
                    lines.extend(apart((Tone::Muted, format!("was {}", show(was))), (Tone::Highlight, by), 3, width));
                }
            }
            lines.extend(group.note.iter().flat_map(|note| text(Tone::Warning, &format!(" {note}"))));
        }
        let mission = self
            .model()
            .and_then(|model| model.mission_time)
            .filter(|_| figures.headline.as_ref().is_some_and(|headline| headline.1.0 == "Q"));
        lines.extend(
            mission.iter().flat_map(|&time| {
                text(Tone::Muted, &format!("Tops are read {}.", report::tops::when(Horizon::At(time))))
            }),
        );
        if lines.is_empty() {
            lines = text(
                Tone::Muted,
                "Nothing to work out yet. Add components and a block or a gate; the other tabs offer the lines.",
            );
        }
        Some(lines)
    }
}

/// One at each end of a line, or on two lines where they would touch. A number is never cut short.
fn apart(left: (Tone, String), right: (Tone, String), indent: usize, width: usize) -> Vec<TextLine> {
    let blank = |count: usize| (Tone::Plain, " ".repeat(count));
    let whole = |part: (Tone, String), room: usize| {
        if part.1.width() > room && !part.1.starts_with(char::is_alphabetic) { (part.0, "###".into()) } else { part }
    };
    match width.checked_sub(indent + left.1.width() + right.1.width()) {
        Some(gap @ 1..) => vec![vec![blank(indent), left, blank(gap), right]],
        _ => {
            let right = whole(right, width);
            vec![vec![blank(indent), left], vec![blank(width.saturating_sub(right.1.width())), right]]
        }
    }
}
