//! `cutset analyze`: a report without a screen.

use super::arguments::Analyze;
use super::{Failure, input, messages, output, progress};
use crate::analysis::survey::{self, Request};
use crate::analysis::{Cache, Error};
use crate::document::render::Style;
use crate::document::{Charset, Format, NumberFormat};
use crate::model::{Assignment, Diagnostic, Settings};
use crate::report::full::{self, Provenance};
use crate::solver::Budget;

pub fn run(arguments: &Analyze) -> Result<(), Failure> {
    let budget = Budget::new(arguments.limits.time_limit, arguments.limits.memory_limit);
    let path = arguments.output.as_deref();
    output::spare_inputs(path, &arguments.models)?;
    let assignments = arguments.set.iter().cloned().map(|(name, value)| Assignment { name, value }).collect();
    let settings = Settings { mission_time: arguments.mission_time.clone(), assignments };
    let input = input::load(&arguments.models, &settings)?;
    let by_ending = || Format::of_ending(path?.extension()?.to_str()?);
    let format = arguments.format.or_else(by_ending).unwrap_or(Format::Text);
    let request = Request {
        only: arguments.only.clone(),
        tops: arguments.top.clone(),
        alternative: arguments.alternative.clone(),
        limit: arguments.limit,
        max_order: arguments.max_order,
        cutoff: arguments.cutoff,
        simulate: arguments.simulate,
        samples: arguments.samples,
        seed: arguments.seed,
        sweep: arguments.sweep.clone(),
        illustrated: format != Format::Json,
    };
    let survey = progress::showing(&budget, || survey::run(&input.designs, &request, &Cache::default(), &budget));
    let survey = survey.map_err(|error| {
        let failure = match error {
            Error::BadModel(_) | Error::NoData(_) => Failure::BadModel,
            Error::BadRequest(_) | Error::NotApplicable(_) => Failure::BadUsage,
            Error::Stopped(_) | Error::TooLarge(_) | Error::NotConverged(_) => Failure::Limit,
        };
        failure.because(error.to_string())
    })?;

    let warnings: Vec<_> = full::shortfalls(&survey).into_iter().map(|line| Diagnostic::warning(None, line)).collect();
    messages::print(&warnings, &[]);
    if survey.was_stopped_with_nothing() {
        return Err(Failure::Limit.because("a limit stopped the analysis with nothing to report"));
    }
    let style = Style { format: NumberFormat { digits: arguments.digits }, charset: charset(arguments.ascii) };
    let provenance = Provenance { sources: &input.sources, settings: &settings, warnings: &input.warnings };
    let report = full::write(&survey, &provenance, format, style);
    output::write(path, report.as_bytes())?;
    match &survey.missed_targets()[..] {
        [] => Ok(()),
        names => Err(Failure::TargetMissed.because(format!("target_sil is missed by {}", names.join(", ")))),
    }
}

fn charset(ascii: bool) -> Charset {
    if ascii { Charset::Ascii } else { crate::workbench::charset() }
}
