//! Seeded random formulas and networks against plain enumeration, and large cases against closed forms.

use std::sync::Arc;

use num_bigint::BigUint;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::likely::LikelySets;
use super::*;
use crate::solver::{Budget, Interval, Probability, Stopped};

const VARS: usize = 8;
const ROWS: usize = 1 << VARS;

/// Formulas with truth tables that were worked out without the graph.
struct Case {
    graph: Graph,
    gates: Vec<(Formula, Vec<bool>)>,
    chances: Vec<Probability>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut graph = Graph::default();
        let mut gates: Vec<(Formula, Vec<bool>)> = (0..VARS)
            .map(|var| (graph.var(Var(var as u32)), (0..ROWS).map(|row| row >> var & 1 == 1).collect()))
            .collect();
        let monotone = seed.is_multiple_of(2);
        for _ in 0..rng.random_range(1..14) {
            let inputs: Vec<(Formula, Vec<bool>)> = (0..rng.random_range(2..5))
                .map(|_| {
                    let from = if rng.random_bool(0.5) { 0 } else { gates.len() - 4 };
                    let (formula, table) = &gates[rng.random_range(from..gates.len())];
                    let negate = !monotone && rng.random_bool(0.2);
                    (formula.negated_if(negate), table.iter().map(|&value| value != negate).collect())
                })
                .collect();
            let (formulas, n) = (inputs.iter().map(|input| input.0), inputs.len());
            let k = rng.random_range(1..=n);
            let (formula, rule): (_, &dyn Fn(usize) -> bool) = match rng.random_range(0..if monotone { 7 } else { 8 }) {
                0..3 => (graph.and(formulas), &|count| count == n),
                3..6 => (graph.or(formulas), &|count| count > 0),
                6 => (graph.at_least(k, formulas), &|count| count >= k),
                _ => (graph.xor(formulas), &|count| count % 2 == 1),
            };
            gates.push((
                formula,
                (0..ROWS).map(|row| rule(inputs.iter().filter(|input| input.1[row]).count())).collect(),
            ));
        }
        let choices = [0.0, 1.0, 0.5, 0.1, 0.1, 0.01, 1e-9, 0.3, 0.97, 0.02];
        let chances = (0..VARS).map(|_| Probability::new(choices[rng.random_range(0..choices.len())])).collect();
        Self { graph, gates, chances }
    }

    fn top(&self) -> (Formula, &[bool]) {
        let (formula, table) = &self.gates[self.gates.len() - 1];
        (*formula, table)
    }

    fn sum(&self, holds: impl Fn(usize) -> bool) -> f64 {
        let weight = |row: usize| (0..VARS).map(|var| self.chances[var].of(row >> var & 1 == 1)).product::<f64>();
        (0..ROWS).filter(|&row| holds(row)).map(weight).sum()
    }

    fn weights(&self) -> Vec<f64> {
        self.chances.iter().map(|p| p.value()).collect()
    }

    fn weight(&self, set: &[Var]) -> f64 {
        set.iter().map(|var| self.chances[var.index()].value()).product()
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-10 * expected.abs(), "{found:e} is not {expected:e}");
}

fn minimal(holds: impl Fn(usize) -> bool) -> Vec<Vec<Var>> {
    let mut rows: Vec<usize> = Vec::new();
    for row in (0..ROWS).filter(|&row| holds(row)) {
        if !rows.iter().any(|&smaller| smaller & !row == 0) {
            rows.push(row);
        }
    }
    sorted(rows.iter().map(|row| (0..VARS as u32).filter(|var| row >> var & 1 == 1).map(Var).collect()).collect())
}

fn sorted(mut sets: Vec<Vec<Var>>) -> Vec<Vec<Var>> {
    sets.sort_by_key(|set| (set.len(), set.clone()));
    sets
}

fn listed(family: &SetFamily) -> Vec<Vec<Var>> {
    family.heaviest(&[0.5; VARS], usize::MAX, &Budget::default()).unwrap()
}

fn vars(graph: &mut Graph, count: usize) -> Vec<Formula> {
    (0..count as u32).map(|var| graph.var(Var(var))).collect()
}

