//! The text of links, in networks and Markov chains.

use rustc_hash::FxHashSet;

use super::logic::Locate;
use crate::model::draft::Reference;
use crate::model::{Diagnostic, in_yaml, quoted, unquote};

pub type Link = (Reference, Reference);

/// The directed links of `a -> b <-> c`.
pub fn links(text: &str, locate: Locate) -> Result<Vec<Link>, Diagnostic> {
    // Whether each goes forwards and backwards. Longer signs stand before their prefixes.
    const ARROWS: [(&str, bool, bool); 7] = [
        ("<->", true, true),
        ("-->", true, false),
        ("->", true, false),
        ("<-", false, true),
        ("↔", true, true),
        ("→", true, false),
        ("←", false, true),
    ];
    let arrow = |rest: &str| ARROWS.into_iter().find(|(sign, ..)| rest.starts_with(sign));
    let (mut links, mut at, mut previous) = (Vec::new(), 0, None);
    loop {
        let rest = text[at..].trim_start();
        at = text.len() - rest.len();
        let (name, length) = unquote(rest).unwrap_or_else(|| {
            let end =
                rest.char_indices().find(|(at, _)| arrow(&rest[*at..]).is_some()).map_or(rest.len(), |(at, _)| at);
            (rest[..end].trim_end().into(), rest[..end].trim_end().len())
        });
        let node = Reference { name: name.into(), span: locate(at..at + length) };
        let rest = rest[length..].trim_start();
        let next = arrow(rest);
        if node.name.is_empty() || (next.is_none() && (previous.is_none() || !rest.is_empty())) {
            let error = Diagnostic::error(locate(0..text.len()), format!("{} is not a link", quoted(text)));
            return Err(error.hint("write names with an arrow between them, such as a -> b"));
        }
        if let Some((from, forwards, backwards)) = previous {
            links.extend(
                [(forwards, (&from, &node)), (backwards, (&node, &from))]
                    .into_iter()
                    .filter(|(goes, _)| *goes)
                    .map(|(_, (from, to)): (bool, (&Reference, &Reference))| (from.clone(), to.clone())),
            );
        }
        let Some((sign, forwards, backwards)) = next else { return Ok(links) };
        at = text.len() - rest.len() + sign.len();
        previous = Some((node, forwards, backwards));
    }
}

/// Warns where a network names a member twice as if it were two: along one line, or in a line that is given twice.
pub fn repeats(lines: &[Vec<Link>], is_member: impl Fn(&str) -> bool) -> Vec<Diagnostic> {
    let (mut warnings, mut seen_lines) = (Vec::new(), FxHashSet::default());
    for links in lines {
        let mut nodes: Vec<&Reference> = links.iter().flat_map(|(from, to)| [from, to]).collect();
        nodes.sort_by_key(|node| node.span);
        nodes.dedup();
        let is_repeated = !seen_lines.insert(links.iter().map(|(from, to)| (&from.name, &to.name)).collect::<Vec<_>>());
        let mut seen = FxHashSet::default();
        let again = nodes.iter().enumerate().filter(|(_, node)| is_member(&node.name)).find(|&(position, node)| {
            // A line may end where it has been, or pass its start again, to close a ring.
            let closes_ring = position + 1 == nodes.len() || node.name == nodes[0].name;
            let follows_itself = position > 0 && nodes[position - 1].name == node.name;
            is_repeated || follows_itself || (!seen.insert(&node.name) && !closes_ring)
        });
        warnings.extend(again.map(|(_, Reference { name, span })| {
            let (place, once) = match is_repeated {
                true => ("in a line that is given twice", "give the line once"),
                false => ("twice in this line", "name it once in each line"),
            };
            let copy = format!("{}: {{like: {}}}", in_yaml(&format!("{name}_2")), in_yaml(name));
            Diagnostic::warning(*span, format!("{} stands {place}, but is one unit", quoted(name)))
                .hint(format!("for a second unit, define one, such as {copy} under components, and name that here"))
                .hint(format!("for one unit, {once}"))
        }));
    }
    warnings
}
