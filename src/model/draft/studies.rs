//! Event trees, parts lists, spares, inspections and lifetimes as written.

use std::sync::Arc;

use super::{Expression, Formula, Reference};
use crate::model::{Effect, Entry, Name, Span};

#[derive(Clone, Debug)]
pub struct EventTree {
    pub entry: Entry,
    /// A rate: a bare number is per `time_unit`.
    pub frequency: Option<Expression>,
    /// In place of a frequency.
    pub initiator: Option<Formula>,
    /// With named branches and links already expanded, to a depth that the reader limits.
    pub root: Branch,
    /// The outcomes that are listed, for a label, a loss or their order. The checker adds any other that a branch ends in.
    pub outcomes: Vec<Outcome>,
    /// True for a tree from Open-PSA, which is read at the mission's end whatever it depends on.
    pub is_read_at_end: bool,
}

impl EventTree {
    /// Its initiator, and all the logic that its paths require, in written order.
    pub fn formulas(&self) -> Vec<&Formula> {
        let required = self.instructions().into_iter().filter_map(|instruction| match instruction {
            Instruction::Require(formula) => Some(formula),
            Instruction::Multiply(_) | Instruction::SetHouseEvent { .. } | Instruction::If { .. } => None,
        });
        self.initiator.iter().chain(required).collect()
    }

    /// Its frequency, and the factors and conditions on its paths.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.frequency.iter().chain(self.instructions().into_iter().filter_map(|instruction| match instruction {
            Instruction::Multiply(number) | Instruction::If { condition: number, .. } => Some(number),
            Instruction::Require(_) | Instruction::SetHouseEvent { .. } => None,
        }))
    }

    /// In written order, those under a condition too.
    fn instructions(&self) -> Vec<&Instruction> {
        let (mut all, mut branches) = (Vec::new(), vec![&self.root]);
        while let Some(branch) = branches.pop() {
            let mut waiting: Vec<&Instruction> = branch.instructions.iter().rev().collect();
            while let Some(instruction) = waiting.pop() {
                all.push(instruction);
                if let Instruction::If { then, otherwise, .. } = instruction {
                    waiting.extend(then.iter().chain(otherwise).rev());
                }
            }
            if let BranchEnd::Fork { paths, .. } = &branch.end {
                branches.extend(paths.iter().rev().map(|(_, path)| path));
            }
        }
        all
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub entry: Entry,
    pub loss: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub instructions: Vec<Instruction>,
    pub end: BranchEnd,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    Require(Formula),
    Multiply(Expression),
    SetHouseEvent {
        event: Reference,
        value: bool,
    },
    /// The condition depends on parameters, and holds unless it is zero.
    If {
        condition: Expression,
        then: Vec<Instruction>,
        otherwise: Vec<Instruction>,
    },
}

#[derive(Clone, Debug)]
pub enum BranchEnd {
    Outcome(Reference),
    Fork { question: Name, paths: Vec<(Name, Branch)> },
}

#[derive(Clone, Debug)]
pub struct PartsList {
    pub entry: Entry,
    /// The rate that a bare 1 stands for.
    pub unit: Option<Expression>,
    /// Lists that name the same file share its rows.
    pub parts: Arc<[Part]>,
    /// The position among the draft's sheets of the one that the rows are from.
    pub sheet: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub entry: Entry,
    pub quantity: Option<Expression>,
    pub rate: PartRate,
    pub mode: Option<String>,
    /// The mode's fraction of `rate`.
    pub share: Option<Expression>,
    pub effect: Option<Effect>,
    pub detected: Option<Expression>,
    pub severity: Option<Expression>,
}

#[derive(Clone, Debug)]
pub enum PartRate {
    Given(Expression),
    /// The keys under `mil217`, `part` among them. A word such as `GF` is found in its expression's text.
    Handbook {
        inputs: Vec<(Reference, Expression)>,
        span: Span,
    },
}

#[derive(Clone, Debug)]
pub struct Spares {
    pub entry: Entry,
    pub rate: Expression,
    pub units: Option<Expression>,
    pub period: Expression,
    pub confidence: Option<Expression>,
    pub stock: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Inspection {
    pub entry: Entry,
    pub rate: Expression,
    pub inspection_time: Expression,
    pub repair_time: Expression,
    pub intervals: Vec<Expression>,
}

#[derive(Clone, Debug)]
pub struct Lifetime {
    pub entry: Entry,
    pub of: Option<Reference>,
    pub reliability: Option<Expression>,
    pub at: Vec<Expression>,
}
