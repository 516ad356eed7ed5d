//! How a checked design is made again with other numbers: for sweeps, samples and values typed by the user.

use std::sync::Arc;

use rand::Rng;

use super::numbers::{Dimension, Scope};
use super::values::{Compiled, Number, Range, Values, Wanted};
use super::{Checker, graph, index, usage};
use crate::model::draft::{Draft, Expr, Expression};
use crate::model::expression::Term;
use crate::model::{
    Diagnostic, Entry, Findings, Hours, Model, Parameter, Quantity, Severity, Span, plain_number, quoted,
};

/// The most operations in a parameter that depends on the mission time, with the parameters it names written out.
const MAX_TIMED_SIZE: usize = 500;

pub(super) type Make<T> = Box<dyn Fn(&mut Values) -> T + Send + Sync>;

pub(super) fn make<T>(closure: impl Fn(&mut Values) -> T + Send + Sync + 'static) -> Make<T> {
    Box::new(closure)
}

pub(super) fn make_all<T>(makers: &[Make<T>], values: &mut Values) -> Vec<T> {
    makers.iter().map(|maker| maker(values)).collect()
}

pub(super) struct Recipe {
    pub draft: Arc<Draft>,
    pub model: Make<Model>,
    pub fixed: Vec<(Number, f64)>,
    pub uncertain: bool,
}

impl Recipe {
    pub fn nominal(self, findings: &mut Findings) -> Model {
        let mut values = Values::default();
        let mut model = (self.model)(&mut values);
        findings.list.append(&mut values.found);
        model.origin.recipe = Some(Arc::new(self));
        model
    }
}

/// What a model was made from.
#[derive(Clone, Default)]
pub struct Origin {
    recipe: Option<Arc<Recipe>>,
    held: Vec<(usize, f64)>,
}

impl std::fmt::Debug for Origin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Origin").field("held", &self.held).finish_non_exhaustive()
    }
}

impl Model {
    /// The text's own definitions, before alternatives and settings.
    pub fn draft(&self) -> &Draft {
        &self.recipe().draft
    }

    /// Whether any number is a distribution.
    pub fn is_uncertain(&self) -> bool {
        self.recipe().uncertain
    }

    /// The same design with these parameters held at other values, which are in the units of [`Parameter::value`].
    pub fn with_parameters(&self, changes: &[(&str, f64)]) -> Result<Self, Diagnostic> {
        let mut held = self.origin.held.clone();
        for (name, value) in changes {
            let names = || self.parameters.iter().map(|parameter| &*parameter.entry.name);
            let Some(position) = names().position(|other| other == *name) else {
                let mut findings = Findings::new(&[]);
                findings.unknown("parameter", name, Span::OUTSIDE, names());
                return Err(findings.list.remove(0));
            };
            held.retain(|(other, _)| *other != position);
            held.push((position, *value));
        }
        let model = self.remake(&held, None)?;
        usage::missing_mission_time(&model).map_or(Ok(model), Err)
    }

    /// The same design with each deviate drawn once. A draw beyond a closed range, such as a probability above 1, is
    /// moved to its end.
    pub fn sample(&self, rng: &mut impl Rng) -> Result<Self, Diagnostic> {
        self.remake(&self.origin.held, Some(rng))
    }

    /// The value of an expression that may name the model's parameters. A bare number stays bare.
    pub fn evaluate(&self, text: &str) -> Result<Quantity, String> {
        let explain = |error: Diagnostic| [vec![error.message], error.hints].concat().join("; ");
        Expression::parse(text, Span::OUTSIDE).and_then(|expression| self.value_of(&expression)).map_err(explain)
    }

    pub fn value_of(&self, expression: &Expression) -> Result<Quantity, Diagnostic> {
        let (mut findings, mut scope) = (Findings::new(&[]), Scope::new(self.time_unit));
        let quantities = || self.parameters.iter().map(|parameter| parameter.value);
        scope.parameters = index(self.parameters.iter().map(|parameter| &parameter.entry), &mut findings);
        scope.dimensions = quantities().map(|quantity| Some(Dimension::of(quantity.time_power))).collect();
        let (number, dimension) = any_quantity(&mut scope, expression, &mut findings);
        let slots = quantities().map(|quantity| Term::Constant(quantity.value)).collect();
        let mut values = Values { slots, mission_time: self.mission_time, found: findings.list, ..Values::default() };
        let quantity = Quantity { value: values.get(&number), time_power: dimension.map_or(0, Dimension::time_power) };
        first_error(values).map_or(Ok(quantity), Err)
    }

    fn recipe(&self) -> &Recipe {
        self.origin.recipe.as_ref().expect("every model that leaves the checker has its recipe")
    }

    fn remake<'a>(&self, held: &'a [(usize, f64)], rng: Option<&'a mut dyn Rng>) -> Result<Self, Diagnostic> {
        let mut values = Values { held, rng, ..Values::default() };
        let mut model = (self.recipe().model)(&mut values);
        for (number, built_in) in &self.recipe().fixed {
            if values.get(number) != *built_in {
                values.fail(number.span, format!("{} is part of the logic, so it cannot vary", quoted(&number.text)));
            }
        }
        model.tops.clone_from(&self.tops);
        model.origin = Origin { recipe: self.origin.recipe.clone(), held: held.to_vec() };
        first_error(values).map_or(Ok(model), Err)
    }
}

