//! Parameters: the order in which they name each other, and their values.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::compiled::Dependencies;
use super::evaluation::{CompiledNumber, Evaluation, Number, Range};
use super::numbers::{Dimension, Scope};
use super::{Checker, Index, graph, index};
use crate::model::draft::{self, Expr, Expression};
use crate::model::expression::Term;
use crate::model::{Diagnostic, Findings, Hours, Model, Parameter, Quantity, SharedList, Span, first_error};

/// The most operations in a parameter that depends on the mission time, with the parameters it names written out.
const MAX_TIMED_SIZE: usize = 500;

#[derive(Default)]
pub(super) struct Parameters {
    positions: Arc<Index>,
    /// In the order of definition.
    list: Vec<Arc<CompiledParameter>>,
    /// Every position in `list`, each after the parameters it names.
    order: Vec<usize>,
}

struct CompiledParameter {
    written: draft::Parameter,
    number: Number,
    /// None if the expression is wrong.
    dimension: Option<Dimension>,
    dependencies: Dependencies,
    /// Its first value, for the designs in which it has the same to share.
    first: OnceLock<Arc<Parameter>>,
}

/// A parameter that is held at a number in place of its expression.
#[derive(Clone, Copy)]
pub(super) struct HeldParameter {
    pub position: usize,
    pub value: f64,
}

impl Checker<'_, '_> {
    pub(super) fn compile_parameters(&mut self) -> Parameters {
        let (written, earlier) = (&self.definitions.parameters, self.earlier.map(|earlier| &earlier.parameters));
        let positions = index(written.iter().map(|parameter| &parameter.entry), self.findings);
        let positions = match earlier {
            Some(earlier) if earlier.positions.has_same_positions(&positions) => earlier.positions.clone(),
            _ => Arc::new(positions),
        };
        self.scope.parameters = positions.clone();
        self.scope.dimensions = Arc::new(vec![None; written.len()]);

        let mut needs = vec![Vec::new(); written.len()];
        for (parameter, needs) in written.iter().zip(&mut needs) {
            parameter.value.tree.for_each_part(|part| needs.extend(part.name().and_then(|name| positions.get(name))));
        }
        let order = graph::dependencies_first(&needs, |position| &written[position].entry, self.findings);
        let mut list = vec![None; written.len()];
        for &position in &order {
            let parameter = self.parameter(&written[position], earlier.and_then(|earlier| earlier.list.get(position)));
            Arc::make_mut(&mut self.scope.dimensions)[position] = parameter.dimension;
            list[position] = Some(parameter);
        }
        Parameters { positions, list: list.into_iter().flatten().collect(), order }
    }

    fn parameter(
        &mut self,
        written: &draft::Parameter,
        earlier: Option<&Arc<CompiledParameter>>,
    ) -> Arc<CompiledParameter> {
        if let Some(earlier) = earlier.filter(|earlier| earlier.written == *written)
            && self.adopt(&earlier.dependencies)
        {
            return earlier.clone();
        }
        let ((number, dimension), dependencies) =
            self.recording(|checker| any_quantity(&mut checker.scope, &written.value, checker.findings));
        Arc::new(CompiledParameter {
            written: written.clone(),
            number,
            dimension,
            dependencies,
            first: OnceLock::new(),
        })
    }
}

impl Parameters {
    /// Fills in the parameters' slots.
    pub fn bind(&self, held: &[HeldParameter], evaluation: &mut Evaluation) {
        evaluation.slots = vec![Term::Invalid; self.list.len()].into();
        for &position in &self.order {
            let number = &self.list[position].number;
            let held = held.iter().find(|held| held.position == position);
            let term = held.map_or_else(|| evaluation.bind(number), |held| Term::Constant(held.value));
            if term.size() > MAX_TIMED_SIZE {
                let message = format!("this function of time has more operations than the limit of {MAX_TIMED_SIZE}");
                evaluation.fail(number.span, message);
            } else if !matches!(term, Term::Constant(_)) || !evaluation.settle(&term, number).is_nan() {
                evaluation.slots.to_mut()[position] = term;
            }
        }
    }

