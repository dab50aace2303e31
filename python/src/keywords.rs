//! The library's messages name the command's flags. In Python they name the keywords.

use pyo3::prelude::*;

/// Those that hold another come before it.
const KEYWORDS: [(&str, &str); 11] = [
    ("`--resume --precision f64`", "`resume=True, precision=\"f64\"`"),
    ("`--precision f32`", "`precision=\"f32\"`"),
    ("`--precision f64`", "`precision=\"f64\"`"),
    ("`--backend cpu`", "`backend=\"cpu\"`"),
    ("`--resume`", "`resume=True`"),
    ("`--force`", "`force=True`"),
    ("`--out`", "`out`"),
    ("`--adapter`", "`adapter`"),
    ("`--kernel`", "`kernel`"),
    ("`--set`", "`overrides`"),
    ("(with --set)", "(with overrides)"),
];

#[pyfunction]
pub fn with_keywords(message: &str) -> String {
    KEYWORDS.iter().fold(message.into(), |message, (flag, keyword)| message.replace(flag, keyword))
}
