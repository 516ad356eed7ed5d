//! The simulator shares no code with the solver, so the two check each other on seeded random trees.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;

use crate::galileo;
use crate::support::{printed, report};

fn some(names: &[String], count: usize, rng: &mut Pcg64) -> String {
    names.sample(rng, count).cloned().collect::<Vec<_>>().join(" ")
}

/// Two spare gates over units of their own, and then any gates over those and four more events.
fn tree(rng: &mut Pcg64) -> String {
    let events: Vec<String> = ["A", "B", "C", "D", "P", "Q", "R", "M1", "M2"].map(String::from).into();
    let mut lines = vec![format!("M {} M1 M2;", ["and", "or", "pand", "wsp"].choose(rng).unwrap())];
    for event in &events {
        let (rate, dormancy) = ([0.5, 1.0, 2.0].choose(rng).unwrap(), [0.0, 0.3, 1.0].choose(rng).unwrap());
        lines.push(match rng.random_range(0..10) {
            0 => format!("{event} prob=0.3;"),
            kind => format!("{event} lambda={rate} dorm={dormancy} phases={};", 1 + u8::from(kind == 1)),
        });
    }
    let spares = ["R".to_string(), "M".to_string()];
    for (gate, primary) in [("G", "P"), ("H", "Q")] {
        lines.push(format!("{gate} wsp {primary} {};", some(&spares, rng.random_range(1..3), rng)));
    }
    let mut names: Vec<String> = ["A", "B", "C", "D", "G", "H"].map(String::from).into();
    for gate in ["U", "V", "W"] {
        let word = ["and", "or", "or", "vot2", "pand", "por", "pand<", "por<"].choose(rng).unwrap();
        lines.push(format!("{gate} {word} {};", some(&names, rng.random_range(2..4), rng)));
        names.push(gate.into());
    }
    lines.push(format!("T {} W V {};", ["or", "vot2"].choose(rng).unwrap(), ["G", "H"].choose(rng).unwrap()));
    for index in 0..rng.random_range(0..3) {
        let (word, trigger) = (["fdep", "pdep=0.6"].choose(rng).unwrap(), some(&names, 1, rng));
        lines.push(format!("F{index} {word} {trigger} {};", some(&events, rng.random_range(1..4), rng)));
    }
    if rng.random_bool(0.4) {
        lines.push(format!("X {} {};", ["seq", "mutex"].choose(rng).unwrap(), some(&events[..4], 2, rng)));
    }
    galileo(&lines.join("\n"))
}

/// By how many halves of its interval a simulated figure misses the solved one, or the two ends.
fn miss(solved: &Value, ends: &Value, simulated: &Value, interval: &Value) -> Option<f64> {
    let [low, high] = [0, 1].map(|end| if ends.is_null() { solved.as_f64() } else { ends[end].as_f64() });
    let (simulated, half) = (simulated.as_f64()?, (interval[1].as_f64()? - interval[0].as_f64()?) / 2.0);
    Some((low? - simulated).max(simulated - high?).max(0.0) / half.max(1e-9))
}

#[test]
fn the_simulator_agrees_with_the_solver() {
    let (mut rng, mut misses, mut open) = (Pcg64::seed_from_u64(3), Vec::new(), 0);
    for _ in 0..80 {
        let text = tree(&mut rng);
        let top = report(&["-", "--only", "probability,markov", "--simulate", "4000"], &text)["tops"]["T"].take();
        let (played, markov) = (&top["simulation"], &top["markov"]);
        let failed = miss(&top["unavailability"], &top["bounds"], &played["unavailability"], &played["interval"]);
        let life = miss(&markov["mttf"], &markov["bounds"]["mttf"], &played["mttf"], &played["mttf_interval"]);
        assert!(failed.is_some() && [failed, life].iter().flatten().all(|miss| *miss < 2.0), "{top}\n{text}");
        misses.extend(failed.into_iter().chain(life));
        open += usize::from(top["exact"] == false);
    }
    let outside = misses.iter().filter(|miss| **miss > 1.0).count();
    assert!(open > 2 && misses.len() > 100 && outside * 8 < misses.len(), "{open} open, {outside} of {}", misses.len());
}

#[test]
fn a_tree_keeps_its_figures_through_yaml_and_back() {
    let mut rng = Pcg64::seed_from_u64(5);
    for _ in 0..30 {
        let text = tree(&mut rng);
        let yaml = printed(&["convert", "-", "--to", "yaml"], &text);
        let again = printed(&["convert", "-", "--to", "galileo"], &yaml);
        let [first, second, third] = [&text, &yaml, &again].map(|model| {
            report(&["-", "--only", "probability"], model)["tops"]["T"]["unavailability"].as_f64().unwrap()
        });
        assert!((first - second).abs().max((first - third).abs()) <= 1e-8 * first, "{text}\n{yaml}\n{again}");
    }
}
