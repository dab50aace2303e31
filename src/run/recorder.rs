//! Writes a run's outputs into its folder.

use super::folder::{self, Folder};
use super::queue::Queue;
use crate::case::Case;
use crate::case::plan::{Format, Image};
use crate::contour::SURFACE;
use crate::error::{Error, ErrorKind, Result};
use crate::field::Field;
use crate::output::checkpoint::{self, Header};
use crate::output::file::numbered;
use crate::output::history::History;
use crate::output::lines::LineFile;
use crate::output::series::FirstOutputs;
use crate::output::{csv, history_plot, npz, picture, vtk};
use crate::simulation::Simulation;
use crate::simulation::handle::{Distributed, SolverHandle};
use crate::simulation::stored::Stored;
use crate::snapshot::{Moment, Snapshot};
use crate::solver::Solver;
use crate::solver::layer::PendingLayers;
use crate::solver::memory::host_bytes;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

/// The memory that outputs may hold while they wait to be written.
const QUEUED_BYTES: u64 = 256 << 20;
/// What pictures hold of that for each cell, if they do not need the state.
const PICTURE_BYTES: u64 = 6;
/// The most that a device paints in one batch.
const OUTPUTS_AT_ONCE: usize = 8;

pub(super) struct Recorder {
    pub folder: Folder,
    history: History,
    lines: Vec<LineFile>,
    /// The time of each output so far.
    pub outputs: Vec<f64>,
    pub first_outputs: FirstOutputs,
    queue: Queue,
    /// That of the last checkpoint that this process wrote.
    pub saved: Option<Header>,
    /// As in the checkpoint that the run was resumed from.
    pub takes_longest_steps: bool,
}

impl Recorder {
    /// Continues after the given outputs and history.
    pub fn new(
        folder: Folder,
        simulation: &mut Simulation,
        (outputs, first_outputs): (Vec<f64>, FirstOutputs),
        history: History,
    ) -> Result<Recorder> {
        let case = &simulation.case;
        let (layers, has_fields) = (picture::layers(case), !case.plan().content.formats.is_empty());
        if let SolverHandle::Local(solver) = &mut simulation.solver
            && !layers.is_empty()
        {
            // A snapshot needs the state itself, and so does a line that the cells pass along.
            let has_fields = has_fields
                || (case.problem().followed.is_some() && !case.plan().content.lines.is_empty());
            let is_frequent =
                case.plan().every_steps.is_some_and(|every| every < OUTPUTS_AT_ONCE as u64);
            let most = if is_frequent && !has_fields { OUTPUTS_AT_ONCE } else { 1 };
            simulation.outputs_at_once = solver.prepare_layers(&layers, most)? as u64;
        }
        let queue = Queue::new(queue_capacity(case, simulation.outputs_at_once > 0))?;
        let open = |line| {
            let kept = outputs.get(first_outputs.of_line(line)..).unwrap_or_default();
            LineFile::open(&folder.path, case, line, kept)
        };
        Ok(Recorder {
            lines: case.plan().content.lines.iter().map(open).collect::<Result<_>>()?,
            history,
            folder,
            outputs,
            first_outputs,
            queue,
            saved: None,
            takes_longest_steps: true,
        })
    }

    pub fn has_output_at(&self, time: f64) -> bool {
        self.outputs.last() == Some(&time)
    }

    pub fn history_row(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.history.record(simulation)
    }

    /// Waits until the queued outputs leave memory for one more. Fails if one of them did.
    pub fn make_room(&mut self) -> Result<()> {
        self.queue.make_room()
    }

    /// Queues the pictures and snapshots of the current state, even if an earlier output has failed.
    pub fn output(&mut self, simulation: &mut Simulation) -> Result<()> {
        let lines = try_all(self.lines.iter_mut().map(|line| line.record(simulation)));
        let earlier = self.make_room().and(lines);
        let (case, moment) = (simulation.case.clone(), simulation.moment());
        let (paints, layers) = (simulation.outputs_at_once > 0, simulation.layers.take());
        earlier.and(match &mut simulation.solver {
            SolverHandle::Local(solver) if paints => {
                let layers = layers.map_or_else(|| solver.paint(), Ok);
                layers.and_then(|layers| self.queue_painted((case, moment), layers, &mut **solver))
            }
            SolverHandle::Local(solver) => self.queue_output(case, moment, &mut **solver),
            SolverHandle::Distributed(ranks) => self.gather_output(case, moment, &mut **ranks),
        })
    }

