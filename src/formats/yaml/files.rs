//! YAML as a format that models are read from.

use super::{Document, Known, Text};
use crate::formats::input::File;
use crate::formats::outline;
use crate::formats::reader::{FormatReader, PartsFile, Reading, Role, SourceFile};

pub(in crate::formats) struct Yaml;

impl FormatReader for Yaml {
    fn recognises(&self, _: &File, role: Role) -> bool {
        role == Role::Model
    }

    fn read(&self, files: &[SourceFile], reading: &mut Reading) {
        let texts: Vec<_> = files.iter().map(|file| Text::new(&file.source.text, file.index)).collect();
        let documents: Vec<_> = texts.iter().map(|text| Document::parse(text, &mut reading.findings)).collect();
        let mut known = Known::default();
        for document in documents.iter().flatten() {
            reading.names_known &= document.add_names(&mut known);
        }
        for (document, &SourceFile { index, source }) in documents.iter().zip(files) {
            let Some(document) = document else {
                reading.guessed.extend(outline::of_lines(source, index));
                reading.names_known = false;
                continue;
            };
            let named = document.read(&known, &mut reading.draft, &mut reading.findings);
            reading.parts_files.extend(named.into_iter().map(|(list, name)| PartsFile { list, named_in: index, name }));
        }
    }
}
