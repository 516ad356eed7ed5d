//! A component's law as an expression.

use super::Writer;
use super::xml::Xml;
use crate::formats::open_psa::vocabulary::{OPERATORS, attribute, word};
use crate::model::draft::Operator;
use crate::model::expression::Term;
use crate::model::{Entry, Hours, Law, ProofTested, Weibull};

const MISSION_TIME: &str = "mission-time";

impl Writer<'_> {
    /// None for an event that is written without data.
    pub(super) fn law(&mut self, law: &Law, owner: &Entry) -> Option<Xml> {
        let float = Xml::float;
        Some(match law {
            Law::Unknown | Law::Initiator(_) | Law::Erlang(_) => return None,
            Law::Fixed(probability) => float(probability.value()),
            Law::Exponential { rate, .. } if rate.0 == 0.0 => float(0.0),
            Law::Exponential { rate, repair: None } => Xml::new("exponential", [float(rate.0), self.time()]),
            Law::Exponential { rate, repair: Some(repair) } if self.model.mission_time.is_none() => {
                Xml::new("div", [float(rate.0), Xml::new("add", [float(rate.0), float(repair.0)])])
            }
            Law::Exponential { rate, repair: Some(repair) } => {
                Xml::new("GLM", [float(0.0), float(rate.0), float(repair.0), self.time()])
            }
            Law::Tested(tested) => self.tested(tested),
            Law::Weibull { modes, burn_in, repair: None } => self.weibull(modes, *burn_in),
            Law::Weibull { .. } => return self.without_data(owner, "wear with repair"),
            Law::Expression(function) => {
                return function
                    .term()
                    .and_then(|term| self.term(term))
                    .or_else(|| self.without_data(owner, "its formula"));
            }
        })
    }

    pub(super) fn without_data(&mut self, owner: &Entry, what: &str) -> Option<Xml> {
        let name = &owner.name;
        self.warn(
            owner.span,
            format!("\"{name}\" is written as an event with no data: Open-PSA cannot express {what}"),
        );
        None
    }

    /// Tools take one year unless told otherwise, so any other mission time is a parameter of the model.
    fn time(&mut self) -> Xml {
        self.uses_time = true;
        match self.own_mission_time() {
            Some(_) => Xml::named("parameter", MISSION_TIME),
            None => Xml::new("system-mission-time", []),
        }
    }

    fn own_mission_time(&self) -> Option<Hours> {
        self.model.mission_time.filter(|time| *time != Hours::YEAR)
    }

    pub(super) fn mission_time_parameter(&self) -> Option<Xml> {
        let time = self.own_mission_time().filter(|_| self.uses_time)?;
        let parameter = Xml::named("define-parameter", MISSION_TIME).set("unit", "hours");
        Some(parameter.with(Xml::annotations([(attribute::MISSION_TIME, "true")])).with([Xml::float(time.0)]))
    }

    /// The failures that tests find and those that wait for an overhaul act as two parts in series.
    fn tested(&mut self, tested: &ProofTested) -> Xml {
        let mut schedule = |share: f64, interval: Hours, first: Hours| {
            let numbers = [tested.rate.0 * share].into_iter().chain(tested.repair.map(|repair| repair.0));
            let arguments = numbers.chain([interval.0, first.0]).map(Xml::float).chain([self.time()]);
            if tested.rate.0 * share == 0.0 { Xml::float(0.0) } else { Xml::new("periodic-test", arguments) }
        };
        let share = tested.coverage.map_or(1.0, |coverage| coverage.share);
        let mut each: Vec<Xml> = tested.first_tests().map(|first| schedule(share, tested.interval, first)).collect();
        // Where repair takes no time, the schedule with the latest test has the least probability.
        let found = if each.len() == 1 { each.remove(0) } else { Xml::new("min", each) };
        let Some(coverage) = tested.coverage else { return found };
        let missed = schedule(1.0 - coverage.share, coverage.overhaul_interval, coverage.overhaul_interval);
        let complement = |probability| Xml::new("sub", [Xml::float(1.0), probability]);
        complement(Xml::new("mul", [found, missed].map(complement)))
    }

    /// Competing modes and a burn-in are written as a cumulative hazard H, in 1 − exp(−H · 1).
    fn weibull(&mut self, modes: &[Weibull], burn_in: Hours) -> Xml {
        let float = Xml::float;
        if let [mode] = modes
            && burn_in.0 == 0.0
            && mode.location.0 >= 0.0
        {
            return Xml::new("Weibull", [float(mode.scale.0), float(mode.shape), float(mode.location.0), self.time()]);
        }
        let at_least_zero = |value| Xml::new("max", [float(0.0), value]);
        let mut hazards = Vec::new();
        let mut survived = 0.0;
        for mode in modes {
            let start = burn_in.0 - mode.location.0;
            let age = at_least_zero(Xml::new("add", [self.time(), float(start)]));
            hazards.push(Xml::new("pow", [Xml::new("div", [age, float(mode.scale.0)]), float(mode.shape)]));
            survived += (start.max(0.0) / mode.scale.0).powf(mode.shape);
        }
        Xml::new("exponential", [at_least_zero(Xml::new("add", hazards).with([float(0.0 - survived)])), float(1.0)])
    }

    fn term(&mut self, term: &Term) -> Option<Xml> {
        let (operator, arguments) = match term {
            Term::Constant(value) if value.is_finite() => return Some(Xml::float(*value)),
            Term::Time => return Some(self.time()),
            Term::Apply(operator, arguments) => (*operator, arguments),
            Term::Constant(_) | Term::Invalid | Term::Slot(_) | Term::Place(_) | Term::Draw(..) => return None,
        };
        let arguments: Vec<Xml> = arguments.iter().map(|argument| self.term(argument)).collect::<Option<_>>()?;
        if operator != Operator::Switch {
            return Some(Xml::new(word(&OPERATORS, operator)?, arguments));
        }
        let part = |part: &[Xml]| if part.len() == 2 { Xml::new("case", part.to_vec()) } else { part[0].clone() };
        Some(Xml::new("switch", arguments.chunks(2).map(part)))
    }
}
