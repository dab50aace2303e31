//! [`shockdrop::Simulation`], and [`shockdrop::Run`] around it.

use crate::case::Case;
use crate::error::{InputError, RunError, without_gil};
use crate::poller::Poller;
use crate::snapshot::Snapshot;
use crate::status::Status;
use pyo3::prelude::*;
use shockdrop::{Backend, Error, Precision, Start};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, TryLockError};

fn choose<T: Copy>(key: &str, word: &str, known: &[(&str, T)]) -> PyResult<T> {
    let found = known.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|found| found.1).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|known| known.0).collect();
        InputError::new_err(format!("unknown {key} `{word}`; choose from `{}`", names.join("`, `")))
    })
}

/// Waiting for it with the GIL held could wait for ever.
fn try_lock<T>(shared: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    match shared.try_lock() {
        Ok(guard) => Ok(guard),
        // After a panic the library gives its own error.
        Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => {
            Err(RunError::new_err("another thread is using this simulation"))
        }
    }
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
        kernel: Option<&str>,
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
        if let Some(word) = kernel {
            let kernels =
                [("tiled", shockdrop::Kernel::Tiled), ("sweeps", shockdrop::Kernel::Sweeps)];
            options = options.kernel(choose("kernel", word, &kernels)?);
        }
        Ok(Options(adapter.into_iter().fold(options, shockdrop::Options::adapter)))
    }
}

#[pyclass(frozen, module = "shockdrop._native")]
pub struct Simulation(Mutex<shockdrop::Simulation>);

impl Simulation {
    /// Takes steps without the GIL.
    fn polling(
        &self,
        py: Python,
        callback: Py<PyAny>,
        steps: impl FnOnce(&mut shockdrop::Simulation, &mut Poller) -> Result<(), Error> + Send,
    ) -> PyResult<()> {
        let simulation = &mut *try_lock(&self.0)?;
        let mut poller = Poller::new(callback, simulation);
        without_gil(py, || {
            let stepped = steps(simulation, &mut poller);
            // The last step may have brought a warning.
            poller.poll(simulation);
            stepped
        })?;
        poller.end()
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, case: &Case, options: &Options) -> PyResult<Simulation> {
        Ok(Simulation(without_gil(py, || shockdrop::Simulation::new(&case.0, &options.0))?.into()))
    }

    fn status(&self) -> PyResult<Status> {
        Ok(Status::of(&*try_lock(&self.0)?))
    }

    fn step(&self, py: Python, count: u64, callback: Py<PyAny>) -> PyResult<()> {
        self.polling(py, callback, |simulation, poller| {
            let last = simulation.steps().saturating_add(count);
            while simulation.steps() < last && !simulation.is_finished() && poller.poll(simulation)
            {
                simulation.step()?;
            }
            Ok(())
        })
    }

    fn advance_to(&self, py: Python, time: f64, callback: Py<PyAny>) -> PyResult<()> {
        self.polling(py, callback, |simulation, poller| {
            simulation.advance_while(time, |now| poller.poll(now))
        })
    }

    fn snapshot(&self, py: Python) -> PyResult<Snapshot> {
        let simulation = &mut *try_lock(&self.0)?;
        without_gil(py, || simulation.snapshot()).map(Snapshot)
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
            without_gil(py, || shockdrop::Run::new(&case.0, &options.0, folder.as_deref(), start))?;
        let (folder, status) = (run.folder().into(), Py::new(py, Status::of(run.simulation()))?);
        Ok(Run { run: Some(run).into(), folder, status })
    }

    fn finish(&self, py: Python, last_step: Option<u64>, callback: Py<PyAny>) -> PyResult<()> {
        let run =
            try_lock(&self.run)?.take().ok_or_else(|| RunError::new_err("this run has ended"))?;
        let mut poller = Poller::new(callback, run.simulation());
        without_gil(py, || run.finish(last_step, |now| poller.poll(now)))?;
        poller.end()
    }

    fn close(&self, py: Python) -> PyResult<()> {
        let run = try_lock(&self.run)?.take();
        without_gil(py, || {
            drop(run);
            Ok(())
        })
    }
}
