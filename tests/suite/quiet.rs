//! What a step leaves undone: quiet cells, and allocation.

use crate::support::*;
use shockdrop::{Backend, Case, Options, Simulation};

#[test]
fn every_cell_gives_the_same_file_and_the_summary_tells_the_share() {
    let dir = WorkDir::new();
    let run = "run underwater-explosion --backend cpu --set grid.cells=[128,160] --steps 30";
    dir.expect(0, &format!("{run} --out some"));
    dir.expect(0, &format!("{run} --out all --every-cell"));
    assert!(dir.read("some/final.npz") == dir.read("all/final.npz"));
    assert!(dir.read("some/history.csv") == dir.read("all/history.csv"));
    assert!(dir.summary("some")["share_computed"].as_f64().unwrap() < 0.5);
    assert_eq!(dir.summary("all")["share_computed"], 1.0);
}

#[test]
fn the_cpus_steps_allocate_nothing() {
    let bubble = Case::shipped("bubble-collapse").unwrap().with(&["grid.cells=[64,40]"]).unwrap();
    for case in [bubble, Case::from_toml(include_str!("real_fluids.toml")).unwrap()] {
        let options = Options::default().backend(Backend::Cpu).threads(1);
        let mut simulation = Simulation::new(&case, &options).unwrap();
        simulation.step().unwrap();
        let counted =
            allocation_counter::measure(|| (0..5).for_each(|_| simulation.step().unwrap()));
        assert_eq!((simulation.steps(), counted.count_total), (6, 0));
    }
}
