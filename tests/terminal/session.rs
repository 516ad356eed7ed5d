//! The real binary on a pseudo-terminal. Tests wait for what they expect, not for a length of time.

use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};
use rustix::process::{Pid, Signal};
use tempfile::TempDir;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        thread::sleep(Duration::from_millis(10));
    }
    true
}

/// A home folder, which is also the working folder.
pub struct Home(TempDir);

impl Home {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| home.write(name, text));
        home
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn drafts(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path(".local/state/cutset/recovery")).into_iter().flatten().flatten();
        entries.map(|entry| entry.path()).filter(|path| path.extension().is_some_and(|end| end == "json")).collect()
    }

    pub fn has_draft_with(&self, text: &str) -> bool {
        self.drafts().iter().any(|path| fs::read_to_string(path).is_ok_and(|draft| draft.contains(text)))
    }

    /// Returns at the first frame.
    pub fn start(&self, arguments: &str) -> Session {
        let mut session = self.shell(&format!("exec cutset {arguments}"));
        session.sees("1 Model");
        session
    }

    pub fn shell(&self, script: &str) -> Session {
        let binary = PathBuf::from(env!("CARGO_BIN_EXE_cutset"));
        let mut command = CommandBuilder::new("/bin/sh");
        command.args(["-c", script]);
        command.cwd(self.0.path());
        command.env_clear();
        command.env("PATH", format!("{}:/usr/bin:/bin", binary.parent().unwrap().display()));
        command.env("HOME", self.0.path());
        command.env("TERM", "xterm-256color");
        command.env("LANG", "C.UTF-8");
        Session::spawn(command)
    }
}

struct Output {
    parser: vt100::Parser,
    bytes: Vec<u8>,
}

struct Link {
    master: Box<dyn MasterPty + Send>,
    writer: Box<dyn Write + Send>,
    reader: JoinHandle<()>,
}

pub struct Session {
    child: Box<dyn Child + Send + Sync>,
    link: Option<Link>,
    output: Arc<Mutex<Output>>,
    closing: Arc<AtomicBool>,
    first_modes: String,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

impl Session {
    fn spawn(command: CommandBuilder) -> Self {
        let pair = portable_pty::native_pty_system().openpty(size(80, 24)).unwrap();
        let first_modes = format!("{:?}", pair.master.get_termios());
        let child = pair.slave.spawn_command(command).unwrap();
        let output = Arc::new(Mutex::new(Output { parser: vt100::Parser::new(24, 80, 0), bytes: Vec::new() }));
        let closing = Arc::new(AtomicBool::new(false));
        let (mut source, sink, stop) = (pair.master.try_clone_reader().unwrap(), output.clone(), closing.clone());
        let reader = thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = source.read(&mut chunk)
                && !stop.load(Ordering::SeqCst)
            {
                let mut output = sink.lock().unwrap();
                output.parser.process(&chunk[..length]);
                output.bytes.extend(&chunk[..length]);
            }
        });
        let link = Link { writer: pair.master.take_writer().unwrap(), master: pair.master, reader };
        Self { child, link: Some(link), output, closing, first_modes }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.link.as_mut().unwrap().writer.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn screen(&self) -> vt100::Screen {
        self.output.lock().unwrap().parser.screen().clone()
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.output.lock().unwrap().bytes.clone()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        assert!(eventually(|| holds(&self.screen())), "waited for {what} on\n{}", self.screen().contents());
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contents().contains(text))
    }

    /// Returns once nothing has been written for this long, which a program that keeps writing never manages.
    #[track_caller]
    pub fn falls_silent(&mut self, span: Duration) -> &mut Self {
        let silent = || {
            let before = self.bytes().len();
            thread::sleep(span);
            self.bytes().len() == before
        };
        assert!(eventually(silent), "it keeps writing");
        self
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        // The emulator cannot wrap on a single row.
        self.output.lock().unwrap().parser.set_size(height.max(24), width.max(80));
        self.link.as_ref().unwrap().master.resize(size(width, height)).unwrap();
        self
    }

    pub fn process(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        rustix::process::kill_process(Pid::from_raw(self.process() as i32).unwrap(), signal).unwrap();
        self
    }

    /// Closes our side, as sshd does when the link drops.
    pub fn hang_up(&mut self) -> &mut Self {
        self.closing.store(true, Ordering::SeqCst);
        // A redraw wakes the reader, which holds a copy of our side.
        self.send("\x0c");
        let Link { master, writer, reader } = self.link.take().unwrap();
        reader.join().unwrap();
        // When dropped, the writer types a line feed and Ctrl+D: keys that lose no text.
        drop((master, writer));
        self
    }

    #[track_caller]
    pub fn exit_status(&mut self) -> u32 {
        assert!(eventually(|| self.child.try_wait().unwrap().is_some()), "it goes on:\n{}", self.screen().contents());
        self.child.wait().unwrap().exit_code()
    }

    #[track_caller]
    pub fn is_restored(&mut self) -> &mut Self {
        self.until("the first modes", |screen| {
            !screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor()
        });
        assert_eq!(format!("{:?}", self.link.as_ref().unwrap().master.get_termios()), self.first_modes);
        self
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.signal(Signal::KILL);
            let _ = self.child.wait();
        }
    }
}
