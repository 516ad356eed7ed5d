//! A top's derivations, as the engine asks for them.

use super::{Derivation, Derived, Working, report};
use crate::analyses::{Analysis, Context, Gap, Plan, Presentation, Priority, Question, Step, under_top};
use crate::document::Section;
use crate::document::json::{Json, json};
use crate::model::Name;
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::named(
    "methods",
    Plan::SolvedTop(|planning, top| {
        let in_full = planning.request.illustrated && !planning.request.is_open();
        let derivations =
            if in_full { Derivation::ALL.into() } else { vec![Derivation::StructureFunction, Derivation::Methods] };
        vec![Step::ask(WorkingQuestion { top: top.name.clone(), derivations, pivot: None }, Priority::Extra)]
    }),
);

#[derive(Clone, Debug)]
pub struct WorkingQuestion {
    pub top: Name,
    pub derivations: Vec<Derivation>,
    /// The event to pivot on, where the top has it.
    pub pivot: Option<Name>,
}

impl Question for WorkingQuestion {
    type Answer = Working;

    fn subject(&self) -> String {
        format!("the working of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<Working, Error> {
        let (system, top) = context.static_top(&self.top)?;
        Ok(super::working(&system, &top, &self.derivations, self.pivot.as_deref(), context.budget)?)
    }

    fn gaps(&self, answer: &Working) -> Vec<Gap> {
        let (top, mut gaps) = (&self.top, Vec::new());
        for (derivation, derived) in &answer.parts {
            match derived {
                Err(why) => gaps.push(Gap::new(format!("\"{}\" in the working of {top}", derivation.title()), why)),
                Ok(Derived::StructureFunction(function)) => {
                    let gap = |(form, why)| Gap { what: format!("the {form} structure function of {top}"), why };
                    gaps.extend(report::unwritten_forms(function).into_iter().map(gap));
                }
                // A method that does not apply to the model is not a missing figure.
                Ok(Derived::Methods(methods)) => gaps.extend(methods.figures.iter().filter_map(|(method, figure)| {
                    let what = || format!("the method \"{}\" for {top}", report::method_title(*method));
                    Gap::unless(figure, what).filter(|gap| gap.why.is_a_limit())
                })),
                Ok(Derived::SetForm(_) | Derived::Pivot(_) | Derived::Mocus(_)) => {}
            }
        }
        gaps
    }

    fn sections(&self, answer: &Working, presentation: &Presentation) -> Vec<Section> {
        let titled = |section: Section| Section::new(format!("{}: {}", self.top, section.title), section.blocks);
        report::working(answer, presentation).into_iter().map(titled).collect()
    }

    fn fields(&self, answer: &Working, presentation: &Presentation) -> Json {
        under_top(
            &self.top,
            json!({
                "structure_function": report::structure_function_json(answer.structure_function()),
                "methods": report::methods_json(answer.methods()),
                "methods_not_applicable": answer.methods().map_or(json!({}), |methods| report::inapplicable_json(methods, presentation)),
            }),
        )
    }

    fn cells(&self, answer: &Working, _: usize) -> usize {
        let expansion = answer.structure_function().and_then(|function| function.expansion.as_ref().ok());
        expansion.map_or(0, |expansion| expansion.polynomial.terms.iter().map(|term| 2 + term.events.len() / 2).sum())
    }
}
