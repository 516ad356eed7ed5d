//! Equally likely demands, ready to be held against many levels of output.

/// An output that misses a demand by less than this share meets it, as three thirds make a whole.
const ROUNDING: f64 = 1e-12;

pub struct Demand {
    /// Ascending.
    loads: Vec<f64>,
    /// For each load, and then for none, the sum of it and all that follow.
    from_here: Vec<f64>,
}

impl Demand {
    pub fn new(loads: &[f64]) -> Self {
        let mut loads = loads.to_vec();
        loads.sort_by(f64::total_cmp);
        let mut from_here = vec![0.0; loads.len() + 1];
        for (index, load) in loads.iter().enumerate().rev() {
            from_here[index] = from_here[index + 1] + load;
        }
        Self { loads, from_here }
    }

    fn met(&self, output: f64) -> usize {
        self.loads.partition_point(|&load| load <= output * (1.0 + ROUNDING))
    }

    /// The probability that the demand is above this output.
    pub fn share_above(&self, output: f64) -> f64 {
        (self.loads.len() - self.met(output)) as f64 / self.loads.len() as f64
    }

    /// What is missing on average at this output.
    pub fn shortfall(&self, output: f64) -> f64 {
        match self.met(output) {
            all if all == self.loads.len() => 0.0,
            met => self.from_here[met] / self.loads.len() as f64 - output * self.share_above(output),
        }
    }
}
