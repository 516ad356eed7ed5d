//! From the files of a model to checked designs.

#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::input::{File, Input};
use super::outline::{self, Definition};
use super::reader::{PartsFile, READERS, Reading, Role, SourceFile};
use super::world::World;
use crate::model::{Designs, Diagnostic, Settings, Source, arrange, check, quoted};

#[derive(Clone, Debug)]
pub struct Loaded {
    /// None if there is an error.
    pub designs: Option<Designs>,
    /// Errors, then warnings, each in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The inputs, then the files that they name. A file is here as often as it is named, since a report's hash is
    /// that of this list. The copies share their text, and spans point into the first.
    pub sources: Vec<Source>,
    pub outline: Vec<Definition>,
}

/// Reads the inputs as one model. The files that they name come from `world`.
pub fn load(inputs: impl IntoIterator<Item: Into<Input>>, settings: &Settings, world: &dyn World) -> Loaded {
    let inputs: Vec<(u32, Input)> = (0..).zip(inputs.into_iter().map(Into::into)).collect();
    let given: Vec<Source> = inputs.iter().map(|(_, input)| input.source.clone()).collect();
    let (mut reading, mut sources) = (Reading::new(&given), given.clone());
    read(&inputs, &mut reading);
    read_parts_files(world, &mut sources, &mut reading);

    let Reading { draft, findings, names_known, guessed, .. } = reading;
    let outline = [outline::of_draft(&draft), guessed].concat();
    // With a file unread, every name that it defines would be reported as missing.
    let (designs, diagnostics) =
        if names_known { check(draft, settings, &sources, findings.list) } else { (None, arrange(findings.list)) };
    Loaded { designs, diagnostics, sources, outline }
}

/// Gives each reader its files. An input comes with the index of its source.
fn read(inputs: &[(u32, Input)], reading: &mut Reading) {
    for (position, reader) in READERS.iter().enumerate() {
        let own = inputs.iter().filter(|(_, input)| input.reader == position);
        let own: Vec<_> = own.map(|(index, input)| SourceFile { index: *index, source: &input.source }).collect();
        if !own.is_empty() {
            reader.read(&own, reading);
        }
    }
}

/// Reads each file once, however many parts lists name it. Those lists share its rows.
fn read_parts_files(world: &dyn World, sources: &mut Vec<Source>, reading: &mut Reading) {
    let mut inputs = Vec::new();
    // By path: the index of the file's first source, or why it cannot be read.
    let mut opened: FxHashMap<String, Result<u32, String>> = FxHashMap::default();
    let mut lists_of: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for PartsFile { list, named_in, name } in std::mem::take(&mut reading.parts_files) {
        let path = Path::new(&sources[named_in as usize].name).with_file_name(&*name.name);
        let next = sources.len() as u32;
        let first = opened.entry(path.display().to_string()).or_insert_with(|| {
            let input = open(world, &path, Role::PartsList)?;
            sources.push(input.source.clone());
            inputs.push((next, input));
            Ok(next)
        });
        match first {
            Ok(first) => {
                if *first != next {
                    sources.push(sources[*first as usize].clone());
                }
                lists_of.entry(*first).or_default().push(list);
            }
            Err(cause) => reading.findings.error(name.span, format!("cannot read {}: {cause}", quoted(&name.name))),
        }
    }
    read(&inputs, reading);
    for (file, rows) in std::mem::take(&mut reading.rows) {
        let rows = Arc::from(rows);
        for &list in &lists_of[&file] {
            reading.draft.parts_lists[list].parts = Arc::clone(&rows);
        }
    }
}

fn open(world: &dyn World, path: &Path, role: Role) -> Result<Input, String> {
    let bytes = world.read(path).map_err(|error| error.to_string())?;
    Input::recognise(File::new(path.display().to_string(), &bytes), role, READERS).map_err(|error| error.to_string())
}

#[cfg(test)]
pub fn load_with(text: &str, settings: &Settings) -> Loaded {
    load(&[Source { name: "model".into(), text: text.into() }], settings, &super::NoFiles)
}

/// The designs of a text that must have no error.
#[cfg(test)]
pub fn load_text(text: &str) -> Designs {
    let loaded = load_with(text, &Settings::default());
    loaded.designs.unwrap_or_else(|| panic!("{:#?}", loaded.diagnostics))
}
