use super::*;
use crate::case::Case;

/// Some steps of a shock through a bubble, on a grid of two strips that fits no vector.
fn stepped<T: Compiled>(case: &Case, threads: usize, kernels: Kernels<T>) -> State {
    let initial = case.initial().unwrap();
    assert_eq!(case.problem().units, crate::solver::units::Units::SI);
    let (mut cpu, mut time) = (Cpu::new(case.problem(), threads, kernels).unwrap(), 0.0);
    cpu.load(&initial.state, &initial.surroundings, time).unwrap();
    for _ in 0..12 {
        let size = cpu.proposal().size;
        let mut outcome = Outcome::default();
        cpu.advance(Batch::single(time, size), &mut outcome).unwrap();
        assert!(!outcome.failed);
        time += size;
    }
    cpu.state().unwrap()
}

const MODELS: [&str; 2] = ["fractional", "two-temperature"];

fn case(model: &str) -> Case {
    Case::shipped("bubble-collapse")
        .unwrap()
        .with(&[
            "grid.cells=[531,41]",
            "region.2.where=x < 0.012",
            &format!("scheme.model={model}"),
        ])
        .unwrap()
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let surrounded = case(MODELS[1]).with(&[
        "grid.geometry=axisymmetric",
        "grid.y=[0,0.0075]",
        "boundary={left='open',top='fixed'}",
        "physics.gravity=[1e5,0]",
        "region.2.velocity=[0,'1e7*t']",
        "body=[{circle={center=[0.021,0.003],radius=0.002}}]",
    ]);
    for case in MODELS.map(case).into_iter().chain([surrounded.unwrap()]) {
        let single = |threads| stepped::<f32>(&case, threads, fastest(case.problem()));
        let double = |threads| stepped::<f64>(&case, threads, fastest(case.problem()));
        for threads in [2, 7] {
            assert!(single(threads) == single(1) && double(threads) == double(1));
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_flow() {
    fn check<T: Compiled>(model: &str, tolerance: f64) {
        let case = case(model);
        let states: Vec<_> = T::kernels(&specification(case.problem()))
            .into_iter()
            .map(|kernels| stepped(&case, 1, kernels))
            .collect();
        for state in &states {
            let found = crate::verify::distance(&state.values, &states[0].values);
            assert!(found < tolerance, "{found:e}");
        }
    }
    for model in MODELS {
        check::<f32>(model, 1e-5);
        check::<f64>(model, 1e-7);
    }
}
