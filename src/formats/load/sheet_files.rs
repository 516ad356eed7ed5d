//! The spreadsheets that parts lists and life data name.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ModelFiles, open, path_beside};
use crate::formats::reader::{Owner, Reading, SheetFile, SourceFile};
use crate::formats::spreadsheet::{self, PartsSheet, TableOptions};
use crate::formats::world::World;
use crate::model::{Diagnostic, Source};

struct Opened {
    /// Of the file's first source.
    index: usize,
    /// Each way in which it has been read.
    readings: Vec<(TableOptions, PartsSheet)>,
}

/// Reads each file once, however many parts lists name it. Those that read it alike share its rows.
pub fn read(world: &dyn World, files: &ModelFiles, sources: &mut Vec<Source>, reading: &mut Reading) {
    let mut opened: FxHashMap<PathBuf, Result<Opened, Diagnostic>> = FxHashMap::default();
    for SheetFile { owner, named_in, file } in std::mem::take(&mut reading.sheet_files) {
        let (source, next) = (sources[named_in as usize].clone(), sources.len());
        let is_first = !opened.contains_key(&path_beside(&source, &file));
        let found = opened.entry(path_beside(&source, &file)).or_insert_with_key(|path| {
            // An editor may hold a newer text of it than the disk does.
            if let Some(&index) = files.by_identity.get(&world.identity(path)) {
                return Ok(Opened { index, readings: Vec::new() });
            }
            sources.push(open(world, &source, &file, true)?.source);
            Ok(Opened { index: next, readings: Vec::new() })
        });
        let Opened { index, readings } = match found {
            Ok(found) => found,
            Err(fault) => {
                reading.findings.push(Diagnostic { span: Some(file.name.span), ..fault.clone() });
                continue;
            }
        };
        if !is_first {
            sources.push(sources[*index].clone());
        }
        let source =
            SourceFile { index: *index as u32, source: &sources[*index], options: &file.options, is_root: false };
        let list = match owner {
            Owner::PartsList(list) => list,
            Owner::LifeData(data) => {
                reading.draft.life_data[data].lives = spreadsheet::read_lives(&source, reading);
                continue;
            }
        };
        let position =
            readings.iter().position(|(options, _)| options.reads_like(&file.options)).unwrap_or_else(|| {
                readings.push((file.options.clone(), spreadsheet::read_parts(&source, reading)));
                readings.len() - 1
            });
        let (sheet, has_time_unit) = (&readings[position].1, reading.draft.time_unit.is_some());
        let list = &mut reading.draft.parts_lists[list];
        (list.parts, list.sheet) = (Arc::clone(&sheet.parts), sheet.reading);
        reading.findings.list.extend(sheet.doubt_unit(list.unit.as_ref(), has_time_unit));
    }
}
