//! A Markov chain that starts down only because of the order of its states.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::draft::Chain;
use crate::model::{Diagnostic, Name, in_yaml, quoted};

pub(in crate::model::check) fn starts_down(chain: &Chain) -> Option<Diagnostic> {
    let first = &chain.states.first().filter(|first| first.down && chain.initial.is_empty())?.entry;
    let (name, state) = (quoted(&chain.entry.name), quoted(&first.name));
    let message = format!("{name} has no initial, so it starts in its first state, {state}, which is down");
    let mut warning = Diagnostic::warning(first.span, message);
    let working = soundest_state(chain).map(|state| format!("to start it working, add initial: {}", in_yaml(state)));
    warning.hints.extend(working);
    Some(warning.hint(format!("to start it down, add initial: {}", in_yaml(&first.name))))
}

/// The up state from which it takes the most transitions to go down.
fn soundest_state(chain: &Chain) -> Option<&Name> {
    let mut sources: FxHashMap<&Name, Vec<&Name>> = FxHashMap::default();
    for transition in &chain.transitions {
        sources.entry(&transition.to.name).or_default().push(&transition.from.name);
    }
    let states =
        |down: bool| chain.states.iter().filter(move |state| state.down == down).map(|state| &state.entry.name);
    let mut unseen: FxHashSet<_> = states(false).collect();
    let (mut waiting, mut farthest): (VecDeque<_>, _) = (states(true).collect(), states(false).next());
    while let Some(state) = waiting.pop_front() {
        for &source in sources.get(state).into_iter().flatten().filter(|source| unseen.remove(**source)) {
            farthest = Some(source);
            waiting.push_back(source);
        }
    }
    farthest
}
