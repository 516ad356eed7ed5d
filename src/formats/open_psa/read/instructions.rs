//! The instructions on a path of an event tree, or in a phase.

use rustc_hash::FxHashMap;

use super::expression::{Surroundings, describe};
use super::flavours::{CONDITION, Flavour, Setting, Value};
use super::paths::Walk;
use super::symbols::Kind;
use super::xml::Element;
use crate::model::draft::{Expr, Expression, Formula, Instruction, Operator, Parameter, Reference};
use crate::model::{Diagnostic, Entry, Name, Span, quoted};

/// The instructions of a branch so far.
#[derive(Default)]
pub struct Steps<'a> {
    pub instructions: Vec<Instruction>,
    pub link: Option<Element<'a>>,
}

impl<'a> Walk<'a, '_> {
    pub fn instructions_of(
        &mut self,
        definition: Element<'a>,
        user: Element<'a>,
        steps: &mut Steps<'a>,
        depth: usize,
    ) -> Option<()> {
        self.within(definition, user, |walk| {
            for instruction in definition.content() {
                walk.instruction(instruction, steps, depth);
            }
            Some(())
        })
    }

    pub fn instruction(&mut self, element: Element<'a>, steps: &mut Steps<'a>, depth: usize) -> Option<()> {
        self.reader.descend(element, depth)?;
        if steps.link.is_some() {
            self.reader.error(element.span(), "nothing may follow the link to another event tree");
        }
        let place = Surroundings { prefix: "", history: Some(&self.history) };
        match element.tag() {
            "collect-formula" => {
                let formula = self.reader.formula_in(element, "");
                steps.instructions.push(self.collect(&formula, element.span()));
            }
            "collect-expression" => {
                let factor = self.reader.expression_in(element, place);
                steps.instructions.push(Instruction::Multiply(self.as_set(factor)));
            }
            "set-house-event" => {
                let event = self.subject(element, Kind::HouseEvent)?;
                let value = self.reader.only_child(element, "constant")?;
                steps.instructions.push(Instruction::SetHouseEvent { event, value: self.reader.constant(value)? });
            }
            "set-gate" => self.set(element, Kind::Gate)?,
            "set-basic-event" => self.set(element, Kind::BasicEvent)?,
            "set-parameter" => self.set(element, Kind::Parameter)?,
            "block" => {
                for instruction in element.children() {
                    self.instruction(instruction, steps, depth + 1);
                }
            }
            "if" => self.conditional(element, steps, depth + 1)?,
            "rule" => {
                let (_, rule) = self.reader.look_up(element, "name", "rule", &self.library.rules)?;
                self.instructions_of(rule, element, steps, depth + 1);
            }
            "event-tree" => {
                self.reader.look_up(element, "name", "event tree", &self.library.elements)?;
                steps.link = Some(element);
            }
            _ => {
                self.reader
                    .refuse(element, "an instruction, such as <collect-formula>; a fork or a sequence comes last");
                return None;
            }
        }
        self.reader.check_form(element);
        Some(())
    }

    /// A sequence is one formula, so each of its events can have only one probability.
    pub fn collect(&mut self, formula: &Formula, span: Span) -> Instruction {
        if !self.library.has_settings {
            return Instruction::Require(formula.clone());
        }
        let mut flavour = Flavour::new(self.reader.draft, &mut self.reader.copies, &self.settings, None);
        let (formula, Flavour { met, cycle, .. }) = (flavour.formula(formula), flavour);
        let endings: FxHashMap<_, _> = self.collected.iter().map(|(name, ending)| (name, ending)).collect();
        if let Some((name, _)) = met.iter().find(|(name, ending)| endings.get(name).is_some_and(|it| *it != ending)) {
            let message = format!(
                "{} was collected before its probability was changed, and is collected again here",
                quoted(name)
            );
            let hint = "change it before the path first collects it, or define a second basic event";
            self.reader.report(Diagnostic::error(span, message).hint(hint));
        }
        self.collected.extend(met);
        self.refuse_cycle(cycle, span);
        Instruction::Require(formula)
    }

    /// With the parameters as the path has set them.
    fn as_set(&mut self, expression: Expression) -> Expression {
        if self.settings.is_empty() {
            return expression;
        }
        let mut flavour = Flavour::new(self.reader.draft, &mut self.reader.copies, &self.settings, None);
        let (expression, cycle) = (flavour.expression(&expression), flavour.cycle);
        self.refuse_cycle(cycle, expression.span);
        expression
    }

    fn refuse_cycle(&mut self, cycle: Option<Name>, span: Span) {
        if let Some(name) = cycle.filter(|_| !self.settings.is_empty()) {
            self.reader.error(span, format!("with what is set on this path, {} depends on itself", quoted(&name)));
        }
    }

    /// What an instruction sets.
    fn subject(&mut self, element: Element<'a>, kind: Kind) -> Option<Reference> {
        if let Some(direction) = element.attribute("direction").filter(|direction| *direction != "forward") {
            let message = format!("the direction \"{direction}\" is not supported, only \"forward\"");
            let hint = "remove the direction, and move the instruction before all that it is to change";
            self.reader.report(Diagnostic::error(element.attribute_span("direction"), message).hint(hint));
        }
        let (name, span) = (self.reader.required(element, "name")?, element.attribute_span("name"));
        let found = match kind {
            Kind::HouseEvent => return Some(self.reader.reference(element, Some(kind), "")?.0),
            _ => self.reader.symbols.find(&[kind], name, ""),
        };
        if found.is_none() {
            self.reader.error(span, format!("no {} {}", kind.noun(), quoted(name)));
        }
        Some(Reference { name: found?.name, span })
    }

    fn set(&mut self, element: Element<'a>, kind: Kind) -> Option<()> {
        let of = self.subject(element, kind)?;
        let mut groups = self.reader.draft.design.common_causes.iter().filter(|_| kind == Kind::BasicEvent);
        if groups.any(|group| group.members.iter().any(|member| member.name == of.name)) {
            let message =
                format!("{} is in a common-cause group, whose members have one probability", quoted(&of.name));
            let hint = "give the group a parameter as its distribution, and set that";
            self.reader.report(Diagnostic::error(of.span, message).hint(hint));
            return None;
        }
        let value = match kind {
            Kind::Gate => Value::Logic(self.reader.formula_in(element, "")),
            _ => Value::Number(
                self.reader.expression_in(element, Surroundings { prefix: "", history: Some(&self.history) }),
            ),
        };
        self.reader.copies.first_setting.get_or_insert(element.span());
        self.settings.push(Setting { kind, of, value });
        Some(())
    }

    fn conditional(&mut self, element: Element<'a>, steps: &mut Steps<'a>, depth: usize) -> Option<()> {
        let parts: Vec<Element> = element.children().collect();
        if !(2..=3).contains(&parts.len()) {
            self.reader.error(element.span(), "<if> holds a condition and one or two instructions");
            return None;
        }
        let condition = self.reader.expression(parts[0], Surroundings { prefix: "", history: Some(&self.history) });
        let (condition, before) = (self.as_set(condition), (self.settings.len(), self.collected.len()));
        // Each side is read from where the path stands, the one not taken too, for its errors.
        let mut sides = [1, 2].map(|part| {
            let mut side = Steps::default();
            parts.get(part).and_then(|instruction| self.instruction(*instruction, &mut side, depth));
            (side, self.settings.split_off(before.0), self.collected.split_off(before.1))
        });
        if let Some(holds) = decide(&condition.tree) {
            let (side, settings, collected) = std::mem::take(&mut sides[usize::from(!holds)]);
            steps.instructions.extend(side.instructions);
            steps.link = steps.link.or(side.link);
            self.settings.extend(settings);
            self.collected.extend(collected);
            return Some(());
        }
        for (holds, (side, settings, collected)) in [true, false].into_iter().zip(&mut sides) {
            if let Some(link) = side.link {
                let error = Diagnostic::error(link.span(), "a link cannot depend on a parameter");
                self.reader.report(error.hint("link in any case, and put the <if> inside the other tree"));
            }
            settings.drain(..).for_each(|setting| self.set_if(&condition, holds, setting));
            self.collected.append(collected);
        }
        let [then, otherwise] = sides.map(|(side, ..)| side.instructions);
        let is_empty = then.is_empty() && otherwise.is_empty();
        steps.instructions.extend((!is_empty).then_some(Instruction::If { condition, then, otherwise }));
        Some(())
    }

    /// A parameter that holds the condition as it is now, out of the reach of later settings.
    fn frozen(&mut self, condition: &Expression) -> Expr {
        let parameters = &mut self.reader.draft.design.parameters;
        let known = parameters.iter().find(|it| it.value == *condition && it.entry.name.starts_with(CONDITION));
        let name: Name =
            known.map_or_else(|| format!("{CONDITION}{}", parameters.len()).into(), |it| it.entry.name.clone());
        if known.is_none() {
            let entry = Entry { name: name.clone(), span: condition.span, ..Entry::default() };
            parameters.push(Parameter { entry, value: condition.clone() });
        }
        Expr::Name(Reference { name, span: condition.span })
    }

    /// A parameter that is set under a condition keeps its value where that goes the other way.
    fn set_if(&mut self, condition: &Expression, holds: bool, mut setting: Setting) {
        let (Kind::Parameter, Value::Number(value)) = (setting.kind, &mut setting.value) else {
            let message = format!("whether a {} is set cannot depend on a parameter", setting.kind.noun());
            let hint =
                "set it in any case: a probability may hold an <ite>, and a formula a house event that the <if> sets";
            return self.reader.report(Diagnostic::error(setting.of.span, message).hint(hint));
        };
        let mut choices = [std::mem::replace(&mut value.tree, Expr::Invalid), Expr::Name(setting.of.clone())];
        choices.rotate_left(usize::from(!holds));
        value.tree = Expr::Apply(Operator::Switch, [self.frozen(condition)].into_iter().chain(choices).collect());
        value.text = describe(&value.tree).into();
        self.settings.push(setting);
    }
}

/// A condition that the path alone decides.
fn decide(condition: &Expr) -> Option<bool> {
    let all = |inputs: &[Expr]| inputs.iter().map(decide).collect::<Option<Vec<bool>>>();
    match condition {
        Expr::Invalid => Some(false),
        Expr::Number(number) => Some(*number != 0.0),
        Expr::Apply(Operator::Not, inputs) if inputs.len() == 1 => decide(&inputs[0]).map(|holds| !holds),
        Expr::Apply(Operator::And, inputs) => Some(!all(inputs)?.contains(&false)),
        Expr::Apply(Operator::Or, inputs) => Some(all(inputs)?.contains(&true)),
        _ => None,
    }
}
