//! Compiles expressions, and checks that their units fit together and fit the key.

use std::sync::Arc;

use super::compiled::{Dependencies, NamedSlot};
use super::evaluation::{CompiledNumber, Number, Wanted};
use super::{Index, index};
use crate::model::draft::{self, Deviate, Expr, Expression, Operator, Reference};
use crate::model::expression::{Term, Unit, UnitKind, magnitude};
use crate::model::{Entry, Findings, Name, TimeUnit, quoted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Dimension {
    /// May stand for a time or a rate in the model's time unit.
    Bare,
    Percentage,
    /// What is left when units cancel, as in a rate times a time.
    Ratio,
    /// A number of demands, or a number per demand.
    Demands,
    /// A power of time other than 0.
    Time(i32),
    /// The outcome of a comparison.
    Truth,
}

impl Dimension {
    pub fn of(time_power: i32) -> Self {
        if time_power == 0 { Self::Bare } else { Self::Time(time_power) }
    }

    pub fn time_power(self) -> i32 {
        if let Self::Time(power) = self { power } else { 0 }
    }

    fn noun(self) -> String {
        match self {
            Self::Bare => "a plain number".into(),
            Self::Percentage => "a percentage".into(),
            Self::Ratio => "a plain number, since its units cancel".into(),
            Self::Demands => "a probability per demand".into(),
            Self::Truth => "a comparison".into(),
            Self::Time(1) => "a time".into(),
            Self::Time(-1) => "a rate".into(),
            Self::Time(power) => format!("a time to the power {power}"),
        }
    }
}

/// A compiled expression with its dimension. Where one is None, an error has been reported.
pub(super) struct TypedTerm {
    pub term: Term,
    pub dimension: Dimension,
}

impl TypedTerm {
    pub fn new(term: Term, dimension: Dimension) -> Self {
        Self { term, dimension }
    }
}

/// The names that an expression may use.
pub(super) struct Scope {
    pub time_unit: TimeUnit,
    pub parameters: Arc<Index>,
    /// The dimension of each parameter; None until it is compiled, or if it is wrong.
    pub dimensions: Arc<Vec<Option<Dimension>>>,
    /// The rates of the parts lists, then the rate, the shape and the scale of each fit to life data.
    derived: Arc<Index>,
    parts_lists: usize,
    /// The places of the net that is being compiled; empty outside a net.
    pub places: Index,
    /// What the entry that is being compiled has looked up so far. Between entries, those of the whole design.
    pub dependencies: Dependencies,
}

impl Scope {
    pub fn new(time_unit: TimeUnit) -> Self {
        let (parameters, dimensions, derived, parts_lists, places, dependencies) = Default::default();
        Self { time_unit, parameters, dimensions, derived, parts_lists, places, dependencies }
    }

    /// A scope with the same parameters and parts lists, in which nothing has been looked up.
    pub fn same_names(&self) -> Self {
        Self {
            time_unit: self.time_unit,
            parameters: self.parameters.clone(),
            dimensions: self.dimensions.clone(),
            derived: self.derived.clone(),
            parts_lists: self.parts_lists,
            places: Index::default(),
            dependencies: Dependencies::default(),
        }
    }

    pub fn add_derived(&mut self, lists: &[draft::PartsList], life_data: &[draft::LifeData]) {
        let fitted = life_data.iter().flat_map(|data| {
            let [shape, scale] = draft::LifeData::weibull_names(&data.entry.name);
            [data.entry.name.clone(), shape, scale].map(|name| Entry { name, ..Entry::default() })
        });
        let fitted: Vec<Entry> = fitted.collect();
        // A name defined twice is reported with the model's other names.
        self.derived = Arc::new(index(lists.iter().map(|list| &list.entry).chain(&fitted), &mut Findings::new(&[])));
        self.parts_lists = lists.len();
    }

    /// Whether the name has the same slot and dimension here.
    pub fn still_has(&self, named: &NamedSlot) -> bool {
        self.slot(&named.name).is_some_and(|here| here.slot == named.slot && here.dimension == named.dimension)
    }

    /// None unless exactly one parameter or derived number has the name.
    fn slot(&self, name: &Name) -> Option<NamedSlot> {
        let (slot, dimension) = match (self.parameters.get(name), self.derived.get(name)) {
            (Some(parameter), None) => (parameter, self.dimensions[parameter]),
            (None, Some(position)) => {
                let time_power = position.checked_sub(self.parts_lists).map_or(-1, |fitted| [-1, 0, 1][fitted % 3]);
                (self.dimensions.len() + position, Some(Dimension::of(time_power)))
            }
            (Some(_), Some(_)) | (None, None) => return None,
        };
        Some(NamedSlot { name: name.clone(), slot, dimension })
    }

    /// A bare number where a time or a rate is wanted is in the model's time unit.
    pub fn number(
        &mut self,
        expression: &Expression,
        key: &'static str,
        wanted: Wanted,
        findings: &mut Findings,
    ) -> Number {
        let mut number = self.unscaled(expression, key, wanted, findings);
        if number.bare {
            number.term = self.in_time_unit(number.term, wanted.time_power);
        }
        number
    }

    /// Leaves a bare number as it is, for the caller to give it a unit.
    pub fn unscaled(
        &mut self,
        expression: &Expression,
        key: &'static str,
        wanted: Wanted,
        findings: &mut Findings,
    ) -> Number {
        let typed = self.compile(expression, findings);
        fit(typed, expression, key, wanted, findings)
    }

    pub fn compile(&mut self, expression: &Expression, findings: &mut Findings) -> Option<TypedTerm> {
        Compiler { scope: self, findings, whole: expression }.compile(&expression.tree)
    }

    fn in_time_unit(&self, term: Term, time_power: i32) -> Term {
        let length = self.time_unit.length.0.powi(time_power.abs());
        let operator = if time_power > 0 { Operator::Multiply } else { Operator::Divide };
        if length == 1.0 { term } else { Term::apply(operator, vec![term, Term::Constant(length)]) }
    }
}

/// Checks that a compiled expression is of the kind that its key takes.
pub(super) fn fit(
    typed: Option<TypedTerm>,
    expression: &Expression,
    key: &'static str,
    wanted: Wanted,
    findings: &mut Findings,
) -> Number {
    let Expression { text, span, .. } = expression;
    let bare = typed.as_ref().is_some_and(|typed| typed.dimension == Dimension::Bare);
    let term = match typed {
        Some(TypedTerm { term, dimension }) if bare || dimension.time_power() == wanted.time_power => term,
        Some(TypedTerm { dimension, .. }) => {
            let hint = match (key, dimension) {
                (_, Dimension::Time(1)) if wanted.time_power == -1 && text.contains("h-1") => {
                    format!("write {}", text.replace("h-1", "h^-1"))
                }
                ("failure_rate", Dimension::Time(1)) => {
                    format!("write a rate such as 1e-4/h, or give the time as mttf: {text}")
                }
                ("repair_rate", Dimension::Time(1)) => {
                    format!("write a rate such as 0.1/h, or give the time as mttr: {text}")
                }
                ("probability", Dimension::Time(-1)) => {
                    format!("a rate goes under failure_rate, as in {{failure_rate: {text}}}")
                }
                ("probability", Dimension::Time(1)) => format!("a mean life goes under mttf, as in {{mttf: {text}}}"),
                ("failure_rate", Dimension::Demands) => format!("for a component, write probability: {text}"),
                ("mttf", Dimension::Time(-1)) if !text.starts_with("1/") => format!("write failure_rate: {text}"),
                (_, Dimension::Time(-1)) if wanted.time_power == 1 && text.starts_with("1/") => {
                    "a unit binds to its number first, so 1/2 h is a rate; write 0.5 h".into()
                }
                (_, Dimension::Time(_)) if wanted.time_power == 0 && text.contains('*') => {
                    "give every time and rate in a product its unit, so that they cancel".into()
                }
                _ => format!("write it like {}", wanted.example),
            };
            let message = format!("{key} must be {}, but {} is {}", wanted.noun, quoted(text), dimension.noun());
            findings.error_with(*span, message, hint);
            Term::Invalid
        }
        None => Term::Invalid,
    };
    Box::new(CompiledNumber { term, key, range: wanted.range, bare, doubt: None, text: text.clone(), span: *span })
}

struct Compiler<'a, 's> {
    scope: &'a mut Scope,
    findings: &'a mut Findings<'s>,
    whole: &'a Expression,
}

impl Compiler<'_, '_> {
    fn compile(&mut self, tree: &Expr) -> Option<TypedTerm> {
        match tree {
            Expr::Invalid => None,
            Expr::Number(value) => Some(TypedTerm::new(Term::Constant(*value), Dimension::Bare)),
            Expr::Measure(number, unit) => {
                let number = self.compile(number)?;
                self.refuse_unit_that_is_a_name(unit)?;
                self.measure(number, unit)
            }
            Expr::Name(reference) => self.name(reference),
            Expr::MissionTime => {
                self.scope.dependencies.mission_time.get_or_insert(self.whole.span);
                Some(TypedTerm::new(Term::Time, Dimension::Bare))
            }
            Expr::Apply(operator, arguments) => {
                let mut arguments = self.arguments(arguments, Some(*operator), operator.takes(arguments.len()))?;
                let dimension = self.applied(*operator, &mut arguments)?;
                Some(TypedTerm::new(
                    Term::apply(*operator, arguments.into_iter().map(|argument| argument.term).collect()),
                    dimension,
                ))
            }
            Expr::Draw(deviate, arguments) => {
                self.scope.dependencies.has_deviates = true;
                let mut arguments = self.arguments(arguments, None, deviate.takes(arguments.len()))?;
                let dimension = match deviate {
                    Deviate::Uniform | Deviate::Normal => self.alike(&mut arguments)?,
                    Deviate::Lognormal => self.plain(&arguments[1..]).map(|_| arguments[0].dimension)?,
                    Deviate::Gamma => self.plain(&arguments[..1]).map(|_| arguments[1].dimension)?,
                    Deviate::Beta | Deviate::LognormalOfLog | Deviate::Histogram | Deviate::HistogramOfValues => {
                        self.plain(&arguments)?
                    }
                };
                Some(TypedTerm::new(
                    Term::Draw(*deviate, arguments.into_iter().map(|argument| argument.term).collect()),
                    dimension,
                ))
            }
        }
    }

    fn measure(&mut self, TypedTerm { term, dimension }: TypedTerm, unit: &Unit) -> Option<TypedTerm> {
        if !matches!(dimension, Dimension::Bare | Dimension::Ratio) {
            return self.fail(format!("puts the unit {} on {}", unit.name(), dimension.noun()));
        }
        let dimension = match unit.kind() {
            UnitKind::TimeOrRate => Dimension::Time(unit.time_power),
            UnitKind::Share => Dimension::Percentage,
            UnitKind::Demands => Dimension::Demands,
            UnitKind::Count => dimension,
        };
        let times = Term::apply(Operator::Multiply, vec![term, Term::Constant(unit.times)]);
        Some(TypedTerm::new(Term::apply(Operator::Divide, vec![times, Term::Constant(unit.over)]), dimension))
    }

    /// Whether the model leaves this word free to have a meaning of ours.
    fn is_free(&mut self, word: &str) -> bool {
        let scope = &mut *self.scope;
        let is_free = [&scope.places, &scope.parameters, &scope.derived].iter().all(|names| names.get(word).is_none());
        // Another design may have a parameter of this name.
        scope.dependencies.is_private |= is_free;
        is_free
    }

    /// With a parameter `a`, `5 a` is as likely a product as five years.
    fn refuse_unit_that_is_a_name(&mut self, unit: &Unit) -> Option<()> {
        let whole = self.whole;
        let is_written = |word: &&&str| whole.text.split(|c: char| !c.is_alphabetic()).any(|part| part == **word);
        let mut words = unit.spellings.iter().filter(|word| Unit::yielding(word).is_some()).filter(is_written);
        let Some(word) = words.find(|word| !self.is_free(word)) else { return Some(()) };
        let message = format!("in {}, {word} is a name of this model, so it is no unit", quoted(&whole.text));
        let instead = if *word == "a" { "for years, write year in its place" } else { "else rename it" };
        self.findings.error_with(whole.span, message, format!("for a product, put * before it; {instead}"));
        None
    }

    /// A word such as `a` or `demand` is a unit as a divisor only, since elsewhere it is likely a name that was never defined.
    fn argument(&mut self, tree: &Expr, is_divisor: bool) -> Option<TypedTerm> {
        match tree.name().and_then(|word| Some((word, Unit::yielding(word).filter(|_| is_divisor)?))) {
            Some((word, unit)) if unit.kind() != UnitKind::Count && self.is_free(word) => {
                self.measure(TypedTerm::new(Term::Constant(1.0), Dimension::Bare), unit)
            }
            _ => self.compile(tree),
        }
    }

    fn arguments(&mut self, trees: &[Expr], of: Option<Operator>, right_count: bool) -> Option<Vec<TypedTerm>> {
        let is_divisor = |position: usize| of == Some(Operator::Divide) && position > 0;
        let arguments: Vec<_> =
            trees.iter().enumerate().map(|(at, tree)| self.argument(tree, is_divisor(at))).collect();
        if !right_count {
            return self.fail(format!("gives {} arguments to a function that takes another number", trees.len()));
        }
        arguments.into_iter().collect()
    }

    fn name(&mut self, Reference { name, span }: &Reference) -> Option<TypedTerm> {
        if let Some(size) = magnitude(name).filter(|_| self.is_free(name)) {
            return Some(TypedTerm::new(Term::Constant(size), Dimension::Bare));
        }
        let scope = &*self.scope;
        match (scope.places.get(name), scope.parameters.get(name), scope.derived.get(name)) {
            (Some(place), None, _) => return Some(TypedTerm::new(Term::Place(place), Dimension::Bare)),
            (None, Some(_), None) | (None, None, Some(_)) => {
                let named @ NamedSlot { slot, dimension, .. } = scope.slot(name)?;
                // A fit is uncertain.
                self.scope.dependencies.has_deviates |= slot >= scope.dimensions.len() + scope.parts_lists;
                self.scope.dependencies.slots.push(named);
                return Some(TypedTerm::new(Term::Slot(slot), dimension?));
            }
            (place, Some(_), _) => {
                let other = if place.is_some() {
                    "a place"
                } else if scope.derived.get(name) < Some(scope.parts_lists) {
                    "a parts list"
                } else {
                    "life data"
                };
                let message = format!("{} is both a parameter and {other}", quoted(name));
                self.findings.error_with(*span, message, "rename one of them");
            }
            (None, None, None) => {
                let what = if scope.places.names().next().is_none() { "parameter" } else { "place or parameter" };
                let known = scope.places.names().chain(scope.parameters.names()).chain(scope.derived.names());
                self.findings.unknown(what, name, *span, known);
            }
        }
        None
    }

    fn applied(&mut self, operator: Operator, arguments: &mut [TypedTerm]) -> Option<Dimension> {
        let power = |argument: &TypedTerm| f64::from(argument.dimension.time_power());
        let (first, others) = (power(&arguments[0]), arguments[1..].iter().map(power).sum::<f64>());
        let result = match operator {
            Operator::Negate | Operator::Abs => return Some(arguments[0].dimension),
            Operator::Add | Operator::Subtract | Operator::Min | Operator::Max | Operator::Mean => {
                return self.alike(arguments);
            }
            Operator::Not | Operator::And | Operator::Or => return self.plain(arguments).map(|_| Dimension::Truth),
            Operator::Equal
            | Operator::NotEqual
            | Operator::Less
            | Operator::LessOrEqual
            | Operator::Greater
            | Operator::GreaterOrEqual => return self.alike(arguments).map(|_| Dimension::Truth),
            Operator::Multiply => first + others,
            Operator::Divide => first - others,
            Operator::Sqrt => first / 2.0,
            Operator::Power if first != 0.0 => match arguments[1] {
                TypedTerm { term: Term::Constant(exponent), dimension: Dimension::Bare } => first * exponent,
                _ => return self.fail("raises a time or a rate to a power that is not a fixed number".into()),
            },
            // Any other operator takes only plain numbers, so a unit is refused and never misread.
            _ => return self.plain(arguments),
        };
        if result.fract() != 0.0 || result.abs() > 100.0 {
            return self.fail(format!("comes to a time to the power {result}"));
        }
        if result == 0.0 && arguments.iter().any(|argument| argument.dimension == Dimension::Demands) {
            return Some(Dimension::Demands);
        }
        let cancels = result == 0.0 && arguments.iter().any(|argument| power(argument) != 0.0);
        Some(if cancels { Dimension::Ratio } else { Dimension::of(result as i32) })
    }

    /// The dimension of things that are added or compared.
    fn alike(&mut self, arguments: &mut [TypedTerm]) -> Option<Dimension> {
        let Some(common) = arguments.iter().map(|argument| argument.dimension).find(|one| one.time_power() != 0) else {
            let is_per_demand = arguments.iter().any(|argument| argument.dimension == Dimension::Demands);
            return Some(if is_per_demand { Dimension::Demands } else { Dimension::Bare });
        };
        for TypedTerm { term, dimension } in arguments {
            if *dimension == Dimension::Bare && *term != Term::Constant(0.0) {
                let per = if common.time_power() < 0 { "per" } else { "in" };
                let message =
                    format!("{} mixes {} with a number that has no unit", quoted(&self.whole.text), common.noun());
                let hint = format!("that number is taken {per} {}; give it a unit", self.scope.time_unit.name);
                self.findings.warn_with(self.whole.span, message, hint);
                *term = self.scope.in_time_unit(term.clone(), common.time_power());
            } else if *dimension != Dimension::Bare && *dimension != common {
                return self.fail(format!("mixes {} with {}", common.noun(), dimension.noun()));
            }
        }
        Some(common)
    }

    fn plain(&mut self, arguments: &[TypedTerm]) -> Option<Dimension> {
        let Some(dimension) = arguments.iter().map(|argument| argument.dimension).find(|one| one.time_power() != 0)
        else {
            return Some(Dimension::Bare);
        };
        let message = format!("{} has {} where a plain number belongs", quoted(&self.whole.text), dimension.noun());
        self.findings.error_with(self.whole.span, message, "give every time and rate its unit, so that they cancel");
        None
    }

    fn fail<T>(&mut self, fault: String) -> Option<T> {
        self.findings.error(self.whole.span, format!("{} {fault}", quoted(&self.whole.text)));
        None
    }
}
