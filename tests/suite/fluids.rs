//! The ways to describe a fluid or an explosive, against handbook values.

use crate::support::*;
use shockdrop::{Case, Snapshot};

fn filled(region: &str, tables: &str) -> Result<Case, shockdrop::Error> {
    Case::from_toml(&format!(
        "grid = {{ x = [0, 1], cells = 4 }}\ntime = {{ end = 1 }}\nregion = [{{ {region} }}]\n{tables}"
    ))
}

fn start(region: &str, tables: &str) -> Snapshot {
    CPU.start(&filled(region, tables).unwrap()).snapshot().unwrap()
}

fn first(snapshot: &Snapshot, field: &str) -> f64 {
    snapshot.field(field).unwrap()[0]
}

/// At 101325 Pa and 298 K. The built-in ones' are from the reference equations of state in CoolProp.
#[test]
fn each_has_its_density_and_sound_speed() {
    let oil = "fluid.oil = { density = 870, sound_speed = 1400, cp = 1900";
    for (name, tables, expected, tolerance) in [
        ("water", "fluid.water.fit = 'real'", [997.086, 1496.30], 1e-5),
        ("water", "fluid.water = { fit = 'Real', covolume = 5e-4 }", [997.086, 1496.30], 1e-5),
        ("dodecane", "", [745.842, 1281.51], 1e-5),
        ("nitrogen", "", [1.14582, 351.982], 1e-3),
        ("argon", "", [1.63469, 321.593], 1e-3),
        ("co2", "", [1.8089, 268.561], 6e-3),
        ("oil", &format!("{oil} }}"), [870.0, 1400.0], 1e-9),
        ("oil", &format!("{oil}, covolume = 0 }}"), [870.0, 1400.0], 1e-9),
    ] {
        let still =
            start(&format!("fluid = '{name}', pressure = 101325, temperature = 298"), tables);
        assert_near(first(&still, "density"), expected[0], tolerance);
        for speed in ["sound_speed", "sound_speed_frozen", "sound_speed_wood"] {
            assert_near(first(&still, speed), expected[1], tolerance);
        }
    }
}

#[test]
fn any_two_of_pressure_temperature_and_density_give_the_third() {
    let tables = "fluid = { water = { fit = 'real' }, air = { covolume = 1e-3 } }";
    for fluid in ["'air'", "'water'", "{ water = 0.6, air = 0.4 }"] {
        let given = format!("fluid = {fluid}, pressure = 2e8");
        let density = first(&start(&format!("{given}, temperature = 400"), tables), "density");
        assert_near(
            first(&start(&format!("{given}, density = {density}"), tables), "temperature"),
            400.0,
            1e-9,
        );
        let region = format!("fluid = {fluid}, temperature = 400, density = {density}");
        assert_near(first(&start(&region, tables), "pressure"), 2e8, 1e-9);
    }
    // p(1/ρ − b) = RT.
    let air = start("fluid = 'air', pressure = 2e8, temperature = 400", tables);
    assert_near(1.0 / first(&air, "density") - 1e-3, 1007.0 / 3.5 * 400.0 / 2e8, 1e-9);
}

#[test]
fn tnt_starts_at_its_packed_density_with_its_energy() {
    let charge = start("explosive = 'TNT'", "");
    assert_near(first(&charge, "partial_density_tnt"), 1630.0, 1e-9);
    assert_near(first(&charge, "pressure") * (1.0 / 1630.0 - 4.6e-4) / 0.3, 4.294e6, 1e-9);
}

#[test]
fn a_cases_own_gas_keeps_its_spelling_now_that_one_is_built_in() {
    let own =
        filled("fluid = 'co2', pressure = 1, density = 1", "fluid.CO2 = { gamma = 1.3, cp = 1 }");
    assert_eq!(own.unwrap().fluids(), ["CO2"]);
}

#[test]
fn what_describes_no_fluid_is_refused_at_its_line() {
    let (real, oil) =
        ("fluid.water.fit = 'real'", "fluid = 'oil', pressure = 1e5, temperature = 300");
    for (region, tables, words) in [
        ("fluid = 'water', pressure = 1e9, density = 1540", real, "allows only 1538"),
        ("fluid = { water = 1, air = 0 }, temperature = 300, density = 1600", real, "allows only"),
        (
            oil,
            "fluid.oil = { density = 870, sound_speed = 1400, cp = 1900, covolume = 2e-3 }",
            "allows only 500",
        ),
        (
            oil,
            "fluid.oil = { gamma = 2, p_inf = 1e8, density = 870, covolume = 2e-3 }",
            "allows only 500",
        ),
        (oil, "fluid.oil = { density = 0.87, sound_speed = 1.4, cp = 1900 }", "not a liquid's"),
        (oil, "fluid.oil = { density = 870, sound_speed = 1400, cp = 1900, gamma = 2 }", "both"),
        (oil, "fluid.oil = { density = 870, sound_speed = 1400 }", "`cp`"),
        (oil, "fluid.oil.fit = 'real'", "only the built-in `water`"),
        (oil, "fluid.water = { fit = 'real', cp = 4000 }", "both `fit` and `cp`"),
        ("explosive = 'tnt', pressure = 1e9", "", "cannot have `pressure`"),
        ("explosive = 'petn'", "", "tnt"),
    ] {
        assert_mentions(&filled(region, tables).unwrap_err().to_string(), &[words, " | "]);
    }
}

#[test]
fn arrays_that_are_denser_than_the_covolume_allows_are_refused() {
    let case =
        filled("fluid = 'water', pressure = 1e5, temperature = 300", "fluid.water.fit = 'real'");
    let arrays = [("pressure", 1e9), ("density", 1600.0), ("velocity_x", 0.0)];
    let error = case.unwrap().with_state(arrays.map(|(name, value)| (name, vec![], vec![value])));
    assert_mentions(&error.unwrap_err().to_string(), &["allows only 1538"]);
}
