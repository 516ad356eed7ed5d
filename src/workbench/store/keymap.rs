//! The command table with the user's own keys applied.

use super::command::{self, Command, Scope, Spec};
use super::key::Key;
use crate::model::nearest;
use crate::workbench::tabs::TabId;

/// Where the keys go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    Editor,
    Pane(TabId),
}

impl Scope {
    pub fn covers(self, focus: Focus) -> bool {
        match (self, focus) {
            (Self::Anywhere, _) | (Self::Editor, Focus::Editor) | (Self::Panes, Focus::Pane(_)) => true,
            (Self::Tabs(tabs), Focus::Pane(tab)) => tabs.contains(tab),
            _ => false,
        }
    }

    /// The first tab on which the command applies, if it does not on the one that is shown.
    pub fn tab_to_turn_to(self, shown: TabId) -> Option<TabId> {
        let Self::Tabs(tabs) = self else { return None };
        tabs.iter().next().filter(|_| !tabs.contains(shown))
    }

    /// Where two commands share a key, the one with the narrower scope has it.
    pub fn breadth(self) -> usize {
        match self {
            Self::Editor => 0,
            Self::Tabs(tabs) => tabs.iter().count(),
            Self::Panes => TabId::all().len() + 1,
            Self::Anywhere => TabId::all().len() + 2,
        }
    }
}

pub struct Binding {
    pub spec: Spec,
    pub keys: Vec<Key>,
}

/// The keys that the editor handles itself, which cannot be changed.
const EDITOR_KEYS: [(&str, &str); 5] = [
    ("Arrows, PgUp, PgDn", "Move"),
    ("Ctrl+Left, Ctrl+Right", "Move by a word"),
    ("Home, End", "Start or end of the line"),
    ("Ctrl+Home, Ctrl+End", "Start or end of the text"),
    ("Shift with any of these", "Select"),
];

/// A line of the help.
pub struct Entry {
    pub keys: String,
    pub title: &'static str,
}

pub struct Keymap {
    pub bindings: Vec<Binding>,
}

impl Keymap {
    /// Also gives what is wrong with the user's bindings.
    pub fn new(own: &[(String, Vec<String>)]) -> (Self, Vec<String>) {
        let bind = |spec: Spec| Binding { spec, keys: spec.keys.iter().filter_map(|key| key.parse().ok()).collect() };
        let mut keymap = Self { bindings: command::all().map(bind).collect() };
        let warnings = own.iter().filter_map(|(name, keys)| keymap.rebind(name, keys).err()).collect();
        (keymap, warnings)
    }

    fn rebind(&mut self, name: &str, keys: &[String]) -> Result<(), String> {
        let Some(index) = self.bindings.iter().position(|binding| binding.spec.name == name) else {
            let guess = nearest(name, self.bindings.iter().map(|binding| binding.spec.name));
            let guess = guess.map(|guess| format!("; did you mean \"{guess}\"?")).unwrap_or_default();
            return Err(format!("no command is called \"{name}\"{guess}"));
        };
        let keys = keys.iter().map(|key| key.parse()).collect::<Result<Vec<Key>, _>>()?;
        let scope = self.bindings[index].spec.scope;
        for other in &mut self.bindings {
            if every_focus().any(|focus| scope.covers(focus) && other.spec.scope.covers(focus)) {
                other.keys.retain(|key| !keys.contains(key));
            }
        }
        self.bindings[index].keys = keys;
        Ok(())
    }

    pub fn command(&self, key: Key, focus: Focus) -> Option<Command> {
        let typing = focus == Focus::Editor && key.edits();
        let applies = |scope: Scope| scope.covers(focus) && !(typing && scope == Scope::Anywhere);
        let bound = self.bindings.iter().filter(|binding| applies(binding.spec.scope) && binding.keys.contains(&key));
        bound.min_by_key(|binding| binding.spec.scope.breadth()).map(|binding| binding.spec.command)
    }

    /// The first key that runs `command` from here.
    pub fn key(&self, command: Command, focus: Focus) -> Option<Key> {
        let bound = self.bindings.iter().filter(|binding| binding.spec.command == command);
        bound.flat_map(|binding| binding.keys.iter().copied()).find(|key| self.command(*key, focus) == Some(command))
    }

