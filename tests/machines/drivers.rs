//! The code path of a real card under Vulkan's validation layers, and a second driver.

use crate::support::*;
use crate::{on_card, on_lavapipe, opened, prepared, with_driver};
use std::process::Command;

#[test]
fn the_validation_layers_find_nothing() {
    let dir = WorkDir::new();
    let bubble =
        "run bubble-collapse --set grid.cells=[101,63] --set output.fields=[npz] --out bubble";
    dir.write("all.toml", include_str!("../suite/surroundings.toml"));
    dir.write("real.toml", include_str!("../suite/real_fluids.toml"));
    for (status, arguments) in [
        (0, &format!("{bubble} --steps 45")[..]),
        (0, &format!("{bubble} --resume --steps 70 --precision f64")),
        (0, "run bubble-hot-spot --set grid.cells=[64,40] --steps 20"),
        (0, "run three-fluid-shock --steps 50"),
        (0, "run all.toml"),
        (0, "run real.toml"),
        (1, "run gas-liquid-tube --set scheme.limiters=off"),
    ] {
        let output = on_card(&dir, "", arguments)
            .env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation")
            .env("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT")
            .env("VK_LOADER_DEBUG", "layer")
            .output();
        let said = printed(status, &output.unwrap());
        assert_mentions(
            &said,
            &["Insert instance layer \"VK_LAYER_KHRONOS_validation\"", "the fastest GPU"],
        );
        for complaint in ["Validation Error", "Validation Warning", "VUID-", "SYNC-"] {
            assert!(!said.contains(complaint), "{said}");
        }
    }
}

/// The groups of `verify` for the scheme itself that are short on any driver.
const SHORT: &str = "device temporal spatial advection sound";
/// What is left without these tests the device itself.
const OF_THE_SCHEME: &str = "acoustic tubes spatial advection sound";
/// Those that the tests beside the code run on the GPU.
const ELSEWHERE: &str = "interfaces transmission shocks";
/// Those for surroundings and real fluids.
const BEYOND: &str = "geometry cavities open ducts stretching following gravity obstacles capillarity transport boiling covolumes tension explosives";

fn each(flag: &str, groups: &str) -> String {
    groups.split(' ').map(|group| format!(" {flag} {group}")).collect()
}

/// Makes a run on the CPU and by a `command`, and returns their distances in ρ, p and u.
fn distances(dir: &WorkDir, run: &str, command: impl Fn(&WorkDir, &str) -> Command) -> [f64; 3] {
    dir.expect(0, &format!("{run} --backend cpu --out cpu --force"));
    let on_gpu = format!("{run} --backend gpu --out gpu --force");
    printed(0, &command(dir, &on_gpu).output().unwrap());
    let [cpu, gpu] = ["cpu", "gpu"].map(|run| read_npz(&dir.path(&format!("{run}/final.npz"))));
    ["density", "pressure", "velocity_x"].map(|field| distance(&gpu[field].1, &cpu[field].1))
}

/// The long runs would take half an hour on these drivers, so short ones are compared with the CPU.
fn passes(dir: &WorkDir, name: &str, skipped: &str, command: impl Fn(&WorkDir, &str) -> Command) {
    let skipped = each("--skip", &format!("{skipped} {ELSEWHERE} {BEYOND} 3d"));
    let output = command(dir, &format!("verify --backend gpu{skipped}")).output();
    assert_mentions(&printed(0, &output.unwrap()), &[name, " 0 failed"]);
    let real = include_str!("../suite/real_fluids.toml");
    for case in [include_str!("../suite/surroundings.toml"), real] {
        dir.write("case.toml", case);
        let found = distances(dir, "run case.toml", &command);
        assert!(found.iter().all(|&distance| distance < 1e-4), "{found:?}");
    }
}

#[test]
fn verify_passes_on_a_cards_code_path() {
    let dir = WorkDir::new();
    passes(&dir, "Checking llvmpipe", OF_THE_SCHEME, |dir, arguments| on_card(dir, "", arguments));
    // One of each for `verify`, and for each of the two runs.
    assert_eq!(opened(&dir), [3, 3]);
}

