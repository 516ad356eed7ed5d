//! What failures and survivors say of a part's life. The fits are made with the model, since components may take them.

mod question;
mod report;

use crate::model::LifeData;

pub use question::ANALYSIS;

/// How the failure rate changes with age, as far as the 95% interval of the Weibull shape tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Trend {
    WearOut,
    EarlyFailures,
    Undecided,
}

/// None without a Weibull law.
fn trend(data: &LifeData) -> Option<Trend> {
    Some(match data.weibull.ok()?.shape_interval() {
        shape if shape.low > 1.0 => Trend::WearOut,
        shape if shape.high < 1.0 => Trend::EarlyFailures,
        _ => Trend::Undecided,
    })
}
