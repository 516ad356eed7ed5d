use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::chain::Subchain;
use super::iteration::Iteration;
use super::squaring::Squaring;
use super::uniformisation::Uniformisation;
use super::*;
use crate::solver::Budget;

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance * want.abs() + 1e-240, "{got:e} is not {want:e}");
}

#[track_caller]
fn assert_all_close(got: &[f64], want: &[f64], tolerance: f64) {
    assert_eq!(got.len(), want.len());
    got.iter().zip(want).for_each(|(&got, &want)| assert_close(got, want, tolerance));
}

fn chain(count: usize, transitions: &[(usize, usize, f64)]) -> Chain {
    Chain::new(count, transitions.iter().map(|&(from, to, rate)| Transition { from, to, rate }))
}

fn first_state(count: usize) -> Vec<f64> {
    (0..count).map(|state| f64::from(state == 0)).collect()
}

fn at(chain: &dyn Generator, initial: &[f64], time: f64) -> Transient {
    let mut found = None;
    transient(chain, initial, &[time], &Budget::default(), &mut |now| found = Some(now.clone())).unwrap();
    found.unwrap()
}

fn random_chain(random: &mut Pcg64, count: usize, ring: bool) -> Chain {
    let mut transitions: Vec<_> = (0..count * 3 / 2)
        .map(|_| (random.random_range(0..count), random.random_range(0..count), random.random_range(0.2..2.0)))
        .collect();
    transitions.extend((0..count).filter(|_| ring).map(|state| (state, (state + 1) % count, 0.5)));
    chain(count, &transitions)
}

/// The forward equations by classical Runge-Kutta on a dense matrix, with the occupancy as further unknowns.
fn integrate(chain: &Chain, time: f64, steps: usize) -> Transient {
    let count = chain.state_count();
    let mut matrix = vec![vec![0.0; 2 * count]; count];
    for (from, row) in matrix.iter_mut().enumerate() {
        row[count + from] = 1.0;
        chain.successors(from, &mut |to, rate| (row[to], row[from]) = (rate, row[from] - rate));
    }
    let mut now = first_state(2 * count);
    for _ in 0..steps {
        let mut term = now.clone();
        for order in 1..=4 {
            let factor = time / steps as f64 / f64::from(order);
            term =
                (0..2 * count).map(|to| (0..count).map(|from| term[from] * matrix[from][to] * factor).sum()).collect();
            add_scaled(&mut now, 1.0, &term);
        }
    }
    Transient { occupancy: now.split_off(count), distribution: now }
}

fn units(count: usize, shared: bool) -> Vec<RepairableUnit> {
    let unit = |bit: usize| RepairableUnit {
        failure_rate: (bit + 1) as f64 * 1e-3,
        repair_rate: 1.0 / (8 + bit) as f64,
        ahead: if shared { (1 << bit) - 1 } else { 0 },
        standby: None,
    };
    (0..count).map(unit).collect()
}

#[test]
fn a_stiff_chain_keeps_the_digits_of_tiny_results() {
    let (lambda, mu, time, budget) = (1e-9, 3600.0, 175_200.0, Budget::default());
    let pair = chain(3, &[(0, 1, 2.0 * lambda), (1, 0, mu), (1, 2, lambda), (2, 1, 2.0 * mu)]);
    let (initial, down) = (first_state(3), [false, false, true]);
    let both = (lambda / (lambda + mu)).powi(2);
    let steady = long_run(&pair, &initial, &budget).unwrap();
    assert_close(probability_of(&steady, &down).value(), both, 1e-13);
    assert_close(failure_frequency(&pair, &steady, &down), both * 2.0 * mu, 1e-13);
    let end = at(&pair, &initial, time);
    assert_close(end.distribution[2], both, 1e-11);
    assert_close(end.occupancy[2], both * (time - 1.5 / (lambda + mu)), 1e-11);
    let failure = FirstFailure::new(&pair, &initial, &down, &budget).unwrap();
    let mttf = (3.0 * lambda + mu) / (2.0 * lambda * lambda);
    assert_close(failure.mean_time(&budget).unwrap(), mttf, 1e-13);
    assert_close(failure.unreliability_at(&[time], &budget).unwrap()[0].value(), (time - 1.0 / mu) / mttf, 1e-10);
}

