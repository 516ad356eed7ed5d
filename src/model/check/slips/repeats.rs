//! One name, or one piece of logic, twice in a list. It stands for one unit, where two were likely meant.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::draft::{Design, Draft, Formula, Reference};
use crate::model::{Diagnostic, Name, Order, Span, in_yaml, quoted};

pub(in crate::model::check) fn repeats(draft: &Draft) -> Vec<Diagnostic> {
    let designs: Vec<&Design> = draft.designs().collect();
    let mut search = Search { repeats: Vec::new() };
    for design in &designs {
        design.gates.iter().for_each(|gate| _ = search.formula(&gate.formula));
        let standbys = design.components.iter().filter_map(|component| component.standby());
        standbys.for_each(|standby| _ = search.formula(&standby.until));
    }
    draft.formulas().into_iter().for_each(|formula| _ = search.formula(formula));

    let components = designs.iter().flat_map(|design| &design.components).map(|component| &component.entry.name);
    let components: FxHashSet<_> = components.take(if search.repeats.is_empty() { 0 } else { usize::MAX }).collect();
    search.repeats.iter().map(|repeat| repeat.warning(&components)).chain(repeated_tops(&draft.tops)).collect()
}

/// Each of several files may name the same top.
fn repeated_tops(tops: &[Reference]) -> impl Iterator<Item = Diagnostic> {
    let mut seen = FxHashSet::default();
    tops.iter().filter(move |top| !seen.insert((top.span.file, &top.name))).map(|Reference { name, span }| {
        Diagnostic::warning(*span, format!("{} stands twice under top, and is analysed once", quoted(name)))
            .hint("name it once, or put the other top that was meant in its place")
    })
}

struct Repeat<'a> {
    /// None where a whole piece of logic is repeated.
    name: Option<&'a Name>,
    span: Span,
    /// In a vote or an `xor` the second mention changes the result. In `and` and `or` it does nothing.
    counts: bool,
    is_copies: bool,
}

impl Repeat<'_> {
    fn warning(&self, components: &FxHashSet<&Name>) -> Diagnostic {
        if self.is_copies {
            return Diagnostic::warning(self.span, "copies of this stand twice here, and are the same units")
                .hint("write them once, with the number of all the units");
        }
        let subject = self.name.map_or("the same logic".into(), |name| quoted(name));
        let effect = if self.counts { "so one unit counts twice" } else { "but is one unit, and counts once" };
        let suffixed = |name: &Name, suffix: &str| in_yaml(&format!("{name}_{suffix}"));
        let second = match self.name.filter(|name| components.contains(name)) {
            Some(name) => format!("add {}: {{like: {}}} under components", suffixed(name, "2"), in_yaml(name)),
            None => "define it with components of its own".into(),
        };
        let same = match self.name {
            _ if !self.counts => "for one unit, name it once".into(),
            Some(name) => {
                let gate = format!("{}: {}", suffixed(name, "again"), in_yaml(name));
                format!("for one unit that counts twice, add {gate} under gates, and name that here")
            }
            None => "for one unit that counts twice, define it as a gate or a block, and name that here".into(),
        };
        Diagnostic::warning(self.span, format!("{subject} stands twice here, {effect}"))
            .hint(format!("for a second unit, {second}, and name that here"))
            .hint(same)
    }
}

/// What a piece of logic is, whatever the order of its inputs, and where its names stand.
#[derive(Clone, Copy)]
struct Signature {
    hash: u64,
    /// None for logic that names nothing.
    span: Option<Span>,
}

struct Search<'a> {
    repeats: Vec<Repeat<'a>>,
}

impl<'a> Search<'a> {
    fn formula(&mut self, formula: &'a Formula) -> Signature {
        let mut hasher = DefaultHasher::new();
        std::mem::discriminant(formula).hash(&mut hasher);
        let inputs = match formula {
            Formula::Name(Reference { name, span }) | Formula::BasicEvent(Reference { name, span }) => {
                name.hash(&mut hasher);
                return Signature { hash: hasher.finish(), span: Some(*span) };
            }
            // Copies of one thing are the same units, whatever their number.
            Formula::Copies(copies) => {
                copies.of.name.hash(&mut hasher);
                return Signature { hash: hasher.finish(), span: Some(copies.of.span) };
            }
            Formula::Vote(vote) => {
                vote.needed.hash(&mut hasher);
                self.list(vote.inputs.iter().collect(), true)
            }
            Formula::Ordered(ordered) => {
                ordered.name().hash(&mut hasher);
                // A spare gate that has a unit twice is an error.
                let inputs = ordered.inputs.iter();
                if ordered.order == Order::Spare {
                    inputs.map(|input| self.formula(input)).collect()
                } else {
                    self.list(inputs.collect(), false)
                }
            }
            Formula::Invalid | Formula::Network(_) => Vec::new(),
            Formula::Constant(value) => {
                value.hash(&mut hasher);
                Vec::new()
            }
            Formula::Not(input) => vec![self.formula(input)],
            Formula::And(inputs) | Formula::Or(inputs) => self.list(opened(formula, inputs), false),
            Formula::Xor(inputs) => self.list(opened(formula, inputs), true),
            Formula::AtLeast(count, inputs) => {
                count.text.hash(&mut hasher);
                self.list(inputs.iter().collect(), true)
            }
        };
        inputs.iter().fold(0, |sum: u64, input| sum.wrapping_add(input.hash)).hash(&mut hasher);
        let span = inputs.iter().filter_map(|input| input.span).reduce(|first, next| Span { end: next.end, ..first });
        Signature { hash: hasher.finish(), span: span.filter(|span| span.start <= span.end) }
    }

    /// A name is reported once for its list, however often it stands there.
    fn list(&mut self, inputs: Vec<&'a Formula>, counts: bool) -> Vec<Signature> {
        let signatures: Vec<_> = inputs.iter().map(|input| self.formula(input)).collect();
        let mut mentions: FxHashMap<u64, usize> = FxHashMap::default();
        for (input, signature) in inputs.into_iter().zip(&signatures) {
            let mentions = mentions.entry(signature.hash).or_default();
            *mentions += 1;
            if let Some(span) = signature.span.filter(|_| *mentions == 2) {
                let name =
                    if let Formula::Name(one) | Formula::BasicEvent(one) = input { Some(&one.name) } else { None };
                self.repeats.push(Repeat { name, span, counts, is_copies: input.is_copies() });
            }
        }
        signatures
    }
}

/// The inputs of a connective, with those of the same connective inside it in its place.
fn opened<'a>(connective: &Formula, inputs: &'a [Formula]) -> Vec<&'a Formula> {
    let open = |input: &'a Formula| match (connective, input) {
        (Formula::And(_), Formula::And(inner))
        | (Formula::Or(_), Formula::Or(inner))
        | (Formula::Xor(_), Formula::Xor(inner)) => opened(connective, inner),
        _ => vec![input],
    };
    inputs.iter().flat_map(open).collect()
}
