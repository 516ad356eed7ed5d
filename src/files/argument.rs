//! What a model's name on the command line stands for.

use std::io::{self, ErrorKind};
use std::path::Path;

use super::{OpenError, open, read_limited};
use crate::formats::Input;
use crate::formats::examples::{self, Example};

/// What messages call a model that came through standard input.
pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone, Copy)]
pub enum ModelArgument<'a> {
    StandardInput,
    Example(&'static Example),
    /// A pipe or a device, which can be read only once.
    Stream(&'a Path),
    /// The file need not exist.
    File(&'a Path),
}

impl<'a> ModelArgument<'a> {
    /// A file comes before an example of the same name. A folder does not.
    pub fn resolve(argument: &'a str) -> Self {
        let path = Path::new(argument);
        match path.metadata() {
            _ if argument == "-" => Self::StandardInput,
            Ok(found) if found.is_file() => Self::File(path),
            Ok(found) if !found.is_dir() => Self::Stream(path),
            // The link may lead to the user's own model, whose place an example must not take.
            Err(error) if error.kind() != ErrorKind::NotFound && path.is_symlink() => Self::File(path),
            _ => examples::named(argument).map_or(Self::File(path), Self::Example),
        }
    }

    /// Where it is read from. Standard input may be a file too.
    pub fn path(self) -> Option<&'a Path> {
        match self {
            Self::StandardInput => Some(Path::new("/dev/stdin")),
            Self::Example(_) => None,
            Self::Stream(path) | Self::File(path) => Some(path),
        }
    }

    pub fn open(self) -> Result<Input, OpenError> {
        match self {
            Self::StandardInput => Ok(Input::from_bytes(STANDARD_INPUT, &read_limited(io::stdin())?)?),
            Self::Example(example) => Ok(Input::from_text(example.name, example.text)?),
            Self::Stream(path) | Self::File(path) => open(path),
        }
    }
}
