//! The command line.

/// Runs the program on the arguments of this process.
pub fn run() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
