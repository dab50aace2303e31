//! `shockdrop cases`.

use super::console;
use crate::case::Case;
use crate::case::shipped::SHIPPED;
use crate::error::Result;
use crate::text;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print this case's TOML, to start your own from
    name: Option<String>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    if let Some(name) = &arguments.name {
        return console::print(Case::shipped(name)?.toml().trim_end());
    }
    let row = |&(name, _): &(&str, &str)| {
        let case = Case::shipped(name)?;
        Ok(vec![name.into(), case.problem().grid.to_string(), case.title().into()])
    };
    console::print(&text::table(&SHIPPED.iter().map(row).collect::<Result<Vec<_>>>()?))
}
