//! From the names on the command line to checked designs.

use super::{Failure, messages, tools};
use crate::files::{Disk, ModelArgument, OpenError, STANDARD_INPUT};
use crate::formats;
use crate::model::{Designs, Diagnostic, Settings, Source};

pub struct Input {
    pub designs: Designs,
    pub sources: Vec<Source>,
    pub warnings: Vec<Diagnostic>,
}

/// Prints every error and warning.
pub fn load(models: &[String], settings: &Settings) -> Result<Input, Failure> {
    // All are opened before the first failure is returned, so that each one that cannot be read is reported.
    let inputs: Vec<_> = models.iter().map(|model| open(model)).collect();
    let inputs = inputs.into_iter().collect::<Result<Vec<_>, _>>()?;
    let loaded = formats::load(inputs, settings, &Disk::default());
    messages::print(&loaded.diagnostics, &loaded.sources);
    let designs = loaded.designs.ok_or(Failure::BadModel)?;
    Ok(Input { designs, sources: loaded.sources, warnings: loaded.diagnostics })
}

fn open(model: &str) -> Result<formats::Input, Failure> {
    ModelArgument::resolve(model).open().map_err(|error| {
        let name = if model == "-" { STANDARD_INPUT } else { model };
        Failure::BadModel.because(if matches!(error, OpenError::NotFound) && !model.contains(['/', '.']) {
            format!("{name}: no such file or example; {}", tools::example_hint(model))
        } else {
            format!("{name}: {error}")
        })
    })
}
