//! Curved geometry, open and time-dependent sides, gravity and bodies: what must hold exactly.

use crate::support::*;
use shockdrop::{Backend, Case, Precision, Snapshot};

pub const EVERYTHING: &str = include_str!("surroundings.toml");
const AIR: &str = "fluid='air',pressure=1e5,temperature=300";
const WATER: &str = "fluid='water',pressure=1e5,temperature=300";
const TWO: &str = "scheme.model=two-temperature";
const GPU: Target = Target { backend: Backend::Gpu, precision: Precision::F32 };

/// Still air within four walls, which the settings change.
fn closed(settings: &[&str]) -> Case {
    let text = format!(
        "grid = {{ x = [0, 1], y = [0, 1], cells = [24, 20] }}
        time = {{ end = 2e-3 }}
        boundary = {{ left = 'wall', right = 'wall', bottom = 'wall', top = 'wall' }}
        region = [{{ {AIR} }}]"
    );
    Case::from_toml(&text).unwrap().with(settings).unwrap()
}

/// A blast beside a drop, left of x = 0.4.
fn blast() -> String {
    format!(
        "region=[{{{AIR}}},{{where='hypot(x - 0.2, y - 0.2) < 0.15',{WATER}}},\
        {{where='x < 0.15 && y > 0.6',fluid='air',pressure=1e8,temperature=3000}}]"
    )
}

/// The sum over the fluid's cells.
fn total(snapshot: &Snapshot, field: &str) -> f64 {
    let [values, solid] = [field, "solid"].map(|name| snapshot.field(name).unwrap());
    values.iter().zip(solid).map(|(value, solid)| value * (1.0 - solid)).sum()
}

#[test]
#[ignore = "slower: ./test.sh --all runs it"]
fn the_back_ends_agree_in_both_models_and_precisions_in_full() {
    for model in ["scheme.model=fractional", TWO] {
        let case = Case::from_toml(EVERYTHING).unwrap().with(&[model]).unwrap();
        let reference = CPU.solve(&case);
        for target in targets().into_iter().skip(1) {
            let end = target.solve(&case);
            for name in ["density", "pressure", "velocity_x", "velocity_y", "temperature_gas"] {
                let found = distance(&end.field(name).unwrap(), &reference.field(name).unwrap());
                assert!(found < target.pick(1e-11, 1e-5), "{name}, {model}, {target:?}: {found:e}");
            }
        }
    }
}

#[test]
fn rest_stays_exactly_at_rest() {
    let drop = format!("region=[{{{WATER}}}]");
    let flat = |grid: &str| closed(&[grid, "boundary={right='open'}", &drop]);
    let body = "body=[{circle={center=[0.4,0.3],radius=0.23}}]";
    for case in [
        flat("grid={geometry='spherical',x=[0,1],cells=30}"),
        flat("grid={geometry='cylindrical',x=[0.01,1],cells=30}"),
        closed(&["grid.geometry=axisymmetric", body]),
    ] {
        for target in targets().into_iter().filter(|t| t.backend == Backend::Cpu || t.single()) {
            let speed = target.solve(&case).field("speed").unwrap();
            assert!(speed.iter().all(|&speed| speed == 0.0), "{target:?}\n{}", case.toml());
        }
    }
}

#[test]
fn a_closed_vessel_keeps_its_masses_and_its_energy_with_the_potential() {
    let (dir, gravity) = (WorkDir::new(), 1e5);
    let bodies =
        "body=[{circle={center=[0.6,0],radius=0.27}},{polygon=[[0.5,0.6],[0.9,0.5],[0.8,0.9]]}]";
    let pull = format!("physics.gravity=[{gravity},0]");
    dir.write(
        "vessel.toml",
        closed(&["grid.geometry=axisymmetric", &blast(), bodies, &pull, TWO]).toml(),
    );
    for (device, tolerance) in [("cpu", 1e-12), ("gpu", 1e-6)] {
        dir.expect(0, &format!("run vessel.toml --backend {device} --out {device} -q"));
        let history = read_csv(&dir.path(&format!("{device}/history.csv")));
        let last = history["time"].len() - 1;
        let potential = |row: usize, fluid: &str| {
            -gravity
                * history[&format!("mass_{fluid}")][row]
                * history[&format!("centroid_x_{fluid}")][row]
        };
        let energy = |row| history["energy"][row] + potential(row, "water") + potential(row, "air");
        assert_near(energy(last), energy(0), tolerance);
        assert!((history["energy"][last] / history["energy"][0] - 1.0).abs() > 1e-3);
        for mass in [&history["mass_water"], &history["mass_air"]] {
            assert_near(mass[last], mass[0], tolerance);
        }
    }
}

