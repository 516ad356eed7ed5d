//! How figures move with time and with their inputs: lifetimes, curves, sweeps, tornadoes and uncertainty.

mod curves;
mod input;
mod lifetime;
mod survival;
mod sweep;
#[cfg(test)]
mod tests;
mod tornado;
mod uncertainty;

pub use curves::{CurveKind, Curves, curves};
pub use input::{Input, Reading, Target, inputs};
pub use lifetime::{Life, lifetime};
pub use sweep::{Range, Sweep, Swept, sweep};
pub use tornado::{Tornado, tornado};
pub use uncertainty::{Uncertainty, uncertainty};

/// `steps + 1` values from `from` to `to`, with equal gaps or equal ratios.
fn spaced(from: f64, to: f64, steps: usize, logarithmic: bool) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| match step as f64 / steps as f64 {
        _ if step == steps => to,
        share if logarithmic => from * (to / from).powf(share),
        share => from + (to - from) * share,
    })
}
