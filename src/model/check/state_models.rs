//! Markov chains and Petri nets.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::numbers::{Dimension, fit};
use super::values::{Number, Range, Values, Wanted, rounded};
use super::{Checker, Index, Make, index, make, make_all};
use crate::model::draft::{self, Expr, Expression, Operator, Reference};
use crate::model::expression::Term;
use crate::model::{Chain, CostRate, MarkingFunction, NetTransition, PetriNet, Place, Rate, State, Transition, quoted};

impl Checker<'_, '_> {
    pub(super) fn chain(&mut self, written: &draft::Chain) -> Make<Chain> {
        let entry = written.entry.clone();
        let positions = index(written.states.iter().map(|state| &state.entry), self.findings);
        if written.states.iter().all(|state| !state.down && state.loss.is_none()) && !written.states.is_empty() {
            let message = format!("no state of {} is down, so it never fails", quoted(&entry.name));
            self.findings.warn_with(entry.span, message, "mark a state as down");
        }
        let states = self.each(&written.states, |checker, state| {
            let (entry, down) = (state.entry.clone(), state.down);
            let loss = state.loss.as_ref().map(|loss| checker.cost_rate(loss, "loss"));
            make(move |values| State {
                entry: entry.clone(),
                down,
                loss: values.maybe(&loss).map(CostRate),
                initial: 0.0,
            })
        });
        let start = |(state, share): &(Reference, Expression)| {
            (
                positions.find("state", state, self.findings),
                self.number(share, "an initial probability", Wanted::FRACTION),
            )
        };
        let initial: Vec<_> = written.initial.iter().map(start).collect();
        let transitions = self.transitions(&written.transitions, &positions);

        make(move |values| {
            let mut states = make_all(&states, values);
            let shares: Vec<_> = initial.iter().map(|(state, share)| (*state, values.get(share))).collect();
            let sum: f64 = shares.iter().map(|(_, share)| share).sum();
            match (initial.first(), states.first_mut()) {
                (None, Some(first)) => first.initial = 1.0,
                (Some((_, first)), _) if sum == 0.0 || (!values.is_sample() && (sum - 1.0).abs() > 1e-9) => {
                    values.fail(
                        first.span,
                        format!("the initial probabilities must sum to 1, but come to {}", rounded(sum)),
                    );
                }
                _ => shares.iter().filter_map(|(state, share)| Some(((*state)?, share))).for_each(|(state, share)| {
                    states[state].initial = share / sum;
                }),
            }
            let rated = transitions.iter().map(|(from, to, rate)| Transition {
                from: *from,
                to: *to,
                rate: Rate(values.get(rate)),
            });
            Chain {
                entry: entry.clone(),
                states,
                transitions: rated.filter(|transition| transition.rate.0 > 0.0).collect(),
            }
        })
    }

    fn transitions(&mut self, written: &[draft::Transition], states: &Index) -> Vec<(usize, usize, Number)> {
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
            transitions.push((from, to, rate));
        }
        transitions
    }

    pub(super) fn net(&mut self, written: &draft::PetriNet) -> Make<PetriNet> {
        let entry = written.entry.clone();
        let places = self.each(&written.places, |checker, place| {
            let (entry, tokens) =
                (place.entry.clone(), checker.number(&place.tokens, "the number of tokens", Wanted::COUNT));
            make(move |values| Place { entry: entry.clone(), tokens: values.get(&tokens) as u32 })
        });
        self.scope.places = index(written.places.iter().map(|place| &place.entry), self.findings);
        let transitions = self.each(&written.transitions, Self::net_transition);
        let typed = self.scope.compile(&written.down, self.findings);
        if typed.as_ref().is_some_and(|(_, dimension)| *dimension != Dimension::Truth)
            || !compares_throughout(&written.down.tree)
        {
            let hint = "write comparisons such as broken >= 2, joined by and, or, not";
            self.findings.error_with(written.down.span, "down must be a condition on the places", hint);
        }
        let down = fit(
            typed.filter(|(_, dimension)| *dimension == Dimension::Truth),
            &written.down,
            "down",
            Wanted::NUMBER,
            self.findings,
        );
        self.scope.places = Index::default();
        make(move |values| PetriNet {
            entry: entry.clone(),
            places: make_all(&places, values),
            transitions: make_all(&transitions, values),
            down: marking_function(&down, values),
        })
    }

    fn net_transition(&mut self, written: &draft::NetTransition) -> Make<NetTransition> {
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
        make(move |values| NetTransition {
            entry: entry.clone(),
            from: from.clone(),
            to: to.clone(),
            unless: unless.iter().map(|(place, _)| *place).collect(),
            immediate,
            intensity: marking_function(&intensity, values),
        })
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

/// What does not depend on the marking is checked now.
fn marking_function(number: &Number, values: &mut Values) -> Arc<dyn MarkingFunction> {
    match values.bind(number) {
        term @ Term::Constant(_) => Arc::new(Term::Constant(values.settle(&term, number))),
        term => Arc::new(term),
    }
}
