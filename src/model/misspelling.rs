//! Guesses what a misspelt word stands for, and never guesses its opposite.

/// Beginnings that turn a word into its opposite.
const NEGATIONS: [&str; 10] = ["un", "un_", "un-", "in", "dis", "no_", "non", "non_", "not", "not_"];

/// Pieces of words that are spelt much alike, or stand in long names that are, and mean different things.
const OPPOSITES: [&[&str]; 18] = [
    &["mttf", "mttr"],
    &["mtbf", "mttr"],
    &["fail", "repair"],
    &["failure", "repair"],
    &["failure", "success"],
    &["fail", "work"],
    &["lambda", "mu"],
    &["λ", "μ"],
    &["du", "dd", "su", "sd"],
    &["_d", "_s", "_u"],
    &["safe", "dangerous"],
    &["up", "down"],
    &["open", "closed", "close"],
    &["_on", "_off"],
    &["_ok", "_nok"],
    &["min", "max"],
    &["low", "high"],
    &["start", "stop"],
];

/// The candidate that `name` is most likely a misspelling of. None where two opposites are as likely.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, length) = (name.to_lowercase(), name.chars().count());
    let allowed = (length / 3).max(1);
    let alike =
        candidates.into_iter().filter(|other| length <= 200 && other.chars().count().abs_diff(length) <= allowed);
    let (mut least, mut best) = (allowed, Vec::new());
    for other in alike {
        let distance = strsim::osa_distance(&name, &other.to_lowercase());
        if distance < least {
            (least, best) = (distance, Vec::new());
        }
        best.extend((distance == least).then_some(other));
    }
    // Where the nearest is an opposite, one that is further off is no better a guess.
    let first = best.first()?.to_lowercase();
    let is_contested = best[1..].iter().take(100).any(|other| are_opposed(&first, &other.to_lowercase()));
    (!is_contested && !are_opposed(&name, &first)).then_some(best[0])
}

fn are_opposed(one: &str, other: &str) -> bool {
    is_reversal(one, other) || is_reversal(other, one)
}

/// Whether reversing some part of `word` takes it as much nearer to `target` as that changes it.
fn is_reversal(word: &str, target: &str) -> bool {
    let distance = strsim::osa_distance(word, target);
    let explains = |at: usize, part: &str, opposite: &str| {
        let reversed = [&word[..at], opposite, &word[at + part.len()..]].concat();
        strsim::osa_distance(&reversed, target) + strsim::osa_distance(part, opposite) <= distance
    };
    let starts_word = |at: usize| !word[..at].ends_with(char::is_alphabetic);
    let is_negated = NEGATIONS
        .iter()
        .any(|negation| word.match_indices(negation).any(|(at, _)| starts_word(at) && explains(at, negation, "")));
    is_negated
        || OPPOSITES.iter().any(|parts| {
            let found = parts.iter().flat_map(|part| word.match_indices(part));
            found.into_iter().any(|(at, part)| parts.iter().any(|other| *other != part && explains(at, part, other)))
        })
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn a_slip_of_the_fingers_is_matched() {
        let known = ["reliability", "mttf", "mttr", "initial", "undetected", "pump_a", "pump_b", "lambda_du", "units"];
        for (typed, meant) in [
            ("reliabilty", "reliability"),
            ("mtrr", "mttr"),
            ("mtff", "mttf"),
            ("inital", "initial"),
            ("undetcted", "undetected"),
            ("pump_c", "pump_a"),
            ("lamda_du", "lambda_du"),
            ("unit", "units"),
        ] {
            assert_eq!(nearest(typed, known), Some(meant), "{typed}");
        }
    }

    #[test]
    fn an_opposite_is_never_offered() {
        for (one, other) in [
            ("unreliability", "reliability"),
            ("unreliabilty", "reliability"),
            ("Unavailability", "availability"),
            ("insecurity", "security"),
            ("leak_undetected", "leak_detected"),
            ("pump_not_running", "pump_running"),
            ("mttf", "mttr"),
            ("pump_mtbf", "pump_mttr"),
            ("lambda_du", "lambda_dd"),
            ("lambda_s", "lambda_d"),
            ("main_cooling_pump_failure_rate", "main_cooling_pump_repair_rate"),
            ("inlet_valve_fails_open", "inlet_valve_fails_closed"),
        ] {
            assert_eq!((nearest(one, [other]), nearest(other, [one])), (None, None), "{one}");
        }
        assert_eq!(nearest("mtt", ["mttf", "mttr"]), None);
    }
}
