//! The numbers that the workbench offers to change. A datum moves with its copies, unless the single unit is chosen.

use super::what_if::MISSION_TIME;
use crate::model::{Copies, Designs, Input, Item, Model, Name, Quantity};

/// Stands before a single unit's datum in a list. It ends in a colon as `all:` does, so that a search for the
/// bare name ranks the two alike and keeps `all:` first.
const ONLY: &str = "only:";

/// A line in the list of numbers.
pub struct Offer {
    /// [`chosen`] gives the number's name from it.
    pub label: String,
    /// The component or parameter that it belongs to.
    pub owner: Name,
    pub value: Quantity,
    /// What moves, where there is a choice.
    pub scope: Option<&'static str>,
}

/// Every number that a what-if can change in `model`, which is one of `designs`.
pub fn offers(designs: &Designs, model: &Model) -> Vec<Offer> {
    let mut offers = Vec::new();
    for Input { name, value, datum } in model.inputs() {
        let owner = datum.as_ref().map_or_else(|| name.as_str().into(), |datum| datum.component.clone());
        let offer = |label, value, scope| Offer { label, owner: Name::clone(&owner), value, scope };
        let Some(datum) = datum.filter(|datum| designs.tell_unit_from_line(datum)) else {
            offers.push(offer(name, value, None));
            continue;
        };
        let line = model.input_of(datum.with(Copies::Follow));
        offers.extend(line.map(|line| offer(line.name, line.value, Some("as if its line were edited"))));
        if !model.names.get(&owner).is_some_and(|&item| model.is_template(item)) {
            offers.push(offer(format!("{ONLY}{name}"), value, Some("without its copies")));
        }
    }
    let mission = value(model, MISSION_TIME).filter(|_| model.mission_time.is_some());
    offers.extend(mission.map(|value| Offer {
        label: MISSION_TIME.into(),
        owner: MISSION_TIME.into(),
        value,
        scope: None,
    }));
    offers
}

/// The name of the number that a line of the list stands for.
pub fn chosen(model: &Model, label: &str) -> String {
    label.strip_prefix(ONLY).filter(|_| model.input(label).is_none()).unwrap_or(label).into()
}

/// The first number of a parameter or component, or of any. A copy's is that of the line which it is written on.
pub fn main(designs: &Designs, model: &Model, owner: Option<&str>) -> Option<String> {
    let is_owned = |input: &Input| {
        owner.is_none_or(|owner| owner == input.datum.as_ref().map_or(&*input.name, |datum| &*datum.component))
    };
    let input = model.inputs().into_iter().find(is_owned)?;
    let line =
        input.datum.as_ref().and_then(|datum| model.line_of(datum)).filter(|line| designs.tell_unit_from_line(line));
    Some(line.and_then(|line| model.input_of(line)).unwrap_or(input).name)
}

pub fn value(model: &Model, name: &str) -> Option<Quantity> {
    let mission =
        model.mission_time.filter(|_| name == MISSION_TIME).map(|time| Quantity { value: time.0, time_power: 1 });
    mission.or_else(|| Some(model.input(name)?.value))
}

/// Whether `number` is this parameter, or moves this component.
pub fn moves(model: &Model, number: &str, name: &str) -> bool {
    match (model.input(number).and_then(|input| input.datum), model.names.get(name)) {
        (Some(datum), Some(Item::Component(position))) => model.moved_by(&datum).contains(position),
        _ => number == name,
    }
}
