//! The `markov` and `petri_nets` sections.

use rustc_hash::FxHashSet;

use super::reader::{Field, Reader};
use super::tree::Node;
use crate::formats::vocabulary as keys;
use crate::model::draft::{Chain, Expression, NetTransition, PetriNet, Place, Reference, State, Transition};

pub const TRUTHS: [(&str, bool); 4] = [("true", true), ("false", false), ("yes", true), ("no", false)];

impl Reader<'_, '_> {
    pub fn chain(&mut self, field: Field) -> Chain {
        let (entry, fields) = self.entry(field, &keys::CHAIN);
        let states = self.some_named(fields.get("states"), Self::state);
        let initial = match fields.get("initial") {
            Some(shares) if matches!(shares.node, Node::Map(..)) => self.some_named(Some(shares), |reader, share| {
                (Reference { name: share.key.into(), span: share.span }, reader.expression(share))
            }),
            Some(state) => {
                self.reference(state).map(|name| (name, Expression::number(1.0, state.span))).into_iter().collect()
            }
            None => Vec::new(),
        };
        // The keys again, for the places of the two names in each.
        let lines = fields.get("transitions");
        let mut keys = lines.iter().flat_map(|lines| lines.node.entries()).map(|(key, _)| key);
        let transitions = self.named(lines, |reader, line| {
            let (_, fields) = reader.entry_or_short(line, &keys::TRANSITION, "rate");
            let (rate, mut links) =
                (reader.required(&fields, "rate"), reader.links(keys.find(|key| key.text == line.key)?)?);
            if links.len() > 1 {
                reader.findings.error_with(
                    line.span,
                    "a transition leads one way, between two states",
                    "write each on a line of its own",
                );
            }
            links.pop().map(|(from, to)| Transition { from, to, rate })
        });
        let readable = !states.is_empty();
        let (initial, transitions) =
            if readable { (initial, transitions.into_iter().flatten().collect()) } else { Default::default() };
        Chain { entry, states, initial, transitions }
    }

    fn state(&mut self, field: Field) -> State {
        let (entry, fields) = self.entry_or_short(field, &keys::STATE, "down");
        let down = match field.node {
            Node::Map(..) => fields.get("down").map_or(Some(fields.flawed), |down| self.word(down, &TRUTHS)),
            _ => self.word(field, &[("up", false), ("down", true)]),
        };
        State { entry, down: down.unwrap_or(true), loss: self.optional(&fields, "loss") }
    }

    pub fn net(&mut self, field: Field) -> PetriNet {
        let (entry, fields) = self.entry(field, &keys::NET);
        let places = self.some_named(fields.get("places"), |reader, place| {
            let (entry, fields) = reader.entry_or_short(place, &keys::PLACE, "tokens");
            Place { entry, tokens: reader.required(&fields, "tokens") }
        });
        let invalid = Expression::invalid(field.span);
        if places.is_empty() {
            return PetriNet { entry, places, transitions: Vec::new(), down: invalid };
        }
        let names: FxHashSet<_> = places.iter().map(|place| &*place.entry.name).collect();
        let parts_lists = &self.known.parts_lists;
        let is_name = |name: &str| names.contains(name) || parts_lists.contains(name);
        let transitions = self.named(fields.get("transitions"), |reader, transition| {
            let (entry, fields) = reader.entry(transition, &keys::NET_TRANSITION);
            let [from, to, unless] = ["from", "to", "unless"].map(|key| reader.references(fields.get(key)));
            let intensity = reader.exactly_one_of(&fields, &["rate", "weight"], &keys::NET_TRANSITION);
            let immediate = intensity.is_some_and(|field| field.key == "weight");
            let intensity =
                intensity.map_or_else(|| invalid.clone(), |field| reader.expression_naming(field, &is_name, false));
            NetTransition { entry, from, to, unless, immediate, intensity }
        });
        let down = fields.get("down").map_or(invalid, |down| self.expression_naming(down, &is_name, true));
        PetriNet { entry, places, transitions, down }
    }
}
