//! Typed reading of TOML values, which remembers where each one stands.

use super::expression::{Expression, Scope};
use super::key::{Key, plain};
use super::mistake::{Checked, DECIMAL_COMMA, Mistake, Place, Source, has_decimal_comma};
use crate::text::{self, quoted};
use toml::Spanned;
use toml::de::DeValue;

/// The longest name of a fluid, a body, a probe or a picture, in bytes.
const LONGEST_NAME: usize = 64;

const BACKSLASH: &str = "in double quotes a backslash starts an escape; use single quotes";

/// An expression and where it stands, for failures that only show in some cell.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Formula {
    pub expression: Expression,
    pub place: Place,
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    /// The key that it stands under.
    pub name: &'a str,
    value: &'a Spanned<DeValue<'a>>,
    text: &'a str,
}

/// Parses TOML, with advice for the slips that people make most.
pub(crate) fn parse(source: &Source) -> Checked<Spanned<DeValue<'_>>> {
    let table = toml::de::DeTable::parse(&source.text).map_err(|error| {
        let place = Place(error.span().unwrap_or(0..0));
        let line = &source.text[source.line_around(place.0.start)];
        let code = line.split(['#', '"']).next().unwrap_or_default();
        let remedy = match error.message() {
            message if message.contains("recurs") => "tables and lists may nest 80 levels deep",
            message if message.contains("duplicate") => "give each key and table once; regions take double brackets, [[region]]",
            _ if line.contains('\\') => BACKSLASH,
            _ if has_decimal_comma(code) && !code.contains(['[', '{']) => DECIMAL_COMMA,
            _ if code.split('=').next().is_some_and(|key| key.chars().any(|c| c.is_alphabetic() && !c.is_ascii())) => {
                "a key with letters beyond ASCII stands in quotes"
            }
            _ => "a line is `key = value`, with numbers in SI units, and words and expressions in quotes",
        };
        let message: String = text::printable(error.message()).chars().take(200).collect();
        place.mistake(format!("this is not valid TOML: {message}"), remedy)
    })?;
    Ok(Spanned::new(0..0, DeValue::Table(table.into_inner())))
}

impl<'a> Node<'a> {
    pub fn root(value: &'a Spanned<DeValue<'a>>, text: &'a str) -> Self {
        Node { name: "case", value, text }
    }

    pub fn place(&self) -> Place {
        Place(self.value.span())
    }

    pub fn mistake(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Mistake {
        self.place().mistake(cause, remedy)
    }

    fn not_a(&self, wanted: &str, remedy: &str) -> Mistake {
        let found = self.value.get_ref().type_str();
        self.mistake(format!("{} must be {wanted}, not this {found}", quoted(self.name)), remedy)
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    /// A table's entries in the order of the file, each with the place of its key.
    pub fn entries(&self) -> Checked<Vec<(Place, Node<'a>)>> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return Err(self.not_a("a table", "write it under a [header], or as { key = value }"));
        };
        let entries = table
            .iter()
            .map(|(key, value)| (Place(key.span()), Node { name: key.get_ref(), value, ..*self }));
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_key(|(place, _)| place.0.start);
        Ok(entries)
    }

    /// A table that has only these keys, in upper or lower case.
    pub fn table(&self, keys: &'static [Key]) -> Checked<Table<'a>> {
        let mut table = Table { place: self.place(), name: self.name, keys, entries: Vec::new() };
        for (place, node) in self.entries()? {
            let plain = plain(node.name);
            let Some(key) = keys.iter().find(|key| key.name == plain) else {
                let known: Vec<_> = keys.iter().map(|key| key.name).collect();
                return Err(place.mistake(
                    format!("unknown key {} in {}", quoted(node.name), quoted(self.name)),
                    text::suggestion(node.name, &known),
                ));
            };
            if table.get(key.name).is_some() {
                return Err(place.mistake(format!("`{}` is given twice", key.name), "remove one"));
            }
            table.entries.push(Node { name: key.name, ..node });
        }
        Ok(table)
    }

    /// A list's items. A lone value counts as a list of one.
    pub fn items(&self, most: usize) -> Checked<Vec<Node<'a>>> {
        match self.value.get_ref() {
            DeValue::Array(items) if items.len() > most => Err(self.mistake(
                format!(
                    "{} has {} entries, more than the limit of {most}",
                    quoted(self.name),
                    items.len()
                ),
                "use fewer",
            )),
            DeValue::Array(items) => {
                Ok(items.iter().map(|value| Node { value, ..*self }).collect())
            }
            _ => Ok(vec![*self]),
        }
    }

    /// A list of `count` items, which `example` shows.
    pub fn exactly(&self, count: usize, example: &str) -> Checked<Vec<Node<'a>>> {
        let items = self.items(usize::MAX)?;
        if items.len() == count {
            return Ok(items);
        }
        let comma =
            items.len() > count && self.text.get(self.value.span()).is_some_and(has_decimal_comma);
        let remedy = format!(
            "write it like {example}{}",
            if comma { format!("; {DECIMAL_COMMA}") } else { String::new() }
        );
        Err(self.mistake(
            format!(
                "{} has {}, but needs {count} here",
                quoted(self.name),
                text::counted(items.len(), "value")
            ),
            remedy,
        ))
    }

