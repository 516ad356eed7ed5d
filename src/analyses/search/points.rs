//! Sets of partial designs as points, in whose coordinates less is better, and how two such sets combine.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::solver::{Budget, Probability, Stopped};

/// Points are sifted whenever this many have come together.
const BATCH: usize = 200_000;

/// How the coordinates of two parts make that of both.
#[derive(Clone, Copy, PartialEq)]
pub enum Join {
    Sum,
    Greatest,
    /// They are cumulative hazards times this sign, and both parts must fail.
    BothFail(f64),
}

impl Join {
    #[inline]
    pub fn of(self, one: f64, other: f64) -> f64 {
        match self {
            Self::Sum => one + other,
            Self::Greatest => one.max(other),
            Self::BothFail(sign) => {
                let [one, other] = [one, other].map(|hazard| Probability::from_hazard(sign * hazard));
                sign * one.and(other).cumulative_hazard()
            }
        }
    }
}

/// Which points are kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    /// It is refused past so many.
    All(usize),
    /// Those that no other is at least as low as in every coordinate. Past so many, neighbours are merged into the
    /// lowest corner of their box, which bounds them all.
    Best(usize),
}

#[derive(Clone)]
enum Source {
    /// Choices, each with its number of values. An origin counts through them, the first fastest.
    Choices(Vec<(usize, usize)>),
    Pair(Arc<Points>, Arc<Points>),
}

#[derive(Clone)]
pub struct Points {
    width: usize,
    values: Vec<f64>,
    origins: Vec<[u32; 2]>,
    source: Source,
    /// Some points are only bounds on the designs that they stand for.
    pub is_coarse: bool,
}

/// Sets `choices` to the combination with this number.
pub fn set_picks(choices: &[(usize, usize)], mut combination: usize, picks: &mut [u32]) {
    for &(choice, count) in choices {
        picks[choice] = (combination % count) as u32;
        combination /= count;
    }
}

impl Points {
    pub fn of_choices(choices: Vec<(usize, usize)>, width: usize) -> Self {
        Self { width, values: Vec::new(), origins: Vec::new(), source: Source::Choices(choices), is_coarse: false }
    }

    /// The one point of a part with nothing in it.
    pub fn nothing(width: usize) -> Self {
        let mut points = Self::of_choices(Vec::new(), width);
        points.push(0, &vec![0.0; width]);
        points
    }

