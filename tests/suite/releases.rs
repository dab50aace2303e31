//! What was written against a release keeps working.

#[path = "../fixtures/release-1/program.rs"]
mod first_program;
#[path = "../fixtures/release-2/program.rs"]
mod second_program;

use crate::support::*;
use serde_json::Value;
use shockdrop::{Case, Snapshot};
use std::collections::BTreeSet;
use std::path::Path;

#[test]
fn a_program_for_the_first_release_compiles_and_runs() {
    first_program::main(&repository("tests/fixtures/release-1/cases/sod.toml")).unwrap();
}

#[test]
fn a_program_for_the_second_release_compiles_and_runs() {
    let case = repository("tests/fixtures/release-2/cases/sod.toml");
    second_program::main(&case, &WorkDir::new().path("run")).unwrap();
}

fn run_case_files(release: u32, count: usize) {
    let folder = repository(&format!("tests/fixtures/release-{release}/cases"));
    let files: Vec<_> = std::fs::read_dir(folder).unwrap().collect();
    assert_eq!(files.len(), count);
    for file in files {
        let case = coarse(&Case::from_file(file.unwrap().path()).unwrap());
        assert_eq!(CPU.solve(&case).time(), case.end_time());
    }
}

#[test]
fn the_first_releases_case_files_run() {
    run_case_files(1, 14);
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn the_second_releases_case_files_run() {
    run_case_files(2, 27);
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to);
        } else {
            std::fs::write(to, std::fs::read(from).unwrap()).unwrap();
        }
    }
}

/// A copy of one of the second release's runs, in `run`.
fn second_releases_run(name: &str) -> WorkDir {
    let dir = WorkDir::new();
    copy_folder(&repository(&format!("tests/fixtures/release-2/runs/{name}")), &dir.path("run"));
    dir
}

#[track_caller]
fn assert_arrays_agree(found: &Path, fixture: &str, tolerance: f64) {
    let found = read_npz(found);
    let stored = read_npz(&repository(&format!("tests/fixtures/release-2/{fixture}")));
    for (name, (shape, values)) in stored {
        assert_eq!(found[&name].0, shape);
        assert!(distance(&found[&name].1, &values) < tolerance, "{name} of {fixture}");
    }
}

#[test]
fn the_second_releases_runs_open_whole_and_continue() {
    for precision in ["f32", "f64"] {
        let dir = second_releases_run(precision);
        let said = dir.expect(0, "run run/case.toml --backend cpu --resume --steps 12");
        assert_mentions(&said, &["resumed after step 12"]);
        let (end, stopped) = (dir.path("run/final.npz"), format!("runs/{precision}/final.npz"));
        assert_arrays_agree(&end, &stopped, 1e-12);
        // Written again, the state has the same bytes, with its sponge layers and its compensation.
        let [before, after] = ["checkpoint.previous.bin", "checkpoint.bin"].map(|name| {
            let bytes = dir.read(&format!("run/{name}"));
            let header = u32::from_le_bytes(bytes[20..24].try_into().unwrap()) as usize;
            bytes[24 + header..bytes.len() - 4].to_vec()
        });
        assert!(before == after && before.len() > 12 * 6 * 6 * 8);

        dir.expect(0, "run run/case.toml --backend cpu --resume");
        assert_eq!(dir.summary("run")["precision"], precision);
        // That release let a shock cross a sharp interface wrongly, so its end is only near this one.
        let [start, its_end] = [stopped, format!("{precision}-at-its-end.npz")]
            .map(|name| read_npz(&repository(&format!("tests/fixtures/release-2/{name}"))));
        for name in ["density", "pressure", "temperature", "velocity_x"] {
            let [off, moved] =
                [&read_npz(&end), &start].map(|one| distance(&one[name].1, &its_end[name].1));
            assert!(off < 0.07 * moved, "{name}: {off} of {moved}");
        }
        assert_mentions(&dir.expect(0, "render run --field pressure"), &["4 pictures"]);
    }
}

#[test]
fn a_run_that_the_second_release_left_without_a_snapshot_gets_it() {
    let dir = second_releases_run("lost-snapshot");
    let said = dir.expect(0, "run run/case.toml --backend cpu --resume");
    assert_mentions(&said, &["00001.csv is missing", "to the start"]);
    assert_eq!(dir.list("run/fields"), [0, 1, 2, 3, 4].map(|n| format!("0000{n}.csv")));
}

#[test]
fn the_second_releases_snapshots_open_in_every_format() {
    for (run, last) in [("f32", "00002.npz"), ("f64", "00002.vti"), ("line", "00001.csv")] {
        let folder = repository(&format!("tests/fixtures/release-2/runs/{run}"));
        let case = Case::from_file(folder.join("case.toml")).unwrap();
        let snapshot = Snapshot::open(&case, folder.join("fields").join(last)).unwrap();
        let mut arrays = read_npz(&folder.join("final.npz"));
        assert_eq!([snapshot.time()], arrays["time"].1[..]);
        arrays.retain(|name, _| !["time", "x", "y"].contains(&name.as_str()));
        for (name, (_, values)) in arrays {
            assert_eq!(snapshot.field(&name).unwrap(), values, "{name} of {run}");
        }
    }
}

