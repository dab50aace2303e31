//! Writes a run's outputs into its folder.

use super::folder::{self, Folder};
use super::queue::Queue;
use crate::case::plan::Format;
use crate::error::{ErrorKind, Result};
use crate::field::Field;
use crate::output::checkpoint::{self, Header};
use crate::output::file::numbered;
use crate::output::history::History;
use crate::output::{csv, history_plot, npz, picture, vtk};
use crate::simulation::Simulation;
use crate::snapshot::Snapshot;
use crate::solver::memory::host_bytes;
use std::path::Path;

/// The memory that outputs may hold while they wait to be written.
const QUEUED_BYTES: u64 = 128 << 20;

pub(super) struct Recorder {
    pub folder: Folder,
    history: History,
    /// The time of each output so far.
    outputs: Vec<f64>,
    queue: Queue,
}

impl Recorder {
    /// Continues after the given outputs and history.
    pub fn new(
        folder: Folder,
        simulation: &Simulation,
        outputs: Vec<f64>,
        history: History,
    ) -> Result<Recorder> {
        let capacity = (QUEUED_BYTES / host_bytes(simulation.case.problem())).min(8) as usize;
        Ok(Recorder { history, folder, outputs, queue: Queue::new(capacity)? })
    }

    pub fn has_output_at(&self, time: f64) -> bool {
        self.outputs.last() == Some(&time)
    }

    pub fn history_row(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.history.record(simulation)
    }

    /// Queues the pictures and snapshots of the current state.
    pub fn output(&mut self, simulation: &mut Simulation) -> Result<()> {
        let (case, time, index) = (simulation.case.clone(), simulation.time(), self.outputs.len());
        let content = &case.plan().content;
        let needs_state = !content.formats.is_empty()
            || content.images.iter().any(|image| image.field != Field::Schlieren);
        let snapshot = needs_state.then(|| simulation.snapshot()).transpose()?;
        let needs_schlieren = content.images.iter().any(|image| image.field == Field::Schlieren);
        let schlieren = needs_schlieren.then(|| simulation.solver.schlieren()).transpose()?;
        let root = self.folder.path.clone();
        self.outputs.push(time);
        self.queue.push(move || {
            let schlieren = schlieren.map(|pending| pending()).transpose()?.unwrap_or_default();
            for image in &case.plan().content.images {
                let path = numbered(&folder::pictures(&root, image), index, "png");
                match snapshot.as_ref().filter(|_| image.field != Field::Schlieren) {
                    Some(snapshot) => {
                        picture::write(&path, &case, image, time, &snapshot.values(image.field))?
                    }
                    None => picture::write(&path, &case, image, time, &schlieren)?,
                }
            }
            snapshot.map_or(Ok(()), |snapshot| {
                save_fields(&root.join(folder::FIELDS), index, &snapshot)
            })
        })
    }

    /// Finishes the queued outputs, so that the folder holds all that is counted.
    pub fn flush(&mut self, simulation: &Simulation) -> Result<()> {
        self.queue.drain()?;
        if simulation.case.plan().content.formats.contains(&Format::Vti) {
            vtk::write_series(
                &self.folder.file(folder::FIELDS).join(folder::SERIES),
                &self.outputs,
            )?;
        }
        Ok(())
    }

    pub fn checkpoint(&mut self, simulation: &mut Simulation) -> Result<Snapshot> {
        self.flush(simulation)?;
        let snapshot = simulation.snapshot()?;
        let header = Header {
            case: simulation.case.toml().into(),
            precision: simulation.precision(),
            progress: simulation.progress,
            outputs: self.outputs.clone(),
            history: self.history.mark()?,
        };
        let [path, previous] =
            [folder::CHECKPOINT, folder::PREVIOUS_CHECKPOINT].map(|name| self.folder.file(name));
        checkpoint::write(&path, &previous, &header, &snapshot.state)?;
        Ok(snapshot)
    }

    /// A history that a spreadsheet has rewritten cannot be plotted, which does not fail the run.
    pub fn plot_history(&self, simulation: &Simulation) -> Result<()> {
        let [plot, history] =
            [folder::HISTORY_PLOT, folder::HISTORY].map(|name| self.folder.file(name));
        match history_plot::overview(&plot, &history, &simulation.case) {
            Err(error) if error.kind() == ErrorKind::Input => Ok(()),
            written => written,
        }
    }
}

impl Drop for Recorder {
    /// No job may write once the folder's lock is gone.
    fn drop(&mut self) {
        let _ = self.queue.drain();
    }
}

fn save_fields(folder: &Path, index: usize, snapshot: &Snapshot) -> Result<()> {
    snapshot.case.plan().content.formats.iter().try_for_each(|format| {
        let write = match format {
            Format::Npz => npz::write,
            Format::Vti => vtk::write,
            Format::Csv => csv::write,
        };
        write(&numbered(folder, index, format.extension()), snapshot)
    })
}
