//! The Galileo format, in which dynamic fault trees are exchanged.

mod events;
mod read;
mod statements;
#[cfg(test)]
mod tests;
mod words;
mod write;

pub use words::is_gate_word;
pub use write::write;

use super::input::File;
use super::reader::{FormatReader, Reading, SourceFile};

/// The format has no mission time, so a comment that starts with this gives one.
const MISSION_TIME: &str = "// mission_time:";

pub(super) struct Galileo;

impl FormatReader for Galileo {
    fn recognises(&self, file: &File) -> bool {
        match std::path::Path::new(&file.name).extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "dft" => true,
            _ => file.text().is_ok_and(|text| is_galileo(&text)),
        }
    }

    fn read(&self, files: &[SourceFile], reading: &mut Reading) {
        files.iter().for_each(|file| read::read(file, reading));
    }
}

/// Whether the text starts as no other format does: with one of this format's comments, or with its top.
pub fn is_galileo(text: &str) -> bool {
    let first = text
        .lines()
        .map(|line| line.trim_start_matches('\u{FEFF}').trim())
        .find(|line| !line.is_empty())
        .unwrap_or_default();
    let names_top = first.split_at_checked("toplevel".len()).is_some_and(|(word, rest)| {
        word.eq_ignore_ascii_case("toplevel")
            && rest.starts_with([' ', '\t', '"'])
            && !rest.trim_start().starts_with(':')
    });
    names_top || first.starts_with("//") && !first.ends_with(':') || first.starts_with("/*")
}
