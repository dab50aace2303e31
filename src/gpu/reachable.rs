//! Drops the declarations that a kernel never uses.
//!
//! Kernels then differ only by what they depend on, so that one compiled pipeline serves many
//! problems, and a short kernel does not pay for parsing all the physics.

use super::preprocess::words;
use std::collections::HashMap;

/// The entry points of some preprocessed WGSL, and all that they name, in the order given. A local
/// name or a field only keeps more than is needed.
pub(super) fn keep_reachable(source: &str) -> String {
    let declarations = declarations(source);
    let (mut unused, mut pending) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    for &text in &declarations {
        match name(text) {
            Some(name) if !text.contains("@compute") => unused.entry(name).or_default().push(text),
            _ => pending.push(text),
        }
    }
    while let Some(text) = pending.pop() {
        pending.extend(words(text).filter_map(|word| unused.remove(word)).flatten());
    }
    let is_used = |text: &&str| name(text).is_none_or(|name| !unused.contains_key(name));
    declarations.into_iter().filter(is_used).collect()
}

/// Each ends with a line that ends in `;` or `}` outside all braces.
fn declarations(source: &str) -> Vec<&str> {
    let (mut found, mut start, mut end, mut depth) = (Vec::new(), 0, 0, 0);
    for line in source.split_inclusive('\n') {
        end += line.len();
        depth += line.bytes().map(|c| i32::from(c == b'{') - i32::from(c == b'}')).sum::<i32>();
        if (depth == 0 && line.trim_end().ends_with([';', '}'])) || end == source.len() {
            found.push(&source[start..end]);
            start = end;
        }
    }
    found
}

fn name(declaration: &str) -> Option<&str> {
    let mut words = words(declaration);
    match words.find(|word| ["alias", "const", "fn", "struct", "var"].contains(word))? {
        // Its address space may come between.
        "var" => self::words(declaration.split(':').next()?).last(),
        _ => words.next(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_entry_point_reaches_is_kept() {
        let declarations = [
            (true, "enable wgpu_f64;\n"),
            (true, "const A = B + 1;\n"),
            (true, "const B = 2;\n"),
            (false, "const AB = A;\n"),
            (false, "struct Unused {\nx: S,\n}\n"),
            (true, "@group(0) @binding(A) var<storage, read> used: S;\n"),
            (false, "var<workgroup> other: S;\n"),
            (true, "alias S = array<u32>;\n"),
            (false, "fn g() {\nif true {\nf();\n}\n}\n"),
            (true, "@compute @workgroup_size(1)\nfn main(\n) {\nf();\n}\n"),
            (true, "fn f() {\nlet x = used[0];\n}"),
        ];
        let source: String = declarations.iter().map(|(_, text)| *text).collect();
        let kept: String = declarations.iter().filter(|one| one.0).map(|one| one.1).collect();
        assert_eq!(keep_reachable(&source), kept);
    }
}