    pub fn push(&mut self, combination: usize, point: &[f64]) {
        self.values.extend_from_slice(point);
        self.origins.push([combination as u32, 0]);
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn get(&self, index: usize) -> &[f64] {
        &self.values[index * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The least of each coordinate.
    pub fn ideal(&self) -> Vec<f64> {
        (0..self.width).map(|at| self.iter().map(|point| point[at]).fold(f64::INFINITY, f64::min)).collect()
    }

    /// Writes the choices of a point into `picks`.
    pub fn pick(&self, index: usize, picks: &mut [u32]) {
        let [first, second] = self.origins[index].map(|origin| origin as usize);
        match &self.source {
            Source::Choices(choices) => set_picks(choices, first, picks),
            Source::Pair(one, other) => {
                one.pick(first, picks);
                other.pick(second, picks);
            }
        }
    }

    /// Every pair whose coordinates stay within `ceilings`, as far as `keep` says.
    pub fn combine(
        one: &Arc<Self>,
        other: &Arc<Self>,
        joins: &[Join],
        ceilings: &[f64],
        keep: Keep,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (source, is_coarse) = (Source::Pair(one.clone(), other.clone()), one.is_coarse || other.is_coarse);
        let mut all = Self { source, is_coarse, ..Self::of_choices(Vec::new(), one.width) };
        // Whole numbers of a resource come again and again, and then only the lowest last coordinate matters.
        let (mut alike, mut point, mut next_sifting) = (FxHashMap::default(), vec![0.0; one.width], BATCH);
        let last = one.width.checked_sub(1).filter(|_| matches!(keep, Keep::Best(_)));
        for (first, left) in one.iter().enumerate() {
            budget.check()?;
            'pairs: for (second, right) in other.iter().enumerate() {
                for at in 0..point.len() {
                    point[at] = joins[at].of(left[at], right[at]);
                    if point[at] > ceilings[at] {
                        continue 'pairs;
                    }
                }
                let origin = [first as u32, second as u32];
                if let Some(last) = last {
                    let mix = |hash: u64, value: &f64| {
                        (hash.rotate_left(23) ^ value.to_bits().rotate_left(20)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    };
                    match alike.entry(point[..last].iter().fold(0, mix)) {
                        Entry::Vacant(free) => _ = free.insert(all.len()),
                        Entry::Occupied(known) if all.get(*known.get())[..last] == point[..last] => {
                            let kept = &mut all.values[known.get() * point.len() + last];
                            if point[last] < *kept {
                                (*kept, all.origins[*known.get()]) = (point[last], origin);
                            }
                            continue;
                        }
                        Entry::Occupied(_) => {}
                    }
                }
                all.values.extend_from_slice(&point);
                all.origins.push(origin);
            }
            match keep {
                Keep::All(most) if all.len() > most => return Err(Stopped::Memory),
                Keep::Best(_) if all.len() > next_sifting => {
                    all.sift(keep, budget)?;
                    alike.clear();
                    next_sifting = all.len() + BATCH;
                }
                Keep::All(_) | Keep::Best(_) => {}
            }
        }
        all.sift(keep, budget)?;
        Ok(all)
    }

    pub fn sift(&mut self, keep: Keep, budget: &Budget) -> Result<(), Stopped> {
        let Keep::Best(most) = keep else { return Ok(()) };
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by(|&one, &other| self.get(one).partial_cmp(self.get(other)).unwrap_or(std::cmp::Ordering::Equal));
        let best = if self.width <= 3 { self.best_of_few(&order) } else { self.best_of_many(&order, budget)? };
        let (together, mut values) = (best.len().div_ceil(most).max(1), Vec::new());
        for run in best.chunks(together) {
            values.extend(
                (0..self.width).map(|at| run.iter().map(|&index| self.get(index)[at]).fold(f64::INFINITY, f64::min)),
            );
        }
        self.origins = best.chunks(together).map(|run| self.origins[run[0]]).collect();
        self.values = values;
        self.is_coarse |= together > 1;
        Ok(())
    }

    /// The points come by their first coordinate, so it is enough to keep the staircase of the other two.
    fn best_of_few(&self, order: &[usize]) -> Vec<usize> {
        let mut staircase: BTreeMap<i64, f64> = BTreeMap::new();
        let is_best = |index: &usize| {
            let [across, up] = [1, 2].map(|at| self.get(*index).get(at).map_or(0.0, |value| value + 0.0));
            // These integers are in the order of the numbers.
            let across = across.to_bits() as i64 ^ ((across.to_bits() as i64 >> 63) as u64 >> 1) as i64;
            if staircase.range(..=across).next_back().is_some_and(|(_, &step)| step <= up) {
                return false;
            }
            while let Some((&beaten, _)) = staircase.range(across..).next().filter(|(_, step)| **step >= up) {
                staircase.remove(&beaten);
            }
            staircase.insert(across, up);
            true
        };
        order.iter().copied().filter(is_best).collect()
    }

    fn best_of_many(&self, order: &[usize], budget: &Budget) -> Result<Vec<usize>, Stopped> {
        let (mut best, mut values) = (Vec::new(), Vec::<f64>::new());
        for &index in order {
            let rest = &self.get(index)[1..];
            // What beats a point is most often near it.
            if !values.rchunks(rest.len()).any(|other| other.iter().zip(rest).all(|(other, own)| other <= own)) {
                budget.check()?;
                values.extend_from_slice(rest);
                best.push(index);
            }
        }
        Ok(best)
    }
}
