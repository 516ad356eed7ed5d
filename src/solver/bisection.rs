//! Where a condition stops holding.

use std::convert::Infallible;

use super::Interval;

/// More than an `f64` has bits of precision.
const HALVINGS: usize = 64;

/// Narrows the range to the point below which `holds` is true and above which it is not.
pub fn bisect(low: f64, high: f64, holds: impl Fn(f64) -> bool) -> Interval {
    let Ok(found) = try_bisect(low, high, |value| Ok::<_, Infallible>(holds(value)));
    found
}

pub fn try_bisect<E>(mut low: f64, mut high: f64, holds: impl Fn(f64) -> Result<bool, E>) -> Result<Interval, E> {
    for _ in 0..HALVINGS {
        let middle = low.midpoint(high);
        *(if holds(middle)? { &mut low } else { &mut high }) = middle;
    }
    Ok(Interval { low, high })
}