#[test]
fn evaluation_and_counts_match_the_truth_table() {
    for case in (0..300).map(Case::new) {
        let (top, table) = case.top();
        for start in (0..ROWS).step_by(64) {
            let bits =
                |holds: &dyn Fn(usize) -> bool| (0..64).map(|bit| u64::from(holds(start + bit)) << bit).sum::<u64>();
            assert_eq!(
                case.graph.evaluate(&[top], |var| bits(&|row| row >> var.0 & 1 == 1)),
                [bits(&|row| table[row])]
            );
        }
        let diagram = Diagram::build(&case.graph, top, &Budget::default()).unwrap();
        assert_eq!(diagram.count_true(VARS), BigUint::from(table.iter().filter(|&&value| value).count()));
        let known = [Some(true), None, Some(false), None, None, Some(false), Some(true), None];
        let can_be = |value| (0..ROWS).any(|row| row & 0b0110_0101 == 0b0100_0001 && table[row] == value);
        assert_eq!(diagram.can_be(&known), (can_be(true), can_be(false)));
    }
}

#[test]
fn probabilities_and_conditionals_match_enumeration() {
    for case in (0..400).map(Case::new) {
        let (top, table) = case.top();
        let diagram = Diagram::build(&case.graph, top, &Budget::default()).unwrap();
        let conditionals = diagram.conditionals(&case.chances);
        assert_eq!(conditionals.iter().map(|c| c.var).collect::<Vec<_>>(), case.graph.support(top));
        for side in [true, false] {
            assert_close(diagram.probability(&case.chances).of(side), case.sum(|row| table[row] == side));
        }
        for Conditional { var, if_true, if_false, birnbaum } in conditionals {
            let (up, down) = (|row: usize| table[row | 1 << var.0], |row: usize| table[row & !(1 << var.0)]);
            for side in [true, false] {
                assert_close(if_true.of(side), case.sum(|row| up(row) == side));
                assert_close(if_false.of(side), case.sum(|row| down(row) == side));
            }
            let (gain, loss) = (case.sum(|row| up(row) && !down(row)), case.sum(|row| down(row) && !up(row)));
            assert!((birnbaum - (gain - loss)).abs() <= 1e-9 * (gain + loss), "{birnbaum} {gain} {loss}");
        }
    }
}

#[test]
fn many_formulas_at_once_match_enumeration() {
    for case in (0..300).map(Case::new) {
        let formulas: Vec<_> = case.gates.iter().map(|gate| gate.0).skip(VARS - 1).collect();
        let estimates = probabilities(&case.graph, &formulas, &case.chances, &Budget::default()).unwrap();
        for (estimate, (_, table)) in estimates.iter().zip(&case.gates[VARS - 1..]) {
            for side in [true, false] {
                assert_close(estimate.exact().unwrap().of(side), case.sum(|row| table[row] == side));
            }
        }
    }
}

#[test]
fn minimal_sets_and_their_filters_match_enumeration() {
    let budget = Budget::default();
    for case in (0..400).map(Case::new) {
        let (top, table) = case.top();
        let diagram = Diagram::build(&case.graph, top, &budget).unwrap();
        assert_eq!(listed(&diagram.minimal_path_sets(&budget).unwrap()), minimal(|row| !table[ROWS - 1 - row]));
        let (family, sets) = (diagram.minimal_cut_sets(&budget).unwrap(), minimal(|row| table[row]));
        let those = |keep: &dyn Fn(&[Var]) -> bool| sets.iter().filter(|set| keep(set)).cloned().collect::<Vec<_>>();
        assert_eq!(listed(&family), sets);
        assert_eq!(family.count(), BigUint::from(sets.len()));
        for (order, count) in family.by_order().into_iter().enumerate() {
            assert_eq!(count, BigUint::from(those(&|set| set.len() == order).len()));
            assert_eq!(listed(&family.of_order(order, &budget).unwrap()), those(&|set| set.len() == order));
            assert_eq!(listed(&family.up_to_order(order, &budget).unwrap()), those(&|set| set.len() <= order));
        }
        assert_eq!(listed(&family.containing_any(&[Var(5)], &budget).unwrap()), those(&|set| set.contains(&Var(5))));
        let heavy = family.at_least_weight(&case.weights(), 0.006, &budget).unwrap();
        assert_eq!(listed(&heavy), those(&|set| case.weight(set) > 0.005_999_999));
        assert_close(family.weight_sum(&case.weights()), sets.iter().map(|set| case.weight(set)).sum());
        let ranked = family.heaviest(&case.weights(), usize::MAX, &budget).unwrap();
        assert!(ranked.is_sorted_by(|a, b| case.weight(a) >= case.weight(b) * (1.0 - 1e-12)));
        assert_eq!(sorted(ranked), sets);

        let measures = family.fussell_vesely(&case.chances, Precision::Exact, &budget).unwrap();
        assert_eq!(
            measures.len(),
            (0..VARS as u32).filter(|&var| sets.iter().any(|set| set.contains(&Var(var)))).count()
        );
        for (var, measure) in measures {
            let own = those(&|set| set.contains(&var));
            assert!(measure.is_exact());
            assert_close(
                measure.high,
                case.sum(|row| own.iter().any(|set| set.iter().all(|var| row >> var.0 & 1 == 1))),
            );
        }
    }
}

