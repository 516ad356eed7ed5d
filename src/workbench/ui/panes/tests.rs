//! The panes as a user meets them. Expected figures are closed forms of the small models here.

use insta::assert_snapshot;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::document::Charset;
use crate::formats::examples;
use crate::solver::Budget;
use crate::workbench::store::document::{Contents, Origin};
use crate::workbench::store::{Effect, Message, Setup};
use crate::workbench::tabs::TabId;
use crate::workbench::ui::testing::Bench;

/// Q = 1 − 0.9 · (1 − 0.2 · 0.3) = 0.154.
const SMALL: &str = "gates:\n  top: a or (b and c)\ncomponents:\n  b: 0.2\n  c: 0.3\n  a: 0.1";

const SHOP: &str = "petri_nets:
  shop:
    places: {running: 2, broken: 0}
    transitions:
      fail: {from: [running], to: [broken], rate: running * 0.01}
      mend: {from: [broken], to: [running], rate: 0.5}
    down: broken >= 2";

#[track_caller]
fn shows(bench: &Bench, texts: &[&str]) {
    let screen = bench.screen();
    for text in texts {
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
    }
}

#[track_caller]
fn hides(bench: &Bench, text: &str) {
    assert!(!bench.screen().contains(text), "{text:?} in\n{}", bench.screen());
}

/// Without the rows that the rest of the workbench draws.
fn pane(bench: &Bench) -> String {
    let screen = bench.screen();
    let lines: Vec<&str> = screen.lines().collect();
    lines[2..lines.len() - 2].join("\n")
}

fn chosen_row(bench: &Bench) -> String {
    let screen = bench.screen();
    let row = screen.lines().rev().find_map(|line| line.split_once("│>")).map_or("", |(_, row)| row);
    row.trim_end_matches('│').split_whitespace().collect::<Vec<_>>().join(" ")
}

fn series(count: usize) -> String {
    let components: String = (1..=count).map(|index| format!("  c{index}: 0.5\n")).collect();
    let names: Vec<String> = (1..=count).map(|index| format!("c{index}")).collect();
    format!("components:\n{components}gates:\n  top: {}\n", names.join(" or "))
}

fn last_effect(bench: &mut Bench) -> String {
    let text = |effect: Effect| match effect {
        Effect::Copy(text) => Some(text),
        Effect::Write(write) => String::from_utf8(write.bytes).ok(),
        _ => None,
    };
    bench.effects.drain(..).filter_map(text).next_back().unwrap_or_default()
}

#[test]
fn each_tab_of_the_slurry_plant() {
    let mut bench = Bench::example("pump-filter");
    for (digit, tab) in (2..=9).zip(TabId::all().skip(1)) {
        bench.press(&format!("alt+{digit}"));
        assert_snapshot!(tab.title().to_lowercase().replace(' ', "_"), pane(&bench));
    }
}

#[test]
fn an_event_tree_leads_to_the_cut_sets_of_an_outcome() {
    let mut bench = Bench::example("level-crossing");
    assert_snapshot!("studies", pane(bench.press("alt+0")));
    shows(bench.press("enter down enter"), &["Cut sets: gate_fails.accident", "present, unaware, hit", "0.00415"]);
}

#[test]
fn a_question_about_a_block_is_answered_with_fails_and_works() {
    let mut bench = Bench::open(
        "components: {a: 0.1, b: 0.2}\nblocks: {cooling: 'parallel(a, b)'}\n\
         event_trees: {fire: {tree: {if: cooling, then: lost, else: saved}}}",
    );
    shows(bench.press("alt+0"), &["fire#2  cooling:", "cooling fails  0.02", "cooling works  0.98"]);
    hides(&bench, "yes");
}

#[test]
fn a_set_has_no_share_under_not() {
    // The set {a} is twice as probable as the top.
    let mut bench = Bench::open("components: {a: 0.1, b: 0.5}\ngates: {top: a and not b}");
    assert_eq!(chosen_row(bench.press("alt+3")), "1 1 0.1 a single point");
    shows(&bench, &["Under not or xor"]);
    hides(&bench, "Share");
}

