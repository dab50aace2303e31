//! Checkpoints: a broken run must end up like an unbroken one, and nothing may be lost.

use crate::support::*;
use std::time::Duration;

const RUN: &str = "run bubble-collapse -q --set grid.cells=[64,40] --set output.every=5e-7 --set output.fields=[vti] --set output.history_steps=7";

#[track_caller]
pub fn assert_same_run(dir: &WorkDir, a: &str, b: &str) {
    for folder in ["", "images/schlieren", "fields"] {
        let names = |run: &str| {
            dir.list(&format!("{run}/{folder}"))
                .into_iter()
                .filter(|name| !name.starts_with("checkpoint"))
                .collect::<Vec<_>>()
        };
        assert_eq!(names(a), names(b));
        for name in names(a).iter().filter(|name| {
            name.contains('.') && !["summary.json", "case.toml"].contains(&name.as_str())
        }) {
            assert!(
                dir.read(&format!("{a}/{folder}/{name}"))
                    == dir.read(&format!("{b}/{folder}/{name}")),
                "{folder}/{name} differs"
            );
        }
    }
}

/// Changes a checkpoint's bytes, and gives it the checksum that fits them.
fn alter(dir: &WorkDir, path: &str, change: impl FnOnce(&mut [u8])) {
    let mut bytes = dir.read(path);
    bytes.truncate(bytes.len() - 4);
    change(&mut bytes);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    dir.write(path, bytes);
}

#[test]
fn a_resumed_run_is_the_unbroken_one_bit_for_bit() {
    // At a tenth of an atmosphere the back ends compute in other units than SI.
    let other = "--set scheme.model=two-temperature --set region.3.pressure=1e4";
    let devices = ["--backend cpu", "--backend cpu --precision f32", "--backend gpu"];
    for device in
        devices.into_iter().flat_map(|device| [device.into(), format!("{device} {other}")])
    {
        let dir = WorkDir::new();
        dir.expect(0, &format!("{RUN} {device} --out whole"));
        dir.expect(0, &format!("{RUN} {device} --out parts --set time.end=1e-6"));
        dir.expect(0, &format!("{RUN} {device} --out parts --resume --steps 97"));
        assert_eq!(dir.summary("parts")["steps"], 97);
        dir.expect(0, &format!("run parts/case.toml {device} --resume"));
        assert_same_run(&dir, "whole", "parts");
    }
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn so_is_one_with_sponge_layers_bodies_and_a_time_dependent_side() {
    for device in ["cpu", "gpu", "gpu --set time.dt=1.3e-6"] {
        let dir = WorkDir::new();
        dir.write("all.toml", crate::surroundings::EVERYTHING);
        let run = format!("run all.toml -q --set output.history_steps=7 --backend {device}");
        dir.expect(0, &format!("{run} --out whole"));
        dir.expect(0, &format!("{run} --out parts --steps 17"));
        dir.expect(0, &format!("{run} --out parts --resume"));
        assert_same_run(&dir, "whole", "parts");
        let moved =
            dir.expect(2, &format!("{run} --out parts --resume --set body.2.box.y=[0.2,0.4]"));
        assert_mentions(&moved, &["the bodies"]);
    }
}

#[test]
fn a_run_continues_on_another_back_end_and_precision() {
    let dir = WorkDir::new();
    dir.expect(0, &format!("{RUN} --backend cpu --out whole"));
    dir.expect(0, &format!("{RUN} --backend cpu --steps 40"));
    dir.expect(0, &format!("{RUN} --backend gpu --precision f32 --resume --steps 80"));
    dir.expect(0, &format!("{RUN} --backend cpu --precision f64 --resume"));
    let [whole, parts] = ["whole", "runs/bubble-collapse-001"]
        .map(|run| read_npz(&dir.path(&format!("{run}/final.npz"))));
    let found = distance(&parts["pressure"].1, &whole["pressure"].1);
    assert!(0.0 < found && found < 1e-3, "{found:e}");
}

#[test]
fn kills_at_random_moments_lose_nothing() {
    let (dir, mut random) = (WorkDir::new(), fastrand::Rng::with_seed(9));
    let run = format!(
        "{RUN} --backend cpu --set grid.cells=[128,80] --set output.checkpoint_seconds=0.01"
    );
    dir.expect(0, &format!("{run} --out whole"));
    let mut killed = 0;
    for (round, flag) in std::iter::once("").chain(["--resume"; 15]).enumerate() {
        let mut child = dir.spawn_until(
            dir.command(&format!("{run} --out killed {flag}")),
            &format!("killed/fields/0000{}.vti", round / 2),
        );
        std::thread::sleep(Duration::from_micros(random.u64(..50_000)));
        child.kill().unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(!String::from_utf8_lossy(&output.stderr).contains("error"), "{output:?}");
        killed += usize::from(!output.status.success());
    }
    assert!(killed > 3);
    dir.expect(0, &format!("{run} --out killed --resume"));
    assert_same_run(&dir, "whole", "killed");
}

#[cfg(unix)]
#[test]
fn signals_leave_a_checkpoint_and_a_second_run_is_kept_out() {
    for signal in ["INT", "TERM", "HUP"] {
        let dir = WorkDir::new();
        let run = "run acoustic-pulse --backend cpu --out run --set time.end=100";
        let child = dir.spawn_until(dir.command(run), "run/images/pressure/00000.png");
        let others = ["--resume", "--force"]
            .map(|flag| dir.command(&format!("{run} {flag} --steps 1")).output().unwrap());
        send(signal, &child);
        assert_mentions(&printed(130, &wait_for(child)), &["--resume"]);
        others
            .iter()
            .for_each(|output| assert_mentions(&printed(2, output), &["another run is using"]));

        let summary = dir.summary("run");
        assert_eq!(summary["status"], "interrupted");
        let resumed = dir.expect(
            0,
            &format!("{run} --resume --steps {}", summary["steps"].as_u64().unwrap() + 1),
        );
        assert_mentions(&resumed, &[&format!("resumed after step {}", summary["steps"])]);
    }
}

#[cfg(unix)]
#[test]
fn under_nohup_a_hang_up_does_not_stop_the_run() {
    let dir = WorkDir::new();
    let mut command = std::process::Command::new("nohup");
    let run = "run acoustic-pulse --backend cpu --out run --set time.end=100 --steps 20000";
    command.arg(env!("CARGO_BIN_EXE_shockdrop")).args(run.split(' ')).current_dir(dir.path(""));
    let child = dir.spawn_until(command, "run/history.csv");
    send("HUP", &child);
    assert!(!dir.path("run/summary.json").exists(), "the run had ended before the signal");
    assert_mentions(&printed(0, &wait_for(child)), &["done at step 20000"]);
}

#[test]
fn an_inadmissible_checkpoint_gives_way_to_the_one_before() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --backend cpu"));
    dir.expect(0, &format!("{run} --out whole"));
    dir.expect(0, &format!("{run} --out run --steps 30"));
    dir.expect(0, &format!("{run} --out run --resume --steps 60"));
    // The sign of the last cell's energy.
    alter(&dir, "run/checkpoint.bin", |bytes| *bytes.last_mut().unwrap() ^= 0x80);
    assert_mentions(
        &dir.expect(0, &format!("{run} --out run --resume")),
        &["not admissible", "the checkpoint before"],
    );
    assert_same_run(&dir, "whole", "run");
}

