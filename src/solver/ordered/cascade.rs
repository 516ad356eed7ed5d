//! Quantities that change with time, each of which depends only on itself and on those before it.

use super::curve::Curve;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// Its slope is the weighted sum of its inputs, less `decay` times itself.
    Stock {
        start: f64,
        decay: f64,
    },
    /// The weighted sum of its inputs.
    Sum,
    Greatest,
    Least,
}

#[derive(Default)]
pub struct Cascade {
    pub rules: Vec<Rule>,
    /// The inputs of all quantities with their weights, and where those of each end.
    inputs: Vec<(u32, f64)>,
    ends: Vec<usize>,
}

/// Every quantity over one span of time.
pub struct Pass<C> {
    pub curves: Vec<C>,
    /// For each choice whose best input changed on the way: by how much the chosen one fell short, and its value there.
    pub regrets: Vec<(f64, f64)>,
}

impl Cascade {
    pub fn push(&mut self, rule: Rule, inputs: impl IntoIterator<Item = (u32, f64)>) -> u32 {
        self.inputs.extend(inputs);
        self.ends.push(self.inputs.len());
        self.rules.push(rule);
        self.rules.len() as u32 - 1
    }

    pub fn starts(&self) -> Vec<f64> {
        self.rules.iter().map(|rule| if let Rule::Stock { start, .. } = rule { *start } else { 0.0 }).collect()
    }

    /// Those above zero.
    pub fn decays(&self) -> impl Iterator<Item = f64> {
        self.rules
            .iter()
            .filter_map(|rule| if let Rule::Stock { decay, .. } = rule { Some(*decay) } else { None })
            .filter(|decay| *decay > 0.0)
    }

    /// The most quantities that stand in a row.
    pub fn depth(&self) -> usize {
        let mut depths: Vec<usize> = Vec::with_capacity(self.rules.len());
        for index in 0..self.rules.len() {
            depths.push(1 + self.inputs_of(index).iter().map(|&(input, _)| depths[input as usize]).max().unwrap_or(0));
        }
        depths.into_iter().max().unwrap_or(0)
    }

    /// Over so many hours, from these values of the stocks.
    pub fn pass<C: Curve>(&self, starts: &[f64], hours: f64) -> Pass<C> {
        let mut pass = Pass { curves: Vec::with_capacity(self.rules.len()), regrets: Vec::new() };
        for (index, rule) in self.rules.iter().enumerate() {
            let inputs = self.inputs_of(index);
            let sum = |factor: f64| {
                let mut sum = C::ZERO;
                inputs.iter().for_each(|&(input, weight)| sum.add(&pass.curves[input as usize], weight * factor));
                sum
            };
            let curve = match *rule {
                Rule::Stock { decay, .. } => sum(hours).solved(starts[index], decay * hours),
                Rule::Sum => sum(1.0),
                Rule::Greatest => pass.best(inputs, 1.0),
                Rule::Least => pass.best(inputs, -1.0),
            };
            pass.curves.push(curve);
        }
        pass
    }

    fn inputs_of(&self, index: usize) -> &[(u32, f64)] {
        &self.inputs[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }
}

impl<C: Curve> Pass<C> {
    /// The input that is greatest times `sign`. Where another overtakes it, it is moved out by as much, and so stays a bound.
    fn best(&mut self, inputs: &[(u32, f64)], sign: f64) -> C {
        let curves = || inputs.iter().map(|&(input, _)| &self.curves[input as usize]);
        let value = |curve: &C| sign * curve.at(C::SAMPLES[0]);
        let mut best = curves().max_by(|one, other| value(one).total_cmp(&value(other))).copied().unwrap_or(C::ZERO);
        let regret = |&share: &f64| {
            let own = best.at(share);
            (curves().map(|other| sign * (other.at(share) - own)).fold(0.0, f64::max), own)
        };
        let regrets: Vec<(f64, f64)> = C::SAMPLES[1..].iter().map(regret).filter(|(regret, _)| *regret > 0.0).collect();
        best.raise(sign * regrets.iter().map(|(regret, _)| *regret).fold(0.0, f64::max));
        self.regrets.extend(regrets);
        best
    }
}
