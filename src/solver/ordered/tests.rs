//! Expected values are closed forms of sums of exponential lives.

use super::*;
use crate::solver::Budget;

#[derive(Default)]
struct Plant {
    tree: Tree,
    data: Vec<Data>,
}

impl Plant {
    fn add(&mut self, kind: Kind, inputs: &[usize]) -> usize {
        self.data.push(Data::NONE);
        self.tree.push(Node::new(kind, inputs.into()))
    }

    fn event(&mut self, rate: f64) -> usize {
        let event = self.add(Kind::Event, &[]);
        self.data[event].rate = rate;
        event
    }

    /// A unit of one event, which does not age while it waits.
    fn cold_unit(&mut self, rate: f64) -> usize {
        let event = self.event(rate);
        let unit = self.add(Kind::Unit, &[event]);
        (self.tree.nodes[event].home, self.data[event].dormancy) = (Some(unit), 0.0);
        unit
    }

    fn cold_spares(&mut self, rates: impl IntoIterator<Item = f64>) -> usize {
        let units: Vec<usize> = rates.into_iter().map(|rate| self.cold_unit(rate)).collect();
        self.add(Kind::Ordered(Order::Spare), &units)
    }

    fn solve(mut self, top: usize, states: usize) -> Solution {
        self.add(Kind::Output, &[top]);
        Solution::new(Chain::explore(&self.tree, &self.data, Limit { states, horizon: 1.0 }, &budget()).unwrap())
    }
}

fn budget() -> Budget {
    Budget::new(None, Budget::DEFAULT_MEMORY)
}

#[track_caller]
fn assert_near(got: f64, want: f64) {
    assert!((got - want).abs() <= 1e-8 * want, "{got:e} is not {want:e}");
}

/// That a Poisson count with this mean lies in the range.
fn poisson(mean: f64, counts: std::ops::Range<u32>) -> f64 {
    let term = |count: u32| (1..=count).map(|factor| (mean / f64::from(factor)).ln()).sum::<f64>() - mean;
    counts.map(|count| term(count).exp()).sum()
}

#[test]
fn both_tails_of_many_lives_in_a_row_keep_their_digits() {
    let mut plant = Plant::default();
    let top = plant.cold_spares([1.0; 20]);
    let solution = plant.solve(top, 1000);
    for hours in [1e-9, 0.01, 3.0, 20.0, 80.0] {
        let sides = solution.distribution(hours, &budget()).unwrap();
        assert_near(sides[0], poisson(hours, 0..20));
        assert_near(sides[1], poisson(hours, 20..400));
        assert_near(solution.flows(hours, &budget()).unwrap()[1], poisson(hours, 19..20));
    }
    assert_near(solution.mean_life(Extreme::Most), 20.0);
}

#[test]
fn rates_may_be_fifteen_orders_apart() {
    let (fast, slow) = (1e6, 1e-9);
    let mut plant = Plant::default();
    let top = plant.cold_spares([slow, fast]);
    let solution = plant.solve(top, 1000);
    for hours in [1e-6f64, 1.0, 1e9, 3e10] {
        let failed = (slow * (-fast * hours).exp_m1() - fast * (-slow * hours).exp_m1()) / (fast - slow);
        assert_near(solution.distribution(hours, &budget()).unwrap()[1], failed);
    }
}

fn pairs(rates: impl Iterator<Item = f64>, states: usize) -> Solution {
    let mut plant = Plant::default();
    let pairs: Vec<usize> = rates.map(|rate| plant.cold_spares([rate, rate])).collect();
    let top = plant.add(Kind::AtLeast(pairs.len()), &pairs);
    plant.solve(top, states)
}

#[test]
fn like_parts_are_counted_and_not_told_apart() {
    // Told apart, thirty pairs would have 3^30 states.
    let solution = pairs([1.0; 30].into_iter(), 10_000);
    assert_eq!((solution.chain.is_cut_short(), solution.chain.state_count()), (false, 31 * 32 / 2));
    assert_near(solution.distribution(2.0, &budget()).unwrap()[1], poisson(2.0, 2..100).powi(30));
}

#[test]
fn a_chain_that_is_cut_short_gives_bounds_that_narrow() {
    let rates = || (1..=7).map(f64::from);
    let failed: f64 = rates().map(|rate| poisson(rate, 2..100)).product();
    let width = |states: usize| {
        let solution = pairs(rates(), states);
        let [least, most] =
            [Extreme::Least, Extreme::Most].map(|end| solution.failed(end, 1.0, &budget()).unwrap().value());
        assert!(solution.chain.is_cut_short() && least <= failed && failed <= most, "{least} {failed} {most}");
        most - least
    };
    assert!(width(2100) < width(1000) / 2.0);
}

#[test]
fn a_priority_gate_that_is_passed_over_never_fails() {
    let mut plant = Plant::default();
    let inputs = [plant.event(1.0), plant.event(3.0)];
    let top = plant.add(Kind::Ordered(Order::PriorityAnd { is_strict: false }), &inputs);
    let solution = plant.solve(top, 1000);
    assert_near(solution.distribution(f64::INFINITY, &budget()).unwrap()[1], 0.25);
    assert_eq!(solution.mean_life(Extreme::Most), f64::INFINITY);
}