#[test]
fn a_checkpoint_that_could_not_be_renamed_is_resumed() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --backend cpu"));
    dir.expect(0, &format!("{run} --out whole"));
    dir.expect(0, &format!("{run} --out run --steps 30"));
    std::fs::rename(dir.path("run/checkpoint.bin"), dir.path("run/checkpoint.bin.part")).unwrap();
    let said = dir.expect(0, &format!("{} --out run --resume", run.replace(" -q", "")));
    assert_mentions(&said, &["resumed after step 30"]);
    assert_same_run(&dir, "whole", "run");
}

#[test]
fn a_truncated_checkpoint_gives_way_to_the_one_before() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --backend cpu"));
    dir.expect(0, &format!("{run} --out whole"));
    dir.expect(0, &format!("{run} --out run --steps 30"));
    let truncate = || dir.write("run/checkpoint.bin", &dir.read("run/checkpoint.bin")[..5000]);
    let first = dir.read("run/checkpoint.bin");
    truncate();
    assert_mentions(
        &dir.expect(2, &format!("{run} --out run --resume")),
        &["checkpoint.bin", "truncated"],
    );

    dir.write("run/checkpoint.bin", first);
    dir.expect(0, &format!("{run} --out run --resume --steps 90"));
    truncate();
    assert_mentions(
        &dir.expect(0, &format!("{run} --out run --resume")),
        &["truncated", "the checkpoint before"],
    );
    assert_same_run(&dir, "whole", "run");
}

