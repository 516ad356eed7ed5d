//! Writing a file so that it is always whole.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::path::Path;

use tempfile::NamedTempFile;

use super::identity::{folder_of, follow_links};
use super::{attributes, cause, require_ordinary};

/// Leaves either the old file or the new one, whole. Keeps the owner, the mode, the access list, extended attributes and
/// symbolic links. A device or a pipe, such as `/dev/stdout`, is written to and not replaced.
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
    let path = &follow_links(path);
    let new = write_beside(path, contents, if old.is_some() { 0o600 } else { 0o666 })?;
    match old.map(|old| attributes::copy(path, &old, new.as_file())) {
        None | Some(Ok(())) => replace(path, new),
        Some(Err(_)) => overwrite(path, contents, new),
    }
}

/// Writes atomically a file that only its owner can read.
pub fn write_privately(path: &Path, contents: &[u8]) -> io::Result<()> {
    use std::os::unix::fs::DirBuilderExt;
    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder_of(path))?;
    replace(path, write_beside(path, contents, 0o600)?)
}

fn write_beside(path: &Path, contents: &[u8], mode: u32) -> io::Result<NamedTempFile> {
    let folder = folder_of(path);
    let created =
        tempfile::Builder::new().prefix(".cutset").permissions(Permissions::from_mode(mode)).tempfile_in(folder);
    // The crate's own message names the temporary file, which means nothing to the user.
    let mut temporary = created.map_err(|error| match error.kind() {
        ErrorKind::NotFound => io::Error::new(error.kind(), format!("the folder {} does not exist", folder.display())),
        kind => io::Error::new(kind, format!("{kind} in the folder {}", folder.display())),
    })?;
    temporary.as_file_mut().write_all(contents)?;
    Ok(temporary)
}

fn replace(path: &Path, new: NamedTempFile) -> io::Result<()> {
    new.as_file().sync_all()?;
    new.persist(path)?;
    // Not every file system can sync a folder, and the file itself is whole by now.
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

/// For a file whose owner or attributes a new one cannot be given, so that renaming would change who may use it. The
/// `copy` of the contents stays until the file is whole again.
fn overwrite(path: &Path, contents: &[u8], copy: NamedTempFile) -> io::Result<()> {
    copy.as_file().sync_all()?;
    let mut file = File::options().write(true).open(path)?;
    let length = file.metadata()?.len();
    // The file grows first, so that a full disk is met while the old contents are still there.
    if let Some(tail) = contents.get(length as usize..)
        && let Err(error) = file.write_all_at(tail, length).and_then(|()| file.sync_all())
    {
        return file.set_len(length).and(Err(error));
    }
    let written =
        file.write_all(contents).and_then(|()| file.set_len(contents.len() as u64)).and_then(|()| file.sync_all());
    written.map_err(|error| match copy.keep() {
        Ok((_, kept)) => {
            io::Error::new(error.kind(), format!("{}; the whole text is in {}", cause(&error), kept.display()))
        }
        Err(_) => error,
    })
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::MetadataExt;

    use rustix::fs::{XattrFlags, getxattr, setxattr};
    use rustix::io::Errno;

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

    /// As the kernel stores it: the owner and the user 4242 may read and write, and no one else anything.
    fn access_list() -> Vec<u8> {
        let entries: [(u16, u16, u32); 5] = [(1, 6, !0), (2, 6, 4242), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
        let entry = |(tag, rights, id): (u16, u16, u32)| {
            [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
        };
        2u32.to_le_bytes().into_iter().chain(entries.into_iter().flat_map(entry)).collect()
    }

    fn attribute(path: &Path, name: &str) -> Option<Vec<u8>> {
        let mut value = [0; 256];
        getxattr(path, name, &mut value[..]).ok().map(|length| value[..length].to_vec())
    }

    #[test]
    fn writing_keeps_the_access_list_and_takes_none_from_the_folder() {
        const LIST: &str = "system.posix_acl_access";
        let folder = tempfile::tempdir().unwrap();
        let (listed, plain) = (folder.path().join("listed"), folder.path().join("plain"));
        [&listed, &plain].iter().for_each(|file| fs::write(file, "old").unwrap());
        let set = |path: &Path, name: &str, value: &[u8]| setxattr(path, name, value, XattrFlags::empty());
        match set(&listed, LIST, &access_list()).and_then(|()| set(&listed, "user.reviewed", b"yes")) {
            Err(Errno::NOTSUP) => return eprintln!("this file system has no extended attributes"),
            outcome => outcome.unwrap(),
        }
        write_atomically(&listed, b"new").unwrap();
        assert_eq!(attribute(&listed, LIST), Some(access_list()));
        assert_eq!(attribute(&listed, "user.reviewed"), Some(b"yes".into()));

        set(folder.path(), "system.posix_acl_default", &access_list()).unwrap();
        write_atomically(&plain, b"new").unwrap();
        assert_eq!(attribute(&plain, LIST), None);
    }

    #[test]
    fn a_file_that_cannot_be_replaced_is_written_in_place() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("file");
        fs::write(&file, "old").unwrap();
        let inode = fs::metadata(&file).unwrap().ino();
        for text in [&b"much longer"[..], b"short"] {
            overwrite(&file, text, write_beside(&file, text, 0o600).unwrap()).unwrap();
            assert_eq!((fs::read(&file).unwrap(), fs::metadata(&file).unwrap().ino()), (text.into(), inode));
        }
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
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
