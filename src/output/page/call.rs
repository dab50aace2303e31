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
    // Escaping all but ASCII leaves a browser no encoding to guess.
    let mut text = argument.to_string();
    if !text.is_ascii() {
        let (whole, mut units) = (std::mem::take(&mut text), [0; 2]);
        let mut rest = &whole[..];
        while let Some((at, wide)) = rest.char_indices().find(|(_, c)| !c.is_ascii()) {
            text += &rest[..at];
            text.extend(wide.encode_utf16(&mut units).iter().map(|unit| format!("\\u{unit:04x}")));
            rest = &rest[at + wide.len_utf8()..];
        }
        text += rest;
    }
    write_whole(path, |file| write!(file, "{}{text}{}", CALL[0], CALL[1]))
}