fn first_error(values: Values) -> Option<Diagnostic> {
    values.found.into_iter().find(|found| found.severity == Severity::Error)
}

fn any_quantity(scope: &mut Scope, expression: &Expression, findings: &mut Findings) -> (Number, Option<Dimension>) {
    let (term, dimension) = scope.compile(expression, findings).unzip();
    let (term, text, span) = (term.unwrap_or(Term::Invalid), expression.text.clone(), expression.span);
    (Box::new(Compiled { term, key: "a value", range: Range::Any, bare: false, text, span }), dimension)
}

pub(super) struct Parameters {
    /// In the order of definition, each with its power of time.
    list: Vec<(Entry, Number, i32)>,
    /// Each after those it names.
    order: Vec<usize>,
}

impl Checker<'_, '_> {
    pub(super) fn parameters(&mut self) -> Parameters {
        let written = &self.view.parameters;
        self.scope.parameters = index(written.iter().map(|parameter| &parameter.entry), self.findings);
        self.scope.dimensions = vec![None; written.len()];
        let mut needs = vec![Vec::new(); written.len()];
        for (parameter, needs) in written.iter().zip(&mut needs) {
            let mut trees = vec![&parameter.value.tree];
            while let Some(tree) = trees.pop() {
                match tree {
                    Expr::Name(reference) => needs.extend(self.scope.parameters.get(&reference.name)),
                    Expr::Measure(number, _) => trees.push(number),
                    Expr::Apply(_, arguments) | Expr::Draw(_, arguments) => trees.extend(arguments),
                    Expr::Invalid | Expr::Number(_) | Expr::MissionTime => {}
                }
            }
        }
        let order = graph::dependencies_first(&needs, |position| &written[position].entry, self.findings);
        let mut compiled = Vec::new();
        for &position in &order {
            let (number, dimension) = any_quantity(&mut self.scope, &written[position].value, self.findings);
            self.scope.dimensions[position] = dimension;
            compiled.push((
                position,
                (written[position].entry.clone(), number, dimension.map_or(0, Dimension::time_power)),
            ));
        }
        compiled.sort_by_key(|(position, _)| *position);
        Parameters { list: compiled.into_iter().map(|(_, parameter)| parameter).collect(), order }
    }

    /// A whole number that is needed at once, since the logic is built from it.
    pub(super) fn fixed_count(&mut self, expression: &Expression, key: &'static str, range: Range) -> Option<usize> {
        let number = self.number(expression, key, Wanted::NUMBER.within(range));
        let mut values = Values { slots: std::mem::take(&mut self.nominal), ..Values::default() };
        let count = values.get(&number);
        self.nominal = values.slots;
        self.findings.list.append(&mut values.found);
        if !matches!(number.term, Term::Constant(_)) {
            self.fixed.push((number, count));
        }
        (!count.is_nan()).then_some(count as usize)
    }
}

impl Parameters {
    /// Their errors are left for the design's own evaluation to report.
    pub fn nominal_values(&self) -> Vec<Term> {
        let mut values = Values::default();
        self.bind(&mut values);
        values.slots
    }

    /// Fills in the slots and the mission time, which may name parameters.
    pub fn evaluate(
        &self,
        values: &mut Values,
        mission_time: Option<&Number>,
        assumed: Option<Hours>,
    ) -> Vec<Parameter> {
        self.bind(values);
        values.mission_time = mission_time.map(|time| Hours(values.get(time))).or(assumed);
        let time = values.mission_time.unwrap_or(Hours::YEAR);
        let parameter = |((entry, number, time_power), term): (&(Entry, Number, i32), &Term)| Parameter {
            entry: entry.clone(),
            value: Quantity { value: term.value(time.0, &[]), time_power: *time_power },
            text: number.text.clone(),
        };
        let mut parameters: Vec<_> = self.list.iter().zip(&values.slots).map(parameter).collect();
        for (position, value) in values.held {
            let parameter = &mut parameters[*position];
            let unit = match parameter.value.time_power {
                0 => String::new(),
                1 => " h".into(),
                -1 => "/h".into(),
                power => format!(" * h^{power}"),
            };
            parameter.text = format!("{}{unit}", plain_number(*value)).into();
        }
        parameters
    }

    fn bind(&self, values: &mut Values) {
        values.slots = vec![Term::Invalid; self.list.len()];
        for &position in &self.order {
            let number = &self.list[position].1;
            let held = values.held.iter().find(|(other, _)| *other == position);
            let term = held.map_or_else(|| values.bind(number), |(_, value)| Term::Constant(*value));
            if term.size() > MAX_TIMED_SIZE {
                let message = format!("this function of time has more operations than the limit of {MAX_TIMED_SIZE}");
                values.fail(number.span, message);
            } else if !matches!(term, Term::Constant(_)) || !values.settle(&term, number).is_nan() {
                values.slots[position] = term;
            }
        }
    }
}
