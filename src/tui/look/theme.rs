//! Styles, named by role.

use std::collections::BTreeMap;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Text,
    Faint,
    Heading,
    Border,
    Focus,
    Cursor,
    Key,
    Event,
    Callin,
    Value,
    Keyword,
    Comment,
    Step,
    Sound,
    Stuck,
    Violation,
    Exception,
    Warning,
    Added,
    Removed,
    Found,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
struct StyleWords(Style);

impl TryFrom<String> for StyleWords {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let colour = |word: &str| {
            word.parse::<Color>().map_err(|_| format!("`{word}` is no colour or attribute"))
        };
        let text = text.to_lowercase();
        let (mut words, mut style) = (text.split_whitespace(), Style::new());
        while let Some(word) = words.next() {
            style = match word {
                "bold" => style.add_modifier(Modifier::BOLD),
                "dim" => style.add_modifier(Modifier::DIM),
                "italic" => style.add_modifier(Modifier::ITALIC),
                "underline" => style.add_modifier(Modifier::UNDERLINED),
                "reverse" => style.add_modifier(Modifier::REVERSED),
                "on" => style.bg(colour(words.next().ok_or("a colour must follow `on`")?)?),
                _ => style.fg(colour(word)?),
            };
        }
        Ok(Self(style))
    }
}

/// A whole theme, or a patch for one.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Theme(BTreeMap<Role, StyleWords>);

macro_rules! themes {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../themes/", $name, ".toml")))),*] };
}

const BUILT_IN: [(&str, &str); 5] =
    themes!["default", "dark", "light", "high-contrast", "monochrome"];

impl Theme {
    pub fn built_in_names() -> [&'static str; 5] {
        BUILT_IN.map(|(name, _)| name)
    }

    pub fn built_in(name: &str) -> Option<Self> {
        let (_, text) = BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        toml::from_str(text).ok()
    }

    pub fn patch(&mut self, patch: Self) {
        self.0.extend(patch.0);
    }

    pub fn style(&self, role: Role) -> Style {
        self.0.get(&role).map(|words| words.0).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As the Web Content Accessibility Guidelines define it.
    fn luminance(colour: Color) -> f64 {
        let Color::Indexed(index) = colour else { panic!("{colour} depends on the terminal") };
        let rgb = anstyle_lossy::xterm_to_rgb(index.into(), anstyle_lossy::palette::VGA);
        let linear = |channel: u8| match f64::from(channel) / 255.0 {
            dark @ ..=0.03928 => dark / 12.92,
            bright => ((bright + 0.055) / 1.055).powf(2.4),
        };
        0.2126 * linear(rgb.r()) + 0.7152 * linear(rgb.g()) + 0.0722 * linear(rgb.b())
    }

    #[test]
    fn the_default_colours_can_be_read_on_white_and_on_black() {
        for (role, StyleWords(style)) in Theme::built_in("default").unwrap().0 {
            assert!(!style.add_modifier.contains(Modifier::DIM), "{role:?}");
            if let Some(level) = style.fg.map(|colour| luminance(colour) + 0.05) {
                assert!((1.05 / level).min(level / 0.05) >= 3.75, "{role:?}");
            }
        }
    }

    #[test]
    fn nothing_ordinary_looks_like_a_violation() {
        for name in Theme::built_in_names() {
            let look = |role| Theme::built_in(name).unwrap().style(role);
            for role in [Role::Event, Role::Callin, Role::Step, Role::Value, Role::Keyword] {
                let has_same_colour =
                    look(role).fg.is_some() && look(role).fg == look(Role::Violation).fg;
                assert!(
                    look(role) != look(Role::Violation) && !has_same_colour,
                    "{role:?} in {name}"
                );
            }
        }
    }

    #[test]
    fn every_built_in_theme_has_the_roles_of_the_default() {
        for name in Theme::built_in_names() {
            let roles = |name| Vec::from_iter(Theme::built_in(name).unwrap().0.into_keys());
            assert_eq!(roles(name), roles("default"), "{name}");
        }
    }
}
