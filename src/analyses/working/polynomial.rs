//! Polynomials with whole coefficients in indicator variables.

use rustc_hash::FxHashMap;

use crate::analyses::diagram::structure::{Kind, Structure, combinations};
use crate::solver::Budget;
use crate::solver::boolean::Var;
use crate::system::{Error, Snapshot, too_long};

/// Twelve events in series expand to one term fewer.
const MOST_TERMS: usize = 4096;
/// With powers kept, the expansion is only there to be read.
const MOST_TERMS_WITH_POWERS: usize = 64;
const MOST_DEGREE_WITH_POWERS: usize = 32;
/// The products of two terms that one expansion may form.
const MOST_PRODUCTS: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub coefficient: i64,
    /// Sorted; a power is a repetition.
    pub events: Vec<Var>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial {
    /// By degree, then by the events' order.
    pub terms: Vec<Term>,
}

impl Polynomial {
    fn constant(value: bool) -> Self {
        Self { terms: value.then_some(Term { coefficient: 1, events: Vec::new() }).into_iter().collect() }
    }

    pub(super) fn event(var: Var) -> Self {
        Self { terms: vec![Term { coefficient: 1, events: vec![var] }] }
    }

    /// Each term's expectation, which is its coefficient times the probability that all its events are failed.
    pub(super) fn expectations(&self, snapshot: &Snapshot) -> Vec<f64> {
        let all_failed = |term: &Term| term.events.iter().map(|&var| (var, true)).collect::<Vec<_>>();
        self.terms.iter().map(|term| term.coefficient as f64 * snapshot.probability_of(&all_failed(term))).collect()
    }
}

/// Multiplies out gates, and gives up once that is too long.
pub(super) struct Algebra<'a> {
    keeps_powers: bool,
    products: usize,
    budget: &'a Budget,
}

impl<'a> Algebra<'a> {
    /// With Y² = Y.
    pub fn idempotent(budget: &'a Budget) -> Self {
        Self { keeps_powers: false, products: 0, budget }
    }

    pub fn keeping_powers(budget: &'a Budget) -> Self {
        Self { keeps_powers: true, products: 0, budget }
    }

    /// The polynomial of each node, with one event perhaps held failed or working.
    pub fn expand(&mut self, structure: &Structure, held: Option<(Var, bool)>) -> Result<Vec<Polynomial>, Error> {
        let mut done: Vec<Polynomial> = Vec::new();
        for node in &structure.nodes {
            let inputs: Vec<Polynomial> = node.inputs.iter().map(|&input| done[input].clone()).collect();
            done.push(match node.kind {
                Kind::Event(var) => match held {
                    Some((held, failed)) if held == var => Polynomial::constant(failed),
                    _ => Polynomial::event(var),
                },
                Kind::Constant(value) => Polynomial::constant(value),
                Kind::Not => self.not(&inputs[0])?,
                Kind::And => self.and(&inputs)?,
                Kind::Or => self.or(&inputs)?,
                Kind::Xor => self.fold(&inputs, false, [1, -2])?,
                Kind::AtLeast(least) => self.at_least(least, &inputs)?,
                Kind::Network(_) => unreachable!("on the board, a network is written as its paths"),
                Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) => {
                    unreachable!("a top that goes by order has no working")
                }
            });
        }
        Ok(done)
    }

    pub fn and(&mut self, inputs: &[Polynomial]) -> Result<Polynomial, Error> {
        self.fold(inputs, true, [0, 1])
    }

    pub fn or(&mut self, inputs: &[Polynomial]) -> Result<Polynomial, Error> {
        self.fold(inputs, false, [1, -1])
    }

    fn not(&mut self, input: &Polynomial) -> Result<Polynomial, Error> {
        let one = Polynomial::constant(true);
        self.sum_of_products(&[(1, &one, &one), (-1, input, &one)])
    }

    /// Joins a and b as `alone` (a + b) + `both` ab.
    fn fold(&mut self, inputs: &[Polynomial], start: bool, [alone, both]: [i64; 2]) -> Result<Polynomial, Error> {
        let one = Polynomial::constant(true);
        inputs.iter().try_fold(Polynomial::constant(start), |all, input| {
            self.sum_of_products(&[(alone, &all, &one), (alone, input, &one), (both, &all, input)])
        })
    }

    fn at_least(&mut self, least: usize, inputs: &[Polynomial]) -> Result<Polynomial, Error> {
        if self.keeps_powers {
            // The powers must be those of the algebraic form, which lists the choices.
            let choices = combinations(inputs, least, MOST_TERMS_WITH_POWERS).ok_or_else(|| self.too_many_terms())?;
            let choices = choices.iter().map(|choice| self.and(choice)).collect::<Result<Vec<_>, _>>()?;
            return self.or(&choices);
        }
        let one = Polynomial::constant(true);
        let mut reached: Vec<Polynomial> = (0..=least).map(|count| Polynomial::constant(count == 0)).collect();
        for (index, input) in inputs.iter().enumerate() {
            let fewest_that_matter = least.saturating_sub(inputs.len() - 1 - index).max(1);
            for count in (fewest_that_matter..=least).rev() {
                let (same, fewer) = (&reached[count], &reached[count - 1]);
                reached[count] = self.sum_of_products(&[(1, same, &one), (1, fewer, input), (-1, same, input)])?;
            }
        }
        Ok(reached.swap_remove(least))
    }

    fn sum_of_products(&mut self, parts: &[(i64, &Polynomial, &Polynomial)]) -> Result<Polynomial, Error> {
        let mut sum: FxHashMap<Vec<Var>, i64> = FxHashMap::default();
        for &(factor, left, right) in parts.iter().filter(|part| part.0 != 0) {
            self.products += left.terms.len() * right.terms.len();
            if self.products > MOST_PRODUCTS {
                return Err(too_long(MOST_PRODUCTS, "products to multiply out"));
            }
            for first in &left.terms {
                self.budget.check()?;
                for second in &right.terms {
                    let mut events = [&first.events[..], &second.events].concat();
                    events.sort_unstable();
                    if !self.keeps_powers {
                        events.dedup();
                    } else if events.len() > MOST_DEGREE_WITH_POWERS {
                        return Err(self.too_many_terms());
                    }
                    let total = sum.entry(events).or_default();
                    let wide = i128::from(factor) * i128::from(first.coefficient);
                    let wide = wide.saturating_mul(second.coefficient.into()).saturating_add((*total).into());
                    *total = wide.try_into().map_err(|_| self.too_many_terms())?;
                }
            }
        }
        sum.retain(|_, coefficient| *coefficient != 0);
        if sum.len() > self.most_terms() {
            return Err(self.too_many_terms());
        }
        let mut terms: Vec<Term> = sum.into_iter().map(|(events, coefficient)| Term { coefficient, events }).collect();
        terms.sort_unstable_by(|left, right| {
            (left.events.len(), &left.events).cmp(&(right.events.len(), &right.events))
        });
        Ok(Polynomial { terms })
    }

    fn most_terms(&self) -> usize {
        if self.keeps_powers { MOST_TERMS_WITH_POWERS } else { MOST_TERMS }
    }

    fn too_many_terms(&self) -> Error {
        too_long(self.most_terms(), "terms")
    }
}
