//! Noticing that a file has changed on disk.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_secs(1);

/// Tells whether a file has changed, without reading it.
#[derive(Clone, Copy, PartialEq)]
enum Stamp {
    /// It differs from any stamp of a real file, so the next look counts as a change.
    Untrusted,
    Missing,
    Present {
        inode: u64,
        size: u64,
        changed_seconds: i64,
        changed_nanoseconds: i64,
    },
}

impl Stamp {
    fn of(path: &Path) -> Self {
        fs::metadata(path).map_or(Self::Missing, |file| Self::Present {
            inode: file.ino(),
            size: file.size(),
            changed_seconds: file.ctime(),
            changed_nanoseconds: file.ctime_nsec(),
        })
    }

    /// A file is read a moment before it is watched. If it changed about then, it has to be read again.
    fn first(path: &Path) -> Self {
        let age = fs::metadata(path).and_then(|file| file.modified()).ok().and_then(|time| time.elapsed().ok());
        if age.is_none_or(|age| age > 5 * INTERVAL) { Self::of(path) } else { Self::Untrusted }
    }
}

struct Watched {
    path: PathBuf,
    stamp: Stamp,
}

/// Looks at each file once a second. Unlike inotify, that sees a colleague's change over a network file system.
#[derive(Default)]
pub struct Watcher {
    files: Vec<Watched>,
    looked: Option<Instant>,
}

impl Watcher {
    pub fn watch(&mut self, paths: Vec<PathBuf>) {
        let watched = |path: PathBuf| {
            let known = self.files.iter().find(|file| file.path == path);
            Watched { stamp: known.map_or_else(|| Stamp::first(&path), |file| file.stamp), path }
        };
        self.files = paths.into_iter().map(watched).collect();
        self.looked.get_or_insert_with(Instant::now);
    }

    /// When the next look is due.
    pub fn due(&self) -> Option<Instant> {
        self.looked.filter(|_| !self.files.is_empty()).map(|looked| looked + INTERVAL)
    }

    pub fn changed(&mut self) -> Vec<PathBuf> {
        if self.due().is_none_or(|due| due > Instant::now()) {
            return Vec::new();
        }
        self.looked = Some(Instant::now());
        let changed = self.files.iter_mut().filter_map(|file| {
            let now = Stamp::of(&file.path);
            (std::mem::replace(&mut file.stamp, now) != now).then(|| file.path.clone())
        });
        changed.collect()
    }
}
