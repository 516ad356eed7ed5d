//! From a file's bytes to its text and the reader of its format.

use std::cell::OnceCell;
use std::sync::Arc;

use super::encoding::{self, DecodeError};
use super::reader::{FormatReader, READERS, Role};
use crate::model::Source;

/// A file whose format is not known yet.
pub(super) struct File<'a> {
    pub name: String,
    pub bytes: &'a [u8],
    text: OnceCell<Result<Arc<str>, DecodeError>>,
}

impl<'a> File<'a> {
    pub fn new(name: String, bytes: &'a [u8]) -> Self {
        Self { name, bytes, text: OnceCell::new() }
    }

    /// The bytes are decoded once, when a reader first asks.
    pub fn text(&self) -> Result<Arc<str>, DecodeError> {
        self.text.get_or_init(|| encoding::decode(self.bytes).map(|(text, _)| text.into())).clone()
    }
}

/// One file of a model, ready for [`load`](super::load).
#[derive(Clone, Debug)]
pub struct Input {
    pub(super) source: Source,
    /// The position of its format in [`READERS`].
    pub(super) reader: usize,
}

impl Input {
    /// A file as it is stored, in any encoding. Messages show the name, and files that it names are found beside it.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Result<Self, DecodeError> {
        Self::recognise(File::new(name.into(), bytes), Role::Model, READERS)
    }

    /// Text that is decoded already, so an encoding that it declares no longer applies.
    pub fn from_text(name: impl Into<String>, text: &str) -> Result<Self, DecodeError> {
        Ok(Self::from(&Source { name: name.into(), text: encoding::normalise(text)?.into() }))
    }

    pub(super) fn recognise(file: File, role: Role, readers: &[&dyn FormatReader]) -> Result<Self, DecodeError> {
        let reader = choose(&file, role, readers);
        let text = readers[reader].text(&file)?;
        Ok(Self { source: Source { name: file.name, text }, reader })
    }
}

/// The text is taken exactly as it is, so that spans fit the editor that it came from.
impl From<&Source> for Input {
    fn from(source: &Source) -> Self {
        let text = OnceCell::from(Ok(source.text.clone()));
        let file = File { name: source.name.clone(), bytes: source.text.as_bytes(), text };
        Self { source: source.clone(), reader: choose(&file, Role::Model, READERS) }
    }
}

fn choose(file: &File, role: Role, readers: &[&dyn FormatReader]) -> usize {
    let chosen = readers.iter().position(|reader| reader.recognises(file, role));
    chosen.expect("each role has a reader that takes any file")
}
