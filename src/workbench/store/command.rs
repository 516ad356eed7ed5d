//! A command is declared once: keys, footer hints, help, the palette and the manual's keys page all come from here.

use super::panes::{self, PaneCommand};
use crate::workbench::tabs::{TabId, TabSet};

/// Where a command applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// In the editor, a key that types or moves the cursor does that instead.
    Anywhere,
    Editor,
    /// Outside the editor.
    Panes,
    /// Outside the editor, on these tabs.
    Tabs(TabSet),
}

#[derive(Clone, Copy, Debug)]
pub struct CommandSpec<C> {
    pub command: C,
    /// What the config file calls it.
    pub name: &'static str,
    pub title: &'static str,
    /// Such as `ctrl+p`, `j`, `G`, `f1`, `pagedown`, `shift+tab` or `space`. The footer shows the first.
    pub keys: &'static [&'static str],
    pub scope: Scope,
    /// The word beside its key in the footer.
    pub hint: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Palette,
    Help,
    Open,
    Save,
    Quit,
    SaveAs,
    New,
    OpenExample,
    OpenRecent,
    SwitchFile,
    Revert,
    Recover,
    ExternalEditor,
    GoToName,
    PreviousProblem,
    NextProblem,
    Problems,
    Snippet,
    Cancel,
    Recalculate,
    Theme,
    MoreDigits,
    FewerDigits,
    ToggleResults,
    Suspend,
    Redraw,
    NextTab,
    PreviousTab,
    Edit,
    Escape,
    Leave,
    Show(TabId),
    Editing(Editing),
    Pane(PaneCommand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Editing {
    Undo,
    Redo,
    Find,
    FindNext,
    FindPrevious,
    Replace,
    GoToLine,
    Definition,
    Back,
    Complete,
    Indent,
    Outdent,
    Comment,
    SelectAll,
    Copy,
    Cut,
    Paste,
    Duplicate,
    DeleteWord,
}

pub type Spec = CommandSpec<Command>;

const fn anywhere(command: Command, name: &'static str, title: &'static str, keys: &'static [&'static str]) -> Spec {
    Spec { command, name, title, keys, scope: Scope::Anywhere, hint: None }
}

const fn editing(command: Editing, name: &'static str, title: &'static str, keys: &'static [&'static str]) -> Spec {
    anywhere(Command::Editing(command), name, title, keys).only(Scope::Editor)
}

impl Spec {
    const fn only(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    const fn hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }
}

/// Alt with a letter is left free: tmux joins Esc and the next key into just that.
const GENERAL_COMMANDS: &[Spec] = &[
    anywhere(Command::Palette, "palette", "Command palette", &["ctrl+p", ":"]).hint("commands"),
    anywhere(Command::Help, "help", "Help and keys", &["f1", "?"]).hint("help"),
    anywhere(Command::Open, "open", "Open a file", &["ctrl+o"]).hint("open"),
    anywhere(Command::Save, "save", "Save", &["ctrl+s"]).hint("save"),
    anywhere(Command::Quit, "quit", "Quit", &["ctrl+q", "q"]).hint("quit"),
    anywhere(Command::SaveAs, "save_as", "Save as", &[]),
    anywhere(Command::New, "new", "New model", &[]),
    anywhere(Command::OpenExample, "open_example", "Open an example", &["f2"]),
    anywhere(Command::OpenRecent, "open_recent", "Open a recent file", &[]),
    anywhere(Command::SwitchFile, "switch_file", "Edit another file of this model", &[]),
    anywhere(Command::Revert, "revert", "Reload the file from disk", &[]),
    anywhere(Command::Recover, "recover", "Recover unsaved text", &[]),
    anywhere(Command::ExternalEditor, "external_editor", "Edit in $EDITOR", &["ctrl+e"]),
    anywhere(Command::GoToName, "go_to_name", "Go to a name", &["f6"]),
    anywhere(Command::PreviousProblem, "previous_problem", "Previous error or warning", &["f7"]),
    anywhere(Command::NextProblem, "next_problem", "Next error or warning", &["f8"]),
    anywhere(Command::Problems, "problems", "List errors and warnings", &["f4"]),
    anywhere(Command::Snippet, "snippet", "Insert a section (snippet)", &["ctrl+n"]),
    anywhere(Command::Cancel, "cancel", "Cancel the analysis, or copy the selection", &["ctrl+c"]),
    anywhere(Command::Recalculate, "recalculate", "Go on with stopped work, or calculate again", &["f5"]),
    anywhere(Command::Theme, "theme", "Choose a theme", &[]),
    anywhere(Command::MoreDigits, "more_digits", "Show more digits", &[]),
    anywhere(Command::FewerDigits, "fewer_digits", "Show fewer digits", &[]),
    anywhere(Command::ToggleResults, "toggle_results", "Show or hide the results beside the editor", &[]),
    anywhere(Command::Suspend, "suspend", "Suspend to the shell", &["ctrl+z"]),
    anywhere(Command::Redraw, "redraw", "Redraw the screen", &["ctrl+l"]),
];

