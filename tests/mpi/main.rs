//! The binary under Open MPI, on this machine's loopback. `tests/mpi/run.sh` installs that and runs these.

#![cfg(target_os = "linux")]

#[path = "../suite/support.rs"]
#[allow(unused, reason = "shared with the main suite")]
mod support;

use std::process::{Child, Command};
use std::time::{Duration, Instant};
use support::*;

const OUTPUT: &str = "--set output.fields=[npz,vti] --set output.every_steps=8 --set output.images=[schlieren,vorticity]";
const LONG: &str = "run bubble-collapse --backend cpu --out run --set grid.cells=[256,160] \
    --set time.end=1 --set output={every=1,images=[],checkpoint_seconds=0.2}";

/// One rank is a plain process.
fn on(dir: &WorkDir, ranks: usize, arguments: &str) -> Command {
    let plain = dir.command(arguments);
    if ranks == 1 {
        return plain;
    }
    let mut command = Command::new("mpirun");
    command.args(["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--quiet"]);
    command.args([
        "--mca",
        "btl",
        "self,tcp",
        "--mca",
        "btl_tcp_if_include",
        "lo",
        "--mca",
        "oob_tcp_if_include",
        "lo",
    ]);
    command.args(["--mca", "mpi_yield_when_idle", "1", "-np", &ranks.to_string()]);
    command.arg(plain.get_program()).args(plain.get_args()).current_dir(dir.path(""));
    command
}

#[track_caller]
fn expect(dir: &WorkDir, status: i32, ranks: usize, arguments: &str) -> String {
    printed(status, &on(dir, ranks, arguments).output().unwrap())
}

/// The summary and the page tell of wall time, and a resumed run has one checkpoint more.
fn assert_same(dir: &WorkDir, [one, other]: [&str; 2]) {
    let list = |folder| {
        let mut names = dir.list(folder);
        names.retain(|name| name != "checkpoint.previous.bin");
        names
    };
    assert_eq!(list(one), list(other));
    for name in list(one)
        .iter()
        .filter(|name| !["summary.json", "index.html", "page"].contains(&name.as_str()))
    {
        let [one, other] = [one, other].map(|folder| format!("{folder}/{name}"));
        if dir.path(&one).is_dir() {
            assert_same(dir, [&one, &other]);
        } else {
            assert!(dir.read(&one) == dir.read(&other), "{other} differs");
        }
    }
}

#[test]
fn two_to_four_ranks_write_the_folder_of_one_process_on_both_back_ends() {
    let dir = WorkDir::new();
    dir.write("all.toml", include_str!("../suite/surroundings.toml"));
    let cases = ["all.toml", "underwater-explosion --set grid.cells=[64,80] --set time.cfl=3"];
    for (index, Target { backend, precision }) in targets().into_iter().enumerate() {
        for (case, ranks) in cases.into_iter().zip([[2, 3], [4, 2]]) {
            let run = format!("run {case} {OUTPUT} --backend {backend:?} --precision {precision}");
            expect(&dir, 0, 1, &format!("{run} --steps 20 --out alone --force"));
            expect(&dir, 0, ranks[index % 2], &format!("{run} --steps 10 --out shared --force"));
            expect(&dir, 0, 1, &format!("{run} --steps 12 --out shared --resume"));
            let said = expect(
                &dir,
                0,
                ranks[1 - index % 2],
                &format!("{run} --steps 20 --out shared --resume"),
            );
            assert_mentions(&said, &["ranks, the first on", "resumed after step 12", "imbalance"]);
            assert!(!said.contains('\x1b'), "{said}");
            assert_eq!(dir.summary("shared")["ranks"], ranks[1 - index % 2]);
            if backend == shockdrop::Backend::Gpu {
                // A lone card colours its pictures itself, so those are compared among ranks.
                expect(&dir, 0, 2, &format!("{run} --steps 20 --out two --force"));
                let [from, to] = ["two", "alone"].map(|it| dir.path(it).join("images/vorticity"));
                std::fs::remove_dir_all(&to).and_then(|()| std::fs::rename(from, to)).unwrap();
            }
            assert_same(&dir, ["alone", "shared"]);
        }
    }
}