#[test]
fn totals_and_forces_are_those_of_the_whole_body() {
    use std::f64::consts::PI;
    let first_row = |settings: &[&str]| {
        let dir = WorkDir::new();
        dir.write("case.toml", closed(settings).toml());
        dir.expect(0, "run case.toml --backend cpu --steps 1 --out run");
        read_csv(&dir.path("run/history.csv"))
    };
    for (grid, volume) in [
        ("grid={geometry='spherical',x=[1,2],cells=7}", 28.0 * PI / 3.0),
        ("grid={geometry='cylindrical',x=[0,2],cells=7}", 4.0 * PI),
        ("grid={geometry='axisymmetric',x=[0,3],y=[1,2],cells=[5,7]}", 9.0 * PI),
    ] {
        assert_near(first_row(&[grid, "boundary={right='open'}"])["volume_air"][0], volume, 1e-12);
    }
    // Archimedes, on a sphere of radius 0.3.
    let history = first_row(&[
        "grid={geometry='axisymmetric',x=[0,1],y=[0,0.5],cells=[80,40]}",
        "physics.gravity=[-10,0]",
        "region=[{fluid='water',density=1000,pressure='1e5 - 1e4*x'}]",
        "body=[{name='ball',circle={center=[0.5,0],radius=0.3}}]",
    ]);
    assert_near(history["force_x_ball"][0], 1e4 * 4.0 / 3.0 * PI * 0.027, 0.02);
    assert_eq!(history["force_y_ball"][0], 0.0);
}

#[test]
fn a_body_along_the_grid_equals_a_wall() {
    let frame = "body=[{where='x < 0 || x > 1 || y < 0 || y > 1'}]";
    let wider = "grid={x=[-0.25,1.125],y=[-0.25,1.0625],cells=[22,21]}";
    for (target, model) in [(CPU, "scheme.model=fractional"), (CPU, TWO), (GPU, TWO)] {
        let common = [&blast(), model, "time.end=5e-4", "time.dt=2e-6", "grid.cells=[16,16]"];
        let walled = target.solve(&closed(&common));
        let framed = target.solve(&closed(&[&common[..], &[wider, frame]].concat()));
        for name in ["density", "pressure", "velocity_x", "velocity_y"] {
            let values = framed.field(name).unwrap();
            let inside: Vec<_> =
                (0..256).map(|cell| values[(4 + cell / 16) * 22 + 4 + cell % 16]).collect();
            let found = distance(&inside, &walled.field(name).unwrap());
            assert!(found < target.pick(1e-9, 1e-3), "{name}, {model}, {target:?}: {found:e}");
        }
    }
}

#[test]
fn nothing_passes_a_thin_plate_and_a_narrow_gap_breaks_nothing() {
    for (target, plate, leaks) in [
        (CPU, "abs(x - 0.52) < 0.5*dx", false),
        (CPU, "abs(x - 0.45 - 0.15*y) < 0.2*dx", false),
        (GPU, "abs(x - 0.45 - 0.15*y) < 0.5*dx", false),
        (CPU, "0.45 < x < 0.6 && abs(y - 0.725) > 0.5*dy", true),
        (CPU, "0.45 < x < 0.6 && abs(y - 0.5 - 0.4*x) > 0.3*dy", true),
    ] {
        let case = closed(&[&blast(), TWO, &format!("body=[{{where='{plate}'}}]")]);
        let mut simulation = target.start(&case);
        let before = simulation.snapshot().unwrap();
        simulation.advance_to(case.end_time()).unwrap();
        let after = simulation.snapshot().unwrap();
        for mass in ["partial_density_water", "partial_density_air"] {
            assert_near(total(&after, mass), total(&before, mass), target.pick(1e-12, 1e-6));
        }
        let speed = after.field("speed").unwrap();
        let beyond = speed.chunks(24).flat_map(|row| &row[16..]).fold(0.0, |most, v| v.max(most));
        assert_eq!(beyond > 0.0, leaks, "{plate}: {beyond}");
    }
}

