//! A curve over one span of time, as a polynomial in the share of the span that has passed.

/// The coefficients of a curve.
const TERMS: usize = 16;

pub trait Curve: Copy {
    const ZERO: Self;
    /// The shares of the span at which two curves are compared.
    const SAMPLES: &[f64];

    fn add(&mut self, other: &Self, factor: f64);

    /// The solution of x′ = `self` − `decay` · x from `start`, where time runs from 0 to 1.
    fn solved(&self, start: f64, decay: f64) -> Self;

    fn at(&self, share: f64) -> f64;

    /// It may leave a curve as it is, if the span is then made short enough for that not to matter.
    fn raise(&mut self, by: f64);
}

/// A power series, for the span that starts at time zero. It counts its terms from the first that is not zero, so
/// that a probability keeps its digits however many failures it takes.
#[derive(Clone, Copy)]
pub struct Series {
    first_power: usize,
    terms: [f64; TERMS],
}

impl Curve for Series {
    const ZERO: Self = Self { first_power: i32::MAX as usize / 2, terms: [0.0; TERMS] };
    const SAMPLES: &[f64] = &[1.0, 0.5, 0.1, 1e-2, 1e-4, 1e-8];

    fn add(&mut self, other: &Self, factor: f64) {
        if other.first_power < self.first_power {
            let shift = (self.first_power - other.first_power).min(TERMS);
            self.terms.copy_within(..TERMS - shift, shift);
            self.terms[..shift].fill(0.0);
            self.first_power = other.first_power;
        }
        let own = self.terms.iter_mut().skip(other.first_power - self.first_power);
        own.zip(other.terms).for_each(|(own, term)| *own += factor * term);
    }

    fn solved(&self, start: f64, decay: f64) -> Self {
        let first_power = if start == 0.0 { self.first_power + 1 } else { 0 };
        let inflow = |power: usize| power.checked_sub(self.first_power).and_then(|at| self.terms.get(at).copied());
        let (mut terms, mut last) = ([0.0; TERMS], 0.0);
        for (term, power) in terms.iter_mut().zip(first_power..) {
            last = if power == 0 { start } else { (inflow(power - 1).unwrap_or(0.0) - decay * last) / power as f64 };
            *term = last;
        }
        Self { first_power, terms }
    }

    fn at(&self, share: f64) -> f64 {
        self.terms.iter().rev().fold(0.0, |sum, term| sum * share + term) * share.powi(self.first_power as i32)
    }

    fn raise(&mut self, _: f64) {}
}

/// A sum of Legendre polynomials, for any later span.
#[derive(Clone, Copy)]
pub struct Legendre([f64; TERMS]);

impl Legendre {
    /// An estimate of the error: the size of the last terms.
    pub fn roughness(&self) -> f64 {
        self.0[TERMS - 1].abs() + self.0[TERMS - 2].abs()
    }

    pub fn end(&self) -> f64 {
        self.0.iter().rev().sum()
    }

    /// The value of each polynomial, by Bonnet's recurrence, so that many curves can be read at one time.
    pub fn basis(share: f64) -> [f64; TERMS] {
        let (x, mut values) = (2.0 * share - 1.0, [1.0; TERMS]);
        values[1] = x;
        for degree in 2..TERMS {
            let n = degree as f64;
            values[degree] = ((2.0 * n - 1.0) * x * values[degree - 1] - (n - 1.0) * values[degree - 2]) / n;
        }
        values
    }

    pub fn read(&self, basis: &[f64; TERMS]) -> f64 {
        self.0.iter().zip(basis).map(|(term, value)| term * value).sum()
    }
}

impl Curve for Legendre {
    const ZERO: Self = Self([0.0; TERMS]);
    const SAMPLES: &[f64] = &[0.5, 0.0, 0.15, 0.85, 1.0];

    fn add(&mut self, other: &Self, factor: f64) {
        self.0.iter_mut().zip(other.0).for_each(|(own, term)| *own += factor * term);
    }

    /// The discontinuous Galerkin method, which is stable however fast the decay. In this basis the integral of a curve
    /// g has the terms `below(k)` g[k − 1] + `own(k)` g[k] − `above(k)` g[k + 1], so the equations are tridiagonal.
    fn solved(&self, start: f64, decay: f64) -> Self {
        const LAST: usize = TERMS - 1;
        let below = |k: usize| if k == 0 { 0.0 } else { 0.5 / (2 * k - 1) as f64 };
        let own = |k: usize| if k == 0 || k == LAST { 0.5 / (2 * k + 1) as f64 } else { 0.0 };
        let above = |k: usize| if k == LAST { 0.0 } else { 0.5 / (2 * k + 3) as f64 };
        // From the last equation up, each term is found as `known` less `slope` times the one before it.
        let (mut known, mut slope) = ([0.0; TERMS + 1], [0.0; TERMS + 1]);
        for k in (0..TERMS).rev() {
            let inflow =
                below(k) * self.0[k.saturating_sub(1)] + own(k) * self.0[k] - above(k) * self.0[(k + 1).min(LAST)];
            let scale = (1.0 + decay * (own(k) + above(k) * slope[k + 1])).recip();
            known[k] = (inflow + if k == 0 { start } else { 0.0 } + decay * above(k) * known[k + 1]) * scale;
            slope[k] = decay * below(k) * scale;
        }
        let mut last = 0.0;
        Self(std::array::from_fn(|k| {
            last = known[k] - slope[k] * last;
            last
        }))
    }

    fn at(&self, share: f64) -> f64 {
        self.read(&Self::basis(share))
    }

    fn raise(&mut self, by: f64) {
        self.0[0] += by;
    }
}
