//! What a text that is no expression would be in our own words, to offer in a hint.

use super::is_decimal_comma;

/// How others write what we write, with the blanks that must surround it.
const PHRASES: [(&str, &str); 13] = [
    (" in ", "/"),
    (" out of ", "/"),
    (" every ", "/"),
    (" x ", " * "),
    ("x10", " * 10"),
    ("once per ", "1/"),
    ("once a ", "1/"),
    ("once/", "1/"),
    ("every ", ""),
    (" p.a.", "/year"),
    (" pa", "/year"),
    (" on demand", "/demand"),
    (" percent", "%"),
];

/// None if there is nothing to reword. The result may still be no expression.
pub(super) fn reworded(text: &str) -> Option<String> {
    // East Asian keyboards type letters and signs at full width, in the order of ASCII.
    let narrow =
        |c: char| char::from_u32(u32::from(c).wrapping_sub(0xFEE0)).filter(char::is_ascii_graphic).unwrap_or(c);
    let mut meant =
        text.trim().chars().map(narrow).collect::<String>().replace(['$', '€', '£', '¥', '₹', '[', ']'], "");
    for (theirs, ours) in PHRASES {
        meant = meant.replace(theirs, ours);
    }
    if meant.ends_with(['.', ';']) {
        meant.pop();
    }
    // A unit in brackets, as in the title of a column.
    if let Some((number, unit)) = meant.strip_suffix(')').and_then(|rest| rest.split_once(" (")) {
        meant = if number.parse::<f64>().is_ok() { format!("{number} {unit}") } else { meant };
    }
    // Before three digits the comma could as well separate thousands, and in a call it separates arguments.
    if let Some(at) = meant.find(',').filter(|&at| is_decimal_comma(&meant, at) && !meant.contains('(')) {
        let decimals = meant[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
        if decimals != 3 || meant.starts_with("0,") {
            meant.replace_range(at..=at, ".");
        }
    }
    (meant != text.trim() && meant.len() <= 100).then(|| meant.trim().into())
}
