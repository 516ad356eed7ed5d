//! Changes that the user tries without touching the text.

use indexmap::IndexMap;

use crate::analysis::time;
use crate::document::NumberFormat;
use crate::model::{Assignment, Model, Quantity, Settings};

const NUDGE: f64 = 1.1;
pub const MISSION_TIME: &str = "mission_time";

#[derive(Default)]
pub struct WhatIf {
    changes: IndexMap<String, Change>,
    /// The number last set or nudged.
    pub number: Option<String>,
}

#[derive(Clone, PartialEq)]
enum Change {
    Forced { failed: bool },
    Set(String),
    Nudged { from: Quantity, steps: i32 },
}

impl Change {
    fn text(&self) -> String {
        match self {
            Self::Forced { failed } => if *failed { "failed" } else { "working" }.into(),
            Self::Set(text) => text.clone(),
            Self::Nudged { from, steps } => written(Quantity { value: from.value * NUDGE.powi(*steps), ..*from }),
        }
    }
}

impl WhatIf {
    pub fn settings(&self) -> Settings {
        let changes = self.changes.iter().filter(|(name, _)| *name != MISSION_TIME);
        Settings {
            mission_time: self.changes.get(MISSION_TIME).map(Change::text),
            assignments: changes
                .map(|(name, change)| Assignment { name: name.clone(), value: change.text() })
                .collect(),
        }
    }

    /// The latest first, since a banner is cut short at its end.
    pub fn words(&self) -> Option<String> {
        let words = |(name, change): (&String, &Change)| match change {
            Change::Forced { .. } => format!("{name} {}", change.text()),
            _ => format!("{name} = {}", change.text()),
        };
        (!self.changes.is_empty()).then(|| self.changes.iter().rev().map(words).collect::<Vec<_>>().join(", "))
    }

    /// Forcing a component the same way again lets it go.
    pub fn force(&mut self, name: &str, failed: bool) {
        let change = Change::Forced { failed };
        if self.changes.shift_remove(name).as_ref() != Some(&change) {
            self.changes.insert(name.into(), change);
        }
    }

    /// An empty text gives the number back to the model.
    pub fn set(&mut self, name: &str, text: &str) {
        self.number = Some(name.into());
        self.changes.shift_remove(name);
        if !text.is_empty() {
            self.changes.insert(name.into(), Change::Set(text.into()));
        }
    }

    /// Steps are counted from the first value, so that as many down as up leave no what-if.
    pub fn nudge(&mut self, name: &str, now: Quantity, step: i32) -> Result<(), String> {
        let (from, steps) = match self.changes.get(name) {
            Some(&Change::Nudged { from, steps }) => (from, steps + step),
            _ => (now, step),
        };
        if from.value == 0.0 {
            return Err(format!("{name} is zero, so a nudge would not move it; = sets a value"));
        }
        if name.ends_with(".probability") && from.value * NUDGE.powi(steps) > 1.0 {
            return Err(format!("{name} would pass 1"));
        }
        let was_set = matches!(self.changes.shift_remove(name), Some(Change::Set(_)));
        let change = Change::Nudged { from, steps };
        if steps != 0 {
            self.changes.insert(name.into(), if was_set { Change::Set(change.text()) } else { change });
        }
        self.number = Some(name.into());
        Ok(())
    }
}

/// As a model would write it.
pub fn written(quantity: Quantity) -> String {
    let number = NumberFormat { digits: 5 }.number(quantity.value);
    match quantity.time_power {
        0 => number,
        1 => format!("{number} h"),
        -1 => format!("{number}/h"),
        power => format!("{number} * (1 h)^({power})"),
    }
}

/// Every number that a what-if can change, with its value.
pub fn numbers(model: &Model) -> Vec<(String, Quantity)> {
    let mission = model.mission_time.map(|time| (MISSION_TIME.into(), Quantity { value: time.0, time_power: 1 }));
    time::inputs(model).into_iter().map(|input| (input.name, input.value)).chain(mission).collect()
}

/// Whether `number` is this parameter, or a datum of this component.
pub fn belongs(number: &str, name: &str) -> bool {
    number.rsplit_once('.').map_or(number, |(owner, _)| owner) == name
}
