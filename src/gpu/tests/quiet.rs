//! Skipping quiet cells changes no bit, on either back end.

use super::launch::{FOR_FXC, SOFTWARE, TILED, gpu, start, with};
use super::precisions;
use crate::case::Case;
use crate::case::random::{FEATURES, random_case};
use crate::cpu;
use crate::gpu::Tuning;
use crate::solver::rescaled::rescaled;
use crate::solver::{Batch, Outcome, Precision, Problem, Solver};

const STEPS: u64 = 16;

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
            // A step too short to change any number must not make the flow inactive.
            let (time, mut outcome) = (simulation.time(), Outcome::default());
            simulation.solver.advance(Batch::single(time, 1e-60), &mut outcome).unwrap();
            if round == 1 && !case.problem().has_timed_boundary {
                simulation.solver.advance(Batch::single(time, 1.0), &mut outcome).unwrap();
                assert!(outcome.failed);
            }
        }
        let state = simulation.solver.state().unwrap();
        let bits: Vec<_> = state.values.iter().map(|value| value.to_bits()).collect();
        let peak = simulation.peaks.overall;
        ((bits, state.compensation, simulation.time(), peak), simulation.share_computed().unwrap())
    });
    assert!(skipping.0 == plain.0, "in {precision}:\n{}", case.toml());
    assert_eq!(plain.1, 1.0);
    skipping.1
}

/// Gravity changes every cell.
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
            rescaled(problem, |problem| Ok(cpu::solver(problem, precision, 1 + seed % 2)?)).unwrap()
        })
    };
    assert_most_skip(&(0..40).map(share).collect::<Vec<_>>());
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn on_the_gpu_in_any_shape_and_slabs() {
    compare_on_the_gpu([0, 1, 5, 11].into_iter());
}

#[test]
#[ignore = "slower: ./test.sh --all runs it"]
fn on_the_gpu_in_any_shape_and_slabs_in_full() {
    compare_on_the_gpu(0..FEATURES.len() + 2);
}

fn compare_on_the_gpu(seeds: impl Iterator<Item = usize>) {
    let share = |seed: usize| {
        let case = random_case(seed, if seed < FEATURES.len() { "[101,75]" } else { "700" });
        let precisions = precisions();
        let precision = precisions[seed / 2 % precisions.len()];
        let binding_bytes = [1 << 30, 100_000, 1 << 30, 1_600_000][seed % 4];
        let shape = [SOFTWARE, TILED, SOFTWARE, FOR_FXC][seed % 4];
        let tuning = Tuning { binding_bytes, ..with(shape) };
        compare(&case, precision, |problem| gpu(problem, precision, tuning))
    };
    assert_most_skip(&seeds.map(share).collect::<Vec<_>>());
}
