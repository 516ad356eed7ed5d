//! Lifetimes, curves and sensitivity against closed forms.

use super::*;
use crate::analysis::testing::{assert_close, designs, system, top};
use crate::analysis::{Cache, Error};
use crate::solver::Budget;

const REPAIRED_PAIR: &str = "components: {a: {failure_rate: 0.01, mttr: 10}, b: {like: a}}\ngates: {top: a and b}\n";

fn life(model: &str, study: &str) -> Result<Life, Error> {
    let system = system(&format!("{model}\nlifetimes: {{study: {{{study}}}}}"));
    lifetime(&system, &system.model().lifetimes[0], &Budget::default())
}

fn mttf(model: &str) -> f64 {
    life(model, "of: top").unwrap().mttf.unwrap().0
}

fn curve(model: &str, kind: CurveKind) -> curves::Curve {
    curves(&designs(model), &Cache::default(), "top", kind, None, &Budget::default())
        .unwrap()
        .designs
        .remove(0)
        .1
        .unwrap()
}

#[test]
fn mean_life_follows_heavy_and_sharp_tails() {
    assert_close(mttf("components: {top: {weibull: {shape: 0.1, scale: 2}}}"), 2.0 * 3_628_800.0, 1e-8);
    let sharp = 1e6 + 1000.0 * statrs::function::gamma::gamma(1.02);
    assert_close(mttf("components: {top: {weibull: {shape: 50, scale: 1000, location: 1e6}}}"), sharp, 1e-9);
    let pair = "components: {a: {failure_rate: 1e3}, b: {failure_rate: 1e-9}}\nmission_time: 1\ngates: {top: a and b}";
    assert_close(mttf(pair), 1e9, 1e-9);
}

#[test]
fn what_may_never_fail_has_no_finite_mean_life() {
    let life = life(
        "components: {a: {mttf: 100}, b: 0.5}\nmission_time: 1\ngates: {top: a and b}",
        "of: top, reliability: 0.4",
    )
    .unwrap();
    assert_eq!((life.mttf.unwrap().0, life.design_life.unwrap().1.unwrap().0), (f64::INFINITY, f64::INFINITY));
}

#[test]
fn burn_in_lengthens_the_design_life() {
    let life = life(
        "components: {a: {weibull: {shape: 0.5, scale: 1000}, burn_in: 0.5}}",
        "of: a, reliability: 0.9, at: [9.5, 0]",
    )
    .unwrap();
    assert_close(life.design_life.unwrap().1.unwrap().0, 1000.0 * (0.0005f64.sqrt() - 0.9f64.ln()).powi(2) - 0.5, 1e-9);
    assert_close(life.reliability[0].1.value(), (0.0005f64.sqrt() - 0.1).exp(), 1e-12);
    assert_eq!(life.reliability[1].1.value(), 1.0);
}

#[test]
fn repair_and_standby_count_only_before_the_first_failure() {
    assert_close(mttf(REPAIRED_PAIR), (3.0 * 0.01 + 0.1) / (2.0 * 0.01 * 0.01), 1e-9);
    let series =
        "components: {a: {failure_rate: 0.01, mttr: 1}, b: {failure_rate: 0.03, test_interval: 5}}\nmission_time: 9\n";
    assert_close(mttf(&format!("{series}gates: {{top: a or b}}")), 25.0, 1e-9);
    let refused = life(&format!("{series}gates: {{top: a and b}}"), "of: top");
    assert!(matches!(refused, Err(Error::NotApplicable(why)) if why.contains("b has no constant rates")));
    let cold = "components: {a: {mttf: 100}, b: {mttf: 100, standby: {until: a}}, c: {weibull: {shape: 1, scale: 100}}}\nmission_time: 1\n";
    assert_close(mttf(&format!("{cold}gates: {{top: a and b}}")), 200.0, 1e-9);
    assert_close(mttf(&format!("{cold}gates: {{top: a and b or c}}")), 75.0, 1e-8);
}

#[test]
fn reliability_of_a_repaired_pair_is_not_its_availability() {
    let root = (0.13f64.powi(2) - 8e-4).sqrt();
    let (slow, fast) = ((-0.13 + root) / 2.0, (-0.13 - root) / 2.0);
    let reliability = |time: f64| (slow * (fast * time).exp() - fast * (slow * time).exp()) / (slow - fast);
    let density = |time: f64| slow * fast * ((slow * time).exp() - (fast * time).exp()) / (slow - fast);
    let points = curve(REPAIRED_PAIR, CurveKind::Reliability).points;
    assert!(points.last().unwrap().1 < 0.05);
    points.into_iter().for_each(|(time, value)| assert_close(value, reliability(time), 1e-8));
    for (time, value) in curve(REPAIRED_PAIR, CurveKind::Hazard).points {
        assert_close(value, density(time) / reliability(time), 1e-5);
    }
}