#[test]
fn a_folder_is_not_touched_without_force_or_by_another_case() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --backend cpu --out run"));
    assert_mentions(&dir.expect(2, &format!("{run} --resume")), &["holds no run"]);
    dir.expect(0, &format!("{run} --steps 60"));
    std::fs::create_dir(dir.path("run/images/camera")).unwrap();
    let mine = ["schlieren/00001.annotated.png", "schlieren/20240315.png", "camera/00002.png"]
        .map(|name| format!("run/images/{name}"));
    mine.iter().for_each(|name| dir.write(name, "mine"));
    let files = || {
        ["case.toml", "final.npz", "checkpoint.bin", "history.csv"]
            .map(|name| dir.read(&format!("run/{name}")))
    };
    let before = files();
    let refusals = [
        ("", "already holds a run"),
        ("--resume --set grid.cells=[64,41]", "the grid"),
        ("--resume --set region.3.pressure=2e5", "the regions"),
        ("--resume --set scheme.blending=false", "the scheme"),
        ("--resume --set time.end=0", "past the end"),
        ("--force --set region.3.pressure=sqrt(y)", "fails at"),
    ];
    for (flags, part) in refusals {
        assert_mentions(&dir.expect(2, &format!("{run} {flags}")), &[part]);
        assert!(files() == before, "{flags}");
    }
    dir.expect(0, &format!("{run} --force --steps 1"));
    assert_eq!(dir.list("run/images/schlieren").len(), 4);
    mine.iter().for_each(|name| assert_eq!(dir.text(name), "mine"));

    dir.write("case.toml", "# mine");
    assert_mentions(&dir.expect(2, "run sod --out . --force"), &["overwrite your case.toml"]);
    assert_mentions(&dir.expect(2, "check sod --draw case.toml"), &["must end in .png"]);
    assert_eq!(dir.text("case.toml"), "# mine");
}

#[test]
fn a_history_that_was_saved_again_is_continued_cleanly() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --backend cpu"));
    dir.expect(0, &format!("{run} --out whole"));
    dir.expect(0, &format!("{run} --out run --steps 30"));
    dir.write("run/history.csv", dir.text("run/history.csv").replace('\n', "\r\n"));
    dir.expect(0, &format!("{run} --out run --resume"));
    assert_eq!(read_csv(&dir.path("run/history.csv")), read_csv(&dir.path("whole/history.csv")));

    dir.write("run/history.csv", &dir.read("run/history.csv")[..2000]);
    assert_mentions(
        &dir.expect(0, &format!("{run} --out run --resume --set time.end=4e-6")),
        &["lost rows"],
    );
    assert_eq!(read_csv(&dir.path("run/history.csv"))["time"].last(), Some(&4e-6));
}

#[test]
fn a_checkpoint_of_a_newer_format_is_refused_and_kept() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --backend cpu --out run"));
    dir.expect(0, &format!("{run} --steps 3"));
    dir.expect(0, &format!("{run} --resume --steps 6"));
    alter(&dir, "run/checkpoint.bin", |bytes| bytes[16] = 99);
    let newer = dir.read("run/checkpoint.bin");
    assert_mentions(&dir.expect(2, &format!("{run} --resume")), &["format 99", "newer shockdrop"]);
    assert!(dir.read("run/checkpoint.bin") == newer);
}

#[test]
fn a_folder_that_cannot_be_written_is_a_clear_error() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --backend cpu"));
    // Obstacles that stop root too, which permissions would not.
    dir.write("file", "");
    assert_mentions(
        &dir.expect(2, &format!("{run} --out file/run")),
        &["cannot write to the folder"],
    );

    dir.expect(0, &format!("{run} --out run --steps 10"));
    let checkpoint = dir.read("run/checkpoint.bin");
    std::fs::create_dir(dir.path("run/checkpoint.bin.part")).unwrap();
    assert_mentions(
        &dir.expect(1, &format!("{run} --out run --resume")),
        &["cannot write", "checkpoint.bin"],
    );
    assert!(dir.read("run/checkpoint.bin") == checkpoint);
}

#[cfg(unix)]
#[test]
fn a_write_that_runs_out_of_room_leaves_the_checkpoint_whole() {
    let (dir, run) = (
        WorkDir::new(),
        "run sod --backend cpu --out run --set grid.cells=20000 --set output.images=[]",
    );
    dir.expect(0, &format!("{run} --steps 3"));
    let checkpoint = dir.read("run/checkpoint.bin");
    // A limit on file size fails a write midway, as a full disk does.
    let script =
        format!("set -f; trap '' XFSZ; ulimit -f 200; exec \"$0\" {run} --resume --steps 6");
    let output = std::process::Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_shockdrop")])
        .current_dir(dir.path(""))
        .output();
    assert_mentions(&printed(1, &output.unwrap()), &["cannot write", "checkpoint.bin"]);
    assert!(dir.read("run/checkpoint.bin") == checkpoint);
    dir.expect(0, &format!("{run} --resume --steps 6"));
}
