//! The life of a top that is read at both ends of its dynamic modules.

use super::Survival;
use crate::solver::{Budget, Estimate, Interval};
use crate::system::ordered::Ends;
use crate::system::plant::{Found, Method, spanning, spanning_hours};
use crate::system::{Error, System, Top};

pub struct ModuleEnds {
    pub ends: Ends,
    /// With the formula that the ends have for it.
    pub top: Top,
}

impl ModuleEnds {
    pub fn unreliability(&self, times: &[f64], budget: &Budget) -> Result<Found<Vec<Estimate>>, Error> {
        let (least, most) = self.read(budget, |life| Ok(life.unreliability_within(times, budget)?.figures))?;
        let figures = least.into_iter().zip(most).map(|(least, most)| spanning(least, most)).collect();
        Ok(Found { figures, method: self.ends.method })
    }

    /// `top` is as the `system` has it.
    pub fn mean(&self, system: &System, top: &Top, budget: &Budget) -> Result<Found<Interval>, Error> {
        let is_open = self.ends.method == Method::OpenOrder;
        let figures = match is_open.then(|| Ends::mean_life(system, top.formula, budget)).transpose()?.flatten() {
            Some(Interval { low, high }) => spanning_hours(low, high),
            None => self.hours(budget, |life| Ok(life.mean_within(budget)?.figures))?,
        };
        Ok(Found { figures, method: self.ends.method })
    }

    /// A time that gets shorter as failure gets likelier.
    pub fn hours(
        &self,
        budget: &Budget,
        read: impl Fn(&Survival) -> Result<Interval, Error>,
    ) -> Result<Interval, Error> {
        let (longest, shortest) = self.read(budget, read)?;
        Ok(spanning_hours(shortest.low, longest.high))
    }

    /// The life, if both ends are one.
    pub fn only(&self, budget: &Budget) -> Result<Survival<'_>, Error> {
        match self.ends.most {
            None => Survival::new(&self.ends.least, &self.top, budget),
            Some(_) => {
                Err(Error::NotApplicable("it needs one curve, and there are only the least and the greatest".into()))
            }
        }
    }

    /// Where failure is least likely, and where it is most.
    fn read<T: Clone>(&self, budget: &Budget, read: impl Fn(&Survival) -> Result<T, Error>) -> Result<(T, T), Error> {
        let at = |system| read(&Survival::new(system, &self.top, budget)?);
        let least = at(&self.ends.least)?;
        Ok((least.clone(), self.ends.most.as_ref().map_or(Ok(least), at)?))
    }
}
