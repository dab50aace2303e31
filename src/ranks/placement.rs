//! A rank's place on its machine: its share of the cores, and its adapter.

use crate::case::Case;
use crate::error::{Error, Result};
use crate::panic;
use crate::peers::{Peers, World};
use crate::simulation::options::{Choice, Device, Options};
use crate::solver::Problem;
use crate::solver::memory::require_host_memory;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub(crate) struct Placement {
    pub world: Arc<dyn World>,
    /// Among the ranks on this machine.
    index: usize,
    pub cores: usize,
    /// A panic within a collective call, after which the ranks are out of step.
    panic: Arc<OnceLock<Error>>,
}

/// The cores that the launcher has bound this process to, where the system tells.
fn binding() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find(|line| line.starts_with("Cpus_allowed_list")).map(String::from)
}

impl Placement {
    /// All ranks call this at once.
    pub fn new(world: Arc<dyn World>) -> Placement {
        let (own, peers): (_, &dyn Peers) = ((world.machine(), binding()), &*world);
        let all = peers.share(&own);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Placement {
            index: all[..world.rank()].iter().filter(|other| other.0 == own.0).count(),
            cores: (cores / all.iter().filter(|&other| *other == own).count()).max(1),
            world,
            panic: Arc::default(),
        }
    }

    pub fn peers(&self) -> &dyn Peers {
        &*self.world
    }

    /// Runs rank 0's part of a collective call. After a panic within one, no message can be sent.
    pub(super) fn collectively<T>(&self, part: impl FnOnce() -> Result<T>) -> Result<T> {
        if let Some(error) = self.panic.get() {
            return Err(error.clone());
        }
        panic::catch(part).unwrap_or_else(|error| Err(self.panic.get_or_init(|| error).clone()))
    }

    pub(super) fn has_panicked(&self) -> bool {
        self.panic.get().is_some()
    }

    /// This rank's device, with warnings about those of all ranks.
    pub(super) fn choose(&self, case: &Case, options: &Options) -> Result<(Choice, Vec<String>)> {
        let options = options.clone().threads(options.threads.unwrap_or(self.cores));
        let mut choice =
            self.peers().agree(Choice::make(&options, case.problem().scheme.needs_f64()))?;
        let (mut model, mut card) = (crate::cpu::instruction_set().to_string(), None);
        if let Device::Gpu(adapter) = &mut choice.device {
            let alike = adapter.alike(options.adapter.as_deref(), choice.precision);
            let (index, own) = alike
                .get(self.index % alike.len().max(1))
                .cloned()
                .unwrap_or((0, *adapter.clone()));
            // A scheduler may show each rank only its own card, which then has the index 0.
            let bus = Some(own.info.device_pci_bus_id.clone()).filter(|bus| !bus.is_empty());
            card = (!own.is_software())
                .then(|| (self.world.machine(), bus.unwrap_or(index.to_string())));
            (model, **adapter) = (own.info.name.clone(), own);
        }
        let kinds = self.peers().share(&format!("{} in {}", choice.backend(), choice.precision));
        if let Some(rank) = kinds.iter().position(|kind| *kind != kinds[0]) {
            return Err(Error::input(format!(
                "rank 0 would run on the {}, but rank {rank} on the {}; give all one `--backend` and `--precision`",
                kinds[0], kinds[rank]
            )));
        }
        let (models, cards) = (self.peers().share(&model), self.peers().share(&card));
        let unlike = models.iter().find(|other| **other != models[0]).map(|other| {
            format!("the ranks' devices differ ({} and {other}), so the result may depend on their number in its last digits", models[0])
        });
        let mut taken = BTreeSet::new();
        let shared = (!cards.into_iter().flatten().all(|card| taken.insert(card)))
            .then(|| "some ranks share a GPU, which is slower than one rank for each".into());
        let of_cards = self.peers().share(&choice.warning).into_iter().flatten().next();
        Ok((choice, unlike.into_iter().chain(shared).chain(of_cards).collect()))
    }

    /// Refuses on all ranks, unless each machine has room for the subdomains of all its ranks.
    pub(super) fn require_memory(&self, choice: &Choice, subdomain: &Problem) -> Result<()> {
        let machine = self.world.machine();
        let all = self.peers().share(&(machine.clone(), choice.host_bytes(subdomain)));
        let needed = all.into_iter().filter(|other| other.0 == machine).map(|other| other.1).sum();
        self.peers().agree(require_host_memory(subdomain, needed))
    }
}
