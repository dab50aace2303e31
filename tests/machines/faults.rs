//! A card or a disk that misbehaves may end a run, but never changes its result.

use crate::support::*;
use crate::{on_card, prepared};
use std::time::Duration;

/// Of first order, which compiles soonest.
const RUN: &str = "run bubble-collapse --set scheme.space=first-order --set grid.cells=[64,40] --set output.history_steps=5 --set output.probes=[{name='a',at=[0.005,0]}]";

#[track_caller]
fn expect(dir: &WorkDir, fault: &str, status: i32, arguments: &str) -> String {
    let mut command = on_card(dir, fault, arguments);
    if fault.starts_with("freeze") {
        command.env("SHOCKDROP_GPU_TIMEOUT", "10");
    }
    printed(status, &command.output().unwrap())
}

#[test]
fn after_any_fault_a_resumed_run_is_the_unbroken_one() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --steps 40"));
    assert_mentions(&expect(&dir, "", 0, &format!("{run} --out whole")), &["the fastest GPU"]);
    // Each kernel of a step is dropped alone once.
    let single = (100..108).map(|at| (format!("drop {at} {at}"), "dropped part of its work"));
    let others = [
        ("drop 100 160", "dropped part of its work"),
        ("dead 100", "dropped part of its work"),
        ("blank 100", "damaged state"),
        ("lost 100", "GPU was lost"),
        ("freeze 100", "has not answered for 10 s"),
    ];
    for (fault, cause) in single.chain(others.map(|(fault, cause)| (fault.into(), cause))) {
        for checkpoints in ["60", "1e-9"] {
            let run = format!("{run} --out broken --set output.checkpoint_seconds={checkpoints}");
            assert_mentions(&expect(&dir, &fault, 1, &format!("{run} --force")), &[cause]);
            assert_eq!(dir.summary("broken")["status"], "failed");
            assert!(!dir.path("broken/final.npz").exists(), "{fault}");
            assert_eq!(dir.path("broken/checkpoint.bin").exists(), checkpoints != "60", "{fault}");
            expect(&dir, "", 0, &format!("{run} --resume"));
            for file in ["final.npz", "history.csv"] {
                let [whole, broken] =
                    ["whole", "broken"].map(|run| dir.read(&format!("{run}/{file}")));
                assert!(whole == broken, "{fault}: {file} differs");
            }
        }
    }
}

#[test]
fn a_second_ctrl_c_ends_a_run_whose_driver_hangs() {
    let dir = WorkDir::new();
    let mut child =
        dir.spawn_until(on_card(&dir, "freeze 100", &format!("{RUN} --out run")), "frozen");
    send("INT", &child);
    std::thread::sleep(Duration::from_millis(500));
    assert!(child.try_wait().unwrap().is_none());
    send("INT", &child);
    printed(130, &wait_for(child));
    assert!(!dir.path("run/checkpoint.bin").exists());
}

#[test]
fn a_card_that_cannot_start_is_passed_over_unless_it_was_asked_for() {
    let (dir, run) = (WorkDir::new(), format!("{RUN} --steps 3"));
    for fault in ["compiler", "dead 0"] {
        assert_mentions(
            &expect(&dir, fault, 0, &run),
            &["on Vulkan cannot run this case, so the CPU is used", "f64 (the default on the CPU)"],
        );
        expect(&dir, fault, 1, &format!("{run} --backend gpu"));
        let said = expect(&dir, fault, 0, "bench --set grid.cells=[32,20]");
        assert_mentions(&said, &["warning", "in f32: the GPU", "CPU, "]);
    }
    assert_mentions(
        &expect(&dir, "compiler", 0, "verify --only temporal"),
        &["cannot run", "Checking CPU"],
    );
}

#[test]
fn a_grid_beyond_the_cards_budget_is_refused_up_front() {
    let dir = WorkDir::new();
    let large = "run bubble-collapse --set grid.cells=[1024,640] --steps 1";
    let said = expect(&dir, "budget 40", 2, &format!("{large} --backend gpu --out run"));
    assert_mentions(&said, &["1024×640 cells needs", "MB of memory"]);
    let log = dir.text("card.log");
    let sizes = log.lines().filter_map(|line| line.strip_prefix("allocate ")?.parse::<u64>().ok());
    assert!((1..=40 << 20).contains(&sizes.sum::<u64>()) && !dir.path("run").exists(), "{log}");

    assert_mentions(&expect(&dir, "budget 40", 0, large), &["so the CPU is used", "MB of memory"]);
    expect(&dir, "budget 40", 0, &format!("{RUN} --steps 3 --backend gpu"));
    let said = expect(&dir, "budget 200", 0, "bench --set grid.cells=[32,20]");
    assert!(!said.contains("warning"), "{said}");
}

