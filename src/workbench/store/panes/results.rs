//! The few figures beside the editor and in the header, and how they moved since the last save.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::{PageContext, Panes};
use crate::analyses::cost::CostQuestion;
use crate::analyses::frequency::FrequencyQuestion;
use crate::analyses::probability::{ProbabilityQuestion, TopProbability};
use crate::analyses::security::SecurityQuestion;
use crate::analyses::simulation::StandInQuestion;
use crate::analyses::{Basis, Figure, Outcome, Query, Question, Request, Standing, inputs, when};
use crate::document::{Block, Cell, NumberFormat, TextLine, Tone, render};
use crate::engine;
use crate::model::{Model, Name, Source};
use crate::solver::Stopped;
use crate::system::{Error, Horizon, Remedy, Top};

/// A model may have hundreds of tops; the rest are solved when they are chosen.
const MOST_TOPS: usize = 8;
/// The box has no room for more.
const MOST_STUDIES: usize = 12;
const MOST_PARAMETERS: usize = 100;
/// The cost stands after this many tops.
const TOPS_BEFORE_COST: usize = 2;
const NOTICEABLE: Duration = Duration::from_millis(300);

#[derive(Clone, Default)]
pub struct Results {
    design: Name,
    headline: Option<Headline>,
    groups: Vec<Group>,
    /// When the tops are read, if any of them changes with time.
    horizon: Option<Horizon>,
    progress: Progress,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Progress {
    /// The rest may follow at once.
    #[default]
    JustBegun,
    /// The rest is slow to come.
    UnderWay,
    Whole,
}

/// The chosen top and its unavailability, or else the first figure of a study.
#[derive(Clone)]
pub struct Headline {
    pub subject: String,
    pub figure: Figure,
}

#[derive(Clone)]
struct Group {
    title: String,
    figures: Vec<Figure>,
    note: Option<String>,
}

#[derive(PartialEq, Eq, Hash)]
struct FigureKey {
    design: Name,
    group: String,
    figure: String,
}

/// The figures of the text as it was last saved.
#[derive(Default)]
pub struct Saved {
    /// None until that text has been loaded.
    sources: Option<Arc<[Source]>>,
    values: FxHashMap<FigureKey, Cell>,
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

impl Results {
    /// Whether these should take the place of `shown`, which answer the same need or an earlier one.
    pub fn are_better_than(&self, shown: &Self, same_need: bool) -> bool {
        match self.progress {
            Progress::JustBegun => false,
            Progress::UnderWay => !(same_need && shown.progress == Progress::Whole),
            Progress::Whole => true,
        }
    }

