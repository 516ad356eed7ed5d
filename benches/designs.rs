//! Times the search for the best design, and production. With the folder of the published problems, it solves those too.

mod support;

use std::error::Error;
use std::ffi::OsStr;
use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn analyze(model: &Path, options: &[&str]) -> Outcome<(support::Run, Value)> {
    let mut command = support::cutset();
    command.arg("analyze").arg(model).args(["--format", "json"]).args(options);
    let run = support::measure(&mut command, Duration::from_secs(120))?;
    let report = serde_json::from_str(run.output.as_deref().ok_or_else(|| format!("{} failed", model.display()))?)?;
    Ok((run, report))
}

/// Stages in series of one to four repaired units each. The cheapest design is sought, with lost output priced.
fn staged(stages: usize, extras: &Value) -> Value {
    let mut plant = json!({
        "cost": {"losses": [{"when": "plant", "loss": "20000/day"}]},
        "search": {"minimise": "cost", "subject_to": [format!("floor <= {}", 4 * stages)]},
    });
    for stage in 0..stages {
        plant["parameters"][format!("n{stage}")] = json!(1);
        plant["search"]["choose"][format!("n{stage}")] = json!("1..4");
        plant["components"][format!("c{stage}")] = json!({
            "mttf": format!("{} h", 400 + 370 * (stage % 7)),
            "mttr": format!("{} h", 6 + 5 * (stage % 5)),
            "cost": format!("{}/day", 5 + 11 * (stage % 4)),
            "uses": {"floor": 1 + stage % 3},
        });
    }
    let stages: Vec<String> = (0..stages).map(|stage| format!("parallel(copies(n{stage}, c{stage}))")).collect();
    plant["blocks"] = json!({"plant": format!("series({})", stages.join(", "))});
    extras.as_object().into_iter().flatten().for_each(|(key, value)| plant[key] = value.clone());
    plant
}

fn row(name: &str, run: &support::Run, search: &Value) {
    let (designs, yes) =
        (search["designs"].as_f64().unwrap_or(f64::NAN), |key: &str| if search[key] == true { "yes" } else { "no" });
    let (solved, proved, whole) = (&search["solved"], yes("optimal"), yes("frontier_whole"));
    println!("| {name} | {designs:.1e} | {solved} | {proved} | {whole} | {:.2} | {:.0} |", run.seconds, run.megabytes);
}

fn published(folder: &Path) -> Outcome<()> {
    let mut runs = Vec::new();
    for line in std::fs::read_to_string(folder.join("fyffe-optima.csv"))?.lines().skip(1) {
        let [weight, reliability, ..] = line.split(',').collect::<Vec<_>>()[..] else { continue };
        let (run, mut report) =
            analyze(&folder.join("fyffe.yaml"), &["--only", "search", "--set", &format!("most={weight}")])?;
        let (search, best) = (report["search"].take(), 1.0 - reliability.parse::<f64>()?);
        if search["optimal"] != true
            || search["best"]["objective"].as_f64().is_none_or(|found| (found - best).abs() > 1e-9)
        {
            return Err(format!("at a weight of {weight}, the optimum {best} was not proved").into());
        }
        runs.push((run, search));
    }
    let (run, search) =
        runs.iter().max_by(|one, other| one.0.seconds.total_cmp(&other.0.seconds)).ok_or("no limits")?;
    row(&format!("Fyffe, the slowest of {} weight limits", runs.len()), run, search);
    for options in [&["--only", "studies"][..], &[]] {
        let (run, report) = analyze(&folder.join("rts79.yaml"), options)?;
        let hours = report["production"]["power"]["shortfall_probability"].as_f64().ok_or("no shortfall")? * 8736.0;
        println!("RTS-79 {options:?}: {hours:.3} h short, in {:.2} s and {:.0} MB", run.seconds, run.megabytes);
    }
    Ok(())
}

fn main() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("plant.yaml");
    println!("| Problem | Designs | Solved | Proved | Whole frontier | Seconds | MB |\n|---|--:|--:|---|---|--:|--:|");
    for (name, plant) in [
        ("30 stages", staged(30, &json!({}))),
        ("10 stages, over 1000 h", staged(10, &json!({"mission_time": "1000 h"}))),
        ("6 stages, 2 crews", staged(6, &json!({"repair": {"crews": 2}}))),
        ("12 stages, 2 crews", staged(12, &json!({"repair": {"crews": 2}}))),
    ] {
        std::fs::write(&path, plant.to_string())?;
        let (run, report) = analyze(&path, &["--only", "search", "--time-limit", "30"])?;
        row(name, &run, &report["search"]);
    }
    let mut arguments = std::env::args_os().skip(1).filter(|argument| argument != OsStr::new("--bench"));
    arguments.try_for_each(|folder| published(Path::new(&folder)))
}
