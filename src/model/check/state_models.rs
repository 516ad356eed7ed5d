//! Markov chains and Petri nets.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::evaluation::{Evaluation, Number, Range, Wanted, rounded};
use super::numbers::{Dimension, fit};
use super::{Checker, Evaluator, Index, evaluate_all, evaluator, index};
use crate::model::draft::{self, Expr, Expression, Operator, Reference};
use crate::model::expression::Term;
use crate::model::{Chain, CostRate, MarkingFunction, NetTransition, PetriNet, Place, Rate, State, Transition, quoted};

struct CompiledTransition {
    from: usize,
    to: usize,
    rate: Number,
}

/// The probability of starting in one state.
struct InitialShare {
    /// None for a name that is no state, which has been reported.
    state: Option<usize>,
    share: Number,
}

impl Checker<'_, '_> {
    pub(super) fn chain(&mut self, written: &draft::Chain) -> Evaluator<Chain> {
        let entry = written.entry.clone();
        let positions = index(written.states.iter().map(|state| &state.entry), self.findings);
        if written.states.iter().all(|state| !state.down && state.loss.is_none()) && !written.states.is_empty() {
            let message = format!("no state of {} is down, so it never fails", quoted(&entry.name));
            self.findings.warn_with(entry.span, message, "mark a state as down");
        }
        let states = self.each(&written.states, |checker, state| {
            let (entry, down) = (state.entry.clone(), state.down);
            let loss = state.loss.as_ref().map(|loss| checker.cost_rate(loss, "loss"));
            evaluator(move |evaluation| State {
                entry: entry.clone(),
                down,
                loss: evaluation.maybe(&loss).map(CostRate),
                initial: 0.0,
            })
        });
        let start = |(state, share): &(Reference, Expression)| InitialShare {
            state: positions.find("state", state, self.findings),
            share: self.number(share, "an initial probability", Wanted::FRACTION),
        };
        let initial: Vec<_> = written.initial.iter().map(start).collect();
        let transitions = self.transitions(&written.transitions, &positions);

        evaluator(move |evaluation| {
            let mut states = evaluate_all(&states, evaluation);
            set_initial(&mut states, &initial, evaluation);
            let transitions = evaluation.rows(|evaluation| {
                let rated = transitions.iter().map(|CompiledTransition { from, to, rate }| Transition {
                    from: *from,
                    to: *to,
                    rate: Rate(evaluation.get(rate)),
                });
                rated.filter(|transition| transition.rate.0 > 0.0).collect()
            });
            Chain { entry: entry.clone(), states, transitions }
        })
    }

    fn transitions(&mut self, written: &[draft::Transition], states: &Index) -> Vec<CompiledTransition> {
        let (mut transitions, mut seen) = (Vec::new(), FxHashMap::default());
        for transition in written {
            let rate = self.number(&transition.rate, "a transition's rate", Wanted::RATE);
            let ends = [&transition.from, &transition.to].map(|end| states.find("state", end, self.findings));
            let ([Some(from), Some(to)], span) = (ends, transition.from.span) else { continue };
            if from == to {
                let hint = "transitions are rates, not probabilities per step, so staying needs none";
                self.findings.error_with(span, "a transition must lead to another state", hint);
            } else if let Some(other) = seen.insert((from, to), span) {
                self.findings.repeated(
                    "this transition is given twice; write one, with the sum of the rates".into(),
                    other,
                    span,
                );
            }
            transitions.push(CompiledTransition { from, to, rate });
        }
        transitions
    }

