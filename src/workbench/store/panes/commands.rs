//! The commands of the result panes.

use super::Tab;
use crate::workbench::store::command::{CommandSpec, Scope};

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
    GoToRow,
    SetsWith,
    SetsOfOrder,
    Fold,
    UnfoldAll,
    AsTop,
    Unfire,
    LogX,
    LogY,
    Sweep,
    Simulate,
    Sample,
}

const RESULTS: Scope = Scope::Tabs(Tab::ALL.split_at(1).1);
const TABLES: Scope =
    Scope::Tabs(&[Tab::TruthTable, Tab::CutSets, Tab::Markov, Tab::Cost, Tab::Importance, Tab::Studies]);
const VIEWS: Scope = Scope::Tabs(&[
    Tab::TruthTable,
    Tab::CutSets,
    Tab::Markov,
    Tab::Diagram,
    Tab::Working,
    Tab::Importance,
    Tab::Curves,
    Tab::Studies,
]);
const TRUTH: Scope = Scope::Tabs(&[Tab::TruthTable]);
const SETS: Scope = Scope::Tabs(&[Tab::CutSets]);
const MARKOV: Scope = Scope::Tabs(&[Tab::Markov]);
const DIAGRAM: Scope = Scope::Tabs(&[Tab::Diagram]);
const TREES: Scope = Scope::Tabs(&[Tab::Diagram, Tab::Studies]);
const CURVES: Scope = Scope::Tabs(&[Tab::Curves]);
const ANYWHERE: Scope = Scope::Anywhere;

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

/// In the order of the footer's hints.
#[rustfmt::skip]
pub const COMMANDS: &[CommandSpec<PaneCommand>] = {
    use PaneCommand::*;
    &[
        spec(NextView, "next_view", "Next view of this pane", &["v", "]"], VIEWS, "view"),
        spec(PreviousView, "previous_view", "Previous view of this pane", &["V", "["], VIEWS, ""),
        spec(GoToRow, "go_to_row", "Go to a row of the truth table", &["#"], TRUTH, "row"),
        spec(SetsWith, "sets_with", "Only the sets that hold a component", &["C"], SETS, "with"),
        spec(SetsOfOrder, "sets_of_order", "Only the sets of one order", &["o"], SETS, "order"),
        spec(Fold, "fold", "Fold or unfold this branch", &["space"], TREES, ""),
        spec(UnfoldAll, "unfold_all", "Unfold every branch, or fold them again", &["*"], TREES, ""),
        spec(AsTop, "as_top", "Take this gate as the top", &["T"], DIAGRAM, ""),
        spec(Unfire, "unfire", "Take back the last transition fired", &["u", "backspace"], MARKOV, ""),
        spec(LogY, "log_y", "Linear or logarithmic vertical axis", &["Y"], CURVES, "log"),
        spec(LogX, "log_x", "Linear or logarithmic horizontal axis", &["X"], CURVES, ""),
        spec(ChooseTop, "choose_top", "Choose the top", &["t"], ANYWHERE, "top"),
        spec(ChooseDesign, "choose_alternative", "Choose the alternative", &["a"], ANYWHERE, "alt"),
        spec(ChooseComponent, "choose_component", "Choose the component", &["c"], ANYWHERE, ""),
        spec(Fail, "force_failed", "What if a component has failed", &["f"], ANYWHERE, "fail"),
        spec(Hold, "force_working", "What if a component never fails", &["w"], ANYWHERE, ""),
        spec(SetNumber, "set_number", "What if a number were different", &["="], ANYWHERE, ""),
        spec(Raise, "nudge_up", "Nudge a number up by a tenth", &["+"], ANYWHERE, ""),
        spec(Lower, "nudge_down", "Nudge a number down", &["-"], ANYWHERE, ""),
        spec(ClearWhatIf, "clear_what_if", "Clear the what-if", &["x", "f9"], ANYWHERE, ""),
        spec(Filter, "filter", "Filter the rows", &["/"], TABLES, "filter"),
        spec(Sort, "sort", "Sort by a column", &["s"], TABLES, "sort"),
        spec(Reverse, "reverse_sort", "Reverse the sort", &["S"], TABLES, ""),
        spec(Copy, "copy_pane", "Copy this table or pane", &["y"], RESULTS, ""),
        spec(Export, "export_pane", "Export this table or pane", &["e"], RESULTS, ""),
        spec(ExportAll, "export_report", "Export the whole report", &["E"], ANYWHERE, ""),
        spec(Sweep, "sweep", "Sweep a parameter", &["p"], ANYWHERE, ""),
        spec(Simulate, "simulate", "Simulate the top", &["m"], ANYWHERE, ""),
        spec(Sample, "sample", "Sample the uncertain parameters", &["U"], ANYWHERE, ""),
        spec(Open, "open_row", "Go to this row's definition, or choose it", &["enter"], RESULTS, ""),
        spec(Zoom, "zoom", "Give the details the whole pane", &["z"], RESULTS, ""),
        spec(Up, "row_up", "Up a row", &["up", "k"], RESULTS, ""),
        spec(Down, "row_down", "Down a row", &["down", "j"], RESULTS, ""),
        spec(Left, "pane_left", "Left: scroll, fold, or move along a curve", &["left", "h"], RESULTS, ""),
        spec(Right, "pane_right", "Right: scroll, unfold, or move along a curve", &["right", "l"], RESULTS, ""),
        spec(FarLeft, "pane_far_left", "Left in long steps", &["H"], RESULTS, ""),
        spec(FarRight, "pane_far_right", "Right in long steps", &["L"], RESULTS, ""),
        spec(PageUp, "rows_page_up", "Up a page", &["pageup"], RESULTS, ""),
        spec(PageDown, "rows_page_down", "Down a page", &["pagedown"], RESULTS, ""),
        spec(First, "first_row", "First row", &["home", "g"], RESULTS, ""),
        spec(Last, "last_row", "Last row", &["end", "G"], RESULTS, ""),
    ]
};
