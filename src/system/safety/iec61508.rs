//! The simplified equations of IEC 61508-6 Annex B, with MRT = MTTR, and the SIL tables of parts 1 and 2.

use crate::model::{ClassedRates, DemandMode, ElementType, Rate, SafetyFunction, Subsystem, Voting};

/// The share of detected failures at which a 1oo2D pair switches over.
pub const SWITCH_OVER: f64 = 0.98;
/// A figure that misses a band's edge by less than this is on the edge.
const ROUNDING: f64 = 1e-12;

impl Voting {
    /// The channels that must work, and how many there are.
    pub fn counts(self) -> (usize, usize) {
        match self {
            Self::MooN { needed, channels } => (needed, channels),
            Self::OneOutOfTwoD => (1, 2),
        }
    }

    pub fn fault_tolerance(self) -> usize {
        self.counts().1 - self.counts().0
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

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Equations {
    pub pfd_avg: f64,
    pub pfh: Rate,
    pub spurious_trip_rate: Rate,
}

impl Equations {
    /// Subsystems in series add.
    pub fn of_all<'a>(subsystems: impl IntoIterator<Item = &'a Subsystem>) -> Self {
        subsystems.into_iter().map(Self::of).fold(Self::default(), |sum, part| Self {
            pfd_avg: sum.pfd_avg + part.pfd_avg,
            pfh: Rate(sum.pfh.0 + part.pfh.0),
            spurious_trip_rate: Rate(sum.spurious_trip_rate.0 + part.spurious_trip_rate.0),
        })
    }

    pub fn of(subsystem: &Subsystem) -> Self {
        let Subsystem { rates, beta, beta_d, .. } = subsystem;
        let (du, dd, mttr) = (rates.dangerous_undetected.0, rates.dangerous_detected.0, subsystem.mttr.0);
        let hidden_for = |k: usize| hidden_time(subsystem, k);
        let down_for = |k: usize| share(du * hidden_for(k) + dd * mttr, du + dd).unwrap_or(0.0);
        let independent = (1.0 - beta_d) * dd + (1.0 - beta) * du;
        let common = beta_d * dd * mttr + beta * du * hidden_for(2);
        let (needed, channels) = subsystem.voting.counts();
        let (pfd_avg, pfh) = if subsystem.voting == Voting::OneOutOfTwoD {
            let sd = rates.safe_detected.0;
            let channel = share(du * hidden_for(2) + (dd + sd) * mttr, du + dd + sd).unwrap_or(0.0);
            let both = 2.0 * (1.0 - beta) * du * (independent + sd) * channel;
            let stuck = 2.0 * (1.0 - SWITCH_OVER) * dd;
            (both * hidden_for(3) + stuck * channel + common, both + stuck + beta * du)
        } else if needed == channels {
            (channels as f64 * (du + dd) * down_for(2), channels as f64 * du)
        } else {
            // Each failure that the vote bears comes from one channel fewer; `needed` are left for the last.
            let tolerated = channels - needed;
            let borne: f64 =
                (0..tolerated).map(|fault| (channels - fault) as f64 * independent * down_for(fault + 2)).product();
            let last = borne * needed as f64;
            (last * independent * down_for(tolerated + 2) + common, last * (1.0 - beta) * du + beta * du)
        };
        Self { pfd_avg, pfh: Rate(pfh), spurious_trip_rate: spurious_trip_rate(subsystem) }
    }

    /// The figure that the mode is judged by.
    pub fn measure(&self, mode: DemandMode) -> f64 {
        match mode {
            DemandMode::Low => self.pfd_avg,
            DemandMode::High => self.pfh.0,
        }
    }
}

/// The figure that a safety function has as an event in a tree.
pub fn pfd_avg(function: &SafetyFunction) -> f64 {
    Equations::of_all(&function.subsystems).pfd_avg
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
    let ((needed, channels), safe) = (subsystem.voting.counts(), subsystem.rates.safe());
    if needed == 1 {
        return Rate(channels as f64 * safe);
    }
    let independent = (1.0 - subsystem.beta) * safe;
    let others =
        (1..needed).map(|tripped| (channels - tripped) as f64 * independent * subsystem.mttr.0 / tripped as f64);
    Rate(channels as f64 * independent * others.product::<f64>() + subsystem.beta * safe)
}

/// What the mode's figure must stay below for a SIL.
pub fn limit(mode: DemandMode, sil: u8) -> f64 {
    10f64.powi(-i32::from(sil) - if mode == DemandMode::High { 4 } else { 0 })
}

/// 0 is none.
pub fn sil_by_probability(mode: DemandMode, measure: f64) -> u8 {
    (1..=4).take_while(|&sil| measure * (1.0 + ROUNDING) < limit(mode, sil)).last().unwrap_or(0)
}

/// Route 1H. An element of no stated type is taken as type B, the stricter.
pub fn sil_by_architecture(subsystem: &Subsystem) -> u8 {
    const TYPE_A: [[u8; 3]; 4] = [[1, 2, 3], [2, 3, 4], [3, 4, 4], [3, 4, 4]];
    const TYPE_B: [[u8; 3]; 4] = [[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 4]];
    let fraction = subsystem.rates.safe_failure_fraction().unwrap_or(0.0);
    let band = [0.6, 0.9, 0.99].iter().filter(|&&edge| fraction + ROUNDING >= edge).count();
    let table = if subsystem.element_type == Some(ElementType::A) { TYPE_A } else { TYPE_B };
    table[band][subsystem.voting.fault_tolerance().min(2)]
}
