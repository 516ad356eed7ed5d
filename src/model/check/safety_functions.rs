//! Safety functions, with their voted subsystems and their certificates.

use std::sync::Arc;

use super::evaluation::{Range, Wanted};
use super::{Checker, Evaluator, evaluate_all, evaluator};
use crate::model::draft::{self, ChannelRates, Channels, SplitRate};
use crate::model::{
    Certificate, ChannelKind, ClassedRates, DemandMode, ElementType, Hours, Item, Probability, Rate, SafetyFunction,
    Subsystem, Voting, quoted,
};

const LEVEL: Wanted = Wanted::NUMBER.within(Range::Whole(1, 4));

/// A failure rate, split by whether diagnostics find the failure.
struct RateParts {
    undetected: Rate,
    detected: Rate,
}

impl Checker<'_, '_> {
    pub(super) fn safety_function(&mut self, written: &draft::SafetyFunction) -> Evaluator<SafetyFunction> {
        let (entry, mode) = (written.entry.clone(), written.mode);
        let target_sil = self.optional(written.target_sil.as_ref(), "target_sil", LEVEL);
        let subsystems: Vec<_> =
            written.subsystems.iter().map(|subsystem| self.subsystem(subsystem, written)).collect();
        let certificates: Vec<_> =
            written.certificates.iter().map(|certificate| self.certificate(certificate, mode)).collect();
        let upkeeps = || written.subsystems.iter().map(|subsystem| &subsystem.upkeep).chain([&written.upkeep]);
        if let Some(overhaul) = upkeeps().find_map(|upkeep| upkeep.overhaul_interval.as_ref())
            && upkeeps().all(|upkeep| upkeep.test_coverage.is_none())
        {
            let hint = "without it, every proof test finds every failure";
            self.findings.warn_with(overhaul.span, "overhaul_interval has no effect without test_coverage", hint);
        }
        evaluator(move |evaluation| SafetyFunction {
            entry: entry.clone(),
            mode,
            target_sil: evaluation.maybe(&target_sil).map(|level| level as u8),
            subsystems: evaluate_all(&subsystems, evaluation),
            certificates: evaluate_all(&certificates, evaluation),
        })
    }

    fn certificate(&mut self, written: &draft::Certificate, mode: DemandMode) -> Evaluator<Certificate> {
        let entry = written.entry.clone();
        let (needed, key, hint) = match mode {
            DemandMode::Low => {
                (&written.pfd, "pfd", "a function in low demand is judged by it; else write mode: high_demand")
            }
            DemandMode::High => (&written.pfh, "pfh", "a function in high demand is judged by it"),
        };
        if needed.is_none() {
            self.findings.error_with(entry.span, format!("{} has no {key}", quoted(&entry.name)), hint);
        }
        let pfd = self.optional(written.pfd.as_ref(), "pfd", Wanted::FRACTION);
        let pfh = self.optional(written.pfh.as_ref(), "pfh", Wanted::RATE);
        let trips = self.optional(written.spurious_trip_rate.as_ref(), "spurious_trip_rate", Wanted::RATE);
        let sil = self.number(&written.sil, "sil", LEVEL);
        evaluator(move |evaluation| Certificate {
            entry: entry.clone(),
            pfd: evaluation.maybe(&pfd).map(Probability::new),
            pfh: evaluation.maybe(&pfh).map(Rate),
            spurious_trip_rate: evaluation.maybe(&trips).map(Rate),
            sil: evaluation.get(&sil) as u8,
        })
    }

