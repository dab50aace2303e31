//! Writes out a shader's counted loops, so that no compiler has to.
//!
//! An array in a struct stays in registers only if every index is known. FXC, which DX12 uses, finds
//! that out by unrolling all the loops around the store, and gives up when one has no fixed length.

/// Unrolls each `for (var NAME = A; NAME < B; NAME++) {`, where A and B are sums and differences
/// of whole numbers and of the `constants`.
pub(super) fn unroll(source: &str, constants: &[(&str, usize)]) -> String {
    let code = source.lines().map(|line| line.split("//").next().unwrap_or_default());
    expand(&code.collect::<Vec<_>>().join("\n"), constants)
}

fn expand(mut rest: &str, constants: &[(&str, usize)]) -> String {
    const START: &str = "for (var ";
    let mut written = String::new();
    while let Some((before, after)) = rest.split_once(START) {
        written += before;
        let Some((name, rounds, body, following)) = counted_loop(after, constants) else {
            written += START;
            rest = after;
            continue;
        };
        let body = expand(body, constants);
        written.extend(rounds.map(|round| format!("{{ let {name} = {round};{body}}}")));
        rest = following;
    }
    written + rest
}

/// The counter, its values, the body, and the text after the loop.
fn counted_loop<'a>(
    text: &'a str,
    constants: &[(&str, usize)],
) -> Option<(&'a str, std::ops::Range<i64>, &'a str, &'a str)> {
    let (name, text) = text.split_once(" = ")?;
    let (first, text) = text.split_once("; ")?;
    let (end, text) = text.strip_prefix(name)?.strip_prefix(" < ")?.split_once("; ")?;
    let text = text.strip_prefix(name)?.strip_prefix("++) {")?;
    let rounds = value(first, constants)?..value(end, constants)?;
    let (body, following) = block(text)?;
    let jumps = body.contains("break") || body.contains("continue");
    (!jumps).then_some((name, rounds, body, following))
}

/// The rest of a block whose opening brace has been read, and the text after it.
pub(super) fn block(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    let length = text.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    })?;
    Some((&text[..length], &text[length + 1..]))
}

fn value(sum: &str, constants: &[(&str, usize)]) -> Option<i64> {
    let term = |word: &str| {
        let constant = constants.iter().find(|(name, _)| *name == word);
        constant.map_or_else(|| word.parse().ok(), |&(_, value)| Some(value as i64))
    };
    let difference = |terms: &str| terms.split(" - ").map(term).reduce(|a, b| Some(a? - b?))?;
    sum.split(" + ").map(difference).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_counted_loops_are_written_out() {
        let unrolled = |source| unroll(source, &[("N", 3)]);
        assert_eq!(
            unrolled(
                "for (var i = 1; i < N - 1 + 1; i++) {for (var k = 0; k < 1; k++) {f(i);}} // }"
            ),
            "{ let i = 1;{ let k = 0;f(i);}}{ let i = 2;{ let k = 0;f(i);}} "
        );
        for kept in [
            "for (var i = 0; i < M; i++) {}",
            "for (var i = 0; i < N; i += 2) {}",
            "for (var i = 0; i <= N; i++) {}",
            "for (var i = 0; i < N; i++) { break; }",
        ] {
            assert_eq!(unrolled(kept), kept);
        }
    }
}
