//! Event trees, safety functions, spares, inspections and lifetimes.

use indexmap::IndexMap;

use super::evaluation::{Range, Wanted};
use super::{Checker, Evaluator, evaluate_all, evaluator, index};
use crate::model::draft::{self, ChannelRates, Formula, Reference, SplitRate};
use crate::model::{
    Branch, BranchEnd, ClassedRates, Entry, EventTree, Hours, Inspection, Instruction, Item, Lifetime, Money, Name,
    Outcome, Rate, SafetyFunction, Spares, Subsystem, Voting, quoted,
};

/// The outcomes of a tree, with where each is first reached.
type Reached = IndexMap<Name, Option<Reference>>;

/// A failure rate, split by whether diagnostics find the failure.
struct RateParts {
    undetected: Rate,
    detected: Rate,
}

impl Checker<'_, '_> {
    pub(super) fn event_tree(&mut self, written: &draft::EventTree) -> Evaluator<EventTree> {
        let entry = written.entry.clone();
        let frequency = self.optional(written.frequency.as_ref(), "frequency", Wanted::RATE);
        index(written.outcomes.iter().map(|outcome| &outcome.entry), self.findings);
        let mut reached: Reached = written.outcomes.iter().map(|outcome| (outcome.entry.name.clone(), None)).collect();
        let listed = reached.len();
        let root = self.branch(&written.root, &mut reached);

        // A misspelt outcome would otherwise lose its loss without a word.
        for outcome in written.outcomes.iter().filter(|outcome| outcome.loss.is_some()) {
            if reached[&outcome.entry.name].is_none() && !reached.contains_key("") {
                let ends = reached.values().flatten().map(|end| &*end.name);
                self.findings.unknown("branch of this tree ends in", &outcome.entry.name, outcome.entry.span, ends);
            }
        }
        let unlisted = || reached.values().skip(listed).flatten();
        for end in unlisted().take(100) {
            let with_loss = written.outcomes.iter().filter(|outcome| outcome.loss.is_some()).take(100);
            let digits_apart =
                |near: &&str| near.replace(char::is_numeric, "") != end.name.replace(char::is_numeric, "");
            let near =
                crate::model::nearest(&end.name, with_loss.map(|outcome| &*outcome.entry.name)).filter(digits_apart);
            if let Some(near) = near.filter(|near| reached[*near].is_some() && near.len().abs_diff(end.name.len()) < 2)
            {
                let message = format!("{} is not under outcomes, so it has no loss", quoted(&end.name));
                self.findings.warn_with(end.span, message, format!("did you mean {}?", quoted(near)));
            }
        }
        let mut outcomes: Vec<_> = (written.outcomes.iter())
            .map(|outcome| (outcome.entry.clone(), self.optional(outcome.loss.as_ref(), "loss", Wanted::AMOUNT)))
            .collect();
        outcomes
            .extend(unlisted().map(|end| (Entry { name: end.name.clone(), span: end.span, ..Entry::default() }, None)));
        let is_read_at_end = written.is_read_at_end;
        evaluator(move |evaluation| EventTree {
            is_read_at_end,
            entry: entry.clone(),
            frequency: evaluation.maybe(&frequency).map(Rate),
            root: root(evaluation),
            outcomes: (outcomes.iter())
                .map(|(entry, loss)| Outcome { entry: entry.clone(), loss: evaluation.maybe(loss).map(Money) })
                .collect(),
        })
    }

    fn branch(&mut self, written: &draft::Branch, reached: &mut Reached) -> Evaluator<Branch> {
        let instructions = self.each(&written.instructions, Self::instruction);
        let end = match &written.end {
            draft::BranchEnd::Outcome(outcome) => {
                let slot = reached.entry(outcome.name.clone());
                let position = slot.index();
                slot.or_default().get_or_insert_with(|| outcome.clone());
                evaluator(move |_| BranchEnd::Outcome(position))
            }
            draft::BranchEnd::Fork { question, paths } => {
                let question = question.clone();
                let paths: Vec<_> =
                    paths.iter().map(|(state, path)| (state.clone(), self.branch(path, reached))).collect();
                evaluator(move |evaluation| BranchEnd::Fork {
                    question: question.clone(),
                    paths: paths.iter().map(|(state, path)| (state.clone(), path(evaluation))).collect(),
                })
            }
        };
        evaluator(move |evaluation| Branch {
            instructions: evaluate_all(&instructions, evaluation),
            end: end(evaluation),
        })
    }