#[test]
fn each_pane_of_probabilities_names_their_time() {
    let pair = "components: {a: {failure_rate: 1e-3/h, mttr: 5 h}, b: {like: a}}\ngates: {top: a and b}";
    for (mission, time) in [("", "in the long run"), ("mission_time: 123 h\n", "at 123 h")] {
        for keys in ["alt+2", "alt+3", "alt+3 v", "alt+4 v", "alt+6", "alt+6 v", "alt+6 v v", "alt+7", "alt+7 v"] {
            let screen = pane(Bench::open(&format!("{mission}{pair}")).press(keys));
            assert!(screen.contains(time), "no {time:?} after {keys} in\n{screen}");
        }
    }
}

#[test]
fn a_wide_screen_has_the_details_beside_the_rows() {
    let mut bench = Bench::open(SHOP);
    assert_snapshot!("markov_wide", pane(bench.size(160, 30).press("alt+4 down")));
}

#[test]
fn an_edit_moves_every_pane_and_shows_the_change_since_the_save() {
    let mut bench = Bench::open(SMALL);
    shows(bench.press("alt+3 alt+1"), &["Q 0.154"]);
    // 1 − 0.85 · 0.94 = 0.201
    shows(bench.press("pagedown end").write("5"), &["Q 0.201", "was 0.154", "+0.047"]);
    assert_eq!(chosen_row(bench.press("alt+3")), "1 1 0.15 74.63% a single point");
    hides(bench.press("alt+1 backspace"), "was ");
}

#[test]
fn figures_from_before_an_error_are_marked_and_cannot_be_copied() {
    let mut bench = Bench::open(SMALL);
    shows(bench.press("pagedown end").write(" +"), &["OUTDATED", "0.154", "(from before the error)"]);
    shows(bench.press("alt+3 y"), &["OUTDATED: from before the error", "single point", "Nothing was copied"]);
    hides(bench.press("alt+1 backspace"), "OUTDATED");
}

#[test]
fn figures_are_marked_until_the_answer_comes_and_a_late_one_is_dropped() {
    let mut bench = Bench::open(SMALL);
    bench.press("pagedown end");
    let type_key = |bench: &mut Bench, key: &str| {
        let mut effects = crate::workbench::store::update(&mut bench.state, Message::Key(key.parse().unwrap()));
        effects.extend(crate::workbench::store::update(&mut bench.state, Message::Idle));
        effects
    };
    let check = type_key(&mut bench, "5")
        .into_iter()
        .find_map(|effect| if let Effect::Check(check) = effect { Some(check) } else { None });
    shows(&bench, &["updating", "Q 0.154"]);
    let checked = check.unwrap().run(&crate::formats::NoFiles);
    let mut effects = crate::workbench::store::update(&mut bench.state, Message::Checked(Box::new(checked)));
    effects.extend(crate::workbench::store::update(&mut bench.state, Message::Idle));
    let refresh = effects
        .into_iter()
        .find_map(|effect| if let Effect::Analyse(_, refresh) = effect { Some(refresh) } else { None });
    bench.press("backspace");
    let bench = std::cell::RefCell::new(bench);
    refresh.unwrap().run(&Default::default(), None, &Budget::default(), &|answer| {
        bench.borrow_mut().send(Message::Answered(answer));
    });
    let bench = bench.into_inner();
    shows(&bench, &["Q 0.154"]);
    hides(&bench, "updating");
}

#[test]
fn a_what_if_is_marked_everywhere_and_one_key_clears_it() {
    let mut bench = Bench::open(SMALL);
    // With a working, Q = 0.2 · 0.3.
    shows(bench.press("alt+3 w"), &["WHAT-IF (x or F9 clears): a working", "Q 0.06", "└ WHAT-IF"]);
    assert!(last_effect(bench.press("y")).starts_with("What-if, not the model as written: a working\n"));
    assert_eq!(bench.text(), SMALL);
    hides(bench.press("x"), "WHAT-IF");
    // 1 − 0.89 · 0.94
    shows(bench.press("8 g +"), &["a.probability = 0.11", "Q 0.1634"]);
    hides(bench.press("-"), "WHAT-IF");
    shows(bench.press("=").write("b.prob\n1\n"), &["b.probability = 1", "Q 0.37"]);
}

