//! Without `time.cfl` a step is longer than the proof allows, until one fails.

use crate::support::*;
use shockdrop::Case;

const AT_REST: &str = "grid = { x = [0, 1], y = [0, 1], cells = [10, 10] }
time = { end = 1 }
region = [{ fluid = 'air', pressure = 1e5, density = 1.4 }]";

#[test]
fn the_first_step_has_the_documented_size() {
    let crossing = 0.1 / 1e5f64.sqrt();
    for (settings, cfl) in [
        (&[][..], 0.4),
        (&["grid.y=[0,100]"], 0.6),
        (&["grid={x=[0,1],cells=10}"], 0.5),
        (&["time.cfl=0.5"], 0.25),
        (&[AS_PUBLISHED], 0.25),
        (&["time.integrator=ssp-rk2"], 0.25),
        (&["scheme.limiters=off"], 0.25),
    ] {
        let case = Case::from_toml(AT_REST).unwrap().with(settings).unwrap();
        for target in [CPU, best_gpu()].into_iter().take(if cfl > 0.25 { 2 } else { 1 }) {
            let mut simulation = target.start(&case);
            simulation.step().unwrap();
            assert_near(simulation.time(), cfl * crossing, 1e-6);
        }
    }
}

/// At a CFL number of 0.9 the rounding of f32 grows into stairs, which flatten a pulse.
#[test]
fn a_faint_wave_along_the_diagonal_keeps_its_height_in_f32() {
    let case = Case::from_toml(
        "grid = { x = [0, 1], y = [0, 1], cells = [48, 48] }
        time = { end = 2e-3 }
        boundary = { left = 'periodic', right = 'periodic', bottom = 'periodic', top = 'periodic' }
        [[region]]
        fluid = 'water'
        temperature = 298
        pressure = '101325 + 1000*sin(2*pi*(x + y))'
        velocity = ['4.367e-4*sin(2*pi*(x + y))', '4.367e-4*sin(2*pi*(x + y))']",
    );
    let pressure = Target { precision: shockdrop::Precision::F32, ..CPU }
        .solve(&case.unwrap())
        .field("pressure")
        .unwrap();
    let squares: f64 = pressure.iter().map(|pressure| (pressure - 101325.0).powi(2)).sum();
    assert_near((2.0 * squares / pressure.len() as f64).sqrt(), 1000.0, 0.01);
}

#[test]
fn failures_stay_rare_and_a_resume_between_them_is_exact() {
    let (dir, run) = (
        WorkDir::new(),
        "run underwater-explosion --backend cpu --set grid.cells=[96,120] --set output.images=[]",
    );
    dir.expect(0, &format!("{run} --out whole"));
    let [steps, retried] =
        ["steps", "retried_steps"].map(|key| dir.summary("whole")[key].as_u64().unwrap());
    assert!(retried > 0 && 100 * retried <= steps, "{retried} of {steps}");
    dir.expect(0, &format!("{run} --out parts --steps 60"));
    dir.expect(0, &format!("{run} --out parts --resume"));
    assert!(dir.read("whole/final.npz") == dir.read("parts/final.npz"));
}

#[test]
fn a_run_of_the_second_release_keeps_its_steps_through_every_resume() {
    let ends = ["", "--set time.cfl=0.5"].map(|flags| {
        let dir = WorkDir::new();
        for name in ["checkpoint.bin", "case.toml", "history.csv"] {
            dir.write(
                name,
                std::fs::read(repository(&format!("tests/fixtures/format-2/f64/{name}"))).unwrap(),
            );
        }
        dir.write("own.toml", dir.read("case.toml"));
        for end in ["4e-6", "6e-6"] {
            dir.expect(
                0,
                &format!(
                    "run own.toml --backend cpu --out . --resume --set time.end={end} {flags}"
                ),
            );
        }
        dir.read("final.npz")
    });
    assert!(ends[0] == ends[1]);
}
