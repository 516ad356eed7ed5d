//! Chains, nets, parts lists, spares, inspections and lifetimes.

use super::layout::Out;
use super::phrases::{self, Speller};
use super::{Named, Writer, entry, names, short_entry};
use crate::model::Effect;
use crate::model::draft::{Chain, Inspection, Lifetime, Part, PartRate, PartsList, PetriNet, Spares};

impl Writer<'_> {
    pub(super) fn chain(&mut self, chain: &Chain) -> Named {
        let states = self.each(&chain.states, |writer, state| {
            let (name, record) =
                entry(&state.entry, [("down", Some(Out::text(state.down))), ("loss", writer.optional(&state.loss))]);
            let short = matches!(&record, Out::Map(keys) if keys.len() == 1);
            (name, if short { Out::text(if state.down { "down" } else { "up" }) } else { record })
        });
        let initial = match &chain.initial[..] {
            [(state, _)] => Some(Out::text(&state.name)),
            shares => Out::named(
                shares.iter().filter_map(|(state, share)| Some((state.name.to_string(), self.number(share)?))),
            ),
        };
        let transitions = Out::named(chain.transitions.iter().filter_map(|transition| {
            let [from, to] = [&transition.from, &transition.to].map(|state| phrases::name(&state.name));
            Some((format!("{from} -> {to}"), self.number(&transition.rate)?))
        }));
        entry(&chain.entry, [("states", states), ("initial", initial), ("transitions", transitions)])
    }

    pub(super) fn net(&mut self, net: &PetriNet) -> Named {
        let places =
            self.each(&net.places, |writer, place| short_entry(&place.entry, "tokens", writer.number(&place.tokens)));
        let transitions = self.each(&net.transitions, |writer, transition| {
            let intensity =
                (if transition.immediate { "weight" } else { "rate" }, writer.number(&transition.intensity));
            let arcs = [("from", &transition.from), ("to", &transition.to), ("unless", &transition.unless)];
            entry(&transition.entry, arcs.map(|(key, places)| (key, names(places))).into_iter().chain([intensity]))
        });
        let down = Speller { condition: true, ..self.speller() }.spell(&net.down.tree).map(Out::Text);
        entry(&net.entry, [("places", places), ("transitions", transitions), ("down", down)])
    }

    /// Rows that came from a spreadsheet are written out.
    pub(super) fn parts_list(&mut self, list: &PartsList) -> Named {
        let unit = list.unit.as_ref().and_then(|unit| self.handbook_word(unit).or_else(|| self.number(unit)));
        entry(&list.entry, [("unit", unit), ("parts", Out::list(list.parts.iter().map(|part| self.part(part))))])
    }

    fn part(&mut self, part: &Part) -> Out {
        let rate = match &part.rate {
            PartRate::Given(rate) => ("failure_rate", self.number(rate)),
            PartRate::Handbook { inputs, .. } => {
                let inputs = inputs
                    .iter()
                    .map(|(key, value)| (&*key.name, self.handbook_word(value).or_else(|| self.number(value))));
                ("mil217", Some(Out::record(inputs)))
            }
        };
        let effect = part.effect.map(|effect| match effect {
            Effect::Safe => "safe",
            Effect::Dangerous => "dangerous",
            Effect::None => "none",
        });
        let keys = [
            ("name", Some(Out::text(&part.entry.name))),
            ("quantity", self.optional(&part.quantity)),
            ("mode", part.mode.as_ref().map(Out::text)),
            rate,
            ("share", self.optional(&part.share)),
            ("effect", effect.map(Out::text)),
            ("detected", self.optional(&part.detected)),
            ("severity", self.optional(&part.severity)),
        ];
        entry(&part.entry, keys).1
    }

    pub(super) fn spares(&mut self, spares: &Spares) -> Named {
        let keys = [
            ("failure_rate", self.number(&spares.rate)),
            ("units", self.optional(&spares.units)),
            ("period", self.number(&spares.period)),
            ("confidence", self.optional(&spares.confidence)),
            ("stock", self.optional(&spares.stock)),
        ];
        entry(&spares.entry, keys)
    }

    pub(super) fn inspection(&mut self, inspection: &Inspection) -> Named {
        let keys = [
            ("failure_rate", self.number(&inspection.rate)),
            ("inspection_time", self.number(&inspection.inspection_time)),
            ("repair_time", self.number(&inspection.repair_time)),
            ("intervals", self.numbers(&inspection.intervals)),
        ];
        entry(&inspection.entry, keys)
    }

    pub(super) fn lifetime(&mut self, lifetime: &Lifetime) -> Named {
        let of = lifetime.of.as_ref().map(|of| Out::text(&of.name));
        entry(
            &lifetime.entry,
            [("of", of), ("reliability", self.optional(&lifetime.reliability)), ("at", self.numbers(&lifetime.at))],
        )
    }
}
