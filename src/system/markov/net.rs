//! The firing rule of a Petri net. A marking holds the tokens of each place.

use crate::model::{NetTransition, PetriNet, plain_number};
use crate::system::Error;

pub type Marking = Box<[u32]>;

/// A transition that can fire.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Enabled {
    /// Its index in the net.
    pub transition: usize,
    /// Its rate per hour, or its weight if it is immediate; above zero.
    pub intensity: f64,
}

pub fn initial_marking(net: &PetriNet) -> Vec<u32> {
    net.places.iter().map(|place| place.tokens).collect()
}

/// The transitions that can fire next: the immediate ones if there are any, else the timed ones.
pub fn enabled(net: &PetriNet, marking: &[u32]) -> Result<Vec<Enabled>, Error> {
    let has_tokens = |transition: &NetTransition| {
        transition.from.iter().all(|&(place, tokens)| marking[place] >= tokens)
            && transition.unless.iter().all(|&place| marking[place] == 0)
    };
    let mut found = Vec::new();
    for immediate in [true, false] {
        let kind = net.transitions.iter().enumerate().filter(|(_, transition)| transition.immediate == immediate);
        for (index, transition) in kind.filter(|(_, transition)| has_tokens(transition)) {
            let intensity = transition.intensity.at(marking);
            if !(0.0..f64::INFINITY).contains(&intensity) {
                let (name, quantity) = (&transition.entry.name, if immediate { "weight" } else { "rate" });
                let (value, marking) = (plain_number(intensity), describe(net, marking));
                let fault = format!("the {quantity} of \"{name}\" is {value} at {marking}");
                return Err(bad_net(net, &format!("{fault}; it must be finite and not negative")));
            }
            found.extend((intensity > 0.0).then_some(Enabled { transition: index, intensity }));
        }
        if !found.is_empty() {
            break;
        }
    }
    Ok(found)
}

/// The marking after a transition that is enabled has fired.
pub fn fire(net: &PetriNet, marking: &[u32], transition: usize) -> Result<Vec<u32>, Error> {
    let (mut next, transition) = (marking.to_vec(), &net.transitions[transition]);
    for &(place, tokens) in &transition.from {
        next[place] = next[place].saturating_sub(tokens);
    }
    for &(place, tokens) in &transition.to {
        next[place] = next[place].checked_add(tokens).ok_or_else(|| {
            bad_net(net, &format!("place \"{}\" would hold over {} tokens", net.places[place].entry.name, u32::MAX))
        })?;
    }
    Ok(next)
}

pub fn is_down(net: &PetriNet, marking: &[u32]) -> Result<bool, Error> {
    match net.down.at(marking) {
        value if value.is_nan() => Err(bad_net(net, &format!("\"down\" has no value at {}", describe(net, marking)))),
        value => Ok(value != 0.0),
    }
}

/// The places that hold tokens, as in `running=2 broken=1`.
pub fn describe(net: &PetriNet, marking: &[u32]) -> String {
    let held = net.places.iter().zip(marking).filter(|&(_, &tokens)| tokens > 0);
    let parts: Vec<String> = held.map(|(place, tokens)| format!("{}={tokens}", place.entry.name)).collect();
    if parts.is_empty() { "no tokens".into() } else { parts.join(" ") }
}

/// Whether these transitions, all enabled in one marking, fire at once.
pub fn are_immediate(net: &PetriNet, enabled: &[Enabled]) -> bool {
    enabled.first().is_some_and(|first| net.transitions[first.transition].immediate)
}

pub fn immediate_loop(net: &PetriNet, transitions: &[usize]) -> Error {
    bad_net(net, &format!("immediate transitions form a loop, in which no time passes: {}", sequence(net, transitions)))
}

/// The names of some transitions in firing order, cut short if they are many.
pub fn sequence(net: &PetriNet, transitions: &[usize]) -> String {
    const MOST_NAMES: usize = 8;
    let names = transitions.iter().take(MOST_NAMES).map(|&index| &*net.transitions[index].entry.name);
    names.chain((transitions.len() > MOST_NAMES).then_some("...")).collect::<Vec<_>>().join(" -> ")
}

pub fn bad_net(net: &PetriNet, fault: &str) -> Error {
    Error::BadModel(format!("in Petri net \"{}\", {fault}", net.entry.name))
}
