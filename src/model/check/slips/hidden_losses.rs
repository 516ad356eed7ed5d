//! A loss that never applies, because an earlier one holds whenever it does.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::draft;
use crate::model::{Diagnostic, Item, Logic, Loss, Model, Source, quoted};
use crate::solver::boolean::{Diagram, Formula, Graph, Var};
use crate::solver::{Budget, Stopped, with_stack};

/// The check runs at each edit, so logic whose decision diagram takes more bytes than this is passed over.
const MEMORY: usize = 8 << 20;
/// Each loss is compared with all that stand before it, so later ones than this are passed over.
const MOST_LOSSES: usize = 64;

/// Levels of loss may well coincide in one design and differ in another. So a loss gets a warning if it is hidden in
/// every design, or if in any design it is hidden by a smaller one.
pub(in crate::model::check) fn hidden_losses(designs: &[Arc<Model>], sources: &[Source]) -> Vec<Diagnostic> {
    let Some(written) = designs[0].draft().cost.as_ref().filter(|cost| cost.losses.len() > 1) else {
        return Vec::new();
    };
    let mut hidden: Vec<Vec<Option<Hidden>>> = Vec::new();
    for (position, model) in designs.iter().enumerate() {
        let has_same_logic =
            |other: &Arc<Model>| Arc::ptr_eq(&other.gates, &model.gates) && Arc::ptr_eq(&other.names, &model.names);
        let known = designs[..position].iter().position(has_same_logic).map(|other| hidden[other].clone());
        hidden.push(known.unwrap_or_else(|| hidden_in(model).unwrap_or_default()));
        // Logic that is too large in one design would be in the others too, and each try takes its time.
        if hidden[position].len() < written.losses.len().min(MOST_LOSSES) {
            break;
        }
    }
    let warning = |position: usize| {
        let found =
            || designs.iter().zip(&hidden).filter_map(|(model, hidden)| Some((model, hidden.get(position)?.as_ref()?)));
        let everywhere = found().count() == designs.len();
        let (model, hidden) = found().find(|(model, hidden)| {
            let losses = losses(model);
            everywhere || hidden.by.iter().any(|&earlier| losses[earlier].loss < losses[position].loss)
        })?;
        let design = if everywhere { String::new() } else { format!(" in the design {}", quoted(&model.design)) };
        Some(hidden.warning(position, &written.losses, &design, sources))
    };
    (1..written.losses.len()).filter_map(warning).collect()
}

fn losses(model: &Model) -> &[Loss] {
    model.cost.as_ref().map_or(&[], |cost| &cost.losses)
}

#[derive(Clone)]
struct Hidden {
    /// The positions of earlier losses that hide it together, none of them needless.
    by: Vec<usize>,
    /// Whether it could stand before those without hiding another in turn.
    can_move: bool,
}

impl Hidden {
    fn warning(&self, position: usize, losses: &[draft::Loss], design: &str, sources: &[Source]) -> Diagnostic {
        let (loss, first) = (&losses[position], &losses[self.by[0]]);
        let earlier: Vec<_> = self.by.iter().map(|&earlier| quoted(&losses[earlier].entry.name)).collect();
        let message = format!(
            "this loss never applies{design}, since the earlier loss when {} then holds too",
            earlier.join(" or when ")
        );
        let warning = Diagnostic::warning(loss.entry.span, message);
        let span = first.entry.span;
        let line = sources.get(span.file as usize).map_or(0, |source| source.position(span.start).0);
        let sum = format!("loss: {} + {}", first.loss.text, loss.loss.text);
        let (alone, both) = match (self.can_move, &self.by[..]) {
            (true, [_]) => {
                (format!("move it before the loss on line {line}"), format!("move it there and write {sum}"))
            }
            (true, _) => (
                format!("move it before the loss on line {line}"),
                format!("put a loss for each combination there, with a sum such as {sum}"),
            ),
            (false, _) => (
                "keep just the one that is meant".into(),
                format!("remove it, and add its amount to the earlier ones where it holds, as in {sum}"),
            ),
        };
        warning.hint(format!("only the first that holds applies, so {alone}")).hint(format!("to charge both, {both}"))
    }
}

/// For each loss, how it is hidden in this design, if it is.
fn hidden_in(model: &Model) -> Result<Vec<Option<Hidden>>, Stopped> {
    with_stack(model.names.len(), || {
        let mut levels = Levels::of(model)?;
        Ok((0..levels.conditions.len()).map_while(|position| levels.hidden(position).ok()).collect())
    })?
}

/// When each loss holds, over parts that may each be failed or working.
struct Levels {
    graph: Graph,
    conditions: Vec<Formula>,
    budget: Budget,
}

impl Levels {
    fn of(model: &Model) -> Result<Self, Stopped> {
        let (mut graph, budget) = (Graph::default(), Budget::new(None, MEMORY));
        let losses = &losses(model)[..losses(model).len().min(MOST_LOSSES)];
        let mut formulas: FxHashMap<Item, Formula> =
            model.names.values().zip(0..).map(|(&item, number)| (item, graph.var(Var(number)))).collect();
        let mut is_needed = vec![false; model.gates.list.len()];
        let mut waiting: Vec<&Logic> = losses.iter().map(|loss| &loss.when).collect();
        while let Some(logic) = waiting.pop() {
            logic.for_each_item(&mut |item| {
                if let Item::Gate(gate) = item
                    && !std::mem::replace(&mut is_needed[gate], true)
                {
                    waiting.push(&model.gates.list[gate].logic);
                }
            });
        }
        for &gate in model.gates.bottom_up.iter().filter(|&&gate| is_needed[gate]) {
            // A house event stays a variable, since it is there to be switched.
            let logic = &model.gates.list[gate].logic;
            if !matches!(logic, Logic::Constant(_)) {
                let formula = logic.lower(&mut graph, &|item| formulas[&item], &budget)?;
                formulas.insert(Item::Gate(gate), formula);
            }
        }
        let conditions = losses.iter().map(|loss| loss.when.lower(&mut graph, &|item| formulas[&item], &budget));
        Ok(Self { conditions: conditions.collect::<Result<_, _>>()?, graph, budget })
    }

    fn hidden(&mut self, position: usize) -> Result<Option<Hidden>, Stopped> {
        let mut by: Vec<usize> = (0..position).collect();
        if by.is_empty() || self.applies(position, &by)? || !self.applies(position, &[])? {
            return Ok(None);
        }
        for needless in (0..position).rev() {
            let others: Vec<usize> = by.iter().copied().filter(|&other| other != needless).collect();
            if !self.applies(position, &others)? {
                by = others;
            }
        }
        let mut can_move = true;
        for overtaken in by[0]..position {
            let mut before: Vec<usize> = (0..overtaken).collect();
            if self.applies(overtaken, &before)? {
                before.push(position);
                can_move &= self.applies(overtaken, &before)?;
            }
        }
        Ok(Some(Hidden { by, can_move }))
    }

    /// Whether a loss can hold while none of those `before` it does.
    fn applies(&mut self, position: usize, before: &[usize]) -> Result<bool, Stopped> {
        let none_before = before.iter().map(|&earlier| !self.conditions[earlier]);
        let formula = self.graph.and(none_before.chain([self.conditions[position]]));
        let (can_hold, _) = Diagram::build(&self.graph, formula, &self.budget)?.can_be(&[]);
        Ok(can_hold)
    }
}
