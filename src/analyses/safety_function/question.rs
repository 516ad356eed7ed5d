//! A safety function, as the engine asks for it.

use super::{Requirement, SafetyResult, report};
use crate::analyses::{Analysis, Basis, Context, Figure, Gap, Missed, Presentation, Priority, Question, Study, hazard};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{DemandMode, Model, Name};
use crate::system::{Error, unless_cancelled};

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, _| {
    Study::each(model.safety_functions.iter().map(|study| &study.entry), Priority::Main, |index, name| {
        SafetyFunctionQuestion { index, name }
    })
});

#[derive(Clone, Debug)]
pub struct SafetyFunctionQuestion {
    pub index: usize,
    pub name: Name,
}

impl Question for SafetyFunctionQuestion {
    type Answer = SafetyResult;

    fn subject(&self) -> String {
        format!("the safety function {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<SafetyResult, Error> {
        let mut requirements = Vec::new();
        for hazard in context.model.hazards.iter().filter(|hazard| hazard.protected_by == Some(self.index)) {
            let sil = unless_cancelled(hazard::required_sil(&*context.system()?, hazard, context.budget))?;
            requirements.push(Requirement { hazard: hazard.entry.name.clone(), sil });
        }
        super::safety_function(&context.model.safety_functions[self.index], &requirements, context.budget)
    }

    fn basis(&self, _: &SafetyResult, _: &Model) -> Option<Basis> {
        Some(Basis::LongRun)
    }

    fn gaps(&self, answer: &SafetyResult) -> Vec<Gap> {
        let lacks = [("PFDavg", &answer.exact_lack), ("spurious trip rate", &answer.trips_lack)];
        let gap = |(what, lack): (&str, &Option<Error>)| {
            Some(Gap::new(format!("the exact {what} of {}", self.name), lack.as_ref()?))
        };
        lacks.into_iter().filter_map(gap).collect()
    }

    fn sections(&self, answer: &SafetyResult, _: &Presentation) -> Vec<Section> {
        vec![report::section(answer)]
    }

    fn fields(&self, answer: &SafetyResult, _: &Presentation) -> Json {
        json::at(&["safety_functions", &self.name], report::json(answer))
    }

    fn key_figures(&self, answer: &SafetyResult) -> Vec<Figure> {
        let equations = &answer.whole.equations;
        let measure = match answer.mode {
            DemandMode::Low => Figure::new("PFDavg", equations.pfd_avg),
            DemandMode::High => Figure::new("PFH", equations.pfh),
        };
        vec![measure, Figure::new("verdict", report::verdict(answer))]
    }

    fn warnings(&self, answer: &SafetyResult, _: &Presentation) -> Vec<String> {
        answer.warnings.iter().map(|warning| format!("{}: {warning}", self.name)).collect()
    }

    fn missed_target(&self, answer: &SafetyResult) -> Option<Missed> {
        answer.target_missed().then(|| Missed::TargetSil(self.name.clone()))
    }
}
