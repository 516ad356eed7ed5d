//! Where a result goes.

use std::io::{ErrorKind, Write};
use std::path::Path;

use super::Failure;
use crate::files;

/// To a file, whole or not at all, or to standard output. A reader that has gone away is no failure.
pub fn write(path: Option<&Path>, contents: &[u8]) -> Result<(), Failure> {
    let path = path.filter(|path| *path != Path::new("-"));
    let written = match path {
        None => {
            let mut stdout = std::io::stdout().lock();
            stdout.write_all(contents).and_then(|()| stdout.flush())
        }
        Some(path) => files::write_atomically(path, contents),
    };
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            let place = path.map_or_else(|| "to standard output".into(), |path| path.display().to_string());
            Err(Failure::BadUsage.because(format!("cannot write {place}: {}", files::cause(&error))))
        }
        _ => Ok(()),
    }
}

/// Refuses an output that would replace one of the model's own files.
pub fn spare_inputs(output: Option<&Path>, models: &[String]) -> Result<(), Failure> {
    let Some(output) = output.and_then(|path| path.canonicalize().ok()).filter(|path| path.is_file()) else {
        return Ok(());
    };
    match models.iter().find(|model| Path::new(model).canonicalize().is_ok_and(|input| input == output)) {
        Some(model) => {
            Err(Failure::BadUsage.because(format!("the output would replace the model {model}; name another file")))
        }
        None => Ok(()),
    }
}
