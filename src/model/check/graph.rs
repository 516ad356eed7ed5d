//! The order of things that name each other, found without recursion.

use crate::model::{Entry, Findings, quoted};

/// Every node after those it needs. A need that closes a loop is reported with the loop's path, and left unmet.
pub(super) fn dependencies_first<'e>(
    needs: &[Vec<usize>],
    entry: impl Fn(usize) -> &'e Entry,
    findings: &mut Findings,
) -> Vec<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        New,
        /// The node is on the current path, at this position.
        Open(usize),
        Done,
    }
    let mut visits = vec![Visit::New; needs.len()];
    let mut reported = vec![false; needs.len()];
    let mut order = Vec::with_capacity(needs.len());
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in 0..needs.len() {
        if visits[root] == Visit::New {
            visits[root] = Visit::Open(0);
            path.push((root, 0));
        }
        while let Some((node, next)) = path.last_mut() {
            let Some(&needed) = needs[*node].get(*next) else {
                visits[*node] = Visit::Done;
                order.push(*node);
                path.pop();
                continue;
            };
            *next += 1;
            match visits[needed] {
                Visit::New => {
                    visits[needed] = Visit::Open(path.len());
                    path.push((needed, 0));
                }
                Visit::Open(start) if !std::mem::replace(&mut reported[needed], true) => {
                    const SHOWN: usize = 12;
                    let (cycle, first) = (&path[start..], entry(needed));
                    let mut steps: Vec<_> =
                        cycle.iter().take(SHOWN).map(|(node, _)| entry(*node).name.to_string()).collect();
                    steps.extend((cycle.len() > SHOWN).then(|| format!("({} more)", cycle.len() - SHOWN)));
                    let hint = format!("the cycle is {} -> {}", steps.join(" -> "), first.name);
                    findings.error_with(first.span, format!("{} depends on itself", quoted(&first.name)), hint);
                }
                Visit::Open(_) | Visit::Done => {}
            }
        }
    }
    order
}