#[test]
fn dependent_groups_match_enumeration() {
    for (seed, case) in (0..200).map(Case::new).enumerate() {
        let (top, table) = case.top();
        let groups = [vec![Var(6), Var(1), Var(3)], vec![Var(0), Var(7)]];
        let joints = groups.clone().map(|vars| {
            let raw: Vec<_> = (0..1usize << vars.len()).map(|row| ((row * 7 + seed) % 5) as f64).collect();
            Joint { vars, weights: Arc::new(raw.iter().map(|weight| weight / raw.iter().sum::<f64>()).collect()) }
        });
        let weight = |row: usize| {
            let index = |joint: &Joint| joint.vars.iter().rev().fold(0, |index, var| index << 1 | row >> var.0 & 1);
            let free = [2, 4, 5].map(|var| case.chances[var].of(row >> var & 1 == 1));
            joints.iter().map(|joint| joint.weights[index(joint)]).chain(free).product::<f64>()
        };
        let found = JointDiagram::build(&case.graph, top, &groups, &Budget::default())
            .unwrap()
            .probability(&case.chances, &joints);
        for side in [true, false] {
            assert_close(found.of(side), (0..ROWS).filter(|&row| table[row] == side).map(weight).sum());
        }
    }
}

#[test]
fn networks_match_a_search_for_a_path() {
    let budget = Budget::default();
    for seed in 0..300 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let Case { mut graph, mut gates, .. } = Case::new(seed);
        gates.extend([(Formula::TRUE, vec![true; ROWS]), (Formula::FALSE, vec![false; ROWS])]);
        let size = rng.random_range(2..12);
        let nodes: Vec<_> = (0..size)
            .map(|node| {
                &gates[if seed % 3 == 0 {
                    rng.random_range(0..gates.len())
                } else if node < VARS {
                    node
                } else {
                    gates.len() - 2
                }]
            })
            .collect();
        let links: Vec<_> = (0..3 * size).map(|_| (rng.random_range(0..size), rng.random_range(0..size))).collect();
        let (source, sink) = (rng.random_range(0..size), size - 1);
        let formulas: Vec<_> = nodes.iter().map(|node| node.0).collect();
        let formula = graph.connected(&formulas, &links, source, sink, &budget).unwrap();
        let diagram = Diagram::build(&graph, formula, &budget).unwrap();
        let reaches = |row: usize| {
            let mut reached = vec![false; size];
            reached[source] = nodes[source].1[row];
            for &(from, to) in links.iter().cycle().take(links.len() * size) {
                reached[to] |= reached[from] && nodes[to].1[row];
            }
            reached[sink]
        };
        assert_eq!(listed(&diagram.minimal_cut_sets(&budget).unwrap()), minimal(reaches));
        assert_eq!(diagram.count_true(VARS), BigUint::from((0..ROWS).filter(|&row| reaches(row)).count()));
        let row = rng.random_range(0..ROWS);
        assert_eq!(graph.evaluate(&[formula], |var| (row >> var.0 & 1) as u64)[0] & 1 == 1, reaches(row));
    }
}

