//! The user's own editor.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use super::environment::variable;
use super::terminal;
use crate::files;
use crate::formats::encoding;

/// The editors known to take `+LINE`.
const TAKE_A_LINE: [&str; 9] = ["vi", "vim", "nvim", "nano", "emacs", "micro", "joe", "mcedit", "kak"];

pub fn edit_file(path: &Path, line: usize) -> Result<(), String> {
    let editor = variable("VISUAL").or_else(|| variable("EDITOR")).unwrap_or("vi".into());
    let program = editor.split_whitespace().next().and_then(|program| program.rsplit('/').next()).unwrap_or_default();
    let line = TAKE_A_LINE.contains(&program).then(|| format!("+{line}"));
    // The variable may hold arguments, so the shell reads it; the path is passed apart and is never read as code.
    let mut shell = Command::new("/bin/sh");
    shell.arg("-c").arg(format!("{editor} \"$@\"")).arg("sh").args(line).arg(path);
    match terminal::keyboard().and_then(|keyboard| shell.stdin(keyboard).status()) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) if status.code() == Some(127) => {
            Err(format!("\"{editor}\" was not found. Set EDITOR to your editor."))
        }
        Ok(status) => Err(format!("\"{editor}\" failed ({status}).")),
        Err(error) => Err(format!("\"{editor}\" could not be started: {}.", files::cause(&error))),
    }
}

/// Writes a file for the editor, which only its owner can read. It outlives the process unless it is removed.
pub fn write_copy(name: &str, text: &str) -> io::Result<PathBuf> {
    let file = tempfile::Builder::new().prefix("cutset-").suffix(&format!("-{name}")).tempfile()?;
    fs::write(&file, text)?;
    Ok(file.keep()?.1)
}

pub fn read_copy(path: &Path) -> Result<String, String> {
    encoding::decode_copy(&files::read(path).map_err(|error| files::cause(&error))?).map_err(|error| error.to_string())
}
