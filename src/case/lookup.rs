//! Finds the case that a user names.

use super::{Case, Files, shipped};
use crate::error::{Error, Result};
use crate::text::printable;
use std::path::Path;

impl Case {
    /// A case file or, if there is none of this name, a shipped case: as the command takes it.
    pub fn find(name: impl AsRef<Path>) -> Result<Case> {
        Case::find_with(name.as_ref(), &[], None)
    }

    /// The copies that belong to a `resumed` case stand in for files that are gone.
    pub(crate) fn find_with(
        path: &Path,
        settings: &[&str],
        resumed: Option<&Case>,
    ) -> Result<Case> {
        let (name, mut files) = (path.to_string_lossy(), Files::beside(path));
        files.fallbacks = resumed.map(Case::files).unwrap_or_default();
        match shipped::find(&name) {
            Some((name, text)) if !path.is_file() => {
                Case::from_bytes(name, text.as_bytes(), settings, files)
            }
            _ if path.is_dir() => Err(Error::input(format!(
                "{name} is a folder; a run's case is {}",
                path.join("case.toml").display()
            ))),
            _ if path.exists() => Case::from_file_with(path, settings, files),
            _ if path.with_added_extension("toml").is_file() => {
                Err(Error::input(format!("there is no file `{name}`; did you mean `{name}.toml`?")))
            }
            _ => Err(Error::input(format!(
                "there is no file or shipped case `{}`; {}",
                printable(&name),
                shipped::suggestion(&name)
            ))),
        }
    }
}
