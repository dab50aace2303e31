//! Viscosity and conduction in a gas near a vacuum: bounded there, and nowhere else.

use crate::support::*;
use shockdrop::Case;

/// A ball of water that flies apart, and leaves a near vacuum at its centre.
const CAVITY: &str = "grid = { geometry = 'spherical', x = [0, 1e-4], cells = 60 }
    time = { end = 1e-6 }
    scheme = { model = 'two-temperature' }
    boundary = { right = 'wall' }
    [[region]]
    fluid = 'air'
    pressure = 101325
    temperature = 298
    [[region]]
    box = { x = [0, 2e-5] }
    fluid = 'water'
    pressure = 101325
    temperature = 298
    velocity = 30";

#[test]
fn a_cavity_does_not_stop_the_run() {
    let cavity = Case::from_toml(CAVITY).unwrap();
    let steps = |target: Target, settings: &[&str]| {
        let mut simulation = target.start(&cavity.with(settings).unwrap());
        simulation.advance_while(cavity.end_time(), |now| now.steps() < 20_000).unwrap();
        simulation.steps()
    };
    let planar = ["physics.viscosity=true", "grid.geometry=planar"];
    let most = 4 * steps(CPU, &[]);
    for settings in [&["physics.viscosity=true"][..], &["physics.conduction=true"], &planar] {
        let taken = steps(CPU, settings);
        assert!(taken < most, "{taken} steps with {settings:?}");
    }
    assert!(steps(best_gpu(), &["physics.viscosity=true"]) < most);
}

/// The mean free path is nine cells here, but the case asks for that, so the shear wave must decay
/// as exp(−νk²t).
#[test]
fn a_gas_that_starts_thin_keeps_its_viscosity() {
    let case = Case::from_toml(
        "grid = { x = [0, 1], y = [0, 0.0625], cells = [32, 2] }
        time = { end = 0.1 }
        physics = { viscosity = true }
        boundary = { left = 'periodic', right = 'periodic', bottom = 'periodic', top = 'periodic' }
        fluid.gas = { gamma = 1.4, cp = 3.5, viscosity = 2e-7 }
        region = [{ fluid = 'gas', density = 1e-6, pressure = 1e-6, velocity = [0, '1e-3*sin(2*pi*x)'] }]",
    )
    .unwrap();
    let crest = |velocity: Vec<f64>| velocity.into_iter().fold(0.0, f64::max);
    let start = crest(CPU.start(&case).snapshot().unwrap().field("velocity_y").unwrap());
    let left = crest(CPU.solve(&case).field("velocity_y").unwrap()) / start;
    let exact = (-0.2 * std::f64::consts::TAU.powi(2) * 0.1).exp();
    assert!((left / exact - 1.0).abs() < 0.005, "{left} is left, not {exact}");
}

/// As in the viscous shock tube, the light gas sets the step by its whole viscosity.
#[test]
fn so_does_one_beside_a_hundredfold_denser_gas() {
    let case = Case::from_toml(
        "grid = { x = [0, 1], cells = 1000 }
        time = { end = 1, cfl = 0.5 }
        physics = { viscosity = true }
        fluid.gas = { gamma = 1.4, cp = 3.5, viscosity = 0.005 }
        region = [
            { fluid = 'gas', density = 1, pressure = '1/1.4' },
            { where = 'x < 0.5', fluid = 'gas', density = 100, pressure = '100/1.4' },
        ]",
    )
    .unwrap();
    let mut simulation = CPU.start(&case);
    simulation.step().unwrap();
    let (dx, sound_speed) = (1e-3, 1.0);
    assert_near(simulation.time(), 0.5 * dx / (sound_speed + 8.0 / 3.0 * 0.005 / dx), 1e-9);
}
