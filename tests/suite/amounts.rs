//! What `check` says of each region's mass and energy, and of the run's time.

use crate::support::*;
use shockdrop::Case;
use std::f64::consts::PI;

/// The last two columns of the regions' table.
fn amounts(printed: &str) -> Vec<[f64; 2]> {
    let rows = printed.lines().skip_while(|line| !line.starts_with("region ")).skip(1);
    let last_two = |row: &str| {
        let mut words = row.split_whitespace().rev().map(|word| word.parse().unwrap());
        let energy = words.next().unwrap();
        [words.next().unwrap(), energy]
    };
    rows.take_while(|row| row.starts_with(|c: char| c.is_ascii_digit())).map(last_two).collect()
}

#[test]
fn a_sphere_of_gas_has_its_exact_mass_and_energy() {
    let dir = WorkDir::new();
    dir.write(
        "case.toml",
        "grid = { geometry = 'spherical', x = [0, 1], cells = 10 }
        time = { end = 1e-4 }
        region = [
            { fluid = 'air', pressure = 1e5, density = 1 },
            { where = 'x < 0.3', fluid = 'air', pressure = 4e6, density = 5, velocity = 200 },
        ]",
    );
    let printed = dir.expect(0, "check case.toml --backend cpu --precision f32");
    assert_mentions(&printed, &["mass (kg)", "energy (J)", "run time", "on CPU", "in f32"]);
    let (found, volume) = (amounts(&printed), 4.0 / 3.0 * PI * 0.027);
    assert_near(found[0][0], 4.0 / 3.0 * PI - volume, 1e-4);
    assert_near(found[1][0], 5.0 * volume, 1e-4);
    assert_near(found[1][1], (4e6 / 0.4 + 2.5 * 200.0 * 200.0) * volume, 1e-4);
}

#[test]
fn the_regions_add_up_to_the_history_and_a_smooth_edge_gives_a_bubble_no_water() {
    let dir = WorkDir::new();
    for name in ["bubble-near-wall", "shocked-drop", "wedge", "underwater-charge"] {
        dir.write("case.toml", coarse(&Case::shipped(name).unwrap()).toml());
        let found = amounts(&dir.expect(0, "check case.toml --backend cpu"));
        dir.expect(
            0,
            "run case.toml --backend cpu --steps 0 --out run --force --set output.images=[]",
        );
        let history = read_csv(&dir.path("run/history.csv"));
        let masses = history.iter().filter(|(column, _)| column.starts_with("mass_"));
        assert_near(
            found.iter().map(|one| one[0]).sum(),
            masses.map(|column| column.1[0]).sum(),
            1e-4,
        );
        assert_near(found.iter().map(|one| one[1]).sum(), history["energy"][0], 1e-3);
        if name == "bubble-near-wall" {
            assert_near(found[1][0], history["mass_air"][0], 1e-3);
        }
    }
}

#[test]
fn every_column_has_the_unit_of_its_geometry() {
    let dir = WorkDir::new();
    for (name, volume, energy) in
        [("sod", "m", "J/m²"), ("wedge", "m²", "J/m"), ("drop-in-stream", "m³", "J")]
    {
        let case = coarse(&Case::shipped(name).unwrap());
        dir.write("case.toml", case.toml());
        dir.expect(
            0,
            "run case.toml --backend cpu --steps 0 --out run --force --set output.images=[]",
        );
        let history = read_csv(&dir.path("run/history.csv"));
        assert!(history.keys().all(|column| case.column_unit(column).is_some()), "{name}");
        assert_eq!(
            [case.column_unit("volume_air"), case.column_unit("energy")],
            [Some(volume), Some(energy)]
        );
        assert_eq!(case.column_unit("probe_my_density_pressure_peak"), Some("Pa"));
    }
}
