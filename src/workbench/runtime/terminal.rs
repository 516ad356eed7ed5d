//! The terminal's modes, which are put back on every way out.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::os::fd::AsFd;
use std::sync::{Mutex, MutexGuard, PoisonError};

use base64::Engine;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};
use rustix::process::Signal;
use rustix::termios;

use crate::workbench::store::State;
use crate::workbench::ui;

/// Whether our modes are in force. It is held while they change.
static ENTERED: Mutex<bool> = Mutex::new(false);

fn entered() -> MutexGuard<'static, bool> {
    ENTERED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Unlike `eprintln`, this does not panic when the terminal is gone.
pub fn say(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Where keys come from, even if the model came through standard input.
pub fn keyboard() -> io::Result<File> {
    if io::stdin().is_terminal() {
        Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
    } else {
        File::open("/dev/tty")
    }
}

/// Errors are ignored: the terminal may be gone.
pub fn restore() {
    if std::mem::take(&mut *entered()) {
        let _ = terminal::disable_raw_mode();
        let _ = execute!(io::stdout(), DisableBracketedPaste, style::ResetColor, LeaveAlternateScreen, cursor::Show);
    }
}

/// Stops the whole job, as Ctrl+Z does in a shell, and returns on `fg`. With no shell to go back to, nothing stops.
pub fn suspend() {
    let _ = rustix::process::kill_current_process_group(Signal::TSTP);
}

/// Setting the modes to what they are wakes whoever waits on the terminal.
pub fn wake_readers(keyboard: &File) {
    let _held = entered();
    let _ = termios::tcgetattr(keyboard)
        .and_then(|modes| termios::tcsetattr(keyboard, termios::OptionalActions::Now, &modes));
}

/// OSC 52 reaches the clipboard of the machine that the user sits at.
pub fn copy(text: &str) {
    let sequence = format!("\x1b]52;c;{}\x07", base64::engine::general_purpose::STANDARD.encode(text));
    let _ = execute!(io::stdout(), style::Print(sequence));
}

pub struct Screen {
    /// Never dropped: its destructor prints, and so panics, if the terminal is gone.
    terminal: std::mem::ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        // The theme answers NO_COLOR. Left to itself, crossterm would also drop bold and reverse.
        style::force_color_output(true);
        let backend = CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout()));
        let terminal = Terminal::with_options(backend, TerminalOptions { viewport: Viewport::Fixed(Rect::ZERO) })?;
        let mut screen = Self { terminal: std::mem::ManuallyDrop::new(terminal) };
        screen.enter().inspect_err(|_| restore())?;
        Ok(screen)
    }

    /// Also after a stop from outside, when the shell has set its own modes.
    pub fn enter(&mut self) -> io::Result<()> {
        let mut entered = entered();
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        if !std::mem::replace(&mut *entered, true) {
            execute!(io::stdout(), EnterAlternateScreen)?;
        }
        execute!(io::stdout(), EnableBracketedPaste)
    }

    /// Takes the terminal's size and has the next frame drawn whole. A serial line reports no size.
    pub fn fit(&mut self) -> (u16, u16) {
        let size = termios::tcgetwinsize(io::stdout()).ok().filter(|size| size.ws_col > 0 && size.ws_row > 0);
        let (width, height) = size.map_or((80, 24), |size| (size.ws_col.min(1000), size.ws_row.min(500)));
        let _ = self.terminal.resize(Rect::new(0, 0, width, height));
        (width, height)
    }

    pub fn draw(&mut self, state: &State) -> io::Result<()> {
        self.terminal.draw(|frame| ui::draw(frame, state)).map(drop)
    }
}
