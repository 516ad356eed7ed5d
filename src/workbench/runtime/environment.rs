//! What the environment says about the terminal, and the user's config and state folders.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use etcetera::base_strategy::{BaseStrategy, Xdg};

use super::Launch;
use crate::document::Charset;
use crate::files;
use crate::workbench::store::config::{self, Config};
use crate::workbench::store::{Colours, Setup, theme};

const MOST_RECENT: usize = 20;

pub fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

pub fn charset() -> Charset {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable).unwrap_or_default();
    match variable("TERM").unwrap_or_default() {
        _ if !locale.to_lowercase().replace('-', "").contains("utf8") => Charset::Ascii,
        term if term.starts_with("linux") => Charset::Console,
        term if term.starts_with("vt") && !term.starts_with("vte") || term == "dumb" => Charset::Ascii,
        _ => Charset::Unicode,
    }
}

/// `COLORTERM` does not cross SSH, and PuTTY calls itself plain `xterm`; so 256 colours are assumed unless known better.
fn colours() -> Colours {
    let term = variable("TERM").unwrap_or_default();
    if ["linux", "vt1", "vt2", "ansi"].iter().any(|old| term.starts_with(old)) || term.ends_with("16color") {
        Colours::Sixteen
    } else if matches!(variable("COLORTERM").as_deref(), Some("truecolor" | "24bit")) {
        Colours::True
    } else {
        Colours::Indexed
    }
}

/// The program's own folders for config and state. None where there is no home folder to put one in.
pub struct UserFolders {
    config: Option<PathBuf>,
    state: Option<PathBuf>,
}

impl UserFolders {
    pub fn find() -> Self {
        let (config, state) = match Xdg::new() {
            Ok(folders) => (Some(folders.config_dir()), folders.state_dir()),
            // A user in a container may have no home folder. The crate then gives nothing, though the variables are set.
            Err(_) => {
                let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
                (absolute("XDG_CONFIG_HOME"), absolute("XDG_STATE_HOME"))
            }
        };
        Self { config: config.map(|folder| folder.join("cutset")), state: state.map(|folder| folder.join("cutset")) }
    }

    pub fn recovery(&self) -> Option<PathBuf> {
        Some(self.state.as_ref()?.join("recovery"))
    }

    pub fn setup(&self, launch: &Launch) -> Setup {
        let unreadable = |error| Config { warnings: vec![files::cause(&error)], ..Config::default() };
        Setup {
            config: self.config_text().map_or_else(unreadable, |text| Config::parse(&text)),
            themes: self.themes(),
            theme: launch.theme.clone().or(variable("NO_COLOR").map(|_| theme::MONOCHROME.into())),
            charset: if launch.ascii { Charset::Ascii } else { charset() },
            colours: colours(),
            folder: env::current_dir().unwrap_or_default(),
            home: env::home_dir(),
            recent: self.recent(),
            dialect: launch.dialect,
        }
    }

    fn config_text(&self) -> io::Result<String> {
        match self.config.as_ref().map(|folder| fs::read_to_string(folder.join("config.toml"))) {
            Some(Err(error)) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
            text => text.unwrap_or(Ok(String::new())),
        }
    }

    fn themes(&self) -> Vec<(String, String)> {
        let entries = self.config.iter().flat_map(|folder| fs::read_dir(folder.join("themes"))).flatten().flatten();
        let themes = entries.filter_map(|entry| {
            let name = entry.file_name().to_str()?.strip_suffix(".toml")?.to_owned();
            Some((name, String::from_utf8_lossy(&files::read(&entry.path()).ok()?).into()))
        });
        let mut themes: Vec<_> = themes.collect();
        themes.sort();
        themes
    }

    pub fn remember_theme(&self, theme: &str) -> io::Result<()> {
        let folder = self.config.as_ref().ok_or_else(|| io::Error::other("there is no home folder"))?;
        fs::create_dir_all(folder)?;
        let text = config::with_theme(&self.config_text()?, theme).map_err(io::Error::other)?;
        files::write_atomically(&folder.join("config.toml"), text.as_bytes())
    }

    fn recent(&self) -> Vec<PathBuf> {
        let text = self.state.as_ref().and_then(|folder| fs::read_to_string(folder.join("recent")).ok());
        text.unwrap_or_default().lines().map(PathBuf::from).filter(|path| path.is_file()).collect()
    }

    /// The list is a convenience, so a failure to write it is not worth a message.
    pub fn remember_recent(&self, path: &Path) {
        let recent = self.recent();
        if let Some(folder) = self.state.as_ref().filter(|_| recent.first().is_none_or(|first| first != path)) {
            let paths = std::iter::once(path).chain(recent.iter().map(PathBuf::as_path).filter(|other| *other != path));
            let text: String = paths.take(MOST_RECENT).map(|path| format!("{}\n", path.display())).collect();
            let _ = files::write_privately(&folder.join("recent"), text.as_bytes());
        }
    }
}