#[test]
fn a_number_moves_with_its_copies_unless_the_single_unit_is_chosen() {
    let mut bench = Bench::open("components: {aa: 0.1, bb: {like: aa}}\ngates: {top: aa and bb}");
    shows(bench.press("alt+8 =").write("aa.probability\n0.5\n"), &["all:aa.probability = 0.5 with bb", "Q 0.25"]);
    shows(bench.press("x =").write("only:aa\n0.5\n"), &["aa.probability = 0.5", "Q 0.05", "leaves the copy bb behind"]);
    shows(bench.press("=").write("all:aa\n0.2\n"), &["Q 0.04"]);
    // The cursor is on the copy.
    shows(bench.press("x G + +"), &["all:aa.probability = 0.121 with bb", "Q 0.01464"]);
    shows(bench.press("x p").write("aa.probability\n\n"), &["all:aa.probability moves aa and bb."]);
    shows(bench.press("p").write("only:aa\n\n"), &["aa.probability moves aa alone.", "leaves the copy bb behind"]);
}

#[test]
fn a_truth_table_of_sixty_components_scrolls_and_jumps() {
    let mut bench = Bench::open(&series(60));
    assert!(chosen_row(bench.press("alt+2 G")).starts_with("1,152,921,504,606,846,976 "));
    assert!(chosen_row(bench.press("#").write("1,000,000\n")).starts_with("1,000,000 "));
    let page = bench.state.panes.layout().height - 2;
    bench.press(&"pageup ".repeat(60));
    assert!(chosen_row(&bench).replace(',', "").starts_with(&format!("{} ", 1_000_000 - 60 * page)));
    assert!(chosen_row(bench.press("g")).starts_with("1 (none) works"));
    shows(bench.press("V"), &["top works in 1 of"]);
}

#[test]
fn tables_sort_and_filter() {
    let mut bench = Bench::open(SMALL);
    assert!(chosen_row(bench.press("alt+8")).starts_with("a "));
    assert!(chosen_row(bench.press("s").write("Event\n").press("S")).starts_with("c "));
    shows(bench.press("2 /").write("works\n"), &["\"works\" is in 3 of 8"]);
    assert_eq!(last_effect(bench.press("y")).lines().count(), 1 + 1 + 3);
    shows(bench.press("3 /").write("b\n"), &["1 minimal cut set with b"]);
    shows(bench.press("esc /").write("1\n"), &["1 minimal cut set of order 1"]);
}

#[test]
fn more_sets_are_listed_as_the_cursor_nears_the_end() {
    let mut bench = Bench::open(&series(300));
    shows(bench.press("alt+3"), &["1/200+"]);
    shows(bench.press("G"), &["200/300"]);
}

#[test]
fn the_chosen_set_is_lit_in_the_diagram_and_branches_fold() {
    let mut bench = Bench::open(SMALL);
    shows(bench.press("alt+3 down 6"), &["Lit: cut set 2, with b, c failed", "1/5"]);
    shows(bench.press("esc down down space"), &["[+]", "3/3"]);
    shows(bench.press("right"), &["3/5"]);
}

#[test]
fn the_top_and_the_alternative_are_shared() {
    let mut bench = Bench::example("pump-filter");
    bench.press("alt+5 down enter t").write("half_output\n");
    shows(bench.press("3"), &["Cut sets: half_output (spare_stream)", "8 minimal cut sets"]);
}

#[test]
fn keys_typed_ahead_of_a_page_count() {
    let mut bench = Bench::open(SMALL);
    for key in ["alt+6", "v", "v"] {
        let effects = crate::workbench::store::update(&mut bench.state, Message::Key(key.parse().unwrap()));
        bench.effects.extend(effects);
    }
    shows(bench.press("f5"), &["[Block diagram]"]);
}