    fn subsystem(&mut self, written: &draft::Subsystem, function: &draft::SafetyFunction) -> Evaluator<Subsystem> {
        let (entry, voting, element_type) = (written.entry.clone(), written.voting, written.element_type);
        let (own, shared, name) = (&written.upkeep, &function.upkeep, quoted(&entry.name));
        let interval = own.test_interval.as_ref().or(shared.test_interval.as_ref());
        let interval = self.optional(interval, "test_interval", Wanted::POSITIVE_TIME);
        let mttr = self.optional(own.mttr.as_ref().or(shared.mttr.as_ref()), "mttr", Wanted::TIME);
        if interval.is_none() {
            let span = if function.subsystems.iter().any(|other| other.upkeep.test_interval.is_some()) {
                entry.span
            } else {
                function.entry.span
            };
            self.findings.error_with(
                span,
                "test_interval is missing",
                "give it for the function, or for each subsystem",
            );
        } else if mttr.is_none() {
            let message = format!("{} gives no mttr, so repair is taken to need no time", quoted(&function.entry.name));
            self.findings.warn_with(function.entry.span, message, "add a line such as mttr: 8 h");
        }
        let coverage = self.test_coverage(
            own.test_coverage.as_ref().or(shared.test_coverage.as_ref()),
            own.overhaul_interval.as_ref().or(shared.overhaul_interval.as_ref()),
        );
        let beta = self.optional(written.beta.as_ref(), "beta", Wanted::FRACTION);
        let beta_d = self.optional(written.beta_d.as_ref(), "beta_d", Wanted::FRACTION);
        if beta.is_none() && !matches!(voting, Voting::MooN { needed, channels } if needed == channels) {
            let message = format!("{name} has no beta, so its channels are taken to have no common cause");
            self.findings.warn_with(
                entry.span,
                message,
                "common cause usually dominates a redundant group; if there is none, write beta: 0",
            );
        }
        let kinds = match &written.channels {
            Channels::Like(rates) => vec![self.channel_kind(rates, voting.counts().1, None, element_type)],
            Channels::Listed(channels) => {
                let kind = |channel: &draft::Channel| {
                    self.channel_kind(
                        &channel.rates,
                        1,
                        channel.entry.label.clone(),
                        channel.element_type.or(element_type),
                    )
                };
                channels.iter().map(kind).collect()
            }
        };
        evaluator(move |evaluation| {
            let (beta, test_interval) =
                (evaluation.maybe(&beta).unwrap_or(0.0), Hours(evaluation.maybe(&interval).unwrap_or(f64::NAN)));
            Subsystem {
                entry: entry.clone(),
                voting,
                kinds: evaluate_all(&kinds, evaluation),
                beta,
                beta_d: evaluation.maybe(&beta_d).unwrap_or(beta / 2.0),
                test_interval,
                mttr: Hours(evaluation.maybe(&mttr).unwrap_or(0.0)),
                coverage: coverage(evaluation, test_interval),
            }
        })
    }

    fn channel_kind(
        &mut self,
        written: &ChannelRates,
        count: usize,
        label: Option<Arc<str>>,
        element_type: Option<ElementType>,
    ) -> Evaluator<ChannelKind> {
        let parts_list = if let ChannelRates::PartsList(list) = written { Some(list.name.clone()) } else { None };
        let rates = self.channel_rates(written);
        evaluator(move |evaluation| ChannelKind {
            label: label.clone(),
            count,
            rates: rates(evaluation),
            parts_list: parts_list.clone(),
            element_type,
        })
    }

    fn channel_rates(&mut self, written: &ChannelRates) -> Evaluator<ClassedRates> {
        match written {
            ChannelRates::PartsList(list) => {
                let pick = |item| if let Item::PartsList(position) = item { Some(position) } else { None };
                let Some(position) = self.item_of_kind(list, "parts list", pick) else {
                    return evaluator(|_| ClassedRates::default());
                };
                if let Some(part) = self.draft.parts_lists[position].parts.iter().find(|part| part.effect.is_none()) {
                    let message = format!(
                        "{} in {} has no effect stated, so its failures would not count",
                        quoted(&part.entry.name),
                        quoted(&list.name)
                    );
                    self.findings.error_with(list.span, message, "give every row an effect: safe, dangerous or none");
                }
                evaluator(move |evaluation| evaluation.classed_rates[position])
            }
            ChannelRates::Given { dangerous, safe } => {
                let dangerous = self.split_rate(dangerous, ["lambda_d", "lambda_du", "lambda_dd"]);
                let safe = self.split_rate(safe, ["lambda_s", "lambda_su", "lambda_sd"]);
                evaluator(move |evaluation| {
                    let (dangerous, safe) = (dangerous(evaluation), safe(evaluation));
                    ClassedRates {
                        safe_detected: safe.detected,
                        safe_undetected: safe.undetected,
                        dangerous_detected: dangerous.detected,
                        dangerous_undetected: dangerous.undetected,
                    }
                })
            }
        }
    }

    /// `keys` are those of the total, the undetected part and the detected part, for messages.
    fn split_rate(&mut self, written: &SplitRate, keys: [&'static str; 3]) -> Evaluator<RateParts> {
        match written {
            SplitRate::Covered { total, coverage } => {
                let total = self.number(total, keys[0], Wanted::RATE);
                let coverage = self.optional(coverage.as_ref(), "dc", Wanted::FRACTION);
                evaluator(move |evaluation| {
                    let (total, found) = (evaluation.get(&total), evaluation.maybe(&coverage).unwrap_or(0.0));
                    RateParts { undetected: Rate(total * (1.0 - found)), detected: Rate(total * found) }
                })
            }
            SplitRate::Parts { undetected, detected } => {
                let undetected = self.optional(undetected.as_ref(), keys[1], Wanted::RATE);
                let detected = self.optional(detected.as_ref(), keys[2], Wanted::RATE);
                evaluator(move |evaluation| RateParts {
                    undetected: Rate(evaluation.maybe(&undetected).unwrap_or(0.0)),
                    detected: Rate(evaluation.maybe(&detected).unwrap_or(0.0)),
                })
            }
        }
    }
}
