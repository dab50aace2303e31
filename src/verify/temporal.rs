//! The paper's temporal convergence tables: exact derivatives through the solver's own
//! Runge–Kutta and relaxation functions.

use super::{Verifier, norms};
use crate::case::Case;
use crate::error::Result;
use crate::gpu;
use crate::model::fluid::Equilibrium;
use crate::number::real::Real;
use crate::number::single::Single;
use crate::output::picture::plot::{Curve, Plot, Style};
use crate::physics::state::conserved::{Point, add_scaled, density, scaled};
use crate::physics::state::relaxation::thermodynamics;
use crate::physics::update::runge_kutta::{Compensated, Integrator, two_sum, with_compensation};
use crate::simulation::options::Device;
use crate::solver::Problem;
use std::f64::consts::PI;

const CELLS: usize = 64;
const END: f64 = 0.1;
const VELOCITY: f64 = 10.0;
const STEPS: [usize; 4] = [10, 20, 40, 80];
const MOST_STAGES: usize = 3 * STEPS[3];

/// For each number of steps: L2 and L∞ of the density, then of the volume fraction.
type Table = [[f64; 4]; 4];

const TABLES: [(&str, Integrator, Table); 3] = [
    (
        "Euler",
        Integrator::Euler,
        [
            [5.681e1, 8.035e1, 5.561e-2, 7.865e-2],
            [2.838e1, 4.012e1, 2.778e-2, 3.927e-2],
            [1.418e1, 2.005e1, 1.389e-2, 1.962e-2],
            [7.092e0, 1.002e1, 6.942e-3, 9.809e-3],
        ],
    ),
    (
        "SSP-RK2",
        Integrator::SspRk2,
        [
            [2.976e0, 4.203e0, 2.913e-3, 4.114e-3],
            [7.430e-1, 1.049e0, 7.273e-4, 1.027e-3],
            [1.857e-1, 2.623e-1, 1.818e-4, 2.567e-4],
            [4.642e-2, 6.557e-2, 4.544e-5, 6.418e-5],
        ],
    ),
    (
        "SSP-RK3",
        Integrator::SspRk3,
        [
            [1.225e-3, 1.731e-3, 1.199e-6, 1.694e-6],
            [7.641e-5, 1.079e-4, 7.479e-8, 1.056e-7],
            [4.773e-6, 6.742e-6, 4.672e-9, 6.599e-9],
            [2.983e-7, 4.213e-7, 2.920e-10, 4.124e-10],
        ],
    ),
];

/// The least error of a volume fraction that f32 measures to 1%.
pub(super) const RESOLVED_IN_F32: f64 = 2e-5;

/// One cell's integration. The state is linear in the volume fraction, so each stage's Δt·L is
/// a multiple of the difference between water and air.
struct Job {
    start: Point,
    direction: Point,
    multiples: Vec<f64>,
}

fn fraction(x: f64, time: f64) -> f64 {
    0.5 + 0.25 * (PI * (x - VELOCITY * time)).sin()
}

fn state(problem: &Problem, water: f64) -> Point {
    let still = Equilibrium::still(&[water, 1.0 - water], 101325.0, 298.0);
    Point::from_equilibrium(
        &problem.fluids,
        &Equilibrium { velocity: [VELOCITY, 0.0, 0.0], ..still },
    )
}

fn job(problem: &Problem, x: f64, steps: usize) -> Job {
    let (dt, mut multiples) = (END / steps as f64, Vec::new());
    for step in 0..steps {
        for stage in 0..problem.integrator.weights().len() {
            let elapsed = problem.integrator.stage_time(stage);
            multiples.push(
                -dt * VELOCITY
                    * 0.25
                    * PI
                    * (PI * (x - VELOCITY * (step as f64 + elapsed) * dt)).cos(),
            );
        }
    }
    let direction =
        add_scaled(&problem.mixture(), &state(problem, 1.0), &state(problem, 0.0), -1.0);
    Job { start: state(problem, fraction(x, 0.0)), direction, multiples }
}

