//! The folders of `src` depend one way, as the architecture page says.

use std::path::Path;

/// The folders in the page's table, from the top.
fn layers() -> Vec<&'static str> {
    let rows = include_str!("../docs/architecture.md").lines().filter_map(|line| line.strip_prefix("| `"));
    rows.filter_map(|row| Some(row.split_once("/` |")?.0)).filter(|folder| *folder != "src").collect()
}

fn sources(path: &Path) -> Vec<std::path::PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => path.extension().is_some_and(|ending| ending == "rs").then(|| path.into()).into_iter().collect(),
    }
}

#[test]
fn a_folder_uses_only_those_above_it() {
    let (root, layers) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), layers());
    for entry in std::fs::read_dir(&root).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir()) {
        let place = layers.iter().position(|layer| entry.file_name() == *layer);
        let place = place.unwrap_or_else(|| panic!("{:?} is not on the architecture page", entry.file_name()));
        for path in sources(&entry.path()) {
            let text = std::fs::read_to_string(&path).unwrap();
            // A test may load its model from text, whichever folder it is in.
            let is_a_test = path.to_string_lossy().ends_with("tests.rs") || path.ends_with("testing.rs");
            let code = if is_a_test { "" } else { text.split("#[cfg(test)]\nmod tests {").next().unwrap() };
            for lower in &layers[place + 1..] {
                assert!(!code.contains(&format!("crate::{lower}")), "{} uses {lower}", path.display());
            }
        }
    }
}
