//! How names are spelt inside logic, expressions and messages.

/// Whether a character may stand in a name without quotes. Vowel signs and accents count, as parts of their letters.
pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '-' | '.' | '\'')
        || (!character.is_control() && unicode_width::UnicodeWidthChar::width(character) == Some(0))
}

/// The name in double quotes that `text` starts with, and the bytes it takes. A doubled quote stands for one.
pub fn unquote(text: &str) -> Option<(String, usize)> {
    let mut rest = text.strip_prefix(['"', '“', '„'])?;
    let closing: &[char] = if text.starts_with('"') { &['"'] } else { &['”', '“', '"'] };
    let mut name = String::new();
    loop {
        let (part, after) = rest.split_once(closing)?;
        name.push_str(part);
        let Some(after) = after.strip_prefix('"') else { return Some((name, text.len() - after.len())) };
        name.push('"');
        rest = after;
    }
}

/// A piece of the model's text, made fit for one line of a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 100;
    let text = text.trim();
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}

/// A name or a phrase as a hint shows it for copying, so that YAML reads it whole inside brackets too.
pub fn in_yaml(text: &str) -> String {
    let is_plain = text.starts_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | '('))
        && text.chars().all(|c| is_name_character(c) || " ()/*^%".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', "''")) }
}

/// The micro sign, which keyboards have, and the Greek letter mu, which looks the same.
pub const MU: [char; 2] = ['\u{B5}', '\u{3BC}'];

/// The other ways to type a name that holds a mu. None for any other name.
pub fn other_spellings(name: &str) -> impl Iterator<Item = String> {
    let kinds = if name.contains(MU) { &MU[..] } else { &[] };
    kinds.iter().map(|mu| name.replace(MU, mu.encode_utf8(&mut [0; 2]))).filter(move |other| other != name)
}
