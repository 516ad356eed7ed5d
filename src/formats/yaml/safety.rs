//! The sections for hazards and safety functions.

use super::reader::{Field, Fields, Reader};
use super::votes::Vote;
use crate::formats::vocabulary::{self as keys, Record};
use crate::model::draft::{
    Certificate, Channel, ChannelRates, Channels, Expression, GateKind, Hazard, SafetyFunction, SplitRate, Subsystem,
    Upkeep,
};
use crate::model::{self, DemandMode, ElementType, Voting, quoted};

const MAX_CHANNELS: usize = 32;
const RATE_KEYS: [&str; 8] =
    ["lambda_d", "dc", "lambda_du", "lambda_dd", "lambda_s", "lambda_su", "lambda_sd", "rates"];

impl Reader<'_, '_> {
    pub fn hazard(&mut self, field: Field) -> Hazard {
        let (entry, fields) = self.entry(field, &keys::HAZARD);
        Hazard {
            entry,
            when: self.formula(fields.get("when"), GateKind::Gate),
            tolerable: self.required(&fields, "tolerable"),
            protected_by: fields.get("protected_by").and_then(|name| self.reference(name)),
            loss: self.optional(&fields, "loss"),
        }
    }

    pub fn safety_function(&mut self, field: Field) -> SafetyFunction {
        let (entry, fields) = self.entry(field, &keys::SAFETY_FUNCTION);
        let modes = [("low_demand", DemandMode::Low), ("high_demand", DemandMode::High)];
        let (mut subsystems, mut certificates) = (Vec::new(), Vec::new());
        self.some_named(fields.get("subsystems"), |reader, part| {
            match ["pfd", "pfh", "sil"].iter().any(|key| part.node.get(key).is_some()) {
                true => certificates.push(reader.certificate(part)),
                false => subsystems.push(reader.subsystem(part)),
            }
        });
        SafetyFunction {
            entry,
            mode: fields.get("mode").and_then(|mode| self.word(mode, &modes)).unwrap_or(DemandMode::Low),
            target_sil: fields.get("target_sil").map(|level| self.integrity_level(level)),
            upkeep: self.upkeep(&fields),
            subsystems,
            certificates,
        }
    }

    fn certificate(&mut self, field: Field) -> Certificate {
        let (entry, fields) = self.entry(field, &keys::CERTIFICATE);
        let [pfd, pfh, spurious_trip_rate] =
            ["pfd", "pfh", "spurious_trip_rate"].map(|key| self.optional(&fields, key));
        let sil = fields.get("sil").map_or(Expression::invalid(field.span), |level| self.integrity_level(level));
        Certificate { entry, pfd, pfh, spurious_trip_rate, sil }
    }

    /// `SIL2` and `SIL 2` are 2, unless they name a parameter.
    fn integrity_level(&mut self, field: Field) -> Expression {
        let text = field.one_line();
        let is_free = |name: &str| !self.known.parameters.contains(name);
        let (word, number) = text.split_at_checked(3).unwrap_or_default();
        match number.trim_start_matches([' ', '-', '_']).parse::<u8>() {
            Ok(level)
                if word.eq_ignore_ascii_case("SIL") && is_free(&text) && (is_free(word) || !number.contains('-')) =>
            {
                Expression::number(level.into(), self.span(field.node))
            }
            _ => self.expression(field),
        }
    }

    fn upkeep(&mut self, fields: &Fields) -> Upkeep {
        let keys = ["test_interval", "mttr", "test_coverage", "overhaul_interval"];
        let [test_interval, mttr, test_coverage, overhaul_interval] = keys.map(|key| self.optional(fields, key));
        Upkeep { test_interval, mttr, test_coverage, overhaul_interval }
    }

    fn subsystem(&mut self, field: Field) -> Subsystem {
        let (entry, fields) = self.entry(field, &keys::SUBSYSTEM);
        let voting = fields.get("voting").and_then(|voting| self.voting(voting));
        let channels = match fields.get("channels") {
            Some(listed) => Channels::Listed(self.channels(listed, &fields, voting)),
            None => Channels::Like(self.channel_rates(&fields, &keys::SUBSYSTEM)),
        };
        Subsystem {
            entry,
            voting: voting.unwrap_or(Voting::MooN { needed: 1, channels: 1 }),
            channels,
            beta: self.optional(&fields, "beta"),
            beta_d: self.optional(&fields, "beta_d"),
            element_type: self.element_type(&fields),
            upkeep: self.upkeep(&fields),
        }
    }

