//! Event trees: one of the model for each initiating event.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Reader;
use super::definitions::Found;
use super::initiators::Initiator;
use super::paths::Walk;
use super::xml::Element;
use crate::model::draft::{EventTree, Outcome};
use crate::model::{Diagnostic, Entry, Name, nearest};

pub type Named<'a> = IndexMap<&'a str, Element<'a>>;

pub struct Tree<'a> {
    pub element: Element<'a>,
    pub functional_events: Named<'a>,
    pub sequences: Named<'a>,
    pub branches: Named<'a>,
    pub initial_state: Option<Element<'a>>,
}

/// Everything that an event tree can name.
pub struct Library<'a> {
    pub elements: Named<'a>,
    pub trees: IndexMap<&'a str, Tree<'a>>,
    /// A sequence may be defined in one tree and used in another.
    pub sequences: Named<'a>,
    pub rules: Named<'a>,
    /// Whether any instruction sets a gate, a basic event or a parameter.
    pub has_settings: bool,
}

impl<'a> Reader<'a> {
    /// One tree of the model for each initiating event, and one for each tree that nothing leads to.
    pub(super) fn event_trees(&mut self, found: &Found<'a>, library: &Library<'a>) {
        let initiators = self.initiators(found, library);
        let all = found.event_trees.iter().chain(&found.rules).flat_map(|element| element.descendants());
        let linked: FxHashSet<_> =
            all.filter(|it| it.tag() == "event-tree").filter_map(|it| it.attribute("name")).collect();
        let (mut used, mut tree_names) = (FxHashSet::default(), IndexMap::new());
        for (name, tree) in &library.trees {
            let own: Vec<&Initiator> = initiators.iter().filter(|it| it.tree == Some(name)).collect();
            let alone = own.is_empty() && !linked.contains(name);
            for initiator in own.iter().copied().map(Some).chain(alone.then_some(None)) {
                let mut entry = match initiator.filter(|_| own.len() > 1) {
                    Some(initiator) => self.entry(initiator.element, initiator.names[0].into()),
                    None => self.entry(tree.element, (*name).into()),
                };
                let other = if own.len() > 1 { Some(tree.element) } else { initiator.map(|it| it.element) };
                let label = other.and_then(|other| self.entry(other, Name::default()).label);
                let is_lost = label.is_some() && (entry.label.is_some() || own.len() > 1);
                self.draft.remarks.unkept.extend(is_lost.then_some("labels of event trees or their initiators"));
                entry.label = entry.label.or(label.filter(|_| own.len() == 1));
                tree_names.extend(initiator.map(|initiator| (initiator.names[0], entry.name.clone())));
                let made = Walk::new(self, library, &mut used).whole_tree(entry, tree, initiator);
                self.draft.event_trees.extend(made);
            }
        }
        Walk::new(self, library, &mut used).check_unused();
        self.check_tests(&initiators, library);
        self.consequences(found, &tree_names, library);
    }

