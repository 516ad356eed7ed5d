//! Chooses the variable order of a module.

use super::build::{Builder, Part};
use super::modules::Module;
use super::order;
use crate::solver::{Budget, Stopped};

pub(super) fn compile(module: &Module, budget: &Budget) -> Result<Part, Stopped> {
    let mut builder = Builder::new(module, order::small_first(module), budget);
    builder.run(u64::MAX)?;
    Ok(builder.finish())
}
