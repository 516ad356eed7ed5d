//! What the analyses that draw at random share.

use super::{Context, Gap, Planning, Priority, Question, Step};
use crate::model::{Law, Name};
use crate::system::{Error, Remedy, System, Top};

/// The results for several tops, all from the same draws.
pub struct Drawn<T> {
    pub results: Vec<T>,
    without_data: Vec<(Name, Error)>,
}

impl<T> Drawn<T> {
    /// A top without data, or of a kind that cannot be drawn, must not take the others' results with it. If none has any, `draw` says why.
    pub fn of(
        context: &Context,
        tops: &[Name],
        takes_frequencies: bool,
        draw: impl FnOnce(&System, &[Top]) -> Result<Vec<T>, Error>,
    ) -> Result<Self, Error> {
        let (system, mut tops) = context.tops(tops)?;
        let lack = |top: &Top| {
            let unknown = system
                .leaves(&top.logic)
                .into_iter()
                .filter(|&item| matches!(system.own_law(item), Some(Law::Unknown)));
            let unknown: Vec<Name> = unknown.map(|item| system.model().entry(item).name.clone()).collect();
            let no_data = (!unknown.is_empty()).then_some(Error::NoData(unknown));
            Some((top.name.clone(), top.lack_of_state(&system).filter(|_| !takes_frequencies).or(no_data)?))
        };
        let mut without_data: Vec<_> = tops.iter().filter_map(lack).collect();
        if without_data.len() < tops.len() {
            tops.retain(|top| lack(top).is_none());
        } else {
            without_data.clear();
        }
        Ok(Self { results: draw(&system, &tops)?, without_data })
    }

    /// `what` is such as "the simulation".
    pub fn gaps(&self, what: &str) -> impl Iterator<Item = Gap> {
        self.without_data.iter().map(move |(top, lack)| Gap::new(format!("{what} of {top}"), lack))
    }
}

/// The one step of a report that was asked for so many `draws`.
pub fn plan<Q: Question>(
    planning: &Planning,
    draws: Option<u64>,
    question: impl FnOnce(u64) -> Q,
) -> Result<Vec<Step>, Error> {
    let Some(draws) = draws else { return Ok(Vec::new()) };
    if planning.tops.is_empty() {
        return Err(Error::BadRequest(Remedy::NameATop.because("simulation and sampling need a top")));
    }
    Ok(vec![Step::ask(question(draws), Priority::Requested)])
}
