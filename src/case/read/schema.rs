//! The JSON Schema of a case file, for editors.

use super::keys::CASE;
use crate::case::syntax::key::{Key, Kind};
use serde_json::{Value, json};

pub(crate) fn json_schema() -> Value {
    let mut schema = describe(&Kind::Table(CASE));
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("shockdrop case");
    schema
}

fn describe(kind: &Kind) -> Value {
    match kind {
        Kind::Number => json!({ "type": ["number", "string"] }),
        Kind::Flag => json!({ "type": "boolean" }),
        Kind::Text => json!({ "type": "string" }),
        Kind::Word(words) => json!({ "enum": words }),
        Kind::List(item) => json!({ "type": "array", "items": describe(item) }),
        Kind::Named(item) => json!({ "type": "object", "additionalProperties": describe(item) }),
        Kind::Either(kinds) => json!({ "anyOf": kinds.iter().map(describe).collect::<Vec<_>>() }),
        Kind::Table(keys) => {
            let property = |key: &Key| {
                let mut schema = describe(&key.kind);
                schema["description"] = json!(key.about);
                (key.name, schema)
            };
            json!({
                "type": "object",
                "properties": keys.iter().map(property).collect::<Value>(),
                "required": keys.iter().filter(|key| key.required).map(|key| key.name).collect::<Vec<_>>(),
                "additionalProperties": false,
            })
        }
    }
}
