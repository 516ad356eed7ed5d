//! The commands of the result panes.

use crate::workbench::store::command::{CommandSpec, Scope};
use crate::workbench::tabs::{TabCommand, TabId, TabSet, Views};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneCommand {
    Up,
    Down,
    Left,
    Right,
    FarLeft,
    FarRight,
    PageUp,
    PageDown,
    First,
    Last,
    Open,
    NextView,
    PreviousView,
    Zoom,
    Filter,
    Sort,
    Reverse,
    Copy,
    Export,
    ExportAll,
    ChooseTop,
    ChooseDesign,
    ChooseComponent,
    Fail,
    Hold,
    SetNumber,
    Raise,
    Lower,
    ClearWhatIf,
    Fold,
    UnfoldAll,
    /// One of a tab's own commands, by its index.
    Own(TabId, usize),
}

const fn spec(
    command: PaneCommand,
    name: &'static str,
    title: &'static str,
    keys: &'static [&'static str],
    scope: Scope,
    hint: &'static str,
) -> CommandSpec<PaneCommand> {
    CommandSpec { command, name, title, keys, scope, hint: if hint.is_empty() { None } else { Some(hint) } }
}

/// The commands that tabs share and their own, in the order of the footer's hints.
#[rustfmt::skip]
pub fn commands() -> Vec<CommandSpec<PaneCommand>> {
    use PaneCommand::*;
    let anywhere = Scope::Anywhere;
    let results = Scope::Tabs(TabSet::of(|tab| tab != TabId::MODEL));
    let views = Scope::Tabs(TabSet::of(|tab| tab.spec().views != Views::None));
    let tables = Scope::Tabs(TabSet::of(|tab| tab.spec().has_tables));
    let trees = Scope::Tabs(TabSet::of(|tab| tab.spec().has_trees));
    let first = [
        spec(NextView, "next_view", "Next view of this pane", &["v", "]"], views, "view"),
        spec(PreviousView, "previous_view", "Previous view of this pane", &["V", "["], views, ""),
    ];
    let rest = [
        spec(Fold, "fold", "Fold or unfold this branch", &["space"], trees, ""),
        spec(UnfoldAll, "unfold_all", "Unfold every branch, or fold them again", &["*"], trees, ""),
        spec(ChooseTop, "choose_top", "Choose the top", &["t"], anywhere, "top"),
        spec(ChooseDesign, "choose_alternative", "Choose the alternative", &["a"], anywhere, "alt"),
        spec(ChooseComponent, "choose_component", "Choose the component", &["c"], anywhere, ""),
        spec(Fail, "force_failed", "What if a component has failed", &["f"], anywhere, "fail"),
        spec(Hold, "force_working", "What if a component never fails", &["w"], anywhere, ""),
        spec(SetNumber, "set_number", "What if a number were different", &["="], anywhere, ""),
        spec(Raise, "nudge_up", "Nudge a number up by a tenth", &["+"], anywhere, ""),
        spec(Lower, "nudge_down", "Nudge a number down", &["-"], anywhere, ""),
        spec(ClearWhatIf, "clear_what_if", "Clear the what-if", &["x", "f9"], anywhere, ""),
        spec(Filter, "filter", "Filter the rows", &["/"], tables, "filter"),
        spec(Sort, "sort", "Sort by a column", &["s"], tables, "sort"),
        spec(Reverse, "reverse_sort", "Reverse the sort", &["S"], tables, ""),
        spec(Copy, "copy_pane", "Copy this table or pane", &["y"], results, ""),
        spec(Export, "export_pane", "Export this table or pane", &["e"], results, ""),
        spec(ExportAll, "export_report", "Export the whole report", &["E"], anywhere, ""),
        spec(Open, "open_row", "Go to this row's definition, or choose it", &["enter"], results, ""),
        spec(Zoom, "zoom", "Give the details the whole pane", &["z"], results, ""),
        spec(Up, "row_up", "Up a row", &["up", "k"], results, ""),
        spec(Down, "row_down", "Down a row", &["down", "j"], results, ""),
        spec(Left, "pane_left", "Left: scroll, fold, or move along a curve", &["left", "h"], results, ""),
        spec(Right, "pane_right", "Right: scroll, unfold, or move along a curve", &["right", "l"], results, ""),
        spec(FarLeft, "pane_far_left", "Left in long steps", &["H"], results, ""),
        spec(FarRight, "pane_far_right", "Right in long steps", &["L"], results, ""),
        spec(PageUp, "rows_page_up", "Up a page", &["pageup"], results, ""),
        spec(PageDown, "rows_page_down", "Down a page", &["pagedown"], results, ""),
        spec(First, "first_row", "First row", &["home", "g"], results, ""),
        spec(Last, "last_row", "Last row", &["end", "G"], results, ""),
    ];
    first.into_iter().chain(TabId::all().flat_map(own_commands)).chain(rest).collect()
}

fn own_commands(tab: TabId) -> impl Iterator<Item = CommandSpec<PaneCommand>> {
    tab.spec().commands.iter().enumerate().map(move |(index, &TabCommand { name, title, keys, hint, anywhere, .. })| {
        let scope = if anywhere { Scope::Anywhere } else { Scope::Tabs(TabSet::of(|other| other == tab)) };
        CommandSpec { command: PaneCommand::Own(tab, index), name, title, keys, scope, hint }
    })
}
