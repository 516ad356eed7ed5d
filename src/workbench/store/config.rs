//! The user's config file. A mistake in it is a warning, and the rest of it still applies.

use std::ops::RangeInclusive;

use serde::de::DeserializeOwned;
use toml::{Table, Value};

pub const DIGITS: RangeInclusive<usize> = 1..=15;

#[derive(Debug, Default, PartialEq)]
pub struct Config {
    pub theme: Option<String>,
    pub digits: Option<usize>,
    /// Command names, each with the keys that replace its own.
    pub keys: Vec<(String, Vec<String>)>,
    pub warnings: Vec<String>,
}

impl Config {
    pub fn parse(text: &str) -> Self {
        let mut config = Self::default();
        let table = parse_toml::<Table>(text).map_err(|mistake| config.warnings.push(mistake)).unwrap_or_default();
        for (key, value) in table {
            if let Err(mistake) = config.set(&key, value) {
                config.warnings.push(mistake);
            }
        }
        config
    }

    fn set(&mut self, key: &str, value: Value) -> Result<(), String> {
        match (key, value) {
            ("theme", Value::String(theme)) => self.theme = Some(theme),
            ("theme", _) => return Err("theme is a name in quotes".into()),
            ("digits", value) => {
                let digits = value.try_into().ok().filter(|digits| DIGITS.contains(digits));
                let (least, most) = DIGITS.into_inner();
                self.digits = Some(digits.ok_or_else(|| format!("digits is a whole number from {least} to {most}"))?);
            }
            ("keys", Value::Table(bindings)) => {
                for (command, keys) in bindings {
                    let keys = if keys.is_str() { Value::Array(vec![keys]) } else { keys };
                    match keys.try_into() {
                        Ok(keys) => self.keys.push((command, keys)),
                        Err(_) => self.warnings.push(format!("keys.{command} is a key in quotes, or a list of them")),
                    }
                }
            }
            _ => return Err(format!("\"{key}\" is not a setting; there are theme, digits and the table [keys]")),
        }
        Ok(())
    }
}

/// The file's text with its `theme` set, and all else as it was. Fails if the theme could not be read back from it.
pub fn with_theme(text: &str, theme: &str) -> Result<String, String> {
    let value = toml_edit::Value::from(theme).to_string();
    let setting = format!("theme = {value}{}", if text.contains("\r\n") { "\r\n" } else { "\n" });
    let mut edited = text.to_owned();
    // Only the value's own bytes are replaced, since writing the whole document out would change its line ends.
    match toml_edit::Document::parse(text) {
        Ok(document) => match document.get("theme").and_then(toml_edit::Item::as_value).and_then(|old| old.span()) {
            Some(old) => edited.replace_range(old, &value),
            None => edited.insert_str(text.len() - text.trim_start_matches('\u{FEFF}').len(), &setting),
        },
        // The mistake may be in this very setting, such as a name without its quotes.
        Err(mistake) => {
            let at = text.floor_char_boundary(mistake.span().map_or(0, |span| span.start));
            let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
            let line = text[start..].split_inclusive('\n').next().unwrap_or_default();
            if line.split('=').next().is_some_and(|key| key.trim() == "theme") {
                edited.replace_range(start..start + line.len(), &setting);
            }
        }
    }
    match parse_toml::<Table>(&edited)?.get("theme").and_then(Value::as_str) {
        Some(written) if written == theme => Ok(edited),
        _ => Err("it has a mistake in it".into()),
    }
}

/// The error is one line, with its line number.
pub fn parse_toml<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    toml::from_str(text).map_err(|error| {
        let before = text.bytes().take(error.span().map_or(0, |span| span.start));
        format!("line {}: {}", before.filter(|byte| *byte == b'\n').count() + 1, error.message().replace('\n', "; "))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistake_leaves_the_other_settings_in_force() {
        let config = Config::parse("theme = 'dark'\ndigits = 99\ncolour = 1\n[keys]\nsave = 'f2'\nquit = 3\n");
        assert_eq!((config.theme.as_deref(), config.digits), (Some("dark"), None));
        assert_eq!(config.keys, [("save".into(), vec!["f2".into()])]);
        assert_eq!(config.warnings.len(), 3);
        assert!(Config::parse("\ntheme = dark").warnings[0].starts_with("line 2: "));
    }

    #[test]
    fn setting_the_theme_keeps_the_rest() {
        for (before, after) in [
            ("", "theme = \"b\"\n"),
            ("# mine\r\n\"theme\"='a'  # dark\r\ndigits = 3", "# mine\r\n\"theme\"=\"b\"  # dark\r\ndigits = 3"),
            ("\u{FEFF}[keys]\r\ntheme = 'f9'\r\n", "\u{FEFF}theme = \"b\"\r\n[keys]\r\ntheme = 'f9'\r\n"),
            ("# mine\ntheme = dark\ndigits = 3\n", "# mine\ntheme = \"b\"\ndigits = 3\n"),
        ] {
            assert_eq!(with_theme(before, "b").as_deref(), Ok(after));
        }
    }

    #[test]
    fn a_theme_is_not_written_where_it_would_never_be_read() {
        assert!(with_theme("theme = 'a'\ndigits =\n", "b").unwrap_err().starts_with("line 2: "));
        assert!(with_theme("[keys]\ntheme = f9\n", "b").is_err());
        assert!(with_theme("[theme]\nname = 'a'\n", "b").is_err());
    }
}
