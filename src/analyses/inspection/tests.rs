//! The best interval against a search.

use super::*;
use crate::system::testing::{assert_close, designs};

#[test]
fn no_interval_beats_the_best() {
    let designs =
        designs("inspections: {valve: {failure_rate: 1e-3, inspection_time: 5, repair_time: 50, intervals: [200]}}");
    let result = inspection(&designs.baseline().inspections[0]);
    let formula = |t: f64| (1.0 - (-1e-3 * t).exp()) / (1e-3 * (t + 5.0 + 50.0 * (1.0 - (-1e-3 * t).exp())));
    assert_close(result.tried[0].1.value(), formula(200.0), 1e-12);
    assert_close(
        result.best_availability.value(),
        (1..50_000).map(|step| formula(f64::from(step) / 100.0)).fold(0.0, f64::max),
        1e-9,
    );
}
