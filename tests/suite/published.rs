//! Against the paper's tables and exact solutions.

use crate::support::*;
use shockdrop::Case;
use std::f64::consts::PI;

#[test]
fn the_papers_spatial_convergence_table() {
    let table = [
        (8, [3.203e-2, 3.594e-2, 3.136e-5, 3.518e-5]),
        (16, [1.550e-4, 3.109e-4, 1.517e-7, 3.044e-7]),
        (32, [4.960e-6, 7.385e-6, 4.855e-9, 7.229e-9]),
        (64, [1.715e-7, 2.432e-7, 1.679e-10, 2.381e-10]),
    ];
    for (target, (cells, expected)) in doubles().flat_map(|target| table.map(|row| (target, row))) {
        let end = target.solve(
            &Case::shipped("spatial-convergence")
                .unwrap()
                .with(&[&format!("grid.cells=[{cells},{cells}]"), AS_PUBLISHED])
                .unwrap(),
        );
        let x = end.x();
        let water: Vec<_> = end
            .y()
            .iter()
            .flat_map(|y| x.iter().map(move |x| 0.5 + 0.25 * (PI * (x + y - 20.0 * 1e-4)).sin()))
            .collect();
        let density: Vec<_> = water
            .iter()
            .map(|alpha| 1022.7724412751677 * alpha + 1.1817862212832324 * (1.0 - alpha))
            .collect();
        for ((field, exact), expected) in [("density", density), ("volume_fraction_water", water)]
            .into_iter()
            .zip(expected.chunks(2))
        {
            let errors: Vec<_> = end
                .field(field)
                .unwrap()
                .iter()
                .zip(exact)
                .map(|(found, exact)| (found - exact).abs())
                .collect();
            assert_near(
                (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64)
                    .sqrt(),
                expected[0],
                1e-3,
            );
            assert_near(errors.into_iter().fold(0.0, f64::max), expected[1], 1e-3);
        }
    }
}

#[test]
fn the_papers_three_sound_speeds_of_bubbly_water() {
    let start = CPU.start(&Case::shipped("acoustic-pulse").unwrap()).snapshot().unwrap();
    for (field, expected) in
        [("sound_speed", 19.897), ("sound_speed_wood", 23.540), ("sound_speed_frozen", 913.05)]
    {
        assert_near(start.field(field).unwrap()[700], expected, 3e-5);
    }
}

#[test]
fn shipped_cases_start_from_the_papers_numbers() {
    let states = [
        ("bubble-collapse", [0, 0], "partial_density_water", 1458.4493961445507),
        ("bubble-collapse", [0, 0], "partial_density_air", 9.794630131762737e-5),
        ("bubble-collapse", [0, 0], "velocity_x", 744.924620037624),
        ("water-cylinder", [0, 0], "partial_density_water", 7.866652851300939e-6),
        ("water-cylinder", [0, 0], "partial_density_air", 2.13972139259064),
        ("three-fluid-shock", [0, 0], "velocity_x", 22096.20439556385),
        ("three-fluid-shock", [0, 0], "partial_density_sf6", 9.46817657911319e-4),
        ("three-fluid-shock", [799, 0], "partial_density_sf6", 2.816404010810648),
        ("underwater-explosion", [256, 176], "partial_density_products", 1249.999975),
    ];
    for (name, [i, j], field, expected) in states {
        let start = CPU.start(&Case::shipped(name).unwrap()).snapshot().unwrap();
        assert_near(start.field(field).unwrap()[j * start.cells()[0] + i], expected, 1e-7);
    }
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn every_model_and_integrator_finds_the_tubes_star_velocity() {
    let variants: [&[&str]; 4] = [
        &["scheme.model=four-equation"],
        &["scheme.model=five-equation", "time.integrator=ssp-rk2"],
        &["scheme.space=first-order", "time.integrator=euler"],
        &["scheme.blending=false"],
    ];
    for (target, settings) in
        doubles().flat_map(|target| variants.map(|settings| (target, settings)))
    {
        let end = target.solve(&Case::shipped("gas-liquid-tube").unwrap().with(settings).unwrap());
        // x = 0.8 m lies between the rarefaction and the contact.
        assert_near(end.field("velocity_x").unwrap()[533], 532.2120, 0.005);
    }
}

#[test]
fn a_lone_liquid_goes_into_tension() {
    let case = Case::from_toml(
        r#"grid = { x = [-1, 1], cells = 100 }
        time = { end = 3e-4 }
        region = [{ fluid = "water", pressure = 1e5, density = 1000, velocity = "100*sign(x)" }]"#,
    );
    // Two rarefactions: with γ = 3, c falls by the change of velocity, and p + p∞ goes as c³.
    let (stiffened, c) = (1e5 + 8.533e8, (3.0 * (1e5 + 8.533e8) / 1000.0f64).sqrt());
    for target in targets() {
        let pressure = target.solve(case.as_ref().unwrap()).field("pressure").unwrap();
        assert_near(pressure[57], stiffened * (1.0 - 100.0 / c).powi(3) - 8.533e8, 2e-3);
    }
}

/// Quirk's test (Int. J. Numer. Methods Fluids 18, 1994): a plane shock should stay plane.
#[test]
fn the_carbuncle_fix_keeps_a_disturbed_shock_plane() {
    let text = r#"grid = { x = [0, 400], y = [0, 12], cells = [400, 12] }
        time = { end = 15 }
        boundary = { left = "fixed", bottom = "periodic", top = "periodic" }
        [[region]]
        fluid = "air"
        pressure = 1
        density = "1.4 + 1e-3*(y < 1)"
        [[region]]
        where = "x < 10"
        fluid = "air"
        pressure = 1
        density = 1.4
        shock = { mach = 20 }"#;
    let sideways = |fix: &str| {
        let end = CPU.solve(
            &Case::from_toml(text).unwrap().with(&[fix, "scheme.space=first-order"]).unwrap(),
        );
        end.field("velocity_y").unwrap().into_iter().fold(0.0, f64::max)
    };
    let (with, without) =
        (sideways("scheme.carbuncle_fix=true"), sideways("scheme.carbuncle_fix=false"));
    assert!(with < 1e-2 && without > 1e-1, "{with:e} with the fix, {without:e} without");
}
