//! Every derivation against enumeration of seeded random models, and against hand-worked figures.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::analyses::diagram::structure;
use crate::system::testing::{assert_close, system, top};

/// A model, and for each event and gate whether it has failed in each state. Bit i of a state is event i.
struct Case {
    yaml: String,
    odds: Vec<f64>,
    columns: Vec<(String, Vec<bool>)>,
}

impl Case {
    fn random(seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let odds: Vec<f64> =
            (0..rng.random_range(2..=7)).map(|_| f64::from(rng.random_range(1..100)) / 128.0).collect();
        let states = || 0..1usize << odds.len();
        let (mut yaml, mut columns) = ("components:\n".to_owned(), Vec::<(String, Vec<bool>)>::new());
        for (event, odds) in odds.iter().enumerate() {
            yaml += &format!("  e{event}: {odds}\n");
            columns.push((format!("e{event}"), states().map(|state| state >> event & 1 == 1).collect()));
        }
        yaml += "gates:\n";
        for gate in 0..rng.random_range(1..5) {
            let picks: BTreeSet<usize> =
                (0..2).map(|_| rng.random_range(0..columns.len() - 1)).chain([columns.len() - 1]).collect();
            let names: Vec<&str> = picks.iter().map(|&pick| columns[pick].0.as_str()).collect();
            let (all, kind) = (picks.len(), rng.random_range(0..if seed.is_multiple_of(2) { 3 } else { 5 }));
            let logic = match kind {
                0 => names.join(" and "),
                1 => names.join(" or "),
                2 => format!("atleast(2, {})", names.join(", ")),
                3 => names.join(" xor "),
                _ => format!("not ({})", names.join(" or ")),
            };
            let failed = |state: usize| {
                let count = picks.iter().filter(|&&pick| columns[pick].1[state]).count();
                [count == all, count > 0, count >= 2, count % 2 == 1, count == 0][kind]
            };
            yaml += &format!("  g{gate}: {logic}\n");
            columns.push((format!("g{gate}"), states().map(failed).collect()));
        }
        Self { yaml, odds, columns }
    }

    fn top(&self) -> &(String, Vec<bool>) {
        self.columns.last().unwrap()
    }

    fn probability(&self, failed: &[bool]) -> f64 {
        let odds = |state: usize| {
            self.odds.iter().enumerate().map(move |(bit, q)| if state >> bit & 1 == 1 { *q } else { 1.0 - q })
        };
        (0..failed.len()).filter(|&state| failed[state]).map(|state| odds(state).product::<f64>()).sum()
    }

    fn minimal_sets(&self, kind: SetKind) -> BTreeSet<usize> {
        let (failed, all) = (&self.top().1, self.top().1.len() - 1);
        let holds = |set: &usize| if kind == SetKind::Cut { failed[*set] } else { !failed[all ^ set] };
        (0..=all).filter(holds).filter(|&set| !(0..set).any(|less| less & set == less && holds(&less))).collect()
    }
}

fn for_each_case(check: impl Fn(&Case, &System, &Top)) {
    for case in (0..80).map(Case::random) {
        let system = system(&case.yaml);
        check(&case, &system, &top(&system, &case.top().0));
    }
}

#[track_caller]
fn assert_near(got: f64, want: f64) {
    assert!((got - want).abs() < 1e-12, "{got} is not {want}");
}

fn figure(methods: &Methods, method: Method) -> Result<f64, Error> {
    methods.figures.iter().find(|figure| figure.0 == method).unwrap().1.clone()
}

fn methods_of(yaml: &str) -> Methods {
    let system = system(yaml);
    methods(&system, &top(&system, "top"), &Budget::default()).unwrap()
}

#[test]
fn every_node_has_its_exact_probability() {
    for_each_case(|case, system, top| {
        for node in structure(system, top, &Budget::default()).unwrap().nodes.iter().filter(|node| node.defined) {
            let failed = &case.columns.iter().find(|column| *column.0 == *node.name).unwrap().1;
            assert_near(node.probability.unwrap().exact().unwrap().value(), case.probability(failed));
        }
    });
}

#[test]
fn the_expanded_function_is_the_truth_table() {
    for_each_case(|case, system, top| {
        let budget = Budget::default();
        let function = structure_function(system, top, &budget).unwrap();
        let expanded = function.expansion.unwrap().polynomial;
        for polynomial in function.with_powers.iter().chain([&expanded]) {
            for (state, &failed) in case.top().1.iter().enumerate() {
                let terms =
                    polynomial.terms.iter().filter(|term| term.events.iter().all(|var| state >> var.0 & 1 == 1));
                assert_eq!(terms.map(|term| term.coefficient).sum::<i64>(), i64::from(failed), "{}", case.yaml);
            }
        }
        assert!(expanded.terms.iter().all(|term| term.events.is_sorted_by(|left, right| left < right)));
        for kind in [SetKind::Cut, SetKind::Path] {
            match set_form(system, top, kind, &budget) {
                Ok(form) => assert_eq!(form.expansion.unwrap().polynomial, expanded),
                Err(_) => assert!(case.yaml.contains("not") || case.yaml.contains("xor")),
            }
        }
        let pivot = pivot(system, top, Some("e1"), &budget).unwrap();
        assert_near(pivot.numbers.unwrap().total().value(), case.probability(&case.top().1));
    });
}

