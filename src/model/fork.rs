//! The words for a path of an event tree.

use super::{Instruction, Item, Law, Logic, Model, Name};

/// A fork's question and one of its answers, as people are shown them.
#[derive(Clone, Debug, PartialEq)]
pub struct ForkWords {
    pub question: Name,
    pub answer: Name,
}

impl Model {
    /// Logic is true when its subject has failed, so "cooling: yes" would read as the opposite of what it means. Where
    /// a question is about equipment, its answers therefore say what fails and what works.
    pub fn fork_words(&self, question: &Name, state: &Name, instructions: &[Instruction]) -> ForkWords {
        let as_given = ForkWords { question: question.clone(), answer: state.clone() };
        let ("yes" | "no", [Instruction::Require(required)]) = (&**state, instructions) else { return as_given };
        let (mut logic, mut holds) = (required, true);
        while let Logic::Not(negated) = logic {
            (logic, holds) = (negated, !holds);
        }
        let are_equipment = |inputs: &[Logic]| inputs.iter().all(|input| self.is_equipment(input));
        let either = |failed: &str, working: &str| Name::from(if holds { failed } else { working });
        let answer = match logic {
            Logic::Item(_) if self.is_equipment(logic) => either("fails", "works"),
            Logic::Or(inputs) if are_equipment(inputs) => either("any fails", "all work"),
            Logic::And(inputs) if are_equipment(inputs) => either("all fail", "any works"),
            Logic::AtLeast(least, inputs) if are_equipment(inputs) => {
                either(&format!("{least} or more fail"), &format!("fewer than {least} fail"))
            }
            _ => return as_given,
        };
        // The answer has taken up the negation, so "not cooling: works" becomes "cooling: works".
        let is_negated = holds != (&**state == "yes");
        let subject = question.split_once(' ').filter(|(first, _)| is_negated && first.eq_ignore_ascii_case("not"));
        ForkWords { question: subject.map_or(as_given.question, |(_, rest)| rest.into()), answer }
    }

    /// A gate, or a component with a plain probability, may stand for any event, such as a train being present.
    fn is_equipment(&self, logic: &Logic) -> bool {
        let Logic::Item(item) = logic else { return false };
        match *item {
            Item::Gate(index) => self.gates.list[index].written_as_block,
            Item::Component(index) => match self.components[index].law {
                Law::Exponential { .. } | Law::Erlang(_) | Law::Tested(_) | Law::Weibull { .. } => true,
                Law::Unknown | Law::Initiator(_) | Law::Fixed(_) | Law::Expression(_) => false,
            },
            Item::Chain(_) | Item::Net(_) | Item::PartsList(_) | Item::SafetyFunction(_) => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::load_text;
    use crate::model::BranchEnd;

    /// The words on the paths `then` and `else`.
    fn words(fork: &str) -> Vec<String> {
        let designs = load_text(&format!(
            "mission_time: 1 year
components: {{a: 0.1, b: 0.2, pump: {{failure_rate: 1e-4/h}}}}
gates: {{leak: a and b}}
blocks: {{cooling: 'parallel(a, b)'}}
event_trees: {{fire: {{tree: {{{fork}, then: one, else: other}}}}}}"
        ));
        let model = designs.baseline();
        let BranchEnd::Fork { question, paths } = &model.event_trees[0].root.end else { panic!("no fork") };
        let words = paths.iter().map(|(state, path)| model.fork_words(question, state, &path.instructions));
        words.map(|words| format!("{}: {}", words.question, words.answer)).collect()
    }

    #[test]
    fn a_question_about_equipment_says_what_fails() {
        assert_eq!(words("if: cooling"), ["cooling: fails", "cooling: works"]);
        assert_eq!(words("if: not cooling"), ["cooling: works", "cooling: fails"]);
        assert_eq!(words("if: not pump, label: Feed"), ["Feed: works", "Feed: fails"]);
        assert_eq!(words("if: cooling or pump"), ["cooling or pump: any fails", "cooling or pump: all work"]);
        assert_eq!(words("if: cooling and pump"), ["cooling and pump: all fail", "cooling and pump: any works"]);
    }

    #[test]
    fn a_question_about_an_event_keeps_yes_and_no() {
        assert_eq!(words("if: leak"), ["leak: yes", "leak: no"]);
        assert_eq!(words("if: not a"), ["not a: yes", "not a: no"]);
    }
}
