//! A component, and the one declaration of each of its keys.
//!
//! The YAML reader and writer, `like`, `--set`, sweeps, the rules on misplaced keys, completion, the schema and the
//! warnings of `convert` all follow the table below. A new key takes a row of it and a field of [`Component`]. The
//! compiler then asks for the lines in `check/components.rs` that fill the field, and tests ask for an example in
//! `formats/every_key.yaml` and for a line in the manual.

use super::component_key::{Declaration, FailureKind, Form, GoesWith, Role, Subject, number, spelling};
use super::wanted::{Range, Wanted};
use super::{CostRate, Entry, Law, Logic, Money, Name, Probability};

#[derive(Clone, Debug)]
pub struct Component {
    pub entry: Entry,
    pub law: Law,
    /// Set by a what-if: `true` is failed. The component is then a constant.
    pub forced: Option<bool>,
    pub spurious: Option<Probability>,
    pub cost: CostRate,
    pub price: Money,
    pub repair_cost: Money,
    /// What it passes while it works; None for any amount.
    pub capacity: Option<f64>,
    /// How much it takes of each resource that a search may limit.
    pub uses: Vec<(Name, f64)>,
    pub standby: Option<Standby>,
    /// The share of its rate that it has while a spare gate leaves it waiting; without it, none.
    pub dormancy: Option<f64>,
    /// It exists only to be copied, and is no part of any design.
    pub is_template: bool,
}

#[derive(Clone, Debug)]
pub struct Standby {
    pub until: Logic,
    pub dormancy: f64,
}

/// Makes the enum, the list of its variants and their declarations from one table, so that none can lack a key.
macro_rules! component_keys {
    ($($key:ident { $($field:ident: $value:expr),* $(,)? })*) => {
        /// A key of a component. Keys that differ only in their spelling are one.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum ComponentKey {
            $($key),*
        }

        impl ComponentKey {
            /// In the order that completion offers them.
            pub const ALL: &[Self] = &[$(Self::$key),*];

            pub const fn declaration(self) -> &'static Declaration {
                match self {
                    $(Self::$key => const { &Declaration { $($field: $value),* } }),*
                }
            }
        }
    };
}

const OVER_TIME: GoesWith = GoesWith::Failure(&[FailureKind::Rate, FailureKind::Weibull]);
const PHASES: Wanted = Wanted::NUMBER.within(Range::Whole(1, super::Erlang::MOST_PHASES as u32));
const SPURIOUS_ACTION: Role = Role::Extra("the probabilities of spurious action");
const COSTS: Role = Role::Extra("the costs of components");

