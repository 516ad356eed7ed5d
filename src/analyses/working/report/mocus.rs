//! The top-down derivation of minimal sets, gate by gate.

use super::algebra::{self, Written};
use crate::analyses::diagram::{Kind, trees};
use crate::analyses::sets::SetKind;
use crate::analyses::working::{Dropped, Literal, Mocus};
use crate::document::{Block, Tone};

pub fn braced(members: impl Iterator<Item = impl AsRef<str>>) -> String {
    format!("{{{}}}", members.map(|member| member.as_ref().to_owned()).collect::<Vec<_>>().join(", "))
}

pub fn blocks(mocus: &Mocus) -> Vec<Block> {
    let (nodes, cut) = (&mocus.structure.nodes, mocus.kind == SetKind::Cut);
    let literal =
        |literal: &Literal| format!("{}{}", if literal.failed == cut { "" } else { "not " }, nodes[literal.node].name);
    let row = |row: &[Literal]| braced(row.iter().map(literal));
    let set = |set: &[usize]| braced(set.iter().map(|&node| &nodes[node].name));
    let listed = |sets: Vec<String>| if sets.is_empty() { "  none".into() } else { format!("  {}", sets.join("  ")) };
    let (noun, introduction) = match mocus.kind {
        SetKind::Cut => {
            ("cut", "Each set is enough to fail the top. Start from the top, and replace one gate at a time.")
        }
        SetKind::Path => {
            ("path", "Each set is enough for the top to work. Use the success tree: AND and OR change places.")
        }
    };
    let mut blocks = vec![Block::note(introduction)];
    for (step, number) in mocus.steps.iter().zip(1..) {
        let gate = &nodes[step.gate.node];
        let inputs: Vec<&str> = gate.inputs.iter().map(|&input| &*nodes[input].name).collect();
        let rule = match &step.ways[..] {
            [] => "its sets go".into(),
            [only] if only.is_empty() => "it drops out".into(),
            [_] if gate.kind == Kind::Not => "its input stands in the other state".into(),
            [_] => "all go in the same set".into(),
            ways if ways[0].len() == 1 => "a set for each".into(),
            ways => format!("a set for each of the {} ways", ways.len()),
        };
        let logic = match gate.kind {
            Kind::And | Kind::Or if step.gate.failed == cut => {
                let kind = if (gate.kind == Kind::And) == cut { Kind::And } else { Kind::Or };
                format!("= {}", algebra::gate(&kind, &inputs.into_iter().map(Written::atom).collect::<Vec<_>>()).text)
            }
            _ => format!("is {} {}", trees::symbol(gate, step.gate.failed), inputs.join(", ")),
        };
        blocks.push(Block::text(format!(
            "{number}. {} {}: {rule}\n{}",
            literal(&step.gate),
            logic.trim_end(),
            listed(step.rows.iter().map(|literals| row(literals)).collect())
        )));
    }
    if !mocus.dropped.is_empty() {
        let dropped = mocus.dropped.iter().map(|(literals, why)| match why {
            Dropped::Impossible(node) => {
                format!("  {} needs {} both failed and working", row(literals), nodes[*node].name)
            }
            Dropped::Duplicate => format!("  {} is there already", row(literals)),
            Dropped::NotMinimal(smaller) => format!("  {} is not minimal: it holds {}", row(literals), set(smaller)),
        });
        blocks.extend([Block::Heading("Dropped".into()), Block::text(dropped.collect::<Vec<_>>().join("\n"))]);
    }
    if mocus.steps.last().is_some_and(|last| last.rows.iter().flatten().any(|literal| literal.failed != cut)) {
        let rest = if cut { "working" } else { "failed" };
        blocks.push(Block::note(format!(
            "Events under not are left out, since a {noun} set takes all else to be {rest}."
        )));
    }
    blocks.push(Block::Heading(format!("Minimal {noun} sets: {}", mocus.minimal.len())));
    blocks.push(Block::Text(Tone::Highlight, listed(mocus.minimal.iter().map(|minimal| set(minimal)).collect())));
    blocks
}
