//! The shaders' preprocessor. Each directive stands on a line of its own.
//!
//! - `#if NAME` or `#if !NAME`, an optional `#else`, and `#endif` keep or cut lines by a switch, so
//!   that an unused feature needs no binding and no time to compile. They open no scope.
//! - `#unroll` writes out the loop that follows, `for (var i = A; i < B; i++) {`. A and B are sums and
//!   differences of whole numbers and counts. An array in a struct stays in registers only if every
//!   index is known, and FXC, DX12's compiler, refuses some such stores within a true loop.

use crate::error::{Error, Result};
use std::ops::Range;

/// Some WGSL, and what to call it in an error.
#[derive(Clone, Copy)]
pub(super) struct File<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

/// What the directives may name.
pub(super) struct Definitions<'a> {
    pub switches: &'a [(&'a str, bool)],
    pub counts: &'a [(&'a str, usize)],
}

/// A line's number, and its code without comment or indentation.
type Line<'a> = (usize, &'a str);

/// A line's number, and what is wrong there.
type Mistake = (usize, String);

/// An `#if` whose `#endif` is still to come.
struct Branch {
    line: usize,
    taken: bool,
    has_else: bool,
}

impl Definitions<'_> {
    /// The file as plain WGSL.
    pub fn preprocess(&self, file: File) -> Result<String> {
        let lines = (1..).zip(file.text.lines().map(code_of));
        self.select(lines.filter(|(_, code)| !code.is_empty()))
            .and_then(|lines| self.unroll(&lines))
            .map_err(|(line, mistake)| Error::run(format!("{}:{line}: {mistake}", file.name)))
    }

    /// Drops the lines that are switched off. Their directives are checked all the same.
    fn select<'a>(
        &self,
        lines: impl Iterator<Item = Line<'a>>,
    ) -> std::result::Result<Vec<Line<'a>>, Mistake> {
        let (mut kept, mut open) = (Vec::new(), Vec::<Branch>::new());
        for (line, code) in lines {
            let wrong = |mistake: &str| (line, format!("`{code}` {mistake}"));
            if let Some(condition) = code.strip_prefix("#if ") {
                let name = condition.strip_prefix('!').unwrap_or(condition);
                let on = look_up(self.switches, name).ok_or_else(|| wrong("names no switch"))?;
                open.push(Branch { line, taken: on == (name == condition), has_else: false });
            } else if code == "#else" {
                let branch = open.last_mut().filter(|branch| !branch.has_else);
                let branch = branch.ok_or_else(|| wrong("has no `#if` of its own"))?;
                (branch.taken, branch.has_else) = (!branch.taken, true);
            } else if code == "#endif" {
                open.pop().ok_or_else(|| wrong("has no `#if`"))?;
            } else if code.contains('#') && code != "#unroll" {
                return Err(wrong("is not a directive"));
            } else if open.iter().all(|branch| branch.taken) {
                kept.push((line, code));
            }
        }
        open.pop().map_or(Ok(kept), |branch| Err((branch.line, "`#if` has no `#endif`".into())))
    }

    fn unroll(&self, mut lines: &[Line]) -> std::result::Result<String, Mistake> {
        let mut written = String::new();
        while let [(line, code), rest @ ..] = lines {
            lines = rest;
            if *code != "#unroll" {
                written.extend([code, "\n"]);
                continue;
            }
            let header = rest.first().map_or("", |(_, code)| code);
            let (counter, values) = self.count(header).ok_or_else(|| {
                (*line, format!("`#unroll` cannot count the rounds of `{header}`"))
            })?;
            let end = closing_line(rest).ok_or_else(|| {
                (*line, "the loop after `#unroll` must end with `}` on a line of its own".into())
            })?;
            let body = &rest[1..end];
            let jumps = |code| words(code).any(|word| word == "break" || word == "continue");
            if let Some((line, code)) = body.iter().find(|(_, code)| jumps(code)) {
                return Err((*line, format!("`{code}` jumps within an unrolled loop")));
            }
            let body = self.unroll(body)?;
            written.extend(values.map(|value| format!("{{\nlet {counter} = {value};\n{body}}}\n")));
            lines = &rest[end + 1..];
        }
        Ok(written)
    }

    /// The counter of a loop with this first line, and its values.
    fn count<'a>(&self, header: &'a str) -> Option<(&'a str, Range<i64>)> {
        let (counter, rest) = header.strip_prefix("for (var ")?.split_once(" = ")?;
        let (first, rest) = rest.split_once(&format!("; {counter} < "))?;
        let end = rest.strip_suffix(&format!("; {counter}++) {{"))?;
        Some((counter, self.value(first)?..self.value(end)?))
    }

    fn value(&self, sum: &str) -> Option<i64> {
        let term = |word: &str| {
            look_up(self.counts, word).map_or_else(|| word.parse().ok(), |count| Some(count as i64))
        };
        let difference = |terms: &str| terms.split(" - ").map(term).reduce(|a, b| Some(a? - b?))?;
        sum.split(" + ").map(difference).sum()
    }
}

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
}

pub(super) fn code_of(line: &str) -> &str {
    line.split_once("//").map_or(line, |(code, _)| code).trim()
}

/// The names and numbers in some code.
pub(super) fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Which line closes the block that the first opens, if it does nothing else.
fn closing_line(lines: &[Line]) -> Option<usize> {
    let mut depth = 0;
    let mut closes = |brace: char| {
        depth += i32::from(brace == '{') - i32::from(brace == '}');
        brace == '}' && depth == 0
    };
    let mut characters = lines
        .iter()
        .enumerate()
        .flat_map(|(index, (_, code))| code.chars().map(move |c| (index, c)));
    let (index, _) = characters.find(|&(_, character)| closes(character))?;
    (lines[index].1 == "}").then_some(index)
}
