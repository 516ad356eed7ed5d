//! A command is declared once: keys, footer hints, help, the palette and the manual's keys page all come from here.

use super::panes::Tab;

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
