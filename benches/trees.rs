//! Times cutset and SCRAM on a folder of Open-PSA fault trees, and cutset alone on large generated models.

mod support;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use clap::Parser;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;
use serde_json::Value;
use support::{Run, measure};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Options {
    /// Trees, or folders of them; with none, a deep chain, a wide gate and a grid are generated
    trees: Vec<PathBuf>,
    /// Also count the cut sets and rank the most probable 100
    #[arg(long)]
    cut_sets: bool,
    /// Time the importance measures in place of the comparison
    #[arg(long)]
    importance: bool,
    /// Shuffle the inputs of every gate with this seed
    #[arg(long, value_name = "SEED")]
    shuffle: Option<u64>,
    /// Stop SCRAM after this many seconds
    #[arg(long, default_value_t = 60)]
    cap: u64,
    /// Seconds that cutset may take before it settles for bounds
    #[arg(long, default_value_t = 30)]
    time_limit: u64,
    /// The memory that cutset may take
    #[arg(long, default_value = "4G")]
    memory_limit: String,
    /// Leave out the tree of this name
    #[arg(long, value_name = "NAME")]
    skip: Vec<String>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Outcome {
    let (options, scratch) = (Options::parse(), tempfile::tempdir()?);
    match (options.trees.is_empty(), options.importance) {
        (true, _) => generated(&options, scratch.path()),
        (false, true) => importance(&options),
        (false, false) => compare(&options, scratch.path()),
    }
}

fn name_of(tree: &Path) -> String {
    tree.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn trees(options: &Options) -> Outcome<Vec<PathBuf>> {
    let mut trees = Vec::new();
    for path in &options.trees {
        if path.is_dir() {
            trees.extend(fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?);
        } else {
            trees.push(path.clone());
        }
    }
    trees.retain(|path| {
        path.extension().is_some_and(|ending| ending == "xml") && !options.skip.contains(&name_of(path))
    });
    trees.sort();
    Ok(trees)
}

fn importance(options: &Options) -> Outcome {
    println!("| Tree | Fussell-Vesely | Seconds | MB |\n|---|---|--:|--:|");
    for tree in trees(options)? {
        let (run, top) = analyze(&tree, options)?;
        let events: Vec<&Value> =
            top["importance"].as_object().into_iter().flat_map(|events| events.values()).collect();
        let gap = |ends: &Value| Some(100.0 * (ends[1].as_f64()? / ends[0].as_f64()? - 1.0));
        let result = match events.iter().filter_map(|event| gap(&event["bounds"]["fussell_vesely"])).reduce(f64::max) {
            _ if events.is_empty() || events.iter().any(|event| event["fussell_vesely"].is_null()) => "MISSING".into(),
            Some(widest) => format!("up to {widest:.2}% apart"),
            None => "exact".into(),
        };
        println!("| {} | {result} | {:.2} | {:.0} |", name_of(&tree), run.seconds, run.megabytes);
    }
    Ok(())
}

fn compare(options: &Options, scratch: &Path) -> Outcome {
    println!("| Tree | Result | cutset s | SCRAM s | Speed-up | cutset MB | SCRAM MB | Agree |");
    println!("|---|---|--:|--:|--:|--:|--:|---|");
    let (mut our_total, mut their_total, mut compared, mut faults) = (0.0, 0.0, 0, 0);
    for mut tree in trees(options)? {
        let name = name_of(&tree);
        if let Some(seed) = options.shuffle {
            let text = fs::read_to_string(&tree)?;
            tree = scratch.join("shuffled.xml");
            let root = roxmltree::Document::parse(&text)?;
            fs::write(&tree, shuffled(root.root_element(), &text, &mut Pcg64::seed_from_u64(seed)))?;
        }
        let (ours, top) = analyze(&tree, options)?;
        let mut scram = Command::new("scram");
        scram.args(["--bdd", "--probability", "true", "-l", if options.cut_sets { "1000" } else { "1" }]).arg(&tree);
        let theirs = measure(&mut scram, Duration::from_secs(options.cap))?;
        let agreement = theirs.output.as_deref().map(|report| agrees(&top, report, options.cut_sets));
        faults += usize::from(agreement == Some(false) || ours.output.is_none());
        if agreement.is_some() {
            (our_total, their_total, compared) = (our_total + ours.seconds, their_total + theirs.seconds, compared + 1);
        }
        let over = if agreement.is_some() { "" } else { "> " };
        println!(
            "| {name} | {} | {:.3} | {over}{:.3} | {over}{:.1} | {:.0} | {over}{:.0} | {} |",
            describe(&top),
            ours.seconds,
            theirs.seconds,
            theirs.seconds / ours.seconds,
            ours.megabytes,
            theirs.megabytes,
            agreement.map_or("SCRAM did not finish", |agrees| if agrees { "yes" } else { "NO" }),
        );
    }
    let ratio = their_total / our_total;
    println!("| The {compared} that SCRAM finished | | {our_total:.3} | {their_total:.3} | {ratio:.1} | | | |");
    if faults == 0 { Ok(()) } else { Err(format!("{faults} results are missing or differ from SCRAM's").into()) }
}

/// The run, and the report of the first top.
fn analyze(model: &Path, options: &Options) -> Outcome<(Run, Value)> {
    let mut command = support::cutset();
    command.arg("analyze").arg(model).args(["--format", "json", "--limit", "100"]);
    let topics =
        [("probability", !options.importance), ("cut-sets", options.cut_sets), ("importance", options.importance)];
    let topics: Vec<&str> = topics.into_iter().filter(|(_, is_wanted)| *is_wanted).map(|(topic, _)| topic).collect();
    command.args(["--only", &topics.join(","), "--memory-limit", &options.memory_limit]);
    command.args(["--time-limit", &options.time_limit.to_string()]);
    let run = measure(&mut command, Duration::from_secs(2 * options.time_limit))?;
    let report: Value = serde_json::from_str(run.output.as_deref().unwrap_or("null"))?;
    let top = report["tops"].as_object().and_then(|tops| tops.values().next().cloned());
    Ok((run, top.unwrap_or_default()))
}

fn count(top: &Value) -> String {
    top["cut_sets"]["count"].to_string().replace('"', "")
}

fn describe(top: &Value) -> String {
    let probability = match [&top["bounds"][0], &top["bounds"][1], &top["unavailability"]].map(Value::as_f64) {
        [Some(low), Some(high), _] => format!("{low:.5e} to {high:.5e} ({:.2}% apart)", 100.0 * (high / low - 1.0)),
        [.., Some(exact)] => format!("{exact:.5e}"),
        _ => "FAILED".to_owned(),
    };
    if top["cut_sets"]["count"].is_null() { probability } else { format!("{probability}, {} sets", count(top)) }
}

/// SCRAM prints six digits.
fn agrees(top: &Value, report: &str, cut_sets: bool) -> bool {
    let attribute = |name: &str| {
        let element = report.split_once("<sum-of-products")?.1.split_once('>')?.0;
        element.split_once(&format!(" {name}=\""))?.1.split('"').next()
    };
    let theirs = attribute("probability").and_then(|text| text.parse::<f64>().ok());
    theirs.zip(top["unavailability"].as_f64()).is_some_and(|(theirs, ours)| (ours - theirs).abs() <= 1e-5 * theirs)
        && (!cut_sets || attribute("products") == Some(&count(top)))
}

fn shuffled(element: roxmltree::Node, text: &str, rng: &mut Pcg64) -> String {
    let children: Vec<_> = element.children().filter(roxmltree::Node::is_element).collect();
    let (Some(first), Some(last)) = (children.first(), children.last()) else {
        return text[element.range()].to_owned();
    };
    let mut inner: Vec<_> = children.iter().map(|&child| shuffled(child, text, rng)).collect();
    if ["and", "or", "xor", "atleast", "nand", "nor"].contains(&element.tag_name().name()) {
        inner.shuffle(rng);
    }
    [&text[element.range().start..first.range().start], &inner.join("\n"), &text[last.range().end..element.range().end]]
        .concat()
}

fn generated(options: &Options, scratch: &Path) -> Outcome {
    println!("| Model | Size | Result | Seconds | MB |\n|---|--:|---|--:|--:|");
    let row = |name: &str, size: usize, text: String| -> Outcome {
        let path = scratch.join("model.yaml");
        fs::write(&path, text)?;
        let (run, top) = analyze(&path, options)?;
        println!("| {name} | {size} | {} | {:.3} | {:.0} |", describe(&top), run.seconds, run.megabytes);
        Ok(())
    };
    row("Grid of failing links", 10, grid(10))?;
    for size in [10_000, 100_000] {
        let events: String = (0..=size).map(|i| format!("  e{i}: 1e-6\n")).collect();
        let chain: String = (0..size).map(|i| format!("  g{i}: e{i} {} g{}\n", ["or", "and"][i % 2], i + 1)).collect();
        row("Chain of gates", size, format!("components:\n{events}gates:\n{chain}  g{size}: e{size}\n"))?;
        let inputs: String = (1..=size).map(|i| format!(" or e{i}")).collect();
        row("Wide gate", size, format!("components:\n{events}gates:\n  wide: e0{inputs}\n"))?;
    }
    Ok(())
}

/// A square of junctions, joined by links that work both ways, from one corner to the opposite one.
fn grid(side: usize) -> String {
    let last = side * side - 1;
    let across = (0..last).filter(|at| at % side != side - 1).map(|at| (at, at + 1));
    let links: Vec<_> = across.chain((side..=last).map(|at| (at - side, at))).collect();
    let components: String = links.iter().map(|(a, b)| format!("  l{a}_{b}: 0.1\n")).collect();
    let paths: String = links.iter().map(|(a, b)| format!(", j{a} <-> l{a}_{b} <-> j{b}")).collect();
    let junctions = (0..=last).map(|at| format!("j{at}")).collect::<Vec<_>>().join(", ");
    format!(
        "components:\n{components}blocks:\n  grid:\n    network: [in -> j0, j{last} -> out{paths}]\n    junctions: [{junctions}]\n"
    )
}