#[test]
fn a_network_may_be_wider_than_a_word() {
    // Every node of one layer of 40 leads to every node of the next.
    let mut graph = Graph::default();
    let mut nodes = vars(&mut graph, 80);
    nodes.extend([Formula::TRUE; 2]);
    let links: Vec<_> = (0..40).flat_map(|a| (40..80).map(move |b| (a, b)).chain([(80, a), (40 + a, 81)])).collect();
    let formula = graph.connected(&nodes, &links, 80, 81, &Budget::default()).unwrap();
    let found = Diagram::build(&graph, formula, &Budget::default()).unwrap().probability(&[Probability::new(0.01); 80]);
    assert_close(found.value(), (1.0 - 0.99f64.powi(40)).powi(2));
}

#[test]
fn astronomically_many_ties_are_counted_and_ranked() {
    let (mut graph, budget) = (Graph::default(), Budget::default());
    let trains: Vec<_> = vars(&mut graph, 160).chunks(4).map(|train| graph.or(train.to_vec())).collect();
    let top = graph.and(trains);
    let family = Diagram::build(&graph, top, &budget).unwrap().minimal_cut_sets(&budget).unwrap();
    assert_eq!(family.count(), BigUint::from(4u8).pow(40));
    for weight in [0.1, 0.0] {
        let sets = family.heaviest(&[weight; 160], 3, &budget).unwrap();
        let expected = |last| (0..39).map(|train| Var(4 * train)).chain([Var(last)]).collect::<Vec<_>>();
        assert_eq!(sets, [expected(156), expected(157), expected(158)]);
    }
}

#[test]
fn the_fingerprint_ignores_the_order_of_construction() {
    let build = |order: [u32; 3], k| {
        let mut graph = Graph::default();
        let inputs = order.map(|var| graph.var(Var(var)));
        let vote = graph.at_least(k, inputs);
        graph.fingerprint(vote)
    };
    assert_eq!(build([0, 1, 2], 2), build([2, 0, 1], 2));
    assert_ne!(build([0, 1, 2], 2), build([0, 1, 3], 2));
    assert_ne!(build([0, 1, 2], 1), build([0, 1, 2], 3));
}

#[test]
fn limits_stop_the_work() {
    let mut graph = Graph::default();
    let inputs = vars(&mut graph, 400);
    let vote = graph.at_least(200, inputs);
    assert_eq!(Diagram::build(&graph, vote, &Budget::new(None, 10_000)).unwrap_err(), Stopped::Memory);
    let cancelled = Budget::default();
    cancelled.cancel();
    assert_eq!(probabilities(&graph, &[vote], &[Probability::new(0.5); 400], &cancelled), Err(Stopped::Cancelled));
}

#[test]
fn the_search_keeps_the_truth_within_its_bounds_until_it_is_exact() {
    let budget = Budget::default();
    for case in (0..400).map(Case::new) {
        let (top, table) = case.top();
        let truth = case.sum(|row| table[row]);
        let module = modules::whole(&case.graph, &[top]);
        for doubt in [0.0, 0.2] {
            let blurred = |p: Probability| search::Range {
                yes: p.value() * (1.0 - doubt),
                no: p.complement() * (1.0 - doubt),
                open: doubt,
            };
            let inputs: Vec<_> = module.inputs.iter().map(|input| blurred(case.chances[input.var().index()])).collect();
            let mut search =
                search::Search::new(&module, &order::shared_first(&module), &inputs, usize::MAX, &budget).unwrap();
            let first = search.bounds();
            search.advance().unwrap();
            for range in [first, search.bounds()] {
                assert!(
                    range.yes <= truth * (1.0 + 1e-12) && truth <= range.most() * (1.0 + 1e-12),
                    "{range:?} {truth}"
                );
                assert_close(range.yes + range.no + range.open, 1.0);
            }
            assert!(doubt > 0.0 || search.bounds().open == 0.0);
        }
    }
}