    /// A vector's components. In 1D it may have a second, if that is 0.
    pub fn vector(&self, dimensions: usize, scope: &Scope) -> Checked<Vec<Node<'a>>> {
        match self.items(usize::MAX)?[..] {
            [along, across]
                if dimensions == 1 && across.number(scope).is_ok_and(|value| value == 0.0) =>
            {
                Ok(vec![along])
            }
            _ => self.exactly(
                dimensions,
                ["[1.5] in 1D", "[1.5, 0.0] in 2D", "[1.5, 0.0, 0.0] in 3D"][dimensions - 1],
            ),
        }
    }

    pub fn text(&self) -> Checked<&'a str> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text.trim()),
            _ => Err(self.not_a("text", "put it in quotes")),
        }
    }

    /// A warning about text like "data\new.npz", which is not what it seems.
    pub fn stray_escape(&self) -> Option<Mistake> {
        let written = self.text.get(self.value.span()).filter(|text| text.starts_with('"'))?;
        let after = written.split("\\\\").flat_map(|part| part.split('\\').skip(1));
        let escape =
            after.filter_map(|rest| rest.chars().next()).find(|c| "befnrt".contains(*c))?;
        Some(self.mistake(format!("`\\{escape}` stands for a control character here"), BACKSLASH))
    }

    /// Text that names a fluid, a body, a probe or a picture.
    pub fn label(&self) -> Checked<&'a str> {
        checked_name(self.text()?, &self.place())
    }

    pub fn word(&self, words: &'static [&'static str]) -> Checked<&'static str> {
        let given = self.text().map_err(|mistake| Mistake {
            remedy: format!("choose from \"{}\"", words.join("\", \"")),
            ..mistake
        })?;
        let plain = given.to_lowercase().replace(['_', ' ', '−'], "-").replace("grey", "gray");
        let found = words.iter().copied().find(|&word| word == plain);
        found.ok_or_else(|| {
            self.mistake(
                format!("unknown value {} for `{}`", quoted(given), self.name),
                text::suggestion(given, words),
            )
        })
    }

    pub fn flag(&self) -> Checked<bool> {
        let written = match self.value.get_ref() {
            DeValue::Boolean(flag) => return Ok(*flag),
            DeValue::Integer(digits) => digits.as_str(),
            _ => self.text().unwrap_or_default(),
        };
        match written.to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(self.not_a("true or false", "write true or false")),
        }
    }

    pub fn formula(&self, scope: &Scope) -> Checked<Formula> {
        let expression = match self.value.get_ref() {
            DeValue::Integer(digits) if digits.radix() != 10 => Expression::Number(
                i64::from_str_radix(digits.as_str(), digits.radix())
                    .map_or(f64::NAN, |whole| whole as f64),
            ),
            DeValue::Integer(digits) => {
                Expression::Number(digits.as_str().parse().unwrap_or(f64::NAN))
            }
            DeValue::Float(digits) => {
                Expression::Number(digits.as_str().parse().unwrap_or(f64::NAN))
            }
            DeValue::String(text) => Expression::parse(text, scope)
                .map_err(|(cause, remedy)| self.mistake(cause, remedy))?,
            _ => return Err(self.not_a("a number", "write a number, or an expression in quotes")),
        };
        if let Expression::Number(value) = expression
            && !value.is_finite()
        {
            return Err(self.mistake(
                format!("{} is {value}, not a finite number", quoted(self.name)),
                "give a finite value",
            ));
        }
        Ok(Formula { expression, place: self.place() })
    }

    /// A number that is the same in every cell.
    pub fn number(&self, scope: &Scope) -> Checked<f64> {
        match self.formula(scope)?.expression {
            Expression::Number(value) => Ok(value),
            _ => Err(self.mistake(
                format!("{} cannot depend on x, y or t", quoted(self.name)),
                "give a constant",
            )),
        }
    }

    /// A number that `holds`, which `rule` puts in words.
    pub fn number_that(
        &self,
        scope: &Scope,
        rule: &str,
        holds: impl Fn(f64) -> bool,
    ) -> Checked<f64> {
        let value = self.number(scope)?;
        let cause =
            || format!("{} is {}, but must be {rule}", quoted(self.name), text::number(value, 12));
        if holds(value) {
            Ok(value)
        } else {
            Err(self.mistake(cause(), format!("give a value that is {rule}")))
        }
    }

    pub fn positive(&self, scope: &Scope) -> Checked<f64> {
        self.number_that(scope, "positive", |value| value > 0.0)
    }

    pub fn count(&self, scope: &Scope, most: u64) -> Checked<u64> {
        let whole = |value: f64| {
            (value - value.round()).abs() < 1e-6 && (1.0..=most as f64).contains(&value.round())
        };
        Ok(self.number_that(scope, &format!("a whole number from 1 to {most}"), whole)?.round()
            as u64)
    }

    /// Two numbers in rising order.
    pub fn interval(&self, scope: &Scope) -> Checked<[f64; 2]> {
        let ends = self.exactly(2, "[0.0, 1.5]")?;
        match [ends[0].number(scope)?, ends[1].number(scope)?] {
            [low, high] if low < high && (high - low).is_finite() => Ok([low, high]),
            _ => Err(self.mistake(
                format!("{} must run from a lower to a higher value", quoted(self.name)),
                "write it like [0.0, 1.5]",
            )),
        }
    }
}

