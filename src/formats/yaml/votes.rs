//! The many ways to write "M out of N".

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vote {
    pub needed: usize,
    /// None for `2 of`, which leaves it to the list.
    pub of: Option<usize>,
    /// Whether it begins with "at least", which in a gate can only count failures.
    pub says_at_least: bool,
    /// Whether it is written with `N`, so that it may have fewer members than it needs.
    pub counts_own: bool,
}

impl Vote {
    /// Reads `2oo3`, `2ooN`, `2 out of 3`, `2-of-3`, `2/3`, `at least 2 of` and their kin, in any letter case.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_lowercase();
        let is_gap = |c: char| matches!(c, ' ' | '-' | '_');
        let after_words =
            text.strip_prefix("at").and_then(|rest| rest.trim_start_matches(is_gap).strip_prefix("least"));
        let rest = after_words.map_or(&*text, |rest| rest.trim_start_matches(is_gap));
        let (needed, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        let (link, of) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
        let link = link.replace(is_gap, "");
        let counts_own = matches!(&*link, "oon" | "outofn" | "ofn") && of.is_empty();
        let fits = match &*link {
            "of" | "outof" => true,
            "oo" | "o" | "/" => !of.is_empty(),
            "" => after_words.is_some() && of.is_empty(),
            _ => counts_own,
        };
        let of = if of.is_empty() { None } else { Some(of.parse().ok()?) };
        fits.then_some(Self { needed: needed.parse().ok()?, of, counts_own, says_at_least: after_words.is_some() })
    }
}
