//! A tensile strength: what must hold exactly, and what the user is told.

use crate::support::*;
use shockdrop::{Backend, Case};

/// A blast under a free surface, in a closed vessel, off the grid's lines. Its echo breaks the water.
const VESSEL: &str = "
grid = { geometry = 'axisymmetric', x = [0, 1], y = [0, 0.6], cells = [37, 22] }
time = { end = 6e-4 }
scheme = { model = 'two-temperature' }
physics = { tensile_strength = 1e6 }
boundary = { left = 'wall', right = 'wall', top = 'wall' }
fluid = { water = { fit = 'real' } }
region = [
    { fluid = 'water', pressure = '101325 + 5e7*exp(-((x - 0.43)^2 + y^2)/0.01)', temperature = 298 },
    { where = 'x > 0.81 + y/9', fluid = 'air', pressure = 101325, temperature = 298 },
]
output = { images = [] }
";

fn vessel(settings: &[&str]) -> Case {
    Case::from_toml(VESSEL).unwrap().with(settings).unwrap()
}

fn lowest(values: Vec<f64>) -> f64 {
    values.into_iter().fold(f64::MAX, f64::min)
}

#[test]
fn mass_and_energy_stay_exact_and_the_history_shows_what_became_gas() {
    for (settings, gas) in [("", "air"), ("--set physics.vapour=steam", "steam")] {
        for (precision, tolerance) in [("f64", 1e-12), ("f32", 1e-6)] {
            let dir = WorkDir::new();
            dir.write("case.toml", VESSEL);
            dir.expect(
                0,
                &format!(
                    "run case.toml --out run --backend cpu --precision {precision} {settings}"
                ),
            );
            let rows = read_csv(&dir.path("run/history.csv"));
            let (last, gas) = (rows["time"].len() - 1, &rows[&format!("mass_{gas}")]);
            let masses = rows.iter().filter(|(name, _)| name.starts_with("mass_"));
            let total = |row: usize| masses.clone().map(|(_, mass)| mass[row]).sum::<f64>();
            assert_near(total(last), total(0), tolerance);
            assert_near(rows["energy"][last], rows["energy"][0], tolerance);
            assert!(gas[last] - gas[0] > 1e-6, "{gas:?}");
            assert!((-1e6..-5e5).contains(&lowest(rows["pressure_min"].clone())));
        }
    }
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn the_back_ends_agree_on_water_that_holds_and_on_water_that_breaks() {
    let strong = ["physics.tensile_strength=1e8"];
    for (case, tolerance) in [(vessel(&strong), 1e-3), (vessel(&[]), 0.02)] {
        let reference = CPU.solve(&case).field("velocity_x").unwrap();
        for target in targets().into_iter().skip(1) {
            let found = distance(&target.solve(&case).field("velocity_x").unwrap(), &reference);
            assert!(found < tolerance, "{target:?}: {found:e}");
        }
    }
}

#[test]
fn a_run_that_breaks_resumes_bit_for_bit_and_skips_only_quiet_cells() {
    let dir = WorkDir::new();
    dir.write("case.toml", VESSEL);
    let run = "run case.toml --backend cpu --precision f32";
    dir.expect(0, &format!("{run} --threads 1 --every-cell --out whole"));
    dir.expect(0, &format!("{run} --threads 3 --out parts --steps 90"));
    dir.expect(0, &format!("{run} --threads 3 --out parts --resume"));
    assert!(dir.read("whole/final.npz") == dir.read("parts/final.npz"));
}

#[test]
fn water_may_start_in_tension_and_stays_at_rest_there_under_gravity() {
    let column = "grid = { x = [0, 100], cells = 50 }
        time = { end = 0.2 }
        physics = { tensile_strength = 1e7, gravity = -9.81 }
        boundary = { left = 'wall', right = 'wall' }
        fluid = { water = { fit = 'real' } }
        region = [{ fluid = 'water', pressure = '2e5 - 997*9.81*x', temperature = 298 }]";
    let case = Case::from_toml(column).unwrap();
    assert_eq!(case.fluids(), ["water", "air"]);
    for target in targets().into_iter().filter(|target| target.backend == Backend::Cpu) {
        let end = target.solve(&case);
        assert_near(lowest(end.field("pressure").unwrap()), 2e5 - 997.0 * 9.81 * 99.0, 1e-3);
        assert!(end.field("speed").unwrap().iter().all(|&speed| speed < 1e-3));
        assert_near(end.field("sound_speed").unwrap()[49], 1496.3, 0.002);
    }
}

#[test]
fn a_snapshot_in_tension_starts_another_run() {
    let dir = WorkDir::new();
    dir.write("case.toml", VESSEL);
    dir.expect(0, "run case.toml --backend cpu --out first");
    let from = "--backend cpu --set region=[{from='first/final.npz'}]";
    dir.expect(0, &format!("run case.toml {from} --out second --set time.end=1e-15"));
    let [first, second] =
        ["first", "second"].map(|run| read_npz(&dir.path(&format!("{run}/final.npz"))));
    assert!(lowest(first["pressure"].1.clone()) < -1e5);
    for name in ["pressure", "density"] {
        assert!(distance(&second[name].1, &first[name].1) < 1e-5, "{name}");
    }
    dir.expect(0, &format!("run case.toml {from} --out finer --set grid.cells=[60,35] --steps 5"));
    assert_mentions(
        &dir.expect(2, &format!("run case.toml {from} --set physics={{}}")),
        &["`pressure` is -"],
    );
}

#[test]
fn without_a_strength_a_run_names_the_key_once_even_if_it_is_resumed() {
    for backend in ["cpu", "gpu"] {
        let dir = WorkDir::new();
        dir.write("case.toml", VESSEL);
        let run = format!("run case.toml --backend {backend} --set physics={{}} --out run");
        dir.expect(0, &format!("{run} --set time.end=5e-4"));
        dir.expect(0, &format!("{run} --resume"));
        let warnings = dir.summary("run")["warnings"].to_string();
        assert_eq!(warnings.matches("`tensile_strength`").count(), 1, "{warnings}");
    }
    for calm in [vessel(&[]), vessel(&["physics={}", "region.1.pressure=1.5e5"])] {
        let mut simulation = CPU.start(&calm);
        simulation.advance_to(calm.end_time()).unwrap();
        assert_eq!(simulation.warnings(), [""; 0]);
    }
}

#[test]
fn what_cannot_hold_is_refused_at_its_line() {
    for (setting, words) in [
        ("physics.tensile_strength=-1e6", "positive"),
        ("physics.tensile_strength=2e8", "a quarter of the liquid's p_inf"),
        ("region.1.pressure=-2e6", "would break"),
        ("region.2.pressure=-1e3", "positive"),
        ("region.1.fluid=air", "only a liquid"),
        ("scheme.trace=1e-4", "`trace`"),
    ] {
        let error = Case::from_toml(VESSEL).unwrap().with(&[setting]).unwrap_err().to_string();
        assert_mentions(&error, &[words, " | "]);
    }
}