    /// The ranks wait while their snapshots are written, since no one has room for a whole one.
    fn gather_output(
        &mut self,
        case: Case,
        moment: Moment,
        ranks: &mut dyn Distributed,
    ) -> Result<()> {
        let (pictures, root) = (ranks.paint(moment)?, self.folder.path.clone());
        let (index, has_fields) = (self.outputs.len(), !case.plan().content.formats.is_empty());
        let state = has_fields.then(|| ranks.stored()).transpose()?;
        let snapshot = state.map(|state| Snapshot::of(&case, moment, state));
        self.outputs.push(moment.time);
        self.queue.push(move || {
            let each = case.plan().content.images.iter().zip(pictures);
            try_all(each.map(|(image, save)| {
                save(&numbered(&folder::pictures(&root, image), index, "png"))
            }))
        });
        snapshot.map_or(Ok(()), |snapshot| {
            save_fields(&self.folder.file(folder::FIELDS), index, &snapshot)
        })
    }

    fn queue_painted(
        &mut self,
        (case, moment): (Case, Moment),
        layers: PendingLayers,
        solver: &mut dyn Solver,
    ) -> Result<()> {
        let state =
            (!case.plan().content.formats.is_empty()).then(|| solver.state()).transpose()?;
        let snapshot = state.map(|state| Snapshot::of(&case, moment, Arc::new(state)));
        let (index, root) = (self.outputs.len(), self.folder.path.clone());
        self.outputs.push(moment.time);
        self.queue.push(move || {
            let mut layers = picture::Layers::new(&case, layers()?);
            let draw = |image: &Image| {
                let picture = layers.draw(image, moment);
                picture.save(&numbered(&folder::pictures(&root, image), index, "png"))
            };
            let (drawn, fields) =
                (try_all(case.plan().content.images.iter().map(draw)), root.join(folder::FIELDS));
            drawn
                .and(try_all(snapshot.iter().map(|snapshot| save_fields(&fields, index, snapshot))))
        });
        Ok(())
    }

    fn queue_output(&mut self, case: Case, moment: Moment, solver: &mut dyn Solver) -> Result<()> {
        let index = self.outputs.len();
        let state = needs_state(&case).then(|| solver.state()).transpose()?;
        let snapshot = state.map(|state| Snapshot::of(&case, moment, Arc::new(state)));
        let needs_schlieren = case.plan().content.draws_schlieren();
        let schlieren = needs_schlieren.then(|| solver.schlieren()).transpose()?;
        let root = self.folder.path.clone();
        self.outputs.push(moment.time);
        self.queue.push(move || {
            let schlieren = schlieren.map(|pending| pending()).transpose()?.unwrap_or_default();
            let content = &case.plan().content;
            let outlined =
                snapshot.as_ref().filter(|_| content.draws_an_outline() && !content.has_views());
            let fractions = outlined.map(|snapshot| snapshot.values(SURFACE)).transpose()?;
            let liquid = &picture::liquid_bytes(&fractions.unwrap_or_default());
            let draw = |image: &Image| {
                let path = numbered(&folder::pictures(&root, image), index, "png");
                if let Some(snapshot) = snapshot.as_ref().filter(|_| content.has_views()) {
                    return snapshot.draw(image)?.save(&path);
                }
                let of_state = |image: &Image| {
                    let snapshot = snapshot.as_ref().filter(|_| image.field != Field::Schlieren);
                    snapshot.map(|snapshot| snapshot.values(image.field)).transpose()
                };
                let widened = || schlieren.iter().copied().map(f64::from).collect();
                let below = image.below.as_deref().map(of_state).transpose()?;
                let below = below.map(|values| values.unwrap_or_else(widened));
                let rest = (below.as_deref(), &liquid[..]);
                let picture = match of_state(image)? {
                    Some(values) => picture::draw(&case, image, moment, &values, rest),
                    None => picture::draw(&case, image, moment, &schlieren, rest),
                };
                picture.save(&path)
            };
            let drawn = try_all(case.plan().content.images.iter().map(draw));
            let fields = root.join(folder::FIELDS);
            drawn
                .and(try_all(snapshot.iter().map(|snapshot| save_fields(&fields, index, snapshot))))
        });
        Ok(())
    }