#[test]
fn ranks_share_a_3d_grid_and_its_views() {
    let dir = WorkDir::new();
    dir.write("all.toml", include_str!("../suite/everything_in_3d.toml"));
    let run = "run all.toml --backend cpu --steps 4 --set grid.cells=[18,12,30] --set output.fields=[npz,vti] \
        --set output.images=['surface',{field='schlieren',through='z'},{field='pressure',slice={x=0.4}}]";
    for (ranks, out) in [(1, "alone"), (3, "shared")] {
        expect(&dir, 0, ranks, &format!("{run} --out {out}"));
    }
    assert_same(&dir, ["alone", "shared"]);
}

#[test]
fn a_start_from_a_file_reaches_every_rank() {
    let dir = WorkDir::new();
    // Large enough to be kept in a temporary file.
    expect(
        &dir,
        0,
        1,
        "run bubble-collapse --backend cpu --set grid.cells=[336,210] --steps 9 --out seed",
    );
    dir.write("fine.toml", "grid = { x = [0.01, 0.02], y = [-0.004, 0.004], cells = [90, 170] }\nboundary = { left = 'fixed', right = 'open', top = 'fixed' }\ntime = { end = 1e-6 }\n[[region]]\nfrom = 'seed/final.npz'");
    for (ranks, out) in [(1, "alone"), (3, "shared")] {
        expect(&dir, 0, ranks, &format!("run fine.toml --backend cpu --steps 5 --out {out}"));
    }
    assert_same(&dir, ["alone", "shared"]);
}

#[test]
fn bad_input_is_one_message_and_status_2() {
    let dir = WorkDir::new();
    let refusals = [
        ("run buble-collapse", "did you mean `bubble-collapse`?"),
        ("run bubble-collapse --thread 2", "unexpected argument"),
        ("run bubble-collapse --adapter no-such-card", "there is no adapter"),
        ("run bubble-collapse --set region.1.pressure=1e5*sqrt(0.004-y)", "pressure"),
        ("run bubble-collapse --set grid.cells=[64,26]", "use at most 2"),
        ("run bubble-collapse --backend cpu --set grid.cells=[63000,63000]", "GB of memory"),
        ("run sod", "1D grid"),
    ];
    for (arguments, part) in refusals {
        let said = expect(&dir, 2, 3, arguments);
        assert_mentions(&said, &[part]);
        assert_eq!(said.matches("error:").count(), 1, "{said}");
    }
    let mut sweep = on(&dir, 2, "run bubble-collapse --out one");
    sweep.args([
        ":",
        "-np",
        "1",
        env!("CARGO_BIN_EXE_shockdrop"),
        "run",
        "bubble-collapse",
        "--out",
        "two",
    ]);
    assert_mentions(&printed(2, &sweep.output().unwrap()), &["ranks 0 and 2", "SHOCKDROP_MPI=off"]);
    assert!(dir.list("").is_empty());
}

#[test]
fn a_failure_is_told_as_by_one_process() {
    let dir = WorkDir::new();
    for backend in ["cpu", "gpu"] {
        let run = format!(
            "run underwater-explosion -q --set grid.cells=[48,60] --set scheme.limiters=off --backend {backend} --out run --force"
        );
        assert_eq!(expect(&dir, 1, 3, &run), expect(&dir, 1, 1, &run));
    }
}

/// Builds the pretended card of `tests/machines` under a `name`, with which its variables begin too.
fn card(dir: &WorkDir, name: &str) -> String {
    dir.write("card.c", include_str!("../machines/card.c").replace("CARD_", &format!("{name}_")));
    let (library, manifest) = (dir.path(&format!("{name}.so")), format!("{name}.json"));
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-o"]).arg(&library).arg(dir.path("card.c")).arg("-ldl");
    assert!(cc.status().unwrap().success());
    let driver = serde_json::json!({ "api_version": "1.3.0", "library_path": library });
    dir.write(
        &manifest,
        serde_json::json!({ "file_format_version": "1.0.0", "ICD": driver }).to_string(),
    );
    dir.path(&manifest).display().to_string()
}

