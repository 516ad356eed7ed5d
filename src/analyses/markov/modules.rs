//! The dynamic modules of a top, each of which has a chain of its own.

use crate::document::json::{Json, json};
use crate::document::{Cell, Column, Row, Table};
use crate::model::Name;
use crate::solver::Budget;
use crate::system::ordered::MOST_OUTPUTS;
use crate::system::{Error, System, Top, few, unless_cancelled};

#[derive(Clone, Debug)]
pub struct ModuleChain {
    /// What the rest of the logic sees of it.
    pub events: Vec<Name>,
    pub components: usize,
    /// None where it has no chain by itself.
    pub states: Option<usize>,
    pub has_open_order: bool,
    pub is_cut_short: bool,
}

pub fn of_top(system: &System, top: &Top, budget: &Budget) -> Result<Vec<ModuleChain>, Error> {
    let module = |vars: Vec<_>| {
        let solved =
            (vars.len() <= MOST_OUTPUTS).then(|| unless_cancelled(system.module_chain(&vars, budget))).transpose()?;
        let chain = solved.as_ref().and_then(|solved| solved.as_ref().ok()).map(|solved| &solved.chain);
        Ok(ModuleChain {
            events: vars.iter().map(|&var| system.event(var).name.clone()).collect(),
            components: system.module(&vars).lives.iter().filter(|life| life.var.is_some()).count(),
            states: chain.map(|chain| chain.state_count()),
            has_open_order: chain.is_some_and(|chain| chain.has_open_order()),
            is_cut_short: chain.is_some_and(|chain| chain.is_cut_short()),
        })
    };
    system.by_module(&system.support(&[top.formula])).into_iter().map(module).collect()
}

pub fn table(modules: &[ModuleChain]) -> Table {
    let row = |module: &ModuleChain| {
        let note = match module.states {
            None => "solved with the logic above it",
            Some(_) if module.is_cut_short => "only the likeliest states",
            Some(_) if module.has_open_order => "has an open order",
            Some(_) => "",
        };
        Row::new([
            Cell::Text(few(&module.events)),
            Cell::count(module.components),
            module.states.map(Cell::count).into(),
            Cell::text(note),
        ])
    };
    let columns = [
        Column::text("Dynamic module"),
        Column::number("Events").expendable(1),
        Column::number("States"),
        Column::text(""),
    ];
    Table::new(columns, modules.iter().map(row))
}

pub fn json(modules: &[ModuleChain]) -> Json {
    let fields = |module: &ModuleChain| json!({ "events": module.events, "state_count": module.states, "open_order": module.has_open_order, "cut_short": module.is_cut_short });
    modules.iter().map(fields).collect()
}