#[test]
fn the_end_of_an_absorbing_chain_depends_on_the_start() {
    let (unit, budget) = (chain(4, &[(0, 1, 4.0), (0, 2, 2.0), (2, 3, 1.0), (3, 2, 3.0)]), Budget::default());
    assert_all_close(&long_run(&unit, &[0.75, 0.0, 0.0, 0.25], &budget).unwrap(), &[0.0, 0.5, 0.375, 0.125], 1e-14);
    let mttf = |initial: &[f64]| {
        FirstFailure::new(&unit, initial, &[false, false, false, true], &budget).unwrap().mean_time(&budget).unwrap()
    };
    assert_eq!(mttf(&first_state(4)), f64::INFINITY);
    assert_eq!(mttf(&[0.0, 0.0, 0.5, 0.5]), 0.5);
    assert_eq!(mttf(&[0.0, 0.0, 0.0, 1.0]), 0.0);
}

#[test]
fn a_chain_without_transitions_stays_where_it_is() {
    let still = chain(2, &[]);
    assert_eq!(at(&still, &[0.25, 0.75], 4.0), Transient { distribution: vec![0.25, 0.75], occupancy: vec![1.0, 3.0] });
    assert_eq!(long_run(&still, &[0.25, 0.75], &Budget::default()).unwrap(), [0.25, 0.75]);
}

#[test]
fn a_state_many_steps_away_gets_its_poisson_probability() {
    let line = chain(42, &(0..41).map(|state| (state, state + 1, 1.0)).collect::<Vec<_>>());
    let want = (1..=40).fold((-0.01f64).exp(), |term, k| term * 0.01 / f64::from(k));
    assert_close(at(&line, &first_state(42), 0.01).distribution[40], want, 1e-12);
}

#[test]
fn a_long_queue_that_fills_up_does_not_overflow() {
    let steps: Vec<_> = (0..4999).flat_map(|state| [(state, state + 1, 2.0), (state + 1, state, 1.0)]).collect();
    let steady = long_run(&chain(5000, &steps), &first_state(5000), &Budget::default()).unwrap();
    assert_all_close(&steady[4997..], &[0.125, 0.25, 0.5], 1e-12);
}

#[test]
fn random_chains_agree_with_dense_integration() {
    let (mut random, budget) = (Pcg64::seed_from_u64(1), Budget::default());
    for round in 0..30 {
        let count = 2 + round % 6;
        let (chain, initial) = (random_chain(&mut random, count, false), first_state(count));
        let (want, mut stepped) = (integrate(&chain, 2.7, 500), Transient::start(&initial));
        Uniformisation::new(&chain).advance(&mut stepped, 2.7, &mut { f64::INFINITY }, &budget).unwrap();
        let squared = Squaring::new(&chain, &[0.3, 2.7]).solve(&initial, &budget).unwrap().remove(1);
        for got in [stepped, squared] {
            assert_all_close(&got.distribution, &want.distribution, 1e-6);
            assert_all_close(&got.occupancy, &want.occupancy, 1e-6);
        }
        let steady = long_run(&chain, &initial, &budget).unwrap();
        assert_all_close(&steady, &at(&chain, &initial, 1e7).distribution, 1e-9);
    }
}

#[test]
fn iteration_agrees_with_elimination() {
    let (mut random, budget) = (Pcg64::seed_from_u64(2), Budget::default());
    for count in 3..30 {
        let (chain, initial) = (random_chain(&mut random, count, true), first_state(count));
        let iterated = Iteration::new(&chain, 1e9, &budget).unwrap().stationary(0).unwrap();
        assert_all_close(&iterated, &long_run(&chain, &initial, &budget).unwrap(), 1e-10);
        let up = Subchain::explore(&chain, 0..2, |state| state != count - 1, &budget).unwrap();
        let start = up.gather(&initial);
        let iterated = Iteration::new(&up.chain, 1e9, &budget).unwrap().occupancy(&start).unwrap();
        assert_all_close(&iterated, &elimination::Elimination::new(&up).occupancy(&start, &budget).unwrap(), 1e-10);
    }
}

