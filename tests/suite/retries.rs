//! Steps that fail: redone at half the size, or the end of the run with an explanation.

use crate::support::*;
use shockdrop::{Case, ErrorKind};

#[test]
fn too_long_a_step_is_halved_and_counted() {
    // About six times the stable step.
    let case = Case::shipped("gas-liquid-tube")
        .unwrap()
        .with(&["grid.cells=100", "time.dt=2e-5"])
        .unwrap();
    for target in targets() {
        let mut simulation = target.start(&case);
        assert_mentions(&simulation.warnings().concat(), &["fixed step", "CFL"]);
        simulation.step().unwrap();
        let halvings = (2e-5 / simulation.time()).log2();
        assert!(halvings >= 1.0 && halvings.fract() == 0.0, "{halvings}");
        assert_eq!(simulation.retried_steps(), 1);

        // The failed tries left no trace: the step equals one that had this size at once.
        let mut direct =
            target.start(&case.with(&[&format!("time.dt={:e}", simulation.time())]).unwrap());
        direct.step().unwrap();
        assert_eq!(
            direct.snapshot().unwrap().field("pressure").unwrap(),
            simulation.snapshot().unwrap().field("pressure").unwrap()
        );

        simulation.advance_to(case.end_time()).unwrap();
        assert!(simulation.retried_steps() > 10);
        assert!(
            simulation
                .snapshot()
                .unwrap()
                .field("pressure")
                .unwrap()
                .iter()
                .all(|&pressure| pressure > 0.0)
        );
    }
}

#[test]
fn without_limiters_the_library_keeps_the_last_good_state() {
    let case = Case::shipped("three-fluid-shock").unwrap().with(&["scheme.limiters=off"]).unwrap();
    let mut simulation = CPU.start(&case);
    assert_eq!(simulation.advance_to(case.end_time()).unwrap_err().kind(), ErrorKind::Run);
    assert!(!simulation.is_finished());
    assert!(
        simulation
            .snapshot()
            .unwrap()
            .field("temperature")
            .unwrap()
            .iter()
            .all(|&value| value > 0.0)
    );
}

#[test]
fn without_limiters_the_run_stops_names_the_cell_and_writes_no_nan() {
    for backend in ["cpu", "gpu"] {
        let desk = Desk::new();
        let said = desk.expect(
            1,
            &format!("run gas-liquid-tube --set scheme.limiters=off --out run --backend {backend}"),
        );
        assert_mentions(
            &said,
            &[
                "in cell 53",
                "at x = 0.",
                "pressure (Pa)",
                "limiters are off",
                "last good state is saved",
            ],
        );
        assert_eq!(desk.summary("run")["status"], "failed");
        let arrays = read_npz(&desk.path("run/final.npz")).into_values().map(|(_, values)| values);
        assert!(
            arrays
                .chain(read_csv(&desk.path("run/history.csv")).into_values())
                .flatten()
                .all(f64::is_finite)
        );
        assert!(desk.path("run/checkpoint.bin").exists());
    }
}
