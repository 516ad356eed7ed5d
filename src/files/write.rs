//! Writing a file so that it is always whole.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use super::require_ordinary;

/// Leaves either the old file or the new one, whole. Keeps the mode, the owner where that is allowed, and symbolic
/// links. A device or a pipe, such as `/dev/stdout`, is written to and not replaced.
pub fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = match fs::metadata(path) {
        Ok(old) if !old.is_file() && !old.is_dir() => return fs::write(path, contents),
        Ok(old) => Some(old),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if let Some(old) = &old {
        require_ordinary(old)?;
        // Renaming would replace a file that may not be written to.
        if old.permissions().readonly() || rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_err() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
    }
    replace(&follow_links(path), contents, if old.is_some() { 0o600 } else { 0o666 }, |file| {
        let Some(old) = &old else { return Ok(()) };
        // Only root may give a file away; anyone else can at best keep its group.
        let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
        file.set_permissions(old.permissions())
    })
}

/// Writes atomically a file that only its owner can read.
pub fn write_privately(path: &Path, contents: &[u8]) -> io::Result<()> {
    use std::os::unix::fs::DirBuilderExt;
    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder_of(path))?;
    replace(path, contents, 0o600, |_| Ok(()))
}

fn replace(path: &Path, contents: &[u8], mode: u32, finish: impl Fn(&File) -> io::Result<()>) -> io::Result<()> {
    let folder = folder_of(path);
    let created =
        tempfile::Builder::new().prefix(".cutset").permissions(Permissions::from_mode(mode)).tempfile_in(folder);
    // The crate's own message names the temporary file, which means nothing to the user.
    let mut temporary = created.map_err(|error| match error.kind() {
        ErrorKind::NotFound => io::Error::new(error.kind(), format!("the folder {} does not exist", folder.display())),
        kind => io::Error::new(kind, format!("{kind} in the folder {}", folder.display())),
    })?;
    temporary.as_file_mut().write_all(contents)?;
    finish(temporary.as_file())?;
    temporary.as_file().sync_all()?;
    temporary.persist(path)?;
    // Not every file system can sync a folder, and the file itself is whole by now.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unlike `canonicalize`, this also follows a link whose target does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writing_keeps_the_link_and_the_mode() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
        std::os::unix::fs::symlink("file", &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::metadata(&file).unwrap().mode() & 0o777, 0o640);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_failed_write_names_the_cause_and_leaves_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("file");
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(0o444)).unwrap();
        let failure = |path: &Path| write_atomically(path, b"new").unwrap_err().to_string();
        assert!(failure(&file).contains("read-only"));
        assert_eq!(fs::read(&file).unwrap(), b"old");
        assert!(failure(&folder.path().join("gone/file")).ends_with("gone does not exist"));
        assert!(failure(folder.path()).contains("folder"));
    }
}
