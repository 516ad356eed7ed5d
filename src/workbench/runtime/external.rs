//! The user's own editor.

use std::fs;
use std::path::Path;
use std::process::Command;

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

pub fn edit_text(name: &str, text: &str, line: usize) -> Result<String, String> {
    let failed = |error| format!("The temporary file for the editor failed: {}.", files::cause(&error));
    let file = tempfile::Builder::new().prefix("cutset-").suffix(&format!("-{name}")).tempfile().map_err(failed)?;
    fs::write(&file, text).map_err(failed)?;
    let outcome = edit_file(file.path(), line);
    let (edited, _) =
        encoding::decode(&files::read(file.path()).map_err(failed)?).map_err(|error| error.to_string())?;
    // Some editors end with a failure after a good save. What was written is worth more than their status.
    if edited == text { outcome.map(|()| edited) } else { Ok(edited) }
}
