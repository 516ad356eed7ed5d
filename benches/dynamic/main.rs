//! Times cutset and Storm on dynamic fault trees: the unreliability at the end of a mission, and the MTTF.

mod families;
#[path = "../support/mod.rs"]
mod support;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use clap::Parser;
use cutset::{Model, Query};
use serde_json::Value;
use support::{Run, measure};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// A program that takes less than a second is run so many times, and its median counts.
const RUNS: usize = 5;

#[derive(Parser)]
struct Options {
    /// A folder of Galileo files, whose expected.csv starts each row with a file and its mission in hours; with none,
    /// trees are generated
    folder: Option<PathBuf>,
    /// A Python that has stormpy
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Stop either program after this many seconds
    #[arg(long, default_value_t = 60)]
    cap: u64,
    /// Solve this file for this mission through the library, and print the seconds that took
    #[arg(long, hide = true, num_args = 2)]
    inside: Vec<String>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

struct Tree {
    name: String,
    path: PathBuf,
    mission: String,
}

fn main() -> Outcome {
    let (options, scratch) = (Options::parse(), tempfile::tempdir()?);
    if let [path, mission] = &options.inside[..] {
        return inside(path, mission);
    }
    let trees = options.folder.as_deref().map_or_else(|| generated(scratch.path()), listed)?;
    println!("| Tree | Result | cutset s | Storm s | Ratio | Process s | cutset MB | Storm MB |");
    println!("|---|---|--:|--:|--:|--:|--:|--:|");
    let (mut our_total, mut their_total, mut compared, mut faults) = (0.0, 0.0, 0, Vec::new());
    for tree in trees {
        let (process, top) = median(|| cutset(&tree, &options))?;
        let (ours, _) = median(|| library(&tree, &options))?;
        let ((mut theirs, mut peer), mut name) = (median(|| storm(&tree, "symmetry", &options))?, tree.name.clone());
        // Storm's symmetry reduction gives wrong figures for some trees.
        if !peer.is_null() && !agrees(&top, &peer) {
            (theirs, peer) = median(|| storm(&tree, "plain", &options))?;
            name += " (Storm without symmetry)";
        }
        if top.is_null() || !peer.is_null() && !agrees(&top, &peer) {
            faults.push(format!("{}: {top} against {peer}", tree.name));
        }
        if !peer.is_null() {
            (our_total, their_total, compared) = (our_total + ours.seconds, their_total + theirs.seconds, compared + 1);
        }
        let (over, ratio) = (if peer.is_null() { "> " } else { "" }, theirs.seconds / ours.seconds);
        println!(
            "| {name} | {} | {:.4} | {over}{:.4} | {over}{ratio:.1} | {:.3} | {:.0} | {over}{:.0} |",
            describe(&top),
            ours.seconds,
            theirs.seconds,
            process.seconds,
            process.megabytes,
            theirs.megabytes
        );
    }
    let ratio = their_total / our_total;
    println!("| The {compared} that Storm finished | | {our_total:.3} | {their_total:.3} | {ratio:.1} | | | |");
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}

fn listed(folder: &Path) -> Outcome<Vec<Tree>> {
    let tree = |row: &str| {
        let mut cells = row.split(',');
        let (file, mission) = cells.next().zip(cells.next()).ok_or("a row lacks its mission")?;
        Ok(Tree { name: file.trim_end_matches(".dft").into(), path: folder.join(file), mission: mission.into() })
    };
    fs::read_to_string(folder.join("expected.csv"))?.lines().skip(1).map(tree).collect()
}

fn generated(scratch: &Path) -> Outcome<Vec<Tree>> {
    let tree = |(index, (name, text)): (usize, (String, String))| {
        let path = scratch.join(format!("{index}.dft"));
        fs::write(&path, text)?;
        Ok(Tree { name, path, mission: families::MISSION.to_string() })
    };
    families::all().into_iter().enumerate().map(tree).collect()
}

fn median(run: impl Fn() -> Outcome<(Run, Value)>) -> Outcome<(Run, Value)> {
    let mut runs = vec![run()?];
    while runs.len() < RUNS && runs[0].0.seconds < 1.0 {
        runs.push(run()?);
    }
    runs.sort_by(|one, other| one.0.seconds.total_cmp(&other.0.seconds));
    Ok(runs.swap_remove(runs.len() / 2))
}

/// The whole process, and the report of the top.
fn cutset(tree: &Tree, options: &Options) -> Outcome<(Run, Value)> {
    let mut command = support::cutset();
    command.arg("analyze").arg(&tree.path).args(["--format", "json", "--only", "probability,markov"]);
    let run = measure(command.args(["--mission-time", &tree.mission]), Duration::from_secs(options.cap))?;
    let report: Value = serde_json::from_str(run.output.as_deref().unwrap_or("null"))?;
    Ok((run, report["tops"].as_object().and_then(|tops| tops.values().next().cloned()).unwrap_or_default()))
}

/// With the time that it takes after its start-up, as for Storm.
fn library(tree: &Tree, options: &Options) -> Outcome<(Run, Value)> {
    let mut command = Command::new(std::env::current_exe()?);
    let mut run =
        measure(command.arg("--inside").arg(&tree.path).arg(&tree.mission), Duration::from_secs(options.cap))?;
    run.seconds = run.output.as_deref().map_or(Ok(run.seconds), |seconds| seconds.trim().parse())?;
    Ok((run, Value::Null))
}

fn inside(path: &str, mission: &str) -> Outcome {
    let solve = |model: Model| -> Outcome {
        let (model, top) = (model.set_mission_time(mission)?, model.tops().remove(0));
        [Query::unavailability(&top), Query::mttf(&top)].iter().try_for_each(|query| Ok(model.ask(query).map(drop)?))
    };
    solve(Model::from_text("toplevel T; T wsp A B; A lambda=1; B lambda=1 dorm=0;")?)?;
    let start = Instant::now();
    solve(Model::from_files([path])?)?;
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}

/// With the time that it takes after its start-up.
fn storm(tree: &Tree, method: &str, options: &Options) -> Outcome<(Run, Value)> {
    let mut command = Command::new(&options.python);
    command
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/storm_dft.py"))
        .arg(&tree.path)
        .args([&tree.mission, method]);
    let mut run = measure(&mut command, Duration::from_secs(options.cap))?;
    if run.output.is_none() && run.status.is_some() {
        return Err(format!("Storm failed on {}; is stormpy installed?", tree.name).into());
    }
    let figures: Value =
        serde_json::from_str(run.output.as_deref().and_then(|text| text.lines().last()).unwrap_or("null"))?;
    run.seconds = figures["seconds"].as_f64().unwrap_or(run.seconds);
    Ok((run, figures))
}

/// Storm gives the least of each figure, to about six digits.
fn agrees(top: &Value, peer: &Value) -> bool {
    let holds = |figure: &Value, bounds: &Value, theirs: &Value| {
        let [low, high] = [0, 1].map(|end| bounds[end].as_f64().or(figure.as_f64()).unwrap_or(f64::INFINITY));
        (low * (1.0 - 1e-5)..=high * (1.0 + 1e-5)).contains(&theirs.as_f64().unwrap_or(f64::INFINITY))
    };
    holds(&top["unavailability"], &top["bounds"], &peer["unreliability"])
        && holds(&top["markov"]["mttf"], &top["markov"]["bounds"]["mttf"], &peer["mttf"])
}

fn describe(top: &Value) -> String {
    let apart = |bounds: &Value| match bounds[0].as_f64() {
        Some(low) => format!("{:.2}% apart", 100.0 * (bounds[1].as_f64().unwrap_or(f64::INFINITY) / low - 1.0)),
        None => "exact".into(),
    };
    match (apart(&top["bounds"]), apart(&top["markov"]["bounds"]["mttf"])) {
        _ if top["markov"]["mttf"].is_null() => "MISSING".into(),
        (failed, life) if failed == life => failed,
        (failed, life) => format!("{failed}; MTTF {life}"),
    }
}