    fn instruction(&mut self, written: &draft::Instruction) -> Evaluator<Instruction> {
        match written {
            draft::Instruction::Require(formula) => {
                let logic = self.logic(formula);
                evaluator(move |_| Instruction::Require(logic.clone()))
            }
            draft::Instruction::Multiply(factor) => {
                let factor = self.number(factor, "a path's factor", Wanted::AMOUNT);
                evaluator(move |evaluation| Instruction::Multiply(evaluation.get(&factor)))
            }
            draft::Instruction::SetHouseEvent { event, value } => {
                // An alternative may give the house event logic of its own.
                self.scope.dependencies.is_private = true;
                let gates = &self.definitions.gates;
                let pick = |item| match item {
                    Item::Gate(gate) if matches!(gates[gate].formula, Formula::Constant(_)) => Some(gate),
                    _ => None,
                };
                let (gate, value) = (self.item_of_kind(event, "house event", pick).unwrap_or(0), *value);
                evaluator(move |_| Instruction::SetHouseEvent { gate, value })
            }
        }
    }

    pub(super) fn safety_function(&mut self, written: &draft::SafetyFunction) -> Evaluator<SafetyFunction> {
        let (entry, mode) = (written.entry.clone(), written.mode);
        let target_sil =
            self.optional(written.target_sil.as_ref(), "target_sil", Wanted::NUMBER.within(Range::Whole(1, 4)));
        let subsystems: Vec<_> =
            written.subsystems.iter().map(|subsystem| self.subsystem(subsystem, written)).collect();
        let upkeeps = || written.subsystems.iter().map(|subsystem| &subsystem.upkeep).chain([&written.upkeep]);
        if let Some(overhaul) = upkeeps().find_map(|upkeep| upkeep.overhaul_interval.as_ref())
            && upkeeps().all(|upkeep| upkeep.test_coverage.is_none())
        {
            let hint = "without it, every proof test finds every failure";
            self.findings.warn_with(overhaul.span, "overhaul_interval has no effect without test_coverage", hint);
        }
        evaluator(move |evaluation| SafetyFunction {
            entry: entry.clone(),
            mode,
            target_sil: evaluation.maybe(&target_sil).map(|level| level as u8),
            subsystems: evaluate_all(&subsystems, evaluation),
        })
    }

    fn subsystem(&mut self, written: &draft::Subsystem, function: &draft::SafetyFunction) -> Evaluator<Subsystem> {
        let (entry, voting, element_type) = (written.entry.clone(), written.voting, written.element_type);
        let (own, shared, name) = (&written.upkeep, &function.upkeep, quoted(&entry.name));
        let interval = own.test_interval.as_ref().or(shared.test_interval.as_ref());
        let interval = self.optional(interval, "test_interval", Wanted::POSITIVE_TIME);
        let mttr = self.optional(own.mttr.as_ref().or(shared.mttr.as_ref()), "mttr", Wanted::TIME);
        if interval.is_none() {
            let span = if function.subsystems.iter().any(|other| other.upkeep.test_interval.is_some()) {
                entry.span
            } else {
                function.entry.span
            };
            self.findings.error_with(
                span,
                "test_interval is missing",
                "give it for the function, or for each subsystem",
            );
        } else if mttr.is_none() {
            let message = format!("{} gives no mttr, so repair is taken to need no time", quoted(&function.entry.name));
            self.findings.warn_with(function.entry.span, message, "add a line such as mttr: 8 h");
        }
        let coverage = self.test_coverage(
            own.test_coverage.as_ref().or(shared.test_coverage.as_ref()),
            own.overhaul_interval.as_ref().or(shared.overhaul_interval.as_ref()),
        );
        let beta = self.optional(written.beta.as_ref(), "beta", Wanted::FRACTION);
        let beta_d = self.optional(written.beta_d.as_ref(), "beta_d", Wanted::FRACTION);
        if beta.is_none() && !matches!(voting, Voting::MooN { needed, channels } if needed == channels) {
            let message = format!("{name} has no beta, so its channels are taken to have no common cause");
            self.findings.warn_with(
                entry.span,
                message,
                "common cause usually dominates a redundant group; if there is none, write beta: 0",
            );
        }
        let rates = self.channel_rates(&written.rates);
        evaluator(move |evaluation| {
            let (beta, test_interval) =
                (evaluation.maybe(&beta).unwrap_or(0.0), Hours(evaluation.maybe(&interval).unwrap_or(f64::NAN)));
            Subsystem {
                entry: entry.clone(),
                voting,
                rates: rates(evaluation),
                beta,
                beta_d: evaluation.maybe(&beta_d).unwrap_or(beta / 2.0),
                element_type,
                test_interval,
                mttr: Hours(evaluation.maybe(&mttr).unwrap_or(0.0)),
                coverage: coverage(evaluation, test_interval),
            }
        })
    }

