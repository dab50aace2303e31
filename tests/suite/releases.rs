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

fn unpacked(fixture: &str) -> Desk {
    let desk = Desk::new();
    for name in ["checkpoint.bin", "case.toml", "history.csv"] {
        desk.write(
            name,
            std::fs::read(repository(&format!("tests/fixtures/{fixture}/{name}"))).unwrap(),
        );
    }
    desk
}

#[test]
fn checkpoints_of_every_format_open_whole_and_continue() {
    for (format, precision) in
        [1, 2].into_iter().flat_map(|format| [(format, "f32"), (format, "f64")])
    {
        let fixture = format!("format-{format}/{precision}");
        let desk = unpacked(&fixture);
        desk.expect(0, "run case.toml --backend cpu --resume --steps 12");
        let opened = read_npz(&desk.path("final.npz"));
        for (name, (_, stored)) in
            read_npz(&repository(&format!("tests/fixtures/{fixture}/final.npz")))
        {
            assert!(distance(&opened[&name].1, &stored) < 1e-12, "{name}");
        }
        desk.expect(0, "run case.toml --backend cpu --resume");
        let summary = desk.summary(".");
        assert_eq!((&summary["precision"], &summary["time"]), (&precision.into(), &3e-6.into()));
        let history = read_csv(&desk.path("history.csv"));
        assert!(history["time"].is_sorted_by(|a, b| a < b));
        let peak = summary["pressure_peak"].as_f64().unwrap();
        assert!(history["pressure_max"].iter().all(|&pressure| pressure <= peak));
    }
}

#[test]
fn a_run_of_format_1_keeps_its_numerics() {
    for (precision, tolerance) in [("f32", 1e-4), ("f64", 1e-6)] {
        let desk = unpacked(&format!("format-1/{precision}"));
        desk.write("mine.toml", desk.read("case.toml"));
        let run = "run mine.toml --backend cpu --out . --resume";
        let refusal = desk.expect(2, &format!("{run} --set scheme.as_published=false"));
        assert_mentions(&refusal, &["differ in the scheme"]);
        // The second time it resumes from format 2, and the user's file still lacks the key.
        for steps in ["--steps 14", ""] {
            assert_mentions(&desk.expect(0, &format!("{run} {steps}")), &["as_published = true"]);
        }
        desk.expect(0, &format!("run mine.toml --backend cpu --precision {precision} --out new"));
        let expected = read_npz(&repository(&format!(
            "tests/fixtures/release-1/format-1-{precision}-at-its-end.npz"
        )));
        let [resumed, new] = ["final.npz", "new/final.npz"].map(|file| {
            distance(&read_npz(&desk.path(file))["pressure"].1, &expected["pressure"].1)
        });
        assert!(resumed < tolerance && new > 10.0 * tolerance, "{resumed:e}, {new:e}");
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
