//! A mistake in a case file, shown at its line.

use crate::error::Error;
use crate::text;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Where something stands in the text. Places are all equal, so that cases compare by meaning.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Place(pub Range<usize>);

impl PartialEq for Place {
    fn eq(&self, _: &Place) -> bool {
        true
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Mistake {
    pub place: Place,
    pub cause: String,
    pub remedy: String,
}

pub(crate) type Checked<T> = Result<T, Mistake>;

impl Place {
    pub fn mistake(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Mistake {
        Mistake { place: self.clone(), cause: cause.into(), remedy: remedy.into() }
    }
}

pub(crate) const DECIMAL_COMMA: &str =
    "is this a decimal comma? Write numbers with a point and no separators, like 1234.5";

/// Whether a comma stands between two digits.
pub(crate) fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes()
        .windows(3)
        .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
}

/// A case's text, and what to call it in messages.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub label: String,
    pub text: String,
    /// Warnings about how it came to be this text.
    pub notes: Vec<String>,
}

impl Source {
    pub fn error(&self, mistake: Mistake) -> Error {
        Error::input(self.show(&mistake))
    }

    /// The bytes of the line that holds `at`.
    pub fn line_around(&self, at: usize) -> Range<usize> {
        let at = self.text.floor_char_boundary(at);
        let start = self.text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        start..self.text[at..].find('\n').map_or(self.text.len(), |length| at + length)
    }

    pub fn show(&self, mistake: &Mistake) -> String {
        const WINDOW: usize = 100;
        let (text, span) = (&self.text, &mistake.place.0);
        let at = text.floor_char_boundary(span.start);
        let line = self.line_around(at);
        // Only a window of the line is shown, so that a huge one gives a short message.
        let start = text.floor_char_boundary(at.saturating_sub(WINDOW)).max(line.start);
        let end = text.floor_char_boundary(at + WINDOW).min(line.end);
        let marked_end = text.floor_char_boundary(span.end).clamp(at, end);
        let [before, marked, after] =
            [start..at, at..marked_end, marked_end..end].map(|part| text::printable(&text[part]));
        let snippet = Snippet::source([before.as_str(), &marked, &after, "\n"].concat())
            .line_start(text[..at].matches('\n').count() + 1)
            .path(&self.label)
            .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.len()));
        let report = Level::ERROR
            .no_name()
            .primary_title(&mistake.cause)
            .element(snippet)
            .element(Level::HELP.message(&mistake.remedy));
        Renderer::plain().render(&[report])
    }
}
