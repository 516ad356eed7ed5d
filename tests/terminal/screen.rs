use std::time::Duration;

use crate::session::{Home, eventually};
use crate::{FIND, MODEL, QUIT, SAVE};

#[test]
fn a_changed_repair_time_changes_the_costs_and_quitting_restores_the_terminal() {
    let home = Home::with(&[]);
    let mut session = home.start("pump-filter");
    session.sees("$234.98").send("\x1b5").sees("$320.75").sees("$234.98").sees("$300.70");
    session.send("1").send(FIND).send("mttr: 5 h\rmttr: 50 h\x1b5");
    session.until("new costs", |screen| screen.contents().contains("spare") && !screen.contents().contains("$320.75"));
    assert_eq!(session.send(QUIT).sees("Discard").send("d").exit_status(), 0);
    session.is_restored();
}

#[test]
fn pasted_text_arrives_as_it_is_with_or_without_brackets() {
    let long = format!("{MODEL}{}", "  # a comment that makes the paste longer than any buffer\n".repeat(300));
    let pastes = [
        (format!("\x1b[200~{}\x1b[201~", long.replace('\n', "\r")), &*long),
        (long.clone(), &*long),
        (MODEL.replace('\n', "\r"), MODEL),
    ];
    for (paste, text) in pastes {
        let home = Home::with(&[]);
        home.start("new.yaml").send(&paste).send(SAVE).sees("Saved").sees("0.28");
        assert_eq!(home.read("new.yaml"), text);
    }
}

#[test]
fn a_model_can_come_through_a_pipe() {
    let home = Home::with(&[("m.yaml", MODEL)]);
    home.shell("cat m.yaml | cutset -").sees("0.28").send(QUIT).sees("Save the changes");
}

#[test]
fn any_size_is_survived_and_a_large_one_is_filled() {
    let home = Home::with(&[("m.yaml", MODEL)]);
    let mut session = home.start("m.yaml");
    session.resize(19, 5).sees("small").resize(1, 1).send("# typed unseen").resize(200, 60).sees("# typed unseen");
    session.until("the far corner", |screen| screen.rows(199, 1).filter(|edge| edge == "│").count() > 50);
}

#[test]
fn idle_it_is_silent_and_a_key_costs_little() {
    let home = Home::with(&[]);
    let mut session = home.start("pump-filter");
    session.sees("$234.98").send(SAVE).send("\r").sees("Saved").send(FIND).send("mttr: 5\r\x1b[C");
    let before = session.falls_silent(Duration::from_millis(2500)).bytes().len();
    session.send("0").sees("mttr: 50").falls_silent(Duration::from_millis(1000));
    let cost = session.bytes().len() - before;
    assert!(cost < 2000, "{cost} bytes");
}

#[cfg(target_os = "linux")]
#[test]
fn idle_it_uses_no_processor_time() {
    let home = Home::with(&[("m.yaml", MODEL)]);
    let mut session = home.start("m.yaml");
    let stat = format!("/proc/{}/stat", session.sees("0.28").process());
    let ticks = || std::fs::read_to_string(&stat).unwrap().split(' ').skip(13).take(2).collect::<String>();
    assert!(eventually(|| {
        let before = ticks();
        std::thread::sleep(Duration::from_millis(1500));
        ticks() == before
    }));
}

#[test]
fn output_is_ascii_when_asked_or_outside_utf8_and_never_holds_the_models_escapes() {
    let home = Home::with(&[("m.yaml", &format!("# Kühler 泵 \x1b]0;title\x07\n{MODEL}"))]);
    for script in ["exec cutset --ascii m.yaml", "LANG=C exec cutset m.yaml"] {
        let mut session = home.shell(script);
        session.sees("# K?hler").send("\x10").sees("Commands");
        assert!(session.bytes().is_ascii());
        assert_eq!(session.screen().title(), "");
    }
}

#[test]
fn no_color_is_honoured() {
    let home = Home::with(&[("m.yaml", MODEL), (".config/cutset/config.toml", "theme = 'dark'")]);
    let has_colour = |script| String::from_utf8_lossy(&home.shell(script).sees("0.28").bytes()).contains("38;5;");
    assert!(has_colour("exec cutset m.yaml"));
    assert!(!has_colour("NO_COLOR=1 exec cutset m.yaml"));
}

#[test]
fn the_config_applies_and_its_mistakes_are_warnings() {
    let config = "theme = 'mine'\ndigits = 1\nfont = 3\n[keys]\nquit = 'f10'\n";
    let theme = "[palette]\nbackground = 'blue'\n";
    let home = Home::with(&[
        ("m.yaml", MODEL),
        (".config/cutset/config.toml", config),
        (".config/cutset/themes/mine.toml", theme),
    ]);
    let mut session = home.start("m.yaml");
    session.sees("\"font\" is not a setting").sees("0.3").sees("F10 quit");
    assert_eq!(session.screen().cell(10, 10).unwrap().bgcolor(), vt100::Color::Idx(4));
    assert_eq!(session.send("\x10theme\rlight\r\x1b[21~").exit_status(), 0);
    assert_eq!(home.read(".config/cutset/config.toml"), config.replace("'mine'", "\"light\""));
}

#[test]
fn the_xdg_variables_move_the_folders_only_if_they_are_absolute() {
    for (value, config, state) in
        [("$HOME/moved", "moved", "moved"), ("", ".config", ".local/state"), ("moved", ".config", ".local/state")]
    {
        let home = Home::with(&[("m.yaml", MODEL), (&format!("{config}/cutset/config.toml"), "keys.quit = 'f10'")]);
        home.shell(&format!("XDG_CONFIG_HOME={value} XDG_STATE_HOME={value} exec cutset m.yaml")).sees("F10 quit");
        assert!(home.read(&format!("{state}/cutset/recent")).ends_with("/m.yaml\n"));
    }
}

#[test]
fn a_copy_reaches_the_users_clipboard() {
    let home = Home::with(&[("m.yaml", "abc")]);
    let mut session = home.start("m.yaml");
    session.send("\x01\x03").sees("Copied");
    assert!(String::from_utf8_lossy(&session.bytes()).contains("\x1b]52;c;YWJj\x07"));
}

#[test]
fn a_file_that_cannot_be_opened_is_refused_before_the_screen_is_taken() {
    let home = Home::with(&[("m.yaml", "PK\x03\x04")]);
    let mut session = home.shell("exec cutset m.yaml");
    assert_eq!(session.sees("not a text file").is_restored().exit_status(), 1);
}

#[test]
fn a_key_that_arrives_with_esc_is_not_typed_as_text() {
    let home = Home::with(&[("m.yaml", MODEL)]);
    let mut session = home.start("m.yaml");
    session.send("\x10").sees("Commands").send("\x1b\x1b[B").sees(" 2:1 ").send("\x1b\x1bOP").sees(" Keys ");
    assert_eq!(session.send(QUIT).exit_status(), 0);
}
