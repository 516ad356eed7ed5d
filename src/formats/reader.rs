//! The interface of a file format that can be read.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::encoding::DecodeError;
use super::input::File;
use super::outline::Definition;
use super::{open_psa, spreadsheet, yaml};
use crate::model::draft::{Draft, Part, Reference};
use crate::model::{Findings, Source};

/// The first that recognises a file gets it, and they add to the draft in this order. YAML takes any model that is
/// left, and CSV any parts list, so a new format goes before them.
pub(super) const READERS: &[&dyn FormatReader] = &[&open_psa::OpenPsa, &yaml::Yaml, &spreadsheet::Csv];

pub(super) trait FormatReader {
    /// Whether the file is in this format, by its name, its bytes or its text.
    fn recognises(&self, file: &File, role: Role) -> bool;

    /// The text that is read, hashed in reports and shown in messages. A binary format writes its contents out as text.
    fn text(&self, file: &File) -> Result<Arc<str>, DecodeError> {
        file.text()
    }

    /// Gets all the files in this format at once, since one may use the names of another.
    fn read(&self, files: &[SourceFile], reading: &mut Reading);
}

#[derive(Clone, Copy)]
pub(super) struct SourceFile<'a> {
    /// Its position among the model's sources, which is the `file` of its spans.
    pub index: u32,
    pub source: &'a Source,
}

/// What a file is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Model,
    PartsList,
}

/// What the readers have made of a model's files so far.
pub(super) struct Reading<'a> {
    pub draft: Draft,
    pub findings: Findings<'a>,
    /// False once a file is too broken to tell which names it defines.
    pub names_known: bool,
    /// The likely definitions of such files, for the editor.
    pub guessed: Vec<Definition>,
    /// The files that parts lists name, in the order of the text.
    pub parts_files: Vec<PartsFile>,
    /// The rows of each of those files that has been read, by the index of its source.
    pub rows: FxHashMap<u32, Vec<Part>>,
}

/// A parts list whose rows are in another file.
pub(super) struct PartsFile {
    /// Its position in the draft.
    pub list: usize,
    /// The index of the source that names the file.
    pub named_in: u32,
    pub name: Reference,
}

impl<'a> Reading<'a> {
    pub fn new(sources: &'a [Source]) -> Self {
        Self {
            draft: Draft::default(),
            findings: Findings::new(sources),
            names_known: true,
            guessed: Vec::new(),
            parts_files: Vec::new(),
            rows: FxHashMap::default(),
        }
    }
}
