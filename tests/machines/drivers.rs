//! The code path of a real card under Vulkan's validation layers, and a second driver.

use crate::support::*;
use crate::{on_card, prepared, with_driver};
use std::process::Command;

#[test]
fn the_validation_layers_find_nothing() {
    let desk = Desk::new();
    let bubble =
        "run bubble-collapse --set grid.cells=[101,63] --set output.fields=[npz] --out bubble";
    desk.write("all.toml", include_str!("../suite/surroundings.toml"));
    desk.write("real.toml", include_str!("../suite/real_fluids.toml"));
    for (status, arguments) in [
        (0, &format!("{bubble} --steps 45")[..]),
        (0, &format!("{bubble} --resume --steps 70 --precision f64")),
        (0, "run bubble-hot-spot --set grid.cells=[64,40] --steps 20"),
        (0, "run mach-100-jet --set grid.cells=[64,32] --steps 20"),
        (0, "run three-fluid-shock --steps 50"),
        (0, "run all.toml"),
        (0, "run real.toml"),
        (1, "run gas-liquid-tube --set scheme.limiters=off"),
    ] {
        let output = on_card(&desk, "", arguments)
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

/// The groups of `verify` for the scheme itself, and those for surroundings and real fluids.
const SCHEME: &str = "device temporal spatial tubes acoustic advection interfaces sound shocks";
const BEYOND: &str = "geometry cavities open gravity obstacles capillarity transport boiling";

fn each(flag: &str, groups: &str) -> String {
    groups.split(' ').map(|group| format!(" {flag} {group}")).collect()
}

/// The long runs would take half an hour on these drivers, so short ones are compared with the CPU.
fn passes(name: &str, command: impl Fn(&Desk, &str) -> Command) {
    let desk = Desk::new();
    let verify = format!("verify --backend gpu{}", each("--skip", BEYOND));
    assert_mentions(&printed(0, &command(&desk, &verify).output().unwrap()), &[name, " 0 failed"]);
    let real = include_str!("../suite/real_fluids.toml");
    for case in [include_str!("../suite/surroundings.toml"), real] {
        desk.write("case.toml", case);
        desk.expect(0, "run case.toml --backend cpu --out cpu --force");
        printed(
            0,
            &command(&desk, "run case.toml --backend gpu --out gpu --force").output().unwrap(),
        );
        let [cpu, gpu] =
            ["cpu", "gpu"].map(|run| read_npz(&desk.path(&format!("{run}/final.npz"))));
        for field in ["density", "pressure", "velocity_x"] {
            assert!(distance(&gpu[field].1, &cpu[field].1) < 1e-4, "{field}");
        }
    }
}

#[test]
fn verify_passes_on_a_cards_code_path() {
    passes("Checking llvmpipe", |desk, arguments| on_card(desk, "", arguments));
}

#[test]
fn verify_passes_on_swiftshader() {
    passes("Checking SwiftShader", |desk, arguments| {
        with_driver(desk, prepared("swiftshader.json"), arguments)
    });
}

#[test]
fn surroundings_and_real_fluids_pass_on_lavapipe() {
    Desk::new().expect(0, &format!("verify --backend gpu{}", each("--skip", SCHEME)));
}

#[test]
fn surroundings_and_real_fluids_pass_in_full_on_the_cpu() {
    Desk::new()
        .expect(0, &format!("verify --backend cpu --precision f32{}", each("--only", BEYOND)));
    Desk::new().expect(0, "verify --backend cpu --precision f64 --only gravity --only boiling");
}

#[test]
fn the_papers_bubble_passes_on_the_cpu_and_is_plotted() {
    let desk = Desk::new();
    let said = desk.expect(0, "verify --backend cpu --precision f32 --only bubble --plots plots");
    assert_mentions(&said, &["2 passed"]);
    assert!(desk.read("plots/bubble-volume.png").starts_with(b"\x89PNG"));
}