pub(crate) fn checked_name<'a>(name: &'a str, place: &Place) -> Checked<&'a str> {
    let name = name.trim();
    if name.is_empty() || name.len() > LONGEST_NAME || name.contains(text::is_unprintable) {
        let remedy = format!(
            "a name has 1 to {LONGEST_NAME} bytes, and no line breaks or other control characters"
        );
        return Err(place.mistake(format!("{} cannot be a name", quoted(name)), remedy));
    }
    Ok(name)
}

pub(crate) struct Table<'a> {
    pub place: Place,
    name: &'a str,
    keys: &'static [Key],
    entries: Vec<Node<'a>>,
}

impl<'a> Table<'a> {
    pub fn get(&self, name: &str) -> Option<Node<'a>> {
        self.entries.iter().find(|node| node.name == name).copied()
    }

    /// The key's value as `read` gives it, if it is there.
    pub fn read<T>(
        &self,
        name: &str,
        read: impl FnOnce(Node<'a>) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.get(name).map(read).transpose()
    }

    pub fn need(&self, name: &str) -> Checked<Node<'a>> {
        self.get(name).ok_or_else(|| {
            let about = self.keys.iter().find(|key| key.name == name).map_or("", |key| key.about);
            self.place.mistake(
                format!("{} lacks `{name}`", quoted(self.name)),
                format!("add `{name}`. {about}"),
            )
        })
    }

    /// A table within this one; an empty one if it is left out.
    pub fn section(&self, name: &'static str, keys: &'static [Key]) -> Checked<Table<'a>> {
        let empty = Table { place: self.place.clone(), name, keys, entries: Vec::new() };
        Ok(self.read(name, |node| node.table(keys))?.unwrap_or(empty))
    }
}

/// Reads items whose names must differ, also on a file system that ignores case.
pub(crate) fn unique<T>(
    nodes: Vec<Node>,
    mut read: impl FnMut(&Node) -> Checked<T>,
    name: fn(&T) -> &String,
) -> Checked<Vec<T>> {
    let (mut items, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for node in nodes {
        let item = read(&node)?;
        if !seen.insert(name(&item).to_lowercase()) {
            return Err(node.mistake(
                format!("two `{}` are named {}", node.name, quoted(name(&item))),
                "give each its own `name`",
            ));
        }
        items.push(item);
    }
    Ok(items)
}
