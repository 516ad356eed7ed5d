//! Hazards and safety functions.

use super::layout::Out;
use super::{Named, Writer, entry};
use crate::model::draft::{Certificate, ChannelRates, Channels, Hazard, SafetyFunction, SplitRate, Subsystem, Upkeep};
use crate::model::{DemandMode, ElementType};

type Keys = Vec<(&'static str, Option<Out>)>;

fn element_type(kind: Option<ElementType>) -> (&'static str, Option<Out>) {
    ("type", kind.map(|kind| Out::Text(format!("{kind:?}"))))
}

impl Writer<'_> {
    pub(super) fn hazard(&mut self, hazard: &Hazard) -> Named {
        let keys = [
            ("when", Some(Out::Text(self.speller().gate(&hazard.when)))),
            ("tolerable", self.number(&hazard.tolerable)),
            ("protected_by", hazard.protected_by.as_ref().map(|function| Out::text(&function.name))),
            ("loss", self.optional(&hazard.loss)),
        ];
        entry(&hazard.entry, keys)
    }

    pub(super) fn safety_function(&mut self, function: &SafetyFunction) -> Named {
        let mode = (function.mode == DemandMode::High).then(|| Out::text("high_demand"));
        let mut keys = vec![("mode", mode), ("target_sil", self.optional(&function.target_sil))];
        keys.extend(self.upkeep(&function.upkeep));
        let mut parts: Vec<_> = function.subsystems.iter().map(|it| (it.entry.span, self.subsystem(it))).collect();
        parts.extend(function.certificates.iter().map(|it| (it.entry.span, self.certificate(it))));
        parts.sort_by_key(|(place, _)| *place);
        keys.push(("subsystems", Out::named(parts.into_iter().map(|(_, part)| part))));
        entry(&function.entry, keys)
    }

    fn upkeep(&mut self, upkeep: &Upkeep) -> [(&'static str, Option<Out>); 4] {
        [
            ("test_interval", self.optional(&upkeep.test_interval)),
            ("mttr", self.optional(&upkeep.mttr)),
            ("test_coverage", self.optional(&upkeep.test_coverage)),
            ("overhaul_interval", self.optional(&upkeep.overhaul_interval)),
        ]
    }

    fn certificate(&mut self, certificate: &Certificate) -> Named {
        let keys = [
            ("pfd", self.optional(&certificate.pfd)),
            ("pfh", self.optional(&certificate.pfh)),
            ("sil", self.number(&certificate.sil)),
            ("spurious_trip_rate", self.optional(&certificate.spurious_trip_rate)),
        ];
        entry(&certificate.entry, keys)
    }

    fn subsystem(&mut self, subsystem: &Subsystem) -> Named {
        let mut keys = vec![("voting", Some(Out::text(subsystem.voting)))];
        match &subsystem.channels {
            Channels::Like(rates) => keys.extend(self.channel_rates(rates)),
            Channels::Listed(channels) => {
                let each = channels.iter().map(|channel| {
                    entry(
                        &channel.entry,
                        self.channel_rates(&channel.rates).into_iter().chain([element_type(channel.element_type)]),
                    )
                    .1
                });
                keys.push(("channels", Out::list(each)));
            }
        }
        keys.extend([("beta", self.optional(&subsystem.beta)), ("beta_d", self.optional(&subsystem.beta_d))]);
        keys.push(element_type(subsystem.element_type));
        keys.extend(self.upkeep(&subsystem.upkeep));
        entry(&subsystem.entry, keys)
    }

    fn channel_rates(&mut self, rates: &ChannelRates) -> Keys {
        match rates {
            ChannelRates::PartsList(list) => vec![("rates", Some(Out::text(&list.name)))],
            ChannelRates::Given { dangerous, safe } => {
                let dangerous = self.split_rate(dangerous, ["lambda_d", "lambda_du", "lambda_dd"]);
                dangerous.into_iter().chain(self.split_rate(safe, ["lambda_s", "lambda_su", "lambda_sd"])).collect()
            }
        }
    }

    fn split_rate(&mut self, rate: &SplitRate, keys: [&'static str; 3]) -> [(&'static str, Option<Out>); 2] {
        match rate {
            SplitRate::Covered { total, coverage } => [(keys[0], self.number(total)), ("dc", self.optional(coverage))],
            SplitRate::Parts { undetected, detected } => {
                [(keys[1], self.optional(undetected)), (keys[2], self.optional(detected))]
            }
        }
    }
}
