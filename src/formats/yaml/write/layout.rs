//! Lays out lists and mappings as a person would: short ones on a line, long ones indented.

const WIDTH: usize = 110;

#[derive(Clone)]
pub enum Out {
    Text(String),
    List(Vec<Out>),
    Map(Vec<(String, Out)>),
}

impl Out {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    /// A mapping of the keys that have something to say.
    pub fn record<'k>(entries: impl IntoIterator<Item = (&'k str, Option<Self>)>) -> Self {
        Self::Map(entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect())
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Option<Self> {
        Some(items.into_iter().collect::<Vec<_>>()).filter(|items| !items.is_empty()).map(Self::List)
    }

    pub fn named(entries: impl IntoIterator<Item = (String, Self)>) -> Option<Self> {
        Some(entries.into_iter().collect::<Vec<_>>()).filter(|entries| !entries.is_empty()).map(Self::Map)
    }

    /// The value alone, if this mapping holds nothing but `key`.
    pub fn or_short(self, key: &str) -> Self {
        match self {
            Self::Map(mut entries) if entries.len() == 1 && entries[0].0 == key => entries.remove(0).1,
            other => other,
        }
    }

    pub fn document(&self) -> String {
        let mut text = String::new();
        self.block(0, &mut text);
        if text.is_empty() { "{}\n".into() } else { text }
    }

    fn block(&self, depth: usize, text: &mut String) {
        let lines: Vec<(String, &Self)> = match self {
            Self::Map(entries) => {
                entries.iter().map(|(key, value)| (format!("{}:", scalar(key, false)), value)).collect()
            }
            Self::List(items) => items.iter().map(|item| ("-".into(), item)).collect(),
            Self::Text(_) => Vec::new(),
        };
        for (head, value) in lines {
            let head = format!("{}{head}", "  ".repeat(depth));
            let line = match value {
                Self::Text(value) => Some(scalar(value, false)),
                Self::Map(_) if depth == 0 => None,
                _ => value.flow(WIDTH.saturating_sub(head.len()).max(2)),
            };
            text.push_str(&head);
            match line {
                Some(line) => text.push_str(&format!(" {line}\n")),
                None => {
                    text.push('\n');
                    value.block(depth + 1, text);
                }
            }
        }
    }

    /// On one line, if it fits.
    fn flow(&self, room: usize) -> Option<String> {
        let (brackets, parts): (_, Box<dyn Iterator<Item = (String, &Self)>>) = match self {
            Self::Text(text) => return Some(scalar(text, true)).filter(|text| text.len() <= room),
            Self::List(items) => (['[', ']'], Box::new(items.iter().map(|item| (String::new(), item)))),
            Self::Map(entries) => {
                (['{', '}'], Box::new(entries.iter().map(|(key, value)| (format!("{}: ", scalar(key, true)), value))))
            }
        };
        let mut line = String::from(brackets[0]);
        for (key, value) in parts {
            line.push_str(if line.len() > 1 { ", " } else { "" });
            line.push_str(&key);
            line.push_str(&value.flow(room.checked_sub(line.len() + 1)?)?);
        }
        line.push(brackets[1]);
        Some(line)
    }
}

fn scalar(text: &str, in_brackets: bool) -> String {
    let harmless =
        |c: char| c.is_alphanumeric() || " _-.'()/*+^%<>=$€£".contains(c) || (!in_brackets && ",\"".contains(c));
    let starts_well = text.starts_with(|c: char| c.is_alphanumeric() || "_($€£".contains(c));
    // We read these as names, but other programs would not.
    let special = ["null", "yes", "no", "on", "off"].iter().any(|word| word.eq_ignore_ascii_case(text));
    if starts_well && !special && !text.ends_with(' ') && text.chars().all(harmless) {
        text.into()
    } else if text.contains(char::is_control) {
        serde_json::Value::from(text).to_string()
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}
