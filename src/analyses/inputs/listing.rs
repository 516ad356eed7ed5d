//! The whole model as text, so that a reader of a report can load it again.

use rustc_hash::FxHashSet;

use crate::document::json::{Json, json};
use crate::document::{Block, Section};
use crate::formats::{is_galileo, is_xml, yaml};
use crate::model::{Designs, Source};

/// What the single file of a model that is written afresh is called.
const NAME: &str = "model.yaml";

/// Files that load as the model, with every design, and before any what-if.
pub struct Listing {
    files: Vec<Source>,
}

impl Listing {
    /// One YAML file where that holds the model exactly and is no larger than it need be; else the files as they were read.
    pub fn of(designs: &Designs, sources: &[Source]) -> Self {
        let mut names = FxHashSet::default();
        let files: Vec<Source> = sources.iter().filter(|source| names.insert(&source.name)).cloned().collect();
        // The rows of a file that many lists name would be written out for each of them.
        let is_named_twice = files.len() < sources.len();
        let suits_yaml = !is_named_twice && !files.iter().any(|file| is_xml(&file.text) || is_galileo(&file.text));
        match suits_yaml.then(|| yaml::write_exactly(designs)).flatten() {
            Some(text) => Self { files: vec![Source { name: NAME.into(), text: text.into() }] },
            None => Self { files },
        }
    }

    /// `what_if` names the changes that the report's figures have on top of it.
    pub fn section(&self, what_if: Option<&str>) -> Section {
        let mut blocks = vec![Block::note("The whole model, with every design. Saved as named, it loads again.")];
        blocks.extend(what_if.map(|changes| Block::warning(format!("The report's figures also have {changes}."))));
        for file in &self.files {
            blocks.extend([Block::Heading(file.name.clone()), Block::Listing(file.text.clone())]);
        }
        Section::new("Model", blocks)
    }

    pub fn json(&self) -> Json {
        self.files.iter().map(|file| json!({ "name": file.name, "text": file.text })).collect()
    }
}
