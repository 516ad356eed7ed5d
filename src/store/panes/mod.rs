//! What the result panes show, and what the user has chosen in them.

mod tab;

use std::sync::Arc;

pub use tab::Tab;

use super::command::CommandSpec;
use crate::analysis::Cache;
use crate::model::{Designs, Settings, Source, Span};
use crate::report::NumberFormat;
use crate::solver::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneCommand {}

pub const COMMANDS: &[CommandSpec<PaneCommand>] = &[];

#[derive(Clone, Debug, PartialEq)]
pub enum Asking {}

/// What a pane needs from the rest of the workbench.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    Prompt { title: String, initial: String, asking: Asking },
    /// Each item is the reply and a remark shown beside it.
    Pick { title: String, items: Vec<(String, String)>, asking: Asking },
    GoTo(Span),
    /// Whole top-level YAML sections, to merge into the model's text.
    Insert { snippet: String },
    Copy(String),
    Write { path: std::path::PathBuf, contents: String },
    Status(String),
    /// The what-if changed: load the text again with the new settings.
    Reload,
}

#[derive(Debug)]
pub struct PaneJob;

#[derive(Debug)]
pub struct Answer;

impl PaneJob {
    pub fn run(self, _: &Cache, _: &Budget, _: &mut dyn FnMut(Answer)) {}
}

#[derive(Default)]
pub struct Panes {
    pub tab: Tab,
}

impl Panes {
    pub fn command(&mut self, command: PaneCommand) -> Vec<Intent> {
        match command {}
    }
    pub fn reply(&mut self, asking: Asking, _: String) -> Vec<Intent> {
        match asking {}
    }
    pub fn escape(&mut self) -> bool {
        false
    }
    pub fn resize(&mut self, _: u16, _: u16) {}
    pub fn set_format(&mut self, _: NumberFormat) {}
    pub fn settings(&self) -> Settings {
        Settings::default()
    }
    pub fn edited(&mut self, _: u64) {}
    pub fn loaded(&mut self, _: u64, _: Option<Arc<Designs>>, _: Arc<[Source]>) {}
    pub fn saved(&mut self) {}
    pub fn opened(&mut self) {}
    pub fn cancelled(&mut self) {}
    pub fn job(&mut self) -> Option<PaneJob> {
        None
    }
    pub fn answered(&mut self, _: Answer) -> Vec<Intent> {
        Vec::new()
    }
    pub fn describe(&self, _: &str) -> Option<String> {
        None
    }
    pub fn banner(&self) -> Option<String> {
        None
    }
    pub fn choose_component(&mut self, _: &str) {}
}
