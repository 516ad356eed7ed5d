//! From the text of one or more files to checked designs.

use std::io;

use rustc_hash::FxHashSet;

use super::outline::{self, Definition};
use super::yaml::{Document, Known, Text};
use super::{encoding, open_psa, spreadsheet};
use crate::model::draft::{Draft, Part, Reference};
use crate::model::{Designs, Diagnostic, Findings, Settings, Severity, Source, check, quoted};

/// The most errors, and the most warnings, that are reported.
const MAX_REPORTED: usize = 100;

/// Gives the path to show and the bytes of a file that a source names.
pub type ReadBeside<'a> = &'a dyn Fn(&Source, &str) -> io::Result<(String, Vec<u8>)>;

#[derive(Clone, Debug)]
pub struct Loaded {
    /// None if there is an error.
    pub designs: Option<Designs>,
    /// Errors, then warnings, each in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The inputs, then the files that they name.
    pub sources: Vec<Source>,
    pub outline: Vec<Definition>,
}

pub fn is_xml(text: &str) -> bool {
    text.trim_start_matches(['\u{FEFF}', ' ', '\t', '\r', '\n'])
        .strip_prefix('<')
        .is_some_and(|rest| !rest.starts_with('<'))
}

pub fn load(inputs: &[Source], settings: &Settings, read_beside: ReadBeside) -> Loaded {
    let (mut draft, mut findings, mut sources) = (Draft::default(), Findings::new(inputs), inputs.to_vec());
    let (xml, yaml): (Vec<_>, Vec<_>) = (0..).zip(inputs).partition(|(_, source)| is_xml(&source.text));
    let mut whole = true;
    if !xml.is_empty() {
        whole &= open_psa::read(&xml, &mut draft, &mut findings.list);
    }

    let texts: Vec<_> = yaml.iter().map(|(file, source)| Text::new(&source.text, *file)).collect();
    let documents: Vec<_> = texts.iter().map(|text| Document::parse(text, &mut findings)).collect();
    let (mut known, mut guessed) = (Known::default(), Vec::new());
    documents.iter().flatten().for_each(|document| whole &= document.add_names(&mut known));
    for (document, (file, source)) in documents.iter().zip(&yaml) {
        let Some(document) = document else {
            guessed.extend(outline::of_lines(source, *file));
            whole = false;
            continue;
        };
        for (list, name) in document.read(&known, &mut draft, &mut findings) {
            draft.parts_lists[list].parts =
                read_parts(read_beside(source, &name.name), &name, &mut sources, &mut findings);
        }
    }
    drop(documents);

    let outline = [outline::of_draft(&draft), guessed].concat();
    // With a file unread, every name that it defines would be reported as missing.
    let (designs, checked) = if whole { check(draft, settings, &sources) } else { (None, Vec::new()) };
    let diagnostics = arrange([findings.list, checked].concat());
    let sound = diagnostics.iter().all(|found| found.severity == Severity::Warning);
    Loaded { designs: designs.filter(|_| sound), diagnostics, sources, outline }
}

fn read_parts(
    file: io::Result<(String, Vec<u8>)>,
    named: &Reference,
    sources: &mut Vec<Source>,
    findings: &mut Findings,
) -> Vec<Part> {
    let decoded = file.map_err(|error| error.to_string()).and_then(|(name, bytes)| {
        let (text, _) = encoding::decode(&bytes).map_err(|error| error.to_string())?;
        Ok(Source { name, text: text.into() })
    });
    match decoded {
        Ok(source) => {
            let (parts, found) = spreadsheet::read(&source.text, sources.len() as u32);
            sources.push(source);
            findings.list.extend(found);
            parts
        }
        Err(cause) => {
            findings.error(named.span, format!("cannot read {}: {cause}", quoted(&named.name)));
            Vec::new()
        }
    }
}

/// Aliases and `like` bring one place before the checker many times; each finding is kept once.
fn arrange(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    diagnostics.retain(|found| seen.insert((found.span, found.message.clone())));
    diagnostics.sort_by_key(|found| (found.severity, found.span));
    let mut arranged = Vec::new();
    for alike in diagnostics.chunk_by(|one, other| one.severity == other.severity) {
        arranged.extend(alike.iter().take(MAX_REPORTED).cloned());
        if let Some(next) = alike.get(MAX_REPORTED) {
            let kind = if next.severity == Severity::Error { "errors" } else { "warnings" };
            let message = format!("{} more {kind} from here on are not shown", alike.len() - MAX_REPORTED);
            arranged.push(Diagnostic { message, hints: Vec::new(), ..next.clone() });
        }
    }
    arranged
}

#[cfg(test)]
pub fn load_with(text: &str, settings: &Settings) -> Loaded {
    load(&[Source { name: "model".into(), text: text.into() }], settings, &|_, _| Err(io::ErrorKind::NotFound.into()))
}

/// The designs of a text that must have no error.
#[cfg(test)]
pub fn load_text(text: &str) -> Designs {
    let loaded = load_with(text, &Settings::default());
    loaded.designs.unwrap_or_else(|| panic!("{:#?}", loaded.diagnostics))
}
