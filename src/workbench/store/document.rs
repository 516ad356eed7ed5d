//! One file of the model, and how its text stands to what is on disk.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::formats::encoding::{self, DecodeError, Encoding};
use crate::formats::examples;
use crate::model::in_yaml;
use crate::workbench::editor::Editor;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// An absolute path; the file need not exist yet.
    File(PathBuf),
    Example(String),
    /// A workbook cannot be edited as text, so a text that includes it stands in. The path is from the working folder.
    Workbook(String),
    Untitled,
}

impl Origin {
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            Self::Example(name) => name.clone(),
            Self::Workbook(path) => format!("model of {}", path.rsplit('/').next().unwrap_or(path).replace('.', " ")),
            Self::Untitled => "untitled".into(),
        }
    }
}

/// Tells one version of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint([u8; 32]);

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }
}

#[derive(Clone, Debug)]
pub struct Contents {
    pub origin: Origin,
    pub text: String,
    pub encoding: Encoding,
    /// None where there is no file.
    pub on_disk: Option<Fingerprint>,
}

impl Contents {
    pub fn decode(origin: Origin, bytes: &[u8]) -> Result<Self, DecodeError> {
        let (text, encoding) = encoding::decode(bytes)?;
        Ok(Self { on_disk: origin.path().map(|_| Fingerprint::of(bytes)), origin, text, encoding })
    }

    /// An example's text, a line that includes a workbook, or else none.
    pub fn without_file(origin: Origin) -> Self {
        let text = match &origin {
            Origin::Example(name) => examples::named(name).map_or("", |example| example.text).into(),
            Origin::Workbook(path) => format!("include: [{}]\n", in_yaml(path)),
            Origin::File(_) | Origin::Untitled => String::new(),
        };
        Self { origin, text, encoding: Encoding::default(), on_disk: None }
    }
}

pub struct Document {
    pub origin: Origin,
    pub editor: Editor,
    pub encoding: Encoding,
    /// The version of the file that the text grew from. Saving replaces no other without asking.
    pub on_disk: Option<Fingerprint>,
    /// The version that someone else has since put in the file.
    pub newer: Option<Fingerprint>,
    /// It was opened because another file names it, and is part of the model only while one does.
    pub is_named_by_another: bool,
    /// The text as it was last opened or saved. None if it came from a pipe, or the file is gone.
    saved: Option<Vec<String>>,
}

impl Document {
    pub fn new(Contents { origin, text, encoding, on_disk }: Contents) -> Self {
        let editor = Editor::new(&text);
        // Text from a pipe is nowhere else.
        let saved = (origin != Origin::Untitled || text.is_empty()).then(|| editor.buffer.lines().to_vec());
        Self { origin, editor, encoding, on_disk, newer: None, is_named_by_another: false, saved }
    }

    pub fn named_by_another(contents: Contents) -> Self {
        Self { is_named_by_another: true, ..Self::new(contents) }
    }

    /// The name of its file, or one to suggest.
    pub fn file_name(&self) -> String {
        let ending = self.editor.language().file_ending();
        match &self.origin {
            Origin::File(_) => self.origin.name(),
            Origin::Example(name) => format!("{name}.{ending}"),
            Origin::Workbook(_) | Origin::Untitled => format!("model.{ending}"),
        }
    }

    pub fn is_a_table(&self) -> bool {
        let ending = self.origin.path().and_then(Path::extension);
        ending.is_some_and(|ending| ["csv", "tsv"].iter().any(|known| ending.eq_ignore_ascii_case(known)))
    }

    pub fn is_dirty(&self) -> bool {
        self.saved.as_deref() != Some(self.editor.buffer.lines())
    }

    pub fn mark_saved(&mut self, on_disk: Option<Fingerprint>) {
        (self.on_disk, self.newer, self.saved) = (on_disk, None, Some(self.editor.buffer.lines().to_vec()));
    }

    pub fn mark_removed(&mut self) {
        (self.on_disk, self.newer, self.saved) = (None, None, None);
    }

    /// Undo brings the replaced text back.
    pub fn reload(&mut self, contents: &Contents) {
        self.editor.set_text(&contents.text);
        self.encoding = contents.encoding;
        self.mark_saved(contents.on_disk);
    }
}