/// The keys that show the first ten tabs.
static TAB_KEYS: [[&str; 2]; 10] = [
    ["1", "alt+1"],
    ["2", "alt+2"],
    ["3", "alt+3"],
    ["4", "alt+4"],
    ["5", "alt+5"],
    ["6", "alt+6"],
    ["7", "alt+7"],
    ["8", "alt+8"],
    ["9", "alt+9"],
    ["0", "alt+0"],
];

const LOCAL_COMMANDS: &[Spec] = &[
    anywhere(Command::NextTab, "next_tab", "Next tab", &["tab"]).only(Scope::Panes),
    anywhere(Command::PreviousTab, "previous_tab", "Previous tab", &["shift+tab"]).only(Scope::Panes),
    anywhere(Command::Edit, "edit", "Edit the model", &["i"]).only(Scope::Panes).hint("edit"),
    anywhere(Command::Escape, "escape", "Clear the filter or step back", &["esc"]).only(Scope::Panes),
    anywhere(Command::Leave, "leave_editor", "Leave the editor", &["esc"]).only(Scope::Editor).hint("panes"),
    editing(Editing::Undo, "undo", "Undo", &["ctrl+u"]).hint("undo"),
    editing(Editing::Redo, "redo", "Redo", &["ctrl+y"]),
    editing(Editing::Find, "find", "Find", &["ctrl+f"]).hint("find"),
    editing(Editing::FindNext, "find_next", "Find next", &["f3"]),
    editing(Editing::FindPrevious, "find_previous", "Find previous", &["shift+f3"]),
    editing(Editing::Replace, "replace", "Replace", &["ctrl+r"]).hint("replace"),
    editing(Editing::GoToLine, "go_to_line", "Go to a line", &["ctrl+g"]),
    editing(Editing::Definition, "definition", "Go to the definition", &["ctrl+d", "f12"]).hint("definition"),
    editing(Editing::Back, "back", "Go back", &["ctrl+t"]),
    editing(Editing::Complete, "complete", "List completions", &["ctrl+space"]),
    editing(Editing::Indent, "indent", "Complete the word, or indent", &["tab"]),
    editing(Editing::Outdent, "outdent", "Outdent", &["shift+tab"]),
    editing(Editing::Comment, "comment", "Comment or uncomment", &["ctrl+/"]).hint("comment"),
    editing(Editing::SelectAll, "select_all", "Select all", &["ctrl+a"]),
    editing(Editing::Copy, "copy_text", "Copy the selection or the line", &[]),
    editing(Editing::Cut, "cut", "Cut the selection or the line", &["ctrl+x", "ctrl+k"]),
    editing(Editing::Paste, "paste", "Paste what was last cut or copied", &["ctrl+v"]),
    editing(Editing::Duplicate, "duplicate", "Duplicate the line", &[]),
    editing(Editing::DeleteWord, "delete_word", "Delete the word before the cursor", &["ctrl+w"]),
];

pub fn all() -> impl Iterator<Item = Spec> {
    let of_panes = panes::commands().into_iter().map(|CommandSpec { command, name, title, keys, scope, hint }| Spec {
        command: Command::Pane(command),
        name,
        title,
        keys,
        scope,
        hint,
    });
    let show = |tab: TabId| {
        let keys = TAB_KEYS.get(tab.index()).map_or(&[][..], |keys| keys);
        anywhere(Command::Show(tab), tab.spec().command_name, tab.spec().command_title, keys)
    };
    GENERAL_COMMANDS.iter().copied().chain(TabId::all().map(show)).chain(LOCAL_COMMANDS.iter().copied()).chain(of_panes)
}
