//! The interface of a file format that can be read.

use std::sync::Arc;

use super::encoding::DecodeError;
use super::input::File;
use super::outline::Definition;
use super::spreadsheet::TableOptions;
use super::{galileo, open_psa, spreadsheet, yaml};
use crate::model::draft::{Draft, Reference};
use crate::model::{Dialect, Findings, Source, Span};

/// The first that recognises a file gets it, and they add to the draft in this order. YAML takes any file that is
/// left, so a new format goes before it.
pub(super) const READERS: &[&dyn FormatReader] =
    &[&open_psa::OpenPsa, &galileo::Galileo, &spreadsheet::ComponentTable, &yaml::Yaml];
/// The position of the reader of spreadsheets in [`READERS`].
pub(super) const TABLES: usize = 2;

pub(super) trait FormatReader {
    /// Whether the file is in this format, by its name, its bytes or its text.
    fn recognises(&self, file: &File) -> bool;

    /// The text that is read, hashed in reports and shown in messages. A binary format writes its contents out as text.
    fn text(&self, file: &File) -> Result<Arc<str>, DecodeError> {
        file.text()
    }

    /// The other files that are part of the model because this one says so. Faults are left for [`Self::read`].
    fn includes(&self, _file: &SourceFile) -> Vec<NamedFile> {
        Vec::new()
    }

    /// Gets all the files in this format at once, since one may use the names of another.
    fn read(&self, files: &[SourceFile], reading: &mut Reading);
}

#[derive(Clone, Copy)]
pub(super) struct SourceFile<'a> {
    /// Its position among the model's sources, which is the `file` of its spans.
    pub index: u32,
    pub source: &'a Source,
    pub options: &'a TableOptions,
    /// False for a file that is part of the model only because another includes it.
    pub is_root: bool,
}

/// A file that a model names, with how it is to be read if it is a spreadsheet.
pub(super) struct NamedFile {
    pub name: Reference,
    pub options: TableOptions,
}

/// What the readers have made of a model's files so far.
pub(super) struct Reading<'a> {
    pub draft: Draft,
    pub findings: Findings<'a>,
    /// False once a file is too broken to tell which names it defines.
    pub names_known: bool,
    /// The likely definitions of such files, for the editor.
    pub guessed: Vec<Definition>,
    /// The files that parts lists and life data name, in the order of the text.
    pub sheet_files: Vec<SheetFile>,
    pub dialect: Dialect,
    /// The first instruction for which definitions were copied, and how many definitions the draft had after that.
    /// The copies would miss whatever a later reader adds.
    pub sealed: Option<(Span, usize)>,
}

/// An entry whose rows are in another file, by its position in the draft.
pub(super) enum Owner {
    PartsList(usize),
    LifeData(usize),
}

pub(super) struct SheetFile {
    pub owner: Owner,
    /// The index of the source that names the file.
    pub named_in: u32,
    pub file: NamedFile,
}

impl<'a> Reading<'a> {
    pub fn new(sources: &'a [Source]) -> Self {
        Self {
            draft: Draft::default(),
            findings: Findings::new(sources),
            names_known: true,
            guessed: Vec::new(),
            sheet_files: Vec::new(),
            dialect: Dialect::default(),
            sealed: None,
        }
    }
}
