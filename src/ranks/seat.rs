//! A rank's place on its machine: its share of the cores, and its adapter.

use crate::case::Case;
use crate::error::{Error, Result};
use crate::gpu::Adapter;
use crate::peers::{Peers, World};
use crate::simulation::options::{Choice, Device, Options};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Seat {
    pub world: Arc<dyn World>,
    /// Among the ranks on this machine: its number, and theirs.
    index: usize,
    pub neighbours: usize,
    pub cores: usize,
}

/// The cores that the launcher has bound this process to, where the system tells.
fn binding() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find(|line| line.starts_with("Cpus_allowed_list")).map(String::from)
}

impl Seat {
    /// All ranks take theirs at once.
    pub fn take(world: Arc<dyn World>) -> Seat {
        let (own, peers): (_, &dyn Peers) = ((world.machine(), binding()), &*world);
        let all = peers.share(&own);
        let here = |ranks: &[(String, _)]| ranks.iter().filter(|other| other.0 == own.0).count();
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Seat {
            index: here(&all[..world.rank()]),
            neighbours: here(&all),
            cores: (cores / all.iter().filter(|&other| *other == own).count()).max(1),
            world,
        }
    }

    pub(super) fn peers(&self) -> &dyn Peers {
        &*self.world
    }

    /// This rank's device, with doubts about those of all ranks.
    pub(super) fn choose(&self, case: &Case, options: &Options) -> Result<(Choice, Vec<String>)> {
        let options = options.clone().threads(options.threads.unwrap_or(self.cores));
        let mut choice =
            self.peers().agree(Choice::make(&options, case.problem().scheme.needs_f64()))?;
        let (mut model, mut is_shared) = (crate::cpu::instruction_set().to_string(), false);
        if let Device::Gpu(adapter) = &mut choice.device {
            let alike = adapter.alike(options.adapter.as_deref(), choice.precision);
            is_shared = self.neighbours > alike.len() && !adapter.is_software();
            **adapter =
                Adapter::clone(alike.get(self.index % alike.len().max(1)).unwrap_or(adapter));
            model = adapter.info.name.clone();
        }
        let all = self.peers().share(&(
            format!("{} in {}", choice.backend(), choice.precision),
            model,
            is_shared,
        ));
        if let Some(rank) = all.iter().position(|other| other.0 != all[0].0) {
            return Err(Error::input(format!(
                "rank 0 would run on the {}, but rank {rank} on the {}; give all one `--backend` and `--precision`",
                all[0].0, all[rank].0
            )));
        }
        let unlike = all.iter().find(|other| other.1 != all[0].1).map(|other| {
            format!("the ranks' devices differ ({} and {}), so the result may depend on their number in its last digits", all[0].1, other.1)
        });
        let shared = all
            .iter()
            .any(|one| one.2)
            .then(|| "some ranks share a GPU, which is slower than one rank for each".into());
        Ok((choice, unlike.into_iter().chain(shared).collect()))
    }
}
