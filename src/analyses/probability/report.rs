//! A top's probability.

use super::TopProbability;
use crate::analyses::{Presentation, method, when};
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell};
use crate::model::Name;
use crate::solver::Estimate;
use crate::system::{Horizon, Remedy, few};

pub fn blocks(result: &TopProbability, presentation: &Presentation) -> Vec<Block> {
    let read = if result.is_timed { format!(" {}", when(result.horizon)) } else { String::new() };
    let mut facts: Vec<(String, Cell)> = vec![
        (format!("Unavailability{read}"), result.unavailability.into()),
        (format!("Availability{read}"), (!result.unavailability).into()),
    ];
    let mut notes = Vec::new();
    if result.is_timed && result.horizon != Horizon::LongRun {
        let place = if result.is_tested { 0 } else { facts.len() };
        match &result.mean {
            Ok(mean) => facts.insert(place, ("Mean unavailability over the mission".into(), (*mean).into())),
            Err(lack) => notes.push(presentation.refusal("No mission mean", lack)),
        }
    }
    if let Some(method) = result.method {
        notes.extend(method::note(method, result.is_exact()));
    } else if result.unavailability.exact().is_none() {
        let bounded =
            presentation.advised("Not exact: these are guaranteed bounds".into(), Some(Remedy::AllowMoreTime));
        notes.push(Block::warning(bounded + "."));
    }
    notes.extend(result.multiplies_means.then(multiplied_means));
    let [declared, others] = &result.substitutions;
    notes.extend(
        (!declared.is_empty()).then(|| Block::note(format!("With the substitutions {}, exactly.", few(declared)))),
    );
    notes.extend(without_edits(others).map(|text| Block::warning(format!("This is {text}."))));
    std::iter::once(Block::facts(facts)).chain(notes).collect()
}

/// What a probability lacks in a model with these substitutions.
pub fn without_edits(substitutions: &[Name]) -> Option<String> {
    (!substitutions.is_empty())
        .then(|| format!("without the substitutions {}, which act only on the cut sets", few(substitutions)))
}

pub fn multiplied_means() -> Block {
    Block::note(
        "A safety function counts with its PFDavg. Where it must fail together with something that is tested at the \
         same times, the true mean of both is about a third higher.",
    )
}

/// Where there are only bounds, the single figure is the pessimistic one.
pub fn json(result: Option<&TopProbability>) -> Json {
    let high = |estimate: Estimate| estimate.bounds().1;
    let estimate = result.map(|result| result.unavailability);
    let mut fields = json!({
        "unavailability": json::number(estimate.map(|estimate| high(estimate).value())),
        "availability": json::number(estimate.map(|estimate| high(estimate).complement())),
        "mean_unavailability": json::number(result.and_then(|result| result.mean.as_ref().ok()).map(|mean| high(*mean).value())),
    });
    json::merge(&mut fields, exactness_json(estimate));
    if let Some(mean @ Estimate::Bounds { .. }) = result.and_then(|result| result.mean.clone().ok()) {
        fields["mean_bounds"] = json::ends(mean.into());
    }
    if let Some(method) = result.and_then(|result| result.method) {
        fields["method"] = method::key(method).into();
    }
    fields
}

/// `exact`, and `bounds` where that is false.
pub fn exactness_json(estimate: Option<Estimate>) -> Json {
    match estimate {
        None => json!({ "exact": null }),
        Some(Estimate::Exact(_)) => json!({ "exact": true }),
        Some(Estimate::Bounds { low, high }) => json!({ "exact": false, "bounds": [low.value(), high.value()] }),
    }
}
