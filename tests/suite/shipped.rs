//! Every shipped case, to its end on a coarse grid.

use crate::support::*;
use shockdrop::{Backend, Case, Precision};

pub fn names() -> Vec<String> {
    let listed = WorkDir::new().expect(0, "cases");
    let mut names: Vec<_> =
        listed.lines().map(|line| line.split(' ').next().unwrap().to_string()).collect();
    names.sort();
    let files = std::fs::read_dir(repository("cases")).unwrap();
    let mut files: Vec<_> = files
        .map(|file| file.unwrap().path().file_stem().unwrap().to_str().unwrap().to_string())
        .collect();
    files.sort();
    assert_eq!(names, files);
    names
}

/// These take thousands of steps on any grid. The slow checks run them on the GPU.
const LONG: [&str; 8] = [
    "laser-bubble",
    "ultrasound-bubble",
    "underwater-charge",
    "cavitation-tube",
    "oscillating-drop",
    "drop-in-stream",
    "bubble-near-wall",
    "lithotripter",
];

fn stay_admissible(target: Target) {
    let is_quick = |name: &String| target.backend == Backend::Cpu || !LONG.contains(&name.as_str());
    for name in names().into_iter().filter(is_quick) {
        let case = coarse(&Case::shipped(&name).unwrap());
        let mut simulation = target.start(&case);
        let table: toml::Table = case.toml().parse().unwrap();
        let strength = table.get("physics").and_then(|physics| physics.get("tensile_strength"));
        let strength = strength.map_or(0.0, |strength| strength.as_float().unwrap());
        while !simulation.is_finished() {
            simulation.step().unwrap();
            let now = simulation.snapshot().unwrap();
            let within = |field: &str, least: f64, most: f64| {
                let values = now.field(field).unwrap();
                assert!(
                    values.iter().all(|&value| least < value && value <= most),
                    "{name}: {field} at step {}",
                    simulation.steps()
                );
            };
            within("pressure", -strength, f64::MAX);
            within("temperature", 0.0, f64::MAX);
            for fluid in case.fluids() {
                within(&format!("partial_density_{fluid}"), 0.0, f64::MAX);
                within(&format!("volume_fraction_{fluid}"), 0.0, 1.0);
            }
        }
        assert_eq!(simulation.time(), case.end_time());
    }
}

/// The paper takes steps a little above the safe size, and sets hot fluids against cold ones.
#[test]
fn only_the_papers_own_choices_get_a_warning() {
    for name in names() {
        let expected = match name.as_str() {
            "interface-advection" | "interface-advection-smooth" => &["fixed step"][..],
            "gas-liquid-tube" | "extreme-tube" | "underwater-explosion" => &["two-temperature"],
            _ => &[],
        };
        let warnings = CPU.start(&Case::shipped(&name).unwrap()).warnings().to_vec();
        assert_eq!(warnings.len(), expected.len(), "{name}: {warnings:?}");
        assert_mentions(&warnings.concat(), expected);
    }
}

#[test]
#[ignore = "slower: ./test.sh --all runs it"]
fn the_jet_and_the_explosion_finish_with_two_temperatures_in_full() {
    for target in targets() {
        for name in ["mach-100-jet", "underwater-explosion"] {
            let case = coarse(&Case::shipped(name).unwrap())
                .with(&["scheme.model=two-temperature"])
                .unwrap();
            let gas = target.solve(&case).field("temperature_gas").unwrap();
            assert!(
                gas.iter().all(|&kelvin| kelvin > 0.0) && gas.iter().any(|&kelvin| kelvin > 1e5)
            );
        }
    }
}

#[test]
fn on_the_cpu() {
    stay_admissible(CPU);
}

#[test]
#[ignore = "slower: ./test.sh --all runs it"]
fn on_the_gpu_in_full() {
    stay_admissible(Target { backend: Backend::Gpu, precision: Precision::F32 });
}