    /// The commands of the scopes that `wanted` accepts, for the help and the manual.
    pub fn entries(&self, wanted: impl Fn(Scope) -> bool) -> Vec<Entry> {
        let commands = self.bindings.iter().filter(|binding| wanted(binding.spec.scope)).map(|binding| Entry {
            keys: binding.keys.iter().map(Key::to_string).collect::<Vec<_>>().join(", "),
            title: binding.spec.title,
        });
        let fixed = EDITOR_KEYS.iter().filter(|_| wanted(Scope::Editor));
        commands.chain(fixed.map(|(keys, title)| Entry { keys: keys.to_string(), title })).collect()
    }
}

fn every_focus() -> impl Iterator<Item = Focus> {
    TabId::all().map(Focus::Pane).chain([Focus::Editor])
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn key(text: &str) -> Key {
        text.parse().unwrap()
    }

    #[test]
    fn every_command_has_its_own_name_and_each_of_its_keys_reaches_it() {
        let (keymap, _) = Keymap::new(&[]);
        let mut names = HashSet::new();
        for spec in command::all() {
            assert!(names.insert(spec.name), "{} is declared twice", spec.name);
            for text in spec.keys {
                assert_ne!(*text, "ctrl+b", "tmux takes it");
                let reached = every_focus().any(|focus| keymap.command(key(text), focus) == Some(spec.command));
                assert!(reached, "{text} never runs {}", spec.name);
            }
        }
    }

    #[test]
    fn the_users_keys_replace_ours_and_mistakes_are_named() {
        let own = [("save", "ctrl+f"), ("svae", "f9"), ("quit", "ctrl+m"), ("help", "hyper+x")];
        let (keymap, warnings) = Keymap::new(&own.map(|(name, key)| (name.into(), vec![key.into()])));
        assert_eq!(keymap.command(key("ctrl+f"), Focus::Editor), Some(Command::Save));
        assert_eq!(keymap.command(key("ctrl+s"), Focus::Editor), None);
        assert_eq!(keymap.command(key("ctrl+q"), Focus::Editor), Some(Command::Quit));
        assert_eq!(warnings.len(), 3);
        assert!(warnings[0].ends_with("did you mean \"save\"?"));
    }

    fn keys_page() -> String {
        let (keymap, _) = Keymap::new(&[]);
        let mut page = String::from(
            "# Keys\n\n<!-- Made from the command table by `UPDATE_DOCS=1 cargo test keys_page`. -->\n\n\
             Every command is also in the palette (`Ctrl+P`), with or without a key. In the editor, a key that types a\n\
             character does only that. The name is the one to use in the [config file](workbench.md#configuration).\n",
        );
        let mut section = |title: &str, wanted: &dyn Fn(Scope) -> bool| {
            page += &format!("\n## {title}\n\n| Keys | Does | Name |\n|---|---|---|\n");
            let mut specs = command::all().filter(|spec| wanted(spec.scope));
            for Entry { keys, title } in keymap.entries(wanted) {
                let spec = specs.next();
                let tabs = match spec.map(|spec| spec.scope) {
                    Some(Scope::Tabs(tabs)) => {
                        format!(" ({})", tabs.iter().map(|tab| tab.title()).collect::<Vec<_>>().join(", "))
                    }
                    _ => String::new(),
                };
                let name = spec.map(|spec| format!("`{}`", spec.name)).unwrap_or_default();
                let keys =
                    if keys.is_empty() || spec.is_none() { keys } else { format!("`{}`", keys.replace(", ", "`, `")) };
                page += &format!("| {} | {title}{tabs} | {name} |\n", keys.replace('|', "\\|"));
            }
        };
        section("Anywhere", &|scope| scope == Scope::Anywhere);
        section("In the editor", &|scope| scope == Scope::Editor);
        section("Outside the editor", &|scope| scope == Scope::Panes);
        section("On some tabs", &|scope| matches!(scope, Scope::Tabs(_)));
        page
    }

    #[test]
    fn the_keys_page_is_true() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, keys_page()).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == keys_page(), "run `UPDATE_DOCS=1 cargo test keys_page`");
    }
}
