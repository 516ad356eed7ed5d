//! Changes that the user tries without touching the text.

use indexmap::IndexMap;

use crate::document::{Cell, NumberFormat};
use crate::model::{Assignment, Datum, Input, Movement, Quantity, Settings};
use crate::solver::Interval;

const NUDGE: f64 = 1.1;
pub const MISSION_TIME: &str = "mission_time";

#[derive(Default)]
pub struct WhatIf {
    trials: IndexMap<String, Trial>,
    /// The number last set or nudged.
    pub number: Option<String>,
}

#[derive(Clone, PartialEq)]
enum Trial {
    Forced { failed: bool },
    Set(String),
    Nudged { from: Quantity, steps: i32 },
}

impl Trial {
    fn text(&self, name: &str) -> String {
        match self {
            Self::Forced { failed } => if *failed { "failed" } else { "working" }.into(),
            Self::Set(text) => text.clone(),
            Self::Nudged { from, steps } => written(name, Quantity { value: from.value * NUDGE.powi(*steps), ..*from }),
        }
    }
}

impl WhatIf {
    pub fn settings(&self) -> Settings {
        let trials = self.trials.iter().filter(|(name, _)| *name != MISSION_TIME);
        Settings {
            mission_time: self.trials.get(MISSION_TIME).map(|trial| trial.text(MISSION_TIME)),
            assignments: trials
                .map(|(name, trial)| Assignment { name: name.clone(), value: trial.text(name) })
                .collect(),
            ..Settings::default()
        }
    }

    pub fn is_on(&self) -> bool {
        !self.trials.is_empty()
    }

    /// The latest first, since a banner is cut short at its end.
    pub fn words(&self, movements: &[Movement]) -> Option<String> {
        let moved = |name: &str| {
            let movement = movements.iter().find(|movement| movement.datum.to_string() == name);
            movement.and_then(Movement::remark).map(|remark| format!(" {remark}")).unwrap_or_default()
        };
        let words = |(name, trial): (&String, &Trial)| match trial {
            Trial::Forced { .. } => format!("{name} {}", trial.text(name)),
            Trial::Set(_) | Trial::Nudged { .. } => format!("{name} = {}{}", trial.text(name), moved(name)),
        };
        self.is_on().then(|| self.trials.iter().rev().map(words).collect::<Vec<_>>().join(", "))
    }

    /// Forcing a component the same way again lets it go.
    pub fn force(&mut self, name: &str, failed: bool) {
        let trial = Trial::Forced { failed };
        if self.trials.shift_remove(name).as_ref() != Some(&trial) {
            self.trials.insert(name.into(), trial);
        }
    }

    /// An empty text gives the number back to the model.
    pub fn set(&mut self, name: &str, text: &str) {
        self.number = Some(name.into());
        self.trials.shift_remove(name);
        if !text.is_empty() {
            self.release_unit(name);
            self.trials.insert(name.into(), Trial::Set(text.into()));
        }
    }

    /// Steps are counted from the first value, so that as many down as up leave no what-if.
    pub fn nudge(&mut self, name: &str, now: Quantity, step: i32) -> Result<(), String> {
        let (from, steps) = match self.trials.get(name) {
            Some(&Trial::Nudged { from, steps }) => (from, steps + step),
            _ => (now, step),
        };
        if from.value == 0.0 {
            return Err(format!("{name} is zero, so a nudge would not move it; = sets a value"));
        }
        if name.ends_with(".probability") && from.value * NUDGE.powi(steps) > 1.0 {
            return Err(format!("{name} would pass 1"));
        }
        self.release_unit(name);
        let was_set = matches!(self.trials.shift_remove(name), Some(Trial::Set(_)));
        let trial = Trial::Nudged { from, steps };
        if steps != 0 {
            self.trials.insert(name.into(), if was_set { Trial::Set(trial.text(name)) } else { trial });
        }
        self.number = Some(name.into());
        Ok(())
    }

    /// A unit's own value would stand over a new one for its line, which would then seem to do nothing.
    fn release_unit(&mut self, name: &str) {
        if let Some(unit) = name.strip_prefix(Datum::ALL) {
            self.trials.shift_remove(unit);
        }
    }
}

/// As a model would write it.
pub fn written(name: &str, quantity: Quantity) -> String {
    let format = NumberFormat { digits: 5 };
    let number = format.number(quantity.value);
    match quantity.time_power {
        -1 if Input::is_frequency(name) => Cell::yearly(Interval::exact(quantity.value)).show(format),
        0 => number,
        1 => format!("{number} h"),
        -1 => format!("{number}/h"),
        power => format!("{number} * (1 h)^({power})"),
    }
}
