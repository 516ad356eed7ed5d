//! The phases of an alignment, as the engine asks for them.

use super::{Phases, report};
use crate::analyses::{
    Analysis, Context, Figure, Gap, Plan, Presentation, Priority, Question, Request, Standing, Step, Study,
};
use crate::document::Section;
use crate::document::json::Json;
use crate::model::{Model, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::of_studies(studies);

/// A report that has the tops and no studies has the phases too.
pub const WITH_PROBABILITY: Analysis = Analysis::named(
    "probability",
    Plan::Model(|planning| {
        let own =
            studies(planning.system.model(), planning.request).into_iter().filter(|_| !has_studies(planning.request));
        Ok(own.map(|study| Step::Ask(study.query, study.priority)).collect())
    }),
);

fn has_studies(request: &Request) -> bool {
    request.is_open() || ANALYSIS.topic.is_some_and(|it| request.only.contains(&it))
}

fn studies(model: &Model, request: &Request) -> Vec<Study> {
    let (alignments, own) = (&model.draft().alignments, model.tops.iter().map(|&top| model.entry(top).name.clone()));
    let has_trees = has_studies(request);
    let tops: Vec<Name> = match &request.tops[..] {
        _ if alignments.is_empty() => return Vec::new(),
        [] => own.collect(),
        named => named.iter().map(|name| name.as_str().into()).collect(),
    };
    let question =
        |index, name| AlignmentQuestion { index, name, tops: tops.clone(), has_trees, is_alone: alignments.len() == 1 };
    Study::each(alignments.iter().map(|alignment| &alignment.entry), Priority::Main, question)
}

#[derive(Clone, Debug)]
struct AlignmentQuestion {
    index: usize,
    name: Name,
    tops: Vec<Name>,
    has_trees: bool,
    is_alone: bool,
}

impl Question for AlignmentQuestion {
    type Answer = Phases;

    fn subject(&self) -> String {
        format!("the phases of {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<Phases, Error> {
        let alignment = &context.model.draft().alignments[self.index];
        super::solve(&*context.system()?, alignment, &self.tops, self.has_trees, context.budget)
    }

    fn standing(&self, answer: &Phases) -> Standing {
        let mut figures = answer.rows.iter().flat_map(|row| &row.figures).flatten();
        if figures.all(|figure| figure.is_exact()) { Standing::Exact } else { Standing::Bounded }
    }

    fn gaps(&self, answer: &Phases) -> Vec<Gap> {
        let gaps = answer.rows.iter().filter_map(|row| {
            row.figures
                .iter()
                .find_map(|figure| Gap::unless(figure, || format!("{} in {}", row.subject.name(), self.subject())))
        });
        gaps.collect()
    }

    fn sections(&self, answer: &Phases, _: &Presentation) -> Vec<Section> {
        vec![Section::new(format!("Phases of {}", self.name), report::blocks(answer))]
    }

    fn fields(&self, answer: &Phases, _: &Presentation) -> Json {
        report::json(answer, &if self.is_alone { String::new() } else { format!("{}.", self.name) })
    }

    fn key_figures(&self, answer: &Phases) -> Vec<Figure> {
        let Some(first) = answer.rows.first() else { return Vec::new() };
        let figure = |((phase, _), figure): (&(Name, _), &Result<_, _>)| {
            Figure::new(&format!("{} in {phase}", first.subject.name()), figure.as_ref().ok().copied())
        };
        answer.phases.iter().zip(&first.figures).map(figure).collect()
    }
}
