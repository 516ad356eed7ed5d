//! An event tree, its outcomes and its sequences.

use super::{EventTreeResult, ForkPath, OutcomeResult, Risk, Sequence, Weight};
use crate::analyses::probability::report::{multiplied_means, without_edits};
use crate::analyses::{Presentation, how_read};
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Section, Table, Tone, Tree, TreeNode};
use crate::model::{Hours, Money};

/// A figure that is known only between two ends is shown by its upper one, marked so.
fn upper(value: Cell, exact: bool) -> Cell {
    if exact { value } else { Cell::text(format!("up to {}", value.show(NumberFormat::default()))) }
}

fn frequency(result: &EventTreeResult, probability: Option<Weight>) -> Option<Cell> {
    let (rate, probability) = result.frequency.zip(probability)?;
    let yearly = rate.high * Hours::YEAR.0 * probability.ends().high;
    Some(upper(Cell::Measure(yearly, "/year"), probability.is_exact() && rate.is_exact()))
}

fn money(result: &EventTreeResult, amount: Money) -> Cell {
    Cell::Money(amount.0, result.currency.clone())
}

/// A loss for one initiating event, as a loss a year where the frequency is known.
pub(super) fn risk(result: &EventTreeResult, Risk { low, high }: Risk) -> Cell {
    let events = result.frequency.map_or(1.0, |rate| rate.high * Hours::YEAR.0);
    upper(money(result, Money(high.0 * events)), low == high)
}

fn risk_period(result: &EventTreeResult) -> &'static str {
    if result.frequency.is_some() { "year" } else { "event" }
}

/// The initiator, then one node for each of `result.paths`.
pub fn tree(result: &EventTreeResult) -> Tree {
    let node = |path: &ForkPath| {
        let mut node = TreeNode {
            depth: path.depth,
            name: path.words.question.to_string(),
            symbol: path.words.answer.to_string(),
            values: vec![path.conditional.into()],
            remark: String::new(),
            tone: Tone::Plain,
        };
        if let Some(sequence) = path.sequence.map(|index| &result.sequences[index]) {
            node.values.extend([Cell::text(format!("→ {}", sequence.outcome)), sequence.probability.into()]);
            node.values.extend(frequency(result, sequence.probability));
            node.values.extend(sequence.loss.map(|loss| money(result, loss)));
        }
        node
    };
    let root = TreeNode {
        depth: 0,
        name: result.name.to_string(),
        symbol: String::new(),
        values: result.frequency.iter().copied().map(Cell::yearly).collect(),
        remark: String::new(),
        tone: Tone::Heading,
    };
    Tree { nodes: std::iter::once(root).chain(result.paths.iter().map(node)).collect() }
}

/// What the figures of [`tree`] are, from left to right.
pub fn tree_key(result: &EventTreeResult) -> Block {
    let frequency = if result.frequency.is_some() { ", frequency" } else { "" };
    let loss = if result.outcomes.iter().any(|outcome| outcome.loss.is_some()) { ", loss" } else { "" };
    Block::note(format!("Columns: probability at the fork, outcome, probability of the sequence{frequency}{loss}."))
}

/// One row for each of `result.outcomes`.
pub fn outcomes(result: &EventTreeResult) -> Table {
    let has_losses = result.outcomes.iter().any(|outcome| outcome.loss.is_some());
    let row = |outcome: &OutcomeResult| {
        let mut cells = vec![Cell::Name(outcome.name.clone()), outcome.probability.into()];
        cells.extend(result.frequency.map(|_| frequency(result, outcome.probability).into()));
        if has_losses {
            cells.push(outcome.loss.map(|loss| money(result, loss)).into());
            cells.push(outcome.risk().map(|bounds| risk(result, bounds)).into());
        }
        Row::new(cells)
    };
    let mut columns = vec![Column::text("Outcome"), Column::number("Probability")];
    columns.extend(result.frequency.map(|_| Column::number("Frequency").expendable(1)));
    if has_losses {
        columns.extend([Column::number("Loss").expendable(2), Column::number(format!("Risk/{}", risk_period(result)))]);
    }
    Table::new(columns, result.outcomes.iter().map(row))
}

/// The expected loss, and whatever makes the figures less than exact.
pub fn summary(result: &EventTreeResult, presentation: &Presentation) -> Vec<Block> {
    let loss = result
        .expected_loss()
        .map(|loss| Block::facts([(format!("Expected loss/{}", risk_period(result)), risk(result, loss))]));
    let lack = result.lack.as_ref().map(|lack| presentation.refusal("No probabilities", lack));
    let brackets = if result.is_simulated { "the 95% intervals of a simulation" } else { "guaranteed bounds" };
    let bounded =
        result.is_bounded().then(|| Block::warning(format!("Not exact: figures in brackets are {brackets}.")));
    let basis = (result.is_timed && result.lack.is_none())
        .then(|| Block::note(format!("Probabilities are for one initiating event, read {}.", how_read(result.basis))));
    let passes_one = result
        .passes_one()
        .then(|| Block::note("A figure above 1 is no probability: its paths collect a number, such as a frequency."));
    let unedited = without_edits(&result.edits).map(|text| Block::warning(format!("These are {text}.")));
    [loss, basis, result.multiplies_means.then(multiplied_means), passes_one, unedited, lack, bounded]
        .into_iter()
        .flatten()
        .collect()
}

pub fn section(result: &EventTreeResult, presentation: &Presentation) -> Section {
    let blocks = summary(result, presentation).into_iter().chain([
        Block::Table(outcomes(result)),
        tree_key(result),
        Block::Tree(tree(result)),
    ]);
    Section::new(format!("Event tree {}", result.name), blocks.collect())
}

pub fn json(result: &EventTreeResult) -> Json {
    let figures = |weight: Option<Weight>, loss: Option<Money>| {
        let probability = weight.map(|weight| weight.ends().high);
        let mut fields = json!({
            "probability": json::number(probability),
            "frequency": json::number(probability.zip(result.frequency).map(|(probability, rate)| probability * rate.high)),
            "loss": json::number(loss.map(|loss| loss.0)),
        });
        json::merge(
            &mut fields,
            match weight {
                Some(weight) if result.is_simulated => {
                    json!({ "exact": false, "simulated": true, "interval": json::ends(weight.ends()) })
                }
                Some(weight) if !weight.is_exact() => json!({ "exact": false, "bounds": json::ends(weight.ends()) }),
                weight => json!({ "exact": weight.map(Weight::is_exact) }),
            },
        );
        fields
    };
    let sequence = |sequence: &Sequence| {
        let path = sequence.path.iter().map(|(question, state)| json!({ "event": question, "state": state }));
        let mut fields = json!({ "name": sequence.top, "outcome": sequence.outcome, "path": path.collect::<Vec<_>>() });
        json::merge(&mut fields, figures(sequence.probability, sequence.loss));
        fields
    };
    let each = result.expected_loss().map(|risk| risk.high.0);
    let events = result.frequency.map_or(1.0, |rate| rate.high * result.per.length.0);
    json!({
        "frequency": json::number(result.frequency.map(|rate| rate.high)),
        "outcomes": json::object(result.outcomes.iter().map(|outcome| (&outcome.name, figures(outcome.probability, outcome.loss)))),
        "sequences": result.sequences.iter().map(sequence).collect::<Vec<_>>(),
        "expected_loss": json::number(each.map(|loss| loss * events)),
        "expected_loss_per_event": json::number(each),
    })
}
