//! The commands and their options.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::analyses::Request;
use crate::document::Format;
use crate::engine;
use crate::model::{Assignment, Bins, Dialect, TimeUnit};

/// A terminal workbench for system safety and reliability
///
/// Edit a model and see its truth table, cut sets, Markov states and costs follow as you type. With no model, the
/// workbench opens on the list of examples.
#[derive(Parser)]
#[command(name = "cutset", version, args_conflicts_with_subcommands = true, after_long_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub workbench: Workbench,
}

const EXIT_STATUS: &str = "Exit status: 0 done, 1 bad model, 2 bad usage, 3 a limit stopped it with nothing to report, 4 a target_sil is missed.";
const MODELS: &str = "YAML, Open-PSA or Galileo files, spreadsheets of components, `-` for standard input, or a bundled example; several make one model";

#[derive(Args)]
pub struct Workbench {
    #[arg(value_name = "MODEL", help = MODELS)]
    pub models: Vec<String>,
    /// A built-in theme, or one of your own
    #[arg(long, value_name = "NAME")]
    pub theme: Option<String>,
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Reading {
    /// What the second item of a bin is in an Open-PSA histogram: a weight, as in SCRAM, or the value, as in the
    /// specification [default: weights, with a warning]
    #[arg(long, value_name = "BINS", value_parser = one_of(Bins::ALL.into(), Bins::name))]
    histogram: Option<Bins>,
    /// The time that an Open-PSA initiator's frequency is per, where it has no unit [default: hour, with a warning]
    #[arg(long, value_name = "UNIT", value_parser = time_unit)]
    unit_of_frequency: Option<TimeUnit>,
}

impl Reading {
    pub fn dialect(&self) -> Dialect {
        Dialect { histogram: self.histogram, unit_of_frequency: self.unit_of_frequency }
    }
}

#[derive(Args)]
pub struct Limits {
    /// Stop after this long, with bounds where the exact figure is out of reach: 30, 30s, 5min, 1h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub time_limit: Option<Duration>,
    /// The memory that the whole process may take: 500 (MB), 500M, 4G
    #[arg(long, value_name = "SIZE", value_parser = bytes, default_value = "4G")]
    pub memory_limit: usize,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report on a model without a screen
    #[command(alias = "analyse")]
    Analyze(Box<Analyze>),
    /// Print a model's errors and warnings
    Check {
        #[arg(value_name = "MODEL", required = true, help = MODELS)]
        models: Vec<String>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Write a model in another format
    Convert {
        #[arg(value_name = "MODEL", required = true, help = MODELS)]
        models: Vec<String>,
        /// The format to write
        #[arg(long, value_name = "FORMAT")]
        to: Target,
        /// Write to this file instead of standard output
        #[arg(short, long, value_name = "PATH")]
        output: Option<PathBuf>,
        #[command(flatten)]
        reading: Reading,
    },
    /// List the bundled models, or print one
    Examples {
        /// The model to print, or a file that one names
        name: Option<String>,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
    /// Print the JSON Schema of the model format, for editors
    Schema,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    Yaml,
    OpenPsa,
    Galileo,
    Dot,
}

#[derive(Args)]
pub struct Analyze {
    #[arg(value_name = "MODEL", required = true, help = MODELS)]
    pub models: Vec<String>,
    /// The report's format [default: by the ending of --output, else text]
    #[arg(long, value_parser = one_of(Format::ALL.into(), Format::name))]
    pub format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Run only these analyses, however long they take [default: all that apply and are affordable]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(engine::topics(), |topic| topic))]
    pub only: Vec<&'static str>,
    /// Analyse this gate, block, component, outcome or sequence instead of the model's tops; may be repeated
    #[arg(long, value_name = "NAME")]
    pub top: Vec<String>,
    /// Analyse this alternative instead of the baseline
    #[arg(long, value_name = "NAME")]
    pub alternative: Option<String>,
    /// Change a parameter, a datum ("pump.mttr=8 h", or "all:pump.mttr=8 h" with its copies), or make a component
    /// `failed` or `working`; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<Assignment>,
    /// Replace the model's mission time, as in "1 year"
    #[arg(long, value_name = "TIME")]
    pub mission_time: Option<String>,
    /// The rows to list in each table
    #[arg(long, value_name = "N", default_value_t = Request::DEFAULT_LIMIT, value_parser = RangedU64ValueParser::<usize>::new().range(..=10_000_000))]
    pub limit: usize,
    /// Keep only sets of at most this many events; the probability stays exact
    #[arg(long, value_name = "N")]
    pub max_order: Option<usize>,
    /// Keep only sets of at least this probability; the probability stays exact
    #[arg(long, value_name = "P", value_parser = probability)]
    pub cutoff: Option<f64>,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub reading: Reading,
    /// Also rank events together: a common-cause group, a gate, a component with its copies, or names with * and ?, as
    /// in "pumps=P-*,feed"; may be repeated
    #[arg(long, value_name = "NAME=PATTERN", value_parser = assignment)]
    pub group: Vec<Assignment>,
    /// Also simulate this many histories
    #[arg(long, value_name = "N", value_parser = count)]
    pub simulate: Option<u64>,
    /// Also carry this many draws of the uncertain parameters through to each top
    #[arg(long, value_name = "N", value_parser = count)]
    pub samples: Option<u64>,
    /// The seed of each top's simulation, and of --samples
    #[arg(long, value_name = "N", default_value_t = Request::DEFAULT_SEED)]
    pub seed: u64,
    /// Also vary a parameter or a datum over a range, as in "all:pump.mttr=2 h..48 h"
    #[arg(long, value_name = "NAME=FROM..TO")]
    pub sweep: Option<String>,
    /// Also rank the inputs by how far each top and the cost move when each is halved and doubled
    #[arg(long)]
    pub tornado: bool,
    /// Significant digits, in every format but JSON, CSV and xlsx
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = RangedU64ValueParser::<usize>::new().range(1..=15))]
    pub digits: usize,
    /// Write a text report in ASCII characters only
    #[arg(long)]
    pub ascii: bool,
}