component_keys! {
    Probability {
        spellings: &[
            spelling("probability", "the probability of being failed"),
            spelling("pfd", "the probability of failing on demand"),
        ],
        form: Form::Number(number(Wanted::FRACTION, |component| Some(component.law.fixed()?.value())).listed()),
        subject: Subject::Failure(FailureKind::Chance),
        goes_with: GoesWith::Anything,
        role: Role::Law,
    }
    Reliability {
        spellings: &[
            spelling("reliability", "the probability of working"),
            spelling("availability", "the probability of working"),
            spelling("dependability", "the probability of acting on demand"),
        ],
        form: Form::Number(number(Wanted::FRACTION, |component| Some(component.law.fixed()?.complement()))),
        subject: Subject::Failure(FailureKind::Chance),
        goes_with: GoesWith::Anything,
        role: Role::Law,
    }
    FailureRate {
        spellings: &[spelling("failure_rate", "failures per time, such as 1e-4/h, or the name of a parts list or life data")],
        form: Form::Number(number(Wanted::RATE, |component| Some(component.law.constant_rate()?.0)).listed()),
        subject: Subject::Failure(FailureKind::Rate),
        goes_with: GoesWith::Anything,
        role: Role::Law,
    }
    Mttf {
        spellings: &[spelling("mttf", "the mean time to failure")],
        form: Form::Number(number(Wanted::POSITIVE_TIME, |component| Some(1.0 / component.law.constant_rate()?.0))),
        subject: Subject::Failure(FailureKind::Rate),
        goes_with: GoesWith::Anything,
        role: Role::Law,
    }
    Weibull {
        spellings: &[spelling("weibull", "a Weibull law, the name of life data, or a list of competing laws")],
        form: Form::Weibull,
        subject: Subject::Failure(FailureKind::Weibull),
        goes_with: GoesWith::Anything,
        role: Role::Law,
    }
    Frequency {
        spellings: &[spelling("frequency", "how often an initiating event happens, such as 0.1/year")],
        form: Form::Number(number(Wanted::RATE, |component| Some(component.law.frequency()?.0)).listed()),
        subject: Subject::Failure(FailureKind::Initiator),
        goes_with: GoesWith::Anything,
        role: Role::Law,
    }
    Phases {
        spellings: &[spelling("phases", "how many phases its life has, each of which ends at failure_rate")],
        form: Form::Number(number(PHASES, |component| component.law.phases().map(f64::from))),
        subject: Subject::Own,
        goes_with: GoesWith::Key(ComponentKey::FailureRate),
        role: Role::Law,
    }
    BurnIn {
        spellings: &[spelling("burn_in", "the age already survived, with weibull")],
        form: Form::Number(number(Wanted::TIME, |component| Some(component.law.burn_in()?.0))),
        subject: Subject::Own,
        goes_with: GoesWith::Failure(&[FailureKind::Weibull]),
        role: Role::Law,
    }
    Mttr {
        spellings: &[spelling("mttr", "the mean time to repair")],
        form: Form::Number(
            number(Wanted::POSITIVE_TIME, |component| Some(1.0 / component.law.repair_rate()?.0)).listed(),
        ),
        subject: Subject::Repair,
        goes_with: OVER_TIME,
        role: Role::Law,
    }
    RepairRate {
        spellings: &[spelling("repair_rate", "repairs per time")],
        form: Form::Number(number(Wanted::RATE, |component| Some(component.law.repair_rate()?.0))),
        subject: Subject::Repair,
        goes_with: OVER_TIME,
        role: Role::Law,
    }
    TestInterval {
        spellings: &[spelling("test_interval", "the time between proof tests; a failure stays hidden until one")],
        form: Form::Number(number(Wanted::POSITIVE_TIME, |component| Some(component.law.tests()?.interval.0)).listed()),
        subject: Subject::Own,
        goes_with: GoesWith::Failure(&[FailureKind::Rate]),
        role: Role::Law,
    }
    FirstTest {
        spellings: &[spelling("first_test", "the time of the first test; one interval by default")],
        form: Form::Number(number(Wanted::TIME, |component| Some(component.law.tests()?.first_test.0))),
        subject: Subject::Own,
        goes_with: GoesWith::Key(ComponentKey::TestInterval),
        role: Role::Law,
    }
    TestCoverage {
        spellings: &[spelling("test_coverage", "the share of failures that a test finds")],
        form: Form::Number(number(Wanted::FRACTION, |component| Some(component.law.tests()?.coverage?.share))),
        subject: Subject::Own,
        goes_with: GoesWith::Key(ComponentKey::TestInterval),
        role: Role::Law,
    }
    OverhaulInterval {
        spellings: &[spelling("overhaul_interval", "the time between overhauls, which find the rest")],
        form: Form::Number(number(Wanted::POSITIVE_TIME, |component| {
            Some(component.law.tests()?.coverage?.overhaul_interval.0)
        })),
        subject: Subject::Own,
        goes_with: GoesWith::Key(ComponentKey::TestCoverage),
        role: Role::Law,
    }
    Scale {
        spellings: &[spelling("scale", "the scale of the first Weibull mode; the other modes move in proportion")],
        form: Form::ChangeOnly(
            number(Wanted::POSITIVE_TIME, |component| Some(component.law.first_mode()?.scale.0)).listed(),
        ),
        subject: Subject::Own,
        goes_with: GoesWith::Failure(&[FailureKind::Weibull]),
        role: Role::Law,
    }
    Like {
        spellings: &[spelling("like", "a component to copy, before this one's own keys")],
        form: Form::Like,
        subject: Subject::Own,
        goes_with: GoesWith::Anything,
        role: Role::Link,
    }
    Template {
        spellings: &[spelling("template", "true for a component that exists only to be copied")],
        form: Form::Template,
        subject: Subject::Own,
        goes_with: GoesWith::Anything,
        role: Role::Link,
    }
    Spurious {
        spellings: &[spelling("spurious", "the probability of acting when not told to")],
        form: Form::Number(number(Wanted::FRACTION, |component| Some(component.spurious?.value()))),
        subject: Subject::Spurious,
        goes_with: GoesWith::Anything,
        role: SPURIOUS_ACTION,
    }
    Security {
        spellings: &[spelling("security", "the probability of not acting needlessly")],
        form: Form::Number(number(Wanted::FRACTION, |component| Some(component.spurious?.complement()))),
        subject: Subject::Spurious,
        goes_with: GoesWith::Anything,
        role: SPURIOUS_ACTION,
    }
    Cost {
        spellings: &[spelling("cost", "the running cost per time, such as 15/day")],
        form: Form::Number(number(Wanted::COST_RATE, |component| Some(component.cost.0))),
        subject: Subject::Own,
        goes_with: GoesWith::Anything,
        role: COSTS,
    }
    Price {
        spellings: &[spelling("price", "the cost of buying it, spread over cost.life")],
        form: Form::Number(number(Wanted::AMOUNT, |component| Some(component.price.0))),
        subject: Subject::Own,
        goes_with: GoesWith::Anything,
        role: COSTS,
    }
    RepairCost {
        spellings: &[spelling("repair_cost", "the cost of each failure")],
        form: Form::Number(number(Wanted::AMOUNT, |component| Some(component.repair_cost.0))),
        subject: Subject::Own,
        goes_with: GoesWith::Anything,
        role: COSTS,
    }
    Capacity {
        spellings: &[spelling("capacity", "what it passes while it works, for production; any amount by default")],
        form: Form::Number(number(Wanted::AMOUNT, |component| component.capacity)),
        subject: Subject::Own,
        goes_with: GoesWith::Anything,
        role: Role::Extra("the capacities of components"),
    }
    Uses {
        spellings: &[spelling("uses", "what it takes of resources that a search limits, such as {floor: 2}")],
        form: Form::Uses,
        subject: Subject::Own,
        goes_with: GoesWith::Anything,
        role: Role::Extra("the resources that components use"),
    }
    Standby {
        spellings: &[spelling("standby", "waits as a spare until it is needed")],
        form: Form::Standby,
        subject: Subject::Own,
        goes_with: OVER_TIME,
        role: Role::Link,
    }
    Dormancy {
        spellings: &[spelling("dormancy", "its failure rate while it waits in a spare gate, as a share; 0 by default")],
        form: Form::Number(number(Wanted::FRACTION, |component| component.dormancy)),
        subject: Subject::Own,
        goes_with: OVER_TIME,
        role: Role::Link,
    }
}
