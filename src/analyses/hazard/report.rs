//! The worksheet beside the exact figures, and the verdict.

use indexmap::IndexSet;

use super::worksheet::Cause;
use super::{BEYOND_SIL_4, Exposure, HazardResult, is_within};
use crate::analyses::frequency;
use crate::analyses::safety_function::report::{longest_interval, sil};
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Scale, Section, Table, Tone};
use crate::model::{DemandMode, Hours, Name};
use crate::solver::Interval;

/// The worksheet and the exact figure agree if they are this close.
const AGREEMENT: f64 = 1e-6;

pub fn level(required: Option<u8>) -> Cell {
    Cell::Text(match required {
        None => "none would do".into(),
        Some(BEYOND_SIL_4) => "over SIL 4".into(),
        Some(level) => sil(level),
    })
}

fn is_undecided(result: &HazardResult) -> bool {
    !result.is_tolerable() && is_within(result.judged().low, result.hazard.tolerable)
}

pub fn verdict(result: &HazardResult) -> Cell {
    Cell::text(if result.is_tolerable() {
        "tolerable"
    } else if is_undecided(result) {
        "NOT SHOWN"
    } else {
        "NOT TOLERABLE"
    })
}

pub fn yearly_loss(result: &HazardResult) -> Option<Cell> {
    Some(Cell::within(result.expected_loss()?.times(Hours::YEAR.0), Scale::Money(result.currency.clone())))
}

fn per_year(frequency: Interval) -> Cell {
    Cell::within(frequency.times(Hours::YEAR.0), Scale::Number)
}

/// Each is a clause.
pub fn warnings(result: &HazardResult, format: NumberFormat) -> Vec<String> {
    let (exposure, mut warnings) = (result.exposure(), Vec::new());
    let show = |frequency: Interval| Cell::yearly(frequency).show(format);
    let is_frequent = |frequency: Interval| frequency.high * Hours::YEAR.0 > 1.0 + 1e-12;
    let is_stopped = |cause: &&Cause| cause.exact.if_working.high < cause.exact.if_failed.high;
    let causes = result.causes.iter().filter(is_stopped).map(|cause| Interval::exact(cause.frequency.0)).sum();
    let demands = exposure.if_failed - exposure.if_working;
    if is_frequent(demands) {
        warnings.push(format!(
            "demands come at {}, more than one a year, so low-demand figures do not apply",
            show(demands)
        ));
    } else if let Some(protector) = result.protector.as_ref().filter(|_| is_frequent(causes)) {
        let (causes, name) = (show(causes), &protector.function.entry.name);
        warnings.push(format!(
            "its causes come at {causes}; low-demand figures apply only if the layers that act before {name} leave it at \
             most one demand a year"
        ));
    }
    match exposure.required_sil(result.hazard.tolerable) {
        Some(BEYOND_SIL_4) => {
            warnings.push("it needs more than SIL 4, which no one function may claim; add other layers".into())
        }
        None => warnings.push(format!(
            "no function would do, since the causes that it does not stop come at {}",
            show(exposure.if_working)
        )),
        Some(_) => {}
    }
    let unfollowed = result.over_tests.as_ref().err();
    warnings.extend(
        unfollowed.map(|why| format!("the verdict goes by the PFDavg alone, and not from test to test: {why}")),
    );
    let high_demand = result.protector.iter().filter(|protector| protector.function.mode == DemandMode::High);
    warnings.extend(
        high_demand.map(|it| format!("{} is in high demand, but counts here with its PFDavg", it.function.entry.name)),
    );
    warnings
}

pub fn section(result: &HazardResult, format: NumberFormat) -> Section {
    let tolerable = Interval::exact(result.hazard.tolerable.0);
    let [judged, limit] = [result.judged(), tolerable].map(|frequency| Cell::yearly(frequency).show(format));
    let with = result.protector.as_ref().map(|it| format!(" with {}", it.function.entry.name)).unwrap_or_default();
    let verdict = match result.is_tolerable() {
        true => Block::Text(Tone::Good, format!("Tolerable: {judged}{with}, against {limit}.")),
        false if is_undecided(result) => {
            Block::Text(Tone::Bad, format!("NOT SHOWN to be tolerable: {judged}{with}, against {limit}."))
        }
        false => Block::Text(Tone::Bad, format!("NOT TOLERABLE: {judged}{with}, against {limit}.")),
    };
    let mut blocks = vec![verdict, Block::Table(causes(result, format)), Block::Table(requirement(result))];
    blocks.extend(difference(result).map(Block::note));
    let mut facts = Vec::new();
    if let Some(protector) = &result.protector {
        let (name, required) =
            (&protector.function.entry.name, result.exposure().required_sil(result.hazard.tolerable));
        let is_short = required.is_some_and(|required| protector.sil < required);
        facts.push((format!("PFDavg of {name}"), protector.pfd_avg.into()));
        facts.push((
            format!("{name} reaches"),
            Cell::Text(sil(protector.sil) + if is_short { ", TOO LOW" } else { "" }),
        ));
        let is_tested = !protector.function.subsystems.is_empty();
        facts.extend(
            is_tested.then(|| ("Longest test interval".into(), longest_interval(result.longest_test_interval))),
        );
    }
    facts.extend(yearly_loss(result).map(|loss| ("Expected loss/year".into(), loss)));
    blocks.extend((!facts.is_empty()).then_some(Block::Facts(facts)));
    blocks.extend(warnings(result, format).iter().map(|warning| Block::warning(format!("Note: {warning}."))));
    blocks.extend(frequency::report::notes(result.precision));
    Section::new(format!("Hazard {}", result.hazard.entry.name), blocks)
}

