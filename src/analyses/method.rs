//! The method that gave a figure, in words.

use crate::document::{Block, NumberFormat};
use crate::system::plant::Method;

/// For the JSON report.
pub fn key(method: Method) -> &'static str {
    match method {
        Method::DecisionDiagram => "decision_diagram",
        Method::WholeChain => "whole_chain",
        Method::Stages => "stages",
        Method::Families(_) => "families",
        Method::Likeliest(_) => "likeliest_states",
        Method::Modules => "dynamic_modules",
        Method::OpenOrder => "open_order",
    }
}

/// To follow "from".
pub fn source(method: Method) -> String {
    let count = |states: usize| NumberFormat::default().count(&states.into());
    match method {
        Method::DecisionDiagram => "the decision diagram".into(),
        Method::WholeChain => "the whole chain".into(),
        Method::Stages => "the lives of independent stages".into(),
        Method::Families(states) => format!("{} states that count like units together", count(states)),
        Method::Modules => "a chain for each dynamic module".into(),
        Method::OpenOrder => "the best and the worst order of simultaneous failures".into(),
        Method::Likeliest(states) => format!("the {} likeliest states", count(states)),
    }
}

/// Whether the figure is of a chain that was too large to build as it stands, or that has no single figure.
pub fn is_reduced(method: Method) -> bool {
    matches!(method, Method::Families(_) | Method::Likeliest(_) | Method::OpenOrder)
}

/// What a reader must know of figures that are exact or bounded; None if that is nothing.
pub fn note(method: Method, is_exact: bool) -> Option<Block> {
    match is_exact {
        true => is_reduced(method).then(|| Block::note(format!("Exact, from {}.", source(method)))),
        false => Some(Block::warning(format!("Not exact: guaranteed bounds, from {}.", source(method)))),
    }
}