    /// Finishes the queued outputs, so that the folder holds all that is counted.
    pub fn flush(&mut self, simulation: &Simulation) -> Result<()> {
        let drained = self.queue.drain().and(self.write_lines(&simulation.case));
        let mut formats = simulation.case.plan().content.formats.iter();
        if let Some(format) = formats.rfind(|format| matches!(format, Format::Vti | Format::Vtr)) {
            vtk::write_series(
                &self.folder.file(folder::FIELDS).join(folder::SERIES),
                format.extension(),
                &self.outputs,
            )?;
        }
        drained
    }

    fn write_lines(&mut self, case: &Case) -> Result<()> {
        try_all(self.lines.iter_mut().map(|line| line.write(case)))
    }

    /// An output that could not be written is reported, but does not keep the state from being saved.
    pub fn checkpoint(&mut self, simulation: &mut Simulation) -> Result<()> {
        let flushed = self.flush(simulation);
        flushed.and(simulation.solver.stored().and_then(|state| self.save(simulation, &*state)))
    }

    /// The checkpoint, after the lines. It counts outputs that are still queued or have failed, so a
    /// resume looks for [gaps](super::gaps).
    pub fn save(&mut self, simulation: &Simulation, state: &dyn Stored) -> Result<()> {
        if simulation.is_behind() {
            return Err(Error::run("the state is ahead of the outputs"));
        }
        let lines = self.write_lines(&simulation.case);
        let header = Header {
            case: simulation.case.stored_toml(),
            precision: simulation.precision(),
            progress: simulation.progress,
            outputs: self.outputs.clone(),
            first_outputs: self.first_outputs.clone(),
            history: self.history.mark()?,
            units: Some(state.units()),
            peaks: Some(simulation.peaks.clone()),
            takes_longest_steps: self.takes_longest_steps,
            notices: simulation.notices.clone(),
        };
        let [path, previous] =
            [folder::CHECKPOINT, folder::PREVIOUS_CHECKPOINT].map(|name| self.folder.file(name));
        checkpoint::write(&path, &previous, &header, &simulation.case, state)?;
        self.saved = Some(header);
        lines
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

/// Whether an output needs the whole state, and not just the device's schlieren field.
fn needs_state(case: &Case) -> bool {
    let content = &case.plan().content;
    !content.formats.is_empty() || content.draws_from_the_state()
}

/// On any grid at least one output is written beside the stepping.
fn queue_capacity(case: &Case, device_paints: bool) -> NonZeroUsize {
    let (problem, has_fields) = (case.problem(), !case.plan().content.formats.is_empty());
    let holds_state = if device_paints { has_fields } else { needs_state(case) };
    let picture = PICTURE_BYTES * if device_paints { 1 } else { 2 };
    let each =
        if holds_state { host_bytes(problem) } else { picture * problem.grid.cells() as u64 };
    let most = OUTPUTS_AT_ONCE + rayon::current_num_threads();
    NonZeroUsize::new(((QUEUED_BYTES / each) as usize).min(most)).unwrap_or(NonZeroUsize::MIN)
}

/// Goes through all the attempts, so that one file that fails costs no other, and gives the first error.
fn try_all(attempts: impl Iterator<Item = Result<()>>) -> Result<()> {
    attempts.reduce(Result::and).unwrap_or(Ok(()))
}

fn save_fields(folder: &Path, index: usize, snapshot: &Snapshot) -> Result<()> {
    try_all(snapshot.case.plan().content.formats.iter().map(|format| {
        let write = match format {
            Format::Npz => npz::write,
            Format::Vti => vtk::write_image,
            Format::Vtr => vtk::write_rectilinear,
            Format::Csv => csv::write,
        };
        write(&numbered(folder, index, format.extension()), snapshot)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stepping_does_not_wait_for_an_output_of_a_large_grid() {
        let large =
            Case::shipped("bubble-collapse").unwrap().with(&["grid.cells=[2048,1280]"]).unwrap();
        assert!(queue_capacity(&large, false).get() >= 2);

        let huge = large.with(&["grid.cells=[9000,9000]", "output.fields=[npz]"]).unwrap();
        let mut queue = Queue::new(queue_capacity(&huge, false)).unwrap();
        let (stepped, proceed) = std::sync::mpsc::channel();
        queue.make_room().unwrap();
        queue.push(move || {
            let waited = proceed.recv_timeout(std::time::Duration::from_secs(60));
            waited.map_err(|_| crate::Error::run("the stepping waited for the output"))
        });
        let _ = stepped.send(());
        queue.drain().unwrap();
    }
}
