//! The whole report of a survey, in any format.

mod document;
mod fields;

use sha2::{Digest, Sha256};

use crate::analysis::survey::{LeftOut, Survey};
use crate::document::Format;
use crate::document::render::Style;
use crate::model::{Diagnostic, Settings, Source};

/// What a survey was made from.
pub struct Provenance<'a> {
    pub sources: &'a [Source],
    pub settings: &'a Settings,
    pub warnings: &'a [Diagnostic],
}

impl Provenance<'_> {
    /// SHA-256 of the decoded texts, with a zero byte between two. For one UTF-8 file it is what `sha256sum` prints.
    fn hash(&self) -> String {
        let mut hasher = Sha256::new();
        for (index, source) in self.sources.iter().enumerate() {
            hasher.update(if index == 0 { "" } else { "\0" });
            hasher.update(&*source.text);
        }
        hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The values that stand in for the model's own.
    fn changes(&self) -> Vec<(&str, &str)> {
        let mission_time = self.settings.mission_time.as_deref().map(|time| ("mission_time", time));
        mission_time.into_iter().chain(self.settings.assignments.iter().map(|set| (&*set.name, &*set.value))).collect()
    }

    fn warnings(&self, survey: &Survey) -> Vec<String> {
        let located = |warning: &Diagnostic| match warning
            .span
            .and_then(|span| Some((self.sources.get(span.file as usize)?, span)))
        {
            Some((source, span)) => {
                let (line, column) = source.position(span.start);
                format!("{}:{line}:{column}: {}", source.name, warning.message)
            }
            None => warning.message.clone(),
        };
        self.warnings.iter().map(located).chain(shortfalls(survey)).collect()
    }
}

pub fn write(survey: &Survey, provenance: &Provenance, format: Format, style: Style) -> String {
    match format {
        Format::Json => format!("{:#}\n", fields::json(survey, provenance)),
        _ => format.render(&document::document(survey, provenance, style.format), style),
    }
}

/// What a reader must be told, beyond the model's own warnings: figures that are missing, bounded or in doubt.
pub fn shortfalls(survey: &Survey) -> Vec<String> {
    let missing = survey.left_out.iter().filter(|left_out| left_out.expected).map(absence);
    let bounded = survey
        .tops
        .iter()
        .filter(|top| top.probability.as_ref().is_some_and(|result| result.unavailability.exact().is_none()));
    let bounded = bounded.map(|top| format!("the probability of {} is not exact, only bounded", top.top.name));
    let trees = survey.studies.event_trees.iter().filter_map(|tree| match &tree.lack {
        Some(lack) => Some(format!("the event tree {} has no probabilities: {lack}", tree.name)),
        None => tree.is_bounded().then(|| format!("some outcomes of {} are not exact, only bounded", tree.name)),
    });
    let functions = survey.studies.safety_functions.iter();
    let doubts =
        functions.flat_map(|function| function.warnings.iter().map(|warning| format!("{}: {warning}", function.name)));
    let idle = survey
        .found_nothing_to_do()
        .then(|| "there is nothing to analyse: the model has no top or study of that kind".into());
    missing.chain(bounded).chain(trees).chain(doubts).chain(idle).collect()
}

fn absence(left_out: &LeftOut) -> String {
    format!("left out {}: {}", left_out.what, left_out.why)
}
