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

/// The file's text with its `theme` set, and all else as it was.
pub fn with_theme(text: &str, theme: &str) -> String {
    let setting = format!("theme = {}\n", Value::from(theme));
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    let mut top_level = lines.iter().take_while(|line| !line.trim_start().starts_with('['));
    match top_level.position(|line| line.split('=').next().is_some_and(|key| key.trim() == "theme")) {
        Some(index) => lines[index] = &setting,
        None => lines.insert(0, &setting),
    }
    lines.concat()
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
        assert_eq!(with_theme("# mine\ntheme='a'\ndigits = 3", "b"), "# mine\ntheme = \"b\"\ndigits = 3");
        assert_eq!(with_theme("[keys]\ntheme = 'f9'\n", "b"), "theme = \"b\"\n[keys]\ntheme = 'f9'\n");
    }
}