#[test]
fn likely_sets_are_the_heaviest_of_all() {
    for case in (0..400).map(Case::new) {
        let (top, table) = case.top();
        let mut all = minimal(|row| table[row]);
        all.retain(|set| case.weight(set) > 0.0);
        for limit in [2, usize::MAX] {
            let LikelySets { sets, cutoff } =
                likely_cut_sets(&case.graph, top, &case.chances, limit, &Budget::default()).unwrap();
            assert_eq!(sets.len(), all.len().min(limit));
            assert!(sets.iter().all(|set| all.contains(set) && case.weight(set) >= cutoff * (1.0 - 1e-9)));
            assert!(all.iter().all(|set| sets.contains(set) || case.weight(set) <= cutoff * (1.0 + 1e-9)));
        }
    }
}

/// Overlapping trains: large enough for the race and its threads.
fn tangle(graph: &mut Graph, size: usize) -> Formula {
    let (inputs, mut rng) = (vars(graph, size), Pcg64::seed_from_u64(1));
    let terms: Vec<_> = (0..2 * size).map(|_| graph.and([(); 3].map(|()| inputs[rng.random_range(0..size)]))).collect();
    graph.or(terms)
}

#[test]
fn little_memory_gives_bounds_around_the_exact_result() {
    let mut graph = Graph::default();
    let (top, chances) = (tangle(&mut graph, 30), [Probability::new(0.02); 30]);
    let exact = Diagram::build(&graph, top, &Budget::default()).unwrap().probability(&chances).value();
    let estimate = probabilities(&graph, &[top], &chances, &Budget::new(None, 100_000)).unwrap()[0];
    let (low, high) = estimate.bounds();
    assert!(low.value() < exact && exact < high.value() && high.value() < 2.0 * exact, "{estimate:?} {exact}");
}

#[test]
fn two_halves_give_the_probability_of_the_whole() {
    let (budget, mut cut) = (Budget::new(None, Budget::DEFAULT_MEMORY), 0);
    for case in (0..3000).map(Case::new) {
        let (formula, table) = case.top();
        let module = modules::whole(&case.graph, &[formula]);
        let Some(halves) = halves::Halves::of_any_size(&module) else { continue };
        let mut builder = build::Builder::new(&halves.module, halves.arrange(order::small_first(&module)), &budget);
        builder.run(u64::MAX).unwrap();
        let part = builder.finish();
        let levels: Vec<_> = part.inputs.iter().map(|input| case.chances[input.var().index()]).collect();
        let found = halves.probability(&part, &levels, &budget).unwrap();
        assert_close(found.value(), case.sum(|row| table[row]));
        assert_close(found.complement(), case.sum(|row| !table[row]));
        cut += 1;
    }
    assert!(cut > 100, "only {cut} formulas could be cut");
}

#[test]
fn bounds_on_a_union_hold_it_and_are_as_close_as_asked() {
    let (budget, mut open) = (Budget::new(None, Budget::DEFAULT_MEMORY), 0);
    for case in (0..1500).map(Case::new) {
        let sets = Diagram::build(&case.graph, case.top().0, &budget).unwrap().minimal_cut_sets(&budget).unwrap();
        // A selection is one part, over the variables themselves.
        let family = sets.up_to_order(VARS, &budget).unwrap();
        let (part, sets) = (&family.parts[0], family.heaviest(&[0.5; VARS], usize::MAX, &budget).unwrap());
        let levels: Vec<_> = part.inputs.iter().map(|input| Interval::exact(case.weight(&[input.var()]))).collect();
        for apart in [10.0, 0.01] {
            let unions =
                union_bounds::narrowed(part, &levels, unions::Wanted { any: false, rests: true }, apart, &budget)
                    .unwrap();
            for (var, rest) in part.inputs.iter().map(|input| input.var()).zip(unions.rests) {
                let holds = |row: usize, set: &Vec<Var>| set.iter().all(|&it| it == var || row >> it.0 & 1 == 1);
                let want = case.sum(|row| sets.iter().any(|set| set.contains(&var) && holds(row, set)));
                let Interval { low, high } = rest.unwrap_or(Interval::exact(0.0));
                assert!(low <= want * (1.0 + 1e-12) && want <= high * (1.0 + 1e-12), "{want} outside {low} to {high}");
                assert!(high <= low * (1.0 + apart), "{low} to {high}");
                open += usize::from(high > 1.001 * low);
            }
        }
    }
    assert!(open > 20, "only {open} were bounded");
}
