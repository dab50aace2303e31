//! The code path of a real card under Vulkan's validation layers, and a second driver.

use crate::support::*;
use crate::{on_card, prepared, with_driver};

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

#[test]
fn verify_passes_on_a_cards_code_path() {
    let desk = Desk::new();
    let said = printed(0, &on_card(&desk, "", "verify").output().unwrap());
    assert_mentions(&said, &["Checking llvmpipe", " 0 failed"]);
}

#[test]
fn the_full_checks_of_surroundings_and_real_fluids_pass() {
    let groups = "geometry cavities open gravity obstacles capillarity transport boiling";
    let groups = format!("--only {}", groups.replace(' ', " --only "));
    Desk::new().expect(0, &format!("verify --backend cpu --precision f32 {groups}"));
    Desk::new().expect(0, "verify --backend cpu --precision f64 --only gravity --only boiling");
}

#[test]
fn verify_passes_on_swiftshader() {
    let desk = Desk::new();
    let mut command = with_driver(&desk, prepared("swiftshader.json"), "verify --backend gpu");
    assert_mentions(
        &printed(0, &command.output().unwrap()),
        &["Checking SwiftShader", " 0 failed"],
    );
}
