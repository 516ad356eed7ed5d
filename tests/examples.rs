//! Each bundled example against its published figure, or against arithmetic written out here.

mod support;

use support::{cutset, expect, report};

/// Each figure is a path and its value as printed, which must be right to the last digit shown.
fn printed(arguments: &[&str], figures: &[(&str, &str)]) {
    let report = report(arguments, "");
    for (path, text) in figures {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let half_unit = 0.500_001 * 10f64.powi(exponent.parse::<i32>().unwrap() - decimals as i32);
        let want: f64 = text.parse().unwrap();
        expect(&report, path, want, half_unit / want);
    }
}

fn worked(name: &str, figures: &[(&str, f64)]) {
    let report = report(&[name], "");
    figures.iter().for_each(|&(path, want)| expect(&report, path, want, 1e-9));
}

#[test]
fn every_model_is_listed_and_checks_clean() {
    let listing = String::from_utf8(cutset(&["examples"]).output().unwrap().stdout).unwrap();
    let names: Vec<&str> = listing.lines().filter_map(|line| line.split(' ').next()).collect();
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = root.join("models").read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(names.len(), files.filter(|path| path.extension().is_some_and(|ending| ending == "yaml")).count());
    let manual = std::fs::read_to_string(root.join("docs/examples.md")).unwrap();
    for name in names {
        cutset(&["check", name]).assert().success().stderr("");
        assert!(manual.contains(&format!("`{name}`")), "{name} is not in the manual");
    }
}

#[test]
fn lectures() {
    worked("gates", &[("tops/mixed/unavailability", 0.02 + 0.03 - 0.006), ("tops/either/unavailability", 0.28)]);
    printed(
        &["pump-filter"],
        &[
            ("cost/alternatives/existing/total", "320.75"),
            ("cost/alternatives/spare_stream/total", "234.98"),
            ("cost/alternatives/spare_pump/total", "300.70"),
            ("cost/alternatives/spare_pump/tops/half_output/availability", "0.99895"),
            ("cost/alternatives/spare_stream/tops/full_output/availability", "0.99527"),
        ],
    );
    printed(
        &["tail-gas"],
        &[("tops/top/unavailability", "0.04901"), ("tops/top/cut_sets/count", "5"), ("tops/top/path_sets/count", "4")],
    );
    printed(&["gas-oven"], &[("tops/top/unavailability", "2.9858e-4")]);
    printed(&["pressure-tank"], &[("tops/top/unavailability", "0.0045104")]);
    printed(&["two-of-three"], &[("tops/top/unavailability", "0.216"), ("tops/top/methods/gate_by_gate", "0.2464")]);
}

#[test]
fn the_spare_pump_gives_full_output_in_four_rows() {
    let report = report(&["pump-filter", "--alternative", "spare_pump", "--only", "truth-table"], "");
    let rows = report["tops"]["full_output"]["truth_table"]["rows"].as_array().unwrap();
    let working: Vec<_> =
        rows.iter().filter(|row| row["top_failed"] == false).map(|row| row["row"].as_u64().unwrap()).collect();
    assert_eq!(working, [1, 2, 5, 17]);
}

