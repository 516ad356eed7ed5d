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
