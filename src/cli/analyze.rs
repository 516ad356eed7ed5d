//! `cutset analyze`: a report without a screen.

use super::arguments::Analyze;
use super::{Failure, input, messages, output, progress, watchdog};
use crate::analyses::{Missed, Presentation, Request};
use crate::document::render::Style;
use crate::document::{Charset, Format, NumberFormat};
use crate::engine::{Engine, Output, Provenance};
use crate::model::{Diagnostic, Settings};
use crate::solver::Budget;
use crate::system::{Error, Remedy};

pub fn run(arguments: &Analyze) -> Result<(), Failure> {
    let budget = Budget::for_process(arguments.limits.time_limit, arguments.limits.memory_limit);
    let watchdog = watchdog::start(arguments.limits.memory_limit);
    let path = arguments.output.as_deref();
    let by_ending = || Format::of_ending(path?.extension()?.to_str()?);
    let format = arguments.format.or_else(by_ending).unwrap_or(Format::Text);
    if format == Format::Xlsx && output::is_terminal(path) {
        return Err(
            Failure::BadUsage.because("a workbook cannot be shown in a terminal; name a file, as in -o report.xlsx")
        );
    }
    let settings = Settings {
        mission_time: arguments.mission_time.clone(),
        assignments: arguments.set.clone(),
        dialect: arguments.reading.dialect(),
    };
    let input = input::load(&arguments.models, &settings)?;
    output::spare_inputs(path, &input.files)?;

    let style = Style { format: NumberFormat { digits: arguments.digits }, charset: charset(arguments.ascii) };
    let provenance = Provenance { sources: &input.sources, settings: &settings, warnings: &input.warnings };
    let engine = Engine::default();
    let report =
        || engine.report(&input.designs, &request(arguments), &provenance, Output { format, style, advice }, &budget);
    let report = progress::showing(&budget, report).map_err(|error| failure(&error))?;
    // Nothing may end the process while a file is half written.
    drop(watchdog);

    let warnings: Vec<_> = report.shortfalls.into_iter().map(|line| Diagnostic::warning(None, line)).collect();
    messages::print(&warnings, &[]);
    if report.was_stopped_with_nothing {
        return Err(Failure::Limit.because("a limit stopped the analysis with nothing to report"));
    }
    output::write(path, &report.bytes)?;
    let (mut functions, mut hazards) = (Vec::new(), Vec::new());
    for missed in report.missed_targets {
        match missed {
            Missed::TargetSil(name) => functions.push(name),
            Missed::TolerableFrequency(name) => hazards.push(name),
        }
    }
    let kinds = [("target_sil is missed by", functions), ("the tolerable frequency is passed by", hazards)];
    let missed = kinds.iter().filter(|(_, names)| !names.is_empty());
    let missed: Vec<String> = missed.map(|(what, names)| format!("{what} {}", names.join(", "))).collect();
    if missed.is_empty() { Ok(()) } else { Err(Failure::TargetMissed.because(missed.join("; "))) }
}

fn request(arguments: &Analyze) -> Request {
    Request {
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
        tornado: arguments.tornado,
        groups: arguments.group.iter().map(|group| (group.name.as_str().into(), group.value.clone())).collect(),
        ..Request::default()
    }
}

/// The command line's words for each remedy.
fn advice(remedy: Remedy) -> Option<&'static str> {
    match remedy {
        // A report simulates by itself what a simulation can give.
        Remedy::Simulate => None,
        Remedy::AskByName => Some("name it with --only"),
        Remedy::NameATop => Some("name one with --top"),
        Remedy::AllowMoreTime => Some("a longer --time-limit narrows them"),
        Remedy::ListFewerRows => Some("give a smaller --limit or a larger --memory-limit"),
        Remedy::ListMoreRows => Some("--limit lists more"),
        // The cause names what the model lacks.
        Remedy::GiveMissionTime | Remedy::GiveData => None,
    }
}

fn failure(error: &Error) -> Failure {
    let failure = match error {
        Error::BadModel(_) | Error::NoData(_) => Failure::BadModel,
        Error::BadRequest(_) | Error::UnknownTop { .. } | Error::NotApplicable(_) => Failure::BadUsage,
        Error::Stopped(_) | Error::TooLarge(_) | Error::NotConverged(_) => Failure::Limit,
    };
    failure.because(Presentation { format: NumberFormat::default(), limit: 0, advice }.explain(error))
}

fn charset(ascii: bool) -> Charset {
    if ascii { Charset::Ascii } else { crate::workbench::charset() }
}
