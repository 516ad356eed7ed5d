//! Parameters, components, gates, blocks, common causes, repair and cost.

use rustc_hash::FxHashSet;

use super::layout::Out;
use super::{Named, Writer, entry, names, phrases, short_entry};
use crate::model::component_key::Subject;
use crate::model::draft::{
    CommonCause, Component, Cost, Dependency, Design, Expr, Expression, FactorModel, Formula, Gate, GateKind, KeyValue,
    Operator, Restriction, Weibull,
};
use crate::model::expression::Unit;
use crate::model::{ComponentKey, Diagnostic, Item, Law, TimeUnit, quoted};

type Keys = Vec<(&'static str, Option<Out>)>;

impl Writer<'_> {
    pub(super) fn design(&mut self, design: &Design) -> Result<Keys, Diagnostic> {
        let parameters = self.each(&design.parameters, |writer, parameter| {
            let word = writer.handbook_word(&parameter.value);
            let (name, value) =
                short_entry(&parameter.entry, "value", word.or_else(|| writer.number(&parameter.value)));
            (writer.renamed.get(&*name).cloned().unwrap_or(name), value)
        });
        let split =
            design.common_causes.iter().filter(|group| group.splits_probability).flat_map(|group| &group.members);
        let split: FxHashSet<_> = split.map(|member| &member.name).collect();
        let mut components: Vec<_> =
            design.components.iter().map(|one| self.component(one, split.contains(&one.entry.name))).collect();
        components.append(&mut self.added);
        let of_kind = |blocks: bool| {
            Out::named(
                design.gates.iter().filter(|gate| (gate.kind == GateKind::Block) == blocks).map(|gate| self.gate(gate)),
            )
        };
        let mut logic = [("gates", of_kind(false)), ("blocks", of_kind(true))];
        if design.gates.first().is_some_and(|gate| gate.kind == GateKind::Block) {
            logic.reverse();
        }
        let groups =
            design.common_causes.iter().map(|group| self.common_cause(group)).collect::<Result<Vec<_>, _>>()?;
        let repair = design
            .repair
            .as_ref()
            .map(|repair| Out::record([("crews", self.number(&repair.crews)), ("cost", self.optional(&repair.cost))]));
        let mut keys = vec![("parameters", parameters), ("components", Out::named(components))];
        keys.extend(logic);
        keys.extend([
            ("common_cause", Out::named(groups)),
            ("dependencies", self.each(&design.dependencies, Self::dependency)),
            ("restrictions", self.each(&design.restrictions, Self::restriction)),
            ("repair", repair),
        ]);
        Ok(keys)
    }

    /// A group from Open-PSA splits its members' probability, and would split their rate if they were given one.
    fn component(&mut self, component: &Component, keep_probability: bool) -> Named {
        let mut keys = vec![(ComponentKey::Like.name(), component.like.as_ref().map(|like| Out::text(&like.name)))];
        let mut written: Vec<_> = component.keys().collect();
        written.sort_by_key(|&(key, _)| {
            let rank = match key.declaration().subject {
                Subject::Failure(_) => 0,
                Subject::Repair => 1,
                Subject::Spurious => 2,
                Subject::Own => 3,
            };
            (rank, key)
        });
        for (key, value) in written {
            match value {
                KeyValue::Number(value) if key == ComponentKey::Probability => {
                    keys.extend(self.law(component, value, keep_probability));
                }
                KeyValue::Number(value) => keys.push((key.name(), self.number(value))),
                KeyValue::Weibull(modes) => {
                    let mut modes: Vec<_> = modes.iter().map(|mode| self.weibull(mode)).collect();
                    keys.push((key.name(), if modes.len() == 1 { modes.pop() } else { Out::list(modes) }));
                }
                KeyValue::Uses(amounts) => {
                    let amounts = amounts.iter().map(|(resource, amount)| (&*resource.name, self.number(amount)));
                    keys.push((key.name(), Some(Out::record(amounts))));
                }
                KeyValue::Standby(standby) => {
                    let until = Some(Out::Text(self.speller().gate(&standby.until)));
                    let record = Out::record([("until", until), ("dormancy", self.optional(&standby.dormancy))]);
                    keys.push((key.name(), Some(record)));
                }
            }
        }
        keys.push((ComponentKey::Template.name(), component.template.map(Out::text)));
        let (name, record) = entry(&component.entry, keys);
        (name, record.or_short("probability"))
    }

    fn weibull(&mut self, mode: &Weibull) -> Out {
        if let Some(data) = mode.fitted_to() {
            return Out::text(data);
        }
        Out::record([
            ("shape", self.number(&mode.shape)),
            ("scale", self.number(&mode.scale)),
            ("location", self.optional(&mode.location)),
        ])
    }

    /// A probability that is one of Open-PSA's laws of the mission time becomes the keys of that law.
    fn law(&mut self, component: &Component, value: &Expression, keep_probability: bool) -> Keys {
        let law = match self.model.names.get(&component.entry.name) {
            Some(Item::Component(position)) if self.model.components[*position].entry.span == component.entry.span => {
                &self.model.components[*position].law
            }
            _ => &Law::Unknown,
        };
        let mut tree = &value.tree;
        while let Expr::Name(reference) = tree
            && !matches!(law, Law::Fixed(_) | Law::Unknown)
            && let Some(definition) = self.parameters.get(&*reference.name)
        {
            tree = definition;
        }
        let in_hours = self.model.time_unit == TimeUnit::HOUR;
        let part = |tree: &Expr, time_power: i32| {
            let hour = Unit::named("h").map(|hour| Expr::Measure(Box::new(Expr::Number(1.0)), hour));
            let operator = if time_power > 0 { Operator::Multiply } else { Operator::Divide };
            let looks_like_fit = time_power < 0 && matches!(tree, Expr::Number(rate) if *rate > 1.0);
            let tree = hour
                .filter(|_| (!in_hours && time_power != 0) || looks_like_fit)
                .map_or(tree.clone(), |hour| Expr::Apply(operator, vec![tree.clone(), hour]));
            Expression { tree, ..value.clone() }
        };
        const RATE: (&str, i32) = ("failure_rate", -1);
        const REPAIR: (&str, i32) = ("repair_rate", -1);
        const TESTS: [(&str, i32); 2] = [("test_interval", 1), ("first_test", 1)];
        let (keys, arguments): (&[_], _) = match (law, tree) {
            (Law::Fixed(_) | Law::Unknown, _) => return vec![("probability", self.number(value))],
            _ if keep_probability => (&[], &[][..]),
            (Law::Exponential { .. }, Expr::Apply(Operator::Exponential, arguments)) => (&[RATE], arguments),
            (Law::Exponential { .. }, Expr::Apply(Operator::Glm, arguments)) => (&[RATE, REPAIR], &arguments[1..]),
            (Law::Tested(_), Expr::Apply(_, arguments)) if arguments.len() == 4 => {
                (&[RATE, TESTS[0], TESTS[1]], arguments)
            }
            (Law::Tested(_), Expr::Apply(_, arguments)) => (&[RATE, REPAIR, TESTS[0], TESTS[1]], arguments),
            (Law::Weibull { .. }, Expr::Apply(_, arguments)) => {
                let mode = Weibull {
                    scale: part(&arguments[0], 1),
                    shape: part(&arguments[1], 0),
                    location: Some(part(&arguments[2], 1)),
                };
                return vec![("weibull", Some(self.weibull(&mode)))];
            }
            _ => (&[], &[]),
        };
        if keys.is_empty() {
            let message = format!(
                "{} is written with its probability at the mission time, and no longer changes with time",
                quoted(&component.entry.name)
            );
            self.warnings.push(Diagnostic::warning(component.entry.span, message));
            return vec![("probability", self.number(value))];
        }
        keys.iter()
            .zip(arguments)
            .map(|((key, time_power), tree)| (*key, self.number(&part(tree, *time_power))))
            .collect()
    }

    fn gate(&self, gate: &Gate) -> Named {
        let logic = match (&gate.formula, gate.kind) {
            (Formula::Network(network), _) => {
                let lines = Out::list(phrases::network_lines(network).into_iter().map(Out::Text));
                return entry(&gate.entry, [("network", lines), ("junctions", names(&network.junctions))]);
            }
            (formula, GateKind::Block) => self.speller().block(formula),
            (formula, _) => self.speller().gate(formula),
        };
        short_entry(&gate.entry, "logic", Some(Out::Text(logic)))
    }

    fn common_cause(&mut self, group: &CommonCause) -> Result<Named, Diagnostic> {
        let factors = match (group.model, &group.factors[..]) {
            (FactorModel::Beta, [all]) | (FactorModel::Phi, [_, all]) => ("beta", self.number(all)),
            (FactorModel::MultipleGreekLetter, factors) => ("mgl", self.numbers(factors)),
            (FactorModel::Alpha, factors) => ("alpha", self.numbers(factors)),
            _ => {
                return Err(Diagnostic::error(
                    group.entry.span,
                    "YAML has no phi factors, and no other model gives the same figures",
                ));
            }
        };
        let copies = group.copies.iter().map(|copies| Out::Text(self.speller().copies(copies)));
        let members = Out::list(group.members.iter().map(|member| Out::text(&member.name)).chain(copies));
        Ok(entry(&group.entry, [("members", members), factors]))
    }

    fn dependency(&mut self, dependency: &Dependency) -> Named {
        let trigger = Some(Out::Text(self.speller().gate(&dependency.trigger)));
        let (fails, probability) = (self.members(&dependency.dependents), self.optional(&dependency.probability));
        entry(&dependency.entry, [("trigger", trigger), ("fails", fails), ("probability", probability)])
    }

    fn restriction(&mut self, restriction: &Restriction) -> Named {
        entry(&restriction.entry, [(restriction.kind.key(), self.members(&restriction.members))])
    }

    fn members(&self, members: &[Formula]) -> Option<Out> {
        Out::list(members.iter().map(|member| Out::Text(self.speller().gate(member))))
    }

    pub(super) fn cost(&mut self, cost: &Cost) -> Out {
        let losses = Out::list(cost.losses.iter().map(|loss| {
            let when = Some(Out::Text(self.speller().gate(&loss.when)));
            entry(&loss.entry, [("when", when), ("loss", self.number(&loss.loss))]).1
        }));
        Out::record([
            ("currency", cost.currency.as_ref().map(Out::text)),
            ("per", Some(Out::text(cost.per.unwrap_or(TimeUnit::DAY).name))),
            ("baseline", cost.baseline.as_ref().map(Out::text)),
            ("life", self.optional(&cost.life)),
            ("discount_rate", self.optional(&cost.discount_rate)),
            ("losses", losses),
        ])
    }
}
