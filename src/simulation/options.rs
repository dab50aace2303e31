//! Where and in what precision a simulation runs.

use crate::cpu;
use crate::error::{Error, Result};
use crate::gpu::{self, Adapter, Kernel, NO_ADAPTER};
use crate::panic;
use crate::solver::memory::{host_bytes, require_host_memory, solver_bytes};
use crate::solver::rescaled::rescaled;
use crate::solver::subdomain::SubdomainSolver;
use crate::solver::{Precision, Problem, Solver};

/// The kind of device that steps a simulation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest real GPU that works, or else the CPU.
    #[default]
    Auto,
    /// Any wgpu adapter, a software one too; never the CPU back end.
    Gpu,
    /// The CPU, on all cores.
    Cpu,
}

/// How a [`Simulation`](crate::Simulation) is run. The default chooses everything.
///
/// ```
/// use shockdrop::{Backend, Options, Precision};
/// let options = Options::default().backend(Backend::Cpu).precision(Precision::F32);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) backend: Backend,
    pub(crate) adapter: Option<String>,
    pub(crate) precision: Option<Precision>,
    pub(crate) threads: Option<usize>,
    pub(crate) every_cell: bool,
    pub(crate) kernel: Option<Kernel>,
}

impl Options {
    /// Chooses the kind of device.
    pub fn backend(self, backend: Backend) -> Options {
        Options { backend, ..self }
    }

    /// Chooses a GPU by part of its name, or by its index in `shockdrop devices`.
    pub fn adapter(self, name_or_index: impl Into<String>) -> Options {
        Options { adapter: Some(name_or_index.into()), ..self }
    }

    /// Chooses the precision. The default is f32 on a GPU, and f64 on the CPU or if the scheme needs it.
    pub fn precision(self, precision: Precision) -> Options {
        Options { precision: Some(precision), ..self }
    }

    /// Limits the CPU back end's threads; 0 means all cores. Results do not depend on it.
    pub fn threads(self, threads: usize) -> Options {
        Options { threads: (threads > 0).then_some(threads), ..self }
    }

    /// Chooses the shape of a GPU's kernels. `shockdrop bench` times both.
    pub fn kernel(self, kernel: Kernel) -> Options {
        Options { kernel: Some(kernel), ..self }
    }

    /// Computes the cells that nothing has reached, too. Results do not depend on it.
    pub fn every_cell(self, every_cell: bool) -> Options {
        Options { every_cell, ..self }
    }
}

#[derive(Clone)]
pub(crate) enum Device {
    Cpu { threads: usize },
    Gpu(Box<Adapter>),
}

/// What the options came to, and why.
#[derive(Clone)]
pub(crate) struct Choice {
    pub device: Device,
    pub precision: Precision,
    pub every_cell: bool,
    pub kernel: Option<Kernel>,
    /// About the cards that this process may use.
    pub warning: Option<String>,
    pub why_device: &'static str,
    pub why_precision: &'static str,
}

impl Choice {
    /// The best of the [`Choice::candidates`].
    pub fn make(options: &Options, needs_f64: bool) -> Result<Choice> {
        Ok(Choice::candidates(options, needs_f64)?.swap_remove(0))
    }

