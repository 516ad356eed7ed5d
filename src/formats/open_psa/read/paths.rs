//! The paths of an event tree, with named branches, rules and links written out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::event_tree::{Library, Tree};
use super::expression::{History, Surroundings};
use super::symbols::Kind;
use super::xml::Element;
use crate::model::draft::{Branch, BranchEnd, Expr, Instruction, Operator, Reference};
use crate::model::{Diagnostic, Name, Span};

/// A fork is named by its functional event's label if that is no longer than this.
const SHORT_LABEL: usize = 24;

/// One walk through all the paths from an initial state.
pub struct Walk<'a, 'w> {
    reader: &'w mut Reader<'a>,
    library: &'w Library<'a>,
    pub history: History<'a>,
    /// The definitions being written out, outermost first.
    open: Vec<Element<'a>>,
    /// Every definition that any walk has written out.
    used: &'w mut FxHashSet<Span>,
    pub outcomes: FxHashMap<&'a str, Element<'a>>,
}

/// The instructions of a branch so far.
#[derive(Default)]
struct Steps<'a> {
    instructions: Vec<Instruction>,
    link: Option<Element<'a>>,
}

impl<'a, 'w> Walk<'a, 'w> {
    pub fn new(reader: &'w mut Reader<'a>, library: &'w Library<'a>, used: &'w mut FxHashSet<Span>) -> Self {
        Self { reader, library, history: History::default(), open: Vec::new(), used, outcomes: FxHashMap::default() }
    }

    /// What no path leads to must be right all the same.
    pub fn check_unused(&mut self) {
        for tree in self.library.trees.values() {
            if !self.used.contains(&tree.element.span()) {
                self.tree(tree, tree.element, 0);
            }
            for branch in tree.branches.values() {
                if !self.used.contains(&branch.span()) {
                    self.within(*branch, *branch, |walk| walk.branch(tree, *branch, 0));
                }
            }
        }
        let sequences = self.library.trees.values().flat_map(|tree| tree.sequences.values());
        for definition in sequences.chain(self.library.rules.values()) {
            if !self.used.contains(&definition.span()) {
                self.instructions_of(*definition, *definition, &mut Steps::default(), 0);
            }
        }
    }

    /// Writes a definition out where `user` names it, unless that would never end.
    fn within<T>(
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
            self.history.states.push((name, state));
            paths.push(self.branch(tree, path, depth + 1).map(|branch| (state.into(), branch)));
            self.history.states.pop();
        }
        if paths.is_empty() {
            self.reader.error(fork.span(), "<fork> has no <path>");
            return None;
        }
        let label = self.reader.entry(event?.1, Name::default()).label;
        let question = label.filter(|label| label.chars().count() <= SHORT_LABEL).unwrap_or_else(|| name.into());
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

    fn instructions_of(
        &mut self,
        definition: Element<'a>,
        user: Element<'a>,
        steps: &mut Steps<'a>,
        depth: usize,
    ) -> Option<()> {
        self.within(definition, user, |walk| {
            for instruction in definition.content() {
                walk.instruction(instruction, steps, depth);
            }
            Some(())
        })
    }

    fn instruction(&mut self, element: Element<'a>, steps: &mut Steps<'a>, depth: usize) -> Option<()> {
        self.reader.descend(element, depth)?;
        if steps.link.is_some() {
            self.reader.error(element.span(), "nothing may follow the link to another event tree");
        }
        let place = Surroundings { prefix: "", history: Some(&self.history) };
        match element.tag() {
            "collect-formula" => steps.instructions.push(Instruction::Require(self.reader.formula_in(element, ""))),
            "collect-expression" => {
                steps.instructions.push(Instruction::Multiply(self.reader.expression_in(element, place)));
            }
            "set-house-event" => steps.instructions.push(self.set_house_event(element)?),
            "block" => {
                for instruction in element.children() {
                    self.instruction(instruction, steps, depth + 1);
                }
            }
            "if" => self.conditional(element, steps, depth + 1)?,
            "rule" => {
                let (_, rule) = self.reader.look_up(element, "name", "rule", &self.library.rules)?;
                self.instructions_of(rule, element, steps, depth + 1);
            }
            "event-tree" => {
                self.reader.look_up(element, "name", "event tree", &self.library.elements)?;
                steps.link = Some(element);
            }
            _ => {
                self.reader
                    .refuse(element, "an instruction, such as <collect-formula>; a fork or a sequence comes last");
                return None;
            }
        }
        self.reader.check_form(element);
        Some(())
    }

    fn set_house_event(&mut self, element: Element<'a>) -> Option<Instruction> {
        if let Some(direction) = element.attribute("direction").filter(|direction| *direction != "forward") {
            let message = format!("the direction \"{direction}\" is not supported, only \"forward\"");
            self.reader.error(element.attribute_span("direction"), message);
        }
        let (event, _) = self.reader.reference(element, Some(Kind::HouseEvent), "")?;
        let value = self.reader.only_child(element, "constant")?;
        Some(Instruction::SetHouseEvent { event, value: self.reader.constant(value)? })
    }

    fn conditional(&mut self, element: Element<'a>, steps: &mut Steps<'a>, depth: usize) -> Option<()> {
        let parts: Vec<Element> = element.children().collect();
        if !(2..=3).contains(&parts.len()) {
            self.reader.error(element.span(), "<if> holds a condition and one or two instructions");
            return None;
        }
        let condition = self.reader.expression(parts[0], Surroundings { prefix: "", history: Some(&self.history) });
        let Some(holds) = decide(&condition.tree) else {
            let error = Diagnostic::error(parts[0].span(), "this condition of <if> is not supported");
            self.reader.report(error.hint("it may join constants and tests of events by <and>, <or> and <not>"));
            return None;
        };
        // The instruction not taken is read too, for its errors.
        for (instruction, taken) in parts[1..].iter().zip([holds, !holds]) {
            let mut unused = Steps::default();
            self.instruction(*instruction, if taken { steps } else { &mut unused }, depth);
        }
        Some(())
    }
}

/// A condition that the path alone decides.
fn decide(condition: &Expr) -> Option<bool> {
    let all = |inputs: &[Expr]| inputs.iter().map(decide).collect::<Option<Vec<bool>>>();
    match condition {
        Expr::Invalid => Some(false),
        Expr::Number(number) => Some(*number != 0.0),
        Expr::Apply(Operator::Not, inputs) if inputs.len() == 1 => decide(&inputs[0]).map(|holds| !holds),
        Expr::Apply(Operator::And, inputs) => Some(!all(inputs)?.contains(&false)),
        Expr::Apply(Operator::Or, inputs) => Some(all(inputs)?.contains(&true)),
        _ => None,
    }
}
