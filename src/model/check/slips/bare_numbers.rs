//! Times and rates that have no unit, where one was likely forgotten.

use crate::model::check::Checker;
use crate::model::check::evaluation::{CompiledNumber, Wanted};
use crate::model::draft::{Expr, Expression};
use crate::model::{Diagnostic, Hours, TimeUnit, plain_number, quoted};

/// In any longer unit, a bare time of this size would be thousands of years.
const SURELY_HOURS: f64 = 1e6;
const FOR_ALL: &str = ", or time_unit: h once at the top";
/// As messages call it. That of an event tree goes by its key.
pub(in crate::model::check) const INITIATOR_FREQUENCY: &str = "the frequency";

/// A time or a rate without a unit. Whether it gets a warning depends on its value.
pub(in crate::model::check) struct BareNumber {
    kind: Kind,
    /// The unit that it is taken in.
    unit: TimeUnit,
    /// Whether a unit after its text would apply only to the last term.
    needs_brackets: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Time,
    Rate,
    RateOfPart,
    /// Of a repair or a transition.
    RateOfStep,
    /// Of an initiator or a hazard, which is nearly always meant per year.
    Frequency,
}

impl Checker<'_, '_> {
    /// A model that states its `time_unit`, or that has no units at all, means its bare times.
    pub(in crate::model::check) fn doubts_bare_times(&self) -> bool {
        self.draft.has_units_of_time && self.draft.time_unit.is_none()
    }

    /// For an expression that has been found to have no unit.
    pub(in crate::model::check) fn bare_number(
        &self,
        written: &Expression,
        key: &str,
        wanted: Wanted,
    ) -> Option<BareNumber> {
        let kind = match wanted.time_power {
            1 if self.doubts_bare_times() => Kind::Time,
            // Repairs and other steps may well be fast, so for them it is enough that the model states its unit.
            -1 if matches!(key, "repair_rate" | "rate" | "a transition's rate") => {
                self.draft.time_unit.is_none().then_some(Kind::RateOfStep)?
            }
            -1 if matches!(key, INITIATOR_FREQUENCY | "tolerable") => {
                self.draft.time_unit.is_none().then_some(Kind::Frequency)?
            }
            -1 => Kind::Rate,
            _ => return None,
        };
        let needs_brackets = matches!(written.tree, Expr::Apply(..));
        Some(BareNumber { kind, unit: self.scope.time_unit, needs_brackets })
    }
}

impl BareNumber {
    /// The same for a row of a parts list, which can take its unit from the list.
    pub fn of_part(self) -> Self {
        Self { kind: Kind::RateOfPart, ..self }
    }

    /// `value` is on a base of hours.
    pub fn warning(&self, number: &CompiledNumber, value: f64) -> Option<Diagnostic> {
        let is_doubtful = match self.kind {
            // Zero is the same in any unit.
            Kind::Time => value > 0.0 && value < SURELY_HOURS,
            Kind::Frequency => value > 0.0,
            // In a model that is written per second, 0.001 is no count of FIT.
            Kind::Rate | Kind::RateOfPart | Kind::RateOfStep => value > 1.0 && value * self.unit.length.0 > 1.0,
        };
        if !is_doubtful {
            return None;
        }
        let CompiledNumber { key, text, span, .. } = number;
        let amount = if self.needs_brackets { format!("({text})") } else { text.to_string() };
        // Some numbers are known by a phrase, since no key of their own stands before them.
        let line = if key.contains(' ') { amount.clone() } else { format!("{key}: {amount}") };
        let (subject, unit) = (format!("{key} {}", quoted(text)), self.unit.name);
        if self.kind == Kind::Time {
            let is_short = matches!(*key, "mttr" | "repair_time" | "inspection_time") || value > Hours::YEAR.0 / 100.0;
            let message = format!("{subject} has no unit, unlike other values, so it is {} h", plain_number(value));
            // A short life of the plant has a warning of its own, whatever the model's unit.
            let for_all = if *key == "life" { "" } else { FOR_ALL };
            let other = if is_short { "day" } else { "year" };
            let warning =
                Diagnostic::warning(*span, message).hint(format!("if that is meant, write {line} h{for_all}"));
            return Some(warning.hint(format!("else give its unit, as in {line} {other}")));
        }
        let others = match *key {
            _ if self.kind == Kind::RateOfPart => format!("{line} FIT, or unit: FIT for the whole list"),
            "repair_rate" => format!("{line}/day, or a time such as mttr: {amount} h"),
            "frequency" | INITIATOR_FREQUENCY | "tolerable" => format!("{line}/year"),
            _ => format!("{line} FIT, {amount} FPMH or {amount}/year"),
        };
        let size = if self.kind == Kind::Frequency { "and not per year" } else { "a very high rate" };
        let message = format!("{subject} has no unit, so it is {amount}/{unit}, {size}");
        let for_all = if self.kind == Kind::RateOfStep { FOR_ALL } else { "" };
        let warning =
            Diagnostic::warning(*span, message).hint(format!("if that is meant, write {line}/{unit}{for_all}"));
        Some(warning.hint(format!("else give its unit, as in {others}")))
    }
}