#[test]
fn signalling_parts() {
    worked("unsafe-rate", &[("parameters/unsafe_rate", 2.5e-6 * 0.001 + 2.5e-5 * 0.01 * 0.01)]);
    printed(&["button-relay"], &[("parts_lists/circuit/failure_rate", "11.416e-6")]);
    printed(
        &["resistor-stress"],
        &[
            ("parts_lists/resistor/failure_rate", "0.016689e-6"),
            ("parts_lists/better_quality/failure_rate", "0.0011126e-6"),
        ],
    );
    let cooler = 4.5e-15 * (12.0 * 303.0 / 343.0 + 303.0 / 273.0 / 6.0f64).exp() * 45.0;
    expect(
        &report(&["resistor-stress", "--alternative", "cooler"], ""),
        "parts_lists/resistor/failure_rate",
        cooler,
        1e-12,
    );
    printed(
        &["amplifier-card"],
        &[
            ("parts_lists/at_45/failure_rate", "8.13884e-6"),
            ("parts_lists/at_45/parts/0/share", "0.4308"),
            ("parts_lists/at_30/failure_rate", "5.73420e-6"),
            ("parts_lists/better_parts/failure_rate", "2.06622e-6"),
        ],
    );
    printed(
        &["input-fmeda"],
        &[
            ("parts_lists/input/lambda_sd", "86.895e-9"),
            ("parts_lists/input/lambda_su", "1.395e-9"),
            ("parts_lists/input/lambda_dd", "22.500e-9"),
            ("parts_lists/input/parts/0/lambda_du", "0.010e-9"),
            ("parts_lists/input/safe_coverage", "0.9842"),
            ("parts_lists/input/dangerous_coverage", "0.9996"),
        ],
    );
    printed(&["axle-counter"], &[("tops/counter/availability", "0.99990273")]);
    printed(&["interlocking"], &[("parts_lists/cards/failure_rate", "26.34e-6")]);
    printed(&["code-metrics"], &[("parameters/comment_rate", "0.6962")]);
}

#[test]
fn signalling_over_time() {
    // Each state's weight against the working one is its rate in over its rate out.
    let (hidden, detected) = (1e-6 * 4380.0, 9.9e-5 * 4.0);
    let down = hidden / (1.0 + hidden + detected);
    worked(
        "signal-states",
        &[("markov/signal/steady_unavailability", down), ("markov/signal_net/steady_unavailability", down)],
    );
    printed(
        &["ageing"],
        &[
            ("lifetimes/standard_life/reliability/0", "0.997375"),
            ("lifetimes/standard_life/reliability/4", "0.986946"),
            ("lifetimes/improved_life/reliability/0", "0.999737"),
            ("lifetimes/improved_life/reliability/4", "0.998687"),
        ],
    );
    let burn_in = report(&["burn-in", "--only", "studies"], "");
    expect(&burn_in, "lifetimes/raw_life/design_life", 11.10 * 8760.0, 5e-4);
    expect(&burn_in, "lifetimes/burnt_life/design_life", 15.81 * 8760.0, 4e-4);
}

#[test]
fn the_voted_controller_agrees_by_every_method() {
    let report = report(&["voting-2oo3", "--only", "probability,studies"], "");
    let (du, dd) = (8e-11, 7.92e-9);
    let (dun, ddn): (f64, f64) = (0.95 * du * 4380.0, 0.95 * dd * 8.0);
    let talk = 0.15 * du * 2190.0 + 0.15 * dd * 8.0 + 3.0 * (ddn * ddn + ddn * dun / 2.0 + dun * dun / 3.0);
    expect(&report, "parameters/talk_pfd", talk, 1e-9);
    // The common cause is all but the whole of it.
    let common = 0.05 * (dd * 8.0 + du * (0.8 * 2190.0 + 0.2 * 21900.0 + 8.0));
    expect(&report, "safety_functions/controller/pfd_avg", common, 1e-4);
    expect(&report, "tops/tree/mean_unavailability", common, 1e-3);
    expect(&report, "tops/chain/unavailability", common, 1e-3);
}

#[test]
fn signalling_studies() {
    let outcomes = [
        ("event_trees/gate_fails/outcomes/safe/probability", "0.9917"),
        ("event_trees/gate_fails/outcomes/accident/probability", "0.00415"),
    ];
    printed(&["level-crossing"], &outcomes);
    printed(
        &["spares"],
        &[
            ("spares/vital/central/exact", "8"),
            ("spares/vital/local/exact", "24"),
            ("spares/vital/central/normal", "11"),
            ("spares/vital/local/normal", "60"),
            ("spares/shop/adequacy", "0.10468"),
        ],
    );
    printed(
        &["inspection"],
        &[
            ("inspections/counter/availability/1", "0.98526"),
            ("inspections/counter/availability/5", "0.96591"),
            ("inspections/counter/best_interval", "143.2"),
        ],
    );
}

