//! `shockdrop devices`.

use super::console;
use crate::error::Result;
use crate::gpu::{Adapter, NO_ADAPTER};
use crate::simulation::options::{Backend, Choice, Options};
use crate::solver::Precision;
use crate::text;

pub(super) fn execute() -> Result<()> {
    let adapters = Adapter::all();
    let mut rows = vec![
        ["index", "device", "kind", "interface", "precisions", "driver"].map(String::from).to_vec(),
    ];
    for (index, adapter) in adapters.iter().enumerate() {
        let info = &adapter.info;
        let precisions = if adapter.supports(Precision::F64) { "f32, f64" } else { "f32" };
        let driver = format!("{} {}", info.driver, info.driver_info);
        rows.push(vec![
            index.to_string(),
            info.name.clone(),
            adapter.kind().1.into(),
            format!("{:?}", info.backend),
            precisions.into(),
            driver,
        ]);
    }
    let cpu = Choice::make(&Options::default().backend(Backend::Cpu), false)?;
    rows.push(
        ["-", &cpu.device_name(), "CPU back end", "-", "f32, f64"].map(String::from).to_vec(),
    );
    console::print(&text::table(&rows))?;
    if adapters.is_empty() {
        console::warning(NO_ADAPTER);
    }
    let auto = Choice::make(&Options::default(), false)?;
    console::print(&format!(
        "\nBy default a run uses {} in {}: {}.",
        auto.device_name(),
        auto.precision,
        auto.why_device
    ))
}
