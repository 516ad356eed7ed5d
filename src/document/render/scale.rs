//! Where a value falls on an axis, and which values the axis names.

use crate::document::{Chart, NumberFormat};
use crate::solver::Probability;

#[derive(Clone, Copy, Debug)]
pub struct Scale {
    logarithmic: bool,
    /// The ends; on a logarithmic axis, their exponents.
    low: f64,
    high: f64,
}

/// The x and y scales; None when no point can be drawn.
pub fn scales(chart: &Chart) -> Option<(Scale, Scale)> {
    let points = || chart.series.iter().flat_map(|series| &series.points);
    let x = Scale::over(points().map(|point| point.0), chart.x.logarithmic)?.opened();
    let data = Scale::over(points().map(|point| point.1), chart.y.logarithmic)?;
    // A level is brought into view unless that would flatten the curves.
    let reach = if data.logarithmic { 1.0 } else { (data.high - data.low).max(data.high.abs() * 1e-3) * 2.0 };
    let near = |level: &f64| (data.low - reach..=data.high + reach).contains(&data.transform(*level));
    let levels = chart.levels.iter().map(|level| level.1).filter(near);
    let y = Scale::over(points().map(|point| point.1).chain(levels), chart.y.logarithmic)?;
    Some((x, y.opened().rounded()))
}

/// A point's coordinate, which may be a probability that must not be shown as 1.
pub fn reading(value: f64, format: NumberFormat) -> String {
    if (0.99..1.0).contains(&value) { format.probability(Probability::new(value)) } else { format.number(value) }
}

impl Scale {
    fn over(values: impl Iterator<Item = f64>, logarithmic: bool) -> Option<Self> {
        let empty = Self { logarithmic, low: f64::INFINITY, high: f64::NEG_INFINITY };
        let placed = values.map(|value| empty.transform(value)).filter(|value| value.abs() < 1e300);
        let scale = placed.fold(empty, |scale, at| Self { low: scale.low.min(at), high: scale.high.max(at), ..scale });
        (scale.low <= scale.high).then_some(scale)
    }

    /// Gives a flat curve some room.
    fn opened(self) -> Self {
        let size = self.low.abs().max(self.high.abs());
        match self.high - self.low > (size * 1e-12).max(1e-300) {
            true => self,
            false if self.logarithmic => Self { low: self.low - 0.5, high: self.high + 0.5, ..self },
            false if size < 1e-290 => Self { high: 1.0, ..self },
            false => Self { low: self.low - size / 10.0, high: self.high + size / 10.0, ..self },
        }
    }

    fn rounded(self) -> Self {
        if self.logarithmic && self.high - self.low < 1.0 {
            return self;
        }
        let step = if self.logarithmic { 1.0 } else { round_step((self.high - self.low) / 8.0) };
        Self { low: (self.low / step + 1e-9).floor() * step, high: (self.high / step - 1e-9).ceil() * step, ..self }
    }

    fn transform(self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    /// From 0 to 1; None for a value that is not on the axis.
    pub fn place(self, value: f64) -> Option<f64> {
        let place = (self.transform(value) - self.low) / (self.high - self.low);
        (-1e-6..=1.0 + 1e-6).contains(&place).then(|| place.clamp(0.0, 1.0))
    }

    /// About `most` round values, or fewer: the place and the label of each.
    pub fn ticks(self, most: usize) -> Vec<(f64, String)> {
        let intervals = most.clamp(3, 12) as f64 - 1.0;
        let multiples = |low: f64, high: f64, step: f64| {
            let first = (low / step - 1e-6).ceil();
            (0..40).map(move |index| (first + f64::from(index)) * step).take_while(move |at| *at <= high + step * 1e-6)
        };
        let span = self.high - self.low;
        let (values, tolerance): (Vec<f64>, f64) = if self.logarithmic && span >= 1.0 {
            let decades = multiples(self.low.floor(), self.high, (span / intervals).ceil());
            let within: &[f64] = if span * 3.0 <= intervals { &[1.0, 2.0, 5.0] } else { &[1.0] };
            (decades.flat_map(|decade| within.iter().map(move |by| by * 10f64.powf(decade))).collect(), f64::INFINITY)
        } else {
            let [low, high] = [self.low, self.high].map(|end| if self.logarithmic { 10f64.powf(end) } else { end });
            let mut step = round_step((high - low) / intervals);
            if multiples(low, high, step).count() < 2 {
                step = round_step(step / 2.6);
            }
            (multiples(low, high, step).collect(), step / 100.0)
        };
        let label = |value: f64| {
            let mut texts = (1..=17).map(|digits| NumberFormat { digits }.number(value));
            texts.find(|text| text.parse().is_ok_and(|shown: f64| (shown - value).abs() <= tolerance))
        };
        values.into_iter().filter_map(|value| Some((self.place(value)?, label(value)?))).collect()
    }
}

/// The least of 1, 2 or 5 times a power of ten that is not below `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|by| by * power).find(|step| *step >= least * (1.0 - 1e-9)).unwrap_or(10.0 * power)
}
