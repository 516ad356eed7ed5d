//! From the files of a model to checked designs.

mod includes;
mod sheet_files;
#[cfg(test)]
mod tests;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::examples;
use super::input::Input;
use super::outline::{self, Definition};
use super::reader::{NamedFile, READERS, Reading, SourceFile};
use super::world::World;
use crate::model::draft::name_cells;
use crate::model::{Designs, Diagnostic, Settings, Source, arrange, check, quoted};
use includes::ModelFiles;

#[derive(Clone, Debug)]
pub struct Loaded {
    /// None if there is an error.
    pub designs: Option<Designs>,
    /// Errors, then warnings, each in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The inputs, the files that they include, then those of parts lists. The last are here as often as they are named, since a report's hash is
    /// that of this list. The copies share their text, and spans point into the first.
    pub sources: Vec<Source>,
    pub outline: Vec<Definition>,
}

/// Reads the inputs as one model. The files that they name come from `world`.
pub fn load(inputs: impl IntoIterator<Item: Into<Input>>, settings: &Settings, world: &dyn World) -> Loaded {
    let files = ModelFiles::gather(inputs.into_iter().map(Into::into).collect(), world);
    let given: Vec<Source> = files.inputs.iter().map(|input| input.source.clone()).collect();
    let (mut reading, mut sources) = (Reading { dialect: settings.dialect, ..Reading::new(&given) }, given.clone());
    read(&files, &given, &mut reading);
    sheet_files::read(world, &files, &mut sources, &mut reading);

    let Reading { draft, findings, names_known, guessed, .. } = reading;
    let outline = [outline::of_draft(&draft), guessed].concat();
    // With a file unread, every name that it defines would be reported as missing.
    let (designs, diagnostics) = match names_known {
        true => check(draft, settings, &sources, findings.list),
        false => (None, name_cells(&draft.cell_maps, arrange(findings.list))),
    };
    Loaded { designs, diagnostics, sources, outline }
}

/// Gives each reader its files.
fn read(files: &ModelFiles, sources: &[Source], reading: &mut Reading) {
    reading.names_known &= files.faults.is_empty();
    reading.findings.list.extend_from_slice(&files.faults);
    for (position, reader) in READERS.iter().enumerate() {
        let own = files.order.iter().filter(|(index, _)| files.inputs[*index].reader == position);
        let own: Vec<_> = own
            .map(|(index, options)| SourceFile {
                index: *index as u32,
                source: &sources[*index],
                options,
                is_root: files.roots.contains(index),
            })
            .collect();
        if !own.is_empty() {
            reader.read(&own, reading);
        }
        // A label in an included file is no title for a model that has its own.
        if !own.iter().any(|file| files.roots.contains(&(file.index as usize))) && position + 1 < READERS.len() {
            reading.draft.title = None;
        }
    }
    if let Some((span, _)) = reading.sealed.filter(|(_, count)| *count != reading.draft.definition_count()) {
        let message = "this instruction reaches only what Open-PSA files define, and other files define more";
        reading.findings.error_with(
            span,
            message,
            "define all gates, events and parameters in Open-PSA, with no alternatives",
        );
    }
}

fn path_beside(source: &Source, file: &NamedFile) -> PathBuf {
    Path::new(&source.name).with_file_name(&*file.name.name)
}

/// Opens a file that `named_in` names. As on the command line, a file comes before the bundled one of the same name.
fn open(world: &dyn World, named_in: &Source, file: &NamedFile, is_table: bool) -> Result<Input, Diagnostic> {
    let (path, bundled) = (path_beside(named_in, file), examples::file(&file.name.name));
    let fault =
        |cause: String| Diagnostic::error(file.name.span, format!("cannot read {}: {cause}", quoted(&file.name.name)));
    let bytes = match (world.read(&path), bundled) {
        (Ok(bytes), _) => bytes,
        (Err(error), Some(bundled)) if error.kind() == ErrorKind::NotFound => {
            if named_in.name != bundled.example {
                let hint = format!("`cutset examples {0} > {0}` writes the bundled file of that name", bundled.name);
                return Err(fault(error.to_string()).hint(hint));
            }
            bundled.text.into()
        }
        (Err(error), _) => return Err(fault(error.to_string())),
    };
    let name = path.display().to_string();
    let input = if is_table { Input::table(name, &bytes) } else { Input::from_bytes(name, &bytes) };
    input.map_err(|error| fault(error.to_string()))
}

/// The text may name the files of the bundled examples.
#[cfg(test)]
pub fn load_with(text: &str, settings: &Settings) -> Loaded {
    struct Bundled;
    impl World for Bundled {
        fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
            examples::file(&path.to_string_lossy())
                .map_or_else(|| super::NoFiles.read(path), |file| Ok(file.text.into()))
        }
    }
    load(&[Source { name: "model".into(), text: text.into() }], settings, &Bundled)
}

/// The designs of a text that must have no error.
#[cfg(test)]
pub fn load_text(text: &str) -> Designs {
    let loaded = load_with(text, &Settings::default());
    loaded.designs.unwrap_or_else(|| panic!("{:#?}", loaded.diagnostics))
}
