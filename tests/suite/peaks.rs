//! Peak pressures are followed at every step, not only in the history's rows.

use crate::support::*;

/// A pulse a few steps long passes one probe, and doubles on the wall beside the other.
const PULSE: &str = r#"
grid = { x = [0, 1], y = [0, 0.1], cells = [100, 4] }
time = { end = 1.8e-3 }
boundary = { right = "wall" }
output = { images = [], probes = [{ name = "way", at = [0.7, 0] }, { name = "wall", at = [1, 0.1] }] }
[[region]]
fluid = "air"
pressure = "1e5 + 5000*exp(-((x - 0.5)/0.04)^2)"
temperature = 298
velocity = ["5000/403*exp(-((x - 0.5)/0.04)^2)", 0]
"#;

#[test]
fn a_sparse_history_has_the_peaks_of_one_with_every_step() {
    for target in targets() {
        let dir = WorkDir::new();
        dir.write("pulse.toml", PULSE);
        let run = format!(
            "run pulse.toml --backend {:?} --precision {}",
            target.backend, target.precision
        );
        dir.expect(0, &format!("{run} --out dense --set output.history_steps=1"));
        dir.expect(0, &format!("{run} --out sparse --set output.history_steps=1000 --steps 200"));
        dir.expect(0, &format!("{run} --out sparse --set output.history_steps=1000 --resume"));
        let [dense, sparse] =
            ["dense", "sparse"].map(|run| read_csv(&dir.path(&format!("{run}/history.csv"))));
        let summary = dir.summary("sparse");
        for (sampled, peak, summarised) in [
            ("pressure_max", "pressure_peak", &summary["pressure_peak"]),
            (
                "probe_way_pressure",
                "probe_way_pressure_peak",
                &summary["probe_pressure_peaks"]["way"],
            ),
            (
                "probe_wall_pressure",
                "probe_wall_pressure_peak",
                &summary["probe_pressure_peaks"]["wall"],
            ),
        ] {
            let highest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
            assert!(highest(&sparse[sampled]) < highest(&dense[sampled]) - 1000.0, "{sampled}");
            assert_near(
                *sparse[peak].last().unwrap(),
                highest(&dense[sampled]),
                target.pick(1e-14, 1e-6),
            );
            assert_eq!(summarised, sparse[peak].last().unwrap());
        }
    }
}