    fn channel_rates(&mut self, written: &ChannelRates) -> Evaluator<ClassedRates> {
        match written {
            ChannelRates::PartsList(list) => {
                let pick = |item| if let Item::PartsList(position) = item { Some(position) } else { None };
                let Some(position) = self.item_of_kind(list, "parts list", pick) else {
                    return evaluator(|_| ClassedRates::default());
                };
                if let Some(part) = self.draft.parts_lists[position].parts.iter().find(|part| part.effect.is_none()) {
                    let message = format!(
                        "{} in {} has no effect stated, so its failures would not count",
                        quoted(&part.entry.name),
                        quoted(&list.name)
                    );
                    self.findings.error_with(list.span, message, "give every row an effect: safe, dangerous or none");
                }
                evaluator(move |evaluation| evaluation.classed_rates[position])
            }
            ChannelRates::Given { dangerous, safe } => {
                let dangerous = self.split_rate(dangerous, ["lambda_d", "lambda_du", "lambda_dd"]);
                let safe = self.split_rate(safe, ["lambda_s", "lambda_su", "lambda_sd"]);
                evaluator(move |evaluation| {
                    let (dangerous, safe) = (dangerous(evaluation), safe(evaluation));
                    ClassedRates {
                        safe_detected: safe.detected,
                        safe_undetected: safe.undetected,
                        dangerous_detected: dangerous.detected,
                        dangerous_undetected: dangerous.undetected,
                    }
                })
            }
        }
    }

    /// `keys` are those of the total, the undetected part and the detected part, for messages.
    fn split_rate(&mut self, written: &SplitRate, keys: [&'static str; 3]) -> Evaluator<RateParts> {
        match written {
            SplitRate::Covered { total, coverage } => {
                let total = self.number(total, keys[0], Wanted::RATE);
                let coverage = self.optional(coverage.as_ref(), "dc", Wanted::FRACTION);
                evaluator(move |evaluation| {
                    let (total, found) = (evaluation.get(&total), evaluation.maybe(&coverage).unwrap_or(0.0));
                    RateParts { undetected: Rate(total * (1.0 - found)), detected: Rate(total * found) }
                })
            }
            SplitRate::Parts { undetected, detected } => {
                let undetected = self.optional(undetected.as_ref(), keys[1], Wanted::RATE);
                let detected = self.optional(detected.as_ref(), keys[2], Wanted::RATE);
                evaluator(move |evaluation| RateParts {
                    undetected: Rate(evaluation.maybe(&undetected).unwrap_or(0.0)),
                    detected: Rate(evaluation.maybe(&detected).unwrap_or(0.0)),
                })
            }
        }
    }

    pub(super) fn spares(&mut self, written: &draft::Spares) -> Evaluator<Spares> {
        let entry = written.entry.clone();
        let rate = self.number(&written.rate, "failure_rate", Wanted::RATE);
        let units = self.optional(written.units.as_ref(), "units", Wanted::POSITIVE_COUNT);
        let period = self.number(&written.period, "period", Wanted::POSITIVE_TIME);
        let confidence = self.optional(written.confidence.as_ref(), "confidence", Wanted::PROPER_FRACTION);
        let stock = self.optional(written.stock.as_ref(), "stock", Wanted::COUNT);
        evaluator(move |evaluation| Spares {
            entry: entry.clone(),
            rate: Rate(evaluation.get(&rate)),
            units: evaluation.maybe(&units).unwrap_or(1.0) as u64,
            period: Hours(evaluation.get(&period)),
            confidence: evaluation.maybe(&confidence),
            stock: evaluation.maybe(&stock).map(|stock| stock as u64),
        })
    }

    pub(super) fn inspection(&mut self, written: &draft::Inspection) -> Evaluator<Inspection> {
        let entry = written.entry.clone();
        let rate = self.number(&written.rate, "failure_rate", Wanted::POSITIVE_RATE);
        let inspection_time = self.number(&written.inspection_time, "inspection_time", Wanted::TIME);
        let repair_time = self.number(&written.repair_time, "repair_time", Wanted::TIME);
        let intervals =
            self.each(&written.intervals, |checker, time| checker.number(time, "an interval", Wanted::POSITIVE_TIME));
        evaluator(move |evaluation| Inspection {
            entry: entry.clone(),
            rate: Rate(evaluation.get(&rate)),
            inspection_time: Hours(evaluation.get(&inspection_time)),
            repair_time: Hours(evaluation.get(&repair_time)),
            intervals: evaluation.all(&intervals).into_iter().map(Hours).collect(),
        })
    }

    pub(super) fn lifetime(&mut self, written: &draft::Lifetime) -> Evaluator<Lifetime> {
        let entry = written.entry.clone();
        let of = written.of.as_ref().and_then(|of| self.item(of));
        // Where it is missing an error has been reported, so the stand-in never leaves the checker.
        let of = of.unwrap_or(Item::Component(0));
        let reliability = self.optional(written.reliability.as_ref(), "reliability", Wanted::PROPER_FRACTION);
        let at = self.each(&written.at, |checker, time| checker.number(time, "each entry of at", Wanted::TIME));
        evaluator(move |evaluation| {
            let (reliability, at) =
                (evaluation.maybe(&reliability), evaluation.all(&at).into_iter().map(Hours).collect());
            Lifetime { entry: entry.clone(), of, reliability, at }
        })
    }
}