#[test]
fn a_plane_shock_stays_plane_along_open_sides() {
    let shock = format!("region=[{{{AIR}}},{{where='x < 0.2',{AIR},shock={{mach=2}}}}]");
    let case = closed(&[&shock, "boundary={bottom='open',top='open'}", "time.end=7e-4"]);
    let pressure = CPU.solve(&case).field("pressure").unwrap();
    assert!(pressure[12] > 4e5 && pressure.chunks(24).all(|row| row == &pressure[..24]));
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn a_still_surface_may_cross_open_sides() {
    let layers = "region=[{fluid='air',temperature=298,pressure='101325 - 1.182*9.81*(y - 0.5)'},\
        {where='y < 0.5',fluid='water',temperature=298,pressure='101325 - 1022.77*9.81*(y - 0.5)'}]";
    let sides = "boundary={left='open',right='wall',bottom='open',top='open'}";
    let case = closed(&[layers, sides, "physics.gravity=[0,-9.81]", "grid.cells=[4,20]", TWO]);
    let mut simulation = CPU.start(&case.with(&["time.end=0.02"]).unwrap());
    assert_eq!(simulation.warnings(), [""; 0]);
    simulation.advance_to(0.02).unwrap();
    let speed = simulation.snapshot().unwrap().field("speed").unwrap();
    assert!(speed.iter().all(|&speed| speed < 1e-4), "{speed:?}");
}

/// Sampled at each step's start alone, the inflow would be late by half a step, which is 1e-2 here.
#[test]
fn a_fixed_side_follows_its_formula_within_a_step() {
    let stream = "region=[{fluid='air',pressure=1e5,velocity=1000,density='1 + 0.2*sin(2*pi*(x - 1000*t))'}]";
    let case = closed(&["grid={x=[0,1],cells=40}", "boundary={left='fixed'}", stream]);
    for target in targets() {
        for stepping in ["time.cfl=0.5", "time.dt=7e-6"] {
            let end = target.solve(&case.with(&[stepping]).unwrap());
            for (x, density) in end.x().into_iter().zip(end.field("density").unwrap()).take(30) {
                assert_near(density, 1.0 + 0.2 * (std::f64::consts::TAU * x).sin(), 3e-4);
            }
        }
    }
}

#[test]
fn pictures_show_both_halves_and_the_bodies() {
    let dir = WorkDir::new();
    dir.write("all.toml", EVERYTHING);
    let images = "--set output.images=['schlieren',{field='mach',below='pressure'}]";
    dir.expect(0, &format!("run all.toml --backend cpu --out run {images}"));
    assert_eq!(dir.list("run/images"), ["mach-pressure", "schlieren"]);
    let picture = image::open(dir.path("run/images/schlieren/00001.png")).unwrap().into_luma8();
    let (width, height) = picture.dimensions();
    assert!(width.abs_diff(height) <= 2);
    for (x, y) in (width / 4..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
        assert_eq!(picture[(x, y)], picture[(x, height - 1 - y)]);
    }
    assert_eq!(picture[(width * 6 / 10, height / 2)].0, [96]);

    dir.expect(0, "render run --field vorticity --below solid");
    assert_eq!(dir.list("run/renders"), ["vorticity-solid"]);
    let (shape, solid) = &read_npz(&dir.path("run/final.npz"))["solid"];
    assert_eq!((&shape[..], solid[42], solid[0]), (&[37, 71][..], 1.0, 0.0));
    assert_mentions(&dir.expect(0, "check all.toml"), &["71×37", "more are in sponge layers"]);
}