    fn element_type(&mut self, fields: &Fields) -> Option<ElementType> {
        self.word(fields.get("type")?, &[("A", ElementType::A), ("B", ElementType::B)])
    }

    /// `beside` are the subsystem's keys.
    fn channels(&mut self, field: Field, beside: &Fields, voting: Option<Voting>) -> Vec<Channel> {
        for rate in RATE_KEYS.iter().filter_map(|key| beside.get(key)) {
            self.findings.error(rate.span, format!("with channels, {} goes in each of them", rate.key));
        }
        let (listed, most) = (self.items(Some(field)), model::Subsystem::MOST_KINDS);
        let fault = match voting {
            Some(Voting::OneOutOfTwoD) => Some("a 1oo2D pair has like channels; for unlike ones, write 1oo2".into()),
            Some(vote) if vote.counts().1 != listed.len() => {
                Some(format!("{vote} is a vote among {}, but this list has {}", vote.counts().1, listed.len()))
            }
            _ => (listed.len() > most).then(|| format!("a vote may have at most {most} unlike channels")),
        };
        fault.into_iter().for_each(|fault| self.findings.error(field.span, fault));
        let channel = |field| {
            let (entry, fields) = self.entry(field, &keys::CHANNEL);
            Channel {
                entry,
                rates: self.channel_rates(&fields, &keys::CHANNEL),
                element_type: self.element_type(&fields),
            }
        };
        listed.into_iter().map(channel).collect()
    }

    fn voting(&mut self, field: Field) -> Option<Voting> {
        let text = self.scalar(field, "a vote such as 1oo2")?.text.trim();
        let with_diagnostics = text.strip_suffix(['D', 'd']).and_then(Vote::read);
        match (Vote::read(text), with_diagnostics) {
            (_, Some(Vote { needed: 1, of: Some(2), .. })) => return Some(Voting::OneOutOfTwoD),
            (Some(Vote { needed, of: Some(channels), .. }), _)
                if (1..=channels).contains(&needed) && channels <= MAX_CHANNELS =>
            {
                return Some(Voting::MooN { needed, channels });
            }
            _ => {}
        }
        let hint = format!("write MooN with M from 1 to N and N up to {MAX_CHANNELS}, such as 2oo3, or 1oo2D");
        self.findings.error_with(self.span(field.node), format!("{} is not a vote", quoted(text)), hint);
        None
    }

    fn channel_rates(&mut self, fields: &Fields, record: &'static Record) -> ChannelRates {
        let first =
            |keys: &[&str]| fields.list.iter().find(|field| keys.contains(&field.key)).map_or("", |field| field.key);
        let (dangerous, safe) = (first(&["lambda_du", "lambda_dd"]), first(&["lambda_su", "lambda_sd"]));
        self.exactly_one_of(
            fields,
            &["lambda_d", if dangerous.is_empty() { "lambda_du" } else { dangerous }, "rates"],
            record,
        );
        self.one_of(fields, &["lambda_s", safe, "rates"]);
        if let Some(coverage) = fields.get("dc").filter(|_| fields.get("lambda_d").is_none() && !fields.flawed) {
            self.findings.error_with(
                coverage.span,
                "dc goes with lambda_d",
                "the other forms already say what is detected",
            );
        }
        if let Some(list) = fields.get("rates").and_then(|list| self.reference(list)) {
            return ChannelRates::PartsList(list);
        }
        let mut split = |[total, coverage, undetected, detected]: [&str; 4]| {
            Box::new(match self.optional(fields, total) {
                Some(total) => SplitRate::Covered { total, coverage: self.optional(fields, coverage) },
                None => SplitRate::Parts {
                    undetected: self.optional(fields, undetected),
                    detected: self.optional(fields, detected),
                },
            })
        };
        let dangerous = split(["lambda_d", "dc", "lambda_du", "lambda_dd"]);
        ChannelRates::Given { dangerous, safe: split(["lambda_s", "", "lambda_su", "lambda_sd"]) }
    }
}
