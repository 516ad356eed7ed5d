//! All the files of a model: those that were given, and those that they include.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{open, path_beside};
use crate::formats::input::Input;
use crate::formats::is_xml;
use crate::formats::reader::{NamedFile, READERS, SourceFile, TABLES};
use crate::formats::spreadsheet::TableOptions;
use crate::formats::world::World;
use crate::model::{Diagnostic, quoted};

/// How many files may include each other in a row.
const MAX_DEPTH: usize = 100;

#[derive(Default)]
pub struct ModelFiles {
    /// The given ones come first. No other is here twice.
    pub inputs: Vec<Input>,
    /// What is to be read, by position in `inputs`: each file, then those that it includes. A workbook may be here
    /// for each of its sheets.
    pub order: Vec<(usize, TableOptions)>,
    /// The positions of the files that are part of the model without an include.
    pub roots: Vec<usize>,
    pub faults: Vec<Diagnostic>,
    /// The position of each input, by what [`World::identity`] makes of its name.
    pub by_identity: FxHashMap<PathBuf, usize>,
    /// The files whose includes are being followed, the outermost first.
    trail: Vec<usize>,
}

impl ModelFiles {
    pub fn gather(inputs: Vec<Input>, world: &dyn World) -> Self {
        let identity = |(index, input): (usize, &Input)| (world.identity(Path::new(&input.source.name)), index);
        let by_identity = inputs.iter().enumerate().rev().map(identity).collect();
        let roots = (0..inputs.len()).filter(|index| inputs[*index].is_root).collect();
        let mut files = Self { inputs, roots, by_identity, ..Self::default() };
        // Tables come last, so that an include of one can say how it is to be read.
        let (tables, others): (Vec<usize>, Vec<usize>) =
            files.roots.iter().partition(|index| files.inputs[**index].reader == TABLES);
        for index in others.into_iter().chain(tables) {
            if !files.order.iter().any(|(read, _)| *read == index) {
                files.add(index, TableOptions::default(), world);
            }
        }
        files
    }

    fn add(&mut self, index: usize, options: TableOptions, world: &dyn World) {
        let input = &self.inputs[index];
        let file = SourceFile { index: index as u32, source: &input.source, options: &options, is_root: input.is_root };
        let included = READERS[input.reader].includes(&file);
        self.order.push((index, options));
        self.trail.push(index);
        for file in included {
            if let Err(fault) = self.include(index, file, world) {
                self.faults.push(fault);
            }
        }
        self.trail.pop();
    }

    fn include(&mut self, named_in: usize, file: NamedFile, world: &dyn World) -> Result<(), Diagnostic> {
        let source = &self.inputs[named_in].source;
        let identity = world.identity(&path_beside(source, &file));
        let index = match self.by_identity.get(&identity) {
            Some(&index) => index,
            None => {
                self.inputs.push(open(world, source, &file, false)?);
                self.by_identity.insert(identity, self.inputs.len() - 1);
                self.inputs.len() - 1
            }
        };
        let (name, error) = (quoted(&file.name.name), |message: String| Diagnostic::error(file.name.span, message));
        if let Some(start) = self.trail.iter().position(|open| *open == index) {
            let names: Vec<_> =
                self.trail[start..].iter().chain([&index]).map(|index| &*self.inputs[*index].source.name).collect();
            let message = format!("the includes form a cycle: {}", names.join(" -> "));
            return Err(
                error(message).hint("remove one of them; each file of a model may use the names of all the others")
            );
        }
        if self.trail.len() >= MAX_DEPTH {
            return Err(error(format!("includes go deeper here than the limit of {MAX_DEPTH} files")));
        }
        if !file.options.is_empty() {
            if is_xml(&self.inputs[index].source.text) || has_yaml_ending(&file.name.name) {
                return Err(error(format!("{name} is no spreadsheet, so it takes no sheet, columns or ignore")));
            }
            self.inputs[index].reader = TABLES;
        }
        // What says how to read a table goes before what only names it.
        if file.options.is_empty() && self.order.iter().any(|(read, _)| *read == index) {
            return Ok(());
        }
        self.order.retain(|(read, options)| *read != index || !options.is_empty());
        let mut earlier = self.order.iter().filter(|(read, _)| *read == index).map(|(_, options)| options);
        match earlier.find(|options| options.sheet_name() == file.options.sheet_name()) {
            None => self.add(index, file.options, world),
            Some(options) if options.reads_like(&file.options) => {}
            Some(_) => return Err(error(format!("{name} is included twice, with other columns or ignore"))),
        }
        Ok(())
    }
}

fn has_yaml_ending(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|ending| ["yaml", "yml", "json"].iter().any(|known| ending == *known))
}
