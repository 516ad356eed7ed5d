//! A life of several phases that each end at the same rate.

use statrs::function::factorial::ln_factorial;

use crate::model::{Erlang, Hours, Probability, Rate};

/// The probability that exactly so many phases end in this time, if there were no last one.
fn phases_ended(life: Erlang, count: u16, time: Hours) -> f64 {
    let mean = (life.rate.0 * time.0).min(f64::MAX);
    if mean == 0.0 {
        f64::from(count == 0)
    } else {
        (f64::from(count) * mean.ln() - mean - ln_factorial(count.into())).exp()
    }
}

/// The smaller side is summed term by term, from the term nearest the mean outwards.
pub fn failed(life: Erlang, time: Hours) -> Probability {
    let (mean, phases) = (life.rate.0 * time.0, f64::from(life.phases));
    let sum = |first: f64, ratios: &mut dyn Iterator<Item = f64>| {
        let later = ratios.scan(first, |term, ratio| {
            *term *= ratio;
            Some(*term)
        });
        first + later.take_while(|term| *term > first * f64::EPSILON / 100.0).sum::<f64>()
    };
    if mean < phases {
        Probability::new(sum(
            phases_ended(life, life.phases, time),
            &mut (1..).map(|more| mean / (phases + f64::from(more))),
        ))
    } else {
        let mut ratios = (1..life.phases).rev().map(|count| f64::from(count) / mean);
        !Probability::new(sum(phases_ended(life, life.phases - 1, time), &mut ratios))
    }
}

/// Failures per hour, not conditioned on working.
pub fn density(life: Erlang, time: Hours) -> Rate {
    Rate(life.rate.0 * phases_ended(life, life.phases - 1, time))
}
