//! The config, theme and recovery file that release 1 left in a user's home folder.

use vt100::{Cell, Color};

use crate::QUIT;
use crate::session::{Home, Session, eventually};

const CONFIG: &str = include_str!("../released/workbench/config.toml");
const THEME: &str = include_str!("../released/workbench/mine.toml");
/// Written by release 1 for `plant.yaml`, an example and a piped model, each with unsaved text.
const RECOVERY: &str = include_str!("../released/workbench/recovery.json");
const PLANT: &str = include_str!("../released/workbench/plant.yaml");
/// The folder that `plant.yaml` was in.
const RECORDED_FOLDER: &str = "/tmp/cutset-release-1";

const PALETTE: &str = "\x10";

/// The cell that holds the first character of `text`, which must be on the screen.
fn cell_of(session: &Session, text: &str) -> Cell {
    let screen = session.screen();
    let place = screen.rows(0, 80).enumerate().find_map(|(row, line)| {
        let column = line[..line.find(text)?].chars().count();
        screen.cell(row as u16, column as u16).cloned()
    });
    place.unwrap()
}

#[test]
fn the_config_and_the_theme_apply_with_no_warning() {
    let model = "# a remark\ncomponents:\n  pump: 1/3\n  valve: 0.25\ngates:\n  no_flow: pump and valve\n";
    let home = Home::with(&[
        ("m.yaml", model),
        (".config/cutset/config.toml", CONFIG),
        (".config/cutset/themes/mine.toml", THEME),
    ]);
    let mut session = home.start("m.yaml");
    session.sees(" 0.08333333 ").sees("F10 quit");
    // Any key, style or command that is no longer known would give one.
    assert!(!session.screen().contents().contains("warning"), "{}", session.screen().contents());

    let (remark, section, number) =
        (cell_of(&session, "a remark"), cell_of(&session, "gates:"), cell_of(&session, "0.25"));
    assert_eq!((remark.fgcolor(), remark.bgcolor(), remark.italic()), (Color::Idx(108), Color::Idx(4), true));
    assert_eq!((section.fgcolor(), section.bold(), section.underline()), (Color::Idx(214), true, true));
    assert_eq!((number.fgcolor(), number.bgcolor()), (Color::Idx(12), Color::Idx(17)));

    session.send("#typed").sees("#typed").send("\x1a").until("an undo", |screen| !screen.contents().contains("#typed"));
    session.send(PALETTE).send("theme\r").sees("Mine, with every style").send("\r");
    assert!(eventually(|| !session.screen().contents().contains("Mine, with every style")));
    assert_eq!(session.send("\x1b[21~").exit_status(), 0);
    assert_eq!(home.read(".config/cutset/config.toml"), CONFIG);
}

#[test]
fn the_recovery_file_gives_back_the_text_of_every_file() {
    let home = Home::with(&[("plant.yaml", PLANT)]);
    let folder = home.path("").canonicalize().unwrap();
    let recovery = RECOVERY.replace(RECORDED_FOLDER, folder.to_str().unwrap());
    home.write(".local/state/cutset/recovery/20233-1797567164090.json", &recovery);

    let mut session = home.start("plant.yaml");
    session.sees("unsaved text of plant.yaml and code-metrics").send("r").sees("Recovered, not yet saved.");
    // Saving would stop at a question if the recorded fingerprint no longer fitted the file.
    session.sees("0.28").send(QUIT).sees("Save the changes").send("s");
    session.sees("code-metrics.yaml").send("\r").sees("model.yaml").send("\r");
    assert_eq!(session.exit_status(), 0);

    let recorded: serde_json::Value = serde_json::from_str(RECOVERY).unwrap();
    for (file, name) in ["plant.yaml", "code-metrics.yaml", "model.yaml"].into_iter().enumerate() {
        assert_eq!(recorded["files"][file]["text"], home.read(name));
    }
    assert!(home.drafts().is_empty());
}
