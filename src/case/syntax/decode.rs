//! From a file as people save and type it to clean TOML text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file, and whether its encoding had to be assumed.
pub(crate) fn decode(bytes: &[u8]) -> (String, bool) {
    // TOML starts with ASCII, so UTF-16 without a mark shows by its zero bytes.
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        (None, _) if str::from_utf8(bytes).is_ok() => UTF_8,
        (None, _) => WINDOWS_1252,
    };
    match encoding.decode(bytes) {
        // An editor has kept the mark of UTF-8, but not the encoding.
        (_, _, true) if encoding == UTF_8 => {
            (WINDOWS_1252.decode(&bytes[3..]).0.into_owned(), true)
        }
        (text, ..) => (text.into_owned(), encoding == WINDOWS_1252),
    }
}

/// What is pasted for a minus sign.
pub(super) const DASHES: [char; 3] = ['−', '–', '‑'];
const OPENING: [char; 3] = ['“', '„', '‘'];

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || "._+-".contains(c) || DASHES.contains(&c)
}

/// Comments, strings, words, and each other character.
fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length = match rest.chars().next()? {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            quote @ ('"' | '\'') => string_length(rest, quote),
            c if OPENING.contains(&c) => curly_length(rest).unwrap_or(c.len_utf8()),
            c if in_word(c) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
            c => c.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    })
}

/// Those of clean text, with their quotes.
pub(super) fn strings(text: &str) -> impl Iterator<Item = &str> {
    tokens(text).filter(|token| token.starts_with(['"', '\'']))
}

/// Mends what can only mean one thing: line ends, pasted spaces, minus signs and quotes, `.5`
/// and `True`. Strings and comments stay as they are, and so does every line's number.
pub(crate) fn tidy(text: &str) -> String {
    let text = text.trim_end_matches(['\0', '\u{1a}']).replace("\r\n", "\n").replace('\r', "\n");
    let mut clean = String::with_capacity(text.len());
    for token in tokens(&text) {
        let mut rest = token.chars();
        match rest.next().unwrap_or_default() {
            // A code page read as another leaves control characters, which TOML forbids.
            '#' => clean.extend(token.chars().filter(|&c| c == '\t' || !c.is_ascii_control())),
            c if OPENING.contains(&c) && rest.next_back().is_some() => {
                clean +=
                    &format!("\"{}\"", rest.as_str().replace('\\', "\\\\").replace('"', "\\\""));
            }
            '\u{feff}' | '\u{200b}' => {}
            c if c.is_whitespace() && !c.is_ascii() => clean.push(' '),
            c if in_word(c) => clean.push_str(&tidy_word(token)),
            _ => clean.push_str(token),
        }
    }
    clean
}

/// The length of the text between curly quotes at the start of `text`, if they close on the line.
fn curly_length(text: &str) -> Option<usize> {
    let closing = if text.starts_with('‘') { "’" } else { "“”" };
    let line = text.char_indices().skip(1).take(500).take_while(|&(_, c)| c != '\n');
    let mut ends = line.filter(|&(_, c)| closing.contains(c)).map(|(at, c)| at + c.len_utf8());
    // Before a letter it is an apostrophe.
    ends.find(|&end| !text[end..].starts_with(char::is_alphabetic))
}

/// The length of the TOML string at the start of `text`, or of what there is of it.
fn string_length(text: &str, quote: char) -> usize {
    let triple = quote.to_string().repeat(3);
    let fence = if text.starts_with(&triple) { &triple[..] } else { &triple[..1] };
    let mut chars = text.char_indices().skip(fence.len());
    while let Some((at, c)) = chars.next() {
        if c == '\\' && quote == '"' {
            chars.next();
        } else if c == '\n' && fence.len() == 1 {
            return at;
        } else if text[at..].starts_with(fence) {
            // A multi-line string may end in quotes of its own.
            let closing = text[at..].chars().take_while(|&c| c == quote).take(2 * fence.len() - 1);
            return at + closing.count();
        }
    }
    text.len()
}

fn tidy_word(word: &str) -> String {
    let word = word.replace(DASHES, "-");
    if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") {
        return word.to_lowercase();
    }
    match word.split_once('.') {
        Some((whole, rest)) if word.parse::<f64>().is_ok() => {
            let before = if whole.ends_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
            let after = if rest.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
            format!("{whole}{before}.{after}{rest}")
        }
        _ => word,
    }
}

/// Whether any character outside the comments is beyond ASCII.
pub(crate) fn has_wide_text(text: &str) -> bool {
    tokens(text).any(|token| !token.starts_with('#') && !token.is_ascii())
}
