//! Everything that the screen shows.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::Effect;
use super::checked::{Checked, Location};
use super::config::Config;
use super::document::{Contents, Document, Origin};
use super::keymap::{Focus, Keymap};
use super::overlay::Overlay;
use super::panes::Panes;
use super::revisions::Revisions;
use super::theme::{self, Theme};
use crate::document::{Charset, NumberFormat, Tone};
use crate::model::Dialect;
use crate::workbench::editor::Editor;
use crate::workbench::editor::completion::Completions;
use crate::workbench::tabs::TabId;

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Colours {
    Sixteen,
    #[default]
    Indexed,
    True,
}

/// What is known before the first frame.
#[derive(Default)]
pub struct Setup {
    pub config: Config,
    /// The user's theme files: names with their text.
    pub themes: Vec<(String, String)>,
    /// Comes before the one in the config.
    pub theme: Option<String>,
    pub charset: Charset,
    pub colours: Colours,
    pub folder: PathBuf,
    pub home: Option<PathBuf>,
    pub recent: Vec<PathBuf>,
    pub dialect: Dialect,
}

/// A message that stays until the next key.
pub struct Notice {
    pub tone: Tone,
    pub text: String,
}

pub struct State {
    /// Never empty.
    pub documents: Vec<Document>,
    pub current: usize,
    pub panes: Panes,
    /// Whether the editor has the keys; only on the Model tab.
    pub editing: bool,
    pub overlay: Option<Overlay>,
    pub notice: Option<Notice>,
    pub checked: Checked,
    pub revisions: Revisions,
    /// What Tab would complete the word being typed to.
    pub completions: Option<Completions>,
    /// The text being searched for, and whether its matches are marked.
    pub search: (String, bool),
    pub keymap: Keymap,
    pub theme: Theme,
    pub charset: Charset,
    pub colours: Colours,
    pub size: (u16, u16),
    pub(super) format: NumberFormat,
    pub(super) themes: IndexMap<String, Theme>,
    pub(super) shows_results: bool,
    pub(super) typing: bool,
    pub(super) jumps: Vec<Location>,
    pub(super) clipboard: String,
    pub(super) folder: PathBuf,
    pub(super) home: Option<PathBuf>,
    pub(super) recent: Vec<PathBuf>,
    pub(super) effects: Vec<Effect>,
    body: (u16, u16),
}

impl State {
    pub fn new(setup: Setup) -> Self {
        let Setup { config, charset, colours, folder, home, recent, .. } = setup;
        let (keymap, key_warnings) = Keymap::new(&config.keys);
        let (themes, mut warnings) = theme::load(&setup.themes);
        warnings.extend(config.warnings.iter().chain(&key_warnings).map(|warning| format!("config.toml: {warning}")));
        let wanted = setup.theme.or(config.theme).unwrap_or(theme::DEFAULT.into());
        let theme = themes.get(&wanted).cloned().unwrap_or_else(|| {
            let known: Vec<_> = themes.keys().map(String::as_str).collect();
            warnings.push(format!("no theme is called \"{wanted}\" (there are {})", known.join(", ")));
            themes[theme::DEFAULT].clone()
        });
        let format = config.digits.map_or(NumberFormat::default(), |digits| NumberFormat { digits });
        let mut panes = Panes::default();
        panes.dialect = setup.dialect;
        panes.set_format(format);
        panes.set_charset(charset);
        Self {
            documents: vec![Document::new(Contents::without_file(Origin::Untitled))],
            current: 0,
            panes,
            editing: true,
            overlay: None,
            notice: (!warnings.is_empty())
                .then(|| Notice { tone: Tone::Warning, text: format!("warning: {}", warnings.join("; ")) }),
            checked: Checked::default(),
            revisions: Revisions::default(),
            completions: None,
            search: (String::new(), false),
            keymap,
            theme,
            charset,
            colours,
            size: (80, 24),
            format,
            themes,
            shows_results: true,
            typing: false,
            jumps: Vec::new(),
            clipboard: String::new(),
            folder,
            home,
            recent,
            effects: Vec::new(),
            body: (0, 0),
        }
    }

    pub fn document(&self) -> &Document {
        &self.documents[self.current]
    }

    pub fn editor(&self) -> &Editor {
        &self.document().editor
    }

    pub(super) fn editor_mut(&mut self) -> &mut Editor {
        &mut self.documents[self.current].editor
    }

    /// Whether nothing has been typed yet, which is no error to be told of.
    pub fn is_blank(&self) -> bool {
        self.documents.iter().all(|document| document.editor.buffer.lines().iter().all(|line| line.trim().is_empty()))
    }

    pub fn cursor(&self) -> Location {
        Location { file: self.current, position: self.editor().buffer.cursor() }
    }

    pub fn focus(&self) -> Focus {
        if self.editing { Focus::Editor } else { Focus::Pane(self.panes.tab) }
    }

    pub(super) fn show(&mut self, tab: TabId) {
        (self.panes.tab, self.editing) = (tab, false);
    }

    pub(super) fn focus_editor(&mut self) {
        (self.panes.tab, self.editing) = (TabId::MODEL, true);
    }

    pub(super) fn say(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { tone: Tone::Plain, text: text.into() });
    }

    pub(super) fn complain(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { tone: Tone::Bad, text: text.into() });
    }

    /// The path that the user means by what they typed.
    pub(super) fn resolve(&self, typed: &str) -> PathBuf {
        match (typed.strip_prefix("~/"), &self.home) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(typed),
        }
    }

    pub(super) fn shown(&self, path: &Path) -> String {
        path.strip_prefix(&self.folder).unwrap_or(path).to_string_lossy().into()
    }

    /// A file's path from the working folder, or an example's name.
    pub(super) fn name_of(&self, origin: &Origin) -> String {
        origin.path().map_or_else(|| origin.name(), |path| self.shown(path))
    }

    /// The height left by the header, the tabs, the what-if banner, the status line and the footer.
    pub fn body_height(&self) -> u16 {
        self.size.1.saturating_sub(4 + u16::from(self.panes.banner().is_some()))
    }

    /// The width of the box beside the editor; zero where there is none.
    pub fn results_width(&self) -> u16 {
        match self.size.0 {
            width @ 70.. if self.shows_results => (width / 3).clamp(30, 72),
            _ => 0,
        }
    }

    /// Paging and scrolling are changes of state, so the sizes that they go by are worked out here.
    pub(super) fn lay_out(&mut self) {
        let (width, height) = (self.size.0, self.body_height());
        if std::mem::replace(&mut self.body, (width, height)) != (width, height) {
            self.panes.resize(width, height);
        }
        let inside_border = |length: u16| usize::from(length.saturating_sub(2));
        let editor_width = inside_border(width - self.results_width());
        self.editor_mut().resize(editor_width, inside_border(height));
    }
}
