//! Times cutset on a folder of Open-PSA event-tree models.

mod support;

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use serde_json::Value;

#[derive(Parser)]
struct Options {
    /// The folder of models
    folder: Option<PathBuf>,
    /// Seconds that a model may take before its sequences settle for bounds
    #[arg(long, default_value_t = 10)]
    time_limit: u64,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let Some(folder) = options.folder else {
        println!("no folder given: cargo bench --bench plants -- FOLDER");
        return Ok(());
    };
    let mut models =
        std::fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<Vec<_>, _>>()?;
    models.retain(|path| path.extension().is_some_and(|ending| ending == "xml"));
    models.sort();
    println!(
        "| Model | Outcomes | Exact | Sum | Width of its bounds | Seconds | MB | As text, s |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    );
    for model in models {
        let name = model.file_stem().unwrap_or_default().display();
        let report = |format: &str| {
            let mut command = support::cutset();
            command.arg("analyze").arg(&model).args(["--only", "studies", "--format", format]);
            command.args(["--time-limit", &options.time_limit.to_string()]);
            support::measure(&mut command, Duration::from_secs(3 * options.time_limit))
        };
        let (run, text) = (report("json")?, report("text")?);
        let report: Value = serde_json::from_str(&run.output.ok_or_else(|| format!("{name} was not solved"))?)?;
        let members = |object: &Value| object.as_object().map_or(Vec::new(), |map| map.values().cloned().collect());
        let outcomes: Vec<_> =
            members(&report["event_trees"]).iter().flat_map(|tree| members(&tree["outcomes"])).collect();
        let [low, high] = [0, 1].map(|side| {
            let bound = |outcome: &Value| outcome["bounds"][side].as_f64().or(outcome["probability"].as_f64());
            outcomes.iter().map(|outcome| bound(outcome).unwrap_or(f64::NAN)).sum::<f64>()
        });
        println!(
            "| {name} | {} | {} | {low:.5e} | {:.2}% | {:.3} | {:.0} | {:.3} |",
            outcomes.len(),
            outcomes.iter().filter(|outcome| outcome["exact"] == true).count(),
            if high == low { 0.0 } else { 100.0 * (high / low - 1.0) },
            run.seconds,
            run.megabytes,
            text.seconds,
        );
    }
    Ok(())
}
