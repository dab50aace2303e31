//! Under Wine: the shader compiler that DX12 users get, and the Windows binary.

use crate::prepared;
use crate::support::*;
use rayon::prelude::*;
use std::path::Path;
use std::process::Command;

/// A user waits this long for each kernel before the first step.
const MOST_FXC_SECONDS: f64 = 10.0;

fn wine(dir: &WorkDir, program: &str) -> Command {
    let mut command = Command::new("wine");
    command.arg(prepared(program)).current_dir(dir.path(""));
    command
}

fn windows_path(name: &str) -> String {
    format!("Z:{}", prepared(name).display())
}

/// Runs the Windows binary, with what `console.c` takes for an `event`.
fn expect_on_windows(dir: &WorkDir, status: i32, event: &[&str], arguments: &str) {
    let command = format!("{} {arguments}", windows_path("shockdrop.exe"));
    let output = wine(dir, "console.exe").args(event).arg(command).output().unwrap();
    let said = [output.stdout, output.stderr].concat();
    assert_mentions(&String::from_utf8_lossy(&said), &[&format!("[status {status}]")]);
}

/// The processor seconds that FXC takes, or its complaint.
fn compile(dir: &WorkDir, kernel: &Path) -> Result<f64, String> {
    let entry = kernel.with_extension("").extension().unwrap().to_owned();
    let mut fxc = wine(dir, "fxc.exe");
    fxc.arg(windows_path("fxc.dll")).arg(entry).stdin(std::fs::File::open(kernel).unwrap());
    let said = String::from_utf8_lossy(&fxc.output().unwrap().stdout).into_owned();
    said.trim().parse().map_err(|_| said)
}

#[test]
fn fxc_compiles_the_longest_kernels_and_some_others_in_good_time() {
    compile_in_good_time(|place| place < 12 || place % 6 == 0);
}

#[test]
fn fxc_compiles_the_kernels_in_full() {
    compile_in_good_time(|_| true);
}

/// Those that are `chosen` by their place, from the longest down.
fn compile_in_good_time(chosen: fn(usize) -> bool) {
    let (dir, mut failures, mut slowest) = (WorkDir::new(), Vec::new(), 0f64);
    let files = std::fs::read_dir(prepared("hlsl")).unwrap();
    let mut kernels: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    kernels.sort();
    let places = kernels.into_iter().enumerate();
    let kernels: Vec<_> = places.filter(|&(place, _)| chosen(place)).map(|each| each.1).collect();
    let first_tries: Vec<_> =
        kernels.par_iter().with_max_len(1).map(|kernel| compile(&dir, kernel)).collect();
    for (kernel, mut result) in kernels.iter().zip(first_tries) {
        // A busy machine only ever adds time, so a slow kernel gets some more tries alone.
        for _ in 0..5 {
            if !result.as_ref().is_ok_and(|&seconds| seconds < MOST_FXC_SECONDS) {
                result = compile(&dir, kernel);
            }
        }
        match result {
            Ok(seconds) if seconds < MOST_FXC_SECONDS => slowest = slowest.max(seconds),
            other => failures.push(format!("{}: {other:?}\n", kernel.display())),
        }
    }
    println!("{} kernels, the slowest in {slowest} s", kernels.len());
    assert!(failures.is_empty() && kernels.len() > 20, "{}", failures.concat());
}

#[test]
fn the_windows_binary_runs_and_resumes() {
    let dir = WorkDir::new();
    let run = "run bubble-collapse --backend cpu --set grid.cells=[64,40]";
    dir.expect(0, &format!("{run} --out linux"));
    for flags in ["--out whole", "--out parts --steps 50", "--out parts --resume"] {
        expect_on_windows(&dir, 0, &[], &format!("{run} {flags}"));
    }
    assert!(dir.read("whole/final.npz") == dir.read("parts/final.npz"));
    assert_eq!(dir.list("parts/images/schlieren"), dir.list("linux/images/schlieren"));
    let [windows, linux] =
        ["parts", "linux"].map(|run| read_npz(&dir.path(&format!("{run}/final.npz"))));
    assert!(distance(&windows["pressure"].1, &linux["pressure"].1) < 1e-4);
}

#[test]
fn ctrl_c_ctrl_break_and_a_closing_console_leave_a_checkpoint() {
    let run = "run acoustic-pulse --backend cpu --out run --set time.end=100";
    for event in ["0", "1", "2"] {
        let dir = WorkDir::new();
        expect_on_windows(&dir, 130, &[event, "run/history.csv"], run);
        let step = dir.summary("run")["steps"].as_u64().unwrap();
        dir.expect(0, &format!("{run} --resume --steps {}", step + 1));
        assert!(dir.path("run/checkpoint.previous.bin").exists());
    }
}