    /// The devices that the options allow, best first. There is at least one.
    pub fn candidates(options: &Options, needs_f64: bool) -> Result<Vec<Choice>> {
        if needs_f64 && options.precision == Some(Precision::F32) {
            return Err(Error::input(
                "the five-equation model and limiters = \"full\" need f64, because f32 cannot resolve advected traces; leave out `--precision f32`",
            ));
        }
        let on_gpu =
            options.precision.unwrap_or(if needs_f64 { Precision::F64 } else { Precision::F32 });
        let threads = options
            .threads
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let cpu = Device::Cpu { threads: threads.min(cpu::MOST_THREADS) };
        let gpu = |adapter: &Adapter| Device::Gpu(Box::new(adapter.clone()));
        let able = |adapters: &[Adapter]| {
            adapters.iter().filter(|adapter| adapter.supports(on_gpu)).map(gpu).collect::<Vec<_>>()
        };
        let mut warning = None;
        let mut assigned = || {
            let usable;
            let all = Adapter::all();
            (usable, warning) = gpu::assigned::usable(&all);
            Vec::from_iter(usable.into_iter().map(|index| all[index].clone()))
        };
        let (devices, why_first) = match (options.backend, &options.adapter) {
            (Backend::Cpu, Some(_)) => {
                return Err(Error::input(
                    "an adapter is a GPU, so `--adapter` cannot go with `--backend cpu`",
                ));
            }
            (Backend::Cpu, None) if options.kernel.is_some() => {
                return Err(Error::input(
                    "`--kernel` is for a GPU, so it cannot go with `--backend cpu`",
                ));
            }
            (Backend::Cpu, None) => (vec![cpu], "as asked"),
            (_, Some(wanted)) => (vec![gpu(&Adapter::named(wanted)?)], "as asked"),
            (Backend::Gpu, None) => {
                let adapters = assigned();
                let mut devices = able(&adapters);
                if devices.is_empty() {
                    devices.push(gpu(adapters.first().ok_or_else(|| Error::input(NO_ADAPTER))?));
                }
                (devices, "the best adapter for the GPU back end")
            }
            (Backend::Auto, None) => {
                let real: Vec<_> =
                    assigned().into_iter().filter(|adapter| !adapter.is_software()).collect();
                let devices = able(&real);
                let why = match devices.first() {
                    Some(_) => "the fastest GPU",
                    None if real.is_empty() => "no real GPU was found",
                    None => "no GPU here has f64",
                };
                ([devices, vec![cpu]].concat(), why)
            }
        };
        let reasons = [why_first].into_iter().chain(std::iter::repeat("the best that works"));
        let choose = |(device, why)| {
            Ok(Choice { warning: warning.clone(), ..Choice::on(device, why, options, needs_f64)? })
        };
        devices.into_iter().zip(reasons).map(choose).collect()
    }

    fn on(
        device: Device,
        why_device: &'static str,
        options: &Options,
        needs_f64: bool,
    ) -> Result<Choice> {
        let (precision, why_precision) = match (&device, options.precision) {
            (_, Some(precision)) => (precision, "as asked"),
            _ if needs_f64 => (Precision::F64, "the scheme needs it"),
            (Device::Gpu(_), None) => (Precision::F32, "the default on a GPU"),
            (Device::Cpu { .. }, None) => (Precision::F64, "the default on the CPU"),
        };
        if let Device::Gpu(adapter) = &device
            && !adapter.supports(precision)
        {
            return Err(Error::input(format!(
                "{} has no f64; use `--backend cpu`, or f32 if the scheme allows it",
                adapter.info.name
            )));
        }
        Ok(Choice {
            device,
            precision,
            every_cell: options.every_cell,
            kernel: options.kernel,
            warning: None,
            why_device,
            why_precision,
        })
    }

    pub fn backend(&self) -> &'static str {
        match self.device {
            Device::Cpu { .. } => "cpu",
            Device::Gpu(_) => "gpu",
        }
    }

    pub fn device_name(&self) -> String {
        match &self.device {
            Device::Cpu { threads: 1 } => format!("CPU, 1 thread, {}", cpu::instruction_set()),
            Device::Cpu { threads } => {
                format!("CPU, {threads} threads, {}", cpu::instruction_set())
            }
            Device::Gpu(adapter) => adapter.info.name.clone(),
        }
    }

    /// With the interface, which alone tells one card's adapters apart.
    pub fn full_device_name(&self) -> String {
        match &self.device {
            Device::Cpu { .. } => "the CPU".into(),
            Device::Gpu(adapter) => format!("{} on {:?}", adapter.info.name, adapter.info.backend),
        }
    }

    /// What a run of a problem takes of the machine's own memory.
    pub fn host_bytes(&self, problem: &Problem) -> u64 {
        let on_host = !matches!(&self.device, Device::Gpu(adapter) if !adapter.shares_memory());
        host_bytes(problem) + if on_host { solver_bytes(problem, self.precision) } else { 0 }
    }

    /// A back end with its buffers, or a refusal if they cannot fit.
    pub fn solver(&self, problem: &Problem) -> Result<Box<dyn Solver>> {
        rescaled(problem, |problem| Ok(self.back_end(problem)?))
    }

    /// The same for a problem that is in its own units.
    pub fn back_end(&self, problem: &Problem) -> Result<Box<dyn SubdomainSolver>> {
        require_host_memory(problem, self.host_bytes(problem))?;
        let problem = &Problem { every_cell: self.every_cell, ..problem.clone() };
        panic::catch(|| {
            let back_end = match &self.device {
                Device::Cpu { threads } => cpu::solver(problem, self.precision, *threads),
                Device::Gpu(adapter) => gpu::solver(adapter, problem, self.precision, self.kernel),
            };
            #[cfg(test)]
            let back_end = back_end.map(super::faulty::wrap);
            back_end
        })?
    }
}
