//! A panic is an error, costs no more than it must, and leaves no rank waiting.

use super::{assert_same_files, run, run_with};
use crate::case::random::random_case;
use crate::simulation::faulty;
use crate::{Backend, Case, ErrorKind, Options, Precision, Simulation};

const STEPS: u64 = 12;

fn case() -> Case {
    let output = "output={every_steps=3,history_steps=2,fields=['npz'],images=['schlieren']}";
    random_case(0, "[20,40]").with(&[output]).unwrap()
}

/// Lets one of the `ranks` panic, resumes, and expects the unbroken run. Returns the error.
fn panic_and_resume([ranks, culprit]: [usize; 2], panic: (&'static str, usize)) -> String {
    let (case, scratch) = (case(), tempfile::tempdir().unwrap());
    let [whole, broken] = ["whole", "broken"].map(|name| scratch.path().join(name));
    run(&case, Precision::F32, 1, &whole, STEPS).0.unwrap();
    let prepare = |rank| faulty::plan((rank == culprit).then_some(panic));
    let error = run_with(&case, Precision::F32, ranks, &broken, STEPS, prepare).0.unwrap_err();
    let cause = format!("internal error: {} in {}", faulty::MESSAGE, panic.0);
    assert!(error.contains(&cause), "{error}");
    assert_eq!(error.contains("on rank"), culprit > 0, "{error}");
    run(&case, Precision::F32, ranks, &broken, STEPS).0.unwrap();
    assert_same_files(&whole, &broken, &error);
    error
}

#[test]
fn a_panic_in_a_step_leaves_a_checkpoint_of_the_step_before() {
    for (ranks, call) in
        [([1, 0], "step"), ([3, 0], "step"), ([3, 1], "step"), ([3, 2], "exchange")]
    {
        let error = panic_and_resume(ranks, (call, 5));
        assert!(error.contains("holds step 5; `--resume` continues from it"), "{error}");
    }
}

#[test]
fn a_state_that_a_panic_has_left_between_two_times_is_not_saved() {
    for ranks in [[1, 0], [2, 1]] {
        let error = panic_and_resume(ranks, ("the end of a step", 5));
        assert!(!error.contains("checkpoint") && !error.contains("is saved"), "{error}");
    }
}

#[test]
fn a_panic_in_an_output_leaves_a_checkpoint_and_costs_no_output() {
    for ranks in [[1, 0], [2, 1]] {
        for call in ["picture", "totals", "state"] {
            let error = panic_and_resume(ranks, (call, 2));
            assert!(error.contains("checkpoint.bin holds step"), "{error}");
        }
    }
}

#[test]
fn a_panic_in_the_setup_or_between_two_messages_ends_every_rank() {
    for ranks in [[1, 0], [3, 0], [3, 2]] {
        panic_and_resume(ranks, ("new", 0));
        panic_and_resume(ranks, ("load", 0));
    }
    // The ranks cannot agree on a panic in this call, so they are aborted.
    for passes in [0, 7] {
        panic_and_resume([3, 0], ("speeds", passes));
        panic_and_resume([3, 1], ("speeds", passes));
    }
}

#[test]
fn after_a_panic_a_simulation_repeats_its_error_and_keeps_its_state() {
    let (case, options) = (case(), Options::default().backend(Backend::Cpu));
    faulty::plan(Some(("step", 1)));
    let mut simulation = Simulation::new(&case, &options).unwrap();
    simulation.step().unwrap();
    let before = simulation.snapshot().unwrap().field("pressure").unwrap();
    for _ in 0..2 {
        let error = simulation.step().unwrap_err();
        assert!(error.kind() == ErrorKind::Run && error.to_string().contains(faulty::MESSAGE));
    }
    assert_eq!(simulation.snapshot().unwrap().field("pressure").unwrap(), before);
    assert_eq!(simulation.steps(), 1);
}