#[test]
fn a_net_is_fired_by_hand() {
    let mut bench = Bench::open(SHOP);
    shows(bench.press("alt+4 V"), &["running=2 (up)"]);
    shows(bench.press("enter enter"), &["broken=2 (down)", "Fired: fail, fail"]);
    shows(bench.press("u"), &["running=1 broken=1 (up)"]);
}

#[test]
fn the_lines_that_an_empty_pane_offers_fill_it() {
    for (text, keys) in [
        ("title: New\n", "alt+3"),
        ("components: {a: 0.1, b c: 0.2}\n", "alt+6"),
        (SMALL, "alt+4"),
        (SMALL, "alt+5"),
        (SMALL, "alt+0"),
    ] {
        let mut bench = Bench::open(text);
        shows(bench.press(keys), &["Enter adds these lines"]);
        bench.press("enter").press(keys);
        ["Enter adds these lines", "OUTDATED", "No result"].into_iter().for_each(|text| hides(&bench, text));
    }
}

#[test]
fn simulation_sampling_and_sweeps_start_from_any_pane() {
    let mut bench =
        Bench::open("parameters: {q: 'uniform(0.1, 0.3)'}\ncomponents: {a: q, b: 0.5}\ngates: {top: a and b}");
    shows(bench.press("alt+3 m enter"), &["[Simulation]", "100,000"]);
    shows(bench.press("U enter"), &["[Uncertainty]", "1,000"]);
    // Halfway along, q = 0.3 and Q = 0.15.
    shows(bench.press("p enter").write("0.2..0.4\n").press("right"), &["[Sweep]", "0.15"]);
}

#[test]
fn a_table_and_the_whole_report_are_exported() {
    let mut bench = Bench::open(SMALL);
    let table = last_effect(bench.press("alt+3 e").write("csv\n\n"));
    assert!(table.contains("Probability") && table.contains("\"b, c\""), "{table}");
    let report: serde_json::Value = serde_json::from_str(&last_effect(bench.press("w E").write("json\n\n"))).unwrap();
    assert!((report["tops"]["top"]["unavailability"].as_f64().unwrap() - 0.06).abs() < 1e-15);
}

#[test]
fn every_tab_of_every_example_is_drawn_in_ascii() {
    for example in examples::ALL {
        let setup = Setup { charset: Charset::Ascii, ..Setup::default() };
        let mut bench = Bench::start(setup, vec![Contents::without_file(Origin::Example(example.name.into()))]);
        for digit in 0..=9 {
            let screen = bench.press(&format!("alt+{digit}")).screen();
            let whole = digit == 1
                || !["###", "Working it out", "updating"]
                    .iter()
                    .any(|text| screen.contains(text) && !screen.contains("####"));
            assert!(screen.is_ascii() && whole, "{}\n{screen}", example.name);
        }
    }
}

#[test]
fn random_keys_and_sizes_leave_the_text_alone() {
    // Those that start long work, or write to the text, have tests of their own.
    let keys = crate::workbench::store::panes::commands()
        .into_iter()
        .map(|spec| spec.keys[0])
        .filter(|key| !["m", "U", "E", "enter"].contains(key));
    let keys: Vec<&str> = keys.chain(["2", "3", "4", "5", "6", "7", "8", "9", "0"].repeat(2)).collect();
    for (name, seed) in ["pump-filter", "level-crossing", "dice", "input-fmeda"].into_iter().zip(0..) {
        let (mut bench, mut random) = (Bench::example(name), Pcg64Mcg::seed_from_u64(seed));
        let text = bench.press("alt+2").text();
        for _ in 0..250 {
            if random.random_ratio(1, 8) {
                let most = if random.random() { (12, 12) } else { (200, 60) };
                bench.size(random.random_range(1..=most.0), random.random_range(1..=most.1));
            }
            let key = keys[random.random_range(0..keys.len())];
            bench.press(key);
            if ["t", "a", "c", "s", "C", "f", "w", "+", "-"].contains(&key) && bench.state.overlay.is_some() {
                bench.press("down enter");
            }
            if bench.state.overlay.is_some() {
                bench.press("esc");
            }
            bench.screen();
        }
        assert_eq!(bench.text(), text);
    }
}

