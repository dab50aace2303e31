//! Against the fields of an independent transcription of the paper.

use crate::support::*;
use shockdrop::Case;

/// `file` is a case's name, perhaps with a variant after a dot.
fn matches(file: &str, settings: &[&str], in_f64: f64, in_f32: Option<f64>) {
    let name = file.split('.').next().unwrap();
    let case = Case::from_file(repository(&format!("tests/reference/{name}.toml")))
        .unwrap()
        .with(&[&[AS_PUBLISHED], settings].concat())
        .unwrap();
    let expected = read_csv(&repository(&format!("tests/reference/{file}.csv")));
    for target in targets() {
        let Some(tolerance) = target.pick(Some(in_f64), in_f32) else { continue };
        let end = target.solve(&case);
        for field in ["density", "pressure", "velocity_x"] {
            let found = distance(&end.field(field).unwrap(), &expected[field]);
            assert!(found < tolerance, "{file}, {field}, {target:?}: {found:e}");
        }
    }
}

#[test]
fn water_air_tube() {
    matches("water-air-tube", &[], 1e-4, Some(1e-3));
    matches("water-air-tube.first-order", &["scheme.space=first-order"], 1e-6, Some(1e-3));
    matches("water-air-tube.five-equation", &["scheme.model=five-equation"], 5e-4, None);
}

#[test]
fn three_fluid_shock() {
    matches("three-fluid-shock", &[], 1e-4, Some(1e-3));
}

#[test]
fn bubble_by_a_wall() {
    matches("bubble-by-a-wall", &[], 1e-4, Some(1e-3));
    matches("bubble-by-a-wall.full", &["scheme.limiters=full"], 5e-3, None);
}

#[test]
fn jet() {
    matches("jet", &[], 1e-4, Some(1e-2));
}
