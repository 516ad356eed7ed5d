//! Writes a model as YAML, from its draft, so that parameters, units, `like` and alternatives stay as they were given.

mod decisions;
mod design;
mod event_tree;
mod layout;
mod phrases;
mod safety;
mod studies;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use super::design::parameter_name_fault;
use crate::formats::{Written, load, omissions};
use crate::model::draft::{Draft, Expr, Expression, GateKind, Reference};
use crate::model::{
    ComponentKey, Designs, Diagnostic, Entry, Hours, Item, Law, Model, Name, Settings, Source, TimeUnit, plain_number,
    quoted,
};
use layout::Out;
pub(super) use phrases::{Speller, name as name_in_logic};

/// Refuses a model that the format cannot hold, and warns of what it holds only in part.
pub fn write(designs: &Designs) -> Result<Written, Diagnostic> {
    let Written { text, warnings } = unchecked(designs)?;

    // Open-PSA allows deeper nesting and odder names than this format does.
    let source = Source { name: String::new(), text: text.as_str().into() };
    let again = load(&[source], &Settings::default(), &crate::formats::NoFiles);
    match again.diagnostics.first().filter(|_| again.designs.is_none()) {
        Some(fault) => Err(Diagnostic::error(None, format!("this model cannot be written as YAML: {}", fault.message))),
        None => Ok(Written { text, warnings }),
    }
}

/// For a model that was not read from Open-PSA, and so need not be loaded again as a check. None if anything is lost.
pub fn write_exactly(designs: &Designs) -> Option<String> {
    unchecked(designs).ok().filter(|written| written.warnings.is_empty()).map(|written| written.text)
}

fn unchecked(designs: &Designs) -> Result<Written, Diagnostic> {
    let model = designs.baseline();
    let draft = model.draft();
    omissions::refuse_substitutions(model, "YAML")?;
    let parameters =
        draft.design.parameters.iter().map(|parameter| (&*parameter.entry.name, &parameter.value.tree)).collect();
    let mut writer =
        Writer { model, parameters, renamed: FxHashMap::default(), added: Vec::new(), warnings: Vec::new() };
    writer.rename_parameters(draft);
    let text = writer.document(draft)?.document();
    Ok(Written { text, warnings: writer.warnings })
}

type Named = (String, Out);

struct Writer<'a> {
    model: &'a Model,
    parameters: FxHashMap<&'a str, &'a Expr>,
    renamed: FxHashMap<Name, String>,
    /// Components that stand for the factors on an event tree's paths.
    added: Vec<Named>,
    warnings: Vec<Diagnostic>,
}

