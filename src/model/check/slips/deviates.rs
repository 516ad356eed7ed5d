//! Two deviates of Open-PSA that are easily meant in another way than they are read.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::draft::{Component, Deviate, Expr, Expression};
use crate::model::{ComponentKey, Diagnostic, Model, plain_number, quoted};

/// An event of this probability is as good as certain.
const CERTAIN: f64 = 0.99;

pub fn deviates(model: &Model) -> Vec<Diagnostic> {
    let histograms = model.draft().remarks.histograms.iter().map(|histogram| two_readings(model, histogram));
    histograms.chain(certain_by_lognormals(model)).collect()
}

fn two_readings(model: &Model, histogram: &Expression) -> Diagnostic {
    let mean = |deviate: Deviate| {
        let Expr::Draw(_, arguments) = &histogram.tree else { return None };
        let read = Expression { tree: Expr::Draw(deviate, arguments.clone()), ..histogram.clone() };
        model.value_of(&read).ok().map(|mean| plain_number(format!("{:.5e}", mean.value).parse().unwrap_or(mean.value)))
    };
    let [weights, values] =
        [Deviate::Histogram, Deviate::HistogramOfValues].map(|it| mean(it).unwrap_or("unknown".into()));
    let message = format!(
        "this histogram is read as SCRAM does, by weights, and its mean is {weights}; by the specification it is {values}"
    );
    Diagnostic::warning(histogram.span, message)
        .hint("say which is meant with --histogram weights or --histogram values")
}

/// With two arguments a lognormal takes those of its logarithm, so a mean and an error factor give a huge rate.
fn certain_by_lognormals(model: &Model) -> Vec<Diagnostic> {
    let design = &model.draft().design;
    let parameters: FxHashMap<_, _> = design.parameters.iter().map(|it| (&it.entry.name, &it.value.tree)).collect();
    let has_one = |tree: &Expr| {
        let (mut waiting, mut seen) = (vec![tree], FxHashSet::default());
        while let Some(tree) = waiting.pop() {
            for part in tree.parts() {
                match part {
                    Expr::Draw(Deviate::LognormalOfLog, _) => return true,
                    Expr::Name(it) if seen.insert(&it.name) => waiting.extend(parameters.get(&it.name)),
                    _ => {}
                }
            }
        }
        false
    };
    let doubt = |component: &Component| {
        let probability = component.number(ComponentKey::Probability).filter(|it| has_one(&it.tree))?;
        let message = format!(
            "{} is all but certain, through a lognormal-deviate whose two arguments are read as μ and σ of its logarithm",
            quoted(&component.entry.name)
        );
        let hint = "for a mean and an error factor, add the level as a third argument: <float value=\"0.95\"/>";
        (model.value_of(probability).ok()?.value >= CERTAIN)
            .then(|| Diagnostic::warning(component.entry.span, message).hint(hint))
    };
    design.components.iter().filter_map(doubt).collect()
}
