//! A run that is resumed with other outputs, or another step.

use crate::support::*;

const RUN: &str = "run sod --backend cpu --out out --set output.every=0.02 --set grid.cells=100";
const FIRST: &str =
    "--set output.images=[density] --set output.probes=[{name='a',at=0.6},{name='b',at=0.7}]";
const SECOND: &str = "--set output.images=[pressure] --set output.fields=[npz] \
    --set output.probes=[{name='c',at=0.8},{name='b',at=0.7}]";

fn numbered(numbers: std::ops::RangeInclusive<usize>, ending: &str) -> Vec<String> {
    numbers.map(|number| format!("{number:05}.{ending}")).collect()
}

#[test]
fn new_probes_pictures_and_snapshots_begin_where_it_goes_on() {
    let dir = WorkDir::new();
    dir.expect(0, &format!("{RUN} {FIRST} --set time.end=0.1"));
    dir.expect(0, &format!("{RUN} {SECOND} --set time.end=0.16 --resume"));
    let said = dir.expect(0, &format!("{RUN} {SECOND} --set time.end=0.2 --resume"));
    assert!(!said.contains("warning"), "{said}");
    assert_eq!(dir.list("out/images/density"), numbered(0..=5, "png"));
    assert_eq!(dir.list("out/images/pressure"), numbered(6..=10, "png"));
    assert_eq!(dir.list("out/fields"), numbered(6..=10, "npz"));
    assert_mentions(&dir.text("out/page/status.jsonp"), &["\"first\":6", "probe_c_pressure"]);
    let said = dir.expect(2, &format!("{RUN} {FIRST} --resume"));
    assert_mentions(&said, &["probe_a_pressure", "new name"]);
    let changed = read_csv(&dir.path("out/history.csv"));

    // Replacing the run takes away the pictures that it no longer drew, too.
    dir.expect(0, &format!("{RUN} {SECOND} --set time.end=0.2 --force"));
    assert_eq!(dir.list("out/images"), ["pressure"]);
    let whole = read_csv(&dir.path("out/history.csv"));
    for name in ["time", "energy", "probe_b_pressure", "probe_b_pressure_peak"] {
        assert_eq!(changed[name], whole[name], "{name}");
    }
    for (row, &time) in whole["time"].iter().enumerate() {
        let [gone, new] = ["a", "c"].map(|name| changed[&format!("probe_{name}_pressure")][row]);
        assert_eq!(
            (gone.is_nan(), new == whole["probe_c_pressure"][row]),
            (time > 0.1, time > 0.1)
        );
    }
}

#[test]
fn the_cfl_number_may_change_but_a_probe_may_not_move() {
    let dir = WorkDir::new();
    dir.expect(0, &format!("{RUN} {FIRST} --steps 20"));
    let said = dir.expect(2, &format!("{RUN} --set output.probes=[{{name='a',at=0.1}}] --resume"));
    assert_mentions(&said, &["the place of a probe", "new name"]);
    dir.expect(0, &format!("{RUN} {FIRST} --steps 40 --set time.cfl=0.05 --resume"));
    let steps = &read_csv(&dir.path("out/history.csv"))["dt"];
    assert_near(steps[steps.len() - 1], 0.1 * steps[steps.len() - 2], 0.05);
}