#[test]
fn dice_last_about_six_rolls() {
    let report = report(&["dice", "--only", "markov,studies", "--top", "die", "--simulate", "4000"], "");
    expect(&report, "lifetimes/one_die/design_life", 6.0, 1e-6);
    expect(&report, "markov/refilled/mttf", 6.0, 1e-9);
    expect(&report, "markov/kept/mttf", (6..=15).map(|good| 6.0 / f64::from(good)).sum(), 1e-9);
    expect(&report, "tops/die/simulation/unavailability", 1.0 - (-2.0f64).exp(), 0.03);
}

#[test]
fn worksheet() {
    worked("burner-shutdown", &[("tops/both_needed/unavailability", 0.64), ("tops/either_will_do/spurious", 0.0199)]);
    printed(
        &["salvage"],
        &[
            ("tops/first/availability", "0.86885"),
            ("tops/second/availability", "0.86667"),
            ("tops/both/availability", "0.75301"),
        ],
    );
    worked("double-block", &[("tops/isolation/unavailability", 2.25e-8)]);
    printed(
        &["safety-barrier"],
        &[("tops/unfused/unavailability", "1.324e-4"), ("tops/fused/unavailability", "7.123e-4")],
    );
    printed(
        &["generator-cooling"],
        &[("tops/alarm/availability", "0.99794"), ("tops/shutdown/availability", "0.94983")],
    );
    printed(
        &["fieldbus"],
        &[
            ("tops/selector_in_a/unavailability", "0.003997000"),
            ("tops/selector_in_valve/unavailability", "0.003000001"),
        ],
    );
    worked(
        "chopper-valve",
        &[
            ("tops/valve/availability", 0.99986),
            ("tops/valve/spurious", 0.00033),
            ("parameters/mean_of_both", 0.999_765),
        ],
    );
    printed(&["pump-autostart"], &[("tops/start/availability", "0.99012448")]);
    worked("compressor", &[("tops/no_stop/unavailability", 0.001_007)]);
    printed(&["compressor", "--alternative", "in_hand"], &[("tops/no_stop/unavailability", "0.019000")]);
    printed(
        &["breakers"],
        &[
            ("tops/stays_closed/unavailability", "8.188e-4"),
            ("tops/needless_trip/unavailability", "2.0999e-4"),
            ("tops/not_cleared/unavailability", "7.799e-4"),
        ],
    );
    printed(
        &["breaker-control"],
        &[("tops/close/unavailability", "0.016444"), ("tops/trip/unavailability", "0.016316")],
    );
    let line = 1.0 - 0.99993f64.powi(2);
    worked(
        "substation",
        &[
            ("tops/isolate_hv_bus/unavailability", 1.0 - 0.99918f64.powi(4)),
            ("tops/isolate_line_1/unavailability", 1.0 - 0.99918f64.powi(2)),
            ("tops/substation_lost/unavailability", 4.9e-9 + (1.0 - 4.9e-9) * line * line),
        ],
    );
}

#[test]
fn block_valves_are_rated_both_ways() {
    let report = report(&["block-valves"], "");
    let rating = |top: &str| ["dependability", "security"].map(|quality| report["tops"][top]["moon"][quality].clone());
    assert_eq!(rating("high_select"), ["1oo2", "2oo2"]);
    assert_eq!(rating("valves"), ["3oo4", "3oo4"]);
    expect(&report, "tops/valves/availability", 0.9999f64.powi(2), 1e-12);
}

#[test]
fn the_equipment_list_is_bundled_with_its_model() {
    let up = |years: f64, hours: f64| years * 8760.0 / (years * 8760.0 + hours);
    let feed = up(12.0, 72.0) * (1.0 - (1.0 - up(1.5, 48.0)).powi(2)) * up(4.0, 12.0) * up(10.0, 96.0);
    worked(
        "feed-water",
        &[("tops/feed/availability", feed), ("cost/alternatives/baseline/total", (1.0 - feed) * 4000.0 * 8760.0)],
    );
    let list = cutset(&["examples", "feed-water.csv"]).assert().success().get_output().stdout.clone();
    assert_eq!(list, include_bytes!("../models/feed-water.csv"));
}