fn on_swiftshader(dir: &WorkDir, arguments: &str) -> Command {
    with_driver(dir, prepared("swiftshader.json"), arguments)
}

#[test]
fn swiftshader_agrees_with_the_cpu() {
    let run = "run bubble-hot-spot --set grid.cells=[64,40] --steps 10";
    let found = distances(&WorkDir::new(), run, on_swiftshader);
    assert!(found.iter().all(|&distance| distance < 1e-4), "{found:?}");
}

#[test]
fn verify_passes_on_a_card_and_on_swiftshader_in_full() {
    passes(&WorkDir::new(), "llvmpipe", "acoustic", |dir, arguments| on_card(dir, "", arguments));
    passes(&WorkDir::new(), "Checking SwiftShader", "acoustic", on_swiftshader);
}

#[test]
fn sound_surroundings_and_real_fluids_pass_on_lavapipe_in_full() {
    let skipped = each("--skip", &format!("{SHORT} tubes {ELSEWHERE} cavities capillarity"));
    let output = on_lavapipe(&WorkDir::new(), &format!("verify --backend gpu{skipped}")).output();
    assert_mentions(&printed(0, &output.unwrap()), &[" 0 failed"]);
}

/// These take too long on a driver to be verified there in full.
#[test]
fn cavities_and_drops_start_on_lavapipe_as_on_the_cpu_in_full() {
    for (case, cells) in [
        ("underwater-charge", "90"),
        ("bubble-near-wall", "[24,12]"),
        ("lithotripter", "[64,20]"),
        ("oscillating-drop", "[20,20]"),
        ("drop-in-stream", "[72,24]"),
    ] {
        let run = format!("run {case} --set grid.cells={cells} --steps 300");
        let [density, pressure, velocity] = distances(&WorkDir::new(), &run, on_lavapipe);
        // The oscillating drop is still almost at rest, so f32's rounding shows in its velocity.
        assert!(
            density < 1e-5 && pressure < 1e-5 && velocity < 1e-3,
            "{case}: {density:e}, {pressure:e}, {velocity:e}"
        );
    }
}

#[test]
fn cavities_and_drops_pass_on_the_cpu() {
    let others = format!("{SHORT} acoustic tubes {ELSEWHERE} {BEYOND} 3d").replace(" cavities", "");
    let skipped = each("--skip", &others.replace(" capillarity", ""));
    let said = WorkDir::new().expect(0, &format!("verify --backend cpu --precision f32{skipped}"));
    assert_mentions(&said, &["Rattray", "Weber"]);
}

#[test]
fn all_waves_into_water_and_all_shocks_pass_on_the_cpu() {
    let said = WorkDir::new()
        .expect(0, "verify --backend cpu --precision f32 --only transmission --only shocks");
    assert_mentions(&said, &["helium on water", "coldest cell", "helium cylinder"]);
}

#[test]
fn surroundings_and_real_fluids_pass_on_the_cpu_in_full() {
    WorkDir::new()
        .expect(0, &format!("verify --backend cpu --precision f32{}", each("--only", BEYOND)));
    WorkDir::new().expect(0, "verify --backend cpu --precision f64 --only gravity --only boiling");
}

#[test]
fn three_dimensions_pass_on_the_cpu_in_full() {
    let said = WorkDir::new().expect(0, "verify --backend cpu --precision f64 --only 3d");
    assert_mentions(&said, &["in an octant", " 0 failed"]);
}

#[test]
fn the_papers_bubble_passes_on_the_cpu_and_is_plotted() {
    let dir = WorkDir::new();
    let said = dir.expect(0, "verify --backend cpu --precision f32 --only bubble --plots plots");
    assert_mentions(&said, &["2 passed"]);
    assert!(dir.read("plots/bubble-volume.png").starts_with(b"\x89PNG"));
}
