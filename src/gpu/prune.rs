//! Cuts what is switched off out of a shader, so that it costs no binding and no time to compile.

use super::unroll::block;

/// Removes each `if NAME { … }` that has no `else`, for the names that are `off`.
pub(super) fn prune(source: &str, off: &[&str]) -> String {
    off.iter().fold(source.into(), |source, name| without(&source, &format!("if {name} {{")))
}

fn without(mut rest: &str, start: &str) -> String {
    let mut kept = String::new();
    while let Some((before, after)) = rest.split_once(start) {
        kept += before;
        let alone = |(_, following): &(&str, &str)| {
            !before.trim_end().ends_with("else") && !following.trim_start().starts_with("else")
        };
        rest = block(after).filter(alone).map_or_else(
            || {
                kept += start;
                after
            },
            |(_, following)| following,
        );
    }
    kept + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_branches_that_are_off_are_removed() {
        assert_eq!(prune("a; if A { if B {b;} } if B { if A {} } c;", &["A"]), "a;  if B {  } c;");
        for kept in ["if A {} else {}", "if b {} else if A {}", "if !A {}", "if A || b {}"] {
            assert_eq!(prune(kept, &["A"]), kept);
        }
    }
}
