//! `table.key=value` settings, written into a case's text with its comments kept.

use super::decode::tidy;
use crate::text::quoted;
use toml_edit::{DocumentMut, Item, Key, TableLike, Value};

/// Keys that stand in for each other: setting one removes the rest.
const RIVALS: [&[&str]; 3] =
    [&["cfl", "dt"], &["every", "times", "every_steps"], &["circle", "box", "polygon"]];

/// The same, in a fluid's table.
const FLUID_RIVALS: [&[&str]; 1] = [&["cp", "density"]];

pub(crate) fn apply(document: &mut DocumentMut, setting: &str) -> Result<(), String> {
    let (path, value) = setting.split_once('=').ok_or("write it as table.key=value")?;
    let path = Key::parse(path.trim()).map_err(|_| "write it as table.key=value")?;
    // Anything that is not a TOML value is a bare word or an expression.
    let mut value: Value = tidy(value.trim()).parse().unwrap_or_else(|_| bare_words(value.trim()));
    let (last, parents) = path.split_last().ok_or("write it as table.key=value")?;

    if let [list, number] = parents
        && last.get().eq_ignore_ascii_case("from")
        && list.get().eq_ignore_ascii_case("region")
        && let Ok(number) = number.get().parse()
    {
        make_region(document, number);
    }
    let mut item = document.as_item_mut();
    for key in parents {
        item = child(item, key.get())?;
    }
    let table = item.as_table_like_mut().ok_or_else(|| match parents.last() {
        Some(parent) if parent.get().eq_ignore_ascii_case("region") => {
            "say which region, like region.2.pressure=1e6".into()
        }
        _ => format!("{} is not in a table", quoted(last.get())),
    })?;
    let name = spelling(table, last.get());
    let in_fluid = parents.first().is_some_and(|parent| parent.get().eq_ignore_ascii_case("fluid"));
    let rivals = if in_fluid { &FLUID_RIVALS[..] } else { &RIVALS }
        .iter()
        .filter(|rivals| rivals.contains(&name.to_lowercase().as_str()));
    for rival in
        rivals.flat_map(|rivals| rivals.iter()).filter(|rival| !rival.eq_ignore_ascii_case(&name))
    {
        if parents.first().is_none_or(|parent| parent.get() != "constants") {
            table.remove(&spelling(table, rival));
        }
    }
    match table.get_mut(&name) {
        Some(Item::Value(old)) => {
            // A comment beside the old value may not be true of the new one.
            value.decor_mut().clear();
            *old = value;
        }
        _ => drop(table.insert(&name, Item::Value(value))),
    }
    Ok(())
}

/// Adds a region if this is the number after the last. Only `from` can fill one by itself.
fn make_region(document: &mut DocumentMut, number: usize) {
    let name = spelling(document.as_table(), "region");
    let Some(regions) = document.get_mut(&name) else { return };
    if regions.is_table_like()
        && let Ok(lone) = std::mem::take(regions).into_table()
    {
        *regions = Item::ArrayOfTables([lone].into_iter().collect());
    }
    match regions {
        Item::ArrayOfTables(tables) if tables.len() + 1 == number => {
            tables.push(Default::default())
        }
        Item::Value(Value::Array(tables)) if tables.len() + 1 == number => {
            tables.push(toml_edit::InlineTable::new())
        }
        _ => {}
    }
}

/// A word as a string; `[npz,vti]`, whose quotes a shell has eaten, as a list of strings.
fn bare_words(text: &str) -> Value {
    match text.strip_prefix('[').and_then(|text| text.strip_suffix(']')) {
        Some(list) if !list.contains(['"', '\'', '{', '[', '(']) => {
            list.split(',').map(str::trim).collect()
        }
        _ => text.into(),
    }
}

/// The key as the table spells it. Constants may differ by case alone, so an exact match wins.
fn spelling(table: &dyn TableLike, key: &str) -> String {
    let loose = table.iter().map(|(name, _)| name).find(|name| name.eq_ignore_ascii_case(key));
    if table.contains_key(key) { key } else { loose.unwrap_or(key) }.into()
}

/// The table under a key, made if need be, or a list's entry, counted from 1.
fn child<'a>(item: &'a mut Item, key: &str) -> Result<&'a mut Item, String> {
    if let Some(length) = item
        .as_array_of_tables()
        .map(|tables| tables.len())
        .or(item.as_array().map(|array| array.len()))
    {
        let index = key.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        return index
            .and_then(|index| item.get_mut(index))
            .ok_or(format!("{} is not a number from 1 to {length}", quoted(key)));
    }
    let table = item.as_table_like_mut().ok_or(format!("{} is not in a table", quoted(key)))?;
    let name = spelling(table, key);
    if !table.contains_key(&name) {
        let mut new = toml_edit::Table::new();
        new.set_implicit(true);
        table.insert(&name, Item::Table(new));
    }
    table.get_mut(&name).ok_or(format!("{} cannot be set", quoted(key)))
}
