//! What was written against a release keeps working.

#[path = "../fixtures/release-1/program.rs"]
mod program;

use crate::support::*;
use serde_json::Value;
use shockdrop::Case;
use std::collections::BTreeSet;

#[test]
fn a_program_for_the_first_release_compiles_and_runs() {
    program::main(&repository("tests/fixtures/release-1/cases/sod.toml")).unwrap();
}

#[test]
fn the_first_releases_case_files_run() {
    let files: Vec<_> =
        std::fs::read_dir(repository("tests/fixtures/release-1/cases")).unwrap().collect();
    assert_eq!(files.len(), 14);
    for file in files {
        let case = coarse(&Case::from_file(file.unwrap().path()).unwrap());
        assert_eq!(CPU.solve(&case).time(), case.end_time());
    }
}

fn list_keys(schema: &Value, path: &str, names: &mut BTreeSet<String>) {
    for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
        names.insert(format!("key {path}{key}"));
        list_keys(inner, &format!("{path}{key}."), names);
    }
    let listed = |key: &str| schema[key].as_array().into_iter().flatten();
    names.extend(listed("enum").map(|word| format!("word {path}{}", word.as_str().unwrap())));
    let nested = [&schema["items"], &schema["additionalProperties"]].into_iter();
    for inner in nested.chain(listed("anyOf")).filter(|inner| inner.is_object()) {
        list_keys(inner, path, names);
    }
}

#[test]
fn the_first_releases_flags_keys_and_output_names_exist() {
    let desk = Desk::new();
    for arguments in [
        "run water-cylinder --backend cpu --out plane --steps 2 --set grid.cells=[40,24] --set output.fields=[npz,vti] --set output.probes=[{name='a',at=[0,0]}]",
        "run plane/case.toml --backend cpu --resume --steps 3",
        "run sod --backend cpu --out line --steps 2 --set output.fields=[csv]",
        "render plane",
        "render plane --field pressure --animate",
        "render plane --history energy",
        "bench --set grid.cells=[16,10] --json bench.json",
    ] {
        desk.expect(0, arguments);
    }
    let mut keys = BTreeSet::new();
    list_keys(&serde_json::from_str(&desk.expect(0, "schema")).unwrap(), "", &mut keys);
    let bench: Value = serde_json::from_slice(&desk.read("bench.json")).unwrap();
    let exists = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        ["flag", command, flag] => desk
            .expect(0, &format!("{command} --help"))
            .split([' ', ',', '\n'])
            .any(|word| word == flag),
        ["key" | "word", _] => keys.contains(line),
        ["case", name] => Case::shipped(name).is_ok(),
        ["file", path] => desk.path(path).is_file(),
        ["column", path, name] => read_csv(&desk.path(path)).contains_key(name),
        ["array", name] => read_npz(&desk.path("plane/final.npz")).contains_key(name),
        ["summary", key] => desk.summary("plane").get(key).is_some(),
        ["bench", key] => bench.get(key).or(bench["results"][0].get(key)).is_some(),
        _ => false,
    };
    let promised = include_str!("../fixtures/release-1/names.txt").lines();
    assert_eq!(promised.filter(|line| !exists(line)).collect::<Vec<_>>(), [""; 0]);
}