#[test]
fn expected_failures_are_the_integral_of_the_intensity() {
    for (time, value) in
        curve("components: {top: {failure_rate: 0.5, mttr: 2}}\nmission_time: 1000", CurveKind::Failures).points
    {
        assert_close(value, 0.25 * time - 0.25 * (-time).exp_m1(), 1e-8);
    }
}

#[test]
fn a_proof_test_is_a_jump() {
    let curve = curve(
        "components: {top: {failure_rate: 1e-3, test_interval: 100}}\nmission_time: 400",
        CurveKind::Unavailability,
    );
    let peak = -(-0.1f64).exp_m1();
    assert_close(curve.mean.unwrap().value(), 1.0 - peak / 0.1, 1e-9);
    assert!(curve.points.is_sorted_by(|earlier, later| earlier.0 <= later.0));
    for test in [100.0, 200.0, 300.0] {
        let values: Vec<f64> = curve.points.iter().filter(|point| point.0 == test).map(|point| point.1).collect();
        assert_close(values[0], peak, 1e-9);
        assert!(values.len() == 2 && values[1] < 1e-9, "{values:?}");
    }
}

const SPARE: &str = "parameters: {q: 0.01}\ncomponents: {a: {probability: q, cost: 9/day}}\ngates: {top: a}\n\
    cost: {losses: [{when: top, loss: 100/day}]}\n\
    alternatives: {pair: {components: {b: {like: a}}, gates: {top: a and b}}}";

#[test]
fn a_sweep_finds_where_the_best_design_changes() {
    let designs = designs(SPARE);
    let range = Range::parse(&designs, "q=0..100%").unwrap();
    let sweep = sweep(&designs, &Cache::default(), &range, &["top".into()], &Budget::default()).unwrap();
    for (value, figure) in sweep.values.iter().zip(sweep.targets[0].figures[1].as_ref().unwrap()) {
        assert_close(*figure, value * value, 1e-12);
    }
    assert!(sweep.targets[0].changes.is_empty(), "the designs tie only at the ends");
    // The spare pays where 100 (q − q²) > 9.
    let changes = &sweep.targets[1].changes;
    assert_eq!(changes.iter().map(|change| change.to).collect::<Vec<_>>(), [1, 0]);
    assert_close(changes[0].at, 0.1, 1e-8);
    assert_close(changes[1].at, 0.9, 1e-8);
}

#[test]
fn a_range_has_the_units_of_its_input() {
    let designs = designs(&format!("{REPAIRED_PAIR}time_unit: day"));
    let range = Range::parse(&designs, "a.mttr = 100 .. 1 h").unwrap();
    assert_eq!((range.from, range.to, range.is_logarithmic()), (1.0, 2400.0, true));
    for (text, cause) in [
        ("a.mttr=1/h..2/h", "is a time"),
        ("a.mtr=1..2", "\"a.mttr\""),
        ("a.mttr=1", "FROM..TO"),
        ("a.mttr=1..1", "different"),
    ] {
        let message = Range::parse(&designs, text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_tornado_ranks_inputs_and_keeps_them_valid() {
    let system = system("parameters: {q: 0.1, idle: 3}\ncomponents: {a: q, b: q, c: 0.8}\ngates: {top: a and b and c}");
    let tornado = tornado(&system, &Target::Top("top".into()), &Budget::default()).unwrap();
    let names: Vec<&str> = tornado.swings.iter().map(|swing| swing.input.name.as_str()).collect();
    assert_eq!(names, ["q", "a.probability", "b.probability", "c.probability"]);
    assert_close(tornado.swings[0].figures[0], 0.002, 1e-12);
    assert_close(tornado.swings[0].figures[1], 0.032, 1e-12);
    assert!((0.8..=1.0).contains(&tornado.swings[3].values[1]));
}

#[test]
fn samples_share_a_parameter_and_ignore_the_thread_count() {
    let system = system("parameters:\n  q: uniform(0, 1)\ncomponents: {a: q, b: q}\ngates: {top: a and b}");
    let run = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            uncertainty(&system, &[top(&system, "top")], 5_000, seed, &Budget::default()).unwrap().remove(0)
        })
    };
    let result = run(1, 7);
    assert_eq!(result, run(3, 7));
    assert_ne!(result.mean, run(1, 8).mean);
    assert!((result.mean - 1.0 / 3.0).abs() < 4.0 * result.standard_error.unwrap());
    assert_close(result.p50, 0.25, 0.1);
    assert_close(result.p95, 0.9025, 0.03);
    assert_eq!(result.histogram.iter().map(|bin| bin.count).sum::<usize>(), 5_000);
}