#[test]
fn each_rank_takes_a_card_and_one_that_fails_ends_all() {
    let dir = WorkDir::new();
    let drivers = ["ONE", "TWO"].map(|name| card(&dir, name)).join(":");
    let run = |status, ranks, fault: &str, more: &str| {
        let run = "run bubble-collapse --set grid.cells=[64,40] --set output.checkpoint_seconds=1e-9 --steps 60";
        let mut command = on(&dir, ranks, &format!("{run} {more}"));
        command.env("VK_ICD_FILENAMES", &drivers).env("VK_DRIVER_FILES", &drivers);
        command.env("ONE_LOG", "one.log").env("TWO_LOG", "two.log").env("TWO_FAULT", fault);
        printed(status, &command.output().unwrap())
    };
    let said = run(1, 2, "lost 200", "--out shared");
    assert_mentions(&said, &["the GPU was lost", "`--resume` continues"]);
    assert!(said.matches("error:").count() == 1 && !said.contains("share a GPU"), "{said}");
    assert!(["one.log", "two.log"].iter().all(|log| dir.text(log).matches("submit").count() > 50));

    assert_mentions(
        &run(0, 3, "", "--out shared --resume"),
        &["resumed after step", "share a GPU"],
    );
    run(0, 1, "", "--out alone");
    assert_same(&dir, ["alone", "shared"]);
}

/// The process ids of the ranks that `mpirun` has started, in the order of the ranks.
fn ranks_of(mpirun: &Child) -> Vec<u32> {
    let read = |id: u32, file: &str| {
        std::fs::read_to_string(format!("/proc/{id}/{file}")).unwrap_or_default()
    };
    let ids = std::fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let mut ids: Vec<u32> = ids
        .filter(|&id| read(id, "status").contains(&format!("PPid:\t{}\n", mpirun.id())))
        .collect();
    ids.sort_by_key(|&id| {
        read(id, "environ")
            .split('\0')
            .find(|pair| pair.starts_with("OMPI_COMM_WORLD_RANK="))
            .map(String::from)
    });
    ids
}

#[test]
fn a_signal_or_a_killed_rank_ends_all_and_the_run_resumes() {
    // The rank that gets the signal, or else mpirun; and whether the run has the time to end by itself.
    let endings = [
        ("USR1", None, true),
        ("TERM", Some(2), true),
        ("INT", None, false),
        ("KILL", Some(1), false),
        ("KILL", Some(0), false),
    ];
    for (signal, rank, is_orderly) in endings {
        let dir = WorkDir::new();
        let mut mpirun = dir.spawn_until(on(&dir, 3, LONG), "run/checkpoint.previous.bin");
        let ranks = ranks_of(&mpirun);
        assert_eq!(ranks.len(), 3);
        let kill = format!("kill -{signal} {}", rank.map_or(mpirun.id(), |rank| ranks[rank]));
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());

        let started = Instant::now();
        let is_alive = |id: &u32| {
            std::fs::read_to_string(format!("/proc/{id}/status"))
                .is_ok_and(|about| !about.contains("zombie"))
        };
        while mpirun.try_wait().unwrap().is_none() || ranks.iter().any(is_alive) {
            if started.elapsed() > Duration::from_secs(60) {
                send("TERM", &mpirun);
                panic!("{kill} has not ended the run");
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        let output = mpirun.wait_with_output().unwrap();
        assert!(!output.status.success(), "{kill}");
        if is_orderly {
            assert_eq!(printed(130, &output).matches("interrupted at").count(), 1);
            assert_eq!(dir.summary("run")["status"], "interrupted");
        }
        let said = expect(&dir, 0, 2, &format!("{LONG} --resume --steps 0"));
        assert!(said.contains("resumed after step") && !said.contains("damaged"), "{said}");
    }
}
