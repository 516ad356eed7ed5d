//! Recovery files: one for each process with unsaved text, written on a thread of its own.

use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};
use std::{fs, io, process, thread};

use rustix::process::{Pid, getpid, test_kill_process};

use super::{Event, external, panics};
use crate::files;
use crate::formats::encoding;
use crate::workbench::store::Message;
use crate::workbench::store::recovery::{Draft, EditorCopy, Found};

/// How long a write waits after an edit, so that a run of keys makes one write.
const DELAY: Duration = Duration::from_millis(250);

/// Keeps this process's recovery file up to date.
#[derive(Clone)]
pub struct Keeper {
    shared: Arc<Shared>,
    wake: Sender<()>,
}

struct Shared {
    path: Option<PathBuf>,
    latest: Mutex<Latest>,
    /// Held through a write, so that an older draft never follows a newer one.
    writing: Mutex<()>,
}

#[derive(Default)]
struct Latest {
    /// None when all text is saved.
    draft: Option<Arc<Draft>>,
    /// Whether it has changed since the last write.
    unwritten: bool,
}

impl Shared {
    fn write(&self, even_if_current: bool) -> io::Result<Option<&Path>> {
        let _writing = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        let (draft, unwritten) = {
            let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
            (latest.draft.clone(), std::mem::take(&mut latest.unwritten))
        };
        match (draft, self.path.as_deref()) {
            _ if !unwritten && !even_if_current => Ok(None),
            (Some(draft), Some(path)) => {
                files::write_privately(path, &serde_json::to_vec(&*draft)?).map(|()| Some(path))
            }
            (Some(_), None) => Err(io::Error::other("there is no home folder")),
            (None, path) => {
                let _ = path.map(fs::remove_file);
                Ok(None)
            }
        }
    }
}

impl Keeper {
    pub fn start(folder: Option<PathBuf>, sender: Sender<Event>) -> io::Result<Self> {
        let path = folder.map(|folder| folder.join(new_name()));
        let shared = Arc::new(Shared { path, latest: Mutex::default(), writing: Mutex::default() });
        let (wake, woken) = mpsc::channel();
        let keeper = Self { shared: shared.clone(), wake };
        thread::Builder::new().name("recovery".into()).spawn(move || {
            let mut warned = false;
            while woken.recv().is_ok() {
                thread::sleep(DELAY);
                woken.try_iter().for_each(drop);
                let written = catch_unwind(|| {
                    panics::on_request("recovery");
                    shared.write(false).map(drop)
                });
                if let Err(error) = written.unwrap_or_else(|_| Err(io::Error::other("a fault in cutset")))
                    && !std::mem::replace(&mut warned, true)
                {
                    let text = format!("Save often: the recovery file cannot be written ({}).", files::cause(&error));
                    let _ = sender.send(Message::Failed(text).into());
                }
            }
        })?;
        Ok(keeper)
    }

    pub fn keep(&self, draft: Option<Draft>) {
        *self.shared.latest.lock().unwrap_or_else(PoisonError::into_inner) =
            Latest { draft: draft.map(Arc::new), unwritten: true };
        let _ = self.wake.send(());
    }

    /// Writes now, and gives the path if there is unsaved text in it.
    pub fn flush(&self) -> Option<&Path> {
        self.shared.write(true).ok().flatten()
    }

    /// Puts a draft in a recovery file of its own, which stays until the user recovers or discards it.
    pub fn set_aside(&self, draft: &Draft) {
        // Without it the text is still in the editor's file, which the user is told of.
        if let (Some(own), Ok(bytes)) = (&self.shared.path, serde_json::to_vec(draft)) {
            let _ = files::write_privately(&own.with_file_name(new_name()), &bytes);
        }
    }

    /// Another process's file goes only when any text taken from it is safe in ours. An editor's file goes with it, unless
    /// it holds what could not be read.
    pub fn discard(&self, path: &Path) {
        if self.shared.write(true).is_ok() {
            let files = read(path.into()).into_iter().flat_map(|found| found.draft.files);
            let copies = files.filter_map(|file| file.editor_copy).filter(|copy| !copy.is_damaged);
            copies.map(|copy| copy.path).chain([path.into()]).for_each(|path| drop(fs::remove_file(path)));
        }
    }

    /// The recovery files of other processes, newest first.
    pub fn others(&self) -> Vec<Found> {
        let entries = self.shared.path.iter().filter_map(|own| fs::read_dir(own.parent()?).ok()).flatten().flatten();
        let paths = entries.map(|entry| entry.path()).filter(|path| Some(path) != self.shared.path.as_ref());
        let mut found: Vec<_> = paths.filter_map(read).collect();
        found.sort_by_key(|found| found.age);
        found
    }
}

fn new_name() -> String {
    format!("{}-{}.json", process::id(), SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis())
}

fn read(path: PathBuf) -> Option<Found> {
    let process = Pid::from_raw(path.file_name()?.to_str()?.split('-').next()?.parse().ok()?)?;
    let mut draft: Draft = serde_json::from_slice(&fs::read(&path).ok()?).ok()?;
    draft.files.iter_mut().filter_map(|file| file.editor_copy.as_mut()).for_each(read_editor_copy);
    let age = fs::metadata(&path).ok()?.modified().ok()?.elapsed().unwrap_or_default();
    let still_running = process != getpid() && test_kill_process(process).is_ok();
    (!draft.files.is_empty()).then_some(Found { path, draft, age, still_running })
}

fn read_editor_copy(copy: &mut EditorCopy) {
    copy.text = external::read_copy(&copy.path).ok();
    copy.is_damaged = copy.text.is_none() && copy.path.exists();
    if copy.is_damaged {
        let readable = |bytes: Vec<u8>| encoding::normalise(&String::from_utf8_lossy(&bytes).replace('\0', "")).ok();
        copy.text = files::read(&copy.path).ok().and_then(readable);
    }
}
