//! All hazards side by side.

use super::{HazardResult, assess, report};
use crate::analyses::{Basis, Context, Figure, Gap, Presentation, Question, Standing};
use crate::document::json::{Json, json};
use crate::document::{Block, Cell, Column, Row, Scale, Section, Table, Tone};
use crate::model::{Model, Name};
use crate::solver::Interval;
use crate::system::{Error, unless_cancelled};

pub struct Ranking {
    /// The furthest above tolerable first.
    hazards: Vec<HazardResult>,
    unsolved: Vec<(Name, Error)>,
}

impl Ranking {
    /// Those with a loss, the dearest first.
    fn by_loss(&self) -> Vec<&HazardResult> {
        let loss = |result: &HazardResult| result.expected_loss().map_or(0.0, |loss| loss.high);
        let mut priced: Vec<&HazardResult> =
            self.hazards.iter().filter(|result| result.hazard.loss.is_some()).collect();
        priced.sort_by(|one, other| loss(other).total_cmp(&loss(one)));
        priced
    }
}

fn times_tolerable(result: &HazardResult) -> Interval {
    result.judged().times(1.0 / result.hazard.tolerable.0)
}

fn name(result: &HazardResult) -> &Name {
    &result.hazard.entry.name
}

#[derive(Clone, Debug)]
pub struct RankingQuestion;

impl Question for RankingQuestion {
    type Answer = Ranking;

    fn subject(&self) -> String {
        "the ranking of the hazards".into()
    }

    fn answer(&self, context: &Context) -> Result<Ranking, Error> {
        let (system, mut ranking) = (context.system()?, Ranking { hazards: Vec::new(), unsolved: Vec::new() });
        for hazard in &context.model.hazards {
            match unless_cancelled(assess(&system, hazard, context.budget))? {
                Ok(result) => ranking.hazards.push(result),
                Err(why) => ranking.unsolved.push((hazard.entry.name.clone(), why)),
            }
        }
        ranking.hazards.sort_by(|one, other| times_tolerable(other).high.total_cmp(&times_tolerable(one).high));
        Ok(ranking)
    }

    fn basis(&self, _: &Ranking, model: &Model) -> Option<Basis> {
        Some(Basis::mean(model))
    }

    fn standing(&self, answer: &Ranking) -> Standing {
        let mut each = answer.hazards.iter().map(|result| result.precision.standing);
        each.find(|&standing| standing != Standing::Exact).unwrap_or(Standing::Exact)
    }

    fn gaps(&self, answer: &Ranking) -> Vec<Gap> {
        answer.unsolved.iter().map(|(name, why)| Gap::new(format!("the rank of {name}"), why)).collect()
    }

    fn sections(&self, answer: &Ranking, presentation: &Presentation) -> Vec<Section> {
        let row = |result: &HazardResult| {
            let needs = report::level(result.exposure().required_sil(result.hazard.tolerable));
            let (frequency, times) =
                (Cell::yearly(result.judged()), Cell::within(times_tolerable(result), Scale::Number));
            let tone = if result.is_tolerable() { Tone::Plain } else { Tone::Bad };
            Row::new([Cell::Name(name(result).clone()), frequency, times, needs, report::verdict(result)]).tone(tone)
        };
        let columns = [
            Column::text("Hazard"),
            Column::number("Frequency").expendable(1),
            Column::number("× tolerable"),
            Column::text("Needs").expendable(2),
            Column::text("Verdict"),
        ];
        let mut blocks = vec![Block::Table(Table::new(columns, answer.hazards.iter().map(row)))];
        let priced = answer.by_loss();
        if !priced.is_empty() {
            let row = |result: &HazardResult| {
                let each = result.hazard.loss.map(|loss| Cell::Money(loss.0, result.currency.clone()));
                Row::new([Cell::Name(name(result).clone()), each.into(), report::yearly_loss(result).into()])
            };
            let columns =
                [Column::text("Hazard"), Column::number("Loss each time"), Column::number("Expected loss/year")];
            blocks.push(Block::Table(Table::new(columns, priced.into_iter().map(row))));
        }
        blocks.extend(
            answer.unsolved.iter().map(|(name, why)| presentation.refusal(&format!("No rank for {name}"), why)),
        );
        vec![Section::new("Hazards, the worst first", blocks)]
    }

    fn fields(&self, answer: &Ranking, _: &Presentation) -> Json {
        let by_frequency: Vec<&Name> = answer.hazards.iter().map(name).collect();
        let by_loss: Vec<&Name> = answer.by_loss().into_iter().map(name).collect();
        json!({ "hazard_ranking": { "by_tolerable": by_frequency, "by_expected_loss": by_loss } })
    }

    fn key_figures(&self, answer: &Ranking) -> Vec<Figure> {
        let missed = answer.hazards.iter().filter(|result| !result.is_tolerable()).count();
        let unsolved =
            (!answer.unsolved.is_empty()).then(|| Figure::new("not solved", Cell::count(answer.unsolved.len())));
        std::iter::once(Figure::new("not tolerable", Cell::count(missed))).chain(unsolved).collect()
    }
}
