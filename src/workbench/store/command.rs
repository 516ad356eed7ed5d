//! A command is declared once: keys, footer hints, help, the palette and the manual's keys page all come from here.

use super::panes::{self, PaneCommand, Tab};

/// Where a command applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// In the editor, a key that types or moves the cursor does that instead.
    Anywhere,
    Editor,
    /// Outside the editor.
    Panes,
    /// Outside the editor, on these tabs.
    Tabs(&'static [Tab]),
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
    Show(Tab),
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
const COMMANDS: &[Spec] = &[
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
    anywhere(Command::Recalculate, "recalculate", "Calculate again", &["f5"]),
    anywhere(Command::Theme, "theme", "Choose a theme", &[]),
    anywhere(Command::MoreDigits, "more_digits", "Show more digits", &[]),
    anywhere(Command::FewerDigits, "fewer_digits", "Show fewer digits", &[]),
    anywhere(Command::ToggleResults, "toggle_results", "Show or hide the results beside the editor", &[]),
    anywhere(Command::Suspend, "suspend", "Suspend to the shell", &["ctrl+z"]),
    anywhere(Command::Redraw, "redraw", "Redraw the screen", &["ctrl+l"]),
    anywhere(Command::Show(Tab::ALL[0]), "tab_model", "Model tab", &["1", "alt+1"]),
    anywhere(Command::Show(Tab::ALL[1]), "tab_truth_table", "Truth table tab", &["2", "alt+2"]),
    anywhere(Command::Show(Tab::ALL[2]), "tab_cut_sets", "Cut sets tab", &["3", "alt+3"]),
    anywhere(Command::Show(Tab::ALL[3]), "tab_markov", "Markov tab", &["4", "alt+4"]),
    anywhere(Command::Show(Tab::ALL[4]), "tab_cost", "Cost tab", &["5", "alt+5"]),
    anywhere(Command::Show(Tab::ALL[5]), "tab_diagram", "Diagram tab", &["6", "alt+6"]),
    anywhere(Command::Show(Tab::ALL[6]), "tab_working", "Working tab", &["7", "alt+7"]),
    anywhere(Command::Show(Tab::ALL[7]), "tab_importance", "Importance tab", &["8", "alt+8"]),
    anywhere(Command::Show(Tab::ALL[8]), "tab_curves", "Curves tab", &["9", "alt+9"]),
    anywhere(Command::Show(Tab::ALL[9]), "tab_studies", "Studies tab", &["0", "alt+0"]),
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
    let of_panes = panes::COMMANDS.iter().map(|&CommandSpec { command, name, title, keys, scope, hint }| Spec {
        command: Command::Pane(command),
        name,
        title,
        keys,
        scope,
        hint,
    });
    COMMANDS.iter().copied().chain(of_panes)
}
