//! Life data, as the engine asks for them.

use super::report;
use crate::analyses::{Analysis, Basis, Context, Figure, Gap, Presentation, Priority, Question, Study};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Hours, LifeData, Model, Name, Rate};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, _| {
    Study::each(model.life_data.iter().map(|data| &data.entry), Priority::Main, |index, name| LifeDataQuestion {
        index,
        name,
    })
});

#[derive(Clone, Debug)]
struct LifeDataQuestion {
    index: usize,
    name: Name,
}

impl Question for LifeDataQuestion {
    type Answer = LifeData;

    fn subject(&self) -> String {
        format!("the life data {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<LifeData, Error> {
        Ok(context.model.life_data[self.index].clone())
    }

    fn basis(&self, _: &LifeData, _: &Model) -> Option<Basis> {
        None
    }

    fn gaps(&self, answer: &LifeData) -> Vec<Gap> {
        let fit = answer.weibull.map_err(|why| Error::NotApplicable(why.to_string().into()));
        Gap::unless(&fit, || format!("the Weibull law of {}", self.name)).into_iter().collect()
    }

    fn sections(&self, answer: &LifeData, presentation: &Presentation) -> Vec<Section> {
        vec![report::section(answer, presentation.format)]
    }

    fn fields(&self, answer: &LifeData, _: &Presentation) -> Json {
        json::at(&["life_data", &self.name], report::json(answer))
    }

    fn key_figures(&self, answer: &LifeData) -> Vec<Figure> {
        match (answer.weibull, answer.exponential) {
            (Ok(fit), _) => vec![Figure::new("fitted shape", fit.shape), Figure::new("fitted scale", Hours(fit.scale))],
            (Err(_), fit) if fit.failures > 0.0 => vec![Figure::new("fitted rate", Rate(fit.rate()))],
            (Err(_), fit) => vec![Figure::new("rate at most", Rate(fit.interval().high))],
        }
    }
}
