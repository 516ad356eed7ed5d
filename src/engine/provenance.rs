//! What a report was made from.

use sha2::{Digest, Sha256};

use crate::model::{Diagnostic, Settings, Source};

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
        hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The values that stand in for the model's own.
    pub(super) fn changes(&self) -> Vec<(&str, &str)> {
        let mission_time = self.settings.mission_time.as_deref().map(|time| ("mission_time", time));
        mission_time.into_iter().chain(self.settings.assignments.iter().map(|set| (&*set.name, &*set.value))).collect()
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|warning| warning.located(self.sources))
    }
}