    pub(super) fn net(&mut self, written: &draft::PetriNet) -> Evaluator<PetriNet> {
        let entry = written.entry.clone();
        let places = self.each(&written.places, |checker, place| {
            let (entry, tokens) =
                (place.entry.clone(), checker.number(&place.tokens, "the number of tokens", Wanted::COUNT));
            evaluator(move |evaluation| Place { entry: entry.clone(), tokens: evaluation.get(&tokens) as u32 })
        });
        self.scope.places = index(written.places.iter().map(|place| &place.entry), self.findings);
        let transitions = self.each(&written.transitions, Self::net_transition);
        let typed = self.scope.compile(&written.down, self.findings);
        if typed.as_ref().is_some_and(|typed| typed.dimension != Dimension::Truth)
            || !compares_throughout(&written.down.tree)
        {
            let hint = "write comparisons such as broken >= 2, joined by and, or, not";
            self.findings.error_with(written.down.span, "down must be a condition on the places", hint);
        }
        let down = fit(
            typed.filter(|typed| typed.dimension == Dimension::Truth),
            &written.down,
            "down",
            Wanted::NUMBER,
            self.findings,
        );
        self.scope.places = Index::default();
        evaluator(move |evaluation| PetriNet {
            entry: entry.clone(),
            places: evaluate_all(&places, evaluation),
            transitions: evaluate_all(&transitions, evaluation),
            down: marking_function(&down, evaluation),
        })
    }

    fn net_transition(&mut self, written: &draft::NetTransition) -> Evaluator<NetTransition> {
        let (entry, immediate) = (written.entry.clone(), written.immediate);
        let [from, to, unless] = [&written.from, &written.to, &written.unless].map(|places| {
            let mut tokens = IndexMap::<usize, u32>::new();
            for place in places.iter().filter_map(|place| self.scope.places.find("place", place, self.findings)) {
                *tokens.entry(place).or_default() += 1;
            }
            tokens.into_iter().collect::<Vec<_>>()
        });
        if unless.iter().any(|(_, listed)| *listed > 1) {
            let hint =
                "any token there stops the transition; for a threshold, use a second place that counts the free room";
            self.findings.error_with(
                entry.span,
                format!("{} lists a place twice under unless", quoted(&entry.name)),
                hint,
            );
        }
        let intensity = match immediate {
            true => self.number(&written.intensity, "weight", Wanted::NUMBER.within(Range::NotNegative)),
            false => self.number(&written.intensity, "rate", Wanted::RATE),
        };
        evaluator(move |evaluation| NetTransition {
            entry: entry.clone(),
            from: from.clone(),
            to: to.clone(),
            unless: unless.iter().map(|(place, _)| *place).collect(),
            immediate,
            intensity: marking_function(&intensity, evaluation),
        })
    }
}

/// With no shares given, the chain starts in its first state.
fn set_initial(states: &mut [State], initial: &[InitialShare], evaluation: &mut Evaluation) {
    let Some(first) = initial.first() else {
        return states.iter_mut().take(1).for_each(|state| state.initial = 1.0);
    };
    let shares: Vec<f64> = initial.iter().map(|start| evaluation.get(&start.share)).collect();
    let sum: f64 = shares.iter().sum();
    if sum == 0.0 || (!evaluation.is_sample() && (sum - 1.0).abs() > 1e-9) {
        let message = format!("the initial probabilities must sum to 1, but come to {}", rounded(sum));
        return evaluation.fail(first.share.span, message);
    }
    for (start, share) in initial.iter().zip(shares) {
        if let Some(state) = start.state {
            states[state].initial = share / sum;
        }
    }
}

/// Refuses `a or b >= 2`, which would not mean what it seems to.
fn compares_throughout(tree: &Expr) -> bool {
    let Expr::Apply(Operator::And | Operator::Or | Operator::Not, parts) = tree else { return true };
    parts.iter().all(|part| match part {
        Expr::Apply(Operator::And | Operator::Or | Operator::Not, _) => compares_throughout(part),
        Expr::Apply(operator, _) => operator.compares(),
        _ => false,
    })
}

/// A number that does not depend on the marking has its range checked now. Others are checked in each marking.
fn marking_function(number: &Number, evaluation: &mut Evaluation) -> Arc<dyn MarkingFunction> {
    match evaluation.bind(number) {
        term @ Term::Constant(_) => Arc::new(Term::Constant(evaluation.settle(&term, number))),
        term => {
            evaluation.doubt(number, term.value_with_tokens(1));
            Arc::new(term)
        }
    }
}
