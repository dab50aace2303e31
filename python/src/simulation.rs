//! [`shockdrop::Simulation`], and [`shockdrop::Run`] around it.

use crate::case::Case;
use crate::error::{InputError, RunError, unlocked};
use crate::patience::Patience;
use crate::snapshot::Snapshot;
use pyo3::prelude::*;
use shockdrop::{Backend, Precision, Start};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard};

fn choose<T: Copy>(key: &str, word: &str, known: &[(&str, T)]) -> PyResult<T> {
    let found = known.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|found| found.1).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|known| known.0).collect();
        InputError::new_err(format!("unknown {key} `{word}`; choose from `{}`", names.join("`, `")))
    })
}

/// Waiting for it with the GIL held could wait for ever.
fn alone<T>(shared: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    shared.try_lock().map_err(|_| RunError::new_err("another thread is using this simulation"))
}

#[pyclass(frozen, module = "shockdrop._native")]
pub struct Options(shockdrop::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(
        backend: &str,
        precision: Option<&str>,
        adapter: Option<String>,
        threads: usize,
        every_cell: bool,
    ) -> PyResult<Options> {
        let backends = [("auto", Backend::Auto), ("gpu", Backend::Gpu), ("cpu", Backend::Cpu)];
        let mut options = shockdrop::Options::default()
            .backend(choose("backend", backend, &backends)?)
            .threads(threads)
            .every_cell(every_cell);
        if let Some(word) = precision {
            let precisions = [("f32", Precision::F32), ("f64", Precision::F64)];
            options = options.precision(choose("precision", word, &precisions)?);
        }
        Ok(Options(adapter.into_iter().fold(options, shockdrop::Options::adapter)))
    }
}

/// A copy of what a simulation says of itself.
#[pyclass(frozen, get_all, module = "shockdrop._native")]
pub struct Status {
    time: f64,
    steps: u64,
    retried_steps: u64,
    is_finished: bool,
    device: String,
    precision: String,
    warnings: Vec<String>,
}

fn status(simulation: &shockdrop::Simulation) -> Status {
    Status {
        time: simulation.time(),
        steps: simulation.steps(),
        retried_steps: simulation.retried_steps(),
        is_finished: simulation.is_finished(),
        device: simulation.device(),
        precision: simulation.precision().to_string(),
        warnings: simulation.warnings().to_vec(),
    }
}

#[pyclass(frozen, module = "shockdrop._native")]
pub struct Simulation(Mutex<shockdrop::Simulation>);

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, case: &Case, options: &Options) -> PyResult<Simulation> {
        Ok(Simulation(unlocked(py, || shockdrop::Simulation::new(&case.0, &options.0))?.into()))
    }

    fn status(&self) -> PyResult<Status> {
        Ok(status(&*alone(&self.0)?))
    }

    fn step(&self, py: Python, count: u64) -> PyResult<()> {
        let (simulation, mut patience) = (&mut *alone(&self.0)?, Patience::new(None));
        unlocked(py, || {
            let last = simulation.steps().saturating_add(count);
            while simulation.steps() < last
                && !simulation.is_finished()
                && patience.holds(simulation)
            {
                simulation.step()?;
            }
            Ok(())
        })?;
        patience.end()
    }

    fn advance_to(&self, py: Python, time: f64) -> PyResult<()> {
        let (simulation, mut patience) = (&mut *alone(&self.0)?, Patience::new(None));
        unlocked(py, || simulation.advance_while(time, |now| patience.holds(now)))?;
        patience.end()
    }

    fn snapshot(&self, py: Python) -> PyResult<Snapshot> {
        let simulation = &mut *alone(&self.0)?;
        unlocked(py, || simulation.snapshot()).map(Snapshot)
    }
}

#[pyclass(frozen, module = "shockdrop._native")]
pub struct Run {
    /// None once it has ended, so that the folder is free.
    run: Mutex<Option<shockdrop::Run>>,
    #[pyo3(get)]
    folder: PathBuf,
    /// At the start.
    #[pyo3(get)]
    status: Py<Status>,
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        py: Python,
        case: &Case,
        options: &Options,
        folder: Option<PathBuf>,
        start: &str,
    ) -> PyResult<Run> {
        let starts = [("new", Start::New), ("replace", Start::Replace), ("resume", Start::Resume)];
        let start = choose("start", start, &starts)?;
        let run =
            unlocked(py, || shockdrop::Run::new(&case.0, &options.0, folder.as_deref(), start))?;
        let (folder, status) = (run.folder().into(), Py::new(py, status(run.simulation()))?);
        Ok(Run { run: Some(run).into(), folder, status })
    }

    fn finish(&self, py: Python, last_step: Option<u64>, watch: Py<PyAny>) -> PyResult<()> {
        let run =
            alone(&self.run)?.take().ok_or_else(|| RunError::new_err("this run has ended"))?;
        let mut patience = Patience::new(Some(watch));
        unlocked(py, || run.finish(last_step, |now| patience.holds(now)))?;
        patience.end()
    }

    fn close(&self, py: Python) -> PyResult<()> {
        let run = alone(&self.run)?.take();
        py.detach(|| drop(run));
        Ok(())
    }
}