fn unpacked(fixture: &str) -> WorkDir {
    let dir = WorkDir::new();
    for name in ["checkpoint.bin", "case.toml", "history.csv"] {
        dir.write(
            name,
            std::fs::read(repository(&format!("tests/fixtures/{fixture}/{name}"))).unwrap(),
        );
    }
    dir
}

#[test]
fn checkpoints_of_every_format_open_whole_and_continue() {
    for (format, precision) in
        [1, 2].into_iter().flat_map(|format| [(format, "f32"), (format, "f64")])
    {
        let fixture = format!("format-{format}/{precision}");
        let dir = unpacked(&fixture);
        dir.expect(0, "run case.toml --backend cpu --resume --steps 12");
        let opened = read_npz(&dir.path("final.npz"));
        for (name, (_, stored)) in
            read_npz(&repository(&format!("tests/fixtures/{fixture}/final.npz")))
        {
            assert!(distance(&opened[&name].1, &stored) < 1e-12, "{name}");
        }
        dir.expect(0, "run case.toml --backend cpu --resume");
        let summary = dir.summary(".");
        assert_eq!((&summary["precision"], &summary["time"]), (&precision.into(), &3e-6.into()));
        let history = read_csv(&dir.path("history.csv"));
        assert!(history["time"].is_sorted_by(|a, b| a < b));
        let peak = summary["pressure_peak"].as_f64().unwrap();
        assert!(history["pressure_max"].iter().all(|&pressure| pressure <= peak));
    }
}

#[test]
fn a_run_of_format_1_keeps_its_numerics() {
    for (precision, tolerance) in [("f32", 1e-4), ("f64", 1e-6)] {
        let dir = unpacked(&format!("format-1/{precision}"));
        dir.write("mine.toml", dir.read("case.toml"));
        let run = "run mine.toml --backend cpu --out . --resume";
        let refusal = dir.expect(2, &format!("{run} --set scheme.as_published=false"));
        assert_mentions(&refusal, &["differ in the scheme"]);
        // The second time it resumes from format 2, and the user's file still lacks the key.
        for steps in ["--steps 14", ""] {
            assert_mentions(&dir.expect(0, &format!("{run} {steps}")), &["as_published = true"]);
        }
        dir.expect(0, &format!("run mine.toml --backend cpu --precision {precision} --out new"));
        let expected = read_npz(&repository(&format!(
            "tests/fixtures/release-1/format-1-{precision}-at-its-end.npz"
        )));
        let [resumed, new] = ["final.npz", "new/final.npz"].map(|file| {
            distance(&read_npz(&dir.path(file))["pressure"].1, &expected["pressure"].1)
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
fn each_releases_flags_keys_and_output_names_exist() {
    let dir = WorkDir::new();
    dir.write("bodies.toml", include_str!("../fixtures/release-2/bodies.toml"));
    for arguments in [
        "run water-cylinder --backend cpu --out plane --steps 2 --set grid.cells=[40,24] --set output.fields=[npz,vti] --set output.probes=[{name='a',at=[0,0]}]",
        "run plane/case.toml --backend cpu --resume --steps 3",
        "run sod --backend cpu --out line --steps 2 --set output.fields=[csv]",
        "run bodies.toml --backend cpu --out bodies --steps 2",
        "render plane",
        "render plane --field pressure --animate",
        "render plane --history energy",
        "bench --set grid.cells=[16,10] --json bench.json",
    ] {
        dir.expect(0, arguments);
    }
    let mut keys = BTreeSet::new();
    list_keys(&serde_json::from_str(&dir.expect(0, "schema")).unwrap(), "", &mut keys);
    let bench: Value = serde_json::from_slice(&dir.read("bench.json")).unwrap();
    let snapshot =
        CPU.start(&Case::from_file(dir.path("bodies.toml")).unwrap()).snapshot().unwrap();
    let exists = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        ["flag", command, flag] => dir
            .expect(0, &format!("{command} --help"))
            .split([' ', ',', '\n'])
            .any(|word| word == flag),
        ["key" | "word", _] => keys.contains(line),
        ["case", name] => Case::shipped(name).is_ok(),
        ["file", path] => dir.path(path).is_file(),
        ["column", path, name] => read_csv(&dir.path(path)).contains_key(name),
        ["array", name] => read_npz(&dir.path("plane/final.npz")).contains_key(name),
        ["array", path, name] => read_npz(&dir.path(path)).contains_key(name),
        ["field", name] => snapshot.field(name).is_ok(),
        ["command", name] => dir.expect(0, &format!("{name} --help")).contains("Usage"),
        ["summary", key] => dir.summary("plane").get(key).is_some(),
        ["bench", key] => bench.get(key).or(bench["results"][0].get(key)).is_some(),
        ["variant", key] => bench["variants"][0].get(key).is_some(),
        ["group", name] => dir.expect(0, "verify --help").contains(name),
        _ => false,
    };
    let promised = include_str!("../fixtures/release-1/names.txt").lines();
    let promised = promised.chain(include_str!("../fixtures/release-2/names.txt").lines());
    assert_eq!(promised.filter(|line| !exists(line)).collect::<Vec<_>>(), [""; 0]);
}
