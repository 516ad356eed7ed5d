//! The command line: arguments in, an exit status out.

mod analyze;
mod arguments;
mod input;
mod messages;
mod output;
mod progress;
mod tools;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::Parser;

use crate::model::Diagnostic;
use crate::workbench;
use arguments::{Arguments, Command};

/// Solvers recurse on the depth of a decision diagram. The pages are touched only as they are needed.
const STACK_BYTES: usize = 1 << 30;

/// Every way to end but success. The cause has been printed.
#[derive(Clone, Copy, Debug)]
enum Failure {
    BadModel = 1,
    BadUsage = 2,
    Limit = 3,
    TargetMissed = 4,
}

impl Failure {
    fn because(self, message: impl Into<String>) -> Self {
        messages::print(&[Diagnostic::error(None, message)], &[]);
        self
    }
}

/// Runs the program on the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => return workbench(arguments.workbench),
        Some(command) => on_large_stack(command),
    };
    outcome.map_or_else(|failure| ExitCode::from(failure as u8), |()| ExitCode::SUCCESS)
}

fn on_large_stack(command: Command) -> Result<(), Failure> {
    let work = move || match command {
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Check { models } => tools::check(&models),
        Command::Convert { models, to, output } => tools::convert(&models, to, output.as_deref()),
        Command::Examples { name } => tools::examples(name.as_deref()),
        Command::Completions { shell } => tools::completions(shell),
        Command::Man => tools::man(),
        Command::Schema => tools::schema(),
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    let thread =
        thread.map_err(|error| Failure::Limit.because(format!("cannot start the solver's thread: {error}")))?;
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn workbench(arguments: arguments::Workbench) -> ExitCode {
    let keyboard = std::io::stdin().is_terminal() || arguments.models.iter().any(|model| model == "-");
    if !keyboard || !std::io::stdout().is_terminal() {
        let failure =
            Failure::BadUsage.because("the workbench needs a terminal; for a report, use `cutset analyze MODEL`");
        return ExitCode::from(failure as u8);
    }
    let launch = workbench::Launch {
        models: arguments.models,
        theme: arguments.theme,
        ascii: arguments.ascii,
        memory_limit: arguments.limits.memory_limit,
        time_limit: arguments.limits.time_limit,
    };
    let outcome = workbench::install_hooks().and_then(|()| workbench::run(launch));
    outcome.unwrap_or_else(|error| ExitCode::from(Failure::BadModel.because(format!("{error:#}")) as u8))
}
