//! Skipping quiet cells changes no bit, on either back end.

use super::launch::{TEAM, TILE, gpu, start, with};
use super::precisions;
use crate::case::Case;
use crate::cpu;
use crate::gpu::Tuning;
use crate::gpu::band::Shape;
use crate::solver::rescaled::rescaled;
use crate::solver::{Batch, Outcome, Precision, Problem, Solver};
use fastrand::Rng;

const STEPS: u64 = 16;

const SIDES: [&str; 6] = ["outflow", "wall", "no-slip", "fixed", "open", "periodic"];
const INTEGRATORS: [&str; 3] = ["ssp-rk3", "ssp-rk2", "euler"];
const FEATURES: [&[&str]; 8] = [
    &[],
    &["scheme.model=two-temperature", "grid.geometry=axisymmetric", "boundary.bottom=wall"],
    &["physics={surface_tension=1e3,viscosity=true,conduction=true}"],
    &["physics.vapour=steam", "region.1.fluid=water", "region.2.temperature=500"],
    &["body=[{circle={center=[0.3,0.7],radius=0.1}}]", "scheme.interface=sharp"],
    // A side that starts to blow after some steps, when the cells beside it are asleep.
    &["boundary={left='fixed'}", "region.1.velocity=['1e7*max(0, t - 5e-6)',0]"],
    &["physics.gravity=[0,-1e3]"],
    &["region.1.velocity=[200,0]", "scheme.as_published=true"],
];

/// A small blast somewhere in still fluid, with one of the features.
fn random_case(seed: usize, cells: &str) -> Case {
    let mut random = Rng::with_seed(seed as u64);
    let mut features = FEATURES[seed % FEATURES.len()].to_vec();
    let mut ends = || match [0; 2].map(|_| SIDES[random.usize(..SIDES.len())]) {
        both if both.contains(&"periodic") && seed % FEATURES.len() != 1 => ["periodic"; 2],
        both => both.map(|side| match side {
            "periodic" => "wall",
            "no-slip" if seed % FEATURES.len() != 2 => "wall",
            _ => side,
        }),
    };
    let ([left, right], [bottom, top]) = (ends(), ends());
    let [x, y] = [0; 2].map(|_| random.f64());
    let (y, grid, sides) = if cells.contains(',') {
        (format!(", {y}"), "y = [0, 1],", format!(", bottom = '{bottom}', top = '{top}'"))
    } else {
        features.retain(|setting| !["[", "axi", "bottom"].iter().any(|of| setting.contains(of)));
        (String::new(), "", String::new())
    };
    let text = format!(
        "grid = {{ x = [0, 1], {grid} cells = {cells} }}
        time = {{ end = 1e-3, integrator = '{}', cfl = 0.3 }}
        boundary = {{ left = '{left}', right = '{right}'{sides} }}
        [[region]]
        fluid = 'air'
        pressure = 1e5
        temperature = 300
        [[region]]
        circle = {{ center = [{x}{y}], radius = 0.04 }}
        fluid = 'water'
        pressure = 1e7
        temperature = 300",
        INTEGRATORS[seed % 3]
    );
    Case::from_bytes("case", text.as_bytes(), &features, Default::default()).unwrap()
}

/// Returns the share of the cells that the skipping run has computed.
fn compare(case: &Case, precision: Precision, make: impl Fn(&Problem) -> Box<dyn Solver>) -> f64 {
    let [skipping, plain] = [false, true].map(|every_cell| {
        let solver = make(&Problem { every_cell, ..case.problem().clone() });
        let mut simulation = start(case, precision, solver);
        for round in 1..=4 {
            while simulation.steps() < round * STEPS / 4 {
                simulation.advance(f64::MAX, round * STEPS / 4 - simulation.steps()).unwrap();
            }
            simulation.solver.schlieren().unwrap()().unwrap();
            // A step too short to change any number must not put the flow to sleep.
            let (time, mut outcome) = (simulation.time(), Outcome::default());
            simulation.solver.advance(Batch::single(time, 1e-60), &mut outcome).unwrap();
            if round == 1 && !case.problem().is_driven {
                simulation.solver.advance(Batch::single(time, 1.0), &mut outcome).unwrap();
                assert!(outcome.failed);
            }
        }
        let state = simulation.solver.state().unwrap();
        let bits: Vec<_> = state.values.iter().map(|value| value.to_bits()).collect();
        let peak = simulation.peaks.overall;
        ((bits, state.carry, simulation.time(), peak), simulation.share_computed().unwrap())
    });
    assert!(skipping.0 == plain.0, "in {precision}:\n{}", case.toml());
    assert_eq!(plain.1, 1.0);
    skipping.1
}

/// Gravity stirs every cell.
fn assert_most_skip(shares: &[f64]) {
    let skipping = shares.iter().filter(|&&share| share < 0.9).count();
    assert!(2 * skipping > shares.len(), "{shares:?}");
}

#[test]
fn on_the_cpu() {
    let share = |seed: usize| {
        let case =
            random_case(seed, ["[150,90]", "[530,40]", "[90,75]", "1100", "[37,200]"][seed % 5]);
        let precision = [Precision::F32, Precision::F64][seed / 8 % 2];
        compare(&case, precision, |problem| {
            rescaled(problem, |problem| cpu::solver(problem, precision, 1 + seed % 2)).unwrap()
        })
    };
    assert_most_skip(&(0..80).map(share).collect::<Vec<_>>());
}

#[test]
#[ignore = "slow: tests/machines/run.sh runs it"]
fn on_the_gpu_in_any_shape_and_slabs() {
    let share = |seed: usize| {
        let case = random_case(seed, if seed < FEATURES.len() { "[101,75]" } else { "700" });
        let precisions = precisions();
        let precision = precisions[seed / 2 % precisions.len()];
        let binding_bytes = [1 << 30, 100_000, 1 << 30, 1_600_000][seed % 4];
        let shape = [Shape::Solo, TEAM, Shape::Solo, TILE][seed % 4];
        let tuning = Tuning { binding_bytes, ..with(shape) };
        compare(&case, precision, |problem| gpu(problem, precision, tuning))
    };
    assert_most_skip(&(0..FEATURES.len() + 2).map(share).collect::<Vec<_>>());
}
