//! Subdomains change no bit, in any shape of the stage kernel and with slabs within them.

use super::launch::{FOR_FXC, SOFTWARE, TILED, gpu, start, with};
use super::{adapter, precisions};
use crate::case::initial::RankRows;
use crate::case::random::{FEATURES, random_case};
use crate::gpu::{Gpu, Tuning};
use crate::peers::threads;
use crate::ranks::{Decomposed, even};
use crate::simulation::handle::SolverHandle;
use crate::simulation::{Progress, Simulation};
use crate::solver::rescaled::rescaled;
use crate::solver::{Batch, Outcome};

/// Steps through a retry and a picture, and returns all that is not a field.
fn march(simulation: &mut Simulation) -> (String, Vec<f32>) {
    let mut schlieren = Vec::new();
    for last in [6, 14] {
        while simulation.steps() < last {
            simulation.advance(f64::MAX, last - simulation.steps()).unwrap();
        }
        schlieren = simulation.solver.schlieren().unwrap()().unwrap();
        if last == 6 && !simulation.case.problem().has_timed_boundary {
            let (size, mut outcome) = (1e3 * simulation.last_step, Outcome::default());
            let time = simulation.time();
            simulation.solver.advance(Batch::single(time, size), &mut outcome).unwrap();
            assert!(outcome.failed);
            // A back end whose own step has failed proposes that size again.
            simulation.solver.advance(Batch::single(time, 1e-9), &mut outcome).unwrap();
        }
    }
    let totals = simulation.solver.totals().unwrap();
    (format!("{:?} {:?} {totals:?}", simulation.progress, simulation.peaks), schlieren)
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn subdomains_change_no_bit_in_any_shape_and_slabs() {
    compare(0..3);
}

#[test]
#[ignore = "slower: ./test.sh --all runs it"]
fn subdomains_change_no_bit_in_any_shape_and_slabs_in_full() {
    compare(3..FEATURES.len());
}

fn compare(seeds: std::ops::Range<usize>) {
    let mut balancings = 0;
    for seed in seeds {
        let case = random_case(seed, "[41,75]");
        let (problem, precisions) = (case.problem(), precisions());
        let precision = precisions[seed / 2 % precisions.len()];
        let (shape, binding_bytes) =
            [(TILED, 90_000), (SOFTWARE, 120_000), (FOR_FXC, 1 << 30)][seed % 3];
        let tuning = Tuning { binding_bytes, ..with(shape) };
        let mut whole = start(&case, precision, gpu(problem, precision, tuning));
        let (expected, state) = (march(&mut whole), whole.solver.state().unwrap());

        let choice = &whole.choice;
        let each = threads::run(2 + seed % 2, |world| {
            let subdomains = even(problem, world.count()).unwrap();
            let initial = case
                .initial_on(RankRows { rows: &subdomains[world.rank()], peers: &*world })
                .unwrap();
            let make = Box::new(move |subdomain: &_| {
                Ok(Box::new(Gpu::new(&adapter(), subdomain, precision, tuning)?) as _)
            });
            let mut solver = rescaled(problem, |own| {
                Ok(Box::new(Decomposed::new(world, own, subdomains, make)?))
            })
            .unwrap();
            solver.load(&initial.state, &initial.surroundings, 0.0).unwrap();
            let mut subdomain = Simulation::loaded(
                &case,
                choice.clone(),
                SolverHandle::Local(solver),
                initial,
                Progress::at_start(&case),
            )
            .unwrap();
            let ((measured, schlieren), own) =
                (march(&mut subdomain), subdomain.solver.state().unwrap());
            assert!(own == state.part(problem, own.rows.clone()), "{}", case.toml());
            assert_eq!(measured, expected.0);
            (schlieren, subdomain.solver.sharing().balancings)
        });
        balancings += each[0].1;
        assert!(each.into_iter().flat_map(|one| one.0).eq(expected.1), "{}", case.toml());
    }
    assert!(balancings > 0);
}
