//! Sampling against closed forms.

use super::*;
use crate::system::testing::{assert_close, system, top};

#[test]
fn samples_share_a_parameter_and_ignore_the_thread_count() {
    let system = system("parameters:\n  q: uniform(0, 1)\ncomponents: {a: q, b: q}\ngates: {top: a and b}");
    let run = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            uncertainty(&system, &[top(&system, "top")], Basis::LongRun, 5_000, seed, &Budget::default())
                .unwrap()
                .remove(0)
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
