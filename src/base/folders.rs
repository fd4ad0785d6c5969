//! Where lifestate keeps its own files, by the XDG conventions.

use std::env;
use std::path::PathBuf;

/// `None` if there is neither the variable nor a home.
fn folder(variable: &str, in_home: &str) -> Option<PathBuf> {
    let chosen = env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from);
    Some(chosen.or_else(|| Some(env::home_dir()?.join(in_home)))?.join("lifestate"))
}

pub fn config() -> Option<PathBuf> {
    folder("XDG_CONFIG_HOME", ".config")
}

pub fn cache() -> Option<PathBuf> {
    folder("XDG_CACHE_HOME", ".cache")
}