#[test]
fn advice_follows_the_error_and_not_the_words_in_it() {
    let mut bench = Bench::open(
        "components:\n  transmission:\n  pump: {failure_rate: 1e-3/h, mttr: 5 h}\ngates: {top: transmission or pump}",
    );
    shows(bench.press("alt+8"), &["no data for transmission"]);
    hides(&bench, "mission_time");
    // A component that no top uses may need a mission time that the model does not.
    let mut bench = Bench::open("components: {a: 0.1, worn: {failure_rate: 1e-3/h}}\ngates: {top: a}");
    shows(bench.press("alt+8 t").write("worn\n"), &["mission_time: 1 year", "Enter adds these lines"]);
}

#[test]
fn a_weibull_is_nudged_like_any_other_number() {
    let mut bench =
        Bench::open("mission_time: 110 h\ncomponents: {a: {weibull: {shape: 2, scale: 100 h}}}\ngates: {top: a}");
    // With the scale at the mission time, Q = 1 − 1/e.
    shows(bench.press("alt+8 +"), &["a.scale = 110 h", "Q 0.6321"]);
}

#[test]
fn a_what_if_reads_no_text_again() {
    let mut bench = Bench::open(SMALL);
    let mut is_read_after = |keys: &str| {
        let messages = keys.split(' ').map(|key| Message::Key(key.parse().unwrap())).chain([Message::Idle]);
        let effects: Vec<Effect> =
            messages.flat_map(|message| crate::workbench::store::update(&mut bench.state, message)).collect();
        effects.into_iter().find_map(|effect| match effect {
            Effect::Check(check) => Some(matches!(check.text, crate::workbench::store::checked::Text::Edited(_))),
            _ => None,
        })
    };
    assert_eq!(is_read_after("alt+3 f enter"), Some(false));
    assert_eq!(is_read_after("alt+1 space f9"), Some(true));
}

#[test]
fn work_on_a_hard_tree_stops_and_goes_on_at_a_key_with_its_bounds_kept() {
    let mut bench = Bench::open("");
    bench.time_limit = Some(std::time::Duration::from_millis(200));
    bench.send(Message::Paste(crate::system::testing::intractable_tree()));
    let bounds = |bench: &Bench| match bench.state.panes.headline().map(|headline| &headline.figure.value) {
        Some(crate::document::Cell::Bounds(low, high)) => (low.value(), high.value()),
        other => panic!("{other:?} in\n{}", bench.screen()),
    };
    shows(&bench, &["stopped", "F5 goes on", "not exact"]);
    let first = bounds(&bench);
    let second = bounds(bench.press("f5"));
    assert!(first.0 <= second.0 && second.1 <= first.1, "{first:?} became {second:?}");
    shows(&bench, &["F5 goes on"]);
}

#[test]
fn a_top_without_a_solution_shows_a_figure_that_is_marked_as_simulated() {
    let mut bench = Bench::open(
        "mission_time: 1000 h\nrepair: {crews: 1}\ngates: {top: a or (a and b)}\n\
         components: {a: {weibull: {shape: 2, scale: 20 h}, mttr: 20 h}, b: {like: a}}",
    );
    // It is down for 20 h in each cycle of 20 h and 10√π h.
    shows(&bench, &["simulated at 1000 h: Q ≈0.53", "simulated MTTF", "not exact"]);
    shows(bench.press("alt+7 v v v v v v v"), &["[Simulation]", "95% interval", "Simulated, not exact"]);
}

