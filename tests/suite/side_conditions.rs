//! Reservoir, pressure and velocity sides where the flow turns back or chokes. `verify` has the steady flows.

use crate::support::*;
use shockdrop::Case;

fn tube(sides: [&str; 2], inside: &str, beyond: &str, end: f64) -> Case {
    Case::from_toml(&format!(
        "grid = {{ x = [0, 1], cells = 50 }}
        time = {{ end = {end} }}
        scheme = {{ model = 'two-temperature' }}
        boundary = {{ left = '{}', right = '{}' }}
        region = [{{ {inside} }}, {{ where = 'x < 0', {beyond} }}, {{ where = 'x > 2', fluid = 'water', pressure = 1e5, temperature = 300 }}]",
        sides[0], sides[1]
    ))
    .unwrap()
}

fn air(pressure: f64) -> String {
    format!("fluid = 'air', pressure = {pressure}, temperature = 300")
}

#[test]
fn a_closed_tube_rings_around_the_sides_pressure() {
    for side in ["reservoir", "pressure"] {
        for inside in [1e2, 3e4, 3e5, 1e8] {
            let mut simulation = CPU.start(&tube([side, "wall"], &air(inside), &air(1e5), 1.0));
            let at_the_side = |sample: u32| {
                simulation.advance_to(1e-3 * f64::from(sample)).unwrap();
                simulation.snapshot().unwrap().field("pressure").unwrap()[0]
            };
            assert_near((500..1000).map(at_the_side).sum::<f64>() / 500.0, 1e5, 0.02);
        }
    }
}

#[test]
fn a_reservoir_chokes_and_a_supersonic_outflow_ignores_a_lower_pressure() {
    let end = CPU.solve(&tube(["reservoir", "pressure"], &air(1e3), &air(1e6), 0.2));
    let [density, speed] = ["density", "velocity_x"].map(|name| end.field(name).unwrap()[25]);
    // ṁ/A = p₀ √(γ/RT₀) (2/(γ + 1))³ for γ = 1.4.
    assert_near(density * speed, 1e6 * (1.4f64 / (287.7 * 300.0)).sqrt() / 1.2f64.powi(3), 0.002);
    let stream = air(1e5) + ", velocity = -700";
    let end = CPU.solve(&tube(["pressure", "velocity"], &stream, &air(1e4), 0.01));
    assert!(largest_error(&end, "pressure", 1e5) < 1e-4);
}

#[test]
fn what_flows_in_is_the_given_fluid_and_what_flows_out_the_inner() {
    let water =
        "fluid = 'water', pressure = 1e5, temperature = 350, velocity = '40*sin(pi*t/0.02)'";
    let case = tube(["velocity", "pressure"], &air(1e5), water, 0.035);
    for target in [CPU, best_gpu()] {
        let mut simulation = target.start(&case);
        for time in [0.02, 0.035] {
            simulation.advance_to(time).unwrap();
            let now = simulation.snapshot().unwrap();
            let length = now.field("volume_fraction_water").unwrap().iter().sum::<f64>() / 50.0;
            let pi = std::f64::consts::PI;
            let exact = 40.0 * 0.02 / pi * (1.0 - (pi * time / 0.02).cos());
            assert!(time > 0.02 || (length - exact).abs() < 0.01, "{length} for {exact}");
            assert!(now.field("pressure").unwrap().iter().all(|&pressure| pressure > 0.0));
        }
    }
}

/// f32 resolves a pascal in water only if the ghost cells keep their compensation.
#[test]
fn a_pressure_side_sends_a_faint_step_into_water_in_f32() {
    let water =
        |pressure: f64| format!("fluid = 'water', pressure = {pressure}, temperature = 300");
    let case = tube(["pressure", "wall"], &water(1e5), &water(1e5 + 100.0), 5e-4);
    for target in targets().into_iter().filter(|target| target.single()) {
        let pressure =
            target.solve(&case.with(&["fluid.water.fit=real"]).unwrap()).field("pressure").unwrap();
        assert!(
            pressure[..20].iter().all(|found| (found - 1e5 - 100.0).abs() < 2.0),
            "{target:?}: {pressure:?}"
        );
    }
}
