//! The paths of an event tree, with named branches, rules and links written out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::event_tree::{Library, Tree};
use super::expression::History;
use super::flavours::Setting;
use super::instructions::Steps;
use super::xml::Element;
use crate::model::draft::{Branch, BranchEnd, Reference};
use crate::model::{Diagnostic, Name, Span};

/// A fork is named by its functional event's label if that is no longer than this.
const SHORT_LABEL: usize = 24;

/// One walk through all the paths from an initial state.
pub struct Walk<'a, 'w> {
    pub reader: &'w mut Reader<'a>,
    pub library: &'w Library<'a>,
    pub history: History<'a>,
    /// The definitions being written out, outermost first.
    open: Vec<Element<'a>>,
    /// Every definition that any walk has written out.
    used: &'w mut FxHashSet<Span>,
    pub outcomes: FxHashMap<&'a str, Element<'a>>,
    /// What has been set on the path so far.
    pub settings: Vec<Setting>,
    /// The events and groups that the path has collected, each with the ending of the copy that it got.
    pub collected: Vec<(Name, String)>,
    /// The tree of each state in the history.
    asked_in: Vec<Element<'a>>,
}

impl<'a, 'w> Walk<'a, 'w> {
    pub fn new(reader: &'w mut Reader<'a>, library: &'w Library<'a>, used: &'w mut FxHashSet<Span>) -> Self {
        Self {
            reader,
            library,
            history: History::default(),
            open: Vec::new(),
            used,
            outcomes: FxHashMap::default(),
            settings: Vec::new(),
            collected: Vec::new(),
            asked_in: Vec::new(),
        }
    }

    /// What no path leads to must be right all the same.
    pub fn check_unused(&mut self) {
        for tree in self.library.trees.values() {
            if !self.used.contains(&tree.element.span()) {
                self.afresh().tree(tree, tree.element, 0);
            }
            for branch in tree.branches.values() {
                if !self.used.contains(&branch.span()) {
                    self.afresh().within(*branch, *branch, |walk| walk.branch(tree, *branch, 0));
                }
            }
        }
        let sequences = self.library.trees.values().flat_map(|tree| tree.sequences.values());
        for definition in sequences.chain(self.library.rules.values()) {
            if !self.used.contains(&definition.span()) {
                self.afresh().instructions_of(*definition, *definition, &mut Steps::default(), 0);
            }
        }
    }

    fn afresh(&mut self) -> &mut Self {
        (self.settings, self.collected) = Default::default();
        self
    }

    /// Writes a definition out where `user` names it, unless that would never end.
    pub fn within<T>(
        &mut self,
        definition: Element<'a>,
        user: Element<'a>,
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.used.insert(definition.span());
        if let Some(start) = self.open.iter().position(|open| *open == definition) {
            let names = self.open[start..].iter().chain([&definition]).filter_map(|open| open.attribute("name"));
            let message = format!("this leads back to itself: {}", names.collect::<Vec<_>>().join(" -> "));
            self.reader.error(user.attribute_span("name"), message);
            return None;
        }
        self.open.push(definition);
        let result = read(self);
        self.open.pop();
        result
    }

    pub fn tree(&mut self, tree: &Tree<'a>, user: Element<'a>, depth: usize) -> Option<Branch> {
        self.within(tree.element, user, |walk| walk.branch(tree, tree.initial_state?, depth))
    }