#[test]
fn weak_coupling_is_never_mistaken_for_convergence() {
    let halves = chain(4, &[(0, 1, 1.0), (1, 0, 1.0), (2, 3, 1.0), (3, 2, 1.0), (1, 2, 1e-15), (2, 1, 1e-15)]);
    let budget = Budget::default();
    assert_eq!(Iteration::new(&halves, 1e4, &budget).unwrap().stationary(0), Err(Unsolved::NotConverged));
    let mut now = Transient::start(&first_state(4));
    assert_eq!(Uniformisation::new(&halves).advance(&mut now, 1e15, &mut 5e3, &budget), Err(Unsolved::TooStiff));
    let mut lopsided = Transient::start(&[0.3, 0.3, 0.2, 0.2]);
    assert_eq!(Uniformisation::new(&halves).advance(&mut lopsided, 1e15, &mut 5e3, &budget), Err(Unsolved::TooStiff));
    assert_all_close(&long_run(&halves, &first_state(4), &budget).unwrap(), &[0.25; 4], 1e-14);
    assert_close(at(&halves, &first_state(4), 1e15).distribution[3], -(-1f64).exp_m1() / 4.0, 1e-10);
}

#[test]
fn a_settled_chain_coasts_to_the_same_result() {
    let budget = Budget::default();
    for (leak, back, time) in
        [(1e-12, 0.0, 1e7), (1e-5, 0.0, 1e7), (1e-3, 0.5, 1e7), (1e-12, 0.0, 1e14), (1e-3, 0.5, 1e14)]
    {
        let pair = chain(3, &[(0, 1, 0.01), (1, 0, 1.0), (1, 2, leak), (2, 1, back)]);
        let mut now = Transient::start(&first_state(3));
        Uniformisation::new(&pair).advance(&mut now, time, &mut 2e3, &budget).unwrap();
        let want = Squaring::new(&pair, &[time]).solve(&first_state(3), &budget).unwrap().remove(0);
        assert_all_close(&now.distribution, &want.distribution, 1e-10);
        assert_all_close(&now.occupancy, &want.occupancy, 1e-10);
    }
}

#[test]
fn independent_jobs_give_the_product_of_their_closed_forms() {
    let (units, budget) = (units(11, false), Budget::default());
    let product = ProductChain::new(units.clone(), 1, &budget).unwrap();
    let want = |time: f64| -> Vec<f64> {
        let factor = |state: usize, (bit, unit): (usize, &RepairableUnit)| {
            let total = unit.failure_rate + unit.repair_rate;
            let failed = -unit.failure_rate / total * (-total * time).exp_m1();
            if state >> bit & 1 == 1 { failed } else { 1.0 - failed }
        };
        (0..1 << 11).map(|state| units.iter().enumerate().map(|unit| factor(state, unit)).product()).collect()
    };
    assert_all_close(&long_run(&product, &first_state(1 << 11), &budget).unwrap(), &want(f64::INFINITY), 1e-10);
    assert_all_close(&at(&product, &first_state(1 << 11), 5.0).distribution, &want(5.0), 1e-11);
}

#[test]
fn the_product_kernels_agree_with_the_stored_chain() {
    let (mut random, budget, count) = (Pcg64::seed_from_u64(3), Budget::default(), 1 << 12);
    for crews in [1, 2, 11] {
        let mut units = units(12, true);
        if crews == 2 {
            units.iter_mut().enumerate().for_each(|(bit, unit)| unit.ahead = count - (2 << bit));
        }
        for bit in [1, 11] {
            units[bit].standby =
                Some(Standby { dormant_rate: 1e-4, active: (0..count).map(|_| random.random()).collect() });
        }
        let product = ProductChain::new(units, crews, &budget).unwrap();
        let mut transitions = Vec::new();
        (0..count).for_each(|to| product.predecessors(to, &mut |from, rate| transitions.push((from, to, rate))));
        let stored = chain(count, &transitions);
        assert_all_close(product.exit_rates(), stored.exit_rates(), 1e-14);
        let weights: Vec<f64> = (0..count).map(|_| random.random()).collect();
        let [got, want] = [&product as &dyn Generator, &stored].map(|chain| {
            let (mut inflow, mut swept) = (vec![0.0; count], weights.clone());
            inflow.chunks_mut(BLOCK).enumerate().for_each(|(block, inflow)| chain.inflow(&weights, block, inflow));
            chain.sweep(&mut swept, &weights, Some(&inflow));
            [inflow, swept].concat()
        });
        assert_all_close(&got, &want, 1e-13);
    }
}

#[test]
fn a_cancelled_budget_stops_the_solvers() {
    let (pair, budget) = (chain(2, &[(0, 1, 1.0), (1, 0, 1.0)]), Budget::default());
    budget.cancel();
    assert_eq!(long_run(&pair, &[1.0, 0.0], &budget), Err(Stopped::Cancelled.into()));
    assert_eq!(transient(&pair, &[1.0, 0.0], &[1.0], &budget, &mut |_| ()), Err(Stopped::Cancelled.into()));
}
