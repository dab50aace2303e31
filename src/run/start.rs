//! Opens a run. Nothing in its folder changes until all input has been accepted.

use super::Run;
use super::estimate::WallClock;
use super::folder::{self, Folder};
use super::recorder::Recorder;
use super::reporter::Reporter;
use crate::case::Case;
use crate::error::Result;
use crate::output::checkpoint::{Checkpoint, Header};
use crate::output::history::History;
use crate::panic;
use crate::ranks::{Placement, Root};
use crate::simulation::Simulation;
use crate::simulation::options::Options;
use std::path::Path;
use std::time::Instant;

/// What a [`Run`] does about the run that its folder may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// There must be none.
    New,
    /// It is replaced, as by `--force`.
    Replace,
    /// It is continued from its last checkpoint, as by `--resume`.
    Resume,
}

/// Sets up a case at its start or at a checkpoint: alone, or with a `placement` on all ranks.
pub(crate) fn set_up(
    case: &Case,
    options: &Options,
    placement: Option<&Placement>,
    saved: Option<&mut Checkpoint>,
) -> Result<Simulation> {
    if let Some(placement) = placement {
        return Root::start(placement, case, options, saved);
    }
    let Some(saved) = saved else { return Simulation::new(case, options) };
    let state = saved.state(case.problem().subdomain().own)?;
    Simulation::resume(case, options, Some((&state, saved.header.progress)))
}

impl Run {
    /// Sets up a run in `folder`. Without one it takes a new folder under `runs/`, or to resume the
    /// case's latest there. If this fails on bad input, nothing has been changed.
    pub fn new(case: &Case, options: &Options, folder: Option<&Path>, start: Start) -> Result<Run> {
        panic::catch(|| {
            if start == Start::Resume {
                return Run::resume(case, options, None, &folder::to_resume(folder, case.name())?);
            }
            let force = start == Start::Replace;
            folder.map(|path| folder::claim(path, case, force)).transpose()?;
            Run::start(set_up(case, options, None, None)?, folder, case.name(), force)
        })?
    }

    /// Starts in `out`, which the caller has claimed, or in a new folder named after `name`.
    pub(crate) fn start(
        simulation: Simulation,
        out: Option<&Path>,
        name: &str,
        force: bool,
    ) -> Result<Run> {
        let folder = out.map_or_else(|| Folder::create_numbered(name), Folder::lock)?;
        // Another run may have come and gone while this one was set up.
        folder::claim(&folder.path, &simulation.case, force)?;
        folder.clear(&simulation.case)?;
        Run::open(simulation, folder, None, Vec::new())
    }

    /// A `saved` run comes with the seconds that it has taken.
    pub(super) fn open(
        mut simulation: Simulation,
        folder: Folder,
        saved: Option<(Header, f64)>,
        mut warnings: Vec<String>,
    ) -> Result<Run> {
        folder.keep(&simulation.case)?;
        let (saved, earlier) = saved.unzip();
        let clock = WallClock { started: Instant::now(), earlier: earlier.unwrap_or(0.0) };
        let fresh = saved.is_none();
        simulation.notice(saved.as_ref().map(|header| header.notices.clone()).unwrap_or_default());
        let takes_longest_steps = saved.as_ref().is_none_or(|header| header.takes_longest_steps);
        let parts = |it: Header| (it.outputs, it.first_outputs, it.history, it.peaks);
        let (outputs, firsts, mark, peaks) = saved.map(parts).unwrap_or_default();
        let mut history = History::open(&folder.file(folder::HISTORY), mark)?;
        if history.rows() < mark.rows {
            warnings.push(format!(
                "{} has lost rows since the checkpoint; it is continued with a gap",
                folder::HISTORY
            ));
        }
        simulation.peaks = peaks.unwrap_or_else(|| history.peaks(&simulation.case));
        simulation.measuring = true;
        history.add_columns(&mut simulation)?;
        simulation.warnings.extend(warnings);
        let reporter = Reporter::start(&folder, &simulation, (&outputs, &firsts), clock);
        if let Err(error) = &reporter {
            simulation.warnings.push(format!("this run has no page: {error}"));
        }
        let mut recorder = Recorder::new(folder, &mut simulation, (outputs, firsts), history)?;
        recorder.takes_longest_steps = takes_longest_steps;
        if fresh {
            recorder.history_row(&mut simulation)?;
            recorder.output(&mut simulation)?;
        }
        Ok(Run { simulation, reporter: reporter.ok(), recorder, clock })
    }
}
