//! The command line: arguments in, an exit status out.

mod analyze;
mod arguments;
mod input;
mod messages;
mod output;
mod progress;
mod tools;
mod watchdog;

use std::io::IsTerminal;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;

use crate::model::Diagnostic;
use crate::solver::with_stack;
use crate::workbench;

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
    crate::solver::fit_threads_to_address_space();
    let outcome = match arguments.command {
        None => return workbench(arguments.workbench),
        Some(command) => with_stack(0, || perform(command))
            .unwrap_or_else(|stopped| Err(Failure::Limit.because(stopped.to_string()))),
    };
    outcome.map_or_else(|failure| ExitCode::from(failure as u8), |()| ExitCode::SUCCESS)
}

fn perform(command: Command) -> Result<(), Failure> {
    match command {
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Check { models, reading } => tools::check(&models, reading.dialect()),
        Command::Convert { models, to, output, reading } => {
            tools::convert(&models, reading.dialect(), to, output.as_deref())
        }
        Command::Examples { name } => tools::examples(name.as_deref()),
        Command::Completions { shell } => tools::completions(shell),
        Command::Man => tools::man(),
        Command::Schema => tools::schema(),
    }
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
        dialect: arguments.reading.dialect(),
    };
    let outcome = workbench::install_hooks().and_then(|()| workbench::run(launch));
    outcome.unwrap_or_else(|error| ExitCode::from(Failure::BadModel.because(format!("{error:#}")) as u8))
}
