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
        let dir = WorkDir::new();
        let said = dir.expect(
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
        assert_eq!(dir.summary("run")["status"], "failed");
        let arrays = read_npz(&dir.path("run/final.npz")).into_values().map(|(_, values)| values);
        assert!(
            arrays
                .chain(read_csv(&dir.path("run/history.csv")).into_values())
                .flatten()
                .all(f64::is_finite)
        );
        assert!(dir.path("run/checkpoint.bin").exists());
    }
}

/// Air at rest, into which a stream starts at 2 ms and soon has a thousand times its sound speed.
const STREAM: &str = "grid = { x = [0, 1], cells = 20 }
time = { end = 2.2e-3 }
boundary = { left = 'fixed' }
output = { images = [] }
region = [
    { fluid = 'air', pressure = 1e5, temperature = 300 },
    { where = 'x < 0', fluid = 'air', pressure = 1e5, temperature = 300, velocity = '1e9*max(0, t - 2e-3)' },
]";
const FALLEN: &str = "the step has fallen from";

#[test]
fn a_step_that_falls_to_a_hundredth_is_reported_once_with_its_cause() {
    let case = Case::from_toml(STREAM).unwrap();
    for target in targets() {
        let mut simulation = target.start(&case);
        simulation.advance_to(1e-3).unwrap();
        assert!(!simulation.warnings().concat().contains(FALLEN));
        simulation.advance_while(case.end_time(), |now| now.steps() < 100).unwrap();
        let warnings = simulation.warnings().concat();
        // Half a cell of 5 cm at √((γ − 1) cp T) = 347.6 m/s, with γ = 1.4 and cp = 1007 J/(kg K).
        assert_mentions(
            &warnings,
            &["from 71.9", "inflow at the left side in cell 0 at x = 0.025 m"],
        );
        assert_eq!(warnings.matches(FALLEN).count(), 1);
    }
}

#[test]
fn the_command_the_summary_and_the_page_report_it_also_after_a_resume() {
    let dir = WorkDir::new();
    dir.write("stream.toml", STREAM);
    let run = "run stream.toml -q --backend cpu --out run";
    assert!(!dir.expect(0, &format!("{run} --steps 5")).contains(FALLEN));
    // The second resume starts from a step that has fallen already.
    for more in ["--steps 100", "--steps 110"] {
        let said = dir.expect(0, &format!("{run} --resume {more}"));
        for text in [said, dir.text("run/summary.json"), dir.text("run/page/status.jsonp")] {
            assert_eq!(text.matches(FALLEN).count(), 1, "{text}");
        }
    }
}

#[test]
fn a_step_that_is_halved_that_far_is_reported_but_not_one_that_lands() {
    let case = Case::shipped("sod").unwrap().with(&["grid.cells=400"]).unwrap();
    let mut simulation = CPU.start(&case);
    for time in [1e-9, 0.01, 0.01 + 1e-9, 0.02] {
        simulation.advance_to(time).unwrap();
    }
    assert_eq!(simulation.warnings(), [""; 0]);

    // A thousand times the stable step.
    let mut simulation = CPU.start(&case.with(&["time.dt=1", "time.end=10"]).unwrap());
    simulation.step().unwrap();
    assert_mentions(&simulation.warnings().concat(), &[FALLEN, "longer ones failed", "by waves"]);
}
