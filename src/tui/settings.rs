//! Theme, keys and character set: the defaults, patched by the user's files and environment.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::keys::{Action, Key, Keymap};
use super::look::Theme;
use crate::base::{Place, Problem, decode, environment, limits, stream::Stream};

#[derive(Clone, Debug)]
pub struct Settings {
    pub(super) theme: Theme,
    pub(super) keymap: Keymap,
    pub(super) ascii: bool,
    pub(super) mouse: bool,
    /// Mistakes in the user's files. A file with one is not applied.
    pub(super) problems: Vec<Problem>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            theme: Theme::built_in("default").unwrap_or_default(),
            keymap: Keymap::default(),
            ascii: false,
            mouse: true,
            problems: Vec::new(),
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Config {
    theme: Option<String>,
    ascii: Option<bool>,
    mouse: Option<bool>,
    #[serde(alias = "colours")]
    colors: Theme,
    keys: BTreeMap<Action, Vec<Key>>,
}

impl Settings {
    /// `theme` and `ascii` are the flags, which go before everything else.
    pub fn load(theme: Option<&str>, ascii: bool) -> Result<Self, Problem> {
        let folder = environment::config_folder().unwrap_or_default();
        let (mut settings, path) = (Self::default(), folder.join("config.toml"));
        let config: Config = settings.accept(read_toml(&path)).flatten().unwrap_or_default();

        let is_plain = theme.is_none() && environment::variable("NO_COLOR").is_some();
        settings.theme = match (theme, &config.theme) {
            (Some(name), _) => find_theme(name, &folder)?,
            _ if is_plain => Theme::built_in("monochrome").unwrap_or_default(),
            (None, name) => {
                let blame_config = |problem: Problem| {
                    if problem.file.is_empty() {
                        Problem { file: path.display().to_string(), ..problem }
                    } else {
                        problem
                    }
                };
                let found =
                    find_theme(name.as_deref().unwrap_or("default"), &folder).map_err(blame_config);
                settings.accept(found).unwrap_or_else(|| settings.theme.clone())
            }
        };
        if !is_plain {
            settings.theme.patch(config.colors);
        }
        let patched = settings
            .keymap
            .patched(config.keys)
            .map_err(|cause| Problem::new(path.display(), Place::File, cause));
        settings.keymap = settings.accept(patched).unwrap_or_default();
        settings.ascii = ascii || config.ascii.unwrap_or(!environment::is_utf8_locale());
        settings.mouse = config.mouse.unwrap_or(true);
        Ok(settings)
    }

    fn accept<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.problems.push(problem)).ok()
    }
}

/// A user's `themes/NAME.toml` patches the built-in theme of that name, or else the default.
fn find_theme(name: &str, folder: &Path) -> Result<Theme, Problem> {
    let path = folder.join("themes").join(format!("{name}.toml"));
    let (built_in, own) = (Theme::built_in(name), read_toml(&path)?);
    if built_in.is_none() && own.is_none() {
        let hint = format!(
            "use one of {}, or write {}",
            Theme::built_in_names().join(", "),
            path.display()
        );
        return Err(Problem::general(format!("there is no theme {name}")).hint(hint));
    }
    let mut theme = built_in.or_else(|| Theme::built_in("default")).unwrap_or_default();
    theme.patch(own.unwrap_or_default());
    Ok(theme)
}

/// `None` if there is no such file.
fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Problem> {
    let mut text = String::new();
    match File::open(path).and_then(|file| {
        decode::to_utf8(Stream::peek(file))
            .take(limits::LINE_BYTES as u64)
            .read_to_string(&mut text)
    }) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(Problem::io(path.display(), &error)),
        Ok(_) => parse_toml(&path.display().to_string(), &text).map(Some),
    }
}

fn parse_toml<T: DeserializeOwned>(name: &str, text: &str) -> Result<T, Problem> {
    // Names and `true` may be in any case, but quoted text keeps its own: `G` is not `g`.
    let lowered = |line: &str| {
        let (bare, quoted) = line.split_at(line.find(['"', '\'']).unwrap_or(line.len()));
        bare.to_ascii_lowercase() + quoted + "\n"
    };
    let text: String = text
        .trim_end_matches('\x1a')
        .replace("\r\n", "\n")
        .split(['\n', '\r'])
        .map(lowered)
        .collect();
    toml::from_str(&text).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        Problem::new(
            name,
            Place::Column(before.matches('\n').count() as u64 + 1, column),
            error.message().trim(),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::keys::ViewId;

    fn mistake(text: &str) -> String {
        parse_toml::<Config>("f", text).err().unwrap().headline()
    }

    #[test]
    fn mistakes_are_placed_and_named() {
        assert_eq!(
            mistake("[colors]\nstuck = \"blod\""),
            "f:2:9: `blod` is no colour or attribute"
        );
        assert_eq!(
            mistake("[keys]\nacept = [\"y\"]"),
            "f:2:1: there is no action `acept`; did you mean `accept`?"
        );
        assert!(mistake("[keys]\naccept = [\"Ctrl-\"]").contains("`Ctrl-` is no key"));
        assert!(mistake("them = 1").starts_with("f:1:1: unknown field `them`"));
    }

    #[test]
    fn fuzz_config() {
        crate::testing::mutate::fuzz(
            include_bytes!("../../tests/stored/v1-config.toml"),
            |bytes| {
                let config = parse_toml::<Config>("f", &String::from_utf8_lossy(bytes));
                config.is_ok_and(|config| Keymap::default().patched(config.keys).is_ok())
            },
        );
    }

    #[test]
    fn keys_patch_the_defaults_whatever_the_case_and_line_ends() {
        let config: Config = parse_toml("f", "MOUSE = False\r\n[Keys]\rAccept = ['G']").unwrap();
        let keymap = Keymap::default().patched(config.keys).unwrap();
        let action = |key: &str| keymap.action(key.parse().unwrap(), ViewId::Triage);
        assert_eq!(
            ["G", "a", "End"].map(action),
            [Some(Action::Accept), None, Some(Action::Bottom)]
        );
        let clash: Config = parse_toml("f", "[keys]\naccept = ['x']\nreject = ['x']").unwrap();
        assert_eq!(
            Keymap::default().patched(clash.keys).unwrap_err(),
            "the key x is given to both accept and reject"
        );
    }
}
