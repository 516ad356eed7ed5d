//! Times `cutset` beside Storm, as whole processes, on a plant whose components share one crew.
//!
//! `cargo bench --bench chains [-- COMPONENTS...]`; the default is 18 and 22. Storm needs `pip install stormpy`.

mod support;

use std::error::Error;
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use support::Run;

const FIGURES: [&str; 3] = ["steady_unavailability", "mttf", "unavailability"];
/// Storm's default solvers stop at a change of 1e-6, which leaves an error some times larger.
const AGREEMENT: f64 = 1e-4;
/// Storm stores the matrix, so it is spared larger plants; those are also run only once.
const MOST_FOR_STORM: usize = 20;
const RUNS: usize = 3;
const CAP: Duration = Duration::from_secs(600);

type Fallible<T> = Result<T, Box<dyn Error>>;

/// The same plant as in storm.py.
fn model(count: usize) -> String {
    let component = |i: usize| format!("  c{i}: {{failure_rate: {}e-4/h, mttr: {} h}}\n", i + 1, 8 + i);
    let components: String = (0..count).map(component).collect();
    let names = (0..count).map(|i| format!("c{i}")).collect::<Vec<_>>().join(", ");
    format!(
        "mission_time: 1000 h\nrepair: {{crews: 1}}\ncomponents:\n{components}gates:\n  plant: atleast(3, {names})\n"
    )
}

/// The run with the median time, and its output.
fn median_run(command: &mut Command, runs: usize) -> Fallible<(Run, String)> {
    let mut results = (0..runs).map(|_| support::measure(command, CAP)).collect::<Result<Vec<_>, _>>()?;
    if results.iter().any(|run| run.output.is_none()) {
        return Err(format!("{command:?} failed or ran out of time").into());
    }
    results.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
    let mut median = results.swap_remove(runs / 2);
    let output = median.output.take().unwrap_or_default();
    Ok((median, output))
}

/// Prints a run as a row of the table, and returns its figures.
fn row(count: usize, tool: &str, run: &Run, report: &Value) -> Fallible<Vec<f64>> {
    let figure = |name| report[name].as_f64().ok_or_else(|| format!("{tool} gave no {name}"));
    let figures = FIGURES.into_iter().map(figure).collect::<Result<Vec<_>, _>>()?;
    let cells: String = figures.iter().map(|figure| format!(" {figure:.6e} |")).collect();
    println!("| {count} | {} | {tool} | {:.2} | {:.0} |{cells}", 1usize << count, run.seconds, run.megabytes);
    Ok(figures)
}

/// Returns how the two compare, where both ran.
fn compare(count: usize, has_storm: bool) -> Fallible<Option<String>> {
    let file = tempfile::Builder::new().suffix(".yaml").tempfile()?;
    std::fs::write(&file, model(count))?;
    let mut cutset = support::cutset();
    cutset.arg("analyze").arg(file.path()).args(["--only", "markov", "--format", "json"]);
    let (ours, output) = median_run(&mut cutset, if count <= MOST_FOR_STORM { RUNS } else { 1 })?;
    let figures = row(count, "cutset", &ours, &serde_json::from_str::<Value>(&output)?["tops"]["plant"]["markov"])?;
    if !has_storm || count > MOST_FOR_STORM {
        return Ok(None);
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/storm.py");
    let (theirs, output) = median_run(Command::new("python3").args([script, &count.to_string()]), RUNS)?;
    let peer = row(count, "Storm", &theirs, &serde_json::from_str(output.lines().last().unwrap_or_default())?)?;
    if figures.iter().zip(peer).any(|(figure, peer)| (figure - peer).abs() > AGREEMENT * peer) {
        return Err(format!("cutset and Storm disagree on {count} components").into());
    }
    let (speed, memory) = (theirs.seconds / ours.seconds, theirs.megabytes / ours.megabytes);
    Ok(Some(format!("{count} components: Storm takes {speed:.1} times the time and {memory:.1} times the memory.")))
}

fn main() -> Fallible<()> {
    let arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let mut counts = arguments.map(|argument| argument.parse()).collect::<Result<Vec<usize>, _>>()?;
    if counts.is_empty() {
        counts = vec![18, 22];
    }
    let probe = Command::new("python3").args(["-c", "import stormpy"]).output();
    let has_storm = probe.is_ok_and(|probe| probe.status.success());
    println!("| Components | States | Tool | Seconds | MB | Long-run unavailability | MTTF (h) | At 1000 h |");
    println!("|---|---|---|---|---|---|---|---|");
    let verdicts = counts.into_iter().map(|count| compare(count, has_storm)).collect::<Fallible<Vec<_>>>()?;
    verdicts.into_iter().flatten().for_each(|verdict| println!("\n{verdict}"));
    if !has_storm {
        println!("\nStorm was left out: python3 cannot import stormpy.");
    }
    Ok(())
}
