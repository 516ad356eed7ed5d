//! The Open-PSA Model Exchange Format 2.0.

mod read;
#[cfg(test)]
mod tests;
mod vocabulary;
mod write;

pub use write::write;

use super::input::File;
use super::reader::{FormatReader, NamedFile, Reading, SourceFile};

pub(super) struct OpenPsa;

impl FormatReader for OpenPsa {
    fn recognises(&self, file: &File) -> bool {
        file.text().is_ok_and(|text| is_xml(&text))
    }

    fn includes(&self, file: &SourceFile) -> Vec<NamedFile> {
        read::included_files(file)
    }

    fn read(&self, files: &[SourceFile], reading: &mut Reading) {
        reading.names_known &= read::read(files, reading);
    }
}

/// Whether the text starts with a tag. YAML may start with its merge key, `<<`.
pub fn is_xml(text: &str) -> bool {
    text.trim_start_matches(['\u{FEFF}', ' ', '\t', '\r', '\n'])
        .strip_prefix('<')
        .is_some_and(|rest| !rest.starts_with('<'))
}
