//! From the names on the command line to checked designs.

use std::io::ErrorKind;

use super::{Failure, messages, tools};
use crate::files;
use crate::formats::{self, encoding, examples};
use crate::model::{Designs, Diagnostic, Settings, Source};

pub struct Input {
    pub designs: Designs,
    pub sources: Vec<Source>,
    pub warnings: Vec<Diagnostic>,
}

/// Prints every error and warning.
pub fn load(models: &[String], settings: &Settings) -> Result<Input, Failure> {
    let sources: Vec<_> = models.iter().map(|model| read(model)).collect();
    let sources = sources.into_iter().collect::<Result<Vec<_>, _>>()?;
    let loaded = formats::load(&sources, settings, &files::read_beside);
    messages::print(&loaded.diagnostics, &loaded.sources);
    let designs = loaded.designs.ok_or(Failure::BadModel)?;
    Ok(Input { designs, sources: loaded.sources, warnings: loaded.diagnostics })
}

/// A file comes before an example of the same name.
fn read(model: &str) -> Result<Source, Failure> {
    let name = if model == "-" { "<stdin>" } else { model };
    let refuse = |cause: String| Failure::BadModel.because(format!("{name}: {cause}"));
    let bytes = if model == "-" {
        files::read_limited(std::io::stdin())
    } else {
        std::fs::File::open(model).and_then(files::read_limited)
    };
    let bytes = match (bytes, examples::named(model)) {
        (Ok(bytes), _) => bytes,
        (Err(error), Some(example)) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::IsADirectory) => {
            return Ok(Source { name: name.into(), text: example.text.into() });
        }
        (Err(error), _) => {
            return Err(refuse(match error.kind() {
                ErrorKind::NotFound if model.contains(['/', '.']) => "no such file".into(),
                ErrorKind::NotFound => format!("no such file or example; {}", tools::example_hint(model)),
                ErrorKind::IsADirectory => "this is a folder, not a model file".into(),
                _ => files::cause(&error),
            }));
        }
    };
    let (text, _) = encoding::decode(&bytes).map_err(|error| refuse(error.to_string()))?;
    Ok(Source { name: name.into(), text: text.into() })
}
