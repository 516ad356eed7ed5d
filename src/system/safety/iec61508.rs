//! The simplified equations of IEC 61508-6 Annex B, with MRT = MTTR, and the SIL tables of parts 1 and 2.

use std::ops::Range;

use crate::model::{
    Certificate, ChannelKind, ClassedRates, DemandMode, ElementType, Probability, Rate, SafetyFunction, Subsystem,
    Voting,
};

/// The share of detected failures at which a 1oo2D pair switches over.
pub const SWITCH_OVER: f64 = 0.98;
/// A figure that misses a band's edge by less than this is on the edge.
const ROUNDING: f64 = 1e-12;

/// One class of a subsystem's failures, as rates per hour.
pub struct SplitRate {
    /// Of a cause that strikes every channel.
    pub common: f64,
    /// What is left of one channel's rate, by kind.
    pub own: Vec<f64>,
}

impl Subsystem {
    /// The common cause is β times the geometric mean of the channels' rates, and at most the smallest of them.
    pub fn split(&self, beta: f64, rate: impl Fn(&ClassedRates) -> f64) -> SplitRate {
        let (rates, channels) = (|| self.kinds.iter().map(|kind| rate(&kind.rates)), self.voting.counts().1 as f64);
        let mean: f64 = rates().zip(&self.kinds).map(|(rate, kind)| rate.powf(kind.count as f64 / channels)).product();
        let common = rates().fold(beta * mean, f64::min);
        SplitRate { common, own: rates().map(|rate| rate - common).collect() }
    }

    /// The lowest of its channels'.
    pub fn safe_failure_fraction(&self) -> Option<f64> {
        self.kinds.iter().filter_map(|kind| kind.rates.safe_failure_fraction()).reduce(f64::min)
    }

    /// The sum, over every order in which so many channels can fail, of the product of a `weight` for each: by its
    /// kind, and by how many failed before it.
    fn over_orders(&self, failures: usize, weight: impl Fn(usize, usize) -> f64) -> f64 {
        fn from(left: &mut [usize], steps: Range<usize>, weight: &impl Fn(usize, usize) -> f64) -> f64 {
            let next = |kind: usize| {
                let count = left[kind];
                left[kind] = count.checked_sub(1)?;
                let later = from(left, steps.start + 1..steps.end, weight);
                left[kind] = count;
                Some(count as f64 * weight(kind, steps.start) * later)
            };
            if steps.is_empty() { 1.0 } else { (0..Subsystem::MOST_KINDS).filter_map(next).sum() }
        }
        let mut left = [0; Self::MOST_KINDS];
        left.iter_mut().zip(&self.kinds).for_each(|(left, kind)| *left = kind.count);
        from(&mut left, 0..failures, &weight)
    }
}

impl ClassedRates {
    pub fn safe(&self) -> f64 {
        self.safe_detected.0 + self.safe_undetected.0
    }

    pub fn dangerous(&self) -> f64 {
        self.dangerous_detected.0 + self.dangerous_undetected.0
    }

    pub fn safe_failure_fraction(&self) -> Option<f64> {
        share(self.safe() + self.dangerous_detected.0, self.safe() + self.dangerous())
    }
}

pub fn share(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

/// A figure is None where a certificate does not give it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Equations {
    pub pfd_avg: Option<f64>,
    pub pfh: Option<Rate>,
    pub spurious_trip_rate: Option<Rate>,
}

impl Equations {
    /// Subsystems in series add.
    pub fn of_function(function: &SafetyFunction) -> Self {
        let parts = function.subsystems.iter().map(Self::of).chain(function.certificates.iter().map(Self::certified));
        let parts: Vec<Self> = parts.collect();
        let sum = |rate: fn(&Self) -> Option<Rate>| parts.iter().map(|part| Some(rate(part)?.0)).sum::<Option<f64>>();
        Self {
            pfd_avg: parts.iter().map(|part| part.pfd_avg).sum(),
            pfh: sum(|part| part.pfh).map(Rate),
            spurious_trip_rate: sum(|part| part.spurious_trip_rate).map(Rate),
        }
    }

    pub fn certified(&Certificate { pfd, pfh, spurious_trip_rate, .. }: &Certificate) -> Self {
        Self { pfd_avg: pfd.map(Probability::value), pfh, spurious_trip_rate }
    }