    /// The parameters as a model holds them, once their slots and the mission time are filled in.
    pub fn values(&self, held: &[HeldParameter], evaluation: &Evaluation) -> SharedList<Parameter> {
        let time = evaluation.mission_time.unwrap_or(Hours::YEAR);
        let parameter = |(position, compiled): (usize, &Arc<CompiledParameter>)| {
            let time_power = compiled.dimension.map_or(0, Dimension::time_power);
            let value = Quantity { value: evaluation.slots[position].value(time.0, &[]), time_power };
            let new = |text| Arc::new(Parameter { entry: compiled.written.entry.clone(), value, text });
            if held.iter().any(|held| held.position == position) {
                return new(Expression::quantity(value).text);
            }
            let first = compiled.first.get_or_init(|| new(compiled.number.text.clone()));
            if first.value == value { first.clone() } else { new(compiled.number.text.clone()) }
        };
        self.list.iter().enumerate().map(parameter).collect()
    }

    /// For each parameter, the `chosen` ones that it follows, as positions in that list. A chosen one follows only itself.
    pub fn followed(&self, chosen: &[usize]) -> Vec<BTreeSet<usize>> {
        let mut followed = vec![BTreeSet::new(); self.list.len()];
        for &position in &self.order {
            let named = self.list[position].dependencies.slots.iter().flat_map(|named| &followed[named.slot]);
            followed[position] = match chosen.iter().position(|&choice| choice == position) {
                Some(choice) => BTreeSet::from([choice]),
                None => named.copied().collect(),
            };
        }
        followed
    }

    /// Whether one of Open-PSA's laws stands in the expression, or in any parameter that it depends on.
    pub fn mention_law(&self, tree: &Expr) -> bool {
        let (mut waiting, mut seen, mut found) = (vec![tree], FxHashSet::default(), false);
        while let Some(tree) = waiting.pop() {
            tree.for_each_part(|part| {
                found |= matches!(part, Expr::Apply(operator, _) if operator.is_law());
                let named = part.name().and_then(|name| self.positions.get(name)).filter(|at| seen.insert(*at));
                waiting.extend(named.map(|position| &self.list[position].written.value.tree));
            });
        }
        found
    }
}

impl Model {
    /// The value of an expression that may name the model's parameters. A bare number stays bare.
    pub fn evaluate(&self, text: &str) -> Result<Quantity, String> {
        let explain = |error: Diagnostic| [vec![error.message], error.hints].concat().join("; ");
        Expression::parse(text, Span::OUTSIDE).and_then(|expression| self.value_of(&expression)).map_err(explain)
    }

    pub fn value_of(&self, expression: &Expression) -> Result<Quantity, Diagnostic> {
        let (mut findings, mut scope) = (Findings::new(&[]), Scope::new(self.time_unit));
        let quantities = || self.parameters.iter().map(|parameter| parameter.value);
        scope.parameters = self.origin.design.scope.parameters.clone();
        scope.dimensions = Arc::new(quantities().map(|quantity| Some(Dimension::of(quantity.time_power))).collect());
        let (number, dimension) = any_quantity(&mut scope, expression, &mut findings);
        let slots = quantities().map(|quantity| Term::Constant(quantity.value)).collect();
        let mut evaluation =
            Evaluation { slots, mission_time: self.mission_time, found: findings.list, ..Evaluation::default() };
        let quantity =
            Quantity { value: evaluation.get(&number), time_power: dimension.map_or(0, Dimension::time_power) };
        first_error(evaluation.found).map_or(Ok(quantity), Err)
    }
}

/// Compiles an expression that may have any unit, and tells which it has.
fn any_quantity(scope: &mut Scope, expression: &Expression, findings: &mut Findings) -> (Number, Option<Dimension>) {
    let (term, dimension) = scope.compile(expression, findings).map(|typed| (typed.term, typed.dimension)).unzip();
    let (term, text, span) = (term.unwrap_or(Term::Invalid), expression.text.clone(), expression.span);
    (
        Box::new(CompiledNumber { term, key: "a value", range: Range::Any, bare: false, doubt: None, text, span }),
        dimension,
    )
}