impl Writer<'_> {
    fn rename_parameters(&mut self, draft: &Draft) {
        let mut taken: FxHashSet<String> = self.parameters.keys().map(|name| name.to_string()).collect();
        let entries = draft.design.parameters.iter().map(|parameter| &parameter.entry);
        for entry in entries.filter(|entry| parameter_name_fault(&entry.name).is_some()) {
            let mut name = entry.name.replace(|c: char| !c.is_alphabetic() && !c.is_ascii_digit(), "_");
            name.insert_str(0, if name.starts_with(|c: char| c.is_ascii_digit()) { "_" } else { "" });
            while parameter_name_fault(&name).is_some() || !taken.insert(name.clone()) {
                name.push('_');
            }
            if self.renamed.is_empty() {
                let message = format!(
                    "parameters whose names YAML expressions cannot hold are renamed, such as {} to \"{name}\"",
                    quoted(&entry.name)
                );
                self.warnings.push(Diagnostic::warning(entry.span, message));
            }
            self.renamed.insert(entry.name.clone(), name);
        }
    }

    fn document(&mut self, draft: &Draft) -> Result<Out, Diagnostic> {
        let model = self.model;
        let event_trees = draft.event_trees.iter().map(|tree| self.event_tree(tree)).collect::<Result<Vec<_>, _>>()?;
        for tree in model.event_trees.iter().filter(|tree| tree.is_read_at_end) {
            if model.depends_on_proof_tests(tree.conditions()) {
                let message = format!(
                    "{} depends on proof tests: in YAML its figures are means over the mission, and no longer for its end",
                    quoted(&tree.entry.name)
                );
                self.warnings.push(Diagnostic::warning(tree.entry.span, message));
            }
        }
        let undefined = model.undefined_components();
        self.added.extend(undefined.map(|component| (component.entry.name.to_string(), Out::Map(Vec::new()))));
        let assumed_mission = model.mission_time.map(|time| Out::text(format!("{} h", plain_number(time.0))));
        // An unused house event is no top, but an unused gate would be.
        let tops =
            match draft.design.gates.iter().any(|gate| matches!(gate.kind, GateKind::HouseEvent | GateKind::Derived)) {
                true => Out::list(model.tops.iter().map(|top| Out::text(&model.entry(*top).name))),
                false => names(&draft.tops),
            };
        // The times in Open-PSA's laws are bare hours, which the unit of the mission time would put in doubt.
        let has_bare_times = draft.design.components.iter().any(|written| {
            let Some(&Item::Component(position)) = model.names.get(&written.entry.name) else { return false };
            written.number(ComponentKey::Probability).is_some()
                && matches!(model.components[position].law, Law::Tested(_) | Law::Weibull { .. })
        });
        let time_unit = draft.time_unit.or(has_bare_times.then_some(TimeUnit::HOUR));
        let mut sections = vec![
            ("title", draft.title.as_ref().map(Out::text)),
            ("description", draft.description.as_ref().map(Out::text)),
            ("time_unit", time_unit.map(|unit| Out::text(unit.name))),
            ("mission_time", self.optional(&draft.mission_time).or(assumed_mission)),
        ];
        sections.extend(self.design(&draft.design)?);
        let life_data = draft.life_data.iter().map(|data| self.life_data(data)).collect::<Result<Vec<_>, _>>()?;
        let mut alternatives = Vec::new();
        for alternative in &draft.alternatives {
            alternatives.push(entry(&alternative.entry, self.design(&alternative.changes)?));
        }
        sections.extend([
            ("top", tops),
            ("cost", draft.cost.as_ref().map(|cost| self.cost(cost))),
            ("alternatives", Out::named(alternatives)),
            ("markov", self.each(&draft.chains, Self::chain)),
            ("petri_nets", self.each(&draft.nets, Self::net)),
            ("event_trees", Out::named(event_trees)),
            ("parts_lists", self.each(&draft.parts_lists, Self::parts_list)),
            ("safety_functions", self.each(&draft.safety_functions, Self::safety_function)),
            ("hazards", self.each(&draft.hazards, Self::hazard)),
            ("spares", self.each(&draft.spares, Self::spares)),
            ("inspections", self.each(&draft.inspections, Self::inspection)),
            ("lifetimes", self.each(&draft.lifetimes, Self::lifetime)),
            ("production", self.each(&draft.production, Self::production)),
            ("search", draft.search.as_ref().map(|search| self.search(search))),
            ("life_data", Out::named(life_data)),
            ("replacements", self.each(&draft.replacements, Self::replacement)),
        ]);
        Ok(Out::record(sections))
    }

    fn each<T>(&mut self, entries: &[T], write: fn(&mut Self, &T) -> Named) -> Option<Out> {
        Out::named(entries.iter().map(|entry| write(self, entry)))
    }

    fn speller(&self) -> Speller<'_> {
        Speller {
            renamed: &self.renamed,
            mission_time: self.model.mission_time.unwrap_or(Hours::YEAR),
            condition: false,
        }
    }

    fn number(&mut self, expression: &Expression) -> Option<Out> {
        Some(Out::Text(self.speller().spell(&expression.tree).unwrap_or_else(|| {
            let message = format!("YAML cannot express {}, so its value is written", quoted(&expression.text));
            self.warnings.push(Diagnostic::warning(expression.span, message));
            plain_number(self.value(expression))
        })))
    }

    /// A word such as MIL-R-11 keeps its spelling, though it reads as a difference. So does arithmetic of that shape.
    fn handbook_word(&self, expression: &Expression) -> Option<Out> {
        expression
            .word()
            .filter(|_| !self.model.draft().parts_lists.is_empty() && self.renamed.is_empty())
            .map(Out::text)
    }

    fn value(&self, expression: &Expression) -> f64 {
        self.model.value_of(expression).map_or(f64::NAN, |quantity| quantity.value)
    }

    fn optional(&mut self, expression: &Option<Expression>) -> Option<Out> {
        self.number(expression.as_ref()?)
    }

    fn numbers(&mut self, expressions: &[Expression]) -> Option<Out> {
        Out::list(expressions.iter().filter_map(|expression| self.number(expression)))
    }
}

fn entry<'k>(entry: &Entry, keys: impl IntoIterator<Item = (&'k str, Option<Out>)>) -> Named {
    let notes = [("label", entry.label.as_ref().map(Out::text)), ("source", entry.source.as_ref().map(Out::text))];
    (entry.name.to_string(), Out::record(keys.into_iter().chain(notes)))
}

/// An entry that is its one value, unless it has a label or a source.
fn short_entry(named: &Entry, key: &str, value: Option<Out>) -> Named {
    let (name, record) = entry(named, [(key, value)]);
    (name, record.or_short(key))
}

fn names(references: &[Reference]) -> Option<Out> {
    Out::list(references.iter().map(|reference| Out::text(&reference.name)))
}
