use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use rustix::process::Signal;

use crate::session::{Home, eventually};
use crate::{DOWN, MODEL, OPEN, QUIT, SAVE, UNDO};

fn home() -> Home {
    Home::with(&[("m.yaml", MODEL)])
}

/// A net with a hundred million markings, which no machine gets through during a test.
const ENDLESS: &str = "petri_nets:
  n:
    places: {a: 10000, b: 0, c: 10000, d: 0}
    transitions:
      ab: {from: [a], to: [b], rate: a * 1e-3}
      ba: {from: [b], to: [a], rate: 1}
      cd: {from: [c], to: [d], rate: c * 1e-3}
      dc: {from: [d], to: [c], rate: 2}
    down: b >= 9000 and d >= 9000
";

#[test]
fn a_hang_up_ends_the_process_and_the_text_comes_back() {
    let home = home();
    let mut first = home.start("m.yaml");
    assert_eq!(first.send("# mine\r").sees("# mine").hang_up().exit_status(), 129);
    assert_eq!(fs::metadata(&home.drafts()[0]).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(home.read("m.yaml"), MODEL);

    let mut second = home.start("m.yaml");
    second.sees("unsaved text of m.yaml").send("\r").sees("# mine").send(SAVE).sees("Saved m.yaml").send(QUIT);
    assert_eq!(second.exit_status(), 0);
    assert!(home.read("m.yaml").starts_with("# mine\n"));
    assert!(home.drafts().is_empty());
}

#[test]
fn a_hang_up_without_a_signal_ends_a_long_analysis() {
    let home = Home::with(&[("m.yaml", ENDLESS)]);
    // The shell leads the session and ignores the signal, so none reaches the program.
    let mut session = home.shell("trap '' HUP; cutset m.yaml; exit $?");
    session.sees("1 Model").send("# mine\r").sees("# mine").sees("Ctrl+C cancels");
    assert_eq!(session.hang_up().exit_status(), 129);
    assert!(home.has_draft_with("# mine"));
}

#[test]
fn ctrl_c_cancels_the_work_and_keeps_the_text() {
    let home = Home::with(&[("m.yaml", ENDLESS)]);
    let mut session = home.start("m.yaml");
    session.send("# mine\r").sees("# mine").sees("Ctrl+C cancels").send("\x03").sees("Cancelled");
    session.send("\x03").sees("Nothing is running").sees("# mine");
}

#[test]
fn sigterm_restores_the_terminal_and_keeps_the_text() {
    let home = home();
    let mut session = home.start("m.yaml");
    assert_eq!(session.send("# mine").sees("# mine").signal(Signal::TERM).exit_status(), 143);
    session.is_restored();
    assert!(home.has_draft_with("# mine"));
}

#[test]
fn text_that_never_had_a_file_survives_a_kill() {
    let home = Home::with(&[]);
    let mut first = home.start("");
    first.sees("pump-filter").send("\x1b").sees("New model").send("title: from nothing");
    assert!(eventually(|| home.has_draft_with("from nothing")));
    first.signal(Signal::KILL).exit_status();
    home.start("").sees("unsaved text of untitled").send("r").sees("title: from nothing");
}

#[test]
fn recovered_text_does_not_overwrite_a_later_change() {
    let home = home();
    home.start("m.yaml").send("# mine").sees("# mine").signal(Signal::TERM).exit_status();
    home.write("m.yaml", "title: theirs\n");
    home.start("m.yaml").sees("Recover it").send("r").sees("# mine").send(SAVE).sees("Overwrite it");
    assert_eq!(home.read("m.yaml"), "title: theirs\n");
}

#[test]
fn quitting_or_opening_with_edits_asks() {
    let home = Home::with(&[("m.yaml", MODEL), ("more/n.yaml", "title: other\n")]);
    let mut session = home.start("m.yaml");
    session.send("# mine\r").send(OPEN).sees("more/").send("more\r").sees("more/n.yaml").send("\r");
    session.sees("Save the changes to m.yaml?").send("s").sees("title: other");
    assert_eq!(home.read("m.yaml"), format!("# mine\n{MODEL}"));
    session.send("#").send(QUIT).sees("Save the changes to n.yaml?").send("d");
    assert_eq!(session.exit_status(), 0);
    assert_eq!(home.read("more/n.yaml"), "title: other\n");
    assert!(home.drafts().is_empty());
}

#[test]
fn a_clean_buffer_follows_the_file() {
    let home = home();
    let mut session = home.start("m.yaml");
    session.sees("0.28");
    home.write("m.yaml", &MODEL.replace("0.2", "0.5"));
    session.sees("valve: 0.5").sees("0.55");
}

#[test]
fn a_conflict_is_the_users_to_settle() {
    let home = home();
    let mut session = home.start("m.yaml");
    session.send("# mine\r").sees("# mine");
    home.write("m.yaml", "title: theirs\n");
    session.sees("you have unsaved edits").send(SAVE).sees("Overwrite it");
    assert_eq!(home.read("m.yaml"), "title: theirs\n");
    session.send("r").sees("title: theirs").send(UNDO).sees("# mine");
    home.write("m.yaml", "title: theirs again\n");
    session.sees("you have unsaved edits").send(SAVE).sees("Overwrite it").send("o").sees("Saved");
    assert_eq!(home.read("m.yaml"), format!("# mine\n{MODEL}"));
}

#[test]
fn saving_keeps_the_link_the_mode_and_the_line_ends() {
    let home = Home::with(&[("real.yaml", &MODEL.replace('\n', "\r\n"))]);
    fs::set_permissions(home.path("real.yaml"), Permissions::from_mode(0o640)).unwrap();
    symlink("real.yaml", home.path("m.yaml")).unwrap();
    home.start("m.yaml").send(DOWN).send("# mine\r").send(SAVE).sees("Saved");
    assert!(home.path("m.yaml").is_symlink());
    assert_eq!(home.read("real.yaml"), MODEL.replacen('\n', "\n# mine\n", 1).replace('\n', "\r\n"));
    assert_eq!(fs::metadata(home.path("real.yaml")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_failed_save_offers_another_name() {
    let home = Home::with(&[("m.yaml", MODEL), ("taken.yaml", "theirs")]);
    fs::set_permissions(home.path("m.yaml"), Permissions::from_mode(0o444)).unwrap();
    let mut session = home.start("m.yaml");
    session.send("# mine\r").send(SAVE).sees("read-only").send("a").sees("Save as:").send("gone/m.yaml\r");
    session.sees("gone/m.yaml could not be saved").send("ataken.yaml\r").sees("exists already");
    session.send("anew.yaml\r").sees("Saved new.yaml");
    assert_eq!([home.read("m.yaml"), home.read("taken.yaml")], [MODEL, "theirs"]);
    assert_eq!(home.read("new.yaml"), format!("# mine\n{MODEL}"));
}

#[test]
fn a_write_that_runs_out_of_room_leaves_the_old_file() {
    let text = format!("{MODEL}{}", "# a long model\n".repeat(200));
    let home = Home::with(&[("m.yaml", &text)]);
    let mut session = home.shell("ulimit -f 1; exec cutset m.yaml");
    session.sees("1 Model").send("# mine\r").send(SAVE).sees("could not be saved").send("c").sees("# mine");
    assert_eq!(home.read("m.yaml"), text);
}

#[test]
fn the_users_editor_has_the_keys_and_its_change_comes_back() {
    let editor = "echo editing; read line; echo \"$line\" >> \"$1\"";
    let home = Home::with(&[("m.yaml", MODEL), ("editor", editor)]);
    let mut session = home.shell("EDITOR='sh editor' exec cutset m.yaml");
    session.sees("1 Model").send("\x05").sees("editing").is_restored().send("# one\r").sees("6 # one");
    session.send("#\r\x05").until("the editor", |screen| screen.contents().matches("editing").count() == 2);
    session.send("# two\r").sees("8 # two");
    assert_eq!(home.read("m.yaml"), format!("{MODEL}# one\n"));
}

/// The files that were made for the editor, with `TMPDIR=tmp`.
fn editor_copies(home: &Home) -> Vec<Vec<u8>> {
    let paths = fs::read_dir(home.path("tmp")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some()).map(|path| fs::read(path).unwrap()).collect()
}

const WITH_EDITOR: &str = "TMPDIR=$HOME/tmp EDITOR='sh editor' exec cutset m.yaml";

#[test]
fn what_the_users_editor_saved_is_kept_and_offered_though_it_cannot_be_read() {
    let editor = "printf '# long work \\315\\340\\361\\356\\361\\n' >> \"$1\"";
    let home = Home::with(&[("m.yaml", MODEL), ("editor", editor), ("tmp/keep", "")]);
    let mut session = home.shell(WITH_EDITOR);
    session.sees("1 Model").send("#\r\x05").sees("text is kept in").sees("tmp/cutset-").send(SAVE).sees("Saved");
    assert_eq!(session.send(QUIT).exit_status(), 0);
    home.start("m.yaml").sees("Recover it").send("r").sees("# long work");
    assert!(matches!(&editor_copies(&home)[..], [copy] if copy.ends_with(b"# long work \xCD\xE0\xF1\xEE\xF1\n")));
}

#[test]
fn what_the_users_editor_saved_survives_a_hang_up() {
    for waiting in ["read line", "trap '' HUP; sleep 3"] {
        let editor = format!("echo '# long work' >> \"$1\"; echo editing; {waiting}");
        let home = Home::with(&[("m.yaml", MODEL), ("editor", &editor), ("tmp/keep", "")]);
        let mut session = home.shell(WITH_EDITOR);
        session.sees("1 Model").send("# mine\r\x05").sees("editing").hang_up().exit_status();
        let mut session = home.start("m.yaml");
        session.sees("Recover it").send("r").sees("# long work").send(SAVE).sees("Saved").send(QUIT).exit_status();
        assert_eq!(home.read("m.yaml"), format!("# mine\n{MODEL}# long work\n"));
        assert!(home.drafts().is_empty() && editor_copies(&home).is_empty());
    }
}

#[test]
fn neither_an_export_nor_save_as_replaces_a_file_that_the_model_reads() {
    const PARTS: &str = "name,failure_rate\nR1,108\n";
    let model = format!("{MODEL}parts_lists: {{card: {{file: card.csv, unit: FIT}}}}\n");
    let home = Home::with(&[("m.yaml", &model), ("card.csv", PARTS)]);
    symlink("card.csv", home.path("soft.csv")).unwrap();
    fs::hard_link(home.path("m.yaml"), home.path("hard.csv")).unwrap();
    let mut session = home.start("m.yaml");
    session.sees("0.28").send("\x1b3").sees("valve");
    session
        .send("E")
        .sees("Export as")
        .send("csv\r")
        .sees("Export to")
        .send("soft.csv\r")
        .sees("would replace card.csv");
    session.send("E").sees("Export as").send("csv\r").sees("Export to").send("hard.csv\r").sees("would replace m.yaml");
    // With an error, the text no longer names the parts list.
    session.send("\x1b1").sees("parts_lists").send("[").sees("OUTDATED");
    session
        .send("\x10")
        .sees("Commands")
        .send("save as\r")
        .sees("Save as:")
        .send("./card.csv\r")
        .sees("would replace card.csv");
    assert_eq!([home.read("m.yaml"), home.read("card.csv")], [&model, PARTS]);
}

#[test]
fn ctrl_z_and_fg_work() {
    let home = home();
    let mut session = home.shell("set -m; cutset m.yaml; echo in the shell; read line; fg");
    session.sees("1 Model").send("# mine\x1a").sees("in the shell").is_restored();
    session.send("\r").sees("# mine").send(" again").sees("# mine again").send(QUIT).send("d");
    assert_eq!(session.exit_status(), 0);
}