/// The frames of these large sides take up most of the 160 MB that the grid needs.
#[test]
fn a_card_that_has_room_for_a_grid_has_room_to_fill_its_sides() {
    let dir = WorkDir::new();
    dir.write(
        "case.toml",
        "grid = { x = [0, 1], y = [0, 1], z = [0, 0.1], cells = [120, 120, 4] }
        time = { end = 1e-3 }
        scheme = { space = 'first-order' }
        boundary = { back = 'fixed', front = 'fixed' }
        region = [{ fluid = 'air', pressure = '1e5*(1 + t)', temperature = 300 }]
        output = { images = [] }",
    );
    let run = "run case.toml --backend gpu --steps 2";
    expect(&dir, "budget 140", 2, run);
    expect(&dir, "budget 190", 0, run);
}

#[test]
fn a_row_of_the_history_costs_one_submission_and_at_most_one_wait() {
    let count = |steps: u32| {
        let dir = WorkDir::new();
        let rare = "--set output.times=[] --set output.history_steps=1 --set grid.cells=[16,10]";
        let long_enough = "--set time.end=1e-4 --set output.every=1e-4";
        expect(&dir, "", 0, &format!("{RUN} {rare} {long_enough} --steps {steps} --backend gpu"));
        ["submit", "wait"].map(|event| dir.text("card.log").matches(event).count())
    };
    // On a busy machine a slow step is split into several submissions, so one of some tries counts.
    let mut tries = (0..8).map(|_| [10, 30].map(count));
    let [_, long] =
        tries.find(|[short, long]| long[0] == short[0] + 20).expect("20 rows, 20 submissions");
    // Work that is already done needs no wait.
    assert!(long[1] <= long[0] && long[1] > 0, "{long:?}");
}

/// The dispatches and the waits of a run, each over its steps.
fn per_step(run: &str) -> [f64; 2] {
    let dir = WorkDir::new();
    expect(&dir, "", 0, &format!("{run} --backend gpu --out run"));
    let steps = dir.summary("run")["steps"].as_f64().unwrap();
    ["dispatch", "wait"].map(|event| dir.text("card.log").matches(event).count() as f64 / steps)
}

#[test]
fn outputs_waste_no_dispatches_and_pictures_share_their_waits() {
    let sod = |outputs: u32| {
        per_step(&format!(
            "run sod --set output.history_steps=1000 --set output.every=0.2/{outputs}"
        ))
    };
    let [few, many] = [1, 20].map(sod);
    assert!(many[0] < 1.2 * few[0] && many[0] < 1.2 * 6.0, "{few:?}, {many:?}");
    let tiny =
        "--set grid.cells=[16,10] --set time.end=1e-4 --steps 200 --set output.history_steps=20";
    let [_, waits] = per_step(&format!("{RUN} {tiny} --set output.every_steps=1"));
    println!("{few:?} and {many:?} a step; {waits} waits with pictures");
    assert!(waits < 0.4, "{waits}");
}

#[test]
fn a_card_that_the_scheduler_has_withheld_is_not_used() {
    let dir = WorkDir::new();
    let said = |list: &str| {
        let mut command = on_card(&dir, "", &format!("{RUN} --steps 1"));
        printed(0, &command.env("CUDA_VISIBLE_DEVICES", list).output().unwrap())
    };
    assert_mentions(&said("NoDevFiles"), &["CUDA_VISIBLE_DEVICES names no card", "CPU, "]);
    assert_mentions(&said("3"), &["the fastest GPU"]);
}

#[test]
fn files_that_a_scanner_holds_are_waited_for() {
    let dir = WorkDir::new();
    let run = format!("{RUN} --backend cpu --out run --steps 30 --set output.fields=[npz]");
    let output = dir.command(&run).env("LD_PRELOAD", prepared("scanner.so")).output().unwrap();
    assert_mentions(&printed(0, &output), &["scanner: in use"]);
    assert!(dir.path("run/images/schlieren/00001.png").exists());
}
