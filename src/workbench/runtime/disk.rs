//! The store's view of the model's files: opening, guarded writing, and noticing changes.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::files::{self, ModelArgument};
use crate::workbench::store::document::{Contents, Fingerprint, Origin};
use crate::workbench::store::recovery::Found;
use crate::workbench::store::saving::Write;
use crate::workbench::store::{Message, Written};

/// A path that does not exist starts a new file.
pub fn read_argument(model: &str) -> Result<Contents, String> {
    let piped = |bytes: io::Result<Vec<u8>>| {
        let bytes = bytes.map_err(|error| format!("{model}: {}", files::cause(&error)))?;
        Contents::decode(Origin::Untitled, &bytes).map_err(|error| format!("{model}: {error}"))
    };
    match ModelArgument::resolve(model) {
        ModelArgument::StandardInput => piped(files::read_limited(io::stdin())),
        ModelArgument::Stream(path) => piped(files::read_stream(path)),
        ModelArgument::Example(example) => read(Origin::Example(example.name.into())),
        ModelArgument::File(path) => read(Origin::File(settled(path))),
    }
}

/// One spelling for a file however it was reached, though a link to it stays a link.
fn settled(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or(path.into());
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map(|(folder, name)| folder.join(name)).unwrap_or(path)
}

fn read(origin: Origin) -> Result<Contents, String> {
    let Origin::File(path) = origin.clone() else { return Ok(Contents::without_file(origin)) };
    match files::read(&path) {
        Ok(bytes) => Contents::decode(origin, &bytes).map_err(|error| error.to_string()),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Contents::without_file(origin)),
        Err(error) => Err(files::cause(&error)),
    }
    .map_err(|cause| format!("{}: {cause}", path.display()))
}

pub fn open(origins: Vec<Origin>, recovering: Option<Found>) -> Message {
    let contents = origins.into_iter().map(|origin| {
        let origin = origin.path().map(|path| Origin::File(settled(path))).unwrap_or(origin);
        // A file that has become unreadable must not stand between the user and their text.
        read(origin.clone()).or_else(|cause| recovering.as_ref().map(|_| Contents::without_file(origin)).ok_or(cause))
    });
    contents.collect::<Result<_, _>>().map_or_else(Message::Failed, |contents| Message::Opened { contents, recovering })
}

pub fn reread(path: PathBuf, asked: bool) -> Message {
    read(Origin::File(path)).map_or_else(Message::Failed, |contents| Message::Reread { contents, asked })
}

pub fn write(mut write: Write) -> Message {
    write.path = settled(&write.path);
    let outcome = match files::read(&write.path) {
        Ok(old) if old != write.bytes && write.expected != Some(Fingerprint::of(&old)) => {
            Ok(Written::Differs(Fingerprint::of(&old)))
        }
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => files::write_atomically(&write.path, &write.bytes).map(|()| Written::Done),
    };
    Message::Written(write, outcome.unwrap_or_else(|error| Written::Failed(files::cause(&error))))
}

/// The models in a folder, then its folders, whose names end in a slash.
pub fn list(folder: &Path) -> Vec<String> {
    const ENDINGS: [&str; 5] = ["yaml", "yml", "xml", "opsa", "json"];
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| {
        let (path, name) = (entry.path(), entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?);
        let is_model =
            path.extension().is_none_or(|ending| ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)));
        if path.is_dir() { Some(name + "/") } else { is_model.then_some(name) }
    });
    let mut entries: Vec<_> = entries.collect();
    entries.sort_by_cached_key(|name| (name.ends_with('/'), name.to_lowercase()));
    entries.push("../".into());
    entries
}

/// Inode, size and the time of the last change.
type Stamp = Option<(u64, u64, i64, i64)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|file| (file.ino(), file.size(), file.ctime(), file.ctime_nsec()))
}

/// Looks at each file once a second. Unlike inotify, that sees a colleague's change over a network file system.
#[derive(Default)]
pub struct Watcher {
    files: Vec<(PathBuf, Option<Stamp>)>,
    looked: Option<Instant>,
}

impl Watcher {
    const INTERVAL: Duration = Duration::from_secs(1);

    pub fn watch(&mut self, paths: Vec<PathBuf>) {
        let known = |path: &Path| self.files.iter().find(|(other, _)| other == path).map(|(_, stamp)| *stamp);
        self.files =
            paths.into_iter().map(|path| (path.clone(), known(&path).unwrap_or_else(|| first_stamp(&path)))).collect();
        self.looked.get_or_insert_with(Instant::now);
    }

    pub fn due(&self) -> Option<Instant> {
        self.looked.filter(|_| !self.files.is_empty()).map(|looked| looked + Self::INTERVAL)
    }

    pub fn changed(&mut self) -> Vec<PathBuf> {
        if self.due().is_none_or(|due| due > Instant::now()) {
            return Vec::new();
        }
        self.looked = Some(Instant::now());
        let changed = self.files.iter_mut().filter_map(|(path, known)| {
            let now = stamp(path);
            (known.replace(now) != Some(now)).then(|| path.clone())
        });
        changed.collect()
    }
}

/// A file was read a moment before it is watched. If it changed about then, no stamp is trusted and it is read again.
fn first_stamp(path: &Path) -> Option<Stamp> {
    let age = fs::metadata(path).and_then(|file| file.modified()).ok().and_then(|time| time.elapsed().ok());
    age.is_none_or(|age| age > 5 * Watcher::INTERVAL).then(|| stamp(path))
}