#[test]
fn a_design_of_the_search_is_tried_and_then_written_into_the_text() {
    // Each pump fails with 0.1 and costs 5 a day, so three are the fewest that reach 2e-3.
    let model = "parameters:\n  n: 1  # pumps\ncomponents: {pump: {probability: 0.1, cost: 5/day}}\n\
                 blocks: {plant: 'parallel(copies(n, pump))'}\n\
                 search: {choose: {n: 1..4}, minimise: cost, subject_to: [plant <= 2e-3]}";
    let mut bench = Bench::open(model);
    shows(bench.press("alt+5 v"), &["Best of 4 designs, proved: n\u{a0}=\u{a0}3", "15.00", "now, off limits"]);
    shows(bench.press("down enter"), &["WHAT-IF", "n = 3", "Q 0.001"]);
    assert_eq!(bench.text(), model);
    shows(bench.press("v"), &["[Frontier]", "* frontier", "limit"]);
    bench.press("V end W");
    assert_eq!(bench.text(), model.replace("n: 1  #", "n: 4  #"));
    hides(&bench, "WHAT-IF");
    shows(&bench, &["Q 1e-4"]);

    let mut bench = Bench::open(&model.replace("2e-3", "1e-6"));
    shows(bench.press("alt+5 v"), &["None of the 4 designs", "stands in the way", "1e-4"]);
}

#[test]
fn production_life_data_and_replacements_are_studies() {
    let pair = "components: {p: {probability: 0.1, capacity: 50}}\nblocks: {plant: 'parallel(copies(2, p))'}\n\
                production: {out: {of: plant, demand: 100, unit: t/h}}";
    let mut bench = Bench::open(pair);
    shows(&bench, &["demand met", "0.9"]);
    shows(bench.press("alt+0"), &["Expected shortfall (t/h)    10", "0.81", "0.18"]);
    shows(bench.press("enter end"), &["p[1]", "50%"]);
    let mut bench = Bench::example("seal-renewal");
    shows(bench.press("alt+0"), &["The data show wear-out", "10 failed and 5 still running", "Probability plot"]);
    shows(bench.press("down"), &["Renew seal at an age of", "run to failure"]);
}

#[test]
fn one_resistor_moves_the_verdict_on_a_hazard() {
    let mut bench = Bench::example("overpressure");
    shows(bench.press("alt+0 down"), &["Hazard burst", "Tolerable:", "relief 0.008709"]);
    bench.press("alt+1 down down down down down down down down end backspace backspace backspace").write("0");
    assert!(bench.text().contains("detected: 0\n"));
    shows(bench.press("alt+0"), &["NOT TOLERABLE"]);
}

#[test]
fn every_pane_gives_a_frequency_or_says_why_not() {
    // 0.001 + 0.5 · 0.02 a year.
    let model = "components: {surge: {frequency: 0.5/year}, crack: {frequency: 0.001/year}, relief: 0.02}\n\
                 gates: {burst: crack or surge and relief}";
    let mut bench = Bench::open(model);
    shows(&bench, &["burst  frequency 0.011/year"]);
    assert_eq!(chosen_row(bench.press("alt+3")), "1 2 0.01/year 90.91% surge, relief");
    shows(bench.press("alt+6"), &["0.011/year", "0.5/year", "0.02", "how often it happens"]);
    hides(&bench, "Success tree");
    shows(bench.press("alt+8"), &["0.9091", "0.5/year"]);
    shows(bench.press("alt+9 v v v v"), &["Frequency of burst", "frequency (per year)"]);
    shows(bench.press("alt+8 home +"), &["surge.frequency = 0.55/year", "0.012/year"]);
    for keys in ["alt+2", "alt+3 v", "alt+4", "alt+7"] {
        shows(Bench::open(model).press(keys), &["holds an initiator"]);
    }
    let hazard = model.replace(
        "gates: {burst: crack or surge and relief}",
        "hazards: {burst: {when: surge and relief, tolerable: 1e-4/year}}",
    );
    let mut bench = Bench::open(&hazard);
    shows(&bench, &["burst  frequency 0.01/year", "SIL 1", "NOT TOLERABLE"]);
    shows(bench.press("alt+3"), &["Cut sets: burst", "surge, relief"]);
}
