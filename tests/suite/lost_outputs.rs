//! Whatever could not be written, and whenever, a resumed run has every output.

use crate::resume::assert_same_run;
use crate::support::*;
use std::fs;

const RUN: &str = "run bubble-collapse -q --backend cpu --set grid.cells=[32,20] --set output.every=5e-7 --set output.fields=[vti] --set output.history_steps=7";

/// A folder with the unbroken run in `whole`.
fn with_whole() -> WorkDir {
    let dir = WorkDir::new();
    dir.expect(0, &format!("{RUN} --out whole"));
    dir
}

/// Resumes, expects the unbroken run and a page that shows all of it, and returns the warnings.
#[track_caller]
fn resume(dir: &WorkDir, run: &str) -> String {
    let said = dir.expect(0, &format!("{RUN} --out {run} --resume"));
    assert_same_run(dir, "whole", run);
    for stream in ["times", "history"] {
        let text = |run| {
            let call = dir.text(&format!("{run}/page/{stream}.0.jsonp"));
            call.split_once("\"text\"").unwrap().1.to_string()
        };
        assert_eq!(text(run), text("whole"));
    }
    said
}

#[test]
fn a_file_that_could_not_be_written_is_made_on_resuming() {
    let dir = with_whole();
    let last = format!("images/schlieren/{}", dir.list("whole/images/schlieren").pop().unwrap());
    let files = [
        "images/schlieren/00000.png",
        "images/schlieren/00002.png",
        &last,
        "fields/00003.vti",
        "fields/series.pvd",
        "final.npz",
        "checkpoint.bin.part",
        "history.png",
        "page/times.0.jsonp",
        "page/status.jsonp",
    ];
    for (index, file) in files.into_iter().enumerate() {
        // An obstacle that stops root too, which permissions would not.
        let (run, obstacle) = (format!("run{index}"), dir.path(&format!("run{index}/{file}")));
        fs::create_dir_all(obstacle.join("in-use")).unwrap();
        if file == "final.npz" || file == "history.png" {
            // Under their own names these would make the folder a run's.
            fs::rename(&obstacle, obstacle.with_added_extension("part")).unwrap();
        }
        let said = dir.expect(1, &format!("{RUN} --out {run}"));
        assert_mentions(&said, &["cannot write"]);
        assert_eq!(dir.summary(&run)["status"], "failed");
        // While the obstacle is there, no resumed run passes for complete.
        dir.expect(1, &format!("{RUN} --out {run} --resume"));
        fs::remove_dir_all(&obstacle)
            .or_else(|_| fs::remove_dir_all(obstacle.with_added_extension("part")))
            .unwrap();
        resume(&dir, &run);
    }
}

#[test]
fn a_run_goes_back_no_further_than_it_must_and_says_so() {
    let dir = with_whole();
    let history = read_csv(&dir.path("whole/history.csv"));
    let step_at = |time| history["step"][history["time"].iter().position(|&t| t == time).unwrap()];
    let (early, late) = (step_at(0.0) + 1.0, step_at(1.5e-6));
    let count = |run: &str| dir.list(&format!("{run}/fields")).len() - 1;
    let previous = format!("from step {late} to the checkpoint of step {early}");
    // Counted from the checkpoint's own output. A kill leaves a file missing, a power cut empty.
    for (back, expected) in [(0, ""), (1, &previous), (3, "to the start")] {
        let run = format!("run{back}");
        dir.expect(0, &format!("{RUN} --out {run} --steps {early}"));
        dir.expect(0, &format!("{RUN} --out {run} --resume --steps {late}"));
        let index = count(&run) - 1 - back;
        fs::remove_file(dir.path(&format!("{run}/fields/{index:05}.vti"))).unwrap();
        dir.write(&format!("{run}/images/schlieren/{:05}.png", count(&run)), "");
        let said = resume(&dir, &run);
        assert_mentions(&said, &[expected]);
        assert_eq!(said.contains(&format!("{index:05}.vti is missing")), back > 0, "{said}");
    }
}

#[test]
fn outputs_that_were_moved_away_do_not_cost_the_checkpoint() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --set output.every_steps=1 --out run"));
    dir.expect(0, &format!("{run} --steps 25"));
    fs::rename(dir.path("run/fields"), dir.path("archive")).unwrap();
    let said = dir.expect(0, &format!("{} --resume --steps 26", run.replace(" -q", "")));
    assert_mentions(&said, &["00000.vti and the 25 after it", "resumed after step 25"]);
    assert_eq!(dir.list("run/fields"), ["00026.vti", "series.pvd"]);
}

#[cfg(unix)]
#[test]
fn a_full_disk_costs_no_snapshot_and_no_row() {
    // A limit on file size, in blocks of 512 bytes, fails a write midway as a full disk does. The
    // checkpoint fits; in the first run the snapshots do not, and in the second the history.
    let runs = [
        (40, "--set grid.cells=400 --set output={every_steps=9,images=[],fields=['vti']}", ".vti"),
        (12, "--set grid.cells=40 --set output={every=1,images=[],history_steps=1}", "history.csv"),
    ];
    for (blocks, settings, failed) in runs {
        let (dir, run) = (WorkDir::new(), format!("run sod --backend cpu --steps 30 {settings}"));
        dir.expect(0, &format!("{run} --out whole"));
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" \"$@\"");
        let mut limited = std::process::Command::new("sh");
        limited.args(["-c", &script, env!("CARGO_BIN_EXE_shockdrop")]).current_dir(dir.path(""));
        let output = limited.args(run.split(' ')).args(["--out", "run"]).output().unwrap();
        assert_mentions(&printed(1, &output), &[failed, "holds step", "goes back"]);
        assert_mentions(&dir.expect(0, &format!("{run} --out run --resume")), &["goes back"]);
        assert_same_run(&dir, "whole", "run");
    }
}