#[test]
fn mocus_finds_the_minimal_sets() {
    for_each_case(|case, system, top| {
        for kind in [SetKind::Cut, SetKind::Path] {
            let Ok(mocus) = mocus(system, top, kind, &Budget::default()) else {
                assert!(case.yaml.contains("xor"), "{}", case.yaml);
                continue;
            };
            let bit = |node: &usize| 1 << mocus.structure.nodes[*node].name[1..].parse::<usize>().unwrap();
            let sets: BTreeSet<usize> = mocus.minimal.iter().map(|set| set.iter().map(bit).sum()).collect();
            assert_eq!(sets, case.minimal_sets(kind), "{}", case.yaml);
            assert_eq!(sets.len() + mocus.dropped.len(), mocus.steps.last().unwrap().rows.len());
        }
    });
}

#[test]
fn exact_methods_agree_and_bounds_hold() {
    for_each_case(|case, system, top| {
        let (methods, exact) = (methods(system, top, &Budget::default()).unwrap(), case.probability(&case.top().1));
        let by = |method| figure(&methods, method).unwrap();
        [Method::Exact, Method::TruthTable, Method::StructureFunction]
            .into_iter()
            .for_each(|method| assert_near(by(method), exact));
        let odds =
            |set: usize| case.odds.iter().enumerate().filter(move |(bit, _)| set >> bit & 1 == 1).map(|(_, q)| *q);
        let cuts = || case.minimal_sets(SetKind::Cut).into_iter().map(|set| odds(set).product::<f64>());
        let paths = case.minimal_sets(SetKind::Path).into_iter().map(|set| odds(set).map(|q| 1.0 - q).product::<f64>());
        assert_near(by(Method::RareEvent), cuts().sum());
        assert_near(by(Method::MinCutUpperBound), 1.0 - cuts().map(|cut| 1.0 - cut).product::<f64>());
        assert_near(by(Method::MinPathLowerBound), paths.map(|path| 1.0 - path).product());
        assert!(by(Method::MinPathLowerBound) <= exact + 1e-12 && exact <= by(Method::MinCutUpperBound) + 1e-12);
        if methods.repeated.is_empty() {
            assert_near(by(Method::GateByGate), exact);
        }
    });
}

#[test]
fn gate_by_gate_names_what_it_counts_twice() {
    let methods =
        methods_of("components: {a: 0.3, b: 0.3, c: 0.3, d: 0}\ngates: {top: a and b or b and c or c and a or d}");
    assert_near(figure(&methods, Method::GateByGate).unwrap(), 1.0 - 0.91f64.powi(3));
    assert_eq!(methods.repeated, ["a", "b", "c"].map(Into::into));
}

#[test]
fn a_shared_crew_leaves_only_the_methods_that_allow_for_it() {
    let methods = methods_of(
        "components: {a: {failure_rate: 0.1, mttr: 1}, b: {like: a}}\ngates: {top: a and b}\nrepair: {crews: 1}",
    );
    for method in [Method::Exact, Method::TruthTable, Method::StructureFunction, Method::Markov, Method::RareEvent] {
        assert_close(figure(&methods, method).unwrap(), 0.02 / 1.22, 1e-9);
    }
    for method in [Method::GateByGate, Method::MinCutUpperBound, Method::MinPathLowerBound] {
        assert!(matches!(figure(&methods, method), Err(Error::NotApplicable(_))));
    }
}

#[test]
fn a_bridge_and_a_common_cause_are_expanded() {
    let bridge = methods_of(
        "components: {a: 0.1, b: 0.1, c: 0.1, d: 0.1, e: 0.1}\n\
         blocks: {top: {network: [in -> a -> c -> out, in -> b -> d -> out, a -> e -> d, b -> e -> c]}}",
    );
    for method in [Method::StructureFunction, Method::GateByGate] {
        assert_near(figure(&bridge, method).unwrap(), 2e-2 + 2e-3 - 5e-4 + 2e-5);
    }
    let pair = methods_of(
        "components: {a: 0.1, b: 0.1}\ngates: {top: a and b}\ncommon_cause: {both: {members: [a, b], beta: 0.1}}",
    );
    assert_near(figure(&pair, Method::StructureFunction).unwrap(), 0.01 + 0.99 * 0.09 * 0.09);
    assert_eq!(pair.repeated, ["both".into()]);
}

#[test]
fn a_deep_tree_is_walked_and_long_derivations_are_refused() {
    const DEPTH: usize = 3_000;
    let components: String = (0..=DEPTH).map(|index| format!("  e{index}: 1e-4\n")).collect();
    let gates: String = (0..DEPTH).map(|index| format!("  g{index}: e{index} or g{}\n", index + 1)).collect();
    let system = system(&format!("components:\n{components}gates:\n{gates}  g{DEPTH}: e{DEPTH}\n"));
    let (top, budget) = (top(&system, "g0"), Budget::default());
    let structure = structure(&system, &top, &budget).unwrap();
    let exact = 1.0 - 0.9999f64.powi(DEPTH as i32 + 1);
    assert_close(structure.nodes[structure.root()].probability.unwrap().exact().unwrap().value(), exact, 1e-9);
    let working = working(&system, &top, &Derivation::ALL, None, &budget).unwrap();
    assert!(working.parts[..6].iter().all(|part| matches!(part.1, Err(Error::TooLarge(_)))));
    assert_close(figure(working.methods().unwrap(), Method::GateByGate).unwrap(), exact, 1e-9);
}
