//! `shockdrop cases`.

use super::console;
use crate::case::Case;
use crate::case::shipped::{self, GROUPS};
use crate::error::Result;
use crate::text;
use std::io::IsTerminal;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print this case's TOML, to start your own from
    name: Option<String>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    if let Some(name) = &arguments.name {
        return console::print(Case::shipped(name)?.toml().trim_end());
    }
    let mut rows = Vec::new();
    for (name, _) in shipped::all() {
        let case = Case::shipped(name)?;
        rows.push(vec![name.into(), case.problem().grid.to_string(), case.title().into()]);
    }
    if !std::io::stdout().is_terminal() {
        // Scripts get one line for each case, so there the group is a column.
        let groups = GROUPS.iter().flat_map(|(group, cases)| cases.iter().map(move |_| group));
        rows.iter_mut().zip(groups).for_each(|(row, group)| row.insert(2, format!("[{group}]")));
        return console::print(&text::table(&rows));
    }
    let table = text::table(&rows);
    let mut lines = table.lines().map(|line| format!("\n  {line}"));
    let section = |(group, cases): &(&str, &[_])| {
        format!("{group}:{}", lines.by_ref().take(cases.len()).collect::<String>())
    };
    console::print(&GROUPS.iter().map(section).collect::<Vec<_>>().join("\n\n"))
}