    pub fn of(subsystem: &Subsystem) -> Self {
        let (kinds, mttr) = (&subsystem.kinds, subsystem.mttr.0);
        let undetected = subsystem.split(subsystem.beta, |rates| rates.dangerous_undetected.0);
        let detected = subsystem.split(subsystem.beta_d, |rates| rates.dangerous_detected.0);
        let dangerous =
            |kind: usize| (kinds[kind].rates.dangerous_undetected.0, kinds[kind].rates.dangerous_detected.0);
        let hidden_for = |k: usize| hidden_time(subsystem, k);
        let down_for = |kind: usize, k: usize| {
            let (du, dd) = dangerous(kind);
            share(du * hidden_for(k) + dd * mttr, du + dd).unwrap_or(0.0)
        };
        let independent = |kind: usize| detected.own[kind] + undetected.own[kind];
        let common = detected.common * mttr + undetected.common * hidden_for(2);
        let (pfd_avg, pfh) = match subsystem.voting.fault_tolerance() {
            _ if subsystem.voting == Voting::OneOutOfTwoD => {
                let ((du, dd), sd) = (dangerous(0), kinds[0].rates.safe_detected.0);
                let channel = share(du * hidden_for(2) + (dd + sd) * mttr, du + dd + sd).unwrap_or(0.0);
                let both = 2.0 * undetected.own[0] * (independent(0) + sd) * channel;
                let stuck = 2.0 * (1.0 - SWITCH_OVER) * dd;
                (both * hidden_for(3) + stuck * channel + common, both + stuck + undetected.common)
            }
            0 => (
                subsystem.over_orders(1, |kind, _| kinds[kind].rates.dangerous() * down_for(kind, 2)),
                subsystem.over_orders(1, |kind, _| dangerous(kind).0),
            ),
            tolerated => {
                let is_down = |kind, before: usize| independent(kind) * down_for(kind, before + 2);
                let fails_last =
                    |kind, before| if before < tolerated { is_down(kind, before) } else { undetected.own[kind] };
                (
                    subsystem.over_orders(tolerated + 1, is_down) + common,
                    subsystem.over_orders(tolerated + 1, fails_last) + undetected.common,
                )
            }
        };
        Self { pfd_avg: Some(pfd_avg), pfh: Some(Rate(pfh)), spurious_trip_rate: Some(spurious_trip_rate(subsystem)) }
    }

    /// The figure that the mode is judged by, which the checker has made sure of.
    pub fn measure(&self, mode: DemandMode) -> f64 {
        let measure = match mode {
            DemandMode::Low => self.pfd_avg,
            DemandMode::High => self.pfh.map(|rate| rate.0),
        };
        measure.unwrap_or(f64::NAN)
    }
}

/// The figure that a safety function has as an event in a tree.
pub fn pfd_avg(function: &SafetyFunction) -> Option<Probability> {
    Equations::of_function(function).pfd_avg.map(Probability::new)
}

/// T/k + MRT, weighted between the proof test and the overhaul.
pub fn hidden_time(subsystem: &Subsystem, k: usize) -> f64 {
    let interval = subsystem.coverage.map_or(subsystem.test_interval.0, |coverage| {
        coverage.share * subsystem.test_interval.0 + (1.0 - coverage.share) * coverage.overhaul_interval.0
    });
    interval / k as f64 + subsystem.mttr.0
}

/// Not part of the standard.
fn spurious_trip_rate(subsystem: &Subsystem) -> Rate {
    let (needed, safe) = (subsystem.voting.counts().0, subsystem.split(subsystem.beta, ClassedRates::safe));
    if needed == 1 {
        return Rate(subsystem.over_orders(1, |kind, _| subsystem.kinds[kind].rates.safe()));
    }
    let trips =
        |kind: usize, before: usize| safe.own[kind] * if before == 0 { 1.0 } else { subsystem.mttr.0 / before as f64 };
    Rate(subsystem.over_orders(needed, trips) + safe.common)
}

/// What the mode's figure must stay below for a SIL.
pub fn limit(mode: DemandMode, sil: u8) -> f64 {
    10f64.powi(-i32::from(sil) - if mode == DemandMode::High { 4 } else { 0 })
}

/// 0 is none.
pub fn sil_by_probability(mode: DemandMode, measure: f64) -> u8 {
    (1..=4).take_while(|&sil| measure * (1.0 + ROUNDING) < limit(mode, sil)).last().unwrap_or(0)
}

/// Route 1H, for the channel that fares worst. An element of no stated type is taken as type B, the stricter.
pub fn sil_by_architecture(subsystem: &Subsystem) -> u8 {
    const TYPE_A: [[u8; 3]; 4] = [[1, 2, 3], [2, 3, 4], [3, 4, 4], [3, 4, 4]];
    const TYPE_B: [[u8; 3]; 4] = [[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 4]];
    let of_kind = |kind: &ChannelKind| {
        let fraction = kind.rates.safe_failure_fraction().unwrap_or(0.0);
        let band = [0.6, 0.9, 0.99].iter().filter(|&&edge| fraction + ROUNDING >= edge).count();
        let table = if kind.element_type == Some(ElementType::A) { TYPE_A } else { TYPE_B };
        table[band][subsystem.voting.fault_tolerance().min(2)]
    };
    subsystem.kinds.iter().map(of_kind).min().unwrap_or(0)
}

/// The lowest limit of any subsystem, whether by its architecture or by its certificate.
pub fn highest_sil(function: &SafetyFunction) -> u8 {
    let certified = function.certificates.iter().map(|certificate| certificate.sil);
    function.subsystems.iter().map(sil_by_architecture).chain(certified).min().unwrap_or(0)
}
