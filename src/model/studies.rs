//! Event trees, parts lists, spares, inspections and lifetimes.

use std::sync::Arc;

use super::{Entry, Hours, Item, Logic, Money, Name, Rate};

#[derive(Clone, Debug)]
pub struct EventTree {
    pub entry: Entry,
    pub frequency: Option<Rate>,
    /// In place of a frequency: logic that holds initiators.
    pub initiator: Option<Logic>,
    /// Named branches and links to other trees are expanded, and the depth is limited.
    pub root: Branch,
    pub outcomes: Vec<Outcome>,
    /// True for a tree from Open-PSA, which is read at the mission's end whatever it depends on.
    pub is_read_at_end: bool,
}

impl EventTree {
    /// Its initiator, and all the logic that its paths require.
    pub fn conditions(&self) -> Vec<&Logic> {
        let required = self.instructions().filter_map(|instruction| match instruction {
            Instruction::Require(logic) => Some(logic),
            Instruction::Multiply(_) | Instruction::SetHouseEvent { .. } => None,
        });
        self.initiator.iter().chain(required).collect()
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        let mut branches = vec![&self.root];
        let each = std::iter::from_fn(move || {
            let branch = branches.pop()?;
            if let BranchEnd::Fork { paths, .. } = &branch.end {
                branches.extend(paths.iter().map(|(_, path)| path));
            }
            Some(&branch.instructions)
        });
        each.flatten()
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub entry: Entry,
    pub loss: Option<Money>,
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub instructions: Vec<Instruction>,
    pub end: BranchEnd,
}

impl Branch {
    /// With these instructions before its own.
    pub fn after(mut self, first: &[Instruction]) -> Self {
        self.instructions.splice(..0, first.iter().cloned());
        self
    }
}

#[derive(Clone, Debug)]
pub enum Instruction {
    /// The path is taken only where this holds.
    Require(Logic),
    /// An independent factor on the path's probability.
    Multiply(f64),
    /// Sets a house event for what the path requires from here on.
    SetHouseEvent { gate: usize, value: bool },
}

#[derive(Clone, Debug)]
pub enum BranchEnd {
    Outcome(usize),
    /// An `if` is a fork whose paths, `yes` and `no`, require the logic and its negation.
    Fork {
        question: Name,
        paths: Vec<(Name, Branch)>,
    },
}

#[derive(Clone, Debug)]
pub struct PartsList {
    pub entry: Entry,
    /// Lists that name the same file share its rows, whatever their units.
    pub(super) rows: Arc<[PartRow]>,
    /// The rate that a bare 1 in the rows stands for.
    pub(super) unit: Rate,
}

#[derive(Clone, Debug)]
pub(super) struct PartRow {
    pub part: Part,
    /// Whether the part's rate is still to be multiplied by the unit of the list.
    pub is_in_unit: bool,
}

impl PartsList {
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.rows.iter().map(|row| Part { rate: self.rate(row), ..row.part.clone() })
    }

    #[cfg(test)]
    pub fn shares_rows_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.rows, &other.rows)
    }

    fn rate(&self, row: &PartRow) -> Rate {
        if row.is_in_unit { Rate(row.part.rate.0 * self.unit.0) } else { row.part.rate }
    }

    fn total_rate(&self, row: &PartRow) -> f64 {
        row.part.quantity * self.rate(row).0 * row.part.share.unwrap_or(1.0)
    }

    pub fn failure_rate(&self) -> Rate {
        Rate(self.rows.iter().map(|row| self.total_rate(row)).sum())
    }

    /// Rows with no effect, or none stated, count in no class.
    pub fn classed_rates(&self) -> ClassedRates {
        let sum = |effect, detected| {
            let rows = self.rows.iter().filter(|row| row.part.effect == Some(effect));
            let share = |part: &Part| if detected { part.detected } else { 1.0 - part.detected };
            Rate(rows.fold(0.0, |sum, row| sum + self.total_rate(row) * share(&row.part)))
        };
        ClassedRates {
            safe_detected: sum(Effect::Safe, true),
            safe_undetected: sum(Effect::Safe, false),
            dangerous_detected: sum(Effect::Dangerous, true),
            dangerous_undetected: sum(Effect::Dangerous, false),
        }
    }
}

/// A part, or one failure mode of it.
#[derive(Clone, Debug)]
pub struct Part {
    pub entry: Entry,
    pub quantity: f64,
    /// The failure rate of one piece.
    pub rate: Rate,
    pub prediction: Option<Prediction>,
    pub mode: Option<String>,
    /// The mode's fraction of `rate`.
    pub share: Option<f64>,
    pub effect: Option<Effect>,
    /// The share that diagnostics find.
    pub detected: f64,
    /// A weight for the criticality ranking; higher is worse.
    pub severity: Option<f64>,
}

impl Part {
    pub fn total_rate(&self) -> Rate {
        Rate(self.quantity * self.rate.0 * self.share.unwrap_or(1.0))
    }
}

/// How a handbook model reached a part's rate.
#[derive(Clone, Debug)]
pub struct Prediction {
    /// The model, with the handbook's section and edition.
    pub model: String,
    pub base_rate: Rate,
    pub factors: Vec<(&'static str, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Safe,
    Dangerous,
    None,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ClassedRates {
    pub safe_detected: Rate,
    pub safe_undetected: Rate,
    pub dangerous_detected: Rate,
    pub dangerous_undetected: Rate,
}

#[derive(Clone, Debug)]
pub struct Spares {
    pub entry: Entry,
    pub rate: Rate,
    pub units: u64,
    pub period: Hours,
    pub confidence: Option<f64>,
    pub stock: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Inspection {
    pub entry: Entry,
    pub rate: Rate,
    pub inspection_time: Hours,
    pub repair_time: Hours,
    pub intervals: Vec<Hours>,
}

#[derive(Clone, Debug)]
pub struct Lifetime {
    pub entry: Entry,
    pub of: Item,
    /// The reliability that marks the end of the design life.
    pub reliability: Option<f64>,
    pub at: Vec<Hours>,
}
