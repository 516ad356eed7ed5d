//! A tornado, as the engine asks for it.

use super::{Tornado, report};
use crate::analyses::watched::Watched;
use crate::analyses::{
    Analysis, Basis, Context, Plan, Planning, Presentation, Priority, Question, Standing, Step, under_top,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::Model;
use crate::system::{Error, Remedy};

pub const ANALYSIS: Analysis = Analysis::unnamed(Plan::Model(plan));

fn plan(planning: &Planning) -> Result<Vec<Step>, Error> {
    if !planning.request.tornado {
        return Ok(Vec::new());
    }
    let model = planning.system.model();
    let watched =
        planning.tops.iter().map(|top| Watched::top(&top.name, planning.designs, model)).chain(Watched::cost(model));
    let steps: Vec<Step> = watched.map(|watched| Step::ask(TornadoQuestion { watched }, Priority::Requested)).collect();
    if steps.is_empty() {
        return Err(Error::BadRequest(Remedy::NameATop.because("a tornado needs a top or a cost section to watch")));
    }
    Ok(steps)
}

#[derive(Clone, Debug)]
pub struct TornadoQuestion {
    pub watched: Watched,
}

impl TornadoQuestion {
    fn watched_name(&self) -> &str {
        self.watched.top_name().map_or("the cost", |name| name)
    }
}

impl Question for TornadoQuestion {
    type Answer = Tornado;

    fn subject(&self) -> String {
        format!("the tornado of {}", self.watched_name())
    }

    fn answer(&self, context: &Context) -> Result<Tornado, Error> {
        super::tornado(&*context.system()?, &self.watched, context.budget)
    }

    fn basis(&self, _: &Tornado, model: &Model) -> Option<Basis> {
        Some(match self.watched {
            Watched::Top { basis, .. } | Watched::Frequency { basis, .. } => basis,
            Watched::Cost { .. } => Basis::mean(model),
        })
    }

    fn standing(&self, answer: &Tornado) -> Standing {
        if answer.is_exact() { Standing::Exact } else { Standing::Bounded }
    }

    fn sections(&self, answer: &Tornado, presentation: &Presentation) -> Vec<Section> {
        vec![Section::new(format!("Tornado of {}", self.watched_name()), report::blocks(answer, presentation.limit))]
    }

    fn fields(&self, answer: &Tornado, _: &Presentation) -> Json {
        let fields = json::object([("tornado", report::json(answer))]);
        match &self.watched {
            Watched::Top { name, .. } | Watched::Frequency { name, .. } => under_top(name, fields),
            Watched::Cost { .. } => json::object([("cost", fields)]),
        }
    }

    fn cells(&self, answer: &Tornado, _: usize) -> usize {
        6 * answer.swings.len()
    }
}
