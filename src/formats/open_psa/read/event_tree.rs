//! Event trees, with their named branches, rules and links written out.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::definitions::Found;
use super::expression::{History, Place, finite};
use super::symbols::Kind;
use super::xml::Element;
use crate::model::draft::{Branch, BranchEnd, EventTree, Expr, Expression, Instruction, Operator, Outcome, Reference};
use crate::model::{Diagnostic, Hours, Name, Span, nearest};

/// A fork is named by its functional event's label if that is no longer than this.
const SHORT_LABEL: usize = 24;

type Named<'a> = IndexMap<&'a str, Element<'a>>;

struct Tree<'a> {
    element: Element<'a>,
    functional_events: Named<'a>,
    sequences: Named<'a>,
    branches: Named<'a>,
    initial_state: Option<Element<'a>>,
}

/// Everything that an event tree can name.
struct Library<'a> {
    elements: Named<'a>,
    trees: IndexMap<&'a str, Tree<'a>>,
    /// A sequence may be defined in one tree and used in another.
    sequences: Named<'a>,
    rules: Named<'a>,
}

/// One walk through all the paths from an initial state.
struct Walk<'a, 'w> {
    reader: &'w mut Reader<'a>,
    library: &'w Library<'a>,
    history: History<'a>,
    /// The definitions being written out, outermost first.
    open: Vec<Element<'a>>,
    /// Every definition that any walk has written out.
    used: &'w mut FxHashSet<Span>,
    outcomes: FxHashMap<&'a str, Element<'a>>,
}

/// The instructions of a branch so far.
#[derive(Default)]
struct Steps<'a> {
    instructions: Vec<Instruction>,
    link: Option<Element<'a>>,
}

impl<'a> Reader<'a> {
    /// One tree of the model for each initiating event, and one for each tree that nothing leads to.
    pub(super) fn event_trees(&mut self, found: &Found<'a>) {
        let library = self.library(found);
        let mut starts: IndexMap<&str, Vec<Element>> = library.trees.keys().map(|name| (*name, Vec::new())).collect();
        for event in self.index(found.initiating_events.iter().copied()).into_values() {
            if event.attribute("event-tree").is_none() {
                self.frequency(event);
                self.report(Diagnostic::warning(event.span(), "this initiating event leads to no event tree"));
            } else if let Some((name, _)) = self.look_up(event, "event-tree", "event tree", &library.elements) {
                starts[name].push(event);
            }
        }
        let mut linked = FxHashSet::default();
        let mut pending: Vec<Element> = found.event_trees.iter().chain(&found.rules).copied().collect();
        while let Some(element) = pending.pop() {
            linked.extend(element.attribute("name").filter(|_| element.tag() == "event-tree"));
            pending.extend(element.children());
        }

        let mut used = FxHashSet::default();
        for (name, events) in starts {
            let alone = events.is_empty() && !linked.contains(name);
            for event in events.iter().copied().map(Some).chain(alone.then_some(None)) {
                let own_name = event.and_then(|event| event.attribute("name")).filter(|_| events.len() > 1);
                let tree = &library.trees[name];
                let mut entry = match (own_name, event) {
                    (Some(name), Some(event)) => self.entry(event, name.into()),
                    _ => self.entry(tree.element, name.into()),
                };
                entry.label = entry.label.or(event.and_then(|event| self.entry(event, Name::default()).label));
                let frequency = event.and_then(|event| self.frequency(event));
                let mut walk = Walk::new(self, &library, &mut used);
                walk.history.initiating_event = event.and_then(|event| event.attribute("name"));
                let root = walk.tree(tree, tree.element, 0);
                let mut reached: Vec<_> = walk.outcomes.into_iter().collect();
                reached.sort_by_key(|(_, sequence)| sequence.span());
                let outcome =
                    |(name, sequence): (&str, _)| Outcome { entry: self.entry(sequence, name.into()), loss: None };
                let outcomes = reached.into_iter().map(outcome).collect();
                self.draft.event_trees.extend(root.map(|root| EventTree { entry, frequency, root, outcomes }));
            }
        }
        Walk::new(self, &library, &mut used).check_unused();
    }

    fn library(&mut self, found: &Found<'a>) -> Library<'a> {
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
        Library { elements, trees, sequences, rules: self.index(found.rules.iter().copied()) }
    }

    fn index(&mut self, definitions: impl Iterator<Item = Element<'a>>) -> Named<'a> {
        let mut named = Named::new();
        for definition in definitions {
            let Some(name) = self.required(definition, "name") else { continue };
            if *named.entry(name).or_insert(definition) != definition {
                self.error(definition.attribute_span("name"), format!("\"{name}\" is defined twice"));
            }
        }
        named
    }

    fn look_up(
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

    /// Tools write it as an expression, or as a `frequency` that holds one, a number or a `value`.
    fn frequency(&mut self, event: Element<'a>) -> Option<Expression> {
        let element = self.optional_child(event, "frequency")?;
        let place = Place::inside("");
        let mut value = if element.tag() == "frequency" {
            self.check_form(element);
            let text = element.text();
            let forms = (element.attribute("value"), text.is_empty(), element.content().next());
            match (forms, finite(&text)) {
                ((Some(_), true, None), _) => {
                    Expression::number(self.number(element)?, element.attribute_span("value"))
                }
                ((None, false, None), Some(number)) => Expression::number(number, element.span()),
                ((None, true, Some(_)), _) => self.expression_in(element, place),
                _ => {
                    self.error(element.span(), "<frequency> holds one number or one expression");
                    return None;
                }
            }
        } else {
            self.expression(element, place)
        };
        let defined = match &value.tree {
            Expr::Name(parameter) => self.symbols.find(&[Kind::Parameter], &parameter.name, ""),
            _ => None,
        };
        match element.attribute("unit").or(defined.and_then(|symbol| symbol.unit)) {
            Some("hours-1") => {}
            Some("years-1") => {
                value.tree = Expr::Apply(Operator::Divide, vec![value.tree, Expr::Number(Hours::YEAR.0)])
            }
            Some("float") | None => {
                let warning = Diagnostic::warning(value.span, "this frequency has no unit, and is taken as per hour");
                self.report(warning.hint("if it is per year, write <frequency unit=\"years-1\">"));
            }
            Some(unit) => self.error(element.span(), format!("a frequency is in hours-1 or years-1, not in {unit}")),
        }
        Some(value)
    }
}

impl<'a, 'w> Walk<'a, 'w> {
    fn new(reader: &'w mut Reader<'a>, library: &'w Library<'a>, used: &'w mut FxHashSet<Span>) -> Self {
        Self { reader, library, history: History::default(), open: Vec::new(), used, outcomes: FxHashMap::default() }
    }

    /// What no path leads to must be right all the same.
    fn check_unused(&mut self) {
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

    fn tree(&mut self, tree: &Tree<'a>, user: Element<'a>, depth: usize) -> Option<Branch> {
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
        let place = Place { prefix: "", history: Some(&self.history) };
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
        let condition = self.reader.expression(parts[0], Place { prefix: "", history: Some(&self.history) });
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