    /// A test of a name or a state that does not exist is false for ever.
    fn check_tests(&mut self, initiators: &[Initiator<'a>], library: &Library<'a>) {
        let tests: IndexMap<_, _> = self.tested.drain(..).map(|test| (test.span(), test)).collect();
        let forks = library.elements.values().filter(|_| !tests.is_empty()).flat_map(|tree| tree.descendants());
        let paths = forks.flat_map(|fork| fork.children().map(move |path| (fork, path)));
        let states: FxHashSet<_> =
            paths.filter_map(|(fork, path)| fork.attribute("functional-event").zip(path.attribute("state"))).collect();
        for test in tests.into_values() {
            let (name, state) = (test.attribute("name").unwrap_or_default(), test.attribute("state"));
            let (noun, known): (_, Vec<&str>) = match state {
                Some(_) => (
                    "functional event",
                    library.trees.values().flat_map(|it| it.functional_events.keys().copied()).collect(),
                ),
                None => ("initiating event", initiators.iter().flat_map(|it| it.names.iter().copied()).collect()),
            };
            let (key, lack, meant) = match state {
                _ if !known.contains(&name) => ("name", format!("there is no {noun} \"{name}\""), nearest(name, known)),
                Some(state) if !states.contains(&(name, state)) => {
                    let own = states.iter().filter(|(event, _)| *event == name).map(|(_, state)| *state);
                    ("state", format!("no path has \"{name}\" in the state \"{state}\""), nearest(state, own))
                }
                _ => continue,
            };
            let warning =
                Diagnostic::warning(test.attribute_span(key), format!("{lack}, so this test is always false"));
            self.report(
                meant.into_iter().fold(warning, |warning, meant| warning.hint(format!("did you mean \"{meant}\"?"))),
            );
        }
    }

    pub(super) fn library(&mut self, found: &Found<'a>) -> Library<'a> {
        let elements = self.index(found.event_trees.iter().copied());
        let mut trees = IndexMap::new();
        for (name, element) in &elements {
            let mut initial_state = None;
            for child in element.content() {
                match child.tag() {
                    "initial-state" if initial_state.is_none() => initial_state = Some(child),
                    "define-sequence" | "define-branch" => {}
                    "define-functional-event" => child.content().for_each(|extra| self.refuse(extra, "<label>")),
                    _ => {
                        self.refuse(child, "a functional event, a sequence, a branch or one <initial-state>");
                        continue;
                    }
                }
                self.check_form(child);
            }
            if initial_state.is_none() {
                self.error(element.span(), format!("the event tree \"{name}\" has no <initial-state>"));
            }
            let [functional_events, sequences, branches] =
                ["define-functional-event", "define-sequence", "define-branch"]
                    .map(|tag| self.index(element.children().filter(|child| child.tag() == tag)));
            trees.insert(*name, Tree { element: *element, functional_events, sequences, branches, initial_state });
        }
        let sequences = trees.values().flat_map(|tree| tree.sequences.clone()).collect();
        let mut all = found.event_trees.iter().chain(&found.rules).flat_map(|element| element.descendants());
        let has_settings = all.any(|element| matches!(element.tag(), "set-gate" | "set-basic-event" | "set-parameter"));
        Library { elements, trees, sequences, rules: self.index(found.rules.iter().copied()), has_settings }
    }

    pub(super) fn index(&mut self, definitions: impl Iterator<Item = Element<'a>>) -> Named<'a> {
        let mut named = Named::new();
        for definition in definitions {
            let Some(name) = self.required(definition, "name") else { continue };
            if *named.entry(name).or_insert(definition) != definition {
                self.error(definition.attribute_span("name"), format!("\"{name}\" is defined twice"));
            }
        }
        named
    }

    pub(super) fn look_up(
        &mut self,
        user: Element<'a>,
        attribute: &str,
        noun: &str,
        named: &Named<'a>,
    ) -> Option<(&'a str, Element<'a>)> {
        let name = self.required(user, attribute)?;
        let definition = named.get(name).map(|definition| (name, *definition));
        if definition.is_none() {
            let error = Diagnostic::error(user.attribute_span(attribute), format!("no {noun} \"{name}\""));
            let meant = if self.diagnostics.len() < 100 { nearest(name, named.keys().copied()) } else { None };
            self.report(meant.into_iter().fold(error, |error, meant| error.hint(format!("did you mean \"{meant}\"?"))));
        }
        definition
    }
}

impl<'a> Walk<'a, '_> {
    fn whole_tree(mut self, entry: Entry, tree: &Tree<'a>, initiator: Option<&Initiator<'a>>) -> Option<EventTree> {
        self.history.initiator = initiator.map(|initiator| initiator.names.clone()).unwrap_or_default();
        let cause =
            initiator.and_then(|initiator| Some(self.collect(initiator.cause.as_ref()?, initiator.element.span())));
        let root = self.tree(tree, tree.element, 0).map(|mut root| {
            root.instructions.splice(..0, cause);
            root
        });
        let mut reached: Vec<_> = self.outcomes.into_iter().collect();
        reached.sort_by_key(|(_, sequence)| sequence.span());
        let outcome =
            |(name, sequence): (&str, _)| Outcome { entry: self.reader.entry(sequence, name.into()), loss: None };
        let (outcomes, frequency) =
            (reached.into_iter().map(outcome).collect(), initiator.and_then(|it| it.frequency.clone()));
        Some(EventTree { initiator: None, entry, frequency, root: root?, outcomes, is_read_at_end: true })
    }
}
