//! The preprocessor, and that the shaders use it wherever they should.

use crate::case::Case;
use crate::error::Result;
use crate::gpu::preprocess::{Definitions, File, code_of, words};
use crate::gpu::shaders::Shaders;
use crate::gpu::tile::Shape;
use crate::solver::Precision;
use std::path::{Path, PathBuf};

/// `|` stands for the end of a line.
fn preprocess(text: &str) -> Result<String> {
    let definitions =
        Definitions { switches: &[("ON", true), ("OFF", false)], counts: &[("N", 3)] };
    let file = File { name: "a.wgsl", text: &text.replace('|', "\n") };
    definitions.preprocess(file).map(|text| text.trim().replace('\n', " "))
}

#[test]
fn branches_are_cut_and_loops_written_out() {
    for (text, expected) in [
        ("a;|#if ON|b;|#else|c;|#endif|d;", "a; b; d;"),
        ("#if OFF|a;|  #if ON|b;|  #else|c;|  #endif|#else // why|d;|#endif", "d;"),
        ("#if !OFF|a;|#endif|#if !ON|b;|#endif|// #if", "a;"),
        (
            "#unroll|for (var i = 1; i < N - 1 + 1; i++) { // }|#unroll|for (var k = 0; k < 1; k++) {|f(breaks);|}|}|a;",
            "{ let i = 1; { let k = 0; f(breaks); } } { let i = 2; { let k = 0; f(breaks); } } a;",
        ),
        ("#unroll|for (var i = 3; i < N; i++) {|a;|}", ""),
        (
            "#if OFF|#unroll|#endif|for (var i = 0; i < N; i++) {|}",
            "for (var i = 0; i < N; i++) { }",
        ),
    ] {
        assert_eq!(preprocess(text).unwrap(), expected);
    }
}

#[test]
fn a_mistake_is_reported_at_its_line() {
    for (text, expected) in [
        ("a;||#if OF|#endif", "3: `#if OF` names no switch"),
        ("#if OFF|#if N|#endif|#endif", "2: `#if N` names no switch"),
        ("#if ON && OFF|#endif", "1: `#if ON && OFF` names no switch"),
        ("#if ON|#if ON|#endif", "1: `#if` has no `#endif`"),
        ("a;|#endif", "2: `#endif` has no `#if`"),
        ("#else", "1: `#else` has no `#if`"),
        ("#if ON|#else|#else|#endif", "3: `#else` has no `#if`"),
        ("#if OFF|#ifdef ON|#endif", "2: `#ifdef ON` is not a directive"),
        ("a; #unroll", "1: `a; #unroll` is not a directive"),
        ("#unroll", "1: `#unroll` cannot count"),
        ("#unroll|a;", "1: `#unroll` cannot count"),
        ("#unroll|for (var i = 0; i < M; i++) {|}", "1: `#unroll` cannot count"),
        ("#unroll|for (var i = 0; i <= N; i++) {|}", "1: `#unroll` cannot count"),
        ("#unroll|for (var i = 0; k < N; i++) {|}", "1: `#unroll` cannot count"),
        ("#unroll|for (var i = 0; i < N; i += 2) {|}", "1: `#unroll` cannot count"),
        ("#unroll|for (var i = 0; i < N; i++) {|a;", "1: the loop after `#unroll` must end"),
        (
            "#unroll|for (var i = 0; i < N; i++) {|} if a {|}",
            "1: the loop after `#unroll` must end",
        ),
        ("#unroll|for (var i = 0; i < N; i++) {|if a { break; }|}", "3: `if a { break; }` jumps"),
        ("#unroll|for (var i = 0; i < N; i++) {|continue;|}", "3: `continue;` jumps"),
    ] {
        let error = preprocess(text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("a.wgsl:{expected}")), "{text}: {error}");
    }
}

fn wgsl_files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| wgsl_files(&entry.unwrap().path())).collect(),
        Err(_) => {
            path.extension().filter(|&end| end == "wgsl").map(|_| path.into()).into_iter().collect()
        }
    }
}

/// Whether a line is a branch on one switch, or a loop over fluids, variables or a fixed stencil.
fn needs_a_directive(code: &str, switches: &[&str]) -> bool {
    let head: Vec<_> = words(code.split('{').next().unwrap()).collect();
    let bound: Vec<_> = words(code.split(';').nth(1).unwrap_or_default()).skip(1).collect();
    let is_count = |word: &&str| {
        ["FLUIDS", "VARIABLES"].contains(word) || word.starts_with(|c: char| c.is_ascii_digit())
    };
    match head[..] {
        ["if", name] | ["else", "if", name] => switches.contains(&name),
        ["for", ..] => bound.iter().all(is_count),
        _ => false,
    }
}

/// Without its directive such a line still works, but slowly, or not on DX12.
#[test]
fn no_switch_or_counted_loop_is_left_unmarked() {
    let case = Case::shipped("sod").unwrap();
    let shaders = Shaders {
        problem: case.problem(),
        precision: Precision::F32,
        shape: Shape::Tiled { memory: 16 << 10 },
    };
    let switches: Vec<_> = shaders.switches().into_iter().map(|(name, _)| name).collect();
    for code in ["if SHARP {", "} else if (!SHARP){", "for(var k=1;k<=FLUIDS-1;k+=1) {"] {
        assert!(needs_a_directive(code, &switches), "{code}");
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = ["shaders", "src"].map(|folder| wgsl_files(&root.join(folder))).concat();
    assert!(files.len() > 40);
    for file in files {
        let (text, mut previous) = (std::fs::read_to_string(&file).unwrap(), "");
        for (line, code) in (1..).zip(text.lines().map(code_of)) {
            let marked = code.starts_with('#') || previous == "#unroll";
            assert!(
                marked || !needs_a_directive(code, &switches),
                "{}:{line}: `{code}` needs `#if` or `#unroll`",
                file.display()
            );
            previous = code;
        }
    }
}
