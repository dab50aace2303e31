//! Arguments that several commands take.

use crate::case::Case;
use crate::error::Result;
use crate::gpu::Kernel;
use crate::simulation::options::{Backend, Options};
use crate::solver::Precision;
use std::path::PathBuf;

#[derive(clap::Args, Debug)]
pub(super) struct CaseArguments {
    /// A case file, or the name of a shipped case
    pub case: PathBuf,
    /// Change a setting, such as grid.cells=[256,160], scheme.limiters=full or region.2.pressure=1e6
    #[arg(long = "set", value_name = "TABLE.KEY=VALUE")]
    settings: Vec<String>,
}

impl CaseArguments {
    pub fn load(&self, resumed: Option<&Case>) -> Result<Case> {
        let settings: Vec<_> = self.settings.iter().map(String::as_str).collect();
        Case::find_with(&self.case, &settings, resumed)
    }

    /// What to call the case's runs, before it is read.
    pub fn name(&self) -> String {
        self.case.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

#[derive(clap::Args)]
pub(super) struct DeviceArguments {
    /// The kind of device
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    backend: Backend,
    /// A GPU, by part of its name or by its index in `shockdrop devices`
    #[arg(long, value_name = "NAME|INDEX")]
    adapter: Option<String>,
    /// The precision [default: f32 on a GPU, f64 on the CPU]
    #[arg(long, value_enum, ignore_case = true)]
    precision: Option<Precision>,
    /// The shape of a GPU's kernels [default: tiled on cards, sweeps on DX12 and software drivers]; 3D always has sweeps
    #[arg(long, value_enum, ignore_case = true)]
    kernel: Option<Kernel>,
    /// Threads of the CPU back end [default: all cores, or a rank's share of them]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl DeviceArguments {
    pub fn options(&self) -> Options {
        Options {
            backend: self.backend,
            adapter: self.adapter.clone(),
            precision: self.precision,
            threads: self.threads.map(usize::from),
            every_cell: false,
            kernel: self.kernel,
        }
    }
}
