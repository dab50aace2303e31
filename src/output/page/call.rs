//! A page that is opened from disk may load scripts but read no files. So each data file is one
//! call of a function, with JSON as its argument. Mail servers refuse a zip with `.js` files in it,
//! hence the ending `.jsonp`.

use crate::error::Result;
use crate::output::file::write_whole;
use serde_json::Value;
use std::io::Write;
use std::path::Path;

pub(super) const CALL: [&str; 2] = ["shockdrop.receive(", ");\n"];

pub(super) fn write_call(path: &Path, argument: &Value) -> Result<()> {
    write_parts(path, &[&ascii(argument)])
}

/// The same with JSON that is ASCII already.
pub(super) fn write_parts(path: &Path, parts: &[&str]) -> Result<()> {
    let mut all = [&CALL[0]].into_iter().chain(parts).chain([&CALL[1]]);
    write_whole(path, |file| all.try_for_each(|part| file.write_all(part.as_bytes())))
}

/// Escaping all but ASCII leaves a browser no encoding to guess.
pub(super) fn ascii(value: &Value) -> String {
    let mut text = String::new();
    for unit in value.to_string().encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => text.push(byte.into()),
            _ => text += &format!("\\u{unit:04x}"),
        }
    }
    text
}
