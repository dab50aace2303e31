//! Numbers and names as people read them.

/// `value` to `digits` significant digits, without trailing zeros or a needless exponent.
pub(crate) fn number(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-3..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// The power of 1000 and the SI prefix that suit a time or a length of this size.
pub(crate) fn prefix(size: f64) -> (f64, &'static str) {
    [(1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")]
        .into_iter()
        .find(|&(unit, _)| size == 0.0 || size.abs() >= unit)
        .unwrap_or((1e-12, "p"))
}

/// A name with its unit, if it has one.
pub(crate) fn caption(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}

/// A simulated time.
pub(crate) fn seconds(time: f64) -> String {
    let (unit, prefix) = prefix(time);
    format!("{} {prefix}s", number(time / unit, 4))
}

/// A wall-clock duration.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        0..10 => format!("{seconds:.1} s"),
        s @ 10..120 => format!("{s} s"),
        s @ 120..7200 => format!("{} min {:02} s", s / 60, s % 60),
        s => format!("{} h {:02} min", s / 3600, s / 60 % 60),
    }
}

pub(crate) fn bytes(count: u64) -> String {
    let (unit, name) = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB")]
        .into_iter()
        .find(|&(unit, _)| count as f64 >= unit)
        .unwrap_or((1e3, "kB"));
    format!("{} {name}", number(count as f64 / unit, 3))
}

/// Such as "1 value" or "2 values".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A user's text in backticks, short and on one line.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = printable(text).chars().take(LONGEST).collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// Whether a terminal or an XML file would take this character for anything but text.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
}

pub(crate) fn printable(text: &str) -> String {
    text.replace(is_unprintable, " ")
}

/// Text as it stands in XML or HTML.
pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The remedy for an unknown name: the nearest known one, or else all of them.
pub(crate) fn suggestion<S: AsRef<str>>(unknown: &str, known: &[S]) -> String {
    let unknown: String = unknown.to_lowercase().chars().take(100).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let abbreviated = if name.starts_with(&unknown) { 0.6 } else { 0.0 };
        strsim::normalized_damerau_levenshtein(&unknown, &name).max(abbreviated)
    };
    let names = known.iter().map(AsRef::as_ref);
    match names.clone().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= 0.55 => format!("did you mean {}?", quoted(nearest)),
        _ => format!("choose from {}", names.take(30).map(quoted).collect::<Vec<_>>().join(", ")),
    }
}

/// Rows as aligned columns.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns).map(|column| width(column).unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  "));
        padded.collect::<String>().trim_end().to_string()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Names of fluids match in any case.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}
