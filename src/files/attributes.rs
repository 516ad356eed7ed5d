//! All that a file has besides its contents: owner, mode, access list and other extended attributes.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr, getxattr, listxattr};
use rustix::io::Errno;

const ACCESS_LIST: &[u8] = b"system.posix_acl_access";
/// These vouch for the old contents, and the kernel drops or renews them at any write.
const OF_THE_CONTENTS: [&[u8]; 3] = [b"security.capability", b"security.ima", b"security.evm"];
/// Linux's limit on an attribute's value, and on the list of their names.
const MOST_BYTES: usize = 1 << 16;

/// Gives `new` the attributes of the file at `path`. Fails if it cannot have them all, as when another user owns that.
pub(super) fn copy(path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    let created = new.metadata()?;
    if (created.uid(), created.gid()) != (old.uid(), old.gid()) {
        fchown(new, Some(old.uid()), Some(old.gid()))?;
    }
    let listed = match read(|buffer| listxattr(path, buffer)) {
        Err(Errno::NOTSUP) => Vec::new(),
        listed => listed?,
    };
    let mut names: Vec<_> =
        listed.split(|&byte| byte == 0).filter(|name| !name.is_empty() && !OF_THE_CONTENTS.contains(name)).collect();
    // The access list may take away the right to set the others.
    names.sort_by_key(|&name| name == ACCESS_LIST);
    for &name in &names {
        let value = read(|buffer| getxattr(path, name, buffer))?;
        // A security label may be the right one already, where setting it is not allowed.
        if read(|buffer| fgetxattr(new, name, buffer)).as_ref() != Ok(&value) {
            fsetxattr(new, name, &value, XattrFlags::empty())?;
        }
    }
    // A new file gets its folder's default list, which would let in those whom the old file kept out.
    if !names.contains(&ACCESS_LIST) && read(|buffer| fgetxattr(new, ACCESS_LIST, buffer)).is_ok() {
        fremovexattr(new, ACCESS_LIST)?;
    }
    new.set_permissions(old.permissions())
}

fn read(fill: impl FnOnce(&mut [u8]) -> Result<usize, Errno>) -> Result<Vec<u8>, Errno> {
    let mut buffer = vec![0; MOST_BYTES];
    let length = fill(&mut buffer)?;
    buffer.truncate(length);
    Ok(buffer)
}
