//! Whether `mpirun`, `mpiexec` or `srun` has started this process as one of several.

use super::World;
use crate::error::Result;
use std::sync::Arc;

/// Set to `off`, it makes each process run a case of its own.
pub(crate) const SWITCH: &str = "SHOCKDROP_MPI";

/// The variables in which launchers give the rank and the number of ranks: Open MPI; MPICH, Intel MPI,
/// Microsoft MPI and Slurm's PMI; MVAPICH; Slurm's PMIx; any other `srun`. `SLURM_NTASKS` is set in a plain batch script too.
const VARIABLES: [[&str; 2]; 5] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
    ["PMI_RANK", "PMI_SIZE"],
    ["MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"],
    ["PMIX_RANK", "SLURM_STEP_NUM_TASKS"],
    ["SLURM_PROCID", "SLURM_STEP_NUM_TASKS"],
];

#[derive(Clone, Copy)]
pub(crate) struct Launch {
    pub rank: usize,
    pub count: usize,
    /// Otherwise there may be more ranks. Cray's PALS tells only how many this machine has.
    pub is_exact: bool,
}

impl Launch {
    pub fn detect() -> Option<Launch> {
        if std::env::var(SWITCH).is_ok_and(|value| value.trim().eq_ignore_ascii_case("off")) {
            return None;
        }
        let number = |name: &str| std::env::var(name).ok()?.parse().ok();
        let launch = |[rank, count]: [&str; 2]| {
            Some(Launch { rank: number(rank)?, count: number(count)?, is_exact: true })
        };
        let by_pals = || {
            let rank: usize = number("PALS_RANKID")?;
            Some(Launch {
                rank,
                count: number("PALS_LOCAL_SIZE").unwrap_or(1).max(rank + 1),
                is_exact: false,
            })
        };
        let may_have_others =
            |launch: &Launch| launch.count > 1 || (cfg!(feature = "mpi") && !launch.is_exact);
        VARIABLES.into_iter().find_map(launch).or_else(by_pals).filter(may_have_others)
    }

    /// MPI ends when the last handle is dropped, which must be on this thread.
    #[cfg(feature = "mpi")]
    pub fn join(self) -> Result<Arc<dyn World>> {
        Ok(Arc::new(super::mpi::Mpi::start(self.count, self.is_exact)?))
    }

    #[cfg(not(feature = "mpi"))]
    pub fn join(self) -> Result<Arc<dyn World>> {
        Err(crate::Error::input(format!(
            "this shockdrop was built without MPI, but was started as {} ranks{}; install it with `--features mpi`, or start it without mpirun. For a separate run in each process, set {SWITCH}=off",
            self.count,
            if self.is_exact { "" } else { " or more" }
        )))
    }
}
