//! Follows a cascade through time, on spans that grow as its curves allow, and keeps the curves that are watched.
//!
//! The spans grow geometrically, so the work goes with the logarithm of the time, however far apart the rates are.

use super::cascade::{Cascade, Pass};
use super::curve::{Curve, Legendre, Series};
use crate::solver::{Budget, Stopped};

/// The fastest decay times the first span. A power series then loses nothing to cancellation.
const FIRST_SPAN: f64 = 0.25;
/// The last terms of a watched curve may be this share of its least value in the span.
const TOLERANCE: f64 = 1e-10;
/// A curve that has fallen below this share of its peak is taken as zero.
const FADED: f64 = 1e-30;
/// Below this a number has too few digits to judge by.
const TINY: f64 = 1e-280;
/// As shares of the time so far: the shortest span for a rough curve, and for a choice that changes.
const SHORTEST: f64 = 1e-3;
const SHORTEST_AT_CHOICE: f64 = 1e-7;
/// After so many curves in all, no more spans are spent on finding where choices change. Bounds then widen a little.
const PATIENCE: usize = 30_000_000;

pub struct Course {
    cascade: Cascade,
    /// The last so many quantities are watched.
    watched: usize,
    first: Vec<Series>,
    first_end: f64,
    later: Vec<Span>,
    /// Of every quantity, at the end of the last span.
    values: Vec<f64>,
    /// Of each watched curve.
    peaks: Vec<f64>,
    next_hours: f64,
    /// Nothing moves after this time.
    settled: f64,
    work: usize,
}

struct Span {
    from: f64,
    to: f64,
    /// Each with the value below which it has faded.
    curves: Vec<(Legendre, f64)>,
}

impl Course {
    pub fn new(cascade: Cascade, watched: usize, budget: &Budget) -> Result<Self, Stopped> {
        let (slowest, fastest) = cascade.decays().fold((f64::MAX, 0.0), |(low, high), it| (it.min(low), it.max(high)));
        let (starts, mut first_end) = (cascade.starts(), (FIRST_SPAN / fastest).min(f64::MAX));
        let mut pass: Pass<Series> = cascade.pass(&starts, first_end);
        // The first span ends before any choice changes.
        while pass.regrets.iter().any(|(regret, value)| *regret > TOLERANCE * value) && first_end * fastest > 1e-15 {
            budget.check()?;
            first_end /= 8.0;
            pass = cascade.pass(&starts, first_end);
        }
        let values: Vec<f64> = pass.curves.iter().map(|curve| curve.at(1.0)).collect();
        // By then a life of as many phases as the cascade is deep, each of the slowest rate, has faded.
        let settled = if fastest > 0.0 { ((100.0 + 3.0 * cascade.depth() as f64) / slowest).min(1e300) } else { 0.0 };
        Ok(Self {
            first: pass.curves.split_off(values.len() - watched),
            peaks: values[values.len() - watched..].to_vec(),
            later: Vec::new(),
            next_hours: first_end / 2.0,
            work: 0,
            cascade,
            watched,
            first_end,
            values,
            settled,
        })
    }

    /// Each watched quantity. The result does not depend on what was read before.
    pub fn at(&mut self, time: f64, budget: &Budget) -> Result<Vec<f64>, Stopped> {
        let time = time.min(self.settled);
        if time <= self.first_end {
            return Ok(self.first.iter().map(|curve| curve.at(time / self.first_end).max(0.0)).collect());
        }
        while self.end() < time {
            self.extend(budget)?;
        }
        let span = &self.later[self.later.partition_point(|span| span.to < time)];
        let basis = Legendre::basis((time - span.from) / (span.to - span.from));
        let read =
            |(curve, faded): &(Legendre, f64)| Some(curve.read(&basis)).filter(|value| value > faded).unwrap_or(0.0);
        Ok(span.curves.iter().map(read).collect())
    }

    fn end(&self) -> f64 {
        self.later.last().map_or(self.first_end, |span| span.to)
    }

    fn extend(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let (from, first_watched) = (self.end(), self.values.len() - self.watched);
        let mut hours = self.next_hours;
        let (pass, margin) = loop {
            budget.check()?;
            let pass: Pass<Legendre> = self.cascade.pass(&self.values, hours);
            self.work += pass.curves.len();
            let (margin, least) = self.margin(&pass.curves[first_watched..], &self.values[first_watched..]);
            // A wrong choice counts for as long as it lasts.
            let is_misled = |&(regret, value): &(f64, f64)| regret * hours > TOLERANCE * from * value.max(least);
            if margin < 1.0 && hours > SHORTEST * from {
                hours *= (0.9 * margin.powf(1.0 / 13.0)).clamp(0.2, 0.8);
            } else if self.work < PATIENCE && hours > SHORTEST_AT_CHOICE * from && pass.regrets.iter().any(is_misled) {
                hours /= 4.0;
            } else {
                break (pass, margin);
            }
        };
        let to = from + hours;
        self.next_hours = to.min(hours * (0.9 * margin.powf(1.0 / 15.0)).clamp(1.0, 4.0));
        self.values = pass.curves.iter().map(Legendre::end).collect();
        let curves = pass.curves[first_watched..].iter().zip(&self.peaks).map(|(curve, peak)| (*curve, FADED * peak));
        self.later.push(Span { from, to, curves: curves.collect() });
        self.peaks.iter_mut().zip(&self.values[first_watched..]).for_each(|(peak, value)| *peak = peak.max(*value));
        Ok(())
    }

    /// How many times rougher the watched curves could be, and the least value that any is judged by.
    fn margin(&self, curves: &[Legendre], starts: &[f64]) -> (f64, f64) {
        let each = curves.iter().zip(starts).zip(&self.peaks).map(|((curve, start), peak)| {
            let size = start.min(curve.end()).max(FADED * peak).max(TINY);
            (TOLERANCE * size / curve.roughness(), size)
        });
        each.fold((f64::INFINITY, f64::INFINITY), |(margin, least), (own, size)| (margin.min(own), least.min(size)))
    }
}