fn causes(result: &HazardResult, format: NumberFormat) -> Table {
    let row = |cause: &Cause| {
        let layer = |(name, probability): &(String, _)| format!("{name} {}", Cell::from(*probability).show(format));
        let mut layers = cause.layers.iter().map(layer).collect::<Vec<_>>().join(" ×\u{a0}");
        if let Some(protector) = result.protector.as_ref().filter(|_| cause.exact.if_working.high > 0.0) {
            let credit = if cause.exact.if_working == cause.exact.if_failed { "no" } else { "part" };
            layers = format!("{layers} ({credit} credit for {})", protector.function.entry.name).trim().into();
        }
        let (name, own) = (Cell::Name(cause.initiator.clone()), per_year(Interval::exact(cause.frequency.0)));
        Row::new([
            name,
            own,
            Cell::Text(layers),
            per_year(cause.by_worksheet().if_failed),
            per_year(cause.exact.if_failed),
        ])
    };
    let columns = [
        Column::text("Cause"),
        Column::number("Per year"),
        Column::text("Layers and modifiers"),
        Column::number("Product"),
        Column::number("Exact"),
    ];
    Table::new(columns, result.causes.iter().map(row))
}

fn requirement(result: &HazardResult) -> Table {
    let (tolerable, both) = (result.hazard.tolerable, [result.by_worksheet(), result.exposure()]);
    let row = |title: &str, cell: &dyn Fn(Exposure) -> Cell| {
        Row::new(std::iter::once(Cell::text(title)).chain(both.map(cell)))
    };
    let mut rows = vec![
        row("Sum of the causes", &|exposure| Cell::yearly(exposure.if_failed)),
        row("Tolerable", &|_| Cell::yearly(Interval::exact(tolerable.0))),
        row("PFD required", &|exposure| exposure.required_pfd(tolerable).map(Cell::Number).into()),
        row("SIL required", &|exposure| level(exposure.required_sil(tolerable))),
    ];
    let function = result.protector.as_ref().map(|protector| &protector.function.entry.name);
    rows.extend(
        function.map(|name| {
            row(&format!("With {name} at its PFDavg"), &|exposure| Cell::yearly(result.mitigate(exposure)))
        }),
    );
    let followed = result.over_tests.iter().filter(|&&exact| function.is_some() || exact != result.mitigated());
    rows.extend(
        followed
            .map(|&exact| Row::new([Cell::text("Followed from test to test"), Cell::text(""), Cell::yearly(exact)])),
    );
    Table::new([Column::text("In all"), Column::number("Worksheet"), Column::number("Exact")], rows)
}

/// Why the worksheet is not the exact figure, where it is not.
fn difference(result: &HazardResult) -> Option<String> {
    let differs = |cause: &&Cause| {
        let (product, exact) = (cause.by_worksheet().if_failed, cause.exact.if_failed);
        product.high < exact.low * (1.0 - AGREEMENT) || exact.high < product.low * (1.0 - AGREEMENT)
    };
    let differing: Vec<&Cause> = result.causes.iter().filter(differs).collect();
    let shared: IndexSet<Name> = differing.iter().flat_map(|cause| cause.shared.clone()).collect();
    let shared = (!shared.is_empty()).then(|| format!("they share {}", Vec::from_iter(shared).join(", ")));
    let in_step = differing.iter().any(|cause| cause.shared.is_empty());
    let in_step = in_step.then(|| "some rise and fall together, through tests, age, a crew or a standby".to_owned());
    let why = shared.into_iter().chain(in_step).collect::<Vec<_>>().join(", and ");
    (!differing.is_empty())
        .then(|| format!("The worksheet multiplies the layers as if they were independent, but {why}."))
}

/// Where a frequency is not exact, the single figure is its upper end.
pub fn json(result: &HazardResult) -> Json {
    let (tolerable, exposure) = (result.hazard.tolerable, result.exposure());
    let figures = |exposure: Exposure| {
        json!({
            "frequency": json::number(exposure.if_failed.high),
            "required_pfd": json::number(exposure.required_pfd(tolerable)),
            "required_sil": exposure.required_sil(tolerable),
            "mitigated_frequency": json::number(result.mitigate(exposure).high),
        })
    };
    let cause = |cause: &Cause| {
        let layer = |(name, probability): &(String, _)| json!({ "name": name, "probability": json::number(Interval::from(*probability).high) });
        let fields = json!({
            "frequency": json::number(cause.exact.if_failed.high),
            "frequency_if_function_works": json::number(cause.exact.if_working.high),
            "initiating_frequency": json::number(cause.frequency.0),
            "layers": cause.layers.iter().map(layer).collect::<Json>(),
            "product": json::number(cause.by_worksheet().if_failed.high),
            "shared": cause.shared,
        });
        (cause.initiator.clone(), fields)
    };
    let mut fields = figures(exposure);
    let more = json!({
        "mitigated_frequency_exact": json::number(result.over_tests.as_ref().ok().map(|exact| exact.high)),
        "tolerable": json::number(tolerable.0),
        "tolerable_met": result.is_tolerable(),
        "protected_by": result.protector.as_ref().map(|protector| &protector.function.entry.name),
        "longest_test_interval": json::number(result.longest_test_interval.map(|interval| interval.0)),
        "causes": json::object(result.causes.iter().map(cause)),
        "worksheet": figures(result.by_worksheet()),
    });
    json::merge(&mut fields, more);
    let ends =
        json!({ "frequency": json::ends(exposure.if_failed), "mitigated_frequency": json::ends(result.mitigated()) });
    json::merge(&mut fields, frequency::report::exactness_json(result.precision, ends));
    fields
}
