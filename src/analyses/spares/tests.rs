//! Spares against the Poisson distribution.

use super::*;
use crate::system::testing::{assert_close, designs};

#[test]
fn a_large_mean_keeps_its_poisson_tail() {
    let designs =
        designs("spares: {depot: {failure_rate: 1e-2, units: 1000, period: 10000, confidence: 99%, stock: 100000}}");
    let result = spares(&designs.baseline().spares[0]).unwrap();
    // Ramanujan: P(X ≤ m) = 1/2 + (2/3) P(X = m) + O(m^−3/2). The quantile is Cornish and Fisher's m + z√m + (z² − 1)/6.
    assert_close(result.adequacy.unwrap().1.value(), 0.5 + 2.0 / 3.0 / (std::f64::consts::TAU * 1e5).sqrt(), 1e-7);
    assert_eq!(result.central.unwrap().exact, 100_736);
}
