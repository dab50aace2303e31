//! Many simulations in one process, as a card's driver sees them.

use crate::support::*;
use crate::{on_card, opened};
use shockdrop::{Backend, Case, Options, Simulation};
use std::process::Command;

/// Set in the process that runs on the card.
const INNER: &str = "SHOCKDROP_TEST_ON_CARD";

fn simulation(cells: &str) -> Result<Simulation, shockdrop::Error> {
    let settings = ["scheme.space=first-order", &format!("grid.cells={cells}")];
    let case = Case::shipped("bubble-collapse")?.with(&settings)?;
    Simulation::new(&case, &Options::default().backend(Backend::Gpu))
}

/// On a card of 160 MiB, which holds one grid of 1024×640 cells but not two.
fn fill_the_card() {
    std::thread::scope(|scope| {
        let large = scope.spawn(|| {
            for _ in 0..3 {
                let held = simulation("[1024,640]").unwrap();
                let refusal = simulation("[1024,640]").err().unwrap().to_string();
                assert_mentions(&refusal, &["1024×640 cells needs", "less than that free"]);
                drop(held);
            }
        });
        let mut small = simulation("[32,20]").unwrap();
        while !large.is_finished() {
            small.step().unwrap();
        }
    });
}

#[test]
fn refusals_and_finished_simulations_leave_the_one_device_to_the_others() {
    if std::env::var_os(INNER).is_some() {
        return fill_the_card();
    }
    let (dir, mut command) = (WorkDir::new(), Command::new(std::env::current_exe().unwrap()));
    let card = on_card(&dir, "budget 160", "devices");
    command.envs(card.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let output = command.env(INNER, "1").arg("refusals_and_finished_simulations").output();
    assert_mentions(&printed(0, &output.unwrap()), &["1 passed"]);
    assert_eq!(opened(&dir), [1, 1]);
}