/// The density and the volume fraction at the end. `shaders/kernels/temporal.wgsl` is its twin.
fn integrate<R: Real + Into<f64>>(problem: &Problem, job: &Job, model: R) -> Vec<f64> {
    let (mix, weights) = (problem.mixture(), problem.integrator.weights());
    let [mut base, direction] =
        [job.start, job.direction].map(|point| point.map(|value| model.constant(value)));
    let nothing = base.map(|_| model.constant(0.0));
    let mut compensation = nothing;
    for multiples in job.multiples.chunks(weights.len()) {
        let mut increment = nothing;
        for (&multiple, &weight) in multiples.iter().zip(weights) {
            increment = scaled(
                &mix,
                &add_scaled(&mix, &increment, &direction, model.constant(multiple)),
                model.constant(weight),
            );
        }
        Compensated { base, compensation } =
            two_sum(&mix, &base, &with_compensation(&mix, &compensation, &increment));
    }
    vec![
        density(&mix, &base.mass).into(),
        thermodynamics(&mix, problem.scheme, &base, compensation.energy).fraction[0].into(),
    ]
}

fn integrate_all(verifier: &Verifier, problem: &Problem, jobs: &[Job]) -> Result<Vec<Vec<f64>>> {
    let row = |job: &Job| {
        let variables =
            |point: &Point| [0, 1, 2, 4].map(|variable| point.variable(problem.layout(), variable));
        let mut row = [
            &variables(&job.start)[..],
            &variables(&job.direction),
            &[job.multiples.len() as f64],
            &job.multiples,
        ]
        .concat();
        row.resize(9 + MOST_STAGES, 0.0);
        row
    };
    Ok(match &verifier.choice.device {
        Device::Gpu(adapter) => {
            let (kernel, rows): (_, Vec<_>) = (
                include_str!("../../shaders/kernels/temporal.wgsl"),
                jobs.iter().map(row).collect(),
            );
            gpu::evaluate(adapter, problem, verifier.choice.precision, kernel, &rows, 2)?
        }
        Device::Cpu { .. } if verifier.single() => {
            jobs.iter().map(|job| integrate(problem, job, Single(0.0))).collect()
        }
        Device::Cpu { .. } => jobs.iter().map(|job| integrate(problem, job, 0.0)).collect(),
    })
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    let centres: Vec<_> =
        (0..CELLS).map(|i| -1.0 + 2.0 * (i as f64 + 0.5) / CELLS as f64).collect();
    let mut curves = Vec::new();
    for (name, integrator, table) in TABLES {
        let problem =
            Problem { integrator, ..Case::shipped("spatial-convergence")?.problem().clone() };
        let jobs: Vec<_> = STEPS
            .iter()
            .flat_map(|&steps| centres.iter().map(move |&x| (x, steps)))
            .map(|(x, steps)| job(&problem, x, steps))
            .collect();
        let mut points = Vec::new();
        for ((steps, expected), found) in STEPS
            .into_iter()
            .zip(table)
            .zip(integrate_all(verifier, &problem, &jobs)?.chunks(CELLS))
        {
            let label = format!("{name}, {steps} steps: L2, L∞ of ρ and of α");
            if verifier.single() && expected[2] < RESOLVED_IN_F32 {
                verifier.needs_f64(&label);
                continue;
            }
            let exact = || centres.iter().map(|&x| fraction(x, END)).zip(found);
            let of_density =
                norms(exact().map(|(water, found)| {
                    found[0] - state(&problem, water).mass.iter().sum::<f64>()
                }));
            let of_fraction = norms(exact().map(|(water, found)| found[1] - water));
            let tolerance = if verifier.single() { 0.01 } else { 0.001 };
            verifier.near(&label, &expected, &[of_density, of_fraction].concat(), tolerance);
            points.push((steps as f64, of_density[0]));
        }
        curves.push(Curve::line(name, points).styled(Style::Marked));
    }
    for (index, (_, _, table)) in TABLES.into_iter().enumerate() {
        let points = STEPS.into_iter().zip(table).map(|(steps, row)| (steps as f64, row[0]));
        curves
            .push(Curve::line(if index == 0 { "paper" } else { "" }, points).styled(Style::Exact));
    }
    let labels = ["steps".into(), "L2 error of density (kg/m³)".into()];
    verifier.plot(
        "temporal",
        &[Plot {
            title: "Temporal convergence".into(),
            labels,
            ranges: [Some([9.0, 100.0]), None],
            log: [true; 2],
            curves,
            ..Plot::default()
        }],
    );
    Ok(())
}
