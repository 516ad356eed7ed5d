//! What a report was made from.

use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};

use crate::document::json::{Json, json};
use crate::model::{Diagnostic, Dialect, Settings, Source};

pub struct Provenance<'a> {
    pub sources: &'a [Source],
    pub settings: &'a Settings,
    pub warnings: &'a [Diagnostic],
}

impl Provenance<'_> {
    /// SHA-256 of the decoded texts, with a zero byte between two. For one UTF-8 file it is what `sha256sum` prints.
    pub(super) fn hash(&self) -> String {
        let mut hasher = Sha256::new();
        for (index, source) in self.sources.iter().enumerate() {
            hasher.update(if index == 0 { "" } else { "\0" });
            hasher.update(&*source.text);
        }
        hexadecimal(&hasher.finalize())
    }

    /// Each file that was read, once.
    pub(super) fn files(&self) -> impl Iterator<Item = &Source> {
        let mut seen = FxHashSet::default();
        self.sources.iter().filter(move |source| seen.insert(&source.name))
    }

    /// Each file's name, with the SHA-256 of its text.
    pub(super) fn files_json(&self) -> Json {
        self.files()
            .map(|file| json!({ "name": file.name, "sha256": hexadecimal(&Sha256::digest(&*file.text)) }))
            .collect()
    }

    /// The values that stand in for the model's own.
    pub(super) fn changes(&self) -> Vec<(&str, &str)> {
        let mission_time = self.settings.mission_time.as_deref().map(|time| ("mission_time", time));
        let Dialect { histogram, unit_of_frequency } = self.settings.dialect;
        let options = [
            histogram.map(|bins| ("--histogram", bins.name())),
            unit_of_frequency.map(|unit| ("--unit-of-frequency", unit.name)),
        ];
        let assignments = self.settings.assignments.iter().map(|set| (&*set.name, &*set.value));
        mission_time.into_iter().chain(options.into_iter().flatten()).chain(assignments).collect()
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|warning| warning.located(self.sources))
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
