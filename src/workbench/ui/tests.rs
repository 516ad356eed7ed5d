use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::testing::Bench;
use crate::document::Charset;
use crate::formats::examples;
use crate::solver::Budget;
use crate::workbench::store::command::{self, Command};
use crate::workbench::store::document::{Contents, Origin};
use crate::workbench::store::{Effect, Message, Setup, Written};

const MODEL: &str = "components:\n  pump: 0.1\n  valve: 0.2\ngates:\n  no_flow: pump or valve\n";

fn shows(bench: &Bench, text: &str) {
    assert!(bench.screen().contains(text), "no {text:?} in\n{}", bench.screen());
}

fn file(name: &str, text: &str) -> Contents {
    Contents::decode(Origin::File(name.into()), text.as_bytes()).unwrap()
}

fn has_quit(bench: &Bench) -> bool {
    bench.effects.iter().any(|effect| matches!(effect, Effect::Quit))
}

/// Answers the last write that was asked for, and gives its bytes.
fn answer_write(bench: &mut Bench, outcome: Written) -> Vec<u8> {
    let mut writes =
        bench.effects.drain(..).filter_map(|effect| if let Effect::Write(write) = effect { Some(write) } else { None });
    let write = writes.next_back().expect("nothing was written");
    drop(writes);
    let bytes = write.bytes.clone();
    bench.send(Message::Written(write, outcome));
    bytes
}

#[test]
fn an_error_is_marked_in_place_and_explained() {
    let mut bench = Bench::open(&MODEL.replace("pump or", "pmup or"));
    shows(&bench, "  5!  no_flow: pmup or valve");
    shows(&bench, "1 error");
    bench.press("f8");
    shows(&bench, "5:12 error: ");
    shows(&bench, "\"pump\"");
    bench.press("ctrl+shift+right").write("pump ");
    assert!(!bench.screen().contains("error"));
}

#[test]
fn a_start_with_no_model_offers_the_examples() {
    let mut bench = Bench::start(Setup::default(), Vec::new());
    shows(&bench, examples::named("pump-filter").unwrap().summary);
    assert_eq!(bench.write("pumpf\n").text(), examples::named("pump-filter").unwrap().text);
    bench.press("ctrl+s");
    shows(&bench, "Save as: pump-filter.yaml");
}

#[test]
fn every_command_is_found_in_the_palette_by_its_title() {
    for spec in command::all().filter(|spec| spec.command != Command::Palette) {
        let mut bench = Bench::open("");
        bench.press("ctrl+p").send(Message::Paste(spec.title.into()));
        shows(&bench, &format!("> {}", &spec.title[..spec.title.len().min(30)]));
    }
}

#[test]
fn the_footer_always_names_the_palette_help_and_quit() {
    let mut bench = Bench::example("gates");
    for digit in 0..10 {
        let screen = bench.press(&format!("alt+{digit}")).screen();
        let footer = screen.lines().last().unwrap();
        assert!(footer.starts_with(" ^P commands") && footer.ends_with("F1 help  ^Q quit"), "{footer}");
    }
}

#[test]
fn esc_joined_to_the_next_key_is_read_as_both() {
    let mut bench = Bench::open(MODEL);
    bench.press("alt+?");
    shows(&bench, " Keys ");
    bench.press("alt+3");
    assert_eq!(
        (bench.text().as_str(), bench.state.panes.tab.title(), bench.state.overlay.is_none()),
        (MODEL, "Cut sets", true)
    );
}

#[test]
fn quitting_waits_for_every_file_to_be_saved() {
    let mut bench = Bench::start(Setup::default(), vec![file("a.yaml", "title: a\r\n"), file("b.yaml", MODEL)]);
    bench.write("#").press("ctrl+p").write("another file\nb.y\n#").press("ctrl+q");
    shows(&bench, "Save the changes to a.yaml and b.yaml?");
    assert_eq!(answer_write(bench.press("s"), Written::Done), b"#title: a\r\n");
    answer_write(&mut bench, Written::Failed("no space left".into()));
    shows(&bench, "b.yaml could not be saved: no space left.");
    assert!(!has_quit(&bench));
    answer_write(bench.press("a").write("c.yaml\n"), Written::Done);
    assert!(has_quit(&bench));
}

#[test]
fn a_character_that_the_encoding_lacks_is_not_lost() {
    let contents = Contents::decode(Origin::File("a.yaml".into()), b"title: K\xFChler").unwrap();
    let mut bench = Bench::start(Setup::default(), vec![contents]);
    bench.press("end λ ctrl+s");
    shows(&bench, "Save in UTF-8");
    assert_eq!(answer_write(bench.press("u"), Written::Done), "title: Kühlerλ".as_bytes());
}

