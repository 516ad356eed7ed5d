//! A distribution given as an `mttf`. It is the doubt about a mean, where the scatter of lives was likely meant.

use statrs::function::gamma::ln_gamma;

use crate::model::check::Checker;
use crate::model::check::evaluation::Wanted;
use crate::model::draft::{Component, Expr, Operator};
use crate::model::expression::{Term, constants};
use crate::model::{ComponentKey as Key, Diagnostic, Findings, plain_number};

impl Checker<'_, '_> {
    /// A distribution that is named as a parameter is taken to be meant as doubt.
    pub(in crate::model::check) fn warn_of_life_law(&mut self, component: &Component) {
        let (key, written, wanted) = match (component.number(Key::Mttf), component.number(Key::FailureRate)) {
            (Some(life), _) if draws(&life.tree, false) => (Key::Mttf, life, Wanted::TIME),
            (_, Some(rate)) if draws(&rate.tree, true) => (Key::FailureRate, rate, Wanted::RATE),
            _ => return,
        };
        let term = self.scope.same_names().number(written, key.name(), wanted, &mut Findings::new(&[])).term;
        let life = |deviations: f64| {
            let value = with_draws_moved(&term, deviations, &self.nominal).value(f64::NAN, &[]);
            if key == Key::Mttf { value } else { 1.0 / value }
        };
        let (mean, deviation) = (life(0.0), (life(1.0) - life(0.0)).abs());
        // A number that is wrong is reported in its own right.
        if !(mean > 0.0 && mean.is_finite() && deviation > 0.0) {
            return;
        }
        let shape = weibull_shape(deviation / mean);
        let scale = mean / ln_gamma(1.0 + 1.0 / shape).exp();
        let (key, text) = (key.name(), &written.text);
        let message = format!("this {key} gives a constant rate with an uncertain mean");
        let law = format!("weibull: {{shape: {}, scale: {} h}}", four_digits(shape), four_digits(scale));
        let limit = if component.get(Key::TestInterval).is_some() { ", which takes no test_interval" } else { "" };
        let mut name = format!("{}_{key}", component.entry.name.replace(|c: char| !c.is_alphanumeric(), "_"));
        name.insert_str(0, if name.starts_with(|c: char| c.is_ascii_digit()) { "_" } else { "" });
        let warning = Diagnostic::warning(written.span, message)
            .hint(format!("for such lives, write {law}{limit}"))
            .hint(format!("if that is meant, add {name}: '{text}' under parameters, and write {key}: {name}"));
        self.findings.push(warning);
    }
}

/// Whether a distribution stands in the expression: in a divisor if `in_divisor`, and else outside one.
fn draws(tree: &Expr, in_divisor: bool) -> bool {
    match tree {
        Expr::Draw(..) => !in_divisor,
        Expr::Measure(number, _) => draws(number, in_divisor),
        Expr::Apply(operator, arguments) => {
            let divides = |position: usize| *operator == Operator::Divide && position > 0;
            arguments.iter().enumerate().any(|(position, argument)| draws(argument, in_divisor != divides(position)))
        }
        Expr::Invalid | Expr::Number(_) | Expr::Name(_) | Expr::MissionTime => false,
    }
}

/// The term's value with each distribution this many standard deviations above its mean.
fn with_draws_moved(term: &Term, deviations: f64, slots: &[Term]) -> Term {
    let nominal = |term: &Term| term.bind(slots, &mut None).unwrap_or(Term::Invalid);
    match term {
        Term::Apply(operator, arguments) => {
            Term::apply(*operator, arguments.iter().map(|term| with_draws_moved(term, deviations, slots)).collect())
        }
        Term::Draw(deviate, arguments) => {
            let arguments = constants(&arguments.iter().map(nominal).collect::<Vec<_>>());
            let deviation = arguments.map_or(f64::NAN, |arguments| deviate.standard_deviation(&arguments));
            Term::apply(Operator::Add, vec![nominal(term), Term::Constant(deviations * deviation)])
        }
        Term::Invalid | Term::Constant(_) | Term::Slot(_) | Term::Time | Term::Place(_) => nominal(term),
    }
}

/// The shape at which a Weibull law's standard deviation is this share of its mean. The share falls as the shape rises.
fn weibull_shape(share: f64) -> f64 {
    let (mut low, mut high) = (0.05_f64, 1e4_f64);
    for _ in 0..50 {
        let shape = (low * high).sqrt();
        let squared = (ln_gamma(1.0 + 2.0 / shape) - 2.0 * ln_gamma(1.0 + 1.0 / shape)).exp_m1();
        if squared > share * share { low = shape } else { high = shape }
    }
    low
}

fn four_digits(value: f64) -> String {
    plain_number(format!("{value:.3e}").parse().unwrap_or(value))
}
