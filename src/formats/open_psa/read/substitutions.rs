//! Substitutions: delete terms, recovery rules and exchange events.

use super::Reader;
use super::definitions::Found;
use super::symbols::Kind;
use super::xml::Element;
use crate::model::draft::{Formula, Substitution};
use crate::model::{Diagnostic, quoted};

impl<'a> Reader<'a> {
    pub(super) fn substitutions(&mut self, found: &Found<'a>) {
        for (index, (element, prefix)) in found.substitutions.iter().enumerate() {
            let substitution = self.substitution(*element, index, prefix);
            self.draft.substitutions.extend(substitution);
        }
    }

    fn substitution(&mut self, element: Element<'a>, index: usize, prefix: &str) -> Option<Substitution> {
        let name = element.attribute("name").map_or_else(|| format!("substitution {}", index + 1), String::from);
        let (entry, mut parts) = (self.entry(element, name.into()), [None; 3]);
        for part in element.content() {
            match ["hypothesis", "source", "target"].iter().position(|tag| *tag == part.tag()) {
                Some(place) if parts[place].replace(part).is_none() => self.check_form(part),
                _ => self.refuse(part, "one each of <hypothesis>, <source> and <target>"),
            }
        }
        let [Some(hypothesis), source, Some(target)] = parts else {
            self.error(element.span(), "a substitution needs a <hypothesis> and a <target>");
            return None;
        };
        let events = source.into_iter().flat_map(Element::children);
        let source: Vec<_> = events.filter_map(|event| self.member(event, prefix)).collect();
        let written = self.only_child(target, "basic event or constant")?;
        let target = match written.tag() {
            "basic-event" => Formula::Name(self.reference(written, Some(Kind::BasicEvent), prefix)?.0),
            _ => Formula::Constant(self.constant(written)?),
        };
        let substitution = Substitution { entry, hypothesis: self.formula_in(hypothesis, prefix), source, target };
        self.refuse_unclear(&substitution);
        Some(substitution)
    }

    fn refuse_unclear(&mut self, Substitution { entry, hypothesis, source, target }: &Substitution) {
        match (source.is_empty(), target) {
            (true, Formula::Constant(true)) => {
                self.report(Diagnostic::warning(entry.span, "this substitution has no effect"))
            }
            (false, Formula::Constant(false)) => {
                let error = Diagnostic::error(
                    entry.span,
                    "a target of false deletes the cut set, so the source has no meaning",
                );
                self.report(error.hint("remove the <source>"));
            }
            _ => {}
        }
        for event in hypothesis.names().chain(source).chain(target.names()) {
            let mut members = self.draft.design.common_causes.iter().flat_map(|group| &group.members);
            let fault = match () {
                _ if self.draft.remarks.copied.contains(&event.name) => {
                    "is changed on a path, where the substitution would miss it"
                }
                _ if !source.is_empty() && members.any(|it| it.name == event.name) => {
                    "is in a common-cause group, so cut sets hold it in several forms"
                }
                _ => continue,
            };
            let error = Diagnostic::error(event.span, format!("{} {fault}", quoted(&event.name)));
            self.report(error.hint("write the effect of this substitution into the gates, and remove it"));
        }
    }
}
