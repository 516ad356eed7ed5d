//! A top's diagrams, as the engine asks for them.

use super::{Lit, Structure, block_diagram, fault_tree, meaning, success_tree};
use crate::analyses::{Analysis, Context, Gap, Plan, Presentation, Priority, Question, Standing, Step};
use crate::document::json::{Json, json};
use crate::document::{Block, Section};
use crate::model::Name;
use crate::solver::Interval;
use crate::system::{Error, Remedy};

/// How many levels of named blocks a report opens.
const REPORT_DEPTH: usize = 3;

pub const ANALYSIS: Analysis = Analysis::unnamed(Plan::SolvedTop(|planning, top| {
    let wanted = planning.request.is_open() && planning.request.illustrated;
    wanted.then(|| Step::ask(DiagramQuestion { top: top.name.clone() }, Priority::Illustration)).into_iter().collect()
}))
.with_frequencies();

#[derive(Clone, Debug)]
pub struct DiagramQuestion {
    pub top: Name,
}

impl Question for DiagramQuestion {
    type Answer = Structure;

    fn subject(&self) -> String {
        format!("the diagram of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<Structure, Error> {
        let (system, top) = context.top_of_any_kind(&self.top)?;
        super::structure(&system, &top, context.budget)
    }

    fn standing(&self, answer: &Structure) -> Standing {
        match answer.nodes.iter().filter_map(|node| node.frequency).all(Interval::is_exact) {
            true => Standing::of(answer.nodes.iter().filter_map(|node| node.probability)),
            false => Standing::Bounded,
        }
    }

    fn gaps(&self, answer: &Structure) -> Vec<Gap> {
        answer.lack.iter().map(|lack| Gap::new(format!("some probabilities in {}", self.subject()), lack)).collect()
    }

    fn narrowed(&self, mut answer: Structure, earlier: &Structure) -> Structure {
        for (node, earlier) in answer.nodes.iter_mut().zip(&earlier.nodes) {
            let both = node.probability.zip(earlier.probability).map(|(now, earlier)| now.narrowed_by(earlier));
            node.probability = both.or(node.probability).or(earlier.probability);
        }
        answer
    }

    fn sections(&self, structure: &Structure, presentation: &Presentation) -> Vec<Section> {
        let Presentation { limit, format, .. } = *presentation;
        let (lit, mut blocks) = (Lit::default(), Vec::new());
        let success = structure.has_success().then(|| ("Success tree", success_tree(structure, &lit), false));
        for (title, mut tree, of_failure) in
            [("Fault tree", fault_tree(structure, &lit), true)].into_iter().chain(success)
        {
            let lines = tree.nodes.len();
            tree.nodes.truncate(limit);
            blocks.extend([Block::Heading(title.into()), meaning(structure, of_failure), Block::Tree(tree)]);
            blocks.extend((lines > limit).then(|| {
                Block::note(
                    presentation.advised(format!("The first {limit} of {lines} lines"), Some(Remedy::ListMoreRows))
                        + ".",
                )
            }));
        }
        if structure.has_success() {
            let drawing = block_diagram(structure, &lit, None, REPORT_DEPTH, format);
            blocks.extend([Block::Heading("Block diagram".into()), meaning(structure, false), Block::Drawing(drawing)]);
        }
        blocks.extend(structure.lack.as_ref().map(|lack| presentation.refusal("Some probabilities are missing", lack)));
        vec![Section::new("Diagram", blocks)]
    }

    /// JSON has no place for a drawing.
    fn fields(&self, _: &Structure, _: &Presentation) -> Json {
        json!({})
    }
}
