//! Runs a program as a whole process and measures it.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use wait4::Wait4;

/// Output past this many bytes is read and dropped: a peer may list a hundred million cut sets, and the peak
/// memory reported for a child is never below that of its parent.
const MOST_OUTPUT: u64 = 1 << 20;

pub struct Run {
    pub seconds: f64,
    /// Peak resident memory.
    pub megabytes: f64,
    /// `None` if the program failed or was stopped at the cap.
    pub output: Option<String>,
    /// `None` if a signal ended it.
    #[allow(dead_code, reason = "not every benchmark reads it")]
    pub status: Option<i32>,
}

pub fn cutset() -> Command {
    Command::new(env!("CARGO_BIN_EXE_cutset"))
}

pub fn measure(command: &mut Command, cap: Duration) -> io::Result<Run> {
    let start = Instant::now();
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map_err(|error| {
            io::Error::new(error.kind(), format!("cannot run {}: {error}", command.get_program().display()))
        })?;
    let (pid, mut pipe) = (Pid::from_child(&child), child.stdout.take().expect("the output is piped"));
    let (done, finished) = mpsc::channel::<()>();
    let watchdog = std::thread::spawn(move || {
        finished.recv_timeout(cap) == Err(mpsc::RecvTimeoutError::Timeout) && kill_process(pid, Signal::KILL).is_ok()
    });
    let mut output = Vec::new();
    pipe.by_ref().take(MOST_OUTPUT).read_to_end(&mut output)?;
    io::copy(&mut pipe, &mut io::sink())?;
    drop(done);
    let stopped = watchdog.join().expect("the watchdog does not panic");
    let end = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    let output = (end.status.success() && !stopped).then(|| String::from_utf8_lossy(&output).into_owned());
    Ok(Run { seconds, megabytes: end.rusage.maxrss as f64 / 1e6, output, status: end.status.code() })
}
