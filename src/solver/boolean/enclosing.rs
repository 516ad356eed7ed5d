//! The smallest parts of a formula that hold whole classes of its variables, and share nothing with the rest.

use rustc_hash::FxHashMap;

use super::graph::{Formula, Graph, Op, Var};

/// A part of a formula, for which one of its variables now stands.
pub struct Enclosure {
    pub var: Var,
    pub formula: Formula,
    /// Whether the whole gets likelier as the part does. Under `xor` it does neither, and the part holds that gate.
    pub rises: bool,
}

impl Graph {
    /// The formula with a variable in place of each such part, and those parts. Variables of one `class` depend on
    /// each other, and a part is made wherever a variable `is_wanted`.
    pub fn enclose(
        &mut self,
        formula: Formula,
        class: &impl Fn(Var) -> Var,
        is_wanted: &impl Fn(Var) -> bool,
    ) -> (Formula, Vec<Enclosure>) {
        let mut parts = Vec::new();
        (self.enclosed(formula, true, class, is_wanted, &mut parts), parts)
    }

    fn enclosed(
        &mut self,
        formula: Formula,
        rises: bool,
        class: &impl Fn(Var) -> Var,
        is_wanted: &impl Fn(Var) -> bool,
        parts: &mut Vec<Enclosure>,
    ) -> Formula {
        if !self.support(formula).into_iter().any(is_wanted) {
            return formula;
        }
        let (gate, inner_rises) = (self.gate(formula.index()).clone(), rises != formula.is_negated());
        let groups = self.independent_inputs(&gate.inputs, class);
        let is_joined = |group: &Vec<usize>| {
            group.len() > 1 && group.iter().any(|&at| self.support(gate.inputs[at]).into_iter().any(is_wanted))
        };
        let can_be_entered = match gate.op {
            Op::And => groups.len() > 1,
            Op::AtLeast(_) | Op::Table(_) => !groups.iter().any(is_joined),
            Op::True | Op::Var(_) | Op::Xor => false,
        };
        if !can_be_entered {
            let is_upright = self.is_monotone(formula) || !self.is_monotone(!formula);
            let var = self.support(formula).into_iter().find(|&var| is_wanted(var)).expect("the formula holds one");
            parts.push(Enclosure { var, formula: formula.negated_if(!is_upright), rises: rises == is_upright });
            return self.var(var).negated_if(!is_upright);
        }
        let inputs: Vec<Formula> = match gate.op {
            Op::And => groups.iter().map(|group| self.and(group.iter().map(|&at| gate.inputs[at]))).collect(),
            _ => gate.inputs.to_vec(),
        };
        let inputs: Vec<Formula> =
            inputs.into_iter().map(|it| self.enclosed(it, inner_rises, class, is_wanted, parts)).collect();
        self.apply(&gate.op, inputs).negated_if(formula.is_negated())
    }

    /// The positions of the inputs, in groups that share no class.
    fn independent_inputs(&self, inputs: &[Formula], class: &impl Fn(Var) -> Var) -> Vec<Vec<usize>> {
        let (mut groups, mut group_of) = (Vec::<(Vec<usize>, Vec<Var>)>::new(), FxHashMap::<Var, usize>::default());
        for (position, &input) in inputs.iter().enumerate() {
            let mut own = (vec![position], self.support(input).into_iter().map(class).collect::<Vec<_>>());
            for other in own.1.iter().filter_map(|class| group_of.get(class).copied()).collect::<Vec<_>>() {
                own.0.append(&mut groups[other].0);
                own.1.append(&mut groups[other].1);
            }
            group_of.extend(own.1.iter().map(|&class| (class, groups.len())));
            groups.push(own);
        }
        groups.into_iter().map(|(positions, _)| positions).filter(|positions| !positions.is_empty()).collect()
    }
}