    /// The instructions that an element holds, and the fork, sequence or named branch after them.
    fn branch(&mut self, tree: &Tree<'a>, element: Element<'a>, depth: usize) -> Option<Branch> {
        self.reader.descend(element, depth)?;
        let content: Vec<Element> = element.content().collect();
        let is_end = |last: &&Element| matches!(last.tag(), "fork" | "sequence" | "branch");
        let end = content.last().filter(is_end).copied();
        let mut steps = Steps::default();
        for instruction in &content[..content.len() - usize::from(end.is_some())] {
            self.instruction(*instruction, &mut steps, depth + 1);
        }
        if let Some(link) = steps.link {
            self.reader.error(link.span(), "a link to an event tree belongs in <define-sequence>");
            return None;
        }
        let Some(end) = end else {
            self.reader
                .error(element.span(), format!("<{}> must end in <fork>, <sequence> or <branch>", element.tag()));
            return None;
        };
        self.reader.check_form(end);
        let rest = match end.tag() {
            "fork" => self.fork(tree, end, depth)?,
            "sequence" => self.sequence(tree, end, depth)?,
            _ => {
                let (_, branch) = self.reader.look_up(end, "name", "branch", &tree.branches)?;
                self.within(branch, end, |walk| walk.branch(tree, branch, depth + 1))?
            }
        };
        steps.instructions.extend(rest.instructions);
        Some(Branch { instructions: steps.instructions, end: rest.end })
    }

    fn fork(&mut self, tree: &Tree<'a>, fork: Element<'a>, depth: usize) -> Option<Branch> {
        let event = self.reader.look_up(fork, "functional-event", "functional event", &tree.functional_events);
        let name = event.map_or("", |(name, _)| name);
        let is_same = |((asked, _), within): (&(&str, _), &Element)| *asked == name && *within == tree.element;
        if self.history.states.iter().zip(&self.asked_in).any(is_same) {
            let message = format!("\"{name}\" is asked a second time on this path, so both answers count together");
            let warning = Diagnostic::warning(fork.attribute_span("functional-event"), message);
            self.reader.report(warning.hint("for a second question, define another functional event"));
        }
        let mut paths = Vec::new();
        let mut states = FxHashSet::default();
        for path in fork.children() {
            if path.tag() != "path" {
                self.reader.refuse(path, "<path>");
                continue;
            }
            self.reader.check_form(path);
            let Some(state) = self.reader.required(path, "state") else { continue };
            if !states.insert(state) {
                self.reader.error(path.attribute_span("state"), format!("the fork has two paths for \"{state}\""));
            }
            let before = (self.settings.len(), self.collected.len());
            self.history.states.push((name, state));
            self.asked_in.push(tree.element);
            paths.push(self.branch(tree, path, depth + 1).map(|branch| (state.into(), branch)));
            self.history.states.pop();
            self.asked_in.pop();
            self.settings.truncate(before.0);
            self.collected.truncate(before.1);
        }
        if paths.is_empty() {
            self.reader.error(fork.span(), "<fork> has no <path>");
            return None;
        }
        let label = self.reader.entry(event?.1, Name::default()).label;
        let is_short = label.as_ref().is_none_or(|label| label.chars().count() <= SHORT_LABEL);
        self.reader.draft.remarks.unkept.extend((!is_short).then_some("long labels of functional events"));
        let question = label.filter(|_| is_short).unwrap_or_else(|| name.into());
        let paths = paths.into_iter().collect::<Option<_>>()?;
        Some(Branch { instructions: Vec::new(), end: BranchEnd::Fork { question, paths } })
    }

    fn sequence(&mut self, tree: &Tree<'a>, user: Element<'a>, depth: usize) -> Option<Branch> {
        let is_own = user.attribute("name").is_some_and(|name| tree.sequences.contains_key(name));
        let sequences = if is_own { &tree.sequences } else { &self.library.sequences };
        let (name, sequence) = self.reader.look_up(user, "name", "sequence", sequences)?;
        let mut steps = Steps::default();
        self.instructions_of(sequence, user, &mut steps, depth + 1)?;
        let Some(link) = steps.link else {
            self.outcomes.insert(name, sequence);
            let outcome = Reference { name: name.into(), span: sequence.attribute_span("name") };
            return Some(Branch { instructions: steps.instructions, end: BranchEnd::Outcome(outcome) });
        };
        let rest = self.tree(self.library.trees.get(link.attribute("name")?)?, link, depth + 1)?;
        steps.instructions.extend(rest.instructions);
        Some(Branch { instructions: steps.instructions, end: rest.end })
    }
}