    fn key(&self, group: &Group, figure: &Figure) -> FigureKey {
        FigureKey { design: self.design.clone(), group: group.title.clone(), figure: figure.name.clone() }
    }
}

impl Group {
    fn of(title: &str, outcome: &Result<Outcome, Error>, context: &PageContext) -> Self {
        let (figures, note) = match outcome {
            Ok(outcome) => (
                outcome.key_figures(),
                match outcome.standing {
                    Standing::Bounded => Some("not exact: guaranteed bounds".into()),
                    Standing::Simulated => Some("not exact: simulated, with 95% confidence".into()),
                    Standing::Exact | Standing::Partial => None,
                },
            ),
            Err(Error::Stopped(Stopped::Time)) => (Vec::new(), Some("it needs more time".into())),
            Err(error) => (Vec::new(), Some(context.presentation(0).explain(error))),
        };
        Self { title: title.into(), figures, note }
    }
}

/// `early` gets the figures so far after each top, the chosen one first, and before each simulation.
pub fn gather(context: &PageContext, early: &dyn Fn(Results)) -> Results {
    let (model, start) = (context.model, Instant::now());
    let mut results = Results { design: model.design.clone(), ..Results::default() };
    let all = model.tops.iter().copied().chain(model.state_models().filter(|item| !model.tops.contains(item)));
    let others = all.map(|item| &model.entry(item).name).filter(|&name| Some(name) != context.top.as_ref());
    // A hazard has its figures among the studies.
    let hazard = context.top.as_ref().filter(|name| model.hazard_named(name).is_some());
    let tops: Vec<&Name> = context.top.iter().filter(|_| hazard.is_none()).chain(others).collect();
    let mut to_simulate = Vec::new();
    for &name in tops.iter().take(MOST_TOPS) {
        to_simulate.extend(add_top(&mut results, context, name));
        let progress = if start.elapsed() < NOTICEABLE { Progress::JustBegun } else { Progress::UnderWay };
        early(Results { progress, ..results.clone() });
    }
    if let Some(count @ 1..) = tops.len().checked_sub(MOST_TOPS) {
        results.groups.push(Group {
            title: format!("{count} more tops"),
            figures: Vec::new(),
            note: Some("t chooses one".into()),
        });
    }
    if !to_simulate.is_empty() {
        // The cost and the studies may have to be simulated too.
        early(Results { progress: Progress::UnderWay, ..results.clone() });
    }
    if let Some(cost) = &model.cost {
        let group = Group::of(
            &format!("Cost per {}, {}", cost.per.name, if model.mission_time.is_some() { "mean" } else { "long run" }),
            &context.session.outcome(&Query::new(CostQuestion)),
            context,
        );
        results.groups.insert(results.groups.len().min(TOPS_BEFORE_COST), group);
    }
    let studies = engine::studies(model)
        .into_iter()
        .map(|study| Group::of(&study.name, &context.session.outcome(&study.query), context));
    let parameters = (context.top.is_none() && !model.parameters.is_empty()).then(|| parameters(model));
    for group in studies.chain(parameters).take(MOST_STUDIES) {
        let leads = results.headline.is_none()
            && context.top.as_ref().is_none_or(|_| hazard.is_some_and(|it| **it == *group.title));
        if let Some(first) = group.figures.first().filter(|_| leads) {
            results.headline = Some(Headline { subject: group.title.clone(), figure: first.clone() });
        }
        results.groups.push(group);
    }
    results.progress = Progress::Whole;
    for top in to_simulate {
        let question = StandInQuestion { top, seed: Request::DEFAULT_SEED };
        if !context.session.knows(question.clone()) {
            early(results.clone());
        }
        add_simulation(&mut results, context, question);
    }
    results
}

/// Gives the top's name if it is to be simulated.
fn add_top(results: &mut Results, context: &PageContext, name: &Name) -> Option<Name> {
    if Top::has_frequency(context.model, name) {
        let group =
            Group::of(name, &context.session.outcome(&Query::new(FrequencyQuestion { top: name.clone() })), context);
        if let Some(figure) = group.figures.first().filter(|_| context.top.as_ref() == Some(name)) {
            results.headline = Some(Headline { subject: name.to_string(), figure: figure.clone() });
        }
        results.groups.push(group);
        return None;
    }
    // An outcome or a sequence of a plant model is solved far sooner for its present numbers alone.
    let is_in_logic = context.model.names.contains_key(name);
    let query = Query::new(ProbabilityQuestion { top: name.clone(), keeps_diagram: is_in_logic });
    let outcome = context.session.outcome(&query);
    let mut group = Group::of(name, &outcome, context);
    if let Ok(outcome) = &outcome {
        let answer = outcome.answer_to::<ProbabilityQuestion>();
        let figure = headline(&answer);
        if context.top.as_ref() == Some(name) {
            results.headline = Some(Headline { subject: name.to_string(), figure: figure.clone() });
        }
        results.horizon = results.horizon.or(answer.is_timed.then_some(answer.horizon));
        if !is_in_logic {
            let name = if answer.headline().1.is_mission_mean() { "holds, mean" } else { "logic holds" };
            group.figures = vec![Figure::new(name, figure.value)];
        } else if SecurityQuestion::applies_to(context.model) {
            let security = context.session.outcome(&Query::new(SecurityQuestion { top: name.clone() }));
            group.figures.extend(security.iter().flat_map(|security| security.key_figures()));
        }
    }
    let to_simulate = query.top_to_simulate(&outcome).cloned();
    if let (Err(why), Some(_)) = (&outcome, &to_simulate) {
        group.note = group.note.filter(|_| why.remedy() != Some(Remedy::Simulate)).or_else(|| Some(why.to_string()));
    }
    results.groups.push(group);
    to_simulate
}

/// Puts the simulated figures before the top's bounds, and in the header if it is the first top.
fn add_simulation(results: &mut Results, context: &PageContext, question: StandInQuestion) {
    let Some(place) = results.groups.iter().position(|group| *group.title == *question.top) else { return };
    let group = &mut results.groups[place];
    let outcome = match context.session.outcome(&Query::new(question)) {
        Ok(outcome) => outcome,
        Err(Error::Stopped(_)) => return,
        Err(why) => return group.note.iter_mut().for_each(|note| *note += &format!("; no simulation: {why}")),
    };
    let (answer, figures) = (outcome.answer_to::<StandInQuestion>(), outcome.key_figures());
    if context.top.as_deref() == Some(&*group.title) {
        let name = name_of_q(answer.headline().1);
        let figure = Figure::new(&format!("simulated {name}"), figures[0].value.clone());
        results.headline = Some(Headline { subject: group.title.clone(), figure });
    }
    let rest = if group.figures.is_empty() { "" } else { "; the others are guaranteed bounds" };
    group.note = Some(format!("not exact: ≈ is simulated, with 95% confidence{rest}"));
    group.figures.splice(0..0, figures);
    results.horizon = Some(answer.horizon);
}

/// A top's unavailability Q, named for the kind of figure that it is.
fn headline(answer: &TopProbability) -> Figure {
    let (value, basis) = answer.headline();
    Figure::new(&if answer.is_timed || basis.is_mission_mean() { name_of_q(basis) } else { "Q".into() }, value)
}

fn name_of_q(basis: Basis) -> String {
    match basis {
        Basis::MissionMean(_) => "mean Q".into(),
        Basis::Instant(time) => format!("{}: Q", when(Horizon::At(time))),
        Basis::LongRun => "long-run Q".into(),
    }
}

fn parameters(model: &Model) -> Group {
    let parameters = model.parameters.iter().take(MOST_PARAMETERS);
    let figures = parameters.map(|parameter| Figure::new(&parameter.entry.name, inputs::quantity(parameter.value)));
    Group { title: "parameters".into(), figures: figures.collect(), note: None }
}

/// The chosen top's is the one in the header.
pub fn probability_of(context: &PageContext, name: &Name) -> Result<Figure, Error> {
    if Top::has_frequency(context.model, name) {
        let question = FrequencyQuestion { top: name.clone() };
        return Ok(question.key_figures(&*context.session.ask_briefly(question.clone())?).remove(0));
    }
    let question = ProbabilityQuestion { top: name.clone(), keeps_diagram: context.top.as_ref() == Some(name) };
    Ok(headline(&*context.session.ask_briefly(question)?))
}

/// By how much a figure moved, with its sign. Near one the complement holds the digits.
fn change(was: &Cell, now: &Cell, format: NumberFormat) -> Option<String> {
    let by = match (was, now) {
        (Cell::Probability(was), Cell::Probability(now)) if now.value() > 0.5 => was.complement() - now.complement(),
        (Cell::Bounds(..) | Cell::Between(..) | Cell::Count(_), _) | (_, Cell::Bounds(..) | Cell::Between(..)) => {
            return None;
        }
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
        let (Some((answered, results)), Some(loaded)) = (&self.results, &self.loaded) else { return };
        if answered.need.revision == loaded.revision && loaded.what_if.is_none() && self.saved.is(&loaded.sources) {
            for group in &results.groups {
                self.saved
                    .values
                    .extend(group.figures.iter().map(|figure| (results.key(group, figure), figure.value.clone())));
            }
        }
    }

    /// What the header shows.
    pub fn headline(&self) -> Option<&Headline> {
        self.results.as_ref().and_then(|(_, results)| results.headline.as_ref())
    }

    /// The Results box; None before the first answer.
    pub fn results(&self, width: usize) -> Option<Vec<TextLine>> {
        let (_, results) = self.results.as_ref()?;
        let text = |tone, text: &str| render::lines(&[Block::Text(tone, text.into())], width, self.style);
        let show = |value: &Cell| self.style.charset.spell(&value.show(self.style.format)).into_owned();
        let mut lines = Vec::new();
        for group in &results.groups {
            lines.extend(text(Tone::Heading, &group.title));
            for figure @ Figure { name, value } in &group.figures {
                lines.extend(apart(
                    (Tone::Plain, self.style.charset.spell(name).into()),
                    (Tone::Plain, show(value)),
                    1,
                    width,
                ));
                let was = self.saved.values.get(&results.key(group, figure));
                if let Some(was) = was.filter(|was| show(was) != show(value)) {
                    let by = change(was, value, self.style.format).unwrap_or_default();
                    let by = self.style.charset.spell(&by).into();
                    lines.extend(apart((Tone::Muted, format!("was {}", show(was))), (Tone::Highlight, by), 3, width));
                }
            }
            lines.extend(group.note.iter().flat_map(|note| text(Tone::Warning, &format!(" {note}"))));
        }
        let read = results.horizon.map(|horizon| match horizon {
            Horizon::At(_) => format!("Tops are read {}; a mean is over that time.", when(horizon)),
            Horizon::LongRun => format!("Tops are read {}.", when(horizon)),
        });
        lines.extend(read.iter().flat_map(|read| text(Tone::Muted, read)));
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
