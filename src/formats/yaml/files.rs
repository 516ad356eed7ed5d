//! YAML as a format that models are read from.

use super::micro_sign::Spellings;
use super::{Document, Known, Text};
use crate::formats::input::File;
use crate::formats::outline;
use crate::formats::reader::{FormatReader, NamedFile, Reading, SheetFile, SourceFile};
use crate::model::Findings;

pub(in crate::formats) struct Yaml;

impl FormatReader for Yaml {
    fn recognises(&self, _: &File) -> bool {
        true
    }

    fn includes(&self, file: &SourceFile) -> Vec<NamedFile> {
        // Most models have none, and are spared a second parse.
        if !file.source.text.contains("include") {
            return Vec::new();
        }
        let (text, mut unreported) = (Text::new(&file.source.text, file.index), Findings::new(&[]));
        Document::parse(&text, &mut unreported).map_or_else(Vec::new, |document| document.includes(&mut unreported))
    }

    fn read(&self, files: &[SourceFile], reading: &mut Reading) {
        let texts: Vec<_> = files.iter().map(|file| Text::new(&file.source.text, file.index)).collect();
        let mut documents: Vec<_> = texts.iter().map(|text| Document::parse(text, &mut reading.findings)).collect();
        let mut spellings = Spellings::default();
        for document in documents.iter().flatten() {
            spellings.note_definitions(&document.root, document.text, &mut reading.findings);
        }
        documents.iter_mut().flatten().for_each(|document| spellings.apply(&mut document.root));

        // Files in other formats have been read already.
        let design = &reading.draft.design;
        let components: Vec<_> = design.components.iter().map(|component| component.entry.name.clone()).collect();
        let gates: Vec<_> = design.gates.iter().map(|gate| gate.entry.name.clone()).collect();
        let parameters: Vec<_> = design.parameters.iter().map(|parameter| parameter.entry.name.clone()).collect();
        let mut known = Known::default();
        known.components.extend(components.iter().map(|name| &**name));
        known.items.extend(components.iter().chain(&gates).map(|name| &**name));
        known.parameters.extend(parameters.iter().map(|name| &**name));
        for document in documents.iter().flatten() {
            reading.names_known &= document.add_names(&mut known);
        }
        for (document, &SourceFile { index, source, .. }) in documents.iter().zip(files) {
            let Some(document) = document else {
                reading.guessed.extend(outline::of_lines(source, index));
                reading.names_known = false;
                continue;
            };
            let named = document.read(&known, &mut reading.draft, &mut reading.findings);
            reading.sheet_files.extend(named.into_iter().map(|(owner, file)| SheetFile {
                owner,
                named_in: index,
                file,
            }));
        }
    }
}
