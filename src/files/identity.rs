//! Whether two paths are one file.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Whether writing to `output` would put something else in the place of `input`, under any of its names. That also holds
/// where neither exists yet, but never for a pipe or a device.
pub fn would_replace(output: &Path, input: &Path) -> bool {
    match (fs::metadata(output), fs::metadata(input)) {
        (Ok(output), Ok(input)) => output.is_file() && (output.dev(), output.ino()) == (input.dev(), input.ino()),
        (Err(_), Err(_)) => canonical(&follow_links(output)) == canonical(&follow_links(input)),
        (Ok(_), Err(_)) | (Err(_), Ok(_)) => false,
    }
}

/// An absolute path with the links in its folders resolved. A link to the file itself is kept, since that is the name
/// that the user knows.
pub fn canonical(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or(path.into());
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map(|(folder, name)| folder.join(name)).unwrap_or(path)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unlike `canonicalize`, this also follows a link whose target does not exist yet.
pub(super) fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}
