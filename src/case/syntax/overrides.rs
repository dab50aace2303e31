//! `table.key=value` settings, written into a case's text with its comments kept.

use super::decode::{strings, tidy};
use super::key::plain;
use super::mistake::Source;
use super::node;
use super::parser::is_name_character;
use crate::error::Error;
use crate::text::{quoted, suggestion};
use toml_edit::{DocumentMut, Item, Key, TableLike, Value};

/// Keys that stand in for each other: setting one removes the rest. With the table that they are in.
const EXCLUSIVE: [(&str, &[&str]); 6] = [
    ("time", &["cfl", "dt"]),
    ("output", &["every", "times", "every_steps"]),
    ("region", &["circle", "sphere", "box", "polygon"]),
    ("body", &["circle", "sphere", "box", "polygon"]),
    ("fluid", &["cp", "density"]),
    ("shock", &["mach", "pressure"]),
];

const FORM: &str = "write it as table.key=value";

pub(crate) const CHANGED: &str = " (with --set)";

pub(crate) fn with_settings(source: Source, settings: &[&str]) -> Result<Source, Error> {
    node::parse(&source).map_err(|mistake| source.error(mistake))?;
    let Source { label, text, mut notes } = source;
    let mut document = text.parse().map_err(|cause| Error::input(format!("{label}: {cause}")))?;
    let earlier = constants(&document);
    for setting in settings {
        apply(&mut document, setting)
            .map_err(|cause| Error::input(format!("cannot set {}: {cause}", quoted(setting))))?;
    }
    notes.extend(unused_constants(&document, &earlier));
    let label = format!("{}{CHANGED}", label.trim_end_matches(CHANGED));
    Ok(Source { label, text: document.to_string(), notes })
}

fn apply(document: &mut DocumentMut, setting: &str) -> Result<(), String> {
    let (path, value) = setting.split_once('=').ok_or(FORM)?;
    let path = keys(path.trim()).ok_or(FORM)?;
    // Anything that is not a TOML value is a bare word or an expression.
    let mut value: Value = tidy(value.trim()).parse().unwrap_or_else(|_| bare_words(value.trim()));
    let (last, parents) = path.split_last().ok_or(FORM)?;

    if let [list, number, ..] = &path[..]
        && ["region", "body"].contains(&&plain(list)[..])
        && let Ok(number) = number.parse()
    {
        let is_from = parents.len() == 2 && plain(list) == "region" && plain(last) == "from";
        make_list(document, list, is_from.then_some(number));
    }
    let mut item = document.as_item_mut();
    for key in parents {
        item = child(item, key)?;
    }
    if last.parse::<usize>().is_ok() && length(item).is_some() {
        let (is_header, entry) = (item.is_array_of_tables(), child(item, last)?);
        *entry = match Item::Value(value) {
            new if is_header => {
                Item::Table(new.into_table().map_err(|_| "give it as { key = value }")?)
            }
            new => new,
        };
        return Ok(());
    }
    let table = item.as_table_like_mut().ok_or_else(|| match parents.last() {
        Some(parent) if plain(parent) == "region" => {
            "say which region, like region.2.pressure=1e6".into()
        }
        _ => format!("{} is not in a table", quoted(last)),
    })?;
    let is_within = |name: &str| match parents {
        [list, _, inner] if plain(list) == "region" => plain(inner) == name,
        _ => parents.first().is_some_and(|first| plain(first) == name),
    };
    let own = plain(last);
    let exclusive =
        EXCLUSIVE.iter().filter(|(name, keys)| is_within(name) && keys.contains(&&own[..]));
    for rival in exclusive.flat_map(|(_, keys)| keys.iter()).filter(|&&rival| rival != own) {
        table.remove(&spelling(table, rival));
    }
    let name = spelling(table, last);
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

/// The names of a document's constants.
fn constants(document: &DocumentMut) -> Vec<String> {
    let table = document.get(&spelling(document.as_table(), "constants"));
    let entries = table.and_then(Item::as_table_like).into_iter().flat_map(TableLike::iter);
    entries.map(|(name, _)| name.into()).collect()
}

/// A warning for each constant that settings have added to the `earlier` ones in vain.
fn unused_constants(document: &DocumentMut, earlier: &[String]) -> Vec<String> {
    let text = document.to_string();
    let words: Vec<_> =
        strings(&text).flat_map(|string| string.split(|c| !is_name_character(c))).collect();
    let is_idle = |name: &String| !earlier.contains(name) && !words.contains(&&name[..]);
    let warning = |name: String| {
        let remedy =
            if earlier.is_empty() { "it has no others".into() } else { suggestion(&name, earlier) };
        format!("the constant {} was set, but the case does not use it; {remedy}", quoted(&name))
    };
    constants(document).into_iter().filter(is_idle).map(warning).collect()
}

/// Dotted keys as TOML has them, or with letters beyond ASCII, whose quotes a shell would eat.
fn keys(path: &str) -> Option<Vec<String>> {
    let is_name = |key: &&str| !key.is_empty() && key.chars().all(is_name_character);
    match Key::parse(path) {
        Ok(keys) => Some(keys.iter().map(|key| key.get().into()).collect()),
        Err(_) => path.split('.').map(|key| Some(key).filter(is_name).map(String::from)).collect(),
    }
}

/// Makes a list of a lone table, and adds an entry if `number` is that after the last.
fn make_list(document: &mut DocumentMut, name: &str, number: Option<usize>) {
    let name = spelling(document.as_table(), name);
    let Some(list) = document.get_mut(&name) else { return };
    if list.is_table_like()
        && let Ok(lone) = std::mem::take(list).into_table()
    {
        *list = Item::ArrayOfTables([lone].into_iter().collect());
    }
    match list {
        _ if length(list).map(|length| length + 1) != number => {}
        Item::ArrayOfTables(tables) => tables.push(Default::default()),
        Item::Value(Value::Array(tables)) => tables.push(toml_edit::InlineTable::new()),
        _ => {}
    }
}

/// A word as a string; `[npz,vti]`, whose quotes a shell has eaten, as a list of strings.
fn bare_words(text: &str) -> Value {
    let mut depth = 0;
    let parts = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    match text.strip_prefix('[').and_then(|text| text.strip_suffix(']')) {
        Some(list) if !list.contains(['"', '\'', '{', '[']) => {
            list.split(parts).map(str::trim).collect()
        }
        _ => text.into(),
    }
}

/// The key as the table spells it. Constants may differ by case alone, so an exact match wins.
fn spelling(table: &dyn TableLike, key: &str) -> String {
    let loose = table.iter().map(|(name, _)| name).find(|name| plain(name) == plain(key));
    if table.contains_key(key) { key } else { loose.unwrap_or(key) }.into()
}

/// That of a list.
fn length(item: &Item) -> Option<usize> {
    let tables = item.as_array_of_tables().map(|tables| tables.len());
    tables.or(item.as_array().map(|array| array.len()))
}

/// The table under a key, made if need be, or a list's entry, counted from 1.
fn child<'a>(item: &'a mut Item, key: &str) -> Result<&'a mut Item, String> {
    if let Some(length) = length(item) {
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