/// By the rare-event sum, which leaves out the waits for a crew and the sets of three.
#[test]
fn the_water_works_stops_about_as_often_as_its_likeliest_cut_sets_say() {
    let down = |years: f64, mttr: f64| mttr / (years * 8760.0);
    let single = down(40.0, 8.0) + down(60.0, 24.0);
    // The generator fails to start, has failed while waiting, or fails before the grid is back.
    let power = down(1.0, 3.0) * (0.02 + 0.02 * 12.0 / 1500.0 + 1.0 / (1.0 / 3.0 + 1.0 / 12.0) / 1500.0);
    // With a spare on standby, both are down a little over half as often as two that always run.
    let pairs = 0.55 * (2.0 * down(1.0, 8.0).powi(2) + down(1.5, 6.0).powi(2))
        + [down(30.0, 96.0), down(3.0, 16.0), down(5.0, 20.0)].map(|each| each * each).iter().sum::<f64>()
        + 3.0 * down(2.0, 4.0).powi(2);
    let report = report(&["water-works", "--only", "probability", "--top", "any_supply"], "");
    expect(&report, "tops/any_supply/unavailability", single + power + pairs, 0.01);
}

#[test]
fn choosing_a_design() {
    let up = |mttf: f64, mttr: f64| mttf / (mttf + mttr);
    let string = up(40.0 * 8760.0, 8.0) * up(6.0 * 8760.0, 72.0).powi(4);
    let bank = 3.0 * string.powi(2) - 2.0 * string.powi(3);
    worked("battery-bank", &[("tops/supply/unavailability", 1.0 - bank * up(15.0 * 8760.0, 24.0))]);

    let capacity = up(5.0 * 8760.0, 6.0) * (16.0 * up(1500.0, 60.0) + 9.0 * up(2500.0, 30.0));
    worked("island-power", &[("production/power/mean_capacity", capacity)]);

    // Three streams with a repair in 10 h.
    let q = 1.0 - up(600.0, 5.0) * up(300.0, 10.0);
    let total = 3.0 * 75.0 + 100.0 * (150.0 * q * q * (1.0 - q) + 100.0 * q.powi(3));
    worked("slurry-search", &[("search/best/cost", total), ("search/best/tops/plant", q.powi(3))]);

    worked("seal-renewal", &[("life_data/seals/exponential/failure_rate", 10.0 / 24.0 / (4695.0 + 1900.0))]);
}

#[test]
fn the_overpressure_trip_keeps_both_hazards_tolerable() {
    // The gauge's mean over a year between tests. If it has failed, so have both layers that read it.
    let gauge = 1.0 - (1.0 - (-0.03504f64).exp()) / 0.03504;
    let overfeed = (0.2 + 0.1 * (gauge + (1.0 - gauge) * 0.005)) / 8760.0;
    worked(
        "overpressure",
        &[("hazards/flaring/frequency", overfeed), ("hazards/flaring/required_pfd", 0.01 / 8760.0 / overfeed)],
    );
    let found = report(&["overpressure"], "");
    assert_eq!(found["safety_functions"]["trip"]["target_sil"], 2);
    assert_eq!(found["hazards"]["burst"]["tolerable_met"], true);
}

#[test]
fn order_of_failures() {
    // The mains still run, or the switch outlived them and the generator has lasted since.
    let (mains, generator, switch, hours) = (1e-3f64, 2e-3, 2e-4, 500.0);
    let changed_over =
        mains / (generator - mains - switch) * ((-(mains + switch) * hours).exp() - (-generator * hours).exp());
    worked(
        "transfer-switch",
        &[
            ("tops/no_power/availability", (-mains * hours).exp() + changed_over),
            ("tops/no_power/markov/mttf", 1.0 / mains + mains / (mains + switch) / generator),
        ],
    );
    // The first failure comes at 2.1 times a pump's rate, and the second at twice that rate.
    let (first, second, supply, hours) = (4.2e-4f64, 4e-4f64, 1e-5f64, 1000.0);
    let pumps = (first * (-second * hours).exp() - second * (-first * hours).exp()) / (first - second);
    worked("shared-spare", &[("tops/no_cooling/availability", pumps * (-supply * hours).exp())]);
}
