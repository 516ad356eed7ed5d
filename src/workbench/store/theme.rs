//! Themes: files with a palette, styles and inheritance.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;

use super::config::parse_toml;
use crate::document::Tone;

pub const DEFAULT: &str = "default";
pub const MONOCHROME: &str = "monochrome";

const BUILT_IN: [(&str, &str); 6] = [
    (DEFAULT, include_str!("../../../themes/default.toml")),
    ("dark", include_str!("../../../themes/dark.toml")),
    ("light", include_str!("../../../themes/light.toml")),
    ("high-contrast", include_str!("../../../themes/high-contrast.toml")),
    ("colour-blind", include_str!("../../../themes/colour-blind.toml")),
    (MONOCHROME, include_str!("../../../themes/monochrome.toml")),
];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Theme {
    pub id: String,
    pub description: String,
    pub text: Style,
    pub dim: Style,
    pub accent: Style,
    pub border: Style,
    pub focus_border: Style,
    pub title: Style,
    pub selection: Style,
    pub header: Style,
    pub found: Style,
    pub section: Style,
    pub key: Style,
    pub keyword: Style,
    pub number: Style,
    pub string: Style,
    pub comment: Style,
    name: Style,
    good: Style,
    bad: Style,
    warning: Style,
    highlight: Style,
    series: [Style; 6],
}

impl Theme {
    pub fn style(&self, tone: Tone) -> Style {
        match tone {
            Tone::Plain => Style::new(),
            Tone::Muted => self.dim,
            Tone::Heading => self.title,
            Tone::Name => self.name,
            Tone::Good => self.good,
            Tone::Bad => self.bad,
            Tone::Warning => self.warning,
            Tone::Highlight => self.highlight,
            Tone::Series(index) => self.series[index % self.series.len()],
        }
    }

    fn slot(&mut self, name: &str) -> Option<&mut Style> {
        Some(match name {
            "text" => &mut self.text,
            "dim" => &mut self.dim,
            "accent" => &mut self.accent,
            "border" => &mut self.border,
            "focus_border" => &mut self.focus_border,
            "title" => &mut self.title,
            "selection" => &mut self.selection,
            "header" => &mut self.header,
            "found" => &mut self.found,
            "section" => &mut self.section,
            "key" => &mut self.key,
            "keyword" => &mut self.keyword,
            "number" => &mut self.number,
            "string" => &mut self.string,
            "comment" => &mut self.comment,
            "name" => &mut self.name,
            "good" => &mut self.good,
            "bad" => &mut self.bad,
            "warning" => &mut self.warning,
            "highlight" => &mut self.highlight,
            _ => self.series.get_mut(name.strip_prefix("series_")?.parse::<usize>().ok()?.checked_sub(1)?)?,
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    #[serde(default)]
    description: String,
    inherits: Option<String>,
    #[serde(default)]
    palette: BTreeMap<String, String>,
    #[serde(default)]
    styles: BTreeMap<String, String>,
}

/// The built-in themes and the user's own, which are given as names with their text; and what is wrong with those.
pub fn load(own: &[(String, String)]) -> (IndexMap<String, Theme>, Vec<String>) {
    let files: Vec<_> = BUILT_IN.into_iter().chain(own.iter().map(|(id, text)| (id.as_str(), text.as_str()))).collect();
    let (mut themes, mut warnings) = (IndexMap::new(), Vec::new());
    for (index, (id, _)) in files.iter().enumerate() {
        match resolve(&files, index) {
            Ok(theme) => drop(themes.insert(id.to_string(), theme)),
            Err(mistake) => warnings.push(format!("theme \"{id}\": {mistake}")),
        }
    }
    (themes, warnings)
}

/// A child's palette also colours the styles that it inherits.
fn resolve(files: &[(&str, &str)], index: usize) -> Result<Theme, String> {
    let mut merged: ThemeFile = parse_toml(files[index].1)?;
    let mut lineage = vec![index];
    while !lineage.contains(&0) {
        let wanted = merged.inherits.as_deref().unwrap_or(DEFAULT);
        let found = (0..files.len()).find(|other| files[*other].0 == wanted && !lineage.contains(other));
        let found =
            found.ok_or_else(|| format!("it inherits \"{wanted}\", which is missing or inherits it in turn"))?;
        let mut parent: ThemeFile = parse_toml(files[found].1)?;
        parent.palette.append(&mut merged.palette);
        parent.styles.append(&mut merged.styles);
        merged = ThemeFile { description: merged.description, ..parent };
        lineage.push(found);
    }
    let mut theme = Theme { id: files[index].0.into(), description: merged.description, ..Theme::default() };
    for (name, words) in &merged.styles {
        *theme.slot(name).ok_or_else(|| format!("no style is called \"{name}\""))? = style(words, &merged.palette)?;
    }
    Ok(theme)
}

/// Reads words such as `bold red on #202020`.
fn style(words: &str, palette: &BTreeMap<String, String>) -> Result<Style, String> {
    let colour = |word: &str| match palette.get(word).map_or(word, String::as_str) {
        "default" => Ok(Color::Reset),
        word => word.parse().map_err(|_| format!("\"{word}\" is not a colour")),
    };
    let mut style = Style::new();
    let mut words = words.split_whitespace();
    while let Some(word) = words.next() {
        style = match Modifier::from_name(&word.to_uppercase()) {
            Some(modifier) => style.add_modifier(modifier),
            None if word == "on" => style.bg(colour(words.next().unwrap_or_default())?),
            None => style.fg(colour(word)?),
        };
    }
    Ok(style)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn own(files: &[(&str, &str)]) -> (IndexMap<String, Theme>, Vec<String>) {
        load(&files.iter().map(|(id, text)| (id.to_string(), text.to_string())).collect::<Vec<_>>())
    }

    #[test]
    fn the_built_in_themes_load() {
        let (themes, warnings) = load(&[]);
        assert_eq!((themes.len(), warnings), (BUILT_IN.len(), vec![]));
    }

    #[test]
    fn a_palette_recolours_inherited_styles() {
        let (themes, _) = own(&[("mine", "inherits = 'dark'\n[palette]\nbad = '#010203'")]);
        assert_eq!(themes["mine"].bad, Style::new().fg(Color::Rgb(1, 2, 3)).add_modifier(Modifier::BOLD));
        assert_eq!(themes["mine"].text, themes["dark"].text);
    }

    #[test]
    fn a_mistake_is_named_and_the_theme_left_out() {
        let (themes, warnings) = own(&[("a", "inherits = 'b'"), ("b", "inherits = 'a'"), ("c", "styles.key = 'rde'")]);
        assert_eq!(themes.len(), BUILT_IN.len());
        assert!(warnings[0].contains("in turn"));
        assert_eq!(warnings[2], "theme \"c\": \"rde\" is not a colour");
    }
}
