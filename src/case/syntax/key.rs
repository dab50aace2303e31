//! The description of a key that a table may have.

pub(crate) enum Kind {
    /// A number, or an expression in quotes.
    Number,
    Flag,
    Text,
    Word(&'static [&'static str]),
    List(&'static Kind),
    Table(&'static [Key]),
    /// A table whose keys the user chooses.
    Named(&'static Kind),
    Either(&'static [Kind]),
}

pub(crate) struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub about: &'static str,
    pub required: bool,
}

pub(crate) const fn key(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key { name, kind, about, required: false }
}

pub(crate) const fn required(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key { name, kind, about, required: true }
}

/// A key as it is listed, however it was typed.
pub(crate) fn plain(typed: &str) -> String {
    let lower = typed.trim().to_lowercase();
    lower.replace('-', "_").replace("centre", "center").replace("colour", "color")
}