fn one_of<T: Copy + Send + Sync + 'static>(
    all: Vec<T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(all.iter().map(|&value| name(value)));
    let named =
        move |text: String| all.iter().copied().find(|&value| name(value) == text).ok_or("not a possible value");
    names.try_map(named)
}

fn assignment(text: &str) -> Result<Assignment, String> {
    let (name, value) = text.split_once('=').map_or(("", ""), |(name, value)| (name.trim(), value.trim()));
    if name.is_empty() || value.is_empty() {
        Err("write a name, `=` and a value".into())
    } else {
        Ok(Assignment { name: name.into(), value: value.into() })
    }
}

fn time_unit(text: &str) -> Result<TimeUnit, String> {
    TimeUnit::named(text).ok_or_else(|| "write a unit of time, such as hour or year".into())
}

fn probability(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|value| (0.0..=1.0).contains(value)).ok_or_else(|| "write a number from 0 to 1".into())
}

/// `1e6` is a natural way to write a number of trials.
fn count(text: &str) -> Result<u64, String> {
    let whole = text.parse::<f64>().ok().filter(|value| (1.0..=1e15).contains(value) && value.fract() == 0.0);
    whole.map(|value| value as u64).ok_or_else(|| "write a whole number from 1 to 1e15".into())
}

/// A number above zero times the size of its unit.
fn measured(text: &str, unit_size: fn(&str) -> Option<f64>) -> Option<f64> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let size = unit_size(&text.trim()[number.len()..].to_lowercase())?;
    number.trim().parse::<f64>().ok().filter(|&value| value > 0.0 && value.is_finite()).map(|value| value * size)
}

fn duration(text: &str) -> Result<Duration, String> {
    let seconds = measured(text, |unit| match unit {
        "ms" => Some(1e-3),
        "" | "s" | "sec" | "second" | "seconds" => Some(1.0),
        "m" | "min" | "minute" | "minutes" => Some(60.0),
        "h" | "hour" | "hours" => Some(3600.0),
        _ => None,
    });
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "write a time such as 30, 30s, 5min or 1h".into())
}

fn bytes(text: &str) -> Result<usize, String> {
    let bytes = measured(text, |unit| match unit {
        "k" | "kb" | "kib" => Some(1024.0),
        "" | "m" | "mb" | "mib" => Some(1024f64.powi(2)),
        "g" | "gb" | "gib" => Some(1024f64.powi(3)),
        _ => None,
    });
    bytes.map(|bytes| bytes as usize).ok_or_else(|| "write a size such as 500M or 4G".into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Budget;

    #[test]
    fn limits_are_read_with_their_units() {
        assert_eq!(duration("1.5 min"), Ok(Duration::from_secs(90)));
        assert_eq!(duration("2"), Ok(Duration::from_secs(2)));
        assert_eq!(bytes("500"), Ok(500 << 20));
        assert_eq!(bytes("4GB"), Ok(4 << 30));
        assert!(duration("0").is_err() && duration("3 parsecs").is_err() && bytes("-1G").is_err());
    }

    #[test]
    fn the_default_memory_limit_is_the_budgets_own() {
        assert_eq!(Arguments::parse_from(["cutset"]).workbench.limits.memory_limit, Budget::DEFAULT_MEMORY);
    }
}
