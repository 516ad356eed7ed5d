//! From the names on the command line to checked designs.

use std::path::PathBuf;

use super::{Failure, messages, tools};
use crate::files::{Disk, ModelArgument, OpenError, STANDARD_INPUT};
use crate::formats;
use crate::model::{Designs, Diagnostic, Settings, Source};

pub struct Input {
    pub designs: Designs,
    pub sources: Vec<Source>,
    pub warnings: Vec<Diagnostic>,
    /// Every file that was read: those on the command line, and those that they name.
    pub files: Vec<PathBuf>,
}

/// Prints every error and warning.
pub fn load(models: &[String], settings: &Settings) -> Result<Input, Failure> {
    // All are opened before the first failure is returned, so that each one that cannot be read is reported.
    let inputs: Vec<_> = models.iter().map(|model| open(model)).collect();
    let inputs = inputs.into_iter().collect::<Result<Vec<_>, _>>()?;
    let disk = Disk::default();
    let loaded = formats::load(inputs, settings, &disk);
    messages::print(&loaded.diagnostics, &loaded.sources);
    let designs = loaded.designs.ok_or(Failure::BadModel)?;
    let named = models.iter().filter_map(|model| ModelArgument::resolve(model).path().map(PathBuf::from));
    let files = named.chain(disk.into_paths()).collect();
    Ok(Input { designs, sources: loaded.sources, warnings: loaded.diagnostics, files })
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