#[test]
fn a_change_on_disk_takes_no_key_from_the_editor() {
    let mut bench = Bench::open(MODEL);
    bench.write("#\n").send(Message::Reread { contents: file("model.yaml", "title: theirs"), asked: false });
    shows(&bench, "has changed on disk");
    assert_eq!(bench.write("#reload or discard\n").text(), format!("#\n#reload or discard\n{MODEL}"));
    shows(&bench, "(changed on disk)");
    shows(&bench, "Ctrl+S asks");
}

#[test]
fn saving_in_utf8_changes_the_declaration_and_keeps_the_line_ends() {
    let bytes = b"<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<!-- \xFC\r\n--><opsa-mef/>\r\n";
    let mut bench =
        Bench::start(Setup::default(), vec![Contents::decode(Origin::File("a.xml".into()), bytes).unwrap()]);
    let saved = answer_write(bench.press("down end λ ctrl+s u"), Written::Done);
    assert_eq!(saved, "<?xml version='1.0' encoding='UTF-8'?>\r\n<!-- üλ\r\n--><opsa-mef/>\r\n".as_bytes());
    assert_eq!(Contents::decode(Origin::Untitled, &saved).unwrap().text, bench.text());
    assert!(!bench.state.document().is_dirty());
    assert_eq!(answer_write(bench.press("ctrl+s"), Written::Done), saved);
}

#[test]
fn a_theme_is_previewed_and_put_back() {
    let mut bench = Bench::open(MODEL);
    assert_eq!(bench.press("ctrl+p").write("theme\n").press("down").state.theme.id, "dark");
    assert_eq!(bench.press("esc").state.theme.id, "default");
}

#[test]
fn wide_characters_line_up_and_control_characters_are_replaced() {
    let screen = Bench::open("# 冷却泵 e\u{301} \u{1b}[2J \u{9b} \u{202e}\n").screen();
    let row = screen.lines().nth(3).unwrap();
    assert!(row.contains("冷却泵 e\u{301} ?[2J ? ?"), "{row}");
    assert_eq!(unicode_width::UnicodeWidthStr::width(row), 80);
}

/// `CUTSET_ROUNDS` asks for a longer run.
#[test]
fn random_keys_and_sizes_never_panic_or_show_what_the_terminal_lacks() {
    let rounds = std::env::var("CUTSET_ROUNDS").map_or(9, |rounds| rounds.parse().unwrap());
    let mut keys: Vec<&str> = command::all().flat_map(|spec| spec.keys.iter().copied()).collect();
    keys.extend("enter enter esc up down left right home end pageup pagedown backspace delete shift+down shift+left ctrl+end ctrl+home ctrl+left a y 0 : { \" # 泵 é space".split(' '));
    let pastes = ["", "\t\u{1b}[31m", "a:\r\n  b", "1e308", "-1", "泵\u{301}\u{200d}", "pump", "99999999999999999999"];
    for round in 0..rounds {
        let mut random = Pcg64::seed_from_u64(round as u64);
        let charset = *[Charset::Unicode, Charset::Console, Charset::Ascii].choose(&mut random).unwrap();
        let example =
            Contents::without_file(Origin::Example(examples::ALL[(4 * round + 1) % examples::ALL.len()].name.into()));
        let mut bench = Bench::start(Setup { charset, ..Setup::default() }, vec![example]);
        // What does not end at once is stopped, which the panes must also survive.
        bench.budget = || Budget::new(Some(Duration::from_millis(30)), 1 << 26);
        for _ in 0..120 {
            match random.random_range(0..20) {
                0 => bench.size(random.random_range(1..32), random.random_range(1..14)),
                1 => bench.size(random.random_range(20..130), random.random_range(8..40)),
                2 => bench.send(Message::Paste(pastes.choose(&mut random).unwrap().to_string())),
                3 | 4 => bench.press(&format!("alt+{}", random.random_range(0..10))),
                5 => bench
                    .press("ctrl+p")
                    .send(Message::Paste(command::all().collect::<Vec<_>>().choose(&mut random).unwrap().title.into()))
                    .press("enter"),
                _ => bench.press(keys.choose(&mut random).unwrap()),
            };
            let screen = bench.screen();
            assert!(
                screen.chars().all(|shown| shown == '\n' || charset.narrow(shown) == shown),
                "round {round}:\n{screen}"
            );
        }
    }
}
